"""The decisions in a results workbook or folder."""

from pathlib import Path
from typing import Any

import pandas as pd

from scxl.inputs.conventions import Conventions
from scxl.inputs.layout import extract, filled_lines
from scxl.inputs.mistakes import Report
from scxl.inputs.parsing import Draft, Parser
from scxl.inputs.sources import open_sheets, refuse
from scxl.inputs.spelling import bare
from scxl.inputs.wording import listing
from scxl.schema.columns import Column, Kind
from scxl.schema.problems import Refusal
from scxl.schema.results import PLAN_TABLES, Field, Shown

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
_NEEDED = {"item", "from", "node", "plant", "recipe", "supplier", "customer", "material", "status"}
_NEEDED |= {"period", "due", "quantity"}
_KINDS = {Shown.TEXT: Kind.NAME, Shown.MIXED: Kind.NAME, Shown.DATE: Kind.DATE}


def _column(field: Field) -> Column:
    kind, help = _KINDS.get(field.shown, Kind.SIGNED), "The plan had a value here."
    return Column(field.name, field.name, kind, help, required=field.name in _NEEDED)


_COLUMNS = {
    bare(name): tuple(map(_column, PLAN_TABLES[name].columns(dated=True))) for name in DECISIONS
}


def read_plan_tables(path: Path) -> dict[str, pd.DataFrame]:
    sheets = open_sheets(path, lambda name: _COLUMNS.get(bare(name)))
    grids = {bare(grid.name): grid for grid in sheets.grids}
    if missing := [name for name in DECISIONS if bare(name) not in grids]:
        raise refuse(
            f"'{path.name}' does not hold the results of a plan: it lacks {listing(missing, 6)}. "
            "Give the workbook or folder that 'scxl plan' saved for the accepted plan."
        )
    report = Report()
    report.include(*sheets.problems)
    extracts = [
        found
        for name in DECISIONS
        if (grid := grids[bare(name)]).name not in sheets.unreadable
        if (found := extract(name, _COLUMNS[bare(name)], grid, filled_lines(grid), report))
    ]
    parser = Parser(Conventions(extracts, report, from_code=False), report, sheets.date1904)
    drafts = {found.table: parser.table(found) for found in extracts}
    if errors := [problem for problem in report.problems() if problem.severity == "error"]:
        raise Refusal(*errors)
    return {name: _frame(draft) for name, draft in drafts.items()}


def _frame(draft: Draft) -> pd.DataFrame:
    columns: dict[str, Any] = {}
    for field in PLAN_TABLES[draft.extract.table].columns(dated=True):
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
