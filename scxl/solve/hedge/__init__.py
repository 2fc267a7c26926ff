"""Solves the model of all scenarios, and each scenario of it alone."""
