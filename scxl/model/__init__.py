"""The Pyomo model: one module per family of rules."""
