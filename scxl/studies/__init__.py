"""The questions that take more than one plan, each in a folder of its own."""
