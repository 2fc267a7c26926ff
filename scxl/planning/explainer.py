"""Shares the time that the search has left among the things to be said about a plan."""

from dataclasses import dataclass, field
from typing import Any

from scxl.common.problems import Problem
from scxl.model.rules import priority
from scxl.network.scenario import Scenario
from scxl.planning.side_solve import SideSolve
from scxl.results.explain.bottlenecks import bottlenecks
from scxl.results.explain.conflicts import conflicts
from scxl.results.explain.priorities import priority_cost
from scxl.results.explain.reasons import reasons
from scxl.results.explain.variants import unranked
from scxl.results.plan import Plan
from scxl.solve.attempt import Attempt
from scxl.solve.clock import Clock
from scxl.solve.duals import DualValues
from scxl.solve.solver import ModelSolver

LEAST_TO_EXPLAIN = 0.5
"""Seconds, even when the search has used up the time limit."""
HEAD_START = 0.25
"""The share of the time limit for which the search has the machine to itself."""
ESTIMATED = (
    "This large network was planned product by product, so the figures in Bottlenecks are "
    "rough estimates. To check one, add the capacity in Disruptions and plan again."
)


@dataclass
class Explanation:
    reasons: dict[int, str] = field(default_factory=dict)
    bottlenecks: list[dict[str, Any]] = field(default_factory=list)
    figures: dict[str, Any] = field(default_factory=dict)
    """Items of the Summary."""
    problems: list[Problem] = field(default_factory=list)


class Explainer:
    def __init__(self, scenario: Scenario, gap: float) -> None:
        self.scenario, self.gap, self.clock = scenario, gap, Clock(0)
        has_ranks = bool(priority.ranks(scenario))
        self.unranked = SideSolve(lambda: unranked(scenario), gap) if has_ranks else None

    def keep_up(self, search: Clock) -> None:
        """A long search would leave no time for the solves that the plan is compared with."""
        if self.unranked and search.elapsed > HEAD_START * (search.elapsed + search.left):
            self.unranked.start(search.left)

    def begin(self, search: Clock) -> Clock:
        self.clock = Clock(max(search.left, LEAST_TO_EXPLAIN, search.elapsed / 25))
        return self.clock

    def stop(self) -> None:
        if self.unranked:
            self.unranked.stop()

    def conflicts(self) -> list[Problem]:
        self.stop()
        return conflicts(self.scenario, self.clock)

    def explain(
        self, attempt: Attempt, solver: ModelSolver, plan: Plan, bound: float
    ) -> Explanation:
        if self.unranked:
            self.unranked.start(self.clock.left)
        duals = DualValues(solver, plan.solution, self.clock, idle=attempt.finished)
        said, free = Explanation(bottlenecks=bottlenecks(plan, duals)), None
        if self.unranked:
            free = self.unranked.result(self.clock)
            cost, said.problems = priority_cost(plan.network, plan.money["profit"], bound, free)
            said.figures["priority_cost"] = cost
        if duals.estimated and said.bottlenecks:
            said.problems.append(plan.network.setting_problem("warning", "gap", ESTIMATED))
        said.reasons = reasons(plan, duals, free)
        return said
