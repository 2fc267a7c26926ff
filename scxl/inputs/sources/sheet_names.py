"""Which sheet, file or DataFrame is which table."""

from collections.abc import Iterable, Sequence

from scxl.common.cells import Grid
from scxl.common.spelling import bare, is_slip, mentions, quoted
from scxl.common.wording import listing
from scxl.inputs.problem_log import ProblemLog
from scxl.schema.results import PLAN_TABLES
from scxl.schema.settings import FORMAT_VERSION
from scxl.schema.tables import REQUIRED, SETTINGS, TABLES, tables_in

_TABLES = {bare(name): name for name in (SETTINGS, *TABLES)}
OTHER_FILES = (".tsv", ".txt", ".xls", ".xlsx", ".xlsm", ".xlsb", ".ods")
"""What a folder may hold in place of a CSV file, from format 2."""
_RESULTS = frozenset(map(bare, PLAN_TABLES))


def table_named(sheet: str, version: int = FORMAT_VERSION) -> str | None:
    table = _TABLES.get(bare(sheet))
    return table if table == SETTINGS or table in tables_in(version) else None


def nearly(sheet: str, version: int = FORMAT_VERSION) -> str | None:
    """The table that a sheet of another name may be meant for."""
    if table_named(sheet) or bare(sheet) in _RESULTS or sheet.startswith("_"):
        return None
    names = (SETTINGS, *tables_in(version))
    slips = (name for name in names if is_slip(sheet, name))
    return next(slips, None) or next((name for name in names if mentions(sheet, name)), None)


def sort_sheets(
    grids: Iterable[Grid], noun: str, log: ProblemLog, version: int
) -> tuple[dict[str, Grid], set[str]]:
    """The grid of each table, and the tables that should be there and are not."""
    found: dict[str, Grid] = {}
    others = []
    for grid in grids:
        table = table_named(grid.name, version)
        if table is None:
            others.append(grid.name)
        elif found.setdefault(table, grid) is not grid:
            message = (
                f"Both {quoted(found[table].name)} and {quoted(grid.name)} are the {noun} "
                f"{table}. Rename or delete one."
            )
            log.add("error", table, "", message)
    misnamed = set()
    for sheet in others:
        if table := nearly(sheet, version):
            needed = table not in found and (table in REQUIRED or is_slip(sheet, table))
            fix = f"Did you mean '{table}'? Rename it so, or clearly otherwise if it is your own."
            if table in found:
                fix = f"Only '{table}' is; move any rows that should count there."
            message = f"The {noun} {quoted(sheet)} is not read. {fix}"
            log.add("error" if needed else "warning", table, "", message)
            misnamed |= {table} if needed else set()
    missing = [table for table in REQUIRED if table not in found]
    if "Lanes" in found:
        missing = [table for table in missing if table != "Arcs"]
    if set(missing) - misnamed:
        table = missing[0] if len(missing) == 1 else ""
        log.add("error", table, "", _missing(missing, noun, others if not found else ()))
    return found, misnamed | set(missing)


def _missing(tables: Sequence[str], noun: str, others: Sequence[str]) -> str:
    names = [f"{table}.csv" if noun == "file" else table for table in tables]
    subject = (
        f"The {noun} {names[0]} is" if len(names) == 1 else f"The {noun}s {listing(names)} are"
    )
    if "orderplan" in map(bare, others):
        return (
            f"{subject} missing: these are results of a plan. Give the input that they came from."
        )
    if others:
        there = listing([quoted(name) for name in others], 6)
        return (
            f"{subject} missing; there is only {there}. If this is the wrong input, give the "
            "right one; 'scxl new' makes a workbook to fill in."
        )
    return f"{subject} missing. Add what is missing; 'scxl new' makes a workbook that has them all."
