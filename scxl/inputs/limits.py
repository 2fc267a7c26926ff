"""The most that scxl takes on. Past a limit it refuses before any model is built."""

PERIODS = 20_000
ROWS = 200_000
"""Filled rows of one table."""
CELLS = 3_000_000
"""Cells of one sheet, up to the last filled one of each row."""
UNPACKED_BYTES = 200_000_000
"""What is read of one workbook once unzipped, or of one CSV folder."""
MODEL_SIZE = 10_000_000
"""Periods times the rows that are planned period by period."""
LARGEST_NUMBER = 1e15
SHOWN_PER_CAUSE = 5
"""Mistakes of one kind in one column that get a message each; more are summed up in one."""
