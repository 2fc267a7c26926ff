"""Brings a workbook that scxl made earlier up to today's sheets, inside the user's own file.

The old file is the base, so whatever this package knows nothing of stays as it is. What is new
comes from a fresh workbook that the builder made for the same network.
"""
