"""The incumbent: the best plan so far, with the best bound."""

import copy
import math
from dataclasses import dataclass, replace

import numpy as np

from scxl.common.arrays import Floats, Ints
from scxl.solve.clock import Clock
from scxl.solve.highs import Lp
from scxl.solve.matrix import Matrix

DUST = 1e-7
"""Amounts below this, in the solver's units, are rounding noise."""
PRECISION = 1e-8
"""The smallest gap that means anything."""


@dataclass(frozen=True)
class GapTarget:
    gap: float
    floor: float
    """The least size that a gap is measured against: a tenth of all orders' value."""
    ceiling: float = math.inf
    """The most that a loss counts as, so that a vast penalty cannot hide the gap."""

    def size(self, value: float) -> float:
        return max(value, min(-value, self.ceiling), self.floor)

    def noise(self, value: float) -> float:
        return max(PRECISION * max(abs(value), self.floor), DUST)

    def slack(self, value: float) -> float:
        return max(self.gap * self.size(value), self.noise(value))

    def met(self, value: float, bound: float) -> bool:
        return value > -math.inf and bound - value <= self.slack(value)


class Incumbent:
    """Other threads read it at any time, so a plan is stored in one assignment."""

    def __init__(self, matrix: Matrix, target: GapTarget, ranks: Ints | None = None) -> None:
        self.matrix, self._target = matrix, target
        self.costs: Floats | None = None
        """By column, where the objective is profit: its cost, if that is no penalty."""
        self.ranks = np.zeros(0, dtype=np.int64) if ranks is None else ranks
        """Columns that count before the objective, each before the next."""
        self.best: tuple[float, Floats | None] = (-math.inf, None)
        self.bounds: tuple[float, ...] = (math.inf,)
        """The bound of the relaxation, then the best since."""

    @property
    def target(self) -> GapTarget:
        return self.target_for(*self.best)

    def target_for(self, value: float, x: Floats | None) -> GapTarget:
        if x is None or value >= 0 or self.costs is None:
            return self._target
        ceiling = max(float(self.costs @ x), self._target.floor)
        return replace(self._target, ceiling=ceiling) if ceiling > DUST else self._target

    @property
    def value(self) -> float:
        return self.best[0]

    @property
    def x(self) -> Floats | None:
        return self.best[1]

    @property
    def bound(self) -> float:
        """A bound that a valid plan exceeds was a numerical slip, and is passed over."""
        least = self.value - 100 * PRECISION * self._target.size(self.value) - 10 * DUST
        return min((bound for bound in self.bounds if bound >= least), default=math.inf)

    @property
    def settled(self) -> bool:
        return self.bound == -math.inf or self.target.met(self.value, self.bound)

    @property
    def is_best(self) -> bool:
        return GapTarget(0.0, self._target.floor).met(self.value, self.bound)

    def copy(self) -> "Incumbent":
        return copy.copy(self)

    def merge(self, best: tuple[float, Floats | None], bound: float) -> None:
        if self._beaten_by(*best, margin=0.0):
            self.best = best
        self.tighten(bound)

    def tighten(self, bound: float) -> None:
        first = self.bounds[0] if self.bounds[0] < math.inf else bound
        self.bounds = (first, min(self.bounds[-1], bound))

    def offer(self, x: Floats | None, clock: Clock) -> bool:
        """Keeps `x` if, with its integers made exact, it is valid and better."""
        exact = None if x is None else make_exact(self.matrix, x, clock)
        if exact is None:
            return False
        value = float((self.matrix.objective * exact).sum())
        if not self._beaten_by(value, exact, margin=DUST):
            return False
        self.best = (value, exact)
        return True

    def service_lead(self, x: Floats | None) -> int:
        """1 if `x` serves the ranks better than the best plan does, -1 if worse, or else 0."""
        own = self.x
        if x is not None and own is not None:
            for theirs, ours in zip(x[self.ranks], own[self.ranks], strict=True):
                if abs(theirs - ours) > max(PRECISION * ours, 10 * DUST):
                    return 1 if theirs > ours else -1
        return 0

    def _beaten_by(self, value: float, x: Floats | None, margin: float) -> bool:
        lead = self.service_lead(x)
        return lead > 0 if lead else value > self.value + margin


def make_exact(matrix: Matrix, x: Floats, clock: Clock) -> Floats | None:
    """Rounds the integer columns, and mends what that breaks. None if it cannot be mended.

    A switch that is off within the solver's tolerance can still let a flow through.
    """
    exact = np.clip(np.where(matrix.integer, np.round(x), x), matrix.lower, matrix.upper)
    switches = matrix.switches
    exact[switches.amount[exact[switches.on] == 0]] = 0.0
    missed = violation(matrix, exact)
    if missed <= DUST / 100:  # A steep penalty would turn even the solver's tolerance into money.
        return exact
    lp = Lp(with_decisions(matrix, exact))
    if lp.solve(clock):
        return lp.x
    return exact if missed <= 5 * DUST else None


def violation(matrix: Matrix, x: Floats) -> float:
    activity = matrix.rows @ x
    rows = np.maximum(matrix.row_lower - activity, activity - matrix.row_upper)
    return float(max(rows.max(initial=0), (matrix.lower - x).max(initial=0)))


def with_decisions(matrix: Matrix, x: Floats) -> Matrix:
    """The linear program that is left once the integer columns are those of `x`."""
    lower, upper = (np.where(matrix.integer, x, side) for side in (matrix.lower, matrix.upper))
    upper[matrix.switches.amount[x[matrix.switches.on] == 0]] = 0.0
    return replace(matrix, lower=lower, upper=upper)


def polished(matrix: Matrix, x: Floats, clock: Clock) -> Floats | None:
    """The best quantities for the decisions of `x`, less the trucks and switches left idle."""
    lp = Lp(with_decisions(matrix, x))
    return trimmed(matrix, lp.x) if lp.solve(clock) else None


def trimmed(matrix: Matrix, x: Floats) -> Floats:
    """Lowers each decision that costs money as far as its rows allow."""
    costly = np.flatnonzero(matrix.integer & (matrix.objective < 0) & (x > matrix.lower))
    own, activity, x = matrix.rows[:, costly].tocsc(), matrix.rows @ x, x.copy()
    for k, column in enumerate(costly.tolist()):
        span = slice(own.indptr[k], own.indptr[k + 1])
        rows, factors = own.indices[span], own.data[span]
        limits = np.where(factors > 0, matrix.row_lower[rows], matrix.row_upper[rows])
        room = (activity[rows] - limits) / factors + DUST / 100 / np.abs(factors)
        spare = max(math.floor(room.min(initial=x[column] - matrix.lower[column])), 0)
        x[column] -= spare
        activity[rows] -= spare * factors
    return x
