"""Measures scxl against the paper's formulation as printed: `python -m benchmarks --help`."""
