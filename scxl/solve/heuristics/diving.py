"""A first plan with whole trucks, lots and orders, and setups: round forward through time.

What is rounded is the running total of each line, so half a truck a day becomes one every other
day. A decision may miss its rounded value at a steep price, so that one linear program settles
all those that can be had, and shows which cannot.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from scxl.common.arrays import Floats, Ints
from scxl.solve import sparse
from scxl.solve.clock import Clock
from scxl.solve.highs import QUICK, Lp, solve_mip
from scxl.solve.incumbent import DUST, trimmed
from scxl.solve.matrix import Matrix

WHOLE = 1e-7
MISS = 1e5
"""The price of missing by one, in the solver's money, where a typical order earns about 500."""
TURNS = ("cancel", "deliver_whole", "run_on", "run_lots", "ship_on", "ship_lots")
"""Within a stretch these are rounded in turn and the rest last, so that each adapts to the last."""
MOST_ROUNDS = 25
MOST_REPAIRS = 4
REPAIR: dict[str, Any] = QUICK | {"mip_rel_gap": 0.02}


@dataclass(frozen=True)
class Style:
    early: float
    """A truck or a lot goes once this much of it is needed."""
    merged: float
    """How many periods' amounts share one fixed cost or setup."""
    stretches: int
    """How many steps the horizon is taken in."""


STYLES = (Style(early=0.1, merged=1.5, stretches=8), Style(early=0.4, merged=1.5, stretches=42))
"""First to have any plan soon, then for one worth improving."""


def dive(
    matrix: Matrix, relaxed: Lp, clock: Clock, style: Style = STYLES[0], *, repair: bool = True
) -> Floats | None:
    """Starts from the basis of the matrix's relaxation. `repair` allows a few small searches."""
    if not matrix.integer.any():
        return relaxed.x
    x = _Dive(matrix, relaxed, clock, style).run(MOST_REPAIRS * repair)
    return None if x is None else trimmed(matrix, x)


def running_round(values: Floats, line: Ints, threshold: Floats | float) -> Floats:
    """Whole numbers whose running total keeps up with that of `values`, sorted by line and time."""
    starts = np.diff(line, prepend=-1) != 0
    total = np.cumsum(values)
    total -= (total - values)[starts][np.cumsum(starts) - 1]
    rounded = np.ceil(total - threshold)
    return np.where(starts, rounded, np.diff(rounded, prepend=0))


def _with_misses(matrix: Matrix, decisions: Ints) -> Matrix:
    """Two more columns for each decision, shut for now: what it goes over by, then under by."""
    own, worth = matrix.rows[:, decisions], matrix.objective[decisions]
    more = (0, 2 * len(decisions))
    return Matrix(
        np.concatenate([matrix.objective, worth - MISS, -worth - MISS]),
        np.pad(matrix.lower, more),
        np.pad(matrix.upper, more),
        np.pad(matrix.integer, more),
        np.pad(matrix.period, more),
        np.pad(matrix.line, more),
        sparse.hstack([matrix.rows, own, -own], format="csr"),
        matrix.row_lower,
        matrix.row_upper,
    )


def _loads(matrix: Matrix, x: Floats, merged: float) -> Floats:
    """The amount that is worth turning each switch on for."""
    switches = matrix.switches
    amount, line = x[switches.amount], matrix.line[switches.amount]
    usual = np.bincount(line, amount) / np.maximum(np.bincount(line, amount > DUST), 1)
    # A switch stands in its own rows, and in one more if it takes a setup.
    rows = np.diff(matrix.rows[:, switches.on].tocsc().indptr)
    costly = (matrix.objective[switches.on] < 0) | (rows > 1 + (switches.minimum > 0))
    load = np.minimum(usual[line] * merged * costly, switches.big_m)
    return np.asarray(np.maximum(np.maximum(load, switches.minimum), DUST))


class _Dive:
    def __init__(self, matrix: Matrix, relaxed: Lp, clock: Clock, style: Style) -> None:
        self.matrix, self.clock, self.style, self.x = matrix, clock, style, relaxed.x
        self.loads = _loads(matrix, relaxed.x, style.merged)
        decisions = np.flatnonzero(matrix.integer)
        self.decisions = decisions[np.lexsort((matrix.period[decisions], matrix.line[decisions]))]
        self.length = -(-int(matrix.period.max()) // style.stretches)
        self.lp = Lp(_with_misses(matrix, self.decisions))
        self.lp.start_from(relaxed)
        self.over = np.zeros(len(self.x), dtype=np.int64)
        self.over[self.decisions] = len(self.x) + np.arange(len(decisions))
        self.under = self.over + len(decisions)

    def run(self, repairs: int) -> Floats | None:
        period = self.matrix.period[self.decisions]
        turn = np.full(len(self.x), len(TURNS))
        for k, name in enumerate(TURNS):
            turn[self.matrix.families.get(name, slice(0))] = k
        for first in range(1, int(period.max()) + 1, self.length):
            stop = first + self.length
            columns = self.decisions[(period >= first) & (period < stop)]
            before, turns = self.x, np.unique(turn[columns])
            if all(self._settle(columns[turn[columns] == k]) for k in turns):
                continue
            self.x = before
            if len(turns) > 1 and self._settle(columns):
                continue
            repairs -= 1
            starts = dict.fromkeys((first, max(first - self.length, 1)))
            if repairs < 0 or not any(self._repair(start, stop) for start in starts):
                return None
        return self.x

    def _settle(self, columns: Ints) -> bool:
        """What cannot go down goes up; what cannot go up goes down, and stays there."""
        wanted, least = self._wanted(columns), self.matrix.lower[columns]
        most = np.maximum(wanted, np.ceil(self.x[columns] - WHOLE))
        for _ in range(MOST_ROUNDS):
            if not self._hold(columns, wanted, most - wanted, wanted - least):
                return False
            missed = self.lp.x[self.over[columns]] - self.lp.x[self.under[columns]]
            stuck = np.abs(missed - np.round(missed)) > WHOLE
            if not stuck.any():
                return self._fix(columns, wanted + np.round(missed))
            if len(rising := np.flatnonzero(stuck & (missed > 0))):
                # The first of each line, as what that adds may be enough for the later ones.
                rising = rising[np.unique(self.matrix.line[columns[rising]], return_index=True)[1]]
                wanted[rising] += np.ceil(missed[rising])
            else:
                most[stuck] = wanted[stuck] = wanted[stuck] + np.floor(missed[stuck])
        return False

    def _wanted(self, columns: Ints) -> Floats:
        matrix, switches, x = self.matrix, self.matrix.switches, self.x
        share = np.where(np.abs(x - np.round(x)) > WHOLE, x, np.round(x))
        amount = x[switches.amount]
        share[switches.on] = np.minimum(amount / self.loads, 1.0)
        share[switches.on[amount <= DUST]] = 0.0
        threshold = np.where(matrix.upper == 1, 0.5, self.style.early)
        threshold[switches.on] = self.style.early
        rounded = running_round(share[columns], matrix.line[columns], threshold[columns])
        return np.clip(rounded, matrix.lower[columns], matrix.upper[columns])

    def _hold(self, columns: Ints, values: Floats, over: ArrayLike, under: ArrayLike) -> bool:
        self.lp.bound(columns, values, values)
        self.lp.bound(self.over[columns], 0.0, over)
        self.lp.bound(self.under[columns], 0.0, under)
        return self.lp.solve(self.clock)

    def _fix(self, columns: Ints, values: Floats) -> bool:
        if not self._hold(columns, values, 0.0, 0.0):
            return False
        self.x = self.lp.x[: len(self.x)]
        return True

    def _repair(self, start: int, stop: int) -> bool:
        """Hands periods that will not round to HiGHS, with the later ones still relaxed."""
        matrix = self.matrix
        deciding = matrix.integer & (matrix.period >= start) & (matrix.period < stop)
        free = ~matrix.integer | (matrix.period >= start)
        part = replace(matrix, integer=deciding).part(free, self.x)
        found = solve_mip(part, self.clock, **REPAIR).x
        if found is None:
            return False
        return self._fix(np.flatnonzero(deciding), np.round(found[deciding[free]]))
