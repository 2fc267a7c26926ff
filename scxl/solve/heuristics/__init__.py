"""Quick ways to a first plan, and to better ones."""
