"""A variant of the scenario, solved only to be compared with the plan."""

import math
from collections import defaultdict
from dataclasses import dataclass, field, replace

from scxl.network.scenario import Scenario
from scxl.results.explain.fulfilment import Fulfilment, fulfilment_of
from scxl.results.plan import Plan
from scxl.results.result import Result
from scxl.solve.attempt import Attempt
from scxl.solve.clock import Clock
from scxl.solve.waiting import wait_for


@dataclass(frozen=True, eq=False)
class Variant:
    profit: float = -math.inf
    bound: float = -math.inf
    proven: bool = True
    """Whether it met its gap, or was shown to have no plan."""
    fulfilments: dict[int, Fulfilment] = field(default_factory=dict)
    """By order line."""
    plan: Plan | None = None

    def helps(self, line: int, other: Fulfilment) -> bool:
        return line in self.fulfilments and self.fulfilments[line].beats(other)


def solved(scenario: Scenario, gap: float, clock: Clock) -> Variant | None:
    """None if time ran out before there was a plan, or a proof that there is none."""
    with clock.branch() as own:
        attempt = Attempt(scenario, gap, own, reusable=False)
        if own.left:
            wait_for(attempt.run, own, lambda: False)
    standing = attempt.standing()
    solver = standing.solver
    if standing.x is None or solver is None or solver.incumbent is None:
        return Variant() if standing.infeasible else None
    plan = Plan(solver.solution(standing.x))
    profit, proven = plan.money["profit"], solver.incumbent.settled and attempt.priorities_proven
    fulfilments = {outcome.order.line: fulfilment_of(outcome) for outcome in plan.outcomes}
    return Variant(profit, max(standing.bound, profit), proven and solver.proven, fulfilments, plan)


def of_result(result: Result) -> Variant | None:
    """Likewise from a plan's tables."""
    if result.profit is None:
        return Variant() if result.status == "infeasible" else None
    parts = defaultdict(list)
    for part in (
        result.tables["Deliveries"][["line", "period", "quantity"]].to_numpy(float).tolist()
    ):
        parts[part[0]].append((int(part[1]), part[2]))
    orders = result.tables["OrderPlan"][["line", "quantity", "due"]].to_numpy(float).tolist()
    found = {int(line): Fulfilment.of(size, due, parts[line]) for line, size, due in orders}
    return Variant(result.profit, math.inf, result.status == "optimal", found)


def unranked(scenario: Scenario) -> Scenario:
    return replace(scenario, orders=tuple(replace(o, priority=None) for o in scenario.orders))
