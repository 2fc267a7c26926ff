"""Finds the mistakes that span cells: names, keys, limits and what is legal but not meant."""
