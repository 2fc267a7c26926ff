"""What the checks share: the plan, the scale of its figures, and the Summary as it should be."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from scxl.audit.findings import Findings, differs, name_of
from scxl.audit.listings import Listing, PlanListings, numbers
from scxl.audit.terms.scenario import Terms
from scxl.common.arrays import Floats
from scxl.network.network import StockPoint
from scxl.schema import rows

NOISE = 1e-3
"""The share of a large figure that counts toward the scale of a small one beside it."""


def by_period(owners: Sequence[rows.Row]) -> Callable[[int, int], str]:
    return lambda owner, period: f"{name_of(owners[owner])}, period {period + 1}"


def by_row(listing: Listing) -> Callable[[int], str]:
    return lambda row: by_period(listing.owners)(listing.owner[row], listing.period[row] - 1)


class Ledger:
    def __init__(self, terms: Terms, plan: PlanListings, findings: Findings) -> None:
        self.terms, self.plan, self.network = terms, plan, terms.network
        self.findings, self.flag = findings, findings.flag
        self.shipped = plan.shipments.spread(terms.horizon)
        self.started = plan.runs.spread(terms.horizon)
        self.bought = plan.purchases.spread(terms.horizon)
        self.held = plan.stock.spread(terms.horizon)
        self.received = self._received()
        """What each customer takes of each material, by period."""
        self.figures: dict[str, float] = defaultdict(float)
        self.doubt: dict[str, float] = defaultdict(float)
        """For a Summary item, the scale that a rounded quantity times a steep penalty gives it."""
        self._typical, self._least = self._typical_quantities()

    def scale(self, materials: Iterable[str]) -> Floats:
        """A column of each material's typical movement. Capacities say nothing about that."""
        return np.array([max(self._typical.get(m, 0), self._least) for m in materials])[:, None]

    def scale_of(self, quantities: Floats) -> Floats:
        """A column of each row's mean quantity in the periods in which it has any."""
        used = np.maximum((quantities > 0).sum(axis=1, keepdims=True), 1)
        scale: Floats = np.maximum(quantities.sum(axis=1, keepdims=True) / used, self._least)
        return scale

    def charge(self, item: str, rates: Floats, quantities: Floats, scale: Floats) -> None:
        """Books a penalty, where it is not blank."""
        rates = np.nan_to_num(rates)
        self.figures[item] += float((rates * quantities).sum())
        self.doubt[item] += NOISE * float((rates * scale).max(initial=0))

    def check_column(self, listing: Listing, column: str, true: Floats) -> None:
        shown = numbers(listing.frame, column)
        wrong = differs(shown, true, 0) if column == "cost" else shown != true
        self.flag(listing.name, f"'{column}' is wrong", wrong, by_row(listing), shown, true)

    def check_amounts(
        self, listing: Listing, column: str, true: Floats, scale: Floats | float = 0
    ) -> None:
        """Compares a column with an array of owners by periods."""
        shown, listed = numbers(listing.frame, column), listing.at(true)
        wrong = differs(shown, listed, listing.at(np.broadcast_to(scale, true.shape)))
        self.flag(listing.name, f"'{column}' is wrong", wrong, by_row(listing), shown, listed)

    def _received(self) -> dict[StockPoint, Floats]:
        terms = self.terms
        markets: dict[StockPoint, int] = {}
        taken = np.zeros((0, terms.horizon))
        for listing, buyers in (
            (self.plan.deliveries, terms.orders),
            (self.plan.forecast, terms.markets),
        ):
            found = [markets.setdefault((b.customer, b.material), len(markets)) for b in buyers]
            taken = np.pad(taken, ((0, len(markets) - len(taken)), (0, 0)))
            cells = np.array(found, dtype=np.int64)[listing.owner], listing.period - 1
            np.add.at(taken, cells, listing.quantity)
        return dict(zip(markets, taken, strict=True))

    def _typical_quantities(self) -> tuple[dict[str, float], float]:
        network, seen = self.network, defaultdict(list)
        for order in self.terms.orders:
            seen[order.material].append(order.quantity)
        for arrival in self.terms.pipeline:
            seen[arrival.material].append(arrival.quantity)
        for arc, size in zip(network.arcs, self.shipped.max(axis=1).tolist(), strict=True):
            seen[arc.material].append(size)
        largest_run: dict[str, float] = defaultdict(float)
        for run, size in zip(network.production, self.started.max(axis=1).tolist(), strict=True):
            largest_run[run.recipe] = max(largest_run[run.recipe], size)
        for part in network.recipes:
            seen[part.material].append(abs(part.quantity) * largest_run[part.recipe])
        typical = {material: _median(sizes) for material, sizes in seen.items()}
        overall = _median(typical.values()) or _median(self.held.max(axis=1).tolist())
        return typical, NOISE * overall


def _median(sizes: Iterable[float]) -> float:
    positive = sorted(size for size in sizes if size > 0)
    return positive[(len(positive) - 1) // 2] if positive else 0.0
