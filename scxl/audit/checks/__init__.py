"""The audit's checks, one module for each family of rules."""
