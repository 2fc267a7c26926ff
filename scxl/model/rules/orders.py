"""Orders and forecasts: what is delivered, owed, cancelled, lost or left unfilled."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np

from scxl.common.arrays import Bools, Floats
from scxl.model.backlog_pools import BacklogPools, Membership, waiting_costs
from scxl.model.constraints import ConstraintBuilder, LinearTerms, times, total
from scxl.model.data import RuleContext, RuleData
from scxl.model.family import Family, Key, limited_rows
from scxl.network.scenario import Scenario

Lines = Mapping[int, tuple[int, float, Membership]]
"""For each order: the period in which it is first owed, its quantity, and its backlog."""


def ordered_so_far(scenario: Scenario, pools: BacklogPools) -> Floats:
    """For each backlog and period, the quantity of all orders that have joined it."""
    joined = np.zeros((len(pools.backlogs), scenario.periods))
    for k, entry in pools.entries.items():
        if entry.backlog is not None:
            joined[entry.backlog, entry.joins - 1] += scenario.orders[k].quantity
    return np.cumsum(joined, axis=1)


def prepare(context: RuleContext) -> RuleData:
    scenario, pools, markets = context.scenario, context.pools, context.layout.markets
    so_far = ordered_so_far(scenario, pools)
    lines = {
        k: (scenario.orders[k].first, scenario.orders[k].quantity, membership)
        for k, membership in pools.entries.items()
    }
    market_of = {
        "deliver": [backlog.market for backlog in pools.backlogs],
        "deliver_own": [order.market for order in scenario.orders],
        "sell_forecast": list(range(len(markets))),
    }
    constraints = [
        partial(_backlog, lines=lines),
        partial(_own_order, lines=lines),
        partial(_receive, market_of=market_of, stock_points=markets),
    ]
    families = _families(scenario, pools, context.reach.present[markets], so_far)
    return RuleData(families, constraints, {"deliver": so_far, "owed": so_far})


def _families(
    scenario: Scenario, pools: BacklogPools, present: Bools, so_far: Floats
) -> dict[str, Family]:
    """`present` says in which periods anything can reach each market."""
    shape = (len(pools.backlogs), scenario.periods)
    begun = so_far > 0
    price = np.reshape([backlog.price for backlog in pools.backlogs], shape)
    late_penalty = np.reshape([backlog.late_penalty for backlog in pools.backlogs], shape)
    may_wait = begun & np.isfinite(late_penalty)
    may_wait[[k for k, backlog in enumerate(pools.backlogs) if backlog.cleared], -1] = False
    served = present[[backlog.market for backlog in pools.backlogs]]
    due_now = np.diff(so_far, axis=1, prepend=0) > 0
    takes = scenario["Sales.capacity"]
    return {
        "deliver": Family.over(
            begun & served & (due_now | np.isfinite(late_penalty)), objective=price
        ),
        "owed": Family.over(may_wait, objective=-late_penalty),
        "taken": Family.over(limited_rows(takes) & present, upper=takes),
        "sell_forecast": Family.over(
            (scenario.forecast > 0) & present,
            upper=scenario.forecast,
            objective=scenario.forecast_price,
        ),
        "cancel": _cancellations(scenario, pools),
        **_own_parts(scenario, pools, present),
    }


def _cancellations(scenario: Scenario, pools: BacklogPools) -> Family:
    orders = scenario.orders
    allowed = [k for k in pools.entries if orders[k].cancel_penalty < np.inf]
    penalty = np.array([orders[k].cancel_penalty for k in allowed])
    never_delivering = [orders[k].quantity * orders[k].late_rates().sum() for k in allowed]
    # An order that costs less to leave unfilled is never worth cancelling.
    upper = penalty < never_delivering
    return Family.at(
        allowed, [orders[k].first for k in allowed], upper=upper, objective=-penalty
    ).whole()


def _own_parts(scenario: Scenario, pools: BacklogPools, present: Bools) -> dict[str, Family]:
    parts: dict[str, list[tuple[int, int, float]]] = {"deliver_own": [], "join": [], "unfilled": []}
    for k, entry in pools.entries.items():
        if not entry.split:
            continue
        order = scenario.orders[k]
        waited = waiting_costs(order)
        own = np.arange(order.first, int(min(entry.joins, order.last + 1)))
        own = own[present[order.market, own - 1] & np.isfinite(waited[own - order.first])]
        objectives = order.price[own - 1] - waited[own - order.first]
        parts["deliver_own"] += zip([k] * len(own), own.tolist(), objectives.tolist(), strict=True)
        backlog = None if entry.backlog is None else pools.backlogs[entry.backlog]
        if backlog:
            premium = order.price[-1] - backlog.price[-1]
            parts["join"].append((k, entry.joins, premium - waited[entry.joins - order.first]))
        if backlog is None or backlog.cleared:
            parts["unfilled"].append((k, order.first, -waited[-1]))
    columns = {name: np.reshape(found, (-1, 3)).T for name, found in parts.items()}
    return {
        name: Family.at(k, period, objective=objective)
        for name, (k, period, objective) in columns.items()
    }


def _backlog(model: ConstraintBuilder, lines: Lines) -> None:
    """What is owed grows by the orders that are not cancelled, and falls by deliveries."""
    change: dict[Key, LinearTerms] = defaultdict(list)
    ordered: dict[Key, float] = defaultdict(float)
    for row, period, owed in model.each("owed"):
        change[row, period].append(owed)
        if period < model.periods:
            change[row, period + 1].append(times(-1, owed))
    for row, period, delivery in model.each("deliver"):
        change[row, period].append(delivery)
    for k, (first, quantity, entry) in lines.items():
        if entry.backlog is None:
            continue
        key = (entry.backlog, entry.joins)
        if entry.split:
            change[key] += model.terms((k, entry.joins), join=-1)
        else:
            ordered[key] += quantity
            change[key] += model.terms((k, first), cancel=quantity)
    model.add_rule(
        "backlog", {key: total(terms) == ordered.get(key, 0) for key, terms in change.items()}
    )


def _own_order(model: ConstraintBuilder, lines: Lines) -> None:
    """An order with parts of its own is cancelled whole, or its parts add up to it."""
    parts: dict[int, LinearTerms] = {
        k: model.terms((k, first), cancel=quantity)
        for k, (first, quantity, entry) in lines.items()
        if entry.split
    }
    for name in ("deliver_own", "join", "unfilled"):
        for k, _, part in model.each(name):
            parts[k].append(part)
    model.add_rule(
        "own_order", {(k, lines[k][0]): total(terms) == lines[k][1] for k, terms in parts.items()}
    )


def _receive(
    model: ConstraintBuilder, market_of: Mapping[str, Sequence[int]], stock_points: Sequence[int]
) -> None:
    """Deliveries leave the balance, and a customer takes no more in a period than its capacity."""
    limited = bool(model.keys("taken"))
    received: dict[Key, LinearTerms] = defaultdict(list)
    for name, markets in market_of.items():
        for row, period, delivery in model.each(name):
            model.net_inflow[stock_points[markets[row]], period].append(times(-1, delivery))
            if limited:
                received[markets[row], period].append(delivery)
    model.define("customer_capacity", "taken", received.__getitem__)
