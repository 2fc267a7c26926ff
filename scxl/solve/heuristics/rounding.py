"""Rounds a relaxed solution to a plan, where few integer columns are left fractional."""

import math

import numpy as np

from scxl.common.arrays import Floats, Ints
from scxl.solve.clock import Clock
from scxl.solve.highs import Lp
from scxl.solve.matrix import Matrix

WHOLE = 1e-9
WINDOW_COLUMNS = 7_000
"""A warm solve takes time in proportion to the model, so a long horizon is rounded in pieces."""
SHORTEST_WINDOW = 60


def round_all(lp: Lp, integers: Ints, clock: Clock) -> Floats | None:
    """Rounds all at once: to the nearest or, if that leaves no plan, up, and then down."""
    values = lp.x[integers]
    if not _open(values).any():
        return lp.x
    for rounded in (np.round(values), np.ceil(values - WHOLE), np.floor(values + WHOLE)):
        lp.bound(integers, rounded, rounded)
        if lp.solve(clock):
            return lp.x
    return None


def round_each(lp: Lp, integers: Ints, clock: Clock) -> Floats | None:
    """Rounds one at a time: tries it down and up, and keeps the better."""
    while _open(values := lp.x[integers]).any():
        settled = integers[~_open(values)]
        lp.bound(settled, np.round(lp.x[settled]), np.round(lp.x[settled]))
        column = integers[[np.argmax(np.abs(values - np.round(values)))]]
        down = np.floor(lp.x[column])
        profits = []
        for side in (down, down + 1):
            lp.bound(column, side, side)
            profits.append(lp.value if lp.solve(clock) else -math.inf)
        if profits[0] >= profits[1]:
            lp.bound(column, down, down)
            if not lp.solve(clock):
                return None
        lp.x[column] = lp.lower[column]
    return lp.x


def round_by_windows(matrix: Matrix, relaxed: Floats, clock: Clock) -> Floats | None:
    x, period = relaxed.copy(), matrix.period
    last = int(period.max())
    length = max(SHORTEST_WINDOW, last * WINDOW_COLUMNS // len(x))
    length = last if last <= 2 * length else length
    for first in range(1, last + 1, length):
        deciding = matrix.integer & (period >= first) & (period < first + length)
        if not _open(x[deciding]).any():
            continue
        earliest = np.where(matrix.integer, first, first - length // 2)
        free = (period >= earliest) & (period < first + length + length // 2)
        lp = Lp(matrix.part(free, x))
        rounded = round_each(lp, np.flatnonzero(deciding[free]), clock) if lp.solve(clock) else None
        if rounded is None:
            return None
        x[free] = rounded
    return x


def _open(values: Floats) -> np.ndarray:
    return np.asarray(np.abs(values - np.round(values)) > WHOLE)
