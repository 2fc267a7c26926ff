"""What an order loses to: other orders, or what it would cost. Both come from comparing plans."""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from scxl.common.wording import amount, listing
from scxl.network.describing import describe
from scxl.results.discretion import DEARER, private
from scxl.results.explain.fulfilment import fulfilment_of
from scxl.results.explain.obstacles import action
from scxl.results.explain.variants import Variant
from scxl.results.orders import OrderOutcome
from scxl.results.plan import Plan

_LINES = {
    "holding": "holding stock",
    "end_penalties": "end penalties",
    "shortfall_penalties": "missing safety stock",
    "change_penalties": "changing the accepted plan",
    "trucks": "trucks",
    "overtime": "overtime",
    "disposal": "scrapping",
}
ROUGH = 0.02
"""A figure that the gaps leave less sure than this share is given as `about`."""


def outranked(plan: Plan, outcome: OrderOutcome, unranked: Variant | None) -> str:
    """The orders that gain from the priorities by which this one loses."""
    order = outcome.order
    if unranked is None or not unranked.helps(order.line, fulfilment_of(outcome)):
        return ""
    first = _losers(plan, unranked, (order.priority or math.inf) - 1)
    return f"orders with a higher priority go first: {listing(first, 3)}" if first else ""


def _losers(plan: Plan, other: Variant, rank: float) -> list[str]:
    """The orders of this priority or a higher one that the other plan serves worse."""
    return _served_worse((o for o in plan.outcomes if 0 < (o.order.priority or 0) <= rank), other)


def _served_worse(outcomes: Iterable[OrderOutcome], other: Variant) -> list[str]:
    worse = (o.order for o in outcomes if fulfilment_of(o).beats(other.fulfilments[o.order.line]))
    return list(dict.fromkeys(order.name for order in worse))


def trade_off(plan: Plan, bound: float, outcome: OrderOutcome, firm: Variant) -> list[str]:
    """`firm` is the best plan that has the order on time."""
    assert firm.plan is not None
    order, profit = outcome.order, plan.money["profit"]
    noise = 1e-7 * max(abs(profit), plan.scenario.order_value, 1e-3)
    if firm.bound > profit - noise:
        if first := _losers(plan, firm, order.priority or math.inf):
            return [
                f"being on time would hold up other orders with a priority: {listing(first, 3)}"
            ]
        if firm.profit > profit + noise:
            gain = amount(firm.profit - profit)
            better = private(
                f"a plan that has it on time earns {gain} more",
                "it could be on time in a better plan",
            )
            return [f"{better}, which the search stopped short of"]
        if firm.profit < profit - noise:
            slight = "what being on time would cost is too little to tell within the gap"
            return [private(slight, "it could be on time in a plan that is about as good")]
        return [_tie(plan, firm)]
    units = order.quantity - sum(part for t, part in outcome.deliveries if t == order.first)
    price = order.price[order.first - 1]
    revenue = order.quantity * price - outcome.revenue
    extra = profit - firm.profit + revenue + outcome.penalty
    if extra <= outcome.penalty + noise and revenue < 0:
        waits = f"its price is higher later, which earns {amount(-revenue)} more"
        return [private(waits, "it is planned for a later date")]
    about = "about " if firm.bound - firm.profit + bound - profit > ROUGH * extra else ""
    size, part = max(_extra_costs(plan, firm.plan, order.line))
    where = f"{'mostly' if size > extra / 2 else 'partly'} for {part}"
    cost = f"{about}{amount(extra / units)} a unit"
    if outcome.status == "late":
        penalty = f"its late penalty is {amount(outcome.penalty / units)} a unit"
        dear = f"being on time would cost {cost} more, {where}"
        return [private(dear, f"it could be on time {DEARER}"), private(penalty)]
    dear = f"serving it on time would cost {cost} against a price of {amount(price)}, {where}"
    return [private(dear, f"it could be served on time {DEARER}")]


def _tie(plan: Plan, firm: Variant) -> str:
    """Equal profits often mean only that another order takes its place in the queue."""
    same = private(
        "a plan that has it on time earns the same", "it could be on time in an equally good plan"
    )
    worse = _served_worse(plan.outcomes, firm)
    return f"{same}, but that one serves {listing(worse, 3)} worse" if worse else same


def _extra_costs(plan: Plan, other: Plan, line: int) -> Iterator[tuple[float, str]]:
    for name in ("buy", "ship", "run"):
        extra = (other.costs(name) - plan.costs(name)).sum(axis=1)
        if len(extra):
            yield extra.max(), action(plan, name, int(np.argmax(extra)))
    for item, words in _LINES.items():
        yield other.money[item] - plan.money[item], words
    fixed = (other.resource_costs[0] - plan.resource_costs[0]).sum(axis=1)
    for row, extra in zip(plan.network.resources, fixed, strict=True):
        yield extra, f"the fixed cost of {describe(row)}"
    unsold = (plan.forecast_sold - other.forecast_sold) * plan.scenario.forecast_price
    yield unsold.sum(), "forecast sales given up"
    losses = sorted(
        (theirs.revenue - theirs.penalty - ours.revenue + ours.penalty, ours.order.name)
        for ours, theirs in zip(plan.outcomes, other.outcomes, strict=True)
        if ours.order.line != line
    )
    if losses:
        yield (
            -sum(loss for loss, _ in losses),
            f"serving other orders worse, such as {losses[0][1]}",
        )
