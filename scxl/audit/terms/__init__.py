"""What the input says for one scenario, worked out from the format alone."""
