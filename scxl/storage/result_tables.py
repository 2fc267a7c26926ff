"""The decisions in a results workbook or folder."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from scxl.common.cells import Grid
from scxl.common.problems import Refusal, has_errors, refusal
from scxl.common.spelling import bare
from scxl.common.wording import listing
from scxl.inputs.problem_log import ProblemLog
from scxl.inputs.sources.opening import open_sheets
from scxl.inputs.tables.conventions import Conventions
from scxl.inputs.tables.extract import extract, filled_lines
from scxl.inputs.tables.parsing import Draft, Parser
from scxl.results.frames import frame
from scxl.schema.columns import Column, Kind
from scxl.schema.results import PLAN_TABLES, Field, Shown
from scxl.studies.hedge.tables import PLANS

DECISIONS = (
    "Summary",
    "OrderPlan",
    "Deliveries",
    "Shipments",
    "Runs",
    "Purchases",
    "Stock",
    "Changes",
)
_LATER = ("Trucks", "ResourceUse", "Disposals", "ForecastPlan", "ClosingStock")
_LATER_ITEM = "trucks"
"""Where Summary lacks it, the results are release 1's, and a sheet of those names is the user's."""
_NEEDED = {"item", "from", "node", "plant", "recipe", "supplier", "customer", "material", "status"}
_NEEDED |= {"period", "due", "quantity"}
_KINDS = {Shown.TEXT: Kind.NAME, Shown.MIXED: Kind.NAME, Shown.DATE: Kind.DATE}


def _column(field: Field) -> Column:
    kind, help = _KINDS.get(field.shown, Kind.SIGNED), "The plan had a value here."
    return Column(field.name, field.name, kind, help, required=field.name in _NEEDED)


def _fields(table: str, is_later: bool = True) -> list[Field]:
    """In release 1's results, a column with the name of a later one is the user's own."""
    return [f for f in PLAN_TABLES[table].columns(dated=True) if is_later or f.since == 1]


_COLUMNS = {bare(name): tuple(map(_column, _fields(name))) for name in (*DECISIONS, *_LATER)}
_HEDGE_COLUMNS = tuple(
    replace(_column(field), required=field.name in ("scenario", "action", "period", "quantity"))
    for field in PLANS.columns(dated=True)
)


def read_result_tables(path: Path) -> dict[str, pd.DataFrame]:
    """The Summary and the decisions of an earlier plan, with any dates. Raises Refusal."""
    sheets = open_sheets(path, lambda name: _COLUMNS.get(bare(name)))
    grids = {bare(grid.name): grid for grid in sheets.grids}
    if missing := [name for name in DECISIONS if bare(name) not in grids]:
        raise refusal(
            f"'{path.name}' does not hold the results of a plan: it lacks {listing(missing, 6)}. "
            "Give the workbook or folder that 'scxl plan' saved for the accepted plan."
        )
    is_later = any(_LATER_ITEM in row for row in grids["summary"].rows)
    wanted = [*DECISIONS, *(name for name in _LATER if is_later and bare(name) in grids)]
    unwanted = {bare(name) for name in _LATER if name not in wanted}
    log = ProblemLog()
    log.include(*(problem for problem in sheets.problems if bare(problem.table) not in unwanted))
    extracts = [
        found
        for name in wanted
        if (grid := grids[bare(name)]).name not in sheets.unreadable
        if (columns := tuple(map(_column, _fields(name, is_later))))
        if (found := extract(name, columns, grid, filled_lines(grid), log))
    ]
    parser = Parser(Conventions(extracts, log, from_code=False), log, sheets.date1904)
    drafts = {found.table: parser.table(found) for found in extracts}
    if errors := [problem for problem in log.problems() if problem.severity == "error"]:
        raise Refusal(*errors)
    return {name: _frame(draft, _fields(name, is_later)) for name, draft in drafts.items()}


def read_hedge_table(path: Path) -> pd.DataFrame | None:
    """The decisions in the results of a hedge; None for any other. Raises Refusal."""
    names = {bare(grid.name) for grid in open_sheets(path, lambda _: None).grids}
    if bare(PLANS.name) not in names or "summary" in names:
        return None
    sheets = open_sheets(
        path, lambda name: _HEDGE_COLUMNS if bare(name) == bare(PLANS.name) else None
    )
    if has_errors(sheets.problems):
        raise Refusal(*sheets.problems)
    grid = next(grid for grid in sheets.grids if bare(grid.name) == bare(PLANS.name))
    return hedge_table(grid, date1904=sheets.date1904)


def hedge_table(grid: Grid, *, date1904: bool) -> pd.DataFrame:
    """Raises Refusal for a cell that is not as a hedge wrote it."""
    log, fields = ProblemLog(), PLANS.columns(dated=True)
    lines = filled_lines(grid)
    found = extract(PLANS.name, _HEDGE_COLUMNS, grid, lines, log) if lines else None
    parser = Parser(Conventions([found] if found else [], log, from_code=False), log, date1904)
    draft = parser.table(found) if found else None
    if errors := [problem for problem in log.problems() if problem.severity == "error"]:
        raise Refusal(*errors)
    return _frame(draft, fields) if draft else frame(PLANS, {})


def _frame(draft: Draft, fields: Sequence[Field]) -> pd.DataFrame:
    columns: dict[str, Any] = {}
    for field in fields:
        values = draft.column(field.name)
        if field.shown is Shown.DATE:
            if field.name in draft.values:
                columns[field.name] = pd.Series(values, dtype="datetime64[us]")
        elif field.shown in _KINDS:
            columns[field.name] = pd.Series([value or "" for value in values], dtype=object)
        else:
            numbers = pd.Series(values, dtype=float)
            whole = field.shown in (Shown.PERIOD, Shown.COUNT)
            columns[field.name] = numbers.round().astype("Int64") if whole else numbers
    return pd.DataFrame(columns)


def saved_row_count(path: Path, table: str) -> int:
    """How many rows a table has in saved results; 0 if there are none that can be read."""
    try:
        sheets = open_sheets(path, lambda name: _COLUMNS["summary"] if name == table else None)
        return sum(max(len(filled_lines(grid)) - 1, 0) for grid in sheets.grids)
    except Refusal:
        return 0
