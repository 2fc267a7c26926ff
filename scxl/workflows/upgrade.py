"""Brings an input to the latest format, where it then means what it meant."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from scxl.common.problems import Problem
from scxl.common.spelling import bare, name_key, quoted
from scxl.common.wording import listing
from scxl.inputs.checks.later_format import is_about_later_format
from scxl.inputs.reading import read
from scxl.inputs.sources.opening import open_sheets
from scxl.inputs.sources.sheet_names import table_named
from scxl.inputs.tables.headers import heading_key
from scxl.network.network import Network, Reading
from scxl.schema.rows import EVERYTHING
from scxl.schema.settings import FORMAT_VERSION
from scxl.schema.tables import TABLES, tables_in
from scxl.storage.csvs import input_frames
from scxl.storage.guard import INPUT_WORKBOOKS

_MAY_BE_GROUPS = ("node", "material", "recipe", "resource")
"""The kinds of name that `all` would stand for."""


def upgraded_copy(reading: Reading, source: Path) -> Reading:
    """The input as it is to be written anew. Its problems name any obstacle."""
    network = reading.network
    if network is None:
        return reading
    left = list(_sheets_left_behind(source, network))
    if network.settings.version == FORMAT_VERSION:
        return replace(reading, problems=(*reading.problems, *left))
    problems = [problem for problem in reading.problems if not is_about_later_format(problem)]
    upgraded, obstacles = in_latest_format(network)
    return Reading(upgraded, (*problems, *(obstacles or _own_sheets(source, network)), *left))


def in_latest_format(network: Network) -> tuple[Network, list[Problem]]:
    """Or the network as it is, with warnings that say what keeps it in its format."""
    if network.settings.version == FORMAT_VERSION:
        return network, []
    upgraded = replace(network, settings=replace(network.settings, format=FORMAT_VERSION))
    obstacles = list(_columns_in_the_way(network))
    if not obstacles and (obstacle := _name_in_the_way(network) or _new_error(upgraded)):
        obstacles = [obstacle]
    stays = f"The new input stays in format {network.settings.version}."
    notes = [replace(o, severity="warning", message=f"{stays} {o.message}") for o in obstacles]
    return (network if notes else upgraded), notes


def _columns_in_the_way(network: Network) -> Iterator[Problem]:
    """A copy never renames these: the user's programs may read them by their headings."""
    version = network.settings.version
    for name in tables_in(version):
        later = {bare(column.name) for column in TABLES[name].columns if column.since > version}
        own = dict.fromkeys(heading for row in network.rows_of(name) for heading in row.extra)
        for heading in (heading for heading in own if heading_key(heading) in later):
            message = (
                f"Format {FORMAT_VERSION} has a column of the same name as your own "
                f"{quoted(heading)}. To upgrade, head yours {quoted(f'Own {heading}')} and run "
                f"this again. If it is meant for scxl, set Format to {FORMAT_VERSION} in Settings."
            )
            yield Problem("warning", name, "", message)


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


def _sheets_left_behind(source: Path, network: Network) -> Iterator[Problem]:
    unused = (entry.sheet for entry in network.account if entry.finding == "sheet not used")
    own = [quoted(name) for name in unused if name and not table_named(name)]
    if own and source.suffix.lower() in INPUT_WORKBOOKS:
        message = (
            f"Only the rows of the tables are copied, as values, and not {listing(own, len(own))}. "
            "'scxl upgrade' keeps your own sheets and formulas."
        )
        yield Problem("warning", "", "", message)
