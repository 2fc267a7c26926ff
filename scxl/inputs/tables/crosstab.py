"""Recognises a table typed as a grid: a quantity in each cell, under dates or materials."""

import re
from collections.abc import Callable, Container, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import pairwise

from scxl.common.cells import Cell, EarlyDate, address
from scxl.common.spelling import as_text, bare, name_key, quoted
from scxl.inputs.problem_log import ProblemLog
from scxl.inputs.tables.headers import SEARCHED_ROWS, Header, SheetRow
from scxl.inputs.tables.non_data_rows import is_total_label
from scxl.inputs.values.cell_values import is_date, is_figure, is_when
from scxl.inputs.values.dates import month_named

ACROSS = {"Forecast": ("start", "end"), "Orders": ("due",)}
"""The tables that may be grids, and the columns that a date across the top stands for."""
_BACKLOG = re.compile("pastdue|overdue|backlog|backorder|arrears|ruckstand|uberfallig|retard")
_SHORT_MONTH = re.compile(r"[^\W\d]{3,9}[-. ']{1,2}\d\d")
NamesOf = Callable[[str], Container[str]]
"""The names of a kind that the other tables have, as names are compared."""


@dataclass(frozen=True)
class Crosstab:
    across: tuple[str, ...]
    """The columns that its headings stand for."""
    headings: dict[int, Cell]
    """By position, from 0."""


def find_crosstab(
    table: str, header: Header, below: Sequence[SheetRow], known: NamesOf, log: ProblemLog
) -> Crosstab | None:
    """Takes the grid's headings, and those of its totals, out of the header's extras."""
    if table == "Orders" and not header.columns.keys() & {"quantity", "material"}:
        return _materials_across(header, below, known("material"))
    across = ACROSS.get(table, ())
    if not across or header.columns.keys() & {"quantity", *across}:
        return None
    cells = {k: header.cells[k] for k in header.extras.values()}
    headings = {k: cell for k, cell in cells.items() if _is_time(cell)}
    # In a row for each order, a heading may be a year; but not beside a column of dates.
    if not headings or (table == "Orders" and _dated_columns(header, below)):
        return None
    first, last = min(headings), max(headings)
    for text, position in list(header.extras.items()):
        if position in headings or is_total_label(text):
            del header.extras[text]
        elif first < position < last and re.search(r"\d", text):
            headings[position] = cells[position]  # A date gone wrong, which the parser reports.
            del header.extras[text]
        elif (position > first or _BACKLOG.search(bare(text))) and _has_figures(below, position):
            message = (
                f"{quoted(text)} is neither a period nor a date, so the figures under it are not "
                "read. If they are quantities, head them like the others."
            )
            log.add("warning", table, address(header.row, position + 1), message, like="grid")
    plain = {k: c.number if isinstance(c, EarlyDate) else c for k, c in sorted(headings.items())}
    return Crosstab(across, plain)


def materials_header(lines: Sequence[SheetRow], known: NamesOf) -> SheetRow | None:
    """The row that names materials above figures, with dates down the side."""
    materials = known("material")
    for (number, cells), (_, following) in pairwise(lines[:SEARCHED_ROWS]):
        named = [k for k, cell in enumerate(cells) if name_key(as_text(cell)) in materials]
        over_figures = all(
            k >= len(following) or not isinstance(following[k], str) or is_figure(following[k])
            for k in named
        )
        if (
            named
            and over_figures
            and any(map(is_when, following[: named[0]]))
            and not any(map(is_when, cells[: named[0]]))
        ):
            return number, cells
    return None


def _materials_across(
    header: Header, below: Sequence[SheetRow], materials: Container[str]
) -> Crosstab | None:
    named = [k for k in header.extras.values() if name_key(as_text(header.cells[k])) in materials]
    if not named:
        return None
    if "due" not in header.columns:
        dated = [k for k in _dated_columns(header, below) if k < min(named)]
        if len(dated) != 1 and min(named) != 1:
            return None
        header.columns["due"], header.notes["due"] = dated[0] if dated else 0, ""
    headings = {}
    for text, k in list(header.extras.items()):
        is_material = k in named or (k > min(named) and _has_figures(below, k))
        if is_material and (k in named or not is_total_label(text)):
            headings[k] = header.cells[k]
        if is_material or k == header.columns["due"]:
            del header.extras[text]
    return Crosstab(("material",), headings)


def _dated_columns(header: Header, below: Sequence[SheetRow]) -> list[int]:
    first = [cells for _, cells in below[:3]]
    others = set(range(len(header.cells))) - set(header.columns.values())
    return sorted(k for k in others if any(k < len(row) and is_date(row[k]) for row in first))


def _is_time(cell: Cell) -> bool:
    text = as_text(cell)
    # `Mar-27` may be a month or a day, which the parser reports at the heading.
    short = _SHORT_MONTH.fullmatch(text) and is_date(f"1 {text}")
    return isinstance(cell, date) or is_when(cell) or bool(short or month_named(text))


def _has_figures(lines: Sequence[SheetRow], position: int) -> bool:
    return any(position < len(cells) and is_figure(cells[position]) for _, cells in lines)
