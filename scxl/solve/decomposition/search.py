"""The search of a split model: prices for what is shared, then the decisions of each product."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

import numpy as np

from scxl.common.arrays import Floats
from scxl.solve.clock import Clock
from scxl.solve.decomposition.coordination import Coordinator
from scxl.solve.decomposition.deciding import Decider, serve_better
from scxl.solve.decomposition.head_start import HeadStart
from scxl.solve.decomposition.partition import Partition
from scxl.solve.decomposition.parts import Parts
from scxl.solve.decomposition.prices import PricedLp
from scxl.solve.decomposition.recovery import mix_of, plan_of
from scxl.solve.decomposition.rewards import Rewards
from scxl.solve.decomposition.split import Split
from scxl.solve.heuristics.keeping import KEEPING_SHARE
from scxl.solve.incumbent import DUST, GapTarget, Incumbent, violation
from scxl.solve.matrix import Matrix

PRICING_SHARE = 0.3
"""Of the time left: after this, prices are good enough for deciding, once they give a solution."""
ROUGH_SHARE = 0.65
"""Of the time for prices: the most for the rounds that give no solution yet."""


class BlockSearch:
    """`core` is the incumbent's matrix before any switches. It alone gives the bound."""

    def __init__(
        self, core: Matrix, partition: Partition, incumbent: Incumbent, rewards: Rewards
    ) -> None:
        self.partition, self.incumbent, self.rewards = partition, incumbent, rewards
        self.core = rewards.steering(core)
        same = incumbent.matrix is core
        self.matrix = self.core if same else rewards.steering(incumbent.matrix)
        self.priced: PricedLp | None = None
        self.head_start: HeadStart | None = None
        self._bound = math.inf
        self._plan: Floats | None = None
        """The incumbent's plan, as a solution of the steering matrix."""
        incumbent.ranks = rewards.columns

    def run(self, clock: Clock, start: HeadStart | None, *, whole_numbers: bool) -> Iterator[None]:
        """Yields after each step that may have given the incumbent a plan."""
        deciding = whole_numbers or self.matrix is not self.core
        steered = self._steered(deciding)
        split = Split(steered.matrix, self.partition)
        coordinator = Coordinator(split, steered, clock, mix_of if deciding else plan_of)
        share = PRICING_SHARE if deciding else 1.0
        with clock.branch(share) as pricing:
            for _ in chain(coordinator.rounds(start, ROUGH_SHARE * share), [None]):
                self.head_start = coordinator.head_start
                self._take(None if deciding else steered.x, steered.bound)
                yield
                if steered.x is not None and not pricing.left:
                    break
        if steered.x is None:
            return
        for _ in self._decided(steered.x, clock, whole_numbers) if deciding else ():
            yield
            if self.incumbent.settled:
                break
        # While a rank waits, the prices hold its rewards, which are no money.
        if coordinator.master and self.ranks_proven:
            self.priced = PricedLp(split, coordinator.master, coordinator.prices)
        self._serve_better(clock)

    @property
    def ranks_proven(self) -> bool:
        """True if there is a plan, and it has each order with a priority on time."""
        return self.incumbent.x is not None and self.rewards.all_on_time(self.incumbent.x)

    def _steered(self, relaxed: bool) -> Incumbent:
        target, matrix = self.incumbent.target, self.core
        if relaxed:  # The rest of the gap is for the decisions.
            matrix = replace(matrix, integer=np.zeros_like(matrix.integer))
            target = replace(target, gap=target.gap / 2)
        if len(self.rewards.columns):  # A loss may be all charges.
            return Incumbent(matrix, GapTarget(target.gap, target.floor, ceiling=target.floor))
        steered = Incumbent(matrix, target)
        if (costs := self.incumbent.costs) is not None:
            steered.costs = costs[: len(matrix.objective)]
        return steered

    def _decided(self, relaxed: Floats, clock: Clock, whole_numbers: bool) -> Iterator[None]:
        """Yields after each plan."""
        x = np.pad(relaxed, (0, len(self.matrix.objective) - len(relaxed)))
        parts = Parts(self.matrix, self.partition, x)
        decider = Decider(parts, clock, whole_numbers=whole_numbers)
        if decider.settle():
            self._offer(parts.x)
        if self._plan is None:
            return
        yield
        with clock.branch(1 - KEEPING_SHARE) as improving:
            least = self.incumbent.target.slack(self._bound) / 10
            for better in decider.improve(least, improving):
                self._offer(better)
                yield

    def _serve_better(self, clock: Clock) -> None:
        x = self._plan
        if x is not None and clock.left:
            parts = Parts(self.matrix, self.partition, x)
            if serve_better(parts, clock):
                self._offer(parts.x)

    def _offer(self, x: Floats) -> None:
        x = np.clip(x, self.matrix.lower, self.matrix.upper)
        self._take(x if violation(self.matrix, x) <= 5 * DUST else None, self._bound)

    def _take(self, x: Floats | None, bound: float) -> None:
        incumbent, self._bound = self.incumbent, bound
        if x is not None and x is not self._plan:
            plan = self.rewards.plan_of(x)
            incumbent.merge((float(incumbent.matrix.objective @ plan), plan), math.inf)
            self._plan = x if incumbent.x is plan else self._plan
        if not len(self.rewards.columns):
            incumbent.tighten(bound)
        elif incumbent.x is not None:
            incumbent.bounds = (bound + self.rewards.charge(incumbent.x),)
