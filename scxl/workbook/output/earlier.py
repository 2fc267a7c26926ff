"""Earlier results, read back: as the accepted plan, or as the plan that was followed."""

import csv
import zipfile
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from scxl.inputs.network import Network
from scxl.inputs.scenario import scenario_name
from scxl.inputs.values import parse_when
from scxl.results.frames import frame, summary_frame
from scxl.results.result import Result
from scxl.schema.columns import keyword
from scxl.schema.problems import Refusal
from scxl.schema.results import PLAN_TABLES, SUMMARY_ITEMS, ResultTable, Shown
from scxl.schema.settings import Settings
from scxl.studies.arguments import refusal

Earlier = str | PathLike[str] | Result
Rows = Iterable[Sequence[Any]]
_BY_KEYWORD = {keyword(name): table for name, table in PLAN_TABLES.items()}


def read_results(path: Path) -> Result:
    """Raises Refusal for anything but the results of `scxl plan`."""
    try:
        sheets = _folder_rows(path) if path.is_dir() else _workbook_rows(path)
        tables = {t.name: _table(t, sheets.get(key, ())) for key, t in _BY_KEYWORD.items()}
        typed = {keyword(item): value for item, value in tables["Summary"].to_numpy()}
        figures = {
            item.name: _value(typed[keyword(item.name)], item.shown)
            for item in SUMMARY_ITEMS
            if keyword(item.name) in typed
        }
        tables["Summary"] = summary_frame(figures)
        known = {name: figures[name] for name in ("status", "scenario", "profit", "bound", "gap")}
    except OSError as error:
        raise _refusal(f"'{path}' cannot be read ({error.strerror or error})") from error
    except (ValueError, TypeError, KeyError, SyntaxError, csv.Error, zipfile.BadZipFile) as error:
        raise _refusal(f"'{path}' does not hold the results of a plan ({error})") from error
    return Result(tables=tables, **known)


def with_accepted(network: Network, earlier: Earlier) -> Network:
    from scxl.results.changes import accepted_actions

    tables = _aligned(_plan(earlier).tables, network.settings)
    return replace(network, accepted=accepted_actions(tables))


def followed(network: Network, earlier: Earlier, scenario: str | None) -> Result:
    """The earlier plan, once the audit has found it to be a plan of this very input."""
    from scxl.results.audit import audit

    result = _plan(earlier)
    name = scenario_name(network, result.scenario)
    if scenario and scenario_name(network, scenario) != name:
        raise _refusal(f"Those results are for the scenario {name}, not {scenario}")
    if faults := audit(network, name, result.tables, result.profit or 0.0):
        raise refusal(
            f"Those results are not a plan of this input as it now stands. {faults[0].message} "
            "Roll the input that they were made from, and correct it afterwards."
        )
    return replace(result, problems=(), seconds={}, stopped=False)


def _plan(earlier: Earlier) -> Result:
    result = earlier if isinstance(earlier, Result) else read_results(Path(earlier))
    if not result.has_plan:
        raise _refusal(f"Those results hold no plan ({result.status})")
    return result


def _aligned(tables: Mapping[str, pd.DataFrame], settings: Settings) -> dict[str, pd.DataFrame]:
    """With periods counted from this input's start, where both have dates."""
    moved = {name: tables[name].copy() for name in PLAN_TABLES}
    for name, rows in moved.items():
        for field in PLAN_TABLES[name].fields:
            if settings.start and field.date in rows:
                dates = rows[field.date]
                periods = {d: parse_when(d.to_pydatetime(), settings) for d in set(dates.dropna())}
                rows[field.name] = dates.map(periods).astype("Int64")
    return moved


def _folder_rows(folder: Path) -> dict[str, Rows]:
    found: dict[str, Rows] = {}
    for name in PLAN_TABLES:
        if (file := folder / f"{name}.csv").exists():
            with file.open(encoding="utf-8-sig", newline="") as lines:
                found[keyword(name)] = list(csv.reader(lines))
    return found


def _workbook_rows(path: Path) -> dict[str, Rows]:
    import openpyxl

    with path.open("rb") as file:
        book = openpyxl.load_workbook(file, read_only=True, data_only=True)
        return {keyword(s.title): list(s.values) for s in book if keyword(s.title) in _BY_KEYWORD}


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
    return refusal(f"{fault}. Give the workbook or the folder that 'scxl plan' saved for it.")
