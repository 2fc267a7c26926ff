"""What it costs to put the orders with a priority first."""

import math

from scxl.common.problems import Problem
from scxl.common.wording import amount
from scxl.network.network import Network
from scxl.results.explain.variants import Variant

BLUR = 0.05
"""The share of the cost by which it may be uncertain without a word."""
UNKNOWN = (
    "What it costs to put orders with a priority first could not be established in the time, so "
    "priority_cost is blank. Allow more time."
)
UNKNOWN_BY_PRODUCT = (
    "What it costs to put orders with a priority first was not established for a network this "
    "large, so priority_cost is blank."
)
UNPROVEN = (
    "Time ran out before it was proven that the orders with a priority are served as early as they "
    "can be. The bound and the gap hold only for plans that serve them as well as this one. Allow "
    "more time."
)
NOT_PROVEN_BY_PRODUCT = (
    "This large network was planned product by product. That puts orders with a priority first, "
    "but does not prove that the late ones could not be earlier. The bound and the gap hold only "
    "for plans that serve them as well as this one."
)


def priority_cost(
    network: Network, profit: float, bound: float, unranked: Variant | None, *, hurried: bool = True
) -> tuple[float | None, list[Problem]]:
    """`unranked` is the same scenario without priorities, of which this plan is a plan too. Unless
    `hurried`, the searches had all the time that they could use."""
    if unranked is None or unranked.plan is None or math.isinf(unranked.bound):
        blank = ("time_limit", UNKNOWN) if hurried else ("gap", UNKNOWN_BY_PRODUCT)
        return None, [network.setting_problem("warning", *blank)]
    cost = max(unranked.profit - profit, 0.0)
    least, most = max(unranked.profit - bound, 0.0), max(unranked.bound - profit, 0.0)
    if most - least <= max(BLUR * cost, 0.005, 1e-7 * abs(profit)):
        return cost, []
    setting, fix = (
        ("gap", "Lower the gap") if unranked.proven else ("time_limit", "Allow more time")
    )
    advice = f" {fix} for a closer figure." if unranked.proven or hurried else ""
    message = (
        f"Putting orders with a priority first costs between {amount(least)} and {amount(most)}. "
        f"priority_cost shows {amount(cost)}, the difference between two plans that may each fall "
        f"short of the best.{advice}"
    )
    return cost, [network.setting_problem("warning", setting if advice else "gap", message)]
