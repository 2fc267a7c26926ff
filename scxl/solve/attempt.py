"""From a Scenario to its best plan, through a freeze that may have to give way."""

import math
import time
from dataclasses import dataclass, replace

import numpy as np

from scxl.inputs.disruptions import Floats
from scxl.inputs.scenario import Scenario
from scxl.model import stability, switches
from scxl.model.build import build, state
from scxl.model.garbage import collection_paused
from scxl.solve.accepted import accepted_plan
from scxl.solve.clock import Clock
from scxl.solve.job import Job
from scxl.solve.record import DUST, Record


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
        self.job: Job | None = None
        self.build_seconds = 0.0
        self.finished = False
        self._accepted: Record | None = None

    def run(self, last: Job | None = None) -> None:
        if not self._solve(last, drift=0.0) and stability.frozen_periods(self.scenario.network):
            self.job = None
            drift = self._least_drift()
            if drift is not None:
                self._solve(None, drift)
        self.finished = True

    def standing(self) -> Standing:
        job = self.job
        if job is None or job.record is None:
            return Standing()
        (value, x), bound, money = job.record.best, job.record.bound, job.hand_over.money
        # A search that has met its gap is not given up for a plan that has not.
        rival = bound if job.record.settled else value
        kept = self._accepted
        if kept and (kept.target.met(kept.value, rival) or kept.value >= value - DUST):
            value, x = kept.best
        if not job.proven:
            bound = math.inf
        return Standing(x, value * money, bound * money)

    def _solve(self, last: Job | None, drift: float) -> bool:
        """False if there is no plan."""
        began = time.perf_counter()
        statement = state(self.scenario, through_closed=self.reusable, drift=drift)
        unswitched = not switches.any_in(self.scenario)
        if last and unswitched and last.move_to(statement):
            job = last
        else:
            with collection_paused():
                job = Job(build(statement, keep_zeros=self.reusable))
            job.add_switches(self.clock)
        self.build_seconds += time.perf_counter() - began
        record = job.begin(self.gap)
        self._accepted = accepted_plan(job, record.target, self.clock)
        self.job = job
        job.search(self.clock, fallback=self._accepted)
        return record.bound > -math.inf

    def _least_drift(self) -> float | None:
        """The fewest units by which the frozen periods must move."""
        statement = state(self.scenario, drift=math.inf)
        families = {
            name: replace(family, gain=np.full(len(family), -float(name == "drift")))
            for name, family in statement.families.items()
        }
        job = Job(build(replace(statement, families=families)))
        job.add_switches(self.clock, for_profit=False)
        # Not the run's gap: a looser one would let more of the frozen plan move than must.
        record = job.begin(0.0, floor=0.0)
        with self.clock.branch(share=0.5) as first_half:
            job.search(first_half)
        if record.x is None:
            # Where no move helps, the solve without a freeze gives the proof.
            return math.inf if record.bound == -math.inf else None
        return float(job.solution(record.x).values["drift"].sum() + DUST * job.hand_over.unit / 100)
