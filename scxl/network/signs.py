"""The first sign by which two scenarios can be told apart: a figure that differs between them."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from scxl.common.arrays import Floats
from scxl.common.wording import amount
from scxl.network import days, disruptions
from scxl.network.demand import Demand
from scxl.network.describing import describe
from scxl.network.figures import Figures
from scxl.network.scenario import Scenario
from scxl.schema import rows
from scxl.schema.columns import Kind, label
from scxl.schema.tables import DISRUPTABLE

SAME = 1e-12
"""Figures that differ by less than this share were only worked out in another order."""


@dataclass(frozen=True)
class Sign:
    period: int
    words: str
    """What is seen then in the one scenario, against the other."""


@dataclass(frozen=True, eq=False)
class _Series:
    """A figure by row and period."""

    values: Floats
    subject: Callable[[int], str]
    shown: Callable[[float], str]


class Observed:
    """All that can be seen of a scenario, each figure in the period in which it holds.

    Lead times are those before any wait: that a site will still be closed when goods arrive
    shows only then.
    """

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self.orders = dict(zip(order_keys(scenario), scenario.orders, strict=True))
        self.orders = {key: order for key, order in self.orders.items() if order.quantity}
        self.series = [*self._closures(), *self._figures(), *self._goods()]

    def first_sign(self, other: "Observed") -> Sign | None:
        """None if nothing differs within the horizon."""
        signs = [*map(_first_difference, self.series, other.series), *self._order_signs(other)]
        forecasts = (
            each._series("forecast", "Sales", each.scenario.forecast) for each in (self, other)
        )
        signs.append(_first_difference(*forecasts))  # Last, as it also follows from the others.
        return min(filter(None, signs), key=lambda sign: sign.period, default=None)

    def _closures(self) -> Iterator[_Series]:
        nodes = self.scenario.network.nodes
        for share in self.scenario.closures.share.values():
            yield _Series(share, lambda k: nodes[k].node, _openness)

    def _figures(self) -> Iterator[_Series]:
        scenario, network = self.scenario, self.scenario.network
        live = [row for row in network.disruptions if disruptions.applies(row, scenario.name)]
        figures = Figures(network, scenario.name, live, defaultdict(list))
        for what, values in figures.all_series().items():
            table, _, column = what.partition(".")
            span = DISRUPTABLE[what].kind is Kind.SPAN
            yield self._series(label(column).lower(), table, values, span=span)
        for column, blank in (("price", 0), ("late_penalty", np.inf), ("cancel_penalty", np.inf)):
            usual = getattr(network.settings, column, None)
            terms = [
                figures.term(f"Sales.{column}", k, getattr(sale, column), usual, blank)
                for k, sale in enumerate(scenario.markets)
            ]
            yield self._series(label(column).lower(), "Sales", np.array(terms))

    def _goods(self) -> Iterator[_Series]:
        scenario, network = self.scenario, self.scenario.network
        opening = np.array([[store.initial or 0.0] for store in network.inventory])
        yield self._series("opening stock", "Inventory", opening)
        yield self._series("held stock", "Inventory", scenario["Inventory.held"])
        places = list(dict.fromkeys(map(describe, network.pipeline)))
        position = {place: k for k, place in enumerate(places)}
        arriving = np.zeros((len(places), scenario.periods))
        for goods in network.pipeline:
            if goods.arrives <= scenario.periods and goods.scenario in (None, scenario.name):
                arriving[position[describe(goods)], max(goods.arrives, 1) - 1] += goods.quantity
        yield _Series(arriving, lambda k: f"the arrival of {places[k]}", amount)

    def _series(self, figure: str, table: str, values: Floats, *, span: bool = False) -> _Series:
        members: Sequence[rows.Row] = self.scenario.rows_of(table)
        lasting = partial(days.lasting, self.scenario.network.settings)
        shown = (lambda value: lasting(int(value))) if span else _figure
        return _Series(values, lambda k: f"the {figure} of {describe(members[k])}", shown)

    def _order_signs(self, other: "Observed") -> Iterator[Sign | None]:
        compared = set()
        for key, order in self.orders.items():
            twin = other.orders.get(key)
            if twin is None:
                yield Sign(order.first, f"{_named(order)} falls due")
                continue
            for term in ("price", "late_penalty"):
                own, theirs = getattr(order, term), getattr(twin, term)
                # Orders share these arrays, and most pairs are equal throughout.
                if (id(own), id(theirs)) not in compared and np.array_equal(own, theirs):
                    compared.add((id(own), id(theirs)))
                if (id(own), id(theirs)) not in compared:
                    yield _first_difference(_owed(order, term), _owed(twin, term))
        for key, order in other.orders.items():
            if key not in self.orders:
                yield Sign(order.first, f"{_named(order)} does not fall due")


def order_keys(scenario: Scenario) -> list[Hashable]:
    """For each order: equal to that of the same order in another scenario, as it is first owed.

    An order that is typed once for each of two scenarios is the same order in both.
    """
    seen: Counter[Hashable] = Counter()
    keys: list[Hashable] = []
    for order in scenario.orders:
        terms = (
            *(0 if order.row.scenario else order.line, order.market, order.row.due),
            *(float(f"{order.quantity:.12g}"), order.cancel_penalty, order.lost_penalty),
            *(order.price[order.first - 1], order.late_penalty[order.first - 1], order.profile),
            *(order.last, order.whole, order.priority),
        )
        seen[terms] += 1
        keys.append((terms, seen[terms]))
    return keys


def _first_difference(own: _Series, other: _Series) -> Sign | None:
    if np.array_equal(own.values, other.values):
        return None
    found = np.argwhere(~np.isclose(own.values, other.values, rtol=SAME, atol=0).T).tolist()
    if not found:
        return None
    column, row = found[0]
    here, there = (own.shown(float(each.values[row, column])) for each in (own, other))
    return Sign(column + 1, f"{own.subject(row)} is {here}, not {there}")


def _owed(order: Demand, term: str) -> _Series:
    values = getattr(order, term)
    values = np.where(np.arange(1, len(values) + 1) >= order.first, values, 0.0)
    return _Series(values[None, :], lambda _: f"the {label(term).lower()} of {order.name}", _figure)


def _named(order: Demand) -> str:
    return f"the order for {amount(order.quantity)} of {describe(order.row)} ({order.name})"


def _figure(value: float) -> str:
    return "without limit" if np.isinf(value) else amount(value)


def _openness(share: float) -> str:
    return {0.0: "closed", 1.0: "open"}.get(share, f"open on {share:.0%} of its days")
