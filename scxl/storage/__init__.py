"""Saves results and inputs, and reads earlier plans back."""
