"""A roll keeps a Forecast with dates or periods across the top as that grid.

Columns that are over stay, and are no longer planned. One that has begun is restated.
"""

import re
from dataclasses import replace
from datetime import date

from scxl.common.cells import Area, Cell
from scxl.common.problems import Refusal, refusal
from scxl.common.spelling import as_text
from scxl.excel.editing import Edit, first_taken, in_the_way
from scxl.excel.forms import form_value
from scxl.excel.planner import LiveSheet, bounds
from scxl.excel.reading import read_inputs, read_sheet
from scxl.inputs.problem_log import ProblemLog
from scxl.inputs.tables.extract import extract, filled_lines
from scxl.network.network import Network
from scxl.schema.tables import TABLES
from scxl.studies.roll.next_input import roll_lengths
from scxl.workbook import names
from scxl.workbook.macros.areas import sized
from scxl.workbook.macros.state import row_values
from scxl.workbook.style import date_format

TABLE = "Forecast"


def is_rolled_in_place(network: Network) -> bool:
    place = network.places.get(TABLE)
    return bool(
        place and place.across and not (place.elsewhere or place.filtered or place.headings)
    )


def roll_grid(edit: Edit, before: Network, after: Network) -> None:
    """To be called while Settings is as it was. Both networks are as typed."""
    if not is_rolled_in_place(before) or before.forecast == after.forecast:
        return
    page, top = edit.planner.page(TABLE), before.places[TABLE].header_row
    edit.planner.require_unprotected([page.name])
    edit.unfilter(page)
    old = {(row.row, row.grid_column): row for row in before.forecast}
    pairs = [(old[row.row, row.grid_column], row) for row in after.forecast]
    headings = _headings(page)
    numbered = not any("start" in row.typed for row in before.forecast)
    done, _ = roll_lengths(before, form_value(edit.planner, names.ROLL_PERIODS), 0)

    def heading(period: int) -> Cell:
        return period if numbered else before.settings.date_of(period)

    begun = {now.grid_column for was, now in pairs if was.start <= done}
    for column in begun:
        headings[column] = heading(done + 1)
        _put_heading(edit, page, top, column, headings[column], date_format(before.settings))
    for was, now in (pair for pair in pairs if pair[0].quantity != pair[1].quantity):
        _put(edit, page, sized(was.row, was.grid_column, 1, 1), now.quantity)
    last = max((was.last for was, _ in pairs), default=0)
    if begun and _last_period(edit) not in (None, last):
        # The last column is as long as the one before, unless an empty one says where it ends.
        column = _new_column(edit, page, top)
        headings[column] = heading(last + 1)
        _put_heading(edit, page, top, column, headings[column], date_format(before.settings))
    if numbered:  # From the lowest, as Excel numbers a heading that is in a table twice.
        for period, column in sorted((_period_number(c), k) for k, c in headings.items()):
            _put(edit, page, sized(top, column, 1, 1), _renumbered(headings[column], period - done))


def check_grid(seen: Network | None, before: Network, after: Network) -> None:
    """Raises Refusal unless the grid reads as the rolled forecast."""
    if seen and is_rolled_in_place(before) and _to_come(seen) != _to_come(after):
        raise _not_rolled()


def _not_rolled() -> Refusal:
    return refusal(
        "This grid could not be rolled, so nothing was changed. If its headings or its quantities "
        "are formulas that follow Settings, replace them with values. Or save this workbook and "
        "use 'scxl roll'.",
        TABLE,
    )


def _to_come(network: Network) -> list[object]:
    rows = (row for row in network.as_typed().forecast if row.last >= 1)
    return [row_values(replace(row, end=row.last)) for row in rows]


def _period_number(heading: Cell) -> int:
    return int(re.findall(r"-?\d+", as_text(heading))[0])


def _renumbered(heading: Cell, period: int) -> Cell:
    """`Period 3` keeps its word."""
    return re.sub(r"-?\d+", str(period), heading) if isinstance(heading, str) else period


def _headings(page: LiveSheet) -> dict[int, Cell]:
    grid = read_sheet(page)
    found = extract(TABLE, TABLES[TABLE].columns, grid, filled_lines(grid), ProblemLog())
    if found is None or found.axis is None:
        raise _not_rolled()
    return dict(zip(found.axis.grid_columns, found.axis.cells["start"], strict=True))


def _last_period(edit: Edit) -> int | None:
    network = read_inputs(edit.planner).network
    return max(row.last for row in network.forecast) if network else None


def _new_column(edit: Edit, page: LiveSheet, top: int) -> int:
    used = bounds(page.sheet.used_range)
    (cells,) = page.values(Area(top, 1, top, used.right))
    column = 1 + max(k for k, cell in enumerate(cells, 1) if cell is not None)
    if taken := first_taken(page, Area(top, column, used.bottom, column)):
        raise in_the_way(page, *taken)
    for table in page.sheet.tables:
        area = bounds(table.range)
        if (area.top, area.right) == (top, column - 1):
            edit.resize(page, table, area, replace(area, right=column))
    return column


def _put_heading(
    edit: Edit, page: LiveSheet, top: int, column: int, cell: Cell, shown: str
) -> None:
    area = sized(top, column, 1, 1)
    if isinstance(cell, date):
        if any(bounds(table.range).top == top for table in page.sheet.tables):
            cell = as_text(cell)  # Excel would turn it into text in the user's own order.
        else:
            edit.format(page, area, [shown])
    _put(edit, page, area, cell)


def _put(edit: Edit, page: LiveSheet, area: Area, cell: Cell) -> None:
    edit.swap(page, area, page.contents(area), [[cell]])
