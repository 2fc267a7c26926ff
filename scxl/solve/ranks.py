"""Serves each rank of priority as well as it can be, in turn, on the model that plans for profit.

The relaxation says how well the ranks could be served at best. A plan that reaches that needs no
other proof, and the first plan usually does.
"""

import math
from dataclasses import replace
from typing import Protocol

import numpy as np

from scxl.common.arrays import Floats
from scxl.solve.clock import Clock
from scxl.solve.heuristics.diving import dive
from scxl.solve.highs import Lp
from scxl.solve.incumbent import GapTarget, Incumbent, polished
from scxl.solve.matrix import Matrix
from scxl.solve.search import search

SHARE = 0.5
"""Of the time that is left: the most that goes to searches for the ranks."""
REWARDS = (3e4, 1e3)
"""For a unit-period of the first rank and of the last, in the solver's money. They only steer."""
EXACT = GapTarget(0.0, floor=0.0)
"""Not the run's gap: what comes before profit is not traded for time."""


class Ranked(Protocol):
    """What `Ranks` needs of a solver. The matrix has a family `served`."""

    matrix: Matrix
    lp: Lp | None
    incumbent: Incumbent | None

    @property
    def has_whole_numbers(self) -> bool: ...

    def hold_service(self, least: Floats) -> None: ...


class Ranks:
    """Works for the solver's incumbent, which has the best plan so far at every moment."""

    def __init__(self, solver: Ranked) -> None:
        assert solver.incumbent is not None
        self.solver, self.incumbent = solver, solver.incumbent
        self.columns = np.arange(len(solver.matrix.objective))[solver.matrix.families["served"]]
        self.incumbent.ranks = self.columns
        self.stage: Incumbent | None = None
        """The search for one rank that is under way."""
        self.proven = False

    def serve(self, clock: Clock) -> None:
        """Leaves the solver holding each rank to what the incumbent gives it."""
        solver, incumbent = self.solver, self.incumbent
        lp = solver.lp = solver.lp or Lp(solver.matrix)
        if not lp.solve(clock):
            return
        ideal = self._ideal(lp, clock)
        if ideal is not None:
            incumbent.offer(self._dive_at(ideal, lp, clock), clock)
        if incumbent.x is None:
            incumbent.offer(self._dive_with_rewards(clock), clock)
        proven = True
        with clock.branch(share=SHARE) as ranking:
            for k in range(len(self.columns)):
                x = incumbent.x
                if x is None or ideal is None or not self._reaches(x, ideal[: k + 1]):
                    proven &= self._search(k, ranking, clock)
                if incumbent.x is None:
                    break
        if incumbent.x is None:
            solver.hold_service(np.zeros(len(self.columns)))
            return
        self._hold(incumbent.x[self.columns], clock)
        self.proven = proven

    def _ideal(self, lp: Lp, clock: Clock) -> Floats | None:
        """How well the relaxation serves each rank, given those before it."""
        for column in self.columns:
            if not lp.solve_for(self._only(column), clock):
                return None
            lp.bound(np.array([column]), lp.value, math.inf)
        return lp.lower[self.columns]

    def _dive_at(self, levels: Floats, lp: Lp, clock: Clock) -> Floats | None:
        matrix = self.solver.matrix
        if not lp.solve_for(matrix.objective, clock):
            return None
        return dive(matrix.at_least(self.columns, levels), lp, clock, repair=False)

    def _dive_with_rewards(self, clock: Clock) -> Floats | None:
        objective = self.solver.matrix.objective.copy()
        objective[self.columns] = np.geomspace(*REWARDS, len(self.columns))
        matrix = replace(self.solver.matrix, objective=objective)
        lp = Lp(matrix)
        return dive(matrix, lp, clock) if lp.solve(clock) else None

    def _reaches(self, x: Floats, levels: Floats) -> bool:
        return all(map(EXACT.met, x[self.columns].tolist(), levels.tolist()))

    def _search(self, k: int, ranking: Clock, clock: Clock) -> bool:
        """True if no plan serves this rank better."""
        x, earlier = self.incumbent.x, self.columns[:k]
        matrix = replace(self.solver.matrix, objective=self._only(self.columns[k]))
        if x is not None:
            matrix = matrix.at_least(earlier, x[earlier])
        stage = Incumbent(matrix, EXACT, ranks=self.columns[: k + 1])
        if x is not None:
            stage.best = (float(x[self.columns[k]]), x)
        self.stage = stage
        with ranking.branch(share=1 / (len(self.columns) - k)) as briefly:
            search(stage, Lp(matrix), briefly, whole_numbers=self.solver.has_whole_numbers)
        if (found := stage.x) is not None and found is not x:
            profit = self.solver.matrix
            self.incumbent.merge((float(profit.objective @ found), found), math.inf)
            held = profit.at_least(self.columns[: k + 1], found[self.columns[: k + 1]])
            self.incumbent.offer(polished(held, found, clock), clock)
        return stage.settled

    def _hold(self, levels: Floats, clock: Clock) -> None:
        """Exactly if the solver allows it, as a plan would spend any slack on being late."""
        lp = self.solver.lp
        assert lp is not None
        lp.set_objective(self.solver.matrix.objective)
        for slack in (0.0, 1e-11, 1e-8):
            self.solver.hold_service(levels * (1 - slack))
            if lp.solve(clock) or not clock.left:
                return

    def _only(self, column: int) -> Floats:
        objective = np.zeros(len(self.solver.matrix.objective))
        objective[column] = 1.0
        return objective
