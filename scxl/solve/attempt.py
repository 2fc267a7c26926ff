"""From a Scenario to its best plan, through a freeze that may have to give way."""

import math
import time
from dataclasses import dataclass, replace

import numpy as np

from scxl.inputs.disruptions import Floats
from scxl.inputs.scenario import Scenario
from scxl.model import stability, switches
from scxl.model.build import build, state
from scxl.solve.clock import Clock
from scxl.solve.highs import Lp
from scxl.solve.job import Job
from scxl.solve.matrix import Matrix
from scxl.solve.record import DUST, Record, Target
from scxl.solve.search import search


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
        kept = self._accepted
        if kept and kept.x is not None and kept.target.met(kept.value, value):
            value, x = kept.best
        return Standing(x, value * money, bound * money)

    def _solve(self, last: Job | None, drift: float) -> bool:
        """False if there is no plan."""
        began = time.perf_counter()
        statement = state(self.scenario, through_closed=self.reusable, drift=drift)
        unswitched = not switches.any_in(self.scenario)
        if last and unswitched and last.move_to(statement):
            job = last
        else:
            job = Job(build(statement, keep_zeros=self.reusable))
            job.add_switches(self.clock)
        self.build_seconds += time.perf_counter() - began
        record = job.begin(self.gap)
        self._accepted = _accepted_plan(job, record.target, self.clock)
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
        record = job.begin(self.gap, floor=0.0)
        with self.clock.branch(share=0.5) as first_half:
            job.search(first_half)
        if record.x is None:
            self.job = job if record.bound == -math.inf else None
            return None
        return float(job.solution(record.x).values["drift"].sum() + DUST * job.hand_over.unit / 100)


def _accepted_plan(job: Job, target: Target, clock: Clock) -> Record | None:
    """The accepted plan as a solution, if it can still be followed to the letter."""
    network = job.model.scenario.network
    if not network.accepted:
        return None
    matrix = _held_to_accepted(job)
    if matrix is None:
        return None
    record = Record(matrix, Target(0.0, target.floor))
    search(record, Lp(matrix), clock)
    record.target = target
    return record


def _held_to_accepted(job: Job) -> Matrix | None:
    matrix, unit = job.matrix, job.hand_over.unit
    lower, upper = matrix.lower.copy(), matrix.upper.copy()
    for name, accepted in stability.accepted_amounts(job.model.scenario.network).items():
        columns, amounts = job.hand_over.columns[name], job.model.families[name].pick(accepted)
        if not math.isclose(amounts.sum(), accepted.sum()):
            return None
        lower[columns] = np.maximum(lower[columns], amounts / unit - DUST / 100)
        upper[columns] = np.minimum(upper[columns], amounts / unit)
    return replace(matrix, lower=lower, upper=upper)
