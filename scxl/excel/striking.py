"""Text that is struck through in the open workbook, read as a saved file would give it."""

from collections.abc import Iterator
from dataclasses import replace

from scxl.common.cells import Area, Grid
from scxl.excel.planner import LiveSheet
from scxl.excel.platforms import Rows
from scxl.workbook.macros.areas import shape, sized


def with_strikes(page: LiveSheet, grid: Grid) -> Grid:
    """Notes the cells that are wholly struck, and drops what is struck out of the others."""
    top = min((table.area.top + 1 for table in grid.tables), default=grid.top)
    if not grid.rows or top >= grid.top + len(grid.rows):
        return grid
    rows: Rows = [list(row) for row in grid.rows]
    whole = sized(grid.top, grid.left, len(rows), len(rows[0]))
    struck = set()
    for row, column, wholly in _struck(page, grid, whole):
        cell = sized(row, column, 1, 1)
        text = rows[row - grid.top][column - grid.left]
        standing = ""
        if not wholly and isinstance(text, str):
            standing = page.planner.platform.standing_text(page.cells(cell), text)
        if standing.strip():
            rows[row - grid.top][column - grid.left] = standing
        else:
            struck.add((row, column))
    return replace(grid, rows=rows, struck=frozenset(struck))


def _struck(page: LiveSheet, grid: Grid, area: Area) -> Iterator[tuple[int, int, bool]]:
    """The row and column of each filled cell with a strike, and whether it is struck all over."""
    filled = (
        (row, column)
        for row in area.rows
        for column in area.columns
        if grid.rows[row - grid.top][column - grid.left] is not None
    )
    first = next(filled, None)
    struck = page.planner.platform.is_struck(page.cells(area)) if first else False
    if first is None or struck is False:
        return
    if struck or shape(area) == (1, 1):
        yield from ((row, column, bool(struck)) for row, column in (first, *filled))
        return
    for half in _halves(area):
        yield from _struck(page, grid, half)


def _halves(area: Area) -> tuple[Area, Area]:
    """One above the other where it can be, since people strike whole rows."""
    if area.top < area.bottom:
        middle = (area.top + area.bottom) // 2
        return replace(area, bottom=middle), replace(area, top=middle + 1)
    middle = (area.left + area.right) // 2
    return replace(area, right=middle), replace(area, left=middle + 1)
