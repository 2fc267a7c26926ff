"""The rules of the model, one module for each family."""
