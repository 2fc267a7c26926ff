"""Finds every table among the sheets, Settings and Mapping first."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from scxl.common.cells import Cell, Grid
from scxl.common.spelling import as_text, name_key, quoted
from scxl.common.wording import counted
from scxl.inputs.checks.assembly import sound_rows
from scxl.inputs.checks.columns import check_columns
from scxl.inputs.checks.likeness import KnownNames
from scxl.inputs.checks.mapping_rows import mapping_faults, spelled
from scxl.inputs.problem_log import ProblemLog
from scxl.inputs.sources.contents import Contents
from scxl.inputs.sources.sheet_names import also_called, table_named
from scxl.inputs.sources.sheets import Sheets, Wanted
from scxl.inputs.tables import settings_sheet
from scxl.inputs.tables.conventions import Conventions
from scxl.inputs.tables.extract import Extract, extract, filled_lines
from scxl.inputs.tables.headers import SEARCHED_ROWS, heading_key, named_in
from scxl.inputs.tables.mapping import TableMapping
from scxl.inputs.tables.parsing import Parser
from scxl.inputs.tables.vocabulary import usual_headings
from scxl.inputs.values.cell_values import is_date, is_figure
from scxl.network.account import Entry
from scxl.schema.columns import Column
from scxl.schema.rows import MappingRow
from scxl.schema.settings import FORMAT_VERSION
from scxl.schema.tables import MAPPING, REQUIRED, SETTINGS, TABLES, tables_in

Opener = Callable[[Wanted], Sheets]
_MOST_CANDIDATES = 10


def columns_of(table: str, version: int) -> Sequence[Column]:
    return settings_sheet.COLUMNS if table == SETTINGS else tables_in(version)[table].columns


@dataclass
class FoundTables:
    sheets: Sheets
    contents: Contents
    extracts: dict[str, Extract] = field(default_factory=dict)
    """Settings comes first."""
    unread: set[str] = field(default_factory=set)
    """The tables that should be there, and could not be read."""
    homes: dict[str, str] = field(default_factory=dict)
    """By table: its sheet."""
    merged: dict[str, int] = field(default_factory=dict)
    """By table: how many of a grid's cells were added to others."""


def find_tables(opener: Opener, log: ProblemLog) -> FoundTables:
    """Opens the source again only where the format or Mapping asks for other sheets."""
    sheets = opener(_by_own_name)
    contents = _contents(sheets)
    wanted = {name: table for table, name in (*contents.own.items(), *contents.exports.items())}
    if set(wanted) != {name for name in contents.names if _by_own_name(name)}:
        version = contents.version
        sheets = opener(lambda name: columns_of(wanted[name], version) if name in wanted else None)
    log.include(*sheets.problems)
    found = FoundTables(sheets, contents, unread=contents.check(log))
    found.unread |= {row.table for row, *_ in mapping_faults(contents.mapping)}
    # A grid of orders is known by the materials of the other tables.
    order = sorted((SETTINGS, *tables_in(contents.version)), key=lambda table: table == "Orders")
    for table in order:
        if table in contents.sheets and table not in found.unread:
            _find(table, found, log)
    found.extracts = {t: found.extracts[t] for t in (SETTINGS, *TABLES) if t in found.extracts}
    _check_routes(found, log)
    settings = found.extracts.get(SETTINGS)
    turned = settings and settings_sheet.turned(settings, log)
    currency = as_text(turned.cells.get("currency", [None])[0]) if turned else ""
    check_columns(found.extracts, contents.version, currency, log)
    found.extracts |= {SETTINGS: turned} if turned else {}
    _account_for_others(opener, found, log)
    return found


def _by_own_name(name: str) -> Sequence[Column] | None:
    table = table_named(name)
    return columns_of(table, FORMAT_VERSION) if table else None


def _contents(sheets: Sheets) -> Contents:
    """What is wrong with Settings or Mapping is reported when they are read with the rest."""
    grids, quiet = {grid.name: grid for grid in sheets.grids}, ProblemLog()
    own = Contents(list(grids), sheets.noun, FORMAT_VERSION).own

    def first_look(table: str) -> Extract | None:
        grid = grids.get(own.get(table, ""))
        if grid is None:
            return None
        return extract(table, columns_of(table, FORMAT_VERSION), grid, filled_lines(grid), quiet)

    settings = first_look(SETTINGS)
    version = settings_sheet.format_of(settings and settings_sheet.turned(settings, quiet))
    mapping: list[MappingRow] = []
    if version > 1 and (found := first_look(MAPPING)):
        parser = Parser(Conventions([found], quiet, from_code=False), quiet)
        rows = sound_rows(TABLES[MAPPING], parser.table(found), parser.settings)
        mapping = [spelled(row) for row in rows if isinstance(row, MappingRow)]
    return Contents(list(grids), sheets.noun, version, mapping)


def _find(table: str, found: FoundTables, log: ProblemLog) -> None:
    contents, grids = found.contents, {grid.name: grid for grid in found.sheets.grids}
    name, own = contents.sheets[table], contents.own.get(table)
    if name in found.sheets.unreadable:
        found.unread.add(table)
        return
    rules = [row for row in contents.mapping if row.table == table]
    lines = filled_lines(grids[name])
    if not lines and own and own != name:  # An export that was cleared, as if it were gone.
        name, lines = own, filled_lines(grids[own])
    found.homes[table] = name
    named = next((row.sheet for row in rules if row.sheet), None)
    if name == own and named:  # These rows are not the export's, so they are not sifted.
        rules = [replace(row, keep=None) for row in rules]
    mapping = TableMapping(columns_of(table, contents.version), [r for r in rules if r.heading])
    if not lines and (table not in REQUIRED or (table == "Arcs" and "Lanes" in contents.sheets)):
        if grids[name].delimiter:
            message = "This file is empty. If it should have rows, export it again."
            log.add("warning", table, "", message)
    else:
        others = found.extracts if table == "Orders" else {}
        known = KnownNames(others)
        cut = extract(table, mapping.columns, grids[name], lines, log, mapping, known.of)
        if cut is None or "keep" in cut.reported:
            found.unread.add(table)
            return
        found.extracts[table] = _with_only_customer(cut, found, log)
    if name == own and named:
        _report_stand_in(table, named, found, log)
    elif own and own != name:
        _report_displaced(table, grids[own], found, log)


def _with_only_customer(cut: Extract, found: FoundTables, log: ProblemLog) -> Extract:
    """A grid of dates and materials needs no customer where there is only one."""
    if cut.table != "Orders" or not cut.axis or "customer" in cut.cells:
        return cut
    customers = _customers(found)
    if len(customers) != 1:
        return cut
    note = f"Assumed: {as_text(customers[0])}, the only customer."
    log.account.append(
        Entry(finding="column missing", table="Orders", column="customer", note=note)
    )
    return replace(cut, cells={**cut.cells, "customer": customers * len(cut.rows)})


def _customers(found: FoundTables) -> list[Cell]:
    cells = found.extracts["Nodes"].cells if "Nodes" in found.extracts else {}
    pairs = zip(cells.get("node", ()), cells.get("type", ()), strict=False)
    return [node for node, kind in pairs if heading_key(kind) == "customer"]


def _report_stand_in(table: str, named: str, found: FoundTables, log: ProblemLog) -> None:
    """A roll leaves its rows in our own table, until the next export takes their place."""
    noun, cut = found.contents.noun, found.extracts.get(table)
    message = f"Mapping names the {noun} {quoted(named)} for {table}, but it is missing or empty"
    if cut and cut.rows:
        log.add("warning", table, "", f"{message}, so the rows of {table} itself are read.")
    else:
        fix = "Put the export there, or correct Mapping."
        log.add("warning", table, "", f"{message}, so {table} has no rows. {fix}")


def _report_displaced(table: str, grid: Grid, found: FoundTables, log: ProblemLog) -> None:
    columns = columns_of(table, found.contents.version)
    cut = extract(table, columns, grid, filled_lines(grid), ProblemLog())
    if cut and cut.rows:
        count, export = len(set(cut.rows)), quoted(found.homes[table])
        note = (
            f"The {found.contents.noun} {quoted(grid.name)} has {counted(count, 'row')} that "
            f"scxl does not read, because Mapping says that {export} holds {table}."
        )
        log.add("warning", MAPPING, "", f"{note} Move them there, or delete them.")
        entry = Entry(finding="sheet not used", sheet=grid.name, rows=count, note=note)
        log.account.append(entry)


def _check_routes(found: FoundTables, log: ProblemLog) -> None:
    lanes = found.extracts.get("Lanes")
    has_lanes = "Lanes" in found.unread or (lanes and lanes.rows)
    if not has_lanes and "Arcs" not in {*found.extracts, *found.unread}:
        log.add("error", "Arcs", "", "Neither Arcs nor Lanes has a route. Fill in one of them.")
        found.unread.add("Arcs")


def _account_for_others(opener: Opener, found: FoundTables, log: ProblemLog) -> None:
    """The user's own sheets are opened only to look for orders that are nowhere else."""
    others = found.contents.others
    log.account += [Entry(finding="sheet not used", sheet=name) for name in others]
    for name in others:
        _check_other_name(name, found, log)
    orders = found.extracts.get("Orders")
    if (orders and orders.rows) or "Orders" in found.contents.exports or not others:
        return
    columns, looked_at = columns_of("Orders", found.contents.version), others[:_MOST_CANDIDATES]
    for grid in opener(lambda name: columns if name in looked_at else None).grids:
        if grid.name in looked_at and _could_hold_orders(grid, columns, found):
            _propose_sheet(grid, found.extracts, found.contents, log)
            return


def _check_other_name(name: str, found: FoundTables, log: ProblemLog) -> None:
    table, version = also_called(name), found.contents.version
    cut = found.extracts.get(table or "")
    if table in tables_in(version) and table not in found.unread and not (cut and cut.rows):
        mapped = ", or name it in Mapping" if version > 1 else ""
        message = (
            f"The {found.contents.noun} {quoted(name)} is not read, and {table} has no rows. If it "
            f"holds that table, move its rows there{mapped}. If not, begin its name with 'Own'."
        )
        log.add("warning", table or "", "", message)


def _could_hold_orders(grid: Grid, columns: Sequence[Column], found: FoundTables) -> bool:
    """By its headings, or by a row with a customer, a material, a figure and a date."""
    usual, required = usual_headings("Orders"), {c.name for c in columns if c.required}
    customers = {name_key(as_text(node)) for node in _customers(found)}
    known = (customers, KnownNames(found.extracts).of("material"))
    for cells in grid.rows[:SEARCHED_ROWS]:
        named = named_in(cells, columns) | {
            usual[k][0] for k in map(heading_key, cells) if k in usual
        }
        keys = {name_key(as_text(cell)) for cell in cells}
        by_values = all(keys & each for each in known) and any(map(is_date, cells))
        if len(required - named) <= 1 or (by_values and any(map(is_figure, cells))):
            return True
    return False


def _propose_sheet(
    grid: Grid, extracts: Mapping[str, Extract], contents: Contents, log: ProblemLog
) -> None:
    trial, version = ProblemLog(), contents.version
    if cut := extract("Orders", columns_of("Orders", version), grid, filled_lines(grid), trial):
        check_columns({**extracts, "Orders": cut}, version, "", trial)
        rows = [e for e in trial.account if (e.finding, e.table) == ("proposed mapping", "Orders")]
        rows = rows or [Entry(finding="proposed mapping", table="Orders")]
        log.account += [replace(entry, sheet=grid.name) for entry in rows]
        first = "" if version > 1 else "set Format in Settings to 2 and "
        message = (
            f"The {contents.noun} {quoted(grid.name)} looks like orders, but is not read. To read "
            f"it as it is, {first}copy the proposed rows from DataRead to Mapping."
        )
        log.add("warning", grid.name, "", message)
