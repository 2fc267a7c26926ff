"""A Network as the blocks of its input tables."""

import re
from collections.abc import Mapping, Sequence
from datetime import date, datetime, time
from decimal import Decimal

from scxl.common.cells import Cell, CellError
from scxl.inputs.writing import to_cells
from scxl.network.network import Network
from scxl.schema.columns import Column, Kind
from scxl.schema.news import WORDS
from scxl.schema.settings import FORMAT_VERSION, NEW_SETTINGS, SETTINGS, Settings
from scxl.schema.tables import Table, tables_in
from scxl.workbook import names
from scxl.workbook.blocks import Block, Value
from scxl.workbook.content.tables import distinct_headers
from scxl.workbook.style import DAY, GENERAL, MINUTE, TEXT, date_format

_EXAMPLE_ROWS, _EXAMPLE_ROWS_IN_FORMAT_1 = len(WORDS) + 2, 6
"""The Disruptions table stands this much lower, under a heading and the examples."""
_BLANK_SETTINGS: dict[str, Cell] = {"periods": 30, **NEW_SETTINGS}
_ORDER_NUMBERS = ("order", "ref")
_MONTH = (
    "(jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sep(t|tember)?"
    "|oct(ober)?|nov(ember)?|dec(ember)?)"
)
_RETYPED = re.compile(
    rf"(?![1-9]\d{{0,10}}$)([-+(]?[\d\s.,:/%)-]+(e[-+]?\d+)?|[=+].*|true|false"
    rf"|{_MONTH}[\s./-]*\d[\d\s,/-]*|\d+[\s./-]*{_MONTH}[\d\s/-]*)",
    re.IGNORECASE,
)
"""Names that Excel would change if they were typed into an ordinary cell: 007, 1-2, MAR1."""


def tables_of(network: Network | None) -> Mapping[str, Table]:
    """A network keeps the layout of its own format, and a blank workbook has the latest."""
    return tables_in(network.settings.version if network else FORMAT_VERSION)


def input_blocks(network: Network | None) -> list[Block]:
    """Settings, then each table. None gives those of a blank workbook."""
    tables = to_cells(network) if network else {}
    given = {str(row["setting"]): row["value"] for row in tables.get(names.SETTINGS, ())}
    settings = network.settings if network else None
    as_text = _families_as_text(tables_of(network), tables)
    return [
        _settings(
            given if network else _BLANK_SETTINGS, settings.version if settings else FORMAT_VERSION
        ),
        *(
            _table(table, tables.get(name, ()), settings, as_text)
            for name, table in tables_of(network).items()
        ),
    ]


def _family(column: str) -> str:
    return "order numbers" if column in _ORDER_NUMBERS else "names"


def _families_as_text(
    tables: Mapping[str, Table], cells: Mapping[str, Sequence[Mapping[str, Cell]]]
) -> set[str]:
    """In a cell with the Text format a formula stays text, so it is only for names that need it."""
    return {
        _family(column.name)
        for name, table in tables.items()
        for column in table.columns
        if column.kind in (Kind.NAME, Kind.LABELS)
        for text in {row.get(column.name) for row in cells.get(name, ())}
        if isinstance(text, str) and _RETYPED.fullmatch(text)
    }


def header_of(column: Column) -> str:
    return f"{column.label} *" if column.required else column.label


def _settings(given: Mapping[str, Cell], version: int) -> Block:
    rows = [
        (
            column.label,
            _value(given.get(column.name)),
            column.unit or None,
            "required" if column.required else column.blank or None,
            _help(column, version),
        )
        for column in SETTINGS
    ]
    header = ("Setting", "Value", "Unit", "If blank", "Meaning")
    return Block(names.SETTINGS, names.SETTINGS, names.INPUT_HEADER_ROW, 1, rows, header)


def _help(column: Column, version: int) -> str:
    """Format 1 takes no word in place of a number."""
    if version > 1 or not column.word:
        return column.help
    return ". ".join(part for part in column.help.split(". ") if column.word not in part)


def _table(
    table: Table, cells: Sequence[Mapping[str, Cell]], settings: Settings | None, as_text: set[str]
) -> Block:
    keys = list(dict.fromkeys([*(c.name for c in table.columns), *(k for r in cells for k in r)]))
    extra = keys[len(table.columns) :]
    rows = [[_value(row.get(key)) for key in keys] for row in cells]
    kinds = [*(column.kind for column in table.columns), *[None] * len(extra)]
    formats = tuple(
        TEXT
        if kind in (Kind.NAME, Kind.LABELS) and _family(keys[k]) in as_text
        else _format(kind, [row[k] for row in rows], settings)
        for k, kind in enumerate(kinds)
    )
    header = distinct_headers([*map(header_of, table.columns), *extra])
    examples = _EXAMPLE_ROWS_IN_FORMAT_1 if settings and settings.version == 1 else _EXAMPLE_ROWS
    top = names.INPUT_HEADER_ROW + examples * (table.name == "Disruptions")
    return Block(table.name, table.name, top, 1, rows, header, formats)


def _format(kind: Kind | None, values: Sequence[Value], settings: Settings | None) -> str:
    """A column that holds a plain number must not show it as a date."""
    dates = [value for value in values if isinstance(value, datetime)]
    if not dates or any(isinstance(value, int | float) for value in values):
        return GENERAL
    if any(date.time() != time() for date in dates):
        return MINUTE
    return date_format(settings) if kind is Kind.WHEN else DAY


def _value(cell: Cell) -> Value:
    match cell:
        case bool():
            return str(cell).upper()
        case str() | int() | float() | None:
            return None if cell == "" else cell
        case Decimal():
            return float(cell)
        case datetime():
            return datetime.combine(cell.date(), cell.time())
        case date():
            return datetime.combine(cell, time())
        case CellError():
            return cell.text
        case _:
            return str(cell)
