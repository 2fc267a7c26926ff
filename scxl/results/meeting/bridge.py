"""From the baseline's profit to a plan's, with cash, stock and notional penalties kept apart.

Late, cancel and lost penalties are taken to be paid to customers. End, shortfall and change
penalties are paid to nobody: they only steer the plan. Profit knows closing stock only by its end
penalty, so the bridge shows what that stock costs to replace, and the rest of the penalty as
notional.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from scxl.common.wording import listing
from scxl.network.network import Network, StockPoint
from scxl.network.replacement import ReplacementCosts
from scxl.results.result import Result

CASH, STOCK, NOTIONAL = "cash", "stock", "notional"
SAME = 1e-9
"""Closing stocks that differ by less than this share are the same."""


@dataclass(frozen=True)
class BridgeStep:
    item: str
    words: tuple[str, str, str]
    """Where it lowers profit, where it is nil, and where it raises profit."""
    meaning: str
    lines: tuple[str, ...] = ()
    """The items of Summary that it adds up."""


def _cost(item: str, noun: str, meaning: str, *lines: str) -> BridgeStep:
    words = (f"Extra {noun}", noun.capitalize(), f"Saved on {noun}")
    return BridgeStep(item, words, meaning, lines or (item,))


_CASH = (
    BridgeStep(
        "revenue",
        ("Revenue lost", "Revenue", "Revenue gained"),
        "Earned on deliveries within the horizon. What is owed at its end earns nothing here.",
        ("revenue",),
    ),
    _cost("freight", "freight", "Transport by the unit, and whole trucks.", "freight", "trucks"),
    _cost("purchases", "purchases", "Paid to suppliers."),
    _cost("production", "production costs", "Running costs and setups.", "production", "setups"),
    _cost("overtime", "overtime", "The use of resources above their capacity."),
    _cost("fixed_costs", "fixed costs", "Charged for each dispatch, and for resources in use."),
    _cost("holding", "holding costs", "On stock, and on goods in transit."),
    _cost("disposal", "scrapping costs", "Paid to scrap goods."),
    _cost(
        "customer_penalties",
        "penalties paid to customers",
        "For late, cancelled and lost orders, at the rates typed.",
        *("late_penalties", "cancel_penalties", "lost_penalties"),
    ),
)
_USED_UP = BridgeStep(
    "stock_used_up",
    ("Stock used up or lost",) * 3,
    "Materials that end with less stock than in the baseline, at what it costs there to replace.",
)
_LEFT_OVER = BridgeStep(
    "stock_left_over",
    ("Stock left over",) * 3,
    "Materials that end with more, valued likewise. It is worth that only if it is used later.",
)
_END = BridgeStep(
    "end_penalties",
    ("Closing stock penalties, less the stock counted above",) * 3,
    "Paid to nobody. Profit counts these penalties in place of the value of the stock.",
    ("end_penalties",),
)
_STEERING = (
    _cost(
        "shortfall_penalties",
        "safety stock penalties",
        "Paid to nobody: they steer the plan towards its safety stocks.",
    ),
    _cost(
        "change_penalties",
        "change penalties",
        "Paid to nobody: they steer the plan towards the accepted one.",
    ),
)
_SUBTOTALS = {
    CASH: ("cash_change", "Change in cash", "Money received less money paid, within the horizon."),
    STOCK: ("stock_change", "Change in stock", "Goods that arrive after the horizon are left out."),
    NOTIONAL: ("notional_change", "Change in notional penalties", "No money changes hands."),
}
_REAL: dict[str, Any] = {
    "item": "cash_and_stock",
    "step": "Cash and stock together",
    "kind": "memo",
    "meaning": "The two subtotals above: the change in profit, without notional penalties.",
}
_CALM: dict[str, Any] = {
    "item": "calm_cost",
    "step": "Of all this, given up to change fewer rows",
    "kind": "note",
    "meaning": "Already in the steps above. A plan with more changes earns this much more, and "
    "serves no order better. A smaller Gap in Settings gives up less.",
}


def bridge(network: Network, result: Result, baseline: Result) -> list[dict[str, Any]]:
    """The same rows for every plan. Amounts are whole cents, each within a cent of the truth."""
    before, after = baseline.figures, result.figures

    def measured(step: BridgeStep, less: float = 0.0) -> dict[str, Any]:
        # A baseline that release 1 kept lacks the later lines.
        old, new = (sum(f.get(line) or 0.0 for line in step.lines) for f in (before, after))
        effect = (new - old if step.item == "revenue" else old - new) - less
        return {"step": step, "amount": effect, "baseline": old, "plan": new}

    values, unvalued = _stock_changes(network, result, baseline)
    used_up = {"step": _USED_UP, "amount": sum(min(value, 0.0) for value in values)}
    left_over = {"step": _LEFT_OVER, "amount": sum(max(value, 0.0) for value in values)}
    sections = {
        CASH: [measured(step) for step in _CASH],
        STOCK: [used_up, left_over],
        NOTIONAL: [measured(_END, less=sum(values)), *map(measured, _STEERING)],
    }
    start = baseline.profit or 0.0
    rows = {row["item"]: row for row in _in_cents(start, sections)}
    reached = _cents(start) + sum(_cents(rows[item]["amount"]) for item, *_ in _SUBTOTALS.values())
    if unvalued:
        rows["stock_change"]["meaning"] += (
            f" So is the change in {listing(unvalued)}, for which the baseline has no source."
        )
    return [
        _profit("baseline_profit", "Profit in the baseline", baseline, _cents(start)),
        *rows.values(),
        _CALM | {"amount": -_cents(after.get("calm_cost") or 0.0) / 100},
        _profit("profit", "Profit in this plan", result, reached),
    ]


def _in_cents(start: float, sections: dict[str, list[dict[str, Any]]]) -> Iterator[dict[str, Any]]:
    """The running total is rounded, and not the steps, so that no cent goes astray."""
    running = start
    for kind, steps in sections.items():
        opening = _cents(running)
        for row in steps:
            step, last = row["step"], _cents(running)
            running += row["amount"] if abs(row["amount"]) > 1e-7 else 0.0
            cents = _cents(running) - last
            words = step.words[(cents >= 0) + (cents > 0)]
            said = {"item": step.item, "step": words, "kind": kind, "meaning": step.meaning}
            yield row | said | {"amount": cents / 100}
        item, words, meaning = _SUBTOTALS[kind]
        said = {"item": item, "step": words, "kind": "subtotal", "meaning": meaning}
        yield said | {"amount": (_cents(running) - opening) / 100}
        if kind == STOCK:
            yield _REAL | {"amount": (_cents(running) - _cents(start)) / 100}


def _profit(item: str, words: str, result: Result, cents: int) -> dict[str, Any]:
    meaning = "Revenue less every cost and penalty, the notional ones too."
    if result.bound is None:
        meaning += " The search ended before it knew how much more a plan could earn."
    elif (slack := result.bound - (result.profit or 0.0)) >= 0.005:
        meaning += f" The best plan may earn up to {slack:,.2f} more."
    if result.status != "optimal":
        words += ", as far as the search got"
    row = {"item": item, "step": words, "kind": "profit", "meaning": meaning}
    return row | {"amount": cents / 100}


def _cents(money: float) -> int:
    return round(100 * money)


def _stock_changes(
    network: Network, result: Result, baseline: Result
) -> tuple[list[float], list[str]]:
    """The change in the value of each material's closing stock, and those that have no value."""
    old, new = (_closing(network, plan) for plan in (baseline, result))
    changes = {p: new[p] - old[p] for p in new if not math.isclose(new[p], old[p], rel_tol=SAME)}
    if not changes:
        return [], []
    costs = _unit_values(network)
    values: dict[str, float] = defaultdict(float)
    unvalued: dict[str, float] = defaultdict(float)
    for place, change in changes.items():
        if place in costs:
            values[place[1]] += change * costs[place]
        else:
            unvalued[place[1]] += change
    return list(values.values()), [name for name, units in unvalued.items() if abs(units) > 1e-6]


def _closing(network: Network, result: Result) -> dict[StockPoint, float]:
    stock = result.tables["Stock"]
    last = stock[stock["period"] == network.settings.periods]
    places = zip(last["node"], last["material"], strict=True)
    return dict(zip(places, last["quantity"].tolist(), strict=True))


def _unit_values(network: Network) -> dict[StockPoint, float]:
    """Where nothing can be brought, a unit is worth the least that it costs anywhere else."""
    costs = ReplacementCosts(network)
    landed = {place: float(costs.landed[k]) for place, k in costs.layout.stock_points.items()}
    least: dict[str, float] = defaultdict(lambda: math.inf)
    for (_, material), cost in landed.items():
        least[material] = min(least[material], cost)
    values = {p: cost if cost < math.inf else least[p[1]] for p, cost in landed.items()}
    return {place: value for place, value in values.items() if value < math.inf}
