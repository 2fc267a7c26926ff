"""The calm plan: within the gap, as few shipments and runs as can be found differ from a reference.

Every step is limited by work and not by time, so the same plan comes out unless the clock ends it.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from scxl.common.arrays import Bools, Floats
from scxl.solve import sparse
from scxl.solve.clock import Clock
from scxl.solve.highs import QUICK, Lp, solve_mip
from scxl.solve.incumbent import DUST, GapTarget, make_exact, trimmed, with_decisions
from scxl.solve.matrix import Matrix
from scxl.solve.solver import ModelSolver

ROUNDS = 4
"""Of weighing each move by the inverse of its size, which turns fewest units into fewest rows."""
SMALL_MOVE = 1.0
"""In the solver's units, where a typical order is 16."""
SPENT = 0.99
"""The share of the gap that may be used, so that rounding never shows a plan outside it."""
STEEP = 1e7
"""A penalty this large, in the solver's money, would swamp the row that holds profit up."""
FEW_DECISIONS, NODES = 40, 200
"""So few are searched all at once, for so many nodes."""
WINDOW, MARGIN = 300, 4
"""How many decisions are freed at once, and by how many periods quantities may move beyond them."""
MOST_WINDOWS = 4


@dataclass(frozen=True, eq=False)
class Reference:
    """The plan to stay close to."""

    amounts: Mapping[str, Floats]
    """By family, row and period, in the user's units."""
    periods: int
    """It says nothing of the periods after these."""


def calmer_plans(
    solver: ModelSolver, x: Floats, bound: float, reference: Reference, clock: Clock
) -> Iterator[Floats]:
    """Each changes fewer rows than the last, serves no order worse than `x` does, and is within
    the gap of `bound`, or else earns as much as `x`. The bound is in the solver's money."""
    assert solver.incumbent is not None
    wanted = np.full(len(x), np.nan)
    for name, amounts in reference.amounts.items():
        family, columns = solver.model.families[name], solver.compiler.columns[name]
        scaled = family.pick(amounts) / solver.compiler.scale[columns]
        wanted[columns] = np.where(family.period <= reference.periods, scaled, np.nan)
    fewest = _changed(x, wanted).sum()
    if not fewest:
        return
    profit, target_for = solver.matrix.objective, solver.incumbent.target_for
    before = float(profit @ x)
    least = min(before, _least_profit(target_for(before, x), bound))
    allowed = _earning(_serving_as_well(solver, x), x, least)
    for found in _Calming(allowed, wanted, clock).plans(x):
        exact = make_exact(allowed, found, clock)
        if exact is None or (rows := _changed(exact, wanted).sum()) >= fewest:
            continue
        # What a loss is measured against depends on the plan.
        value = float(profit @ exact)
        if value >= before - DUST or target_for(value, exact).met(value, bound):
            fewest = rows
            yield exact


def _changed(x: Floats, wanted: Floats) -> Bools:
    return np.asarray(np.abs(x[: len(wanted)] - wanted) > DUST)


def _least_profit(target: GapTarget, bound: float) -> float:
    """The gap is measured against the plan's own profit, which may be smaller than the bound."""
    if bound == math.inf:
        return bound
    gap = SPENT * target.gap
    return bound - gap * max(target.size(bound) / (1 + gap), target.floor)


def _serving_as_well(solver: ModelSolver, x: Floats) -> Matrix:
    """By each period, every order has had at least what `x` gives it. So has each rank, then."""
    matrix, columns = solver.matrix, solver.compiler.columns
    lower, upper = matrix.lower.copy(), matrix.upper.copy()
    # A backlog is filled oldest first: while the same orders join it, owing less harms none.
    for name in ("cancel", "join"):
        lower[columns[name]] = upper[columns[name]] = x[columns[name]]
    upper[columns["owed"]] = x[columns["owed"]]
    own, start = solver.model.families["deliver_own"], columns["deliver_own"].start
    so_far = [
        start + np.flatnonzero((own.row == own.row[k]) & (own.period <= own.period[k]))
        for k in np.flatnonzero(x[columns["deliver_own"]] > 0)
    ]
    held = replace(matrix, lower=lower, upper=upper)
    if not so_far:
        return held
    ends = np.cumsum([0, *map(len, so_far)])
    rows = sparse.csr_array(
        (np.ones(ends[-1]), np.concatenate(so_far), ends), (len(so_far), len(x))
    )
    return held.with_rows(rows, rows @ x, np.full(len(so_far), math.inf))


def _earning(matrix: Matrix, x: Floats, least: float) -> Matrix:
    """Only the plans that earn at least so much."""
    steep = matrix.objective < -STEEP
    row = np.where(steep, 0.0, matrix.objective)
    least -= float(matrix.objective[steep] @ x[steep])
    held = replace(matrix, upper=np.where(steep, x, matrix.upper))
    return held.with_rows(sparse.csr_array(row[None, :]), np.array([least]), np.array([math.inf]))


class _Calming:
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
        return int(_changed(x, self.wanted).sum())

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
            if not (_changed(x, self.wanted) & free[: self.size]).any():
                continue
            windows -= 1
            part = solve_mip(matrix.part(free, x), self.clock, start=x[free], **options).x
            if part is not None:
                found = x.copy()
                found[free] = part
                if (exact := make_exact(matrix, found, self.clock)) is not None:
                    x = trimmed(self.matrix, exact)
                    yield x
