"""Tries to keep each cancelled order: the gap is no reason to phone a customer."""

import numpy as np

from scxl.common.arrays import Bools, Floats, Ints
from scxl.solve.clock import Clock
from scxl.solve.highs import Lp
from scxl.solve.incumbent import DUST, Incumbent, trimmed, with_decisions

KEEPING_SHARE = 0.04
"""Of the time limit: what a search leaves for this."""
RISE = 1e-6


def keep_cancelled(incumbent: Incumbent, lp: Lp, clock: Clock) -> None:
    """Until no single order gains by being kept. `lp` is the relaxation of the matrix."""
    matrix = incumbent.matrix
    gained = True
    while gained and clock.left and not incumbent.is_best and (x := incumbent.x) is not None:
        cancels = np.arange(len(x))[matrix.families["cancel"]]
        cancelled = cancels[x[cancels] > 0]
        _keep_as_it_stands(incumbent, cancelled, lp, clock)
        gained, trial = False, _Trial(incumbent, lp, clock)
        for column in cancelled.tolist() if trial.others.any() else ():
            if clock.left and trial.x[column] and trial.with_more_dispatches(column):
                gained, trial = True, _Trial(incumbent, lp, clock)
    lp.set_bounds(matrix.lower, matrix.upper)


def _keep_as_it_stands(incumbent: Incumbent, cancelled: Ints, lp: Lp, clock: Clock) -> None:
    """With the plan's other decisions as they are, and the order that gains most first.

    The dual values of each trial limit what any other order can gain, which spares most trials.
    """
    x = incumbent.x
    assert x is not None
    if not len(cancelled):
        return
    fixed = with_decisions(incumbent.matrix, x)
    lp.set_bounds(fixed.lower, fixed.upper)
    lp.bound(cancelled, incumbent.matrix.lower[cancelled], 1.0)
    state, tried = np.ones(len(cancelled)), np.zeros(len(cancelled), dtype=bool)
    levels: list[float] = []
    slopes: list[Floats] = []
    best: tuple[float, int, Floats] | None = None
    k = None
    while clock.left:
        if lp.solve(clock):
            slopes.append(lp.column_duals()[cancelled])
            levels.append(lp.value - float(slopes[-1] @ lp.x[cancelled]))
            if k is not None and lp.value > (best[0] if best else incumbent.value) + DUST:
                best = lp.value, k, lp.x
        if not slopes:
            return
        most = _most_if_kept(levels, slopes, state, tried)
        if best and most.max() <= best[0] + DUST:
            if incumbent.offer(trimmed(incumbent.matrix, best[2]), clock):
                state[best[1]], tried[:] = 0.0, False
            best, most = None, _most_if_kept(levels, slopes, state, tried)
        k = int(np.argmax(most))
        if most[k] <= incumbent.value + DUST:
            return
        tried[k], trial = True, np.where(np.arange(len(state)) == k, 0.0, state)
        lp.bound(cancelled, trial, trial)
    if best:
        incumbent.offer(trimmed(incumbent.matrix, best[2]), clock)


def _most_if_kept(levels: list[float], slopes: list[Floats], state: Floats, tried: Bools) -> Floats:
    """For each order that is still to be tried, a bound on the profit with that one kept too."""
    rates = np.array(slopes)
    most = ((np.array(levels) + rates @ state)[:, None] - rates).min(axis=0)
    return np.where(tried | (state == 0), -np.inf, most)


class _Trial:
    """Of one plan that has setups, trucks or lots."""

    def __init__(self, incumbent: Incumbent, lp: Lp, clock: Clock) -> None:
        assert incumbent.x is not None
        self.incumbent, self.matrix, self.lp, self.clock = incumbent, incumbent.matrix, lp, clock
        self.x = incumbent.x
        self.others = self.matrix.integer.copy()
        self.others[self.matrix.families["cancel"]] = False
        self.loose: tuple[float, Floats] | None = None

    def with_more_dispatches(self, column: int) -> bool:
        """Adds those that a relaxation adds for this order alone. True if the plan gains."""
        self.loose = self.loose or self._loosened(None)
        kept = self._loosened(column)
        if self.loose is None or kept is None or kept[0] <= self.loose[0] + DUST:
            return False
        rises = self.others & (kept[1] > self.loose[1] + RISE)
        decisions = np.where(rises, np.ceil(kept[1] - RISE), self.x)
        decisions[column] = 0.0
        fixed = with_decisions(self.matrix, decisions)
        self.lp.set_bounds(fixed.lower, fixed.upper)
        gains = self.lp.solve_above(self.incumbent.value + DUST, self.clock)
        return gains and self.incumbent.offer(trimmed(self.matrix, self.lp.x), self.clock)

    def _loosened(self, column: int | None) -> tuple[float, Floats] | None:
        lower = np.where(self.matrix.integer, self.x, self.matrix.lower)
        upper = np.where(self.matrix.integer & ~self.others, self.x, self.matrix.upper)
        if column is not None:
            lower[column] = upper[column] = 0.0
        self.lp.set_bounds(lower, upper)
        return (self.lp.value, self.lp.x) if self.lp.solve(self.clock) else None
