"""Reading back the plan in a results workbook or folder."""

import csv
import zipfile
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from pathlib import Path
from typing import Any

import pandas as pd

from scxl.inputs.values import parse_when
from scxl.results.frames import frame
from scxl.schema.columns import keyword
from scxl.schema.problems import Problem, Refusal
from scxl.schema.results import PLAN_TABLES, ResultTable, Shown
from scxl.schema.settings import Settings

DECISIONS = ("Summary", "OrderPlan", "Deliveries", "Shipments", "Runs", "Purchases")
Rows = Iterable[Sequence[Any]]


def read_results(path: Path) -> dict[str, pd.DataFrame]:
    """The tables in DECISIONS. Raises Refusal for anything but results."""
    try:
        sheets = _folder_rows(path) if path.is_dir() else _workbook_rows(path)
        return {
            name: _table(PLAN_TABLES[name], sheets.get(keyword(name), ())) for name in DECISIONS
        }
    except OSError as error:
        raise _refusal(f"'{path}' cannot be read ({error.strerror or error})") from error
    except (ValueError, TypeError, KeyError, SyntaxError, csv.Error, zipfile.BadZipFile) as error:
        raise _refusal(f"'{path}' does not hold the results of a plan ({error})") from error


def aligned(tables: Mapping[str, pd.DataFrame], settings: Settings) -> dict[str, pd.DataFrame]:
    """The plan with its periods counted from this input's start, where both have dates."""
    summary = tables["Summary"]
    if not {"optimal", "feasible"} & set(summary["value"][summary["item"] == "status"]):
        raise _refusal("The accepted results hold no plan")
    moved = {name: tables[name].copy() for name in DECISIONS}
    for name, rows in moved.items():
        for field in PLAN_TABLES[name].fields:
            if settings.start and field.date in rows:
                dates = rows[field.date]
                periods = {d: parse_when(d.to_pydatetime(), settings) for d in set(dates.dropna())}
                rows[field.name] = dates.map(periods).astype("Int64")
    return moved


def _folder_rows(folder: Path) -> dict[str, Rows]:
    found: dict[str, Rows] = {}
    for name in DECISIONS:
        if (file := folder / f"{name}.csv").exists():
            with file.open(encoding="utf-8-sig", newline="") as lines:
                found[keyword(name)] = list(csv.reader(lines))
    return found


def _workbook_rows(path: Path) -> dict[str, Rows]:
    import openpyxl

    wanted = {keyword(name) for name in DECISIONS}
    with path.open("rb") as file:
        book = openpyxl.load_workbook(file, read_only=True, data_only=True)
        return {keyword(s.title): list(s.values) for s in book if keyword(s.title) in wanted}


def _table(table: ResultTable, rows: Rows) -> pd.DataFrame:
    remaining = iter(rows)
    for header in remaining:
        at = {keyword(str(cell)): k for k, cell in reversed(list(enumerate(header)))}
        if all(keyword(field.name) in at for field in table.fields):
            break
    else:
        raise ValueError(f"it has no table {table.name}")
    present = [field for field in table.columns(dated=True) if keyword(field.name) in at]
    cells = [
        [row[k] if (k := at[keyword(field.name)]) < len(row) else None for field in present]
        for row in remaining
    ]
    filled = [row for row in cells if any(cell not in (None, "") for cell in row)]
    columns = {
        field.name: [_value(row[k], field.shown) for row in filled]
        for k, field in enumerate(present)
    }
    dates = {f.name: pd.to_datetime(columns[f.name]) for f in present if f.shown is Shown.DATE}
    return frame(table, columns).assign(**dates)


def _value(cell: Any, shown: Shown) -> Any:
    if shown in (Shown.TEXT, Shown.MIXED):
        return "" if cell is None else str(cell)
    if cell in (None, ""):
        return None
    return datetime.fromisoformat(str(cell)) if shown is Shown.DATE else float(cell)


def _refusal(fault: str) -> Refusal:
    message = f"{fault}. Give the workbook or folder that 'scxl plan' saved for the accepted plan."
    return Refusal(Problem("error", "", "", message))
