"""Nets orders off the forecast, and spreads what remains over the periods."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from scxl.common.arrays import Floats, Ints
from scxl.network.closures import Closures
from scxl.network.figures import Figures


def unconsumed(figures: Figures, closures: Closures) -> tuple[Floats, Floats]:
    """By market and period: the forecast demand that may be delivered, and its price."""
    demand = np.zeros((len(figures.markets), figures.periods))
    price = np.zeros(demand.shape)
    for _, market, periods, part in parts(figures, closures):
        inside = periods[(periods >= 1) & (periods <= figures.periods)]
        demand[market, inside - 1] += part
        price[market] = figures.term("Sales.price", market, figures.markets[market].price, 0.0)
    return demand, price


def parts(figures: Figures, closures: Closures) -> Iterator[tuple[int, int, Ints, float]]:
    """For each Forecast row that touches the horizon: its position, its market, the periods of its
    stretch in which the customer can receive, and the demand in each of them."""
    network = figures.network
    current = {
        k: row
        for k, row in enumerate(network.forecast)
        if row.start <= figures.periods and row.last >= 1
    }
    if not current:
        return
    first = min(row.start for row in current.values())
    periods = np.arange(first, max(row.last for row in current.values()) + 1)
    is_open = closures.open_share("receive", periods) > 0
    ordered: dict[tuple[str, str], list[tuple[int, float]]] = defaultdict(list)
    for k, order in enumerate(network.orders):
        if order.scenario in (None, figures.name):
            ordered[order.customer, order.material].append((order.due, figures.order_quantity(k)))
    for k, row in current.items():
        pair, stretch = (row.customer, row.material), slice(row.start - first, row.last - first + 1)
        expected = figures.in_period("Forecast.quantity", k, row.quantity, max(row.start, 1))
        left = expected - sum(q for due, q in ordered[pair] if row.start <= due <= row.last)
        open_periods = periods[stretch][is_open[closures.position[row.customer], stretch]]
        part = left / len(open_periods) if left > 1e-9 * expected and len(open_periods) else 0.0
        yield k, figures.market_of[pair], open_periods, part
