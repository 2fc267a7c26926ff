"""The checked input, and each scenario of it as plain arrays."""
