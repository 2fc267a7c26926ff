"""DataFrames in the declared shape of a result table."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, replace
from typing import Any

import numpy as np
import pandas as pd

from scxl.common.problems import Problem
from scxl.results.result import Outcome, Result, Status
from scxl.schema.results import PLAN_TABLES, SUMMARY_ITEMS, ResultTable, Shown
from scxl.schema.settings import Settings


def frame(
    table: ResultTable, columns: Mapping[str, Any], settings: Settings | None = None
) -> pd.DataFrame:
    """Types the columns, and adds dates beside periods. Blank text is ''; a blank number is NA."""
    typed: dict[str, Any] = {}
    for field in table.fields:
        values = columns[field.name] if columns else []
        if field.shown in (Shown.TEXT, Shown.MIXED):
            typed[field.name] = pd.Series(values, dtype=object, copy=False)
            continue
        numbers = np.asarray(values, dtype=float)
        typed[field.name] = numbers
        if field.shown in (Shown.PERIOD, Shown.COUNT):
            blank = np.isnan(numbers)
            whole = np.where(blank, 0, numbers).astype(np.int64)
            typed[field.name] = pd.arrays.IntegerArray(whole, blank) if blank.any() else whole
            if field.date and settings and settings.start:
                dates = np.datetime64(settings.start) + (whole - 1) * np.timedelta64(
                    settings.period
                )
                typed[field.date] = np.where(blank, np.datetime64("NaT", "us"), dates)
    return pd.DataFrame(typed, copy=False)


def frame_of_rows(
    table: ResultTable, rows: Sequence[Mapping[str, Any]], settings: Settings | None = None
) -> pd.DataFrame:
    columns = {
        field.name: [row.get(field.name, "" if field.shown is Shown.TEXT else None) for row in rows]
        for field in table.fields
    }
    return frame(table, columns, settings)


def summary_frame(figures: Mapping[str, Any]) -> pd.DataFrame:
    items = [item.name for item in SUMMARY_ITEMS if item.name in figures]
    return frame(PLAN_TABLES["Summary"], {"item": items, "value": [figures[i] for i in items]})


def problems_frame(problems: Iterable[Problem]) -> pd.DataFrame:
    return frame_of_rows(PLAN_TABLES["Problems"], [asdict(problem) for problem in problems])


def without_plan(
    status: Status,
    problems: Iterable[Problem],
    scenario: str = "",
    settings: Settings | None = None,
) -> Result:
    problems = tuple(problems)
    tables = {name: frame(table, {}, settings) for name, table in PLAN_TABLES.items()}
    tables["Summary"] = summary_frame(
        {"status": status, "profit": None, "bound": None, "gap": None, "scenario": scenario}
    )
    tables["Problems"] = problems_frame(problems)
    return Result(status, scenario, tables, problems=problems)


def with_problems(outcome: Outcome, problems: Iterable[Problem]) -> Outcome:
    """The result or study with these problems, each once, in place of its own."""
    every = tuple(dict.fromkeys(problems))
    return replace(
        outcome, problems=every, tables={**outcome.tables, "Problems": problems_frame(every)}
    )
