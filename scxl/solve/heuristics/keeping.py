"""Tries to keep each cancelled order: the gap is no reason to phone a customer."""

import math

import numpy as np

from scxl.common.arrays import Floats
from scxl.solve.clock import Clock
from scxl.solve.highs import Lp
from scxl.solve.incumbent import DUST, Incumbent, trimmed, with_decisions

RISE = 1e-6


def keep_cancelled(incumbent: Incumbent, lp: Lp, clock: Clock) -> None:
    """Until no single order gains by being kept. `lp` is the relaxation of the matrix."""
    matrix = incumbent.matrix
    cancels = np.arange(len(matrix.objective))[matrix.families["cancel"]]
    gained = True
    while gained and clock.left and not incumbent.is_best and (x := incumbent.x) is not None:
        gained, trial = False, _Trial(incumbent, lp, clock)
        waiting = cancels[x[cancels] > 0].tolist()
        # The best first, as two orders may each gain by the same spare goods.
        values = {column: trial.value_with(x, column) for column in waiting}
        waiting.sort(key=lambda column: -values[column])
        gaining = [column for column in waiting if values[column] > incumbent.value + DUST]
        for way, columns in (
            (_Trial.as_it_stands, gaining),
            (_Trial.with_more_dispatches, waiting),
        ):
            for column in columns:
                if clock.left and trial.x[column] and way(trial, column):
                    gained, trial = True, _Trial(incumbent, lp, clock)
    lp.set_bounds(matrix.lower, matrix.upper)


class _Trial:
    """Of one plan. Each way is true if it has given the incumbent a better one."""

    def __init__(self, incumbent: Incumbent, lp: Lp, clock: Clock) -> None:
        assert incumbent.x is not None
        self.incumbent, self.matrix, self.lp, self.clock = incumbent, incumbent.matrix, lp, clock
        self.x = incumbent.x
        self.others = self.matrix.integer.copy()
        self.others[self.matrix.families["cancel"]] = False
        self.loose: tuple[float, Floats] | None = None

    def as_it_stands(self, column: int) -> bool:
        return self._offer(self.x, column)

    def with_more_dispatches(self, column: int) -> bool:
        """Adds the setups, trucks and lots that a relaxation adds for this order alone."""
        if not self.others.any():
            return False
        self.loose = self.loose or self._loosened(None)
        kept = self._loosened(column)
        if self.loose is None or kept is None or kept[0] <= self.loose[0] + DUST:
            return False
        rises = self.others & (kept[1] > self.loose[1] + RISE)
        return self._offer(np.where(rises, np.ceil(kept[1] - RISE), self.x), column)

    def _loosened(self, column: int | None) -> tuple[float, Floats] | None:
        lower = np.where(self.matrix.integer, self.x, self.matrix.lower)
        upper = np.where(self.matrix.integer & ~self.others, self.x, self.matrix.upper)
        if column is not None:
            lower[column] = upper[column] = 0.0
        self.lp.set_bounds(lower, upper)
        return (self.lp.value, self.lp.x) if self.lp.solve(self.clock) else None

    def value_with(self, decisions: Floats, column: int) -> float:
        if not self.clock.left:
            return -math.inf
        kept = decisions.copy()
        kept[column] = 0.0
        fixed = with_decisions(self.matrix, kept)
        self.lp.set_bounds(fixed.lower, fixed.upper)
        return self.lp.value if self.lp.solve(self.clock) else -math.inf

    def _offer(self, decisions: Floats, column: int) -> bool:
        gains = self.value_with(decisions, column) > self.incumbent.value + DUST
        return gains and self.incumbent.offer(trimmed(self.matrix, self.lp.x), self.clock)
