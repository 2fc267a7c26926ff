"""A roll never edits an export. It sets the sheet aside, and writes to the planner's own table."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import count
from typing import Any

from scxl.common.cells import Area
from scxl.common.problems import refusal
from scxl.excel import forecast_grid
from scxl.excel.editing import Edit
from scxl.excel.planner import REBUILD
from scxl.excel.reading import read_sheet
from scxl.inputs.problem_log import ProblemLog
from scxl.inputs.tables.extract import extract, filled_lines
from scxl.network.network import Network, TablePosition
from scxl.schema.tables import TABLES

_LONGEST_NAME = 31


def is_export(place: TablePosition) -> bool:
    """Whether a table stands otherwise than in rows under our headings, on its own sheet."""
    return place.elsewhere or place.filtered or bool(place.headings or place.across)


def changed_exports(before: Network, after: Network) -> list[str]:
    """The tables that come from an export and have to be rewritten."""
    before, after = before.as_typed(), after.as_typed()
    return [
        name
        for name, place in before.places.items()
        if is_export(place) and name in TABLES and before.rows_of(name) != after.rows_of(name)
        if name != forecast_grid.TABLE or not forecast_grid.is_rolled_in_place(before)
    ]


def set_aside(edit: Edit, before: Network, after: Network) -> tuple[Network, Network]:
    """Both networks, as typed, as if those tables stood empty on their own sheets."""
    changed = changed_exports(before, after)
    sheets = {before.places[name].sheet for name in changed}
    for name in changed:
        if not (place := before.places[name]).elsewhere:
            raise refusal(
                "Roll forward does not rewrite an export, or a grid of orders. "
                f"Move it to a sheet of its own, name that sheet in Mapping, and leave {name} with "
                "its usual headings and no rows. Or save this workbook and use 'scxl roll'.",
                place.sheet,
            )
    places = dict(before.places)
    emptied: dict[str, Any] = {}
    renumbered: dict[str, Any] = {}
    for name in [name for name, place in places.items() if place.sheet in sheets]:
        places[name], attribute = _cleared(edit, name), TABLES[name].attribute
        emptied[attribute] = ()
        renumbered[attribute] = tuple(
            replace(row, row=0, grid_column=0) for row in after.rows_of(name)
        )
    for sheet in sorted(sheets):
        taken = set(map(str.casefold, edit.planner.sheet_names))
        edit.rename(sheet, next(n for n in _names_for(sheet) if n.casefold() not in taken))
    return replace(before, places=places, **emptied), replace(after, **renumbered)


def _names_for(sheet: str) -> Iterator[str]:
    for number in count(1):
        ending = " before roll" + (f" {number}" if number > 1 else "")
        yield sheet[: _LONGEST_NAME - len(ending)] + ending


def _cleared(edit: Edit, name: str) -> TablePosition:
    """The rows that an earlier roll left there have not been read since the export came."""
    page = edit.planner.page(name)
    grid = read_sheet(page)
    own = extract(name, TABLES[name].columns, grid, filled_lines(grid), ProblemLog())
    if own is None or is_export(own.place):
        raise refusal(f"This sheet has lost its headings. {REBUILD}", name)
    if own.rows:
        edit.planner.require_unprotected([name])
        columns = own.place.columns.values()
        area = Area(min(own.rows), min(columns), max(own.rows), max(columns))
        old = page.contents(area)
        edit.swap(page, area, old, [[None] * len(row) for row in old])
    return own.place
