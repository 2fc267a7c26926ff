"""From a workbook, a CSV folder, DataFrames or open sheets to a checked Network."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from scxl.common.cells import Grid
from scxl.common.problems import Refusal, has_errors
from scxl.inputs.checks import consistency, misspellings, selections
from scxl.inputs.checks.assembly import check_keys, sound_rows
from scxl.inputs.checks.later_format import check_later_format
from scxl.inputs.checks.names import DEFINED_BY, Names, respell
from scxl.inputs.checks.news import check_plain_percentages
from scxl.inputs.problem_log import ProblemLog
from scxl.inputs.sources.opening import open_sheets
from scxl.inputs.sources.sheet_names import nearly, sort_sheets, table_named
from scxl.inputs.sources.sheets import Sheets
from scxl.inputs.tables import settings_sheet
from scxl.inputs.tables.conventions import Conventions
from scxl.inputs.tables.extract import Extract, extract, filled_lines
from scxl.inputs.tables.parsing import Draft, Parser
from scxl.inputs.tables.stretches import add_ends
from scxl.network.expansion import expand, with_disruptions
from scxl.network.network import Network, Reading
from scxl.schema.tables import REQUIRED, SETTINGS, TABLES, tables_in

Source = str | PathLike[str] | Mapping[str, Any]
_COLUMNS = {SETTINGS: settings_sheet.COLUMNS} | {n: t.columns for n, t in TABLES.items()}


def wanted_sheet(name: str) -> bool:
    """An input sheet, or nearly one. Of the latter only the name is used, not the cells."""
    return bool(table_named(name) or nearly(name))


def read(source: Source) -> Reading:
    """Never raises for bad data: whatever is wrong comes back as problems."""
    try:
        if isinstance(source, Mapping):
            from scxl.inputs.sources.frames import frame_sheets

            return _read(frame_sheets(source))
        return _read(open_sheets(Path(source), lambda name: _COLUMNS.get(table_named(name) or "")))
    except Refusal as refusal:
        return Reading(None, refusal.problems)


def read_grids(grids: Iterable[Grid], *, date1904: bool = False) -> Reading:
    try:
        return _read(Sheets(list(grids), date1904=date1904))
    except Refusal as refusal:
        return Reading(None, refusal.problems)


def read_disruptions(network: Network, grid: Grid, *, date1904: bool = False) -> Reading:
    """The network with more disruptions after its own. The grid's first rows hold a header."""
    version = network.settings.version
    log, table = ProblemLog(), tables_in(version)["Disruptions"]
    try:
        found = _extracts({table.name: grid}, set(), log, version).get(table.name)
    except Refusal as refusal:
        return Reading(None, refusal.problems)
    if found is None:
        return _outcome(network, log)
    conventions = Conventions([found], log, from_code=False)
    conventions.chosen = vars(network.settings).copy()
    drafts = {table.name: Parser(conventions, log, date1904, network.settings).table(found)}
    respell(drafts, Names.of(network), set(), log)
    added: Any = sound_rows(table, drafts[table.name], network.settings)
    alone = with_disruptions(replace(network, places={table.name: found.place}), added)
    selections.check_disruptions(alone, set(), log)
    # Their row numbers belong to another range than the Disruptions sheet.
    added = tuple(replace(row, row=0) for row in added)
    return _outcome(with_disruptions(network, network.as_typed().disruptions + added), log)


def _read(sheets: Sheets) -> Reading:
    version, log = _format(sheets), ProblemLog()
    own = {grid.name for grid in sheets.grids if not table_named(grid.name, version)}
    log.include(*(problem for problem in sheets.problems if problem.table not in own))
    grids, unread = sort_sheets(sheets.grids, sheets.noun, log, version)
    for name in set(sheets.unreadable) - own:
        unread.add(table := table_named(name) or "")
        grids.pop(table, None)
    extracts = _extracts(grids, unread, log, version)
    has_lanes = "Lanes" in unread or ("Lanes" in extracts and extracts["Lanes"].rows)
    if not has_lanes and "Arcs" not in {*extracts, *unread}:
        log.add("error", "Arcs", "", "Neither Arcs nor Lanes has a route. Fill in one of them.")
        unread.add("Arcs")
    check_later_format(sheets.grids, extracts, version, log)
    conventions = Conventions(list(extracts.values()), log, from_code=sheets.noun == "table")
    parser = Parser(conventions, log, sheets.date1904, start_at_fault=True)
    drafts = {}
    for name, found in extracts.items():
        read_table = settings_sheet.read_settings if name == SETTINGS else Parser.table
        drafts[name] = read_table(parser, found)
        if "end" in found.place.across:
            add_ends(drafts[name], parser.settings, log)
    respell(drafts, Names(version), unread, log)
    if not unread & {table for table, _ in DEFINED_BY["material"]}:
        misspellings.check_materials(drafts, log)
    misspellings.check_labels(drafts, log)
    reading = _outcome(_assemble(drafts, parser, unread), log)
    return replace(reading, network=reading.network and expand(reading.network))


def _format(sheets: Sheets) -> int:
    """It decides which sheets and columns are ours, so it is looked up first."""
    found = [grid for grid in sheets.grids if table_named(grid.name) == SETTINGS]
    grids = {SETTINGS: found[0]} if found else {}
    return settings_sheet.format_of(_extracts(grids, set(), ProblemLog(), 1).get(SETTINGS))


def _extracts(
    grids: Mapping[str, Grid], unread: set[str], log: ProblemLog, version: int
) -> dict[str, Extract]:
    """Settings comes first. Tables that have no header join `unread`."""
    extracts = {}
    columns = {name: table.columns for name, table in tables_in(version).items()}
    for name in filter(grids.__contains__, _COLUMNS):
        lines = filled_lines(grids[name])
        if not lines and (name not in REQUIRED or (name == "Arcs" and "Lanes" in grids)):
            if grids[name].delimiter:
                message = "This file is empty. If it should have rows, export it again."
                log.add("warning", name, "", message)
        elif found := extract(name, columns.get(name, _COLUMNS[name]), grids[name], lines, log):
            extracts[name] = settings_sheet.turned(found, log) if name == SETTINGS else found
        else:
            unread.add(name)
    return extracts


def _assemble(drafts: dict[str, Draft], parser: Parser, unread: set[str]) -> Network:
    """The input as typed, once all that spans its cells has been checked."""
    fields: dict[str, Any] = {"settings": parser.settings, "places": {}}
    partial, tables = set(unread), tables_in(parser.settings.version)
    for name, draft in drafts.items():
        fields["places"][name] = draft.extract.place
        if name == SETTINGS:
            fields["settings"] = replace(parser.settings, scenario=draft.column("scenario")[0])
            fields["setting_cells"] = draft.extract.addresses
            continue
        check_keys(tables[name], draft, parser.log)
        if name == "Disruptions":
            check_plain_percentages(draft, parser.log)
        rows = fields[tables[name].attribute] = sound_rows(tables[name], draft, parser.settings)
        if len(rows) + len(draft.absorbed) < len(draft.extract.rows):
            partial.add(name)
    network = Network(**fields)
    consistency.check_rules(network, partial, parser.log)
    return network


def _outcome(network: Network, log: ProblemLog) -> Reading:
    problems = log.problems()
    return Reading(None if has_errors(problems) else network, problems)
