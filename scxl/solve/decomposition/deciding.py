"""Minimums, fixed costs, lots and cancellations in a split network: settled product by product."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import chain, repeat
from typing import Any

import numpy as np

from scxl.common.arrays import Floats, Ints
from scxl.solve.clock import Clock
from scxl.solve.decomposition.partition import SHARED
from scxl.solve.decomposition.parts import Parts
from scxl.solve.heuristics.diving import dive
from scxl.solve.heuristics.keeping import keep_cancelled
from scxl.solve.heuristics.rounding import round_all
from scxl.solve.heuristics.slope_scaling import slope_plan
from scxl.solve.highs import QUICK, Lp, solve_mip
from scxl.solve.incumbent import DUST, GapTarget, Incumbent, make_exact, polished
from scxl.solve.matrix import Matrix, Switches

MISSED = ("cancel", "owed", "join", "unfilled")
SLOPE_ROUNDS = 3
BETWEEN_PLANS = 8
"""So many products are improved before the whole plan is offered again."""
SEARCH: dict[str, Any] = QUICK | {"mip_rel_gap": 1e-4}
ANY_PLAN: dict[str, Any] = QUICK | {"mip_rel_gap": 0.1, "mip_max_nodes": 200}

_Way = Callable[[Matrix, Floats], Floats | None]


class Decider:
    """`parts` starts with a solution of the relaxation. `whole_numbers` is as for `search`."""

    def __init__(self, parts: Parts, clock: Clock, *, whole_numbers: bool) -> None:
        self.parts, self.clock, self.whole_numbers = parts, clock, whole_numbers
        self._blocks = range(int(parts.owner.max()) + 1)
        self._losses = np.zeros(len(self._blocks))

    def settle(self) -> bool:
        """Each product in turn, and then what they share. True if that has given a plan."""
        parts, waiting = self.parts, list(self._blocks)
        # One that finds no room waits for what the others give up, and is then searched.
        for way in (self._quickly, self._whole, self._whole):
            gains = dict(parts.solve(waiting, partial(self._first, way)))
            self._losses[waiting] = [-(gains[block] or 0.0) for block in waiting]
            waiting = [block for block in waiting if gains[block] is None]
        if waiting:
            return False
        found = self._whole(parts.part(parts.core), parts.x[parts.core])
        if found is not None:
            parts.put(parts.core, found)
        return found is not None

    def improve(self, least: float, clock: Clock) -> Iterator[Floats]:
        """Better plans, until a round over all products gains no more than `least`.

        The products that lost most by being settled go first.
        """
        self.clock = clock
        order = np.argsort(-self._losses, kind="stable").tolist()
        for solver in chain([self._afresh], repeat(self._searched)):
            gained = 0.0
            for count, (_, gain) in enumerate(self.parts.solve(order, solver), start=1):
                gained += gain or 0.0
                if count % BETWEEN_PLANS == 0 or count == len(order) or not self.clock.left:
                    yield self.parts.x
                if not self.clock.left:
                    return
            if solver == self._searched and gained <= least:
                return

    def _first(self, way: _Way, part: Matrix, x: Floats, columns: Ints) -> Floats | None:
        """The decisions of the core stay open, since later products have a say in them."""
        if not self.clock.left:
            return None
        own, pairs = self.parts.owner[columns] != SHARED, part.switches
        kept = own[pairs.on]
        switches = Switches(
            *(a[kept] for a in (pairs.on, pairs.amount, pairs.minimum, pairs.big_m))
        )
        return way(replace(part, integer=part.integer & own, switches=switches), x)

    def _whole(self, part: Matrix, x: Floats) -> Floats | None:
        found = self._quickly(part, x)
        if found is None and self.clock.left:
            found = self._exact(part, solve_mip(part, self.clock, **ANY_PLAN).x)
        return found

    def _quickly(self, part: Matrix, x: Floats) -> Floats | None:
        clock, pairs = self.clock, part.switches
        if len(pairs) and not self.whole_numbers:
            loaded = x.copy()
            loaded[pairs.on] = x[pairs.amount] > DUST
            return self._exact(part, slope_plan(part, loaded, SLOPE_ROUNDS, clock))
        if not (lp := Lp(part)).solve(clock):
            return None
        if self.whole_numbers:
            return self._exact(part, dive(part, lp, clock, repair=False))
        return self._exact(part, round_all(lp, np.flatnonzero(part.integer), clock))

    def _afresh(self, part: Matrix, x: Floats, _: Ints) -> Floats | None:
        """Others have made room since it was settled."""
        return _if_better(part, x, self._quickly(part, x))

    def _searched(self, part: Matrix, x: Floats, _: Ints) -> Floats | None:
        found = solve_mip(part, self.clock, start=x, **SEARCH).x
        return _if_better(part, x, self._exact(part, found))

    def _exact(self, part: Matrix, x: Floats | None) -> Floats | None:
        return None if x is None else make_exact(part, x, self.clock)


def serve_better(parts: Parts, clock: Clock) -> bool:
    """The gap is no reason to phone a customer, so each product with a late or cancelled order is
    planned again, on the capacity that the others leave. True if that gains."""
    spans = [parts.matrix.families[name] for name in MISSED]
    blocks = np.unique(np.concatenate([parts.owner[s][parts.x[s] > DUST] for s in spans]))
    gains = parts.solve(blocks[blocks != SHARED].tolist(), partial(_served, clock=clock))
    return sum(gain or 0.0 for _, gain in gains) > 0


def _served(part: Matrix, x: Floats, _: Ints, clock: Clock) -> Floats | None:
    best = Incumbent(part, GapTarget(0.0, floor=0.0))
    best.best = (float(part.objective @ x), x)
    best.offer(polished(part, x, clock), clock)
    keep_cancelled(best, Lp(part), clock)
    return None if best.x is x else best.x


def _if_better(part: Matrix, x: Floats, found: Floats | None) -> Floats | None:
    return found if found is not None and part.objective @ (found - x) > 100 * DUST else None
