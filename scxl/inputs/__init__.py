"""From cells to a checked, immutable Network, or to Problems."""
