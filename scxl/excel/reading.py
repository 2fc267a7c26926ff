"""The inputs as they stand in the open workbook: unsaved edits and formula results included."""

import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import timedelta
from functools import cache

from scxl.common.cells import Area, Cell, Grid, Percent, TableArea
from scxl.common.spelling import bare
from scxl.excel.planner import LiveSheet, Planner, bounds
from scxl.excel.platforms import Rows, halves
from scxl.excel.striking import with_strikes
from scxl.inputs.reading import read_from
from scxl.inputs.sources.sheets import Sheets, Wanted
from scxl.network.network import Reading
from scxl.schema.columns import Kind
from scxl.schema.tables import TABLES
from scxl.workbook.macros.areas import shape

Places = list[tuple[int, int]]
"""The row and column of cells, from the top down."""
_PLAIN_NUMBERS = {
    bare(column.name)
    for table in TABLES.values()
    for column in table.columns
    if column.kind in (Kind.COUNT, Kind.WHEN)
}
"""Headers under which a number means the same whatever its format."""
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]', re.IGNORECASE)
_SPAN = re.compile(r"[^dy]*[:\[][^dy]*", re.IGNORECASE)
"""A format of hours or minutes, with no date: `h:mm` or `[h]`."""


def read_inputs(planner: Planner) -> Reading:
    names, date1904 = planner.sheet_names, planner.platform.counts_from_1904(planner.book)
    cells_of = cache(lambda name: read_sheet(planner.page(name)))

    def opener(wanted: Wanted) -> Sheets:
        grids = [cells_of(name) if wanted(name) else Grid(name, ()) for name in names]
        return Sheets(grids, date1904=date1904)

    return read_from(opener)


def read_area(page: LiveSheet, area: Area) -> Grid:
    rows = page.values(area)
    while rows and all(cell is None for cell in rows[-1]):
        rows.pop()
    _apply_formats(page, area, rows)
    return Grid(page.name, rows, area.top, area.left)


def read_sheet(page: LiveSheet) -> Grid:
    used = bounds(page.sheet.used_range)
    tables = tuple(
        TableArea(table.name, bounds(table.range), bool(table.show_totals))
        for table in page.sheet.tables
    )
    # An Excel table cannot hold merged cells.
    merged = () if tables else tuple(dict.fromkeys(_merged(page, used)))
    return with_strikes(page, replace(read_area(page, used), tables=tables, merged=merged))


def _apply_formats(page: LiveSheet, area: Area, rows: Rows) -> None:
    """Excel hands over 36:00, 20% and 00123 as plain numbers. A saved file is read as it shows."""
    columns = []
    for offset, cells in enumerate(zip(*rows, strict=True)):
        numbers = [k for k, cell in enumerate(cells) if isinstance(cell, float)]
        above = cells[: min(numbers, default=0)]
        if numbers and not _PLAIN_NUMBERS & {bare(c) for c in above if isinstance(c, str)}:
            columns.append([(area.top + k, area.left + offset) for k in numbers])
    for places, code in _formats(page, columns) if columns else ():
        for row, column in places:
            line = rows[row - area.top]
            line[column - area.left] = _as_shown(line[column - area.left], code)


def _formats(page: LiveSheet, columns: list[Places]) -> Iterator[tuple[Places, str]]:
    """Asks for all at once; where they differ, for each column, and then for halves of it."""
    places = [place for column in columns for place in column]
    top, bottom = min(column[0][0] for column in columns), max(c[-1][0] for c in columns)
    code = page.cells(Area(top, places[0][1], bottom, places[-1][1])).number_format
    if code is not None:
        yield places, code
    elif len(places) > 1:
        middle = len(places) // 2
        for part in columns if len(columns) > 1 else (places[:middle], places[middle:]):
            yield from _formats(page, [part])


def _as_shown(cell: Cell, code: str) -> Cell:
    if not isinstance(cell, float):
        return cell
    signs = _LITERALS.sub("", code)
    if "%" in signs:
        return Percent(cell)
    if cell > 0 and _SPAN.fullmatch(signs):
        return timedelta(seconds=round(cell * 86_400))
    if len(code) > 1 and not code.strip("0") and cell > 0 and cell.is_integer():
        return f"{cell:.0f}".zfill(len(code))
    return cell


def _merged(page: LiveSheet, area: Area) -> Iterator[Area]:
    cells = page.cells(area)
    if cells.merge_cells is False:
        return
    if shape(area) == (1, 1):
        yield bounds(cells.merge_area)
    else:
        for half in halves(area):
            yield from _merged(page, half)
