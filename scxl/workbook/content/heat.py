"""A sweep as heat maps and as lines.

Every map has PIXELS cells each way whatever the grid, so that its colour scale never moves. Each
cell shows the nearest point of the grid; nothing is interpolated.
"""

import numpy as np
import pandas as pd

from scxl.inputs.wording import amount, listing
from scxl.schema.results import Field, Shown
from scxl.schema.studies import SWEEP, SWEEP_FIGURES, varying
from scxl.workbook import names
from scxl.workbook.blocks import Block, Value
from scxl.workbook.content.tables import cells
from scxl.workbook.content.words import clipped, money, padded

PIXELS = 42
TICKS = 7
MAPS_ACROSS = 3
MAPS_TOP, MAP_HEIGHT, MAP_LEFT, MAP_WIDTH = 16, PIXELS + 5, 8, PIXELS + 6
"""Where on the sheet the first map begins, from 1, and how far apart the maps are."""
MAP_WORDS = "scxl_map_words"
"""Rows: a caption per map; the titles across and down; the ticks across; the ticks down."""
LINES = "scxl_sweep_lines"
"""The names of the lines, then a row per value across: that value and each line's profit."""
MOST_LINES, MOST_POINTS = 5, 201


def map_name(figure: Field) -> str:
    return f"scxl_map_{figure.name}"


def heat_blocks(sweep: pd.DataFrame, left: int) -> tuple[list[Block], str]:
    """The first axis runs down and the second across. Also gives a note on what is shown."""
    axes = varying(SWEEP, sweep.columns)
    if not axes or sweep.empty:
        return _blocks([[[None] * PIXELS] * PIXELS] * len(SWEEP_FIGURES), [], [], left), ""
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
    maps = [[_cells(grid[k, columns]) for k in rows] for grid in grids]
    words: list[list[Value]] = [
        [_range(grid, figure) for grid, figure in zip(grids, SWEEP_FIGURES, strict=True)],
        [clipped(across_name, 50), clipped(down_name, 40)],
        _ticks(across[columns]),
        _ticks(down[rows]) if down_name else [],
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
            names.STUDY_SHEETS["sweep"],
            MAPS_TOP + k // MAPS_ACROSS * MAP_HEIGHT,
            MAP_LEFT + k % MAPS_ACROSS * MAP_WIDTH,
            rows,
        )
        for k, (figure, rows) in enumerate(zip(SWEEP_FIGURES, maps, strict=True))
    ]
    lines = padded(lines, max(len(lines), 1), MOST_LINES + 1)
    return [
        *blocks,
        Block(MAP_WORDS, names.STUDY_DATA, 1, left, padded(words, 4, TICKS)),
        Block(LINES, names.STUDY_DATA, 1, left + TICKS + 1, lines),
    ]


def _cells(values: "np.typing.NDArray[np.float64]") -> list[Value]:
    return cells(pd.Series(values))


def _stretch(count: int) -> list[int]:
    """Which of so many values each pixel shows."""
    if count > PIXELS:
        return _spread(count, PIXELS)
    return [int((pixel + 0.5) * count / PIXELS) for pixel in range(PIXELS)]


def _spread(count: int, most: int) -> list[int]:
    """At most so many positions, the first and the last among them."""
    return [round(position) for position in np.linspace(0, count - 1, min(count, most))]


def _ticks(values: "np.typing.NDArray[np.float64]") -> list[Value]:
    """A tick spans several pixels. The outer ones name the ends, the others their middle pixel."""
    span = PIXELS // TICKS
    pixels = [0, *(tick * span + span // 2 for tick in range(1, TICKS - 1)), PIXELS - 1]
    texts = [amount(values[pixel]) for pixel in pixels]
    repeated = [text in texts[:k] or text == texts[-1] for k, text in enumerate(texts[:-1])]
    return [None if gone else text for text, gone in zip(texts, [*repeated, False], strict=True)]


def _range(grid: "np.typing.NDArray[np.float64]", figure: Field) -> str:
    if np.isnan(grid).all():
        return "No point has a plan."
    show = {Shown.SHARE: "{:.1%}".format, Shown.MONEY: money}.get(figure.shown, amount)
    low, high = show(float(np.nanmin(grid))), show(float(np.nanmax(grid)))
    return f"{low} everywhere" if low == high else f"From {low} (pale) to {high} (dark)"
