"""Buttons and worksheet functions: the only code that imports xlwings."""
