"""A Network as the cells of its tables, which read back as the same Network."""

from dataclasses import fields, replace
from datetime import datetime, timedelta
from typing import Any

from scxl.common.cells import Cell
from scxl.inputs.values.weekdays import SHORT_NAMES
from scxl.network.network import Network
from scxl.schema.settings import SETTINGS
from scxl.schema.tables import tables_in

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
            | dict(row.extra)
            for row in network.rows_of(name)
        ]
    return tables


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
