"""From a Scenario to its best plan, through a freeze that may have to give way."""

import math
import time
from dataclasses import dataclass, replace

import numpy as np

from scxl.common.arrays import Floats
from scxl.model import switches
from scxl.model.build import build, model_data
from scxl.model.garbage import collection_paused
from scxl.model.rules import stability
from scxl.network.scenario import Scenario
from scxl.solve.accepted import accepted_plan
from scxl.solve.clock import Clock
from scxl.solve.incumbent import DUST, Incumbent
from scxl.solve.solver import ModelSolver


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
        began = time.perf_counter()
        data = model_data(self.scenario, through_closed=self.reusable, drift=drift)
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

    def _least_drift(self) -> float | None:
        """The fewest units by which the frozen periods must move."""
        data = model_data(self.scenario, drift=math.inf)
        families = {
            name: replace(family, objective=np.full(len(family), -float(name == "drift")))
            for name, family in data.families.items()
        }
        solver = ModelSolver(build(replace(data, families=families)))
        solver.add_switches(self.clock, for_profit=False)
        # Not the run's gap: a looser one would let more of the frozen plan move than must.
        incumbent = solver.begin(0.0, floor=0.0)
        with self.clock.branch(share=0.5) as first_half:
            solver.search(first_half)
        if incumbent.x is None:
            # Where no move helps, the solve without a freeze gives the proof.
            return math.inf if incumbent.bound == -math.inf else None
        return float(
            solver.solution(incumbent.x).values["drift"].sum() + DUST * solver.compiler.unit / 100
        )
