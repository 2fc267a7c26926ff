"""Completes the account of a reading, and words it and the problems in the user's own sheets."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import get_args

from scxl.common.problems import Problem
from scxl.common.wording import counted
from scxl.inputs.finding import FoundTables
from scxl.inputs.sources.sheet_names import table_named
from scxl.network.account import Entry, EntryKind
from scxl.network.network import Network
from scxl.schema.rows import Row
from scxl.schema.tables import SETTINGS, TABLES


def account_of(found: FoundTables, network: Network, logged: list[Entry]) -> tuple[Entry, ...]:
    """Proposals first, then table by table. `network` has the rows that could be read."""
    entries = [*_rows(found, network), *logged]
    tables, findings = (SETTINGS, *TABLES, ""), get_args(EntryKind)
    entries.sort(
        key=lambda e: (e.finding != findings[0], tables.index(e.table), findings.index(e.finding))
    )
    return tuple(replace(e, sheet=e.sheet or found.homes.get(e.table, "")) for e in entries)


def _rows(found: FoundTables, network: Network) -> Iterator[Entry]:
    outside = _outside_the_horizon(network)
    for table, extract in found.extracts.items():
        if table == SETTINGS or not extract.rows:
            continue
        rows, left = network.rows_of(table), outside.get(table, ())
        note = "One for each filled cell of the grid." if extract.axis else ""
        yield Entry(finding="rows used", table=table, rows=len(rows) - len(left), note=note)
        if left:
            why = "turned off" if table == "Disruptions" else "outside the horizon, as typed"
            cell = network.cell(left[0], "")
            note = f"{counted(len(left), 'row')} {why}."
            yield Entry(finding="rows left out", table=table, rows=len(left), cell=cell, note=note)
        if faulty := len(extract.rows) - len(rows) - found.merged.get(table, 0):
            note = f"{counted(faulty, 'row')} with errors."
            yield Entry(finding="rows left out", table=table, rows=faulty, note=note)


def _outside_the_horizon(network: Network) -> Mapping[str, Sequence[Row]]:
    last = network.settings.periods
    return {
        "Orders": [row for row in network.orders if row.due > last],
        "Pipeline": [row for row in network.pipeline if row.arrives > last],
        "Forecast": [row for row in network.forecast if row.start > last or row.last < 1],
        "Disruptions": [row for row in network.disruptions if not row.active],
    }


def in_own_sheets(problem: Problem, found: FoundTables) -> Problem:
    exports = {table: name for table, name in found.homes.items() if table_named(name) != table}
    message = re.sub(
        r"\b(\w+)!(?=[A-Z]+\d)", lambda name: f"{exports.get(name[1], name[1])}!", problem.message
    )
    problem = replace(problem, message=message)
    if extract := found.extracts.get(problem.table):
        problem = extract.place.with_heading(problem)
    return replace(problem, table=exports.get(problem.table, problem.table))
