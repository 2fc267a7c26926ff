"""DataFrames as sheets: the header is row 1, as if each were saved to a file."""

import math
from collections.abc import Mapping
from datetime import date, time, timedelta
from decimal import Decimal
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from scxl.common.cells import Cell, CellError, Grid
from scxl.common.problems import refusal
from scxl.inputs import limits
from scxl.inputs.sources.sheet_names import table_named
from scxl.inputs.sources.sheets import Sheets, Wanted
from scxl.schema.tables import SETTINGS, TABLES


def frame_sheets(tables: Mapping[str, Any], wanted: Wanted) -> Sheets:
    sheets = Sheets([], noun="table")
    for key, data in tables.items():
        if data is not None:
            table = table_named(name := str(key))
            sheets.add(name, partial(_grid, name, table or name, data) if wanted(name) else None)
    return sheets


def _grid(name: str, table: str, data: Any) -> Grid:
    if table == SETTINGS and isinstance(data, Mapping | pd.Series):
        given = dict(data.items())
        if not any(map(pd.api.types.is_list_like, given.values())):
            pairs = [[_cell(setting), _cell(value)] for setting, value in given.items()]
            return Grid(name, [["setting", "value"], *pairs])
    try:
        frame = data if isinstance(data, pd.DataFrame) else pd.DataFrame(data, dtype=object)
    except (ValueError, TypeError) as error:
        message = f"{name} is a {type(data).__name__} that holds no table. Pass a DataFrame."
        raise refusal(message, table) from error
    limits.check_sheet(name, rows=len(frame), cells=frame.size)
    if frame.columns.empty and frame.index.empty and table in TABLES:
        return Grid(name, [[column.name for column in TABLES[table].columns]])
    levels = [k for k, level in enumerate(frame.index.names) if level and level not in frame]
    columns: list[Any] = [frame.index.get_level_values(level) for level in levels]
    columns += [frame.iloc[:, position] for position in range(frame.shape[1])]
    header = [_cell(c.name[-1] if isinstance(c.name, tuple) else c.name) for c in columns]
    # A float32 code or price would gain false digits as a Python float.
    values = [c.to_numpy() if c.dtype == np.float32 else c.tolist() for c in columns]
    return Grid(name, [header, *zip(*(map(_cell, column) for column in values), strict=True)])


def _cell(value: Any) -> Cell:
    if type(value) in (str, int, bool):
        plain: Cell = value
        return plain
    match value:
        case _ if value is None or value is pd.NA or value is pd.NaT:
            return None
        case np.datetime64():
            return _cell(pd.Timestamp(value))
        case np.timedelta64():
            return _cell(pd.Timedelta(value))
        case np.floating():
            return _cell(float(str(value)))
        case np.generic():
            return _cell(value.item())
        case pd.Timestamp():
            return value.to_pydatetime(warn=False).replace(tzinfo=None)
        case pd.Timedelta():
            return value.to_pytimedelta()
        case Decimal():
            return None if value.is_nan() else float(value)
        case float():
            return None if math.isnan(value) else value
        case date() | time() | timedelta() | CellError():
            return value
    return str(value)
