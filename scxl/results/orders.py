"""What a solution means for each order."""

from collections import defaultdict, deque
from collections.abc import Container
from dataclasses import dataclass

from scxl.network.demand import Demand
from scxl.solve.solution import Solution

NEARLY_ALL = 20
"""An order that is short by this many specks of rounding noise counts as complete."""


@dataclass(frozen=True, eq=False)
class OrderOutcome:
    order: Demand
    status: str
    deliveries: list[tuple[int, float]]
    delivered: float
    revenue: float
    penalty: float
    lost_penalty: float = 0.0
    """The part of its penalty that is paid on what is lost."""

    @property
    def completed(self) -> int | None:
        done = self.status in ("on time", "late") and self.deliveries
        return self.deliveries[-1][0] if done else None

    @property
    def punctual(self) -> float:
        """The quantity delivered when it was due."""
        return sum(quantity for period, quantity in self.deliveries if period <= self.order.row.due)


def outcomes(solution: Solution, lines: Container[int] | None = None) -> list[OrderOutcome]:
    """Of every order, or of those with these line numbers."""
    cancelled = {k for k, _, _ in solution.nonzero("cancel")}
    deliveries = _allot(solution, cancelled)
    return [
        OrderOutcome(order, "cancelled", [], 0.0, 0.0, order.cancel_penalty)
        if k in cancelled
        else _outcome(order, deliveries[k], NEARLY_ALL * solution.dust)
        for k, order in enumerate(solution.data.scenario.orders)
        if lines is None or order.line in lines
    ]


def _allot(solution: Solution, cancelled: set[int]) -> dict[int, list[tuple[int, float]]]:
    """Hands each backlog's deliveries to its orders, oldest first."""
    pools, orders = solution.data.pools, solution.data.scenario.orders
    allotted = defaultdict(list)
    for k, period, quantity in solution.nonzero("deliver_own"):
        allotted[k].append((period, quantity))

    joined = {k: quantity for k, _, quantity in solution.nonzero("join")}
    owed = {
        k: joined.get(k, 0.0) if entry.split else orders[k].quantity * (k not in cancelled)
        for k, entry in pools.entries.items()
    }
    queues = [deque(k for k in backlog.orders if owed[k]) for backlog in pools.backlogs]
    for backlog, period, left in solution.nonzero("deliver"):
        queue = queues[backlog]
        while left > solution.dust and queue and pools.entries[queue[0]].joins <= period:
            k = queue[0]
            part = owed[k] if left > owed[k] - solution.dust else left
            allotted[k].append((period, part))
            left, owed[k] = left - part, owed[k] - part
            if not owed[k]:
                queue.popleft()
    return allotted


def _outcome(order: Demand, deliveries: list[tuple[int, float]], noise: float) -> OrderOutcome:
    delivered = sum(quantity for _, quantity in deliveries)
    revenue = sum(quantity * order.price[period - 1] for period, quantity in deliveries)
    complete = order.quantity - delivered <= min(noise, 5e-7 * order.quantity)
    if complete and all(period <= order.row.due for period, _ in deliveries):
        return OrderOutcome(order, "on time", deliveries, order.quantity, revenue, 0.0)
    rates = order.late_rates()
    penalty = sum(quantity * rates[: period - order.first].sum() for period, quantity in deliveries)
    if complete:
        return OrderOutcome(order, "late", deliveries, order.quantity, revenue, penalty)
    penalty += (order.quantity - delivered) * rates.sum()
    if order.can_be_lost:
        lost = (order.quantity - delivered) * order.lost_penalty
        return OrderOutcome(order, "short", deliveries, delivered, revenue, penalty, lost)
    return OrderOutcome(order, "unfilled", deliveries, delivered, revenue, penalty)
