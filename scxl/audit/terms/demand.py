"""How much is ordered, and what is left of the forecast once the orders have consumed it."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from scxl.audit.terms.calendar import Calendar
from scxl.audit.terms.news import News
from scxl.common.arrays import Floats
from scxl.network.network import Network, StockPoint
from scxl.schema import rows


def forecast_demand(
    network: Network, orders: Sequence[rows.Order], news: News, calendar: Calendar
) -> dict[StockPoint, Floats]:
    """By customer and material. `orders` are all the scenario's, as the news leaves them."""
    if not network.forecast:
        return {}
    horizon = network.settings.periods
    ordered = defaultdict(list)
    for order, quantity in zip(orders, order_quantities(orders, news).tolist(), strict=True):
        ordered[order.customer, order.material].append((order.due, quantity))
    typed = np.array([row.quantity for row in network.forecast])
    first = np.array([max(row.start, 1) for row in network.forecast])
    totals = news.changed("Forecast.quantity", network.forecast, typed, first)
    demand: dict[StockPoint, Floats] = defaultdict(lambda: np.zeros(horizon))
    for row, total in zip(network.forecast, totals.tolist(), strict=True):
        if row.start > horizon:
            continue
        market = row.customer, row.material
        consumed = sum(units for due, units in ordered[market] if row.start <= due <= row.last)
        stretch = np.arange(row.start, row.last + 1)
        receiving = stretch[calendar.is_open("receive", row.customer, stretch)]
        planned = receiving[(receiving >= 1) & (receiving <= horizon)]
        demand[market][planned - 1] += max(total - consumed, 0) / max(len(receiving), 1)
    return dict(demand)


def order_quantities(orders: Sequence[rows.Order], news: News) -> Floats:
    typed = np.array([order.quantity for order in orders], dtype=float)
    return when_first_owed("Orders.quantity", orders, typed, news)


def when_first_owed(what: str, orders: Sequence[rows.Order], typed: Floats, news: News) -> Floats:
    """A figure of each order, as it stands in the first period in which that is owed."""
    first_owed = np.array([max(order.due, 1) for order in orders], dtype=np.int64)
    changed = news.changed(what, orders, typed, first_owed)
    return np.where([order.carried for order in orders], typed, changed)
