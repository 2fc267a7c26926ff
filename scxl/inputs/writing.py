"""A Network as the cells of its tables, which read back as the same Network."""

from dataclasses import fields, replace
from datetime import datetime, timedelta
from typing import Any

from scxl.common.cells import Cell
from scxl.common.spelling import bare
from scxl.inputs.sources.sheet_names import table_named
from scxl.inputs.tables.headers import heading_key
from scxl.inputs.tables.mapping import OWN, is_kept, position_of
from scxl.inputs.values.weekdays import SHORT_NAMES
from scxl.network.network import Network
from scxl.schema.rows import MappingRow
from scxl.schema.settings import SETTINGS
from scxl.schema.tables import MAPPING, TABLES, Table, tables_in

_UNITS = ("week", "day", "hour", "minute", "second", "microsecond")


def to_cells(network: Network, *, as_text: bool = False) -> dict[str, list[dict[str, Cell]]]:
    """Every table, by name. A row has a key for each column of its table; blank is None.

    `as_text` is for CSV files, whose 1.125 the old input's decimal mark must not turn into 1125.
    """
    network = network.as_typed()
    settings = replace(network.settings, decimal_mark=None) if as_text else network.settings
    tables: dict[str, list[dict[str, Cell]]] = {
        "Settings": [
            {"setting": column.name, "value": cell}
            for column in SETTINGS
            if (cell := _cell(settings, column.attribute)) is not None
        ]
    }
    for name, table in tables_in(settings.version).items():
        tables[name] = [
            {c.name: row.typed.get(c.name, _cell(row, c.attribute)) for c in table.columns}
            | {_own(heading, table): cell for heading, cell in row.extra.items()}
            for row in network.rows_of(name)
        ]
    for rule, cells in zip(network.mapping, tables.get(MAPPING, ()), strict=True):
        sheets = [row.sheet for row in network.mapping if row.table == rule.table and row.sheet]
        in_place = all(table_named(sheet.removesuffix(".csv")) == rule.table for sheet in sheets)
        if rule.heading and rule.keep and not rule.column and in_place:
            _keep_all(rule, tables[rule.table], cells)
    return tables


def _own(heading: str, table: Table) -> str:
    """Mapping may have kept an export's `Priority` from being ours, which now stands beside it."""
    ours = any(bare(column.name) == heading_key(heading) for column in table.columns)
    return f"{OWN}{heading}" if ours else heading


def _keep_all(rule: MappingRow, rows: list[dict[str, Cell]], cells: dict[str, Cell]) -> None:
    """The rows that a roll made must pass the filter that the others came through."""
    headings = list(dict.fromkeys(heading for row in rows for heading in row))
    found = (position_of(f"{prefix}{rule.heading}", headings) for prefix in (OWN, ""))
    heading = next((headings[k] for k in found if k is not None), rule.heading or "")
    for row in rows:
        if rule.keep and not is_kept(row.get(heading), rule.keep):
            if any(column.name == heading for column in TABLES[rule.table].columns):
                # With a column, the filter waits for the next export.
                cells["column"] = heading
            else:
                row[heading] = rule.keep[0]


def _cell(row: Any, attribute: str) -> Cell:
    value: Cell | tuple[Any, ...] = getattr(row, attribute)
    if isinstance(value, tuple):
        return ", ".join(SHORT_NAMES[part] if attribute == "days" else part for part in value)
    if isinstance(value, bool):
        default = next(field.default for field in fields(row) if field.name == attribute)
        return None if value == default else "yes" if value else "no"
    if isinstance(value, timedelta):
        unit = next(unit for unit in _UNITS if not value % timedelta(**{f"{unit}s": 1}))
        count = value // timedelta(**{f"{unit}s": 1})
        return unit if count == 1 else f"{count} {unit}s"
    if isinstance(value, datetime) and value.time() == datetime.min.time():
        return value.date()
    return value
