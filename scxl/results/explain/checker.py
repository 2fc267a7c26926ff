"""Finds what may stand in an order's way, and checks whether lifting it helps."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

from scxl.results.explain.fulfilment import fulfilment_of
from scxl.results.explain.obstacles import Obstacle
from scxl.results.explain.on_the_way import Obstacles
from scxl.results.explain.quick_trials import QuickTrials
from scxl.results.explain.trials import OutOfTime, Suspect, Trials
from scxl.results.explain.variants import Variant
from scxl.results.orders import OrderOutcome
from scxl.results.plan import Plan
from scxl.solve.clock import Clock
from scxl.solve.duals import DualValues

LIKELIEST = 3
"""How many obstacles are tried before the order is simply made firm."""


@dataclass(frozen=True, eq=False)
class Comparisons:
    """What the plan is set against. A variant is None where time ran out, or it is not needed."""

    best: Plan
    """The plan as the search left it, before it gave up any profit for calm."""
    bound: float
    proven: bool
    baseline: Variant | None
    unranked: Variant | None
    trials: Trials[Variant]
    quick: QuickTrials
    for_causes: float
    """The seconds for all trials but those of events."""
    search_seconds: float


class Checker:
    def __init__(self, plan: Plan, duals: DualValues, others: Comparisons, clock: Clock) -> None:
        self.plan, self.duals, self.others, self.clock = plan, duals, others, clock
        self.trials, self.quick = others.trials, others.quick

    @cached_property
    def obstacles(self) -> Obstacles:
        return Obstacles(self.plan, self.duals)

    def likeliest(self, outcome: OrderOutcome) -> list[Obstacle]:
        obstacles = self.obstacles
        found = obstacles.of(outcome, obstacles.earliest(outcome) or outcome.order.first)
        return [each for each in found if each.weight > obstacles.noise][:LIKELIEST]

    def hard_targets(self, outcome: OrderOutcome) -> list[Obstacle]:
        trace = self.obstacles.trace(outcome, outcome.order.first)
        return list(self.obstacles.scarcity.kept_stock(trace, hard=True))[:1]

    def try_quickly(self, outcome: OrderOutcome) -> None:
        """Ahead of the rest, so that no whole solve takes the time that these need."""
        if self.quick.clock.left and outcome.completed != outcome.order.first:
            with suppress(OutOfTime):
                for found in (self.likeliest(outcome), self.hard_targets(outcome)):
                    any(self.quick.helps(outcome, each) for each in found)

    def helps(self, outcome: OrderOutcome, suspects: Sequence[Suspect]) -> bool:
        variant = self.trials.without(suspects)
        return variant is not None and variant.helps(outcome.order.line, fulfilment_of(outcome))

    def surely_helps(self, outcome: OrderOutcome, obstacle: Obstacle) -> bool:
        """For what can be left unsaid, and so gets a solve of its own only with time to spare."""
        if outcome.status == "late" and not outcome.penalty:  # It gains nothing by being sooner.
            return False
        with suppress(OutOfTime):
            if (helps := self.quick.helps(outcome, obstacle)) is not None:
                return helps
            known = frozenset(obstacle.rules) in self.trials.known
            if known or self.trials.clock.left > 2 * self.others.search_seconds:
                return bool(obstacle.rules) and self.helps(outcome, obstacle.rules)
        return False
