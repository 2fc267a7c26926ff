"""The period in which two scenarios are told apart, from their terms alone."""

from collections import Counter
from collections.abc import Hashable
from dataclasses import replace

import numpy as np

from scxl.audit.terms.demand import order_quantities, when_first_owed
from scxl.audit.terms.scenario import Terms
from scxl.audit.terms.values import HARD, UNLIMITED, first_given, whole_periods
from scxl.common.arrays import Floats
from scxl.network.network import Network
from scxl.schema import rows
from scxl.schema.columns import Kind
from scxl.schema.tables import DISRUPTABLE

_TERMS_OF_SALE = {"price": 0.0, "late_penalty": HARD, "cancel_penalty": HARD}


class Timeline:
    """Every figure of a scenario, and its orders, by the period in which they hold."""

    def __init__(self, network: Network, odds: rows.Odds) -> None:
        terms = self._terms = Terms(network, odds.scenario)
        self.known = max(first_given(odds.known, terms.horizon + 1), 1)
        self.figures: dict[Hashable, Floats] = {}
        self.orders: Counter[tuple[int, Hashable]] = Counter()
        self._add_sites()
        self._add_markets()
        self._add_orders()

    def told_apart(self, other: "Timeline") -> int:
        periods = [self.known, other.known, self._terms.horizon + 1]
        periods += [when for when, _ in (self.orders - other.orders) + (other.orders - self.orders)]
        for key in self.figures.keys() | other.figures.keys():
            one, two = self.figures.get(key, 0.0), other.figures.get(key, 0.0)
            if not np.array_equal(one, two):
                same = np.isclose(one, two, rtol=1e-13, atol=0, equal_nan=True)
                periods += (np.nonzero(~same)[-1] + 1).tolist()
        return int(min(periods))

    def _add_sites(self) -> None:
        terms, settings = self._terms, self._terms.network.settings
        blanks = {"window": 1.0, "yield": 1.0, "keep_share": first_given(settings.keep_share, 1)}
        blanks["shortfall_penalty"] = first_given(settings.shortfall_penalty)
        for what, column in DISRUPTABLE.items():
            if what.partition(".")[0] not in ("Sales", "Orders", "Forecast"):
                usual = UNLIMITED if what.endswith("capacity") else 0.0
                values = terms.of(what, blanks.get(column.name, usual))
                spans = column.kind is Kind.SPAN
                self.figures[what] = whole_periods(values).astype(float) if spans else values
        nodes = [row.node for row in terms.network.nodes]
        self.figures |= {name: terms.calendar.shares(name, nodes) for name in rows.ACTIVITIES}
        self.figures |= {"opening": terms.opening[:, None], "held": terms.on_hold}
        for goods in terms.pipeline:
            key, arrives = ("arrives", goods.node, goods.material), terms.periods == goods.arrives
            self.figures[key] = self.figures.get(key, 0.0) + goods.quantity * arrives

    def _add_markets(self) -> None:
        terms, network = self._terms, self._terms.network
        for market, demand in zip(terms.markets, terms.forecast, strict=True):
            self.figures["forecast", market.customer, market.material] = demand
        sales = {(row.customer, row.material): row for row in network.sales}
        demands: tuple[rows.Order | rows.Forecast, ...] = (*network.orders, *network.forecast)
        for pair in [(row.customer, row.material) for row in demands]:
            sales.setdefault(pair, rows.Sales(customer=pair[0], material=pair[1]))
        self._sales, markets = sales, list(sales.values())
        for column, blank in (_TERMS_OF_SALE | {"capacity": UNLIMITED}).items():
            usual = getattr(network.settings, column, None)
            typed = np.array([first_given(getattr(row, column), usual, blank) for row in markets])
            what = f"Sales.{column}"
            self.figures[what] = terms.news.changed(what, markets, typed[:, None], terms.periods)

    def _add_orders(self) -> None:
        """An order shows when it is first owed, and its terms from then on."""
        terms, orders = self._terms, self._terms.orders
        quantities = order_quantities(orders, terms.news)
        first = np.array([max(order.due, 1) for order in orders], dtype=np.int64)
        fees = when_first_owed(
            "Sales.cancel_penalty", orders, self._typed("cancel_penalty"), terms.news
        )
        kept, names = np.flatnonzero(quantities).tolist(), {}
        for k in kept:
            order = replace(orders[k], order=None, scenario=None, quantity=quantities[k])
            names[k] = (0 if orders[k].scenario else terms.lines[k], order, str(fees[k]))
            self.orders[int(first[k]), names[k]] += 1
        for column in ("price", "late_penalty"):
            what, typed = f"Sales.{column}", self._typed(column)[:, None]
            if any(row.what == what for row in terms.network.disruptions):
                values = terms.news.changed(what, orders, typed, terms.periods)
                owed = np.where(terms.periods >= first[:, None], values, 0.0)
                self.figures |= {(what, names[k]): owed[k] for k in kept}

    def _typed(self, column: str) -> Floats:
        usual = getattr(self._terms.network.settings, column, None)
        standing = (self._sales[order.customer, order.material] for order in self._terms.orders)
        return np.array(
            [
                HARD
                if order.firm and column != "price"
                else first_given(
                    getattr(order, column), getattr(sale, column), usual, _TERMS_OF_SALE[column]
                )
                for order, sale in zip(self._terms.orders, standing, strict=True)
            ]
        )
