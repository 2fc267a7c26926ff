"""How an order fares in a plan, so that plans can be compared order by order."""

from collections.abc import Iterable
from dataclasses import dataclass

from scxl.results.orders import OrderOutcome

ALIKE = 1e-5


@dataclass(frozen=True)
class Fulfilment:
    """In shares of the order, since news can change its quantity and its due date."""

    missing: float
    """The share that is never delivered."""
    lateness: float
    """Each share that is delivered, times the periods by which it is late."""

    @classmethod
    def of(cls, quantity: float, due: int, deliveries: Iterable[tuple[int, float]]) -> "Fulfilment":
        if not quantity:
            return cls(0.0, 0.0)
        shares = [(period - due, part / quantity) for period, part in deliveries]
        return cls(1 - sum(share for _, share in shares), sum(late * s for late, s in shares))

    def beats(self, other: "Fulfilment") -> bool:
        """More of it is delivered, or as much and sooner."""
        if abs(self.missing - other.missing) > ALIKE:
            return self.missing < other.missing
        return self.lateness < other.lateness - ALIKE


def fulfilment_of(outcome: OrderOutcome) -> Fulfilment:
    return Fulfilment.of(outcome.order.quantity, outcome.order.row.due, outcome.deliveries)
