"""What the morning meeting asks: what it costs, what to do, and whom to call."""
