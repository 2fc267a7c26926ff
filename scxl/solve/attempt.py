"""From a Scenario to its best plan: the freeze first, then each rank of priority, then profit."""

import math
import time
from dataclasses import dataclass, replace

from scxl.common.arrays import Floats
from scxl.common.problems import Problem
from scxl.model import switches
from scxl.model.build import build, model_data
from scxl.model.data import ModelData, Settled
from scxl.model.garbage import collection_paused
from scxl.model.rules import priority, stability
from scxl.network.scenario import Scenario
from scxl.network.selection import has_many_products
from scxl.solve.accepted import accepted_plan
from scxl.solve.clock import Clock
from scxl.solve.decomposition.choice import MOST_UNDIVIDED, may_split
from scxl.solve.decomposition.rewards import Rewards
from scxl.solve.decomposition.search import BlockSearch
from scxl.solve.handover import Handover
from scxl.solve.heuristics.keeping import KEEPING_SHARE, keep_cancelled
from scxl.solve.incumbent import DUST, Incumbent
from scxl.solve.ranks import Ranks
from scxl.solve.solver import ModelSolver


@dataclass(frozen=True, eq=False)
class Standing:
    """Where a solve stands. Money is in the user's units."""

    x: Floats | None = None
    profit: float = -math.inf
    bound: float = math.inf
    solver: ModelSolver | None = None
    """The one whose columns `x` has."""
    size: float = 0.0
    """What its gap is measured against."""

    @property
    def infeasible(self) -> bool:
        return self.x is None and self.bound == -math.inf


class Attempt:
    """`run` does the work; another thread may ask for the `standing` at any time."""

    def __init__(self, scenario: Scenario, gap: float, clock: Clock, *, reusable: bool) -> None:
        self.scenario, self.gap, self.clock, self.reusable = scenario, gap, clock, reusable
        self.solver: ModelSolver | None = None
        self.build_seconds = 0.0
        self.finished = self.out_of_time = False
        self.priorities_proven = True
        """False if time ran out before each rank was shown to be served as well as it can be."""
        self.calm_plan: Floats | None = None
        """Stands in for the plan that the search found."""
        self.problems: list[Problem] = []
        self.gives, self.takes = Handover(), Handover()
        """For a solve beside this one, and from one."""
        self._accepted: Incumbent | None = None
        self._ranks: Ranks | None = None

    def run(self, last: ModelSolver | None = None) -> None:
        if not self._solve(last, drift=0.0) and stability.frozen_periods(self.scenario.network):
            self.solver = None
            drift = self._least_drift()
            if drift is not None:
                self._solve(None, drift)
        self.out_of_time |= not self.clock.left
        self.finished = True

    def standing(self, *, calm: bool = True) -> Standing:
        solver = self.solver
        if solver is None or solver.incumbent is None:
            return Standing()
        incumbent, money = solver.incumbent, solver.compiler.money
        (value, x), bound = incumbent.best, incumbent.bound
        ranks = self._ranks
        found = ranks.stage.x if ranks and ranks.stage and ranks.solver is solver else None
        if found is not None and (x is None or incumbent.service_lead(found) > 0):
            value, x = float(solver.matrix.objective @ found), found
        # A search that has met its gap is not given up for a plan that has not.
        rival = bound if incumbent.settled else value
        kept = self._accepted
        if kept and kept.matrix is solver.matrix and incumbent.service_lead(kept.x) >= 0:
            target = incumbent.target_for(*kept.best)
            good_enough = target.met(kept.value, rival) or kept.value >= value - DUST
            value, x = kept.best if good_enough else (value, x)
        if calm and self.calm_plan is not None:
            value, x = float(solver.matrix.objective @ self.calm_plan), self.calm_plan
        if not solver.proven:
            bound = math.inf
        size = incumbent.target_for(value, x).size(value)
        return Standing(x, value * money, bound * money, solver, size * money)

    def _solve(self, last: ModelSolver | None, drift: float) -> bool:
        """False if there is no plan."""
        ranked = bool(priority.ranks(self.scenario))
        solver = self._solver(Settled(drift), last, prove=not ranked)
        if solver.by_blocks:
            done = self._search_by_blocks(solver)
            if done or not (whole := self._undivided(solver, prove=not ranked)):
                return True
            solver = whole
        if ranked:
            solver = self._serve_ranks(solver)
        incumbent = solver.incumbent
        assert incumbent is not None
        self._accepted = accepted_plan(solver, incumbent.target, self.clock)
        self.solver = solver
        keeping = not self.reusable and solver.matrix.upper[solver.compiler.columns["cancel"]].any()
        with self.clock.branch(share=1 - KEEPING_SHARE * keeping) as searching:
            solver.search(searching, fallback=self._accepted)
            self.out_of_time = not searching.left
        if keeping and solver.lp:
            keep_cancelled(incumbent, solver.lp, self.clock)
        return incumbent.bound > -math.inf

    def _solver(self, settled: Settled, last: ModelSolver | None, *, prove: bool) -> ModelSolver:
        began, scenario = time.perf_counter(), self.scenario
        with collection_paused():
            # In a split, what is closed gets a price too, which spares the reasons a second model.
            reopening = self.reusable or has_many_products(scenario.network)
            data = model_data(scenario, through_closed=reopening, settled=settled)
            by_blocks = may_split(data, reusable=self.reusable)
            if reopening and not (by_blocks or self.reusable):
                data = model_data(scenario, settled=settled)
            solver = self._reused(last, data)
            if solver is None:
                model = build(data, keep_zeros=self.reusable or by_blocks)
                solver = ModelSolver(model, by_blocks=by_blocks)
                self.takes = Handover()
        if not solver.by_blocks:
            # Ranks and switches go on changing the model while another thread would copy it.
            changing = priority.ranks(scenario) or switches.any_in(scenario)
            self.gives.solver = None if changing else solver
            self.gives.ready.set()
        solver.add_switches(self.clock, prove=prove)
        if solver.by_blocks and solver is not last:
            solver.compiler.release()
        self.build_seconds += time.perf_counter() - began
        solver.begin(self.gap)
        if solver.trial and solver.trial.x is not None:
            solver.adopt(solver.trial.matrix, solver.trial.x, self.clock)
        return solver

    def _reused(self, last: ModelSolver | None, data: ModelData) -> ModelSolver | None:
        if switches.any_in(self.scenario):
            return None
        if last and last.move_to(data):
            return last
        like = last if last and last.by_blocks else self.takes.solver
        return like.twin(data) if like else None

    def _search_by_blocks(self, solver: ModelSolver) -> bool:
        """False if the whole model should go on from here."""
        incumbent, clock = solver.incumbent, self.clock
        assert incumbent is not None and solver.partition is not None
        rewards = Rewards(solver.compiler, solver.core)
        search = BlockSearch(solver.core, solver.partition, incumbent, rewards)
        self._accepted = accepted_plan(solver, incumbent.target, clock)
        self.solver, self.priorities_proven = solver, not len(rewards.columns)
        for _ in search.run(clock, self.takes.start, whole_numbers=solver.has_whole_numbers):
            # No other solve may compete with this one for its first plan.
            if incumbent.x is not None and not self.gives.ready.is_set():
                self.gives.solver, self.gives.start = solver, search.head_start
                self.gives.ready.set()
        self.priorities_proven |= search.ranks_proven
        solver.priced = search.priced
        too_large = incumbent.x is not None and len(solver.core.objective) > MOST_UNDIVIDED
        # Building the whole again takes as long, and solving it far longer.
        too_late = clock.left <= 2 * self.build_seconds
        self.out_of_time = too_late
        return too_late or too_large or (incumbent.settled and self.priorities_proven)

    def _undivided(self, split: ModelSolver, *, prove: bool) -> ModelSolver | None:
        """With all that the split has found. None if it cannot take on the plan."""
        self.gives.ready.set()
        solver, found = self._rebuilt(split, prove=prove), split.incumbent
        assert solver.incumbent is not None and found is not None
        solver.partition, solver.priced = split.partition, split.priced
        solver.incumbent.ranks = found.ranks
        if found.x is not None and solver.matrix is solver.core and split.matrix is split.core:
            solver.incumbent.merge(found.best, math.inf)
        elif found.x is not None:
            solver.adopt(split.matrix, found.x, self.clock)
            if solver.incumbent.x is None:
                return None
        if self.priorities_proven:
            solver.incumbent.tighten(found.bound)
        return solver

    def _rebuilt(self, other: ModelSolver, *, prove: bool) -> ModelSolver:
        """The same model, with big-M values of its own."""
        began = time.perf_counter()
        with collection_paused():
            solver = ModelSolver(build(other.model.data, keep_zeros=other.model.keeps_zeros))
        solver.add_switches(self.clock, prove=prove)
        self.build_seconds += time.perf_counter() - began
        solver.begin(self.gap)
        return solver

    def _serve_ranks(self, solver: ModelSolver) -> ModelSolver:
        """The solver to go on with, which holds each rank to its service and has their plan."""
        ranks = self._ranks = Ranks(solver)
        self.solver, self.priorities_proven = solver, False
        ranks.serve(self.clock)
        x = ranks.incumbent.x
        self.priorities_proven = ranks.proven
        if solver.proven or not self.clock.left:
            return solver
        # The proof of a big-M rests on profit, so it has had to wait for the ranks.
        proving = self._rebuilt(solver, prove=True)
        assert proving.incumbent is not None
        proving.incumbent.ranks = ranks.columns
        if x is not None:
            proving.adopt(solver.matrix, x, self.clock)
            if proving.incumbent.x is None:
                proving.search(self.clock)
            if proving.incumbent.x is None:
                return solver
        return proving

    def _least_drift(self) -> float | None:
        """The fewest units by which the frozen periods must move."""
        data = model_data(self.scenario, settled=Settled(math.inf))
        solver = ModelSolver(build(_for_least_drift(data)))
        solver.add_switches(self.clock, for_profit=False)
        # Not the run's gap: what comes before profit is not traded for time.
        best = solver.begin(0.0, floor=0.0)
        with self.clock.branch(share=0.5) as briefly:
            solver.search(briefly)
        if best.x is None:
            # Where no move helps, the solve without a freeze gives the proof.
            return math.inf if best.bound == -math.inf else None
        moved = solver.solution(best.x).values["drift"].sum()
        return float(moved + DUST * solver.compiler.unit / 100)


def _for_least_drift(data: ModelData) -> ModelData:
    """Sets money aside."""
    families = {
        name: replace(family, objective=-float(name == "drift") * (family.row == 0))
        for name, family in data.families.items()
    }
    return replace(data, families=families)
