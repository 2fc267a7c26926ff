"""The rectangles in which two grids differ, chosen so that they are quick to write."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from scxl.common.cells import Cell

CELLS_PER_CALL = 250
"""Unchanged cells are written along with their neighbours, unless this many can be left out."""
MOST_PIECES = 6
"""Down a grid, and again across it."""


def changed_parts(
    old: Sequence[Sequence[Cell]], new: Sequence[Sequence[Cell]]
) -> list[tuple[slice, slice]]:
    """Rows and columns. Together they cover every cell that differs."""
    changed = np.array(
        [
            [
                a != b or isinstance(a, bool) != isinstance(b, bool)
                for a, b in zip(*pair, strict=True)
            ]
            for pair in zip(old, new, strict=True)
        ],
        dtype=bool,
    )
    return [
        (rows, columns)
        for rows in _stretches(changed.any(axis=1), changed.shape[1])
        for columns in _stretches(changed[rows].any(axis=0), rows.stop - rows.start)
    ]


def _stretches(changed: ArrayLike, cells_per_line: int) -> list[slice]:
    lines = np.flatnonzero(changed)
    if not len(lines):
        return []
    gaps = np.diff(lines) - 1
    widest = np.argsort(-gaps, kind="stable")[: MOST_PIECES - 1]
    cuts = np.sort(widest[gaps[widest] * cells_per_line >= CELLS_PER_CALL])
    return [slice(int(part[0]), int(part[-1]) + 1) for part in np.split(lines, cuts + 1)]
