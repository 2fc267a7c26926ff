"""From a Scenario to its best plan: the freeze first, then each rank of priority, then profit."""

import math
import time
from dataclasses import dataclass, replace

from scxl.common.arrays import Floats
from scxl.model import switches
from scxl.model.build import build, model_data
from scxl.model.data import Settled
from scxl.model.garbage import collection_paused
from scxl.model.rules import priority, stability
from scxl.network.scenario import Scenario
from scxl.solve.accepted import accepted_plan
from scxl.solve.clock import Clock
from scxl.solve.incumbent import DUST, Incumbent
from scxl.solve.solver import ModelSolver

PRIORITY_SHARE = 0.5
"""Of the time limit: the most that goes to the ranks of priority."""


@dataclass(frozen=True, eq=False)
class Standing:
    """Where a solve stands. Money is in the user's units."""

    x: Floats | None = None
    profit: float = -math.inf
    bound: float = math.inf

    @property
    def infeasible(self) -> bool:
        return self.x is None and self.bound == -math.inf


class Attempt:
    """`run` does the work; another thread may ask for the `standing` at any time."""

    def __init__(self, scenario: Scenario, gap: float, clock: Clock, *, reusable: bool) -> None:
        self.scenario, self.gap, self.clock, self.reusable = scenario, gap, clock, reusable
        self.solver: ModelSolver | None = None
        self.build_seconds = 0.0
        self.finished = False
        self.priorities_proven = True
        """False if time ran out before each rank was shown to be served as well as it can be."""
        self._accepted: Incumbent | None = None

    def run(self, last: ModelSolver | None = None) -> None:
        if not self._solve(last, drift=0.0) and stability.frozen_periods(self.scenario.network):
            self.solver = None
            drift = self._least_drift()
            if drift is not None:
                self._solve(None, drift)
        self.finished = True

    def standing(self) -> Standing:
        solver = self.solver
        if solver is None or solver.incumbent is None:
            return Standing()
        (value, x), bound, money = (
            solver.incumbent.best,
            solver.incumbent.bound,
            solver.compiler.money,
        )
        # A search that has met its gap is not given up for a plan that has not.
        rival = bound if solver.incumbent.settled else value
        kept = self._accepted
        if kept and (kept.target.met(kept.value, rival) or kept.value >= value - DUST):
            value, x = kept.best
        if not solver.proven:
            bound = math.inf
        return Standing(x, value * money, bound * money)

    def _solve(self, last: ModelSolver | None, drift: float) -> bool:
        """False if there is no plan."""
        settled = self._with_service(Settled(drift))
        began = time.perf_counter()
        data = model_data(self.scenario, through_closed=self.reusable, settled=settled)
        unswitched = not switches.any_in(self.scenario)
        if last and unswitched and last.move_to(data):
            solver = last
        else:
            with collection_paused():
                solver = ModelSolver(build(data, keep_zeros=self.reusable))
            solver.add_switches(self.clock)
        self.build_seconds += time.perf_counter() - began
        incumbent = solver.begin(self.gap)
        self._accepted = accepted_plan(solver, incumbent.target, self.clock)
        self.solver = solver
        solver.search(self.clock, fallback=self._accepted)
        return incumbent.bound > -math.inf

    def _with_service(self, settled: Settled) -> Settled:
        """Serves each rank of priority as well as it can be, given those before it."""
        ranks, self.priorities_proven = priority.ranks(self.scenario), True
        for position in range(len(ranks)):
            share = PRIORITY_SHARE / (len(ranks) - position)
            solver, best = self._optimise(settled, "served", position, +1, share)
            self.priorities_proven &= best.settled
            if best.x is None:
                break
            served = float(solver.compiler.values(best.x)["served"][position])
            least = max(served * (1 - 1e-10) - DUST * solver.compiler.unit / 100, 0.0)
            settled = replace(settled, served=(*settled.served, least))
        return settled

    def _least_drift(self) -> float | None:
        """The fewest units by which the frozen periods must move."""
        solver, best = self._optimise(Settled(math.inf), "drift", 0, -1, share=0.5)
        if best.x is None:
            # Where no move helps, the solve without a freeze gives the proof.
            return math.inf if best.bound == -math.inf else None
        moved = solver.solution(best.x).values["drift"].sum()
        return float(moved + DUST * solver.compiler.unit / 100)

    def _optimise(
        self, settled: Settled, name: str, row: int, sign: int, share: float
    ) -> tuple[ModelSolver, Incumbent]:
        """Makes the most or the least of one variable, with money set aside."""
        data = model_data(self.scenario, settled=settled)
        families = {
            each: replace(family, objective=float(sign * (each == name)) * (family.row == row))
            for each, family in data.families.items()
        }
        solver = ModelSolver(build(replace(data, families=families)))
        solver.add_switches(self.clock, for_profit=False)
        # Not the run's gap: what comes before profit is not traded for time.
        best = solver.begin(0.0, floor=0.0)
        with self.clock.branch(share=share) as briefly:
            solver.search(briefly)
        return solver, best
