"""Brings a solution of one matrix close to wanted amounts, where NaN stands for no wish."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from scxl.common.arrays import Bools, Floats
from scxl.solve import sparse
from scxl.solve.clock import Clock
from scxl.solve.highs import QUICK, Lp, solve_mip
from scxl.solve.incumbent import DUST, make_exact, trimmed, with_decisions
from scxl.solve.matrix import Matrix

ROUNDS = 4
"""Of weighing each move by the inverse of its size, which turns fewest units into fewest rows."""
SMALL_MOVE = 1.0
"""In the solver's units, where a typical order is 16."""
STEEP = 1e7
"""A penalty this large, in the solver's money, would swamp the row that holds profit up."""
FEW_DECISIONS, NODES = 40, 200
"""So few are searched all at once, for so many nodes."""
WINDOW, MARGIN = 300, 4
"""How many decisions are freed at once, and by how many periods quantities may move beyond them."""
MOST_WINDOWS = 4


def changed(x: Floats, wanted: Floats) -> Bools:
    return np.asarray(np.abs(x[: len(wanted)] - wanted) > DUST)


def earning(matrix: Matrix, x: Floats, least: float) -> Matrix:
    """Only the plans that earn at least so much."""
    steep = matrix.objective < -STEEP
    row = np.where(steep, 0.0, matrix.objective)
    least -= float(matrix.objective[steep] @ x[steep])
    held = replace(matrix, upper=np.where(steep, x, matrix.upper))
    return held.with_rows(sparse.csr_array(row[None, :]), np.array([least]), np.array([math.inf]))


class Calming:
    """Works on the matrix with two more columns for each amount of the reference that is not 0:
    what a plan has more, and less."""

    def __init__(self, allowed: Matrix, wanted: Floats, clock: Clock) -> None:
        self.wanted, self.clock, self.size = wanted, clock, len(wanted)
        self.used, self.unused = np.flatnonzero(wanted > 0), np.flatnonzero(wanted == 0)
        count, twice = len(self.used), np.tile(self.used, 2)
        beside = sparse.csr_array((allowed.rows.shape[0], 2 * count))
        wider = replace(
            allowed,
            objective=np.pad(allowed.objective, (0, 2 * count)),
            lower=np.pad(allowed.lower, (0, 2 * count)),
            upper=np.concatenate([allowed.upper, np.full(count, math.inf), wanted[self.used]]),
            integer=np.pad(allowed.integer, (0, 2 * count)),
            period=np.concatenate([allowed.period, allowed.period[twice]]),
            line=np.concatenate([allowed.line, allowed.line[twice]]),
            rows=sparse.hstack([allowed.rows, beside], format="csr"),
        )
        columns = np.concatenate([self.used, self.size + np.arange(2 * count)])
        moves = sparse.csr_array(
            (np.repeat([1.0, -1.0, 1.0], count), (np.tile(np.arange(count), 3), columns)),
            (count, self.size + 2 * count),
        )
        self.matrix = wider.with_rows(moves, wanted[self.used], wanted[self.used])
        self.deciding = self.matrix.integer & (self.matrix.lower < self.matrix.upper)

    def plans(self, x: Floats) -> Iterator[Floats]:
        """First with the decisions of `x`, which is quick, and then with others."""
        x = self._quantities(self._widened(x))
        yield x[: self.size]
        start = x
        for x in self._decisions(start):
            yield x[: self.size]
        if x is not start:
            yield self._quantities(x)[: self.size]

    def _widened(self, x: Floats) -> Floats:
        move = (x[: self.size] - self.wanted)[self.used]
        return np.concatenate([x[: self.size], np.maximum(move, 0), np.maximum(-move, 0)])

    def _closeness(self, x: Floats | None = None) -> Floats:
        """An objective: the fewest units moved or, near `x`, the fewest rows."""
        weights = np.ones(self.size)
        if x is not None:
            weights = 16 / (np.abs(x[: self.size] - self.wanted) + SMALL_MOVE)
        objective = np.zeros(len(self.matrix.objective))
        objective[self.unused] = -weights[self.unused]
        objective[self.size :] = -np.tile(weights[self.used], 2)
        return objective

    def _quantities(self, x: Floats) -> Floats:
        """For the decisions of `x`. The rows that must change then earn all that they can."""
        lp = Lp(replace(with_decisions(self.matrix, x), objective=self._closeness()))
        if not lp.solve(self.clock):
            return x
        # Each start finds a best of its own: the fewest units, and the plan as it stands.
        best = min(
            (lp.x, self._fewer_rows(lp, lp.x), self._fewer_rows(lp, x)), key=self._rows_changed
        )
        kept = np.flatnonzero(np.abs(best[: self.size] - self.wanted) <= DUST)
        lp.bound(kept, self.wanted[kept], self.wanted[kept])
        if lp.solve_for(self.matrix.objective, self.clock):
            best = lp.x
        return trimmed(self.matrix, best)

    def _fewer_rows(self, lp: Lp, x: Floats) -> Floats:
        for _ in range(ROUNDS):
            if not lp.solve_for(self._closeness(x), self.clock):
                break
            if self._rows_changed(lp.x) >= self._rows_changed(x):
                break
            x = lp.x
        return x

    def _rows_changed(self, x: Floats) -> int:
        return int(changed(x, self.wanted).sum())

    def _decisions(self, x: Floats) -> Iterator[Floats]:
        """Frees the switches, lots and trucks of a few periods at a time, soonest first."""
        matrix = replace(self.matrix, objective=self._closeness())
        count, last = int(self.deciding.sum()), int(matrix.period.max())
        if not count:
            return
        options: dict[str, Any] = QUICK | {"mip_rel_gap": 0.01}
        if count <= FEW_DECISIONS:
            options["mip_max_nodes"] = NODES
        length, windows = max(WINDOW * last // count, 1), MOST_WINDOWS
        for first in range(1, last + 1, length):
            reach = np.where(matrix.integer, 0, MARGIN)
            free = (matrix.period >= first - reach) & (matrix.period < first + length + reach)
            free[matrix.families["served"]] = free[matrix.families["drift"]] = True
            if not windows or not self.clock.left:
                return
            if not (changed(x, self.wanted) & free[: self.size]).any():
                continue
            windows -= 1
            part = solve_mip(matrix.part(free, x), self.clock, start=x[free], **options).x
            if part is not None:
                found = x.copy()
                found[free] = part
                if (exact := make_exact(matrix, found, self.clock)) is not None:
                    x = trimmed(self.matrix, exact)
                    yield x
