"""The questions scxl answers: plan, promise, compare, sweep, stress and roll."""
