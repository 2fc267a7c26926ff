"""The most that scxl takes on. Past a limit it refuses before any model is built."""

from scxl.common.problems import Problem, Refusal

PERIODS = 10_000
ROWS = 400_000
"""Rows in use on one sheet."""
CELLS = 3_000_000
"""Cells of one sheet, counting each row up to its last filled cell."""
DATA_BYTES = 100_000_000
"""One CSV file, or the filled rows of one sheet, or a workbook's texts, once unzipped."""
UNPACKED_BYTES = 1_000_000_000
"""All that is unzipped from one workbook, rows that hold only formatting included."""
LARGEST_NUMBER = 1e15
SHOWN_PER_CAUSE = 10
"""Up to this many like mistakes in a column get a message each; more share one."""


def check_sheet(sheet: str, *, rows: int = 0, cells: int = 0, size: int = 0) -> None:
    """With no name, the counts are those of the whole workbook."""
    measures = ((rows, ROWS, "rows"), (cells, CELLS, "cells"), (size, DATA_BYTES, "bytes of data"))
    for found, limit, unit in measures:
        if found > limit:
            message = (
                f"{sheet or 'The workbook'} has more than {limit:,} {unit}, the most that scxl "
                "reads. Delete what the plan does not need, or split the network."
            )
            raise Refusal(Problem("error", sheet, "", message))
