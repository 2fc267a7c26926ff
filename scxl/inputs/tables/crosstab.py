"""Recognises a table typed as a grid: a quantity in each cell, under dates or periods."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from scxl.common.cells import Cell, EarlyDate, address
from scxl.common.spelling import as_text, quoted
from scxl.inputs.problem_log import ProblemLog
from scxl.inputs.tables.headers import Header, SheetRow
from scxl.inputs.tables.non_data_rows import is_total_label
from scxl.inputs.values.cell_values import is_figure, is_when
from scxl.inputs.values.dates import month_named

ACROSS = {"Forecast": ("start", "end")}
"""The tables that may be grids, and the columns that a date across the top stands for."""


@dataclass(frozen=True)
class Crosstab:
    across: tuple[str, ...]
    """The columns that its headings stand for."""
    headings: dict[int, Cell]
    """By position, from 0."""


def find_crosstab(
    table: str, header: Header, below: Sequence[SheetRow], log: ProblemLog
) -> Crosstab | None:
    """Takes the grid's headings, and those of its totals, out of the header's extras."""
    across = ACROSS.get(table, ())
    if not across or header.columns.keys() & {"quantity", *across}:
        return None
    cells = {k: header.cells[k] for k in header.extras.values()}
    headings = {k: cell for k, cell in cells.items() if _is_time(cell)}
    if not headings:
        return None
    first, last = min(headings), max(headings)
    for text, position in list(header.extras.items()):
        if position in headings or is_total_label(text):
            del header.extras[text]
        elif first < position < last and re.search(r"\d", text):
            headings[position] = cells[position]  # A date gone wrong, which the parser reports.
            del header.extras[text]
        elif position > first and _has_figures(below, position):
            message = (
                f"{quoted(text)} is neither a period nor a date, so the figures under it are not "
                "read. If they are quantities, head them like the others."
            )
            log.add("warning", table, address(header.row, position + 1), message, like="grid")
    plain = {k: c.number if isinstance(c, EarlyDate) else c for k, c in sorted(headings.items())}
    return Crosstab(across, plain)


def _is_time(cell: Cell) -> bool:
    return isinstance(cell, date) or is_when(cell) or bool(month_named(as_text(cell)))


def _has_figures(lines: Sequence[SheetRow], position: int) -> bool:
    return any(position < len(cells) and is_figure(cells[position]) for _, cells in lines)
