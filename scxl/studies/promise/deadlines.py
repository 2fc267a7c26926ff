"""Plans in which a new order is complete by a period, and chosen orders fall behind by nothing.

Each deadline is a late penalty on that one period. With all other money
taken out, the best plan shows exactly whether the deadlines can be met. With the money left in
the penalty is high, and a plan counts only if it pays none of it. Priorities come before any
penalty, so beside them a deadline is a hard rule.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from scxl.common.arrays import Floats
from scxl.model.rules.priority import ranks
from scxl.network.demand import Demand
from scxl.network.network import Network
from scxl.network.scenario import Scenario
from scxl.results.result import Result
from scxl.schema.rows import LateStep, Order
from scxl.studies.outcomes import orders_by_line, records
from scxl.studies.restating import nearly, settled, unused_name, with_settled_orders


@dataclass(frozen=True, eq=False)
class Fate:
    """What a plan does for one order line."""

    received: Floats
    """By the end of each period."""
    cancelled: bool

    def behind(self, earlier: "Fate") -> float:
        """The most by which it trails the earlier plan in any period."""
        most, whole = float((earlier.received - self.received).max()), earlier.received[-1]
        return most if whole - most < nearly(whole) else 0.0

    def worse_than(self, earlier: "Fate") -> bool:
        return self.behind(earlier) > 0 or (self.cancelled and not earlier.cancelled)


def fates(
    result: Result, periods: int, origins: Mapping[int, int] | None = None
) -> dict[int, Fate]:
    """By line. `origins` gives the line that each planned line is a piece of."""
    orders = orders_by_line(result)
    lines = origins or {line: line for line in orders}
    arriving: dict[int, Floats] = defaultdict(lambda: np.zeros(periods))
    for row in records(result.tables["Deliveries"]):
        arriving[lines[row["line"]]][row["period"] - 1] += row["quantity"]
    return {
        lines[line]: Fate(arriving[lines[line]].cumsum(), order["status"] == "cancelled")
        for line, order in orders.items()
    }


class Deadlines:
    """Restates a scenario whose last order is the new one, to be complete `by` a period.

    `plain` is the scenario's network. With a `weight` of None it is that network without money,
    and profit is minus the quantity that misses its deadline.
    `origins` gives, for each line of `network`, the line that it is a piece of.
    """

    def __init__(
        self,
        scenario: Scenario,
        plain: Network,
        by: int,
        spared: Mapping[int, Fate],
        weight: float | None,
    ) -> None:
        self.scenario, self.plain, self.weight = scenario, plain, weight
        self.is_hard = weight is not None and bool(ranks(scenario))
        self.profiles: dict[tuple[tuple[int, float], ...], str] = {}
        self.taken = {step.profile for step in self.plain.late_profiles}
        *others, new = scenario.orders
        pieces = [
            (order.line, piece)
            for order in others
            for piece in self._pieces(order, spared.get(order.line))
        ]
        no_penalty = np.zeros(scenario.periods - new.first + 1)
        # The period is taken as agreed, so the order is neither lost nor hurried before it.
        agreed = replace(self._binding(new), max_late=None, priority=None)
        pieces.append((new.line, self._due_by(agreed, no_penalty, by)))
        self.origins = {k: line for k, (line, _) in enumerate(pieces, 1)}
        self.network = self._network([piece for _, piece in pieces])

    def _pieces(self, order: Demand, fate: Fate | None) -> Iterator[Order]:
        """A spared order becomes one piece per delivery that it had, each with its deadline."""
        if fate is None or fate.cancelled or not order.quantity:
            yield self._on_own_terms(self._settled(order), order)
            return
        whole = self._binding(order)
        if fate.received[order.first - 1] >= nearly(order.quantity):
            yield replace(whole, firm=True)
            return
        parts = np.diff(fate.received, prepend=0)
        left = order.quantity
        for period in np.flatnonzero(parts > 0).tolist():
            part = replace(whole, quantity=min(float(parts[period]), left))
            left -= part.quantity
            yield self._due_by(part, self._rates(order), period + 1)
        if fate.received[-1] < nearly(order.quantity):
            yield self._on_own_terms(replace(whole, quantity=left), order)

    def _settled(self, order: Demand) -> Order:
        row = settled(order)
        if self.weight is not None:
            return row
        cancel, lost = (None if p is None else 0.0 for p in (row.cancel_penalty, row.lost_penalty))
        return replace(row, price=0.0, cancel_penalty=cancel, lost_penalty=lost, priority=None)

    def _binding(self, order: Demand) -> Order:
        return replace(self._settled(order), cancel_penalty=None)

    def _rates(self, order: Demand) -> Floats:
        """Those of waiting; a loss has its own penalty. One that may not wait needs none."""
        rates = np.nan_to_num(replace(order, last=math.inf).late_rates(), posinf=0.0)
        return np.zeros_like(rates) if self.weight is None else rates

    def _on_own_terms(self, row: Order, order: Demand) -> Order:
        penalty = order.late_penalty
        if math.isinf(penalty[0]):
            return row
        if self.weight is None:
            return replace(row, late_penalty=0.0)
        if (penalty == penalty[0]).all():
            return replace(row, late_penalty=float(penalty[0]))
        return self._at_rates(row, self._rates(order))

    def _due_by(self, row: Order, rates: Floats, deadline: int) -> Order:
        if self.is_hard:
            return self._at_rates(
                replace(row, max_late=deadline - row.due, lost_penalty=None), rates
            )
        if row.max_late == deadline - row.due and row.lost_penalty is not None:
            row = replace(row, lost_penalty=row.lost_penalty + (self.weight or 1.0))
        steep = rates.copy()
        steep[deadline - max(row.due, 1)] += self.weight or 1.0
        return self._at_rates(row, steep)

    def _at_rates(self, row: Order, rates: Floats) -> Order:
        """`rates` run from the first period in which it is owed."""
        age = max(row.due, 1) - row.due + 1
        changes = np.flatnonzero(np.diff(rates, prepend=-1.0)).tolist()
        steps = tuple((age + k, float(rates[k])) for k in changes)
        if steps not in self.profiles:
            self.profiles[steps] = unused_name(f"deadline {len(self.profiles)}", self.taken)
        return replace(row, late_penalty=1.0, late_profile=self.profiles[steps])

    def _network(self, orders: list[Order]) -> Network:
        steps = [
            LateStep(profile=name, periods_late=age, factor=factor)
            for profile, name in self.profiles.items()
            for age, factor in profile
        ]
        # Each order now carries its own late penalties, disruptions included.
        network = with_settled_orders(self.plain, self.scenario, orders)
        disruptions = [
            replace(row, active=False) if row.what == "Sales.late_penalty" else row
            for row in network.disruptions
        ]
        return replace(
            network,
            late_profiles=(*self.plain.late_profiles, *steps),
            disruptions=tuple(disruptions),
        )
