"""Brings an input to the latest format, where it then means what it meant."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from scxl.common.problems import Problem
from scxl.common.spelling import bare, name_key, quoted
from scxl.inputs.checks.later_format import is_about_later_format
from scxl.inputs.reading import read
from scxl.inputs.sources.opening import open_sheets
from scxl.inputs.sources.sheet_names import table_named
from scxl.inputs.tables.headers import heading_key
from scxl.network.network import Network, Reading
from scxl.schema.rows import EVERYTHING, Row
from scxl.schema.settings import FORMAT_VERSION
from scxl.schema.tables import TABLES, tables_in
from scxl.storage.csvs import input_frames

_MAY_BE_GROUPS = ("node", "material", "recipe", "resource")
"""The kinds of name that `all` would stand for."""


def upgrade(reading: Reading, source: Path) -> Reading:
    """The input as it is to be written anew. Its problems say what had to change, or why not."""
    network = reading.network
    if network is None or network.settings.version == FORMAT_VERSION:
        return reading
    upgraded, renamed = _in_latest_format(network)
    problems = [problem for problem in reading.problems if not is_about_later_format(problem)]
    if obstacle := _name_in_the_way(network) or _new_error(upgraded):
        stays = f"The new input stays in format {network.settings.version}. {obstacle.message}"
        return Reading(network, (*problems, replace(obstacle, severity="warning", message=stays)))
    return Reading(upgraded, (*problems, *renamed, *_own_sheets(source, network)))


def _in_latest_format(network: Network) -> tuple[Network, list[Problem]]:
    """The user's columns of our new names get other names."""
    version, notes = network.settings.version, []
    changes: dict[str, Any] = {"settings": replace(network.settings, format=FORMAT_VERSION)}
    for name, table in tables_in(version).items():
        later = {bare(column.name) for column in TABLES[name].columns if column.since > version}
        rows = network.rows_of(name)
        own = list(dict.fromkeys(heading for row in rows for heading in row.extra))
        new = {h: _free_heading(h, own) for h in own if heading_key(h) in later}
        for old, heading in new.items():
            message = (
                f"Format {FORMAT_VERSION} has a column of the same name as your own {quoted(old)}, "
                f"so yours is now headed {quoted(heading)}, and is still not read. If it is meant "
                "for scxl, move its values to the new column."
            )
            notes.append(Problem("warning", name, "", message))
        if new:
            changes[table.attribute] = tuple(_with_headings(row, new) for row in rows)
    return replace(network, **changes), notes


def _free_heading(heading: str, taken: Sequence[str]) -> str:
    """A word in front, since the reader passes over anything in brackets."""
    while True:
        heading = f"Own {heading}"
        if heading.casefold() not in map(str.casefold, taken):
            return heading


def _with_headings(row: Row, new: dict[str, str]) -> Row:
    return replace(row, extra={new.get(old, old): cell for old, cell in row.extra.items()})


def _name_in_the_way(network: Network) -> Problem | None:
    for name, table in tables_in(network.settings.version).items():
        for kind in (column.name for column in table.columns if column.name in _MAY_BE_GROUPS):
            for row in network.rows_of(name):
                if name_key(text := getattr(row, kind) or "") == EVERYTHING:
                    message = (
                        f"A {kind} is named {quoted(text)}, which in format {FORMAT_VERSION} "
                        "stands for every one. To upgrade, rename it and run this again."
                    )
                    return network.problem("warning", row, kind, message)
    return None


def _new_error(upgraded: Network) -> Problem | None:
    for problem in read(input_frames(upgraded)).problems:
        if problem.severity == "error":
            message = f"In format {FORMAT_VERSION} it would have an error: {problem.message}"
            return Problem("warning", problem.table, "", message)
    return None


def _own_sheets(source: Path, network: Network) -> Iterator[Problem]:
    sheets = open_sheets(source, lambda _: None)
    for name in (grid.name for grid in sheets.grids):
        if (table := table_named(name)) and not table_named(name, network.settings.version):
            message = (
                f"Your own {sheets.noun} {quoted(name)} is not copied. In the new input {table} is "
                "scxl's, and is empty: if your rows are meant for it, paste them there."
            )
            yield Problem("warning", name, "", message)
