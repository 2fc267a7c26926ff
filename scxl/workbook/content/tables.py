"""Result tables as blocks."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import datetime
from typing import Any

import numpy as np
import pandas as pd

from scxl.common.problems import Problem
from scxl.network.network import Network
from scxl.results.frames import problems_frame
from scxl.results.result import Result
from scxl.schema.results import PLAN_TABLES, Field, Shown
from scxl.schema.settings import Settings
from scxl.workbook import names
from scxl.workbook.blocks import Block, Value
from scxl.workbook.canvas import LAST_ROW
from scxl.workbook.content.words import clipped
from scxl.workbook.releases import summary_items
from scxl.workbook.style import length_format, number_format

_FIRST_DATE = datetime(1900, 3, 1)
"""Excel has no earlier dates that it counts correctly."""
_LENGTHS = ("periods_late", "periods", "time_to_survive")
"""Columns that count periods."""


def table_block(
    name: str,
    fields: Sequence[Field],
    frame: pd.DataFrame,
    settings: Settings | None,
    own_words: Iterable[str] = (),
) -> Block:
    """A field that the frame lacks is a blank column. `own_words` are headers shown as they are."""
    frame, kept = frame.iloc[:LAST_ROW], set(own_words)
    columns = [
        cells(frame[field.name]) if field.name in frame else [None] * len(frame) for field in fields
    ]
    header = distinct_headers(f.name if f.name in kept else f.label for f in fields)
    formats = tuple(
        length_format(settings)
        if field.name in _LENGTHS and field.name not in kept
        else number_format(field.shown, settings, column)
        for field, column in zip(fields, columns, strict=True)
    )
    rows = list(zip(*columns, strict=True))
    return Block(name, name, 1, 1, rows, header, formats, twins=_twins(fields, settings))


def _twins(fields: Sequence[Field], settings: Settings | None) -> tuple[tuple[int, int], ...]:
    """Dates are shown where there is a start, and otherwise periods."""
    place = {field.name: k for k, field in enumerate(fields)}
    pairs = [(place[field.date], k) for k, field in enumerate(fields) if field.date in place]
    dated = settings is not None and settings.start is not None
    return tuple((date, period) if dated else (period, date) for date, period in pairs)


def cells(column: "pd.Series[Any]") -> list[Value]:
    values = column.to_numpy()
    if values.dtype.kind in "iuf" and np.isfinite(values).all():
        return list(values.tolist())
    if values.dtype.kind == "M":
        dates = values.astype("datetime64[us]").tolist()
        return [
            date if isinstance(date, datetime) and date >= _FIRST_DATE else None for date in dates
        ]
    return [(value or None) if type(value) is str else cell(value) for value in column.tolist()]


def cell(value: Any) -> Value:
    if isinstance(value, str):
        return str(value) or None
    if pd.isna(value):
        return None
    if isinstance(value, datetime):
        return pd.Timestamp(value).to_pydatetime()
    if isinstance(value, int | np.integer):
        return int(value)
    return float(value) if math.isfinite(value) else None


def distinct_headers(headers: Iterable[str]) -> tuple[str, ...]:
    """Excel wants a table's headers short, on one line and different whatever their case."""
    found: dict[str, str] = {}
    for header in headers:
        first = text = clipped(header, 240) or "Column"
        copies = 1
        while text.casefold() in found:
            copies += 1
            text = f"{first} ({copies})"
        found[text.casefold()] = text
    return tuple(found.values())


def plan_tables(
    network: Network | None, result: Result, baseline: Result | None, *, dated: bool, release: int
) -> list[Block]:
    settings = network.settings if network else None
    blocks = [
        replace(
            table_block(
                name,
                [field for field in table.columns(dated) if field.since <= release],
                result.tables[name],
                settings,
            ),
            since=table.since,
        )
        for name, table in PLAN_TABLES.items()
        if name not in ("Summary", names.PROBLEMS)
    ]
    problems = [*result.problems, *overflows(result.tables.items())]
    items = summary_items(release, settings.version if settings else 1)
    return [_summary(items, result, baseline), *blocks, problems_table(problems, network)]


def overflows(tables: Iterable[tuple[str, pd.DataFrame]]) -> list[Problem]:
    message = (
        "{} has {:,} rows and a sheet holds {:,}, so the rest are not shown. "
        "Write the results to a folder of CSV files to see them all."
    )
    return [
        Problem("warning", "", "", message.format(name, len(frame), LAST_ROW))
        for name, frame in tables
        if len(frame) > LAST_ROW
    ]


def problems_table(problems: Iterable[Problem], network: Network | None) -> Block:
    """Errors come first. A table goes by the name of its sheet, so that a link can lead there."""
    sheets = {table: place.sheet for table, place in network.places.items()} if network else {}
    placed = [
        replace(problem, table=sheets.get(problem.table, problem.table).removesuffix(".csv"))
        for problem in sorted(problems, key=lambda problem: problem.severity != "error")
    ]
    fields = PLAN_TABLES[names.PROBLEMS].fields
    return table_block(names.PROBLEMS, fields, problems_frame(placed), None)


def _summary(items: Sequence[Field], result: Result, baseline: Result | None) -> Block:
    """Every item has its row whatever the outcome, and that row keeps its format."""
    planned, usual = result.figures, baseline.figures if baseline else {}
    rows = [
        (item.name, cell(planned.get(item.name)), cell(usual.get(item.name)), item.help)
        for item in items
    ]
    return Block("Summary", "Summary", 1, 1, rows, tuple(field.label for field in SUMMARY_FIELDS))


SUMMARY_FIELDS = (
    *PLAN_TABLES["Summary"].fields,
    Field("baseline", Shown.MIXED, "The same figure with no disruption."),
    Field("meaning", Shown.TEXT),
)
