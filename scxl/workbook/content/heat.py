"""A sweep as heat maps and as lines.

Every map has PIXELS cells each way whatever the grid, so that its colour scale never moves. Each
cell shows the nearest point of the grid; nothing is interpolated.
"""

import math

import numpy as np
import pandas as pd

from scxl.common.arrays import Floats
from scxl.common.wording import amount, listing
from scxl.schema.results import Field, Shown
from scxl.studies.fields import varying
from scxl.studies.sweep.declaration import STUDY
from scxl.studies.sweep.tables import SWEEP, SWEEP_FIGURES
from scxl.workbook import names
from scxl.workbook.blocks import Block, Value
from scxl.workbook.content.words import clipped, money, padded

PIXELS = 42
TICKS_DOWN = 14
_MOST_TICKS = 7
MAPS_ACROSS = 3
MAPS_TOP, MAP_HEIGHT, MAP_LEFT, MAP_WIDTH = 16, PIXELS + 5, 8, PIXELS + 6
"""Where on the sheet the first map begins, from 1, and how far apart the maps are."""
MAP_WORDS = "scxl_map_words"
"""Rows: a caption per map; the titles across and down; the ticks down."""
LINES = "scxl_sweep_lines"
"""The names of the lines, then a row per value across: that value and each line's profit."""
MOST_LINES, MOST_POINTS = 5, 201
UNUSED = " "


def map_name(figure: Field) -> str:
    """Its block has a last row that holds the ticks across."""
    return f"scxl_map_{figure.name}"


def heat_blocks(sweep: pd.DataFrame, left: int) -> tuple[list[Block], str]:
    """The first axis runs down and the second across. Also gives a note on what is shown."""
    axes = varying(SWEEP, sweep.columns)
    if not axes or sweep.empty:
        return _blocks([padded([], PIXELS + 1, PIXELS)] * len(SWEEP_FIGURES), [], [], left), ""
    fixed = {axis: sweep[axis].iloc[0] for axis in axes[2:]}
    for axis, value in fixed.items():
        sweep = sweep[sweep[axis] == value]
    across_name, down_name = axes[:2][-1], axes[0] if len(axes) > 1 else ""
    across, column = np.unique(sweep[across_name].to_numpy(float), return_inverse=True)
    down, row = np.unique(
        sweep[down_name].to_numpy(float) if down_name else np.zeros(len(sweep)), return_inverse=True
    )
    grids = np.full((len(SWEEP_FIGURES), len(down), len(across)), np.nan)
    for grid, figure in zip(grids, SWEEP_FIGURES, strict=True):
        grid[row, column] = sweep[figure.name].to_numpy(float, na_value=np.nan)
    rows, columns = _stretch(len(down)), _stretch(len(across))
    maps = [
        [*(_cells(grid[k, columns]) for k in rows), _ticks(across, columns, PIXELS)]
        for grid in grids
    ]
    words: list[list[Value]] = [
        [_range(grid, figure) for grid, figure in zip(grids, SWEEP_FIGURES, strict=True)],
        [clipped(across_name, 50), clipped(down_name, 40)],
        _ticks(down, rows, TICKS_DOWN) if down_name else [],
    ]
    drawn = _spread(len(down), MOST_LINES)
    lines: list[list[Value]] = [
        [None, *(f"{words[1][1]} {amount(down[k])}" if down_name else "Profit" for k in drawn)],
        *(
            [float(across[k]), *_cells(grids[0, drawn, k])]
            for k in _spread(len(across), MOST_POINTS)
        ),
    ]
    note = f"Across: {words[1][0]}." + f" Down: {words[1][1]}." * bool(down_name)
    if fixed:
        note += f" Shown for {listing([f'{axis} {amount(v)}' for axis, v in fixed.items()])}."
    if np.isnan(grids[0]).any():
        note += " Grey points have no plan, or were not reached."
    if max(len(down), len(across)) > PIXELS:
        note += f" At most {PIXELS} values of each are drawn."
    return _blocks(maps, words, lines, left), clipped(note, 220)


def _blocks(
    maps: list[list[list[Value]]], words: list[list[Value]], lines: list[list[Value]], left: int
) -> list[Block]:
    blocks = [
        Block(
            map_name(figure),
            STUDY.sheet,
            MAPS_TOP + k // MAPS_ACROSS * MAP_HEIGHT,
            MAP_LEFT + k % MAPS_ACROSS * MAP_WIDTH,
            rows,
        )
        for k, (figure, rows) in enumerate(zip(SWEEP_FIGURES, maps, strict=True))
    ]
    # A line with no name at all would get one made up for it in the legend.
    header, *points = padded(lines, max(len(lines), 1), MOST_LINES + 1)
    lines = [[name or UNUSED for name in header], *points]
    return [
        *blocks,
        Block(MAP_WORDS, names.STUDY_DATA, 1, left, padded(words, 3, TICKS_DOWN)),
        Block(LINES, names.STUDY_DATA, 1, left + TICKS_DOWN + 1, lines),
    ]


def _cells(values: Floats) -> list[Value]:
    return [value if math.isfinite(value) else None for value in values.tolist()]


def _stretch(count: int) -> list[int]:
    """Which of so many values each pixel shows."""
    if count > PIXELS:
        return _spread(count, PIXELS)
    return [int((pixel + 0.5) * count / PIXELS) for pixel in range(PIXELS)]


def _spread(count: int, most: int) -> list[int]:
    """At most so many positions, the first and the last among them."""
    return [round(position) for position in np.linspace(0, count - 1, min(count, most))]


def _ticks(values: Floats, shown: list[int], places: int) -> list[Value]:
    """A few values, evenly apart, each in the place at the middle of its pixels."""
    drawn = sorted(set(shown))
    ticks: list[Value] = [None] * places
    step = -(-(len(drawn) - 1) // (_MOST_TICKS - 1)) or 1
    for position in drawn[::step]:
        middle = shown.index(position) + shown.count(position) / 2
        ticks[int(middle * places / PIXELS)] = amount(values[position])
    return ticks


def _range(grid: Floats, figure: Field) -> str:
    if np.isnan(grid).all():
        return "No point has a plan."
    show = {Shown.SHARE: "{:.1%}".format, Shown.MONEY: money}.get(figure.shown, amount)
    low, high = show(float(np.nanmin(grid))), show(float(np.nanmax(grid)))
    return f"{low} everywhere" if low == high else f"From {low} (pale) to {high} (dark)"
