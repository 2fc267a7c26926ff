"""Which orders share a backlog.

Orders of one customer and material whose waiting costs the same can share one backlog, filled
oldest first, with no change to the optimum. An order with a late profile is on its own until the
profile's last step, and shares from then on. Prices that differ by a constant do not stop sharing.
An order that must be delivered whole, or can be lost, is always on its own.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import zip_longest

import numpy as np

from scxl.common.arrays import Floats
from scxl.network.closures import NEVER
from scxl.network.demand import Demand
from scxl.network.scenario import Scenario


@dataclass(frozen=True, eq=False)
class Backlog:
    market: int
    price: Floats
    late_penalty: Floats
    orders: list[int]
    """Positions in `Scenario.orders`, oldest first."""
    cleared: bool
    """Its orders differ in price, so each keeps its own unfilled part and it ends at zero."""


@dataclass(frozen=True)
class Membership:
    """How one order is booked."""

    backlog: int | None
    joins: int
    """The period from which it is in its backlog; past the horizon if it has none."""
    split: bool
    """It has parts of its own, so not all of it need reach the backlog."""


class BacklogPools:
    """`not_before` keeps each order on its own until that period at least."""

    def __init__(self, scenario: Scenario, not_before: Sequence[int] = ()) -> None:
        self.backlogs: list[Backlog] = []
        self.entries: dict[int, Membership] = {}
        orders, never = scenario.orders, scenario.periods + 1
        joining = [max(pair) for pair in zip_longest(map(_joins, orders), not_before, fillvalue=0)]
        for (market, _, _, factor, _), members in _groups(scenario).items():
            sharing = [k for k in members if joining[k] < never]
            if len(sharing) > 1:
                sharing.sort(key=lambda k: (joining[k], orders[k].row.due, orders[k].name))
                model = orders[sharing[0]]
                cleared = any(orders[k].price[-1] != model.price[-1] for k in sharing)
                for k in sharing:
                    joins = joining[k]
                    split = cleared or joins > orders[k].first
                    self.entries[k] = Membership(len(self.backlogs), joins, split)
                late_penalty = model.late_penalty * factor
                self.backlogs.append(Backlog(market, model.price, late_penalty, sharing, cleared))
            for k in members:
                self.entries.setdefault(k, Membership(None, never, split=True))


def _groups(scenario: Scenario) -> dict[tuple[int, bytes, bytes, float, int | None], list[int]]:
    series = {id(s): s for order in scenario.orders for s in (order.price, order.late_penalty)}

    @cache
    def fingerprint(identity: int, relative: bool) -> bytes:
        values = series[identity]
        return (values - values[-1] if relative else values).tobytes()

    groups = defaultdict(list)
    for k, order in enumerate(scenario.orders):
        if order.quantity > 0:
            factor = order.profile[-1][1] if _has_profile(order) else 1.0
            price = fingerprint(id(order.price), True)
            late = fingerprint(id(order.late_penalty), False)
            groups[order.market, price, late, factor, order.priority].append(k)
    return groups


def _has_profile(order: Demand) -> bool:
    return bool(order.profile) and math.isfinite(order.late_penalty[0])


def _joins(order: Demand) -> int:
    if order.whole or order.can_be_lost:
        return NEVER
    if not _has_profile(order):
        return order.first
    return max(order.first, order.row.due + order.profile[-1][0] - 1)


def waiting_costs(order: Demand) -> Floats:
    """The late penalty on a unit delivered in period first, first + 1, ..., and lastly never."""
    return np.concatenate(([0.0], np.cumsum(order.late_rates())))
