"""The rolling horizon: how each table moves on when the first periods of a plan are done."""
