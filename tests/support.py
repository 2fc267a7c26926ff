"""Small networks for tests, typed in a line or two and read by the real reader."""

import re
import shlex
from itertools import combinations_with_replacement
from pathlib import Path

from scxl.common.cells import Grid
from scxl.inputs.reading import read, read_grids
from scxl.network import days
from scxl.schema.tables import TABLES, tables_in

CASES = Path(__file__).parent / "cases"
_TYPES = {"S": "supplier", "P": "plant", "W": "warehouse", "C": "customer"}
_NODE_COLUMNS = ("node", "from", "to", "supplier", "plant", "customer")


def case(name):
    """A network of tests/cases."""
    return _checked(read(CASES / name))


def network(**tables):
    """Each keyword is a setting, or a table as `Network` spells it.

    A table is a list of rows, or text with a semicolon between rows. A row is a dict, or text
    that gives the required columns in order and then any other as `column=value`. A node that
    `nodes` leaves out takes its type from its initial: Supplier, Plant, Warehouse or Customer.

    Give `format=2` for the tables and columns of that format.

        network(periods=3, supply="S A cost=2", arcs="S C A lead_time=1", orders="C A 5 2 price=9")
    """
    records = {
        name: _records(table, tables.pop(table.attribute, ()))
        for name, table in tables_in(1).items()
    }
    records |= {
        name: _records(table, tables.pop(table.attribute))
        for name, table in TABLES.items()
        if table.attribute in tables
    }
    listed = [row["node"] for row in records["Nodes"]]
    groups = {
        "all",
        *(g.strip() for row in records["Nodes"] for g in row.get("group", "").split(",")),
    }
    rows = [row for table in records.values() for row in table]
    for node in dict.fromkeys(row.get(column) for row in rows for column in _NODE_COLUMNS):
        if node and node not in listed and node not in groups:
            records["Nodes"].append({"node": node, "type": _TYPES[node[0]]})
    grids = [
        _grid(tables_in(tables.get("format", 1))[name], rows) for name, rows in records.items()
    ]
    return _checked(read_grids([Grid("Settings", [("setting", "value"), *tables.items()]), *grids]))


def periods_in(settings, text):
    """The first and the last period of the stretch that a text names, by numbers or by dates."""
    if found := re.search(r"periods? (?:from )?(\d+)(?: to (\d+))?", text):
        return int(found[1]), int(found[2] or found[1])
    stretches = combinations_with_replacement(range(1, settings.periods + 1), 2)
    wordings = {
        words: (first, last)
        for first, last in stretches
        for words in (
            days.through(settings, first, last),
            days.during(settings, range(first, last + 1)),
        )
        if words in text
    }
    return wordings[min(wordings, key=text.index)]


def _records(table, rows):
    if isinstance(rows, str):
        rows = [row for row in rows.split(";") if row.strip()]
    return [_record(table, row) if isinstance(row, str) else dict(row) for row in rows]


def _record(table, text):
    words = shlex.split(text)
    required = [column.name for column in table.columns if column.required]
    given = [word for word in words if "=" not in word]
    if table.name == "Disruptions":  # Format 2 lets the last two be blank.
        required = ["what", "change", "value"][: len(given)]
    record = dict(zip(required, given, strict=True))
    record |= dict(word.split("=", 1) for word in words if "=" in word)
    return {column: _cell(word) for column, word in record.items()}


def _cell(word):
    try:
        return float(word)
    except ValueError:
        return word


def _grid(table, rows):
    headers = [column.name for column in table.columns]
    assert not {name for row in rows for name in row} - set(headers), f"no such column: {rows}"
    return Grid(table.name, [headers, *([row.get(name) for name in headers] for row in rows)])


def _checked(reading):
    assert reading.network is not None, "\n".join(map(str, reading.problems))
    return reading.network
