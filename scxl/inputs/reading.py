"""From a workbook, a CSV folder, DataFrames or open sheets to a checked Network."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

from scxl.common.cells import Grid
from scxl.common.problems import Refusal, has_errors
from scxl.inputs.accounting import account_of, in_own_sheets
from scxl.inputs.checks import consistency, misspellings, selections
from scxl.inputs.checks.assembly import check_keys, sound_rows
from scxl.inputs.checks.columns import check_columns
from scxl.inputs.checks.later_format import check_later_format
from scxl.inputs.checks.mapping_rows import mapping_faults, spelled
from scxl.inputs.checks.measures import check_measures
from scxl.inputs.checks.names import DEFINED_BY, Names, respell
from scxl.inputs.checks.news import check_plain_percentages
from scxl.inputs.checks.slips import check_slips
from scxl.inputs.finding import Opener, find_tables
from scxl.inputs.problem_log import ProblemLog
from scxl.inputs.sources.opening import open_sheets
from scxl.inputs.sources.sheets import Sheets
from scxl.inputs.tables import settings_sheet
from scxl.inputs.tables.conventions import Conventions
from scxl.inputs.tables.extract import extract, filled_lines
from scxl.inputs.tables.parsing import Draft, Parser
from scxl.inputs.tables.stretches import add_ends
from scxl.network.expansion import expand, with_disruptions
from scxl.network.network import Network, Reading
from scxl.schema.tables import SETTINGS, tables_in

Source = str | PathLike[str] | Mapping[str, Any]


def read(source: Source) -> Reading:
    """Never raises for bad data: whatever is wrong comes back as problems."""
    if isinstance(source, Mapping):
        from scxl.inputs.sources.frames import frame_sheets

        return read_from(partial(frame_sheets, source))
    return read_from(partial(open_sheets, Path(source)))


def read_grids(grids: Iterable[Grid], *, date1904: bool = False) -> Reading:
    sheets = Sheets(list(grids), date1904=date1904)
    return read_from(lambda _: sheets)


def read_from(opener: Opener) -> Reading:
    """`opener` gives every sheet, with the cells of those that are wanted."""
    try:
        return _read(opener)
    except Refusal as refusal:
        return Reading(None, refusal.problems)


def read_disruptions(network: Network, grid: Grid, *, date1904: bool = False) -> Reading:
    """The network with more disruptions after its own. The grid's first rows hold a header."""
    version = network.settings.version
    log, table = ProblemLog(), tables_in(version)["Disruptions"]
    try:
        lines = filled_lines(grid)
        found = extract(table.name, table.columns, grid, lines, log) if lines else None
    except Refusal as refusal:
        return Reading(None, refusal.problems)
    if found is None:
        return _outcome(network, log)
    found = replace(found, place=replace(found.place, elsewhere=False))
    check_columns({table.name: found}, version, "", log)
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


def _read(opener: Opener) -> Reading:
    log = ProblemLog()
    found = find_tables(opener, log)
    sheets, extracts, version = found.sheets, found.extracts, found.contents.version
    check_later_format(sheets.grids, extracts, version, log)
    conventions = Conventions(list(extracts.values()), log, from_code=sheets.noun == "table")
    parser = Parser(conventions, log, sheets.date1904, start_at_fault=True)
    drafts = {}
    for name, table in extracts.items():
        read_table = settings_sheet.read_settings if name == SETTINGS else Parser.table
        drafts[name] = read_table(parser, table)
        if "end" in table.place.across:
            add_ends(drafts[name], parser.settings, log)
            found.merged[name] = len(drafts[name].absorbed)
    respell(drafts, Names(version), found.unread, log)
    if not found.unread & {table for table, _ in DEFINED_BY["material"]}:
        misspellings.check_materials(drafts, log)
    misspellings.check_labels(drafts, log)
    typed = _assemble(drafts, parser, found.unread)
    if not log.has_errors():
        check_slips(drafts, log)
        check_measures(drafts, log)
    account = account_of(found, typed, log.account)
    problems = tuple(in_own_sheets(problem, found) for problem in log.problems())
    network = None if has_errors(problems) else expand(replace(typed, account=account))
    return Reading(network, problems, account)


def _assemble(drafts: dict[str, Draft], parser: Parser, unread: set[str]) -> Network:
    """The input as typed, once all that spans its cells has been checked."""
    fields: dict[str, Any] = {"settings": parser.settings, "places": {}}
    lacking, tables = set(unread), tables_in(parser.settings.version)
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
            lacking.add(name)
    fields["mapping"] = tuple(map(spelled, fields.get("mapping", ())))
    network = Network(**fields)
    for row, column, message in mapping_faults(network.mapping):
        parser.log.include(network.problem("error", row, column, message))
    consistency.check_rules(network, lacking, parser.log)
    return network


def _outcome(network: Network, log: ProblemLog) -> Reading:
    problems = log.problems()
    return Reading(None if has_errors(problems) else network, problems)
