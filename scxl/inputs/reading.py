"""From a workbook, a CSV folder, DataFrames or open sheets to a checked Network."""

import csv
from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import datetime
from os import PathLike
from pathlib import Path
from typing import Any

from scxl.inputs import values
from scxl.inputs.cells import Grid, address
from scxl.inputs.network import Network, Place, Reading
from scxl.schema.columns import Column, Kind, keyword
from scxl.schema.problems import Problem
from scxl.schema.settings import SETTINGS, Settings
from scxl.schema.tables import TABLES

Source = str | PathLike[str] | Mapping[str, Any]
_NAMES = {keyword(name): name for name in ("Settings", *TABLES)}


def wanted_sheet(name: str) -> bool:
    return keyword(name) in _NAMES


def read(source: Source) -> Reading:
    if isinstance(source, Mapping):
        return read_grids(_frame_grid(name, frame) for name, frame in source.items())
    path = Path(source)
    if path.is_dir():
        return read_grids(
            Grid(file.stem, list(csv.reader(file.read_text("utf-8-sig").splitlines())))
            for file in path.glob("*.csv")
        )
    import openpyxl

    book: Any = openpyxl.load_workbook(path, data_only=True)
    return read_grids(Grid(s.title, list(s.values)) for s in book if wanted_sheet(s.title))


def _frame_grid(name: str, frame: Any) -> Grid:
    if isinstance(frame, Mapping):
        return Grid(name, [("setting", "value"), *frame.items()])
    cells = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    return Grid(name, [list(frame.columns), *cells])


def read_grids(grids: Iterable[Grid], *, date1904: bool = False) -> Reading:
    found = {_NAMES[keyword(grid.name)]: grid for grid in grids if wanted_sheet(grid.name)}
    required = ("Settings", "Nodes", "Arcs", "Orders")
    if missing := [name for name in required if name not in found]:
        return Reading(None, (Problem("error", "", "", f"Sheets are missing: {missing}."),))
    try:
        place, records = _records(found.pop("Settings"), ["setting", "value"])
        declared = {keyword(column.name): column for column in SETTINGS}
        given, cells = {}, {}
        for number, record in records:
            column = declared[keyword(record["setting"])]
            cells[column.name] = address(number, place.columns["value"])
            if "value" in record:
                given[column.name] = _value(column, record["value"], Settings(periods=1))
        network = Network(Settings(**given), setting_cells=cells)
        for name, grid in found.items():
            network = _with_table(network, name, grid)
    except (ValueError, TypeError, KeyError, StopIteration) as error:
        return Reading(None, (Problem("error", "", "", repr(error)),))
    return Reading(network, ())


def read_disruptions(network: Network, grid: Grid) -> Reading:
    more = _with_table(network, "Disruptions", grid).disruptions
    return Reading(replace(network, disruptions=network.disruptions + more), ())


def _with_table(network: Network, name: str, grid: Grid) -> Network:
    table = TABLES[name]
    place, records = _records(grid, [column.name for column in table.columns])
    rows = []
    for number, record in records:
        fields = {
            c.attribute: _value(c, record[c.name], network.settings)
            for c in table.columns
            if c.name in record
        }
        rows.append(table.row_class(row=number, **fields))
    changes: Any = {table.attribute: tuple(rows), "places": {**network.places, name: place}}
    return replace(network, **changes)


def _records(grid: Grid, names: list[str]) -> tuple[Place, list[tuple[int, dict[str, Any]]]]:
    known = {keyword(name): name for name in names}
    for top, row in enumerate(grid.rows):
        keys = [keyword(str(cell)).rstrip("*") for cell in row]
        columns = {known[key]: k for k, key in enumerate(keys) if key in known}
        if len(columns) > 1:
            records = [
                (
                    number,
                    {
                        n: r[k]
                        for n, k in columns.items()
                        if r[k : k + 1] and r[k] not in (None, "")
                    },
                )
                for number, r in enumerate(grid.rows[top + 1 :], top + 1 + grid.top)
            ]
            place = Place(grid.name, top + grid.top, {n: k + grid.left for n, k in columns.items()})
            return place, [record for record in records if record[1]]
    return Place(grid.name, 1, {names[0]: 1}), []


def _value(column: Column, cell: Any, settings: Settings) -> Any:
    match column.kind:
        case Kind.NAME:
            return str(cell)
        case Kind.CHOICE:
            return next(c for c in column.choices if keyword(c) == keyword(cell))
        case Kind.FLAG:
            return str(cell).lower() in ("yes", "true", "1")
        case Kind.COUNT:
            return int(values.parse_number(cell))
        case Kind.WHEN:
            return values.parse_when(cell, settings)
        case Kind.SPAN:
            return values.parse_span(cell, settings)
        case Kind.DATE:
            return datetime.fromisoformat(str(cell))
        case Kind.LENGTH:
            return values.parse_length(cell)
    return values.parse_number(cell)
