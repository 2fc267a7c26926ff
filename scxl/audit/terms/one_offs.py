"""Orders, goods under way and opening stock as the news leaves them.

Dates move first, then closures act, then quantities change.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from scxl.audit.terms.calendar import Calendar
from scxl.audit.terms.days import between
from scxl.audit.terms.news import News, moved
from scxl.audit.terms.values import whole_periods
from scxl.common.arrays import Floats, Ints
from scxl.schema import rows
from scxl.schema.news import ORDER_WITHDRAWN, STOCK_HELD, STOCK_LOST


def orders_after(
    typed: Sequence[rows.Order], news: News, calendar: Calendar, until: int
) -> list[rows.Order]:
    """With their due periods, exact up to `until`, and nothing left of those withdrawn."""
    due = _moved_dates(news, "Orders.due", typed, [order.due for order in typed])
    if calendar:
        customers = np.array([order.customer for order in typed], dtype=object)
        for customer in set(customers):
            theirs = (customers == customer) & (due >= 1)
            due[theirs] = calendar.next_open("receive", customer, due[theirs], until)
    withdrawn = np.zeros(len(typed), dtype=bool)
    for row, chosen in news.about(typed, ORDER_WITHDRAWN):
        withdrawn[chosen] |= news.covers(row, due[chosen])
    orders = [
        order if order.due == period else replace(order, due=period)
        for order, period in zip(typed, due.tolist(), strict=True)
    ]
    for i in np.flatnonzero(withdrawn):
        # As for a carried line, no other news changes its quantity.
        orders[i] = replace(orders[i], quantity=0.0, carried=True)
    return orders


def pipeline_after(
    typed: Sequence[rows.Arrival], news: News, calendar: Calendar
) -> list[rows.Arrival]:
    """With what really arrives, and when: in period 1 at the earliest."""
    dates = _moved_dates(news, "Pipeline.arrives", typed, [goods.arrives for goods in typed])
    arrives = np.maximum(dates, 1)
    for i, goods in enumerate(typed):
        if goods.work_left is not None:
            ready = calendar.work_ends(goods.node, np.array(1), np.array(goods.work_left))
            arrives[i] = max(arrives[i], int(ready))
        elif calendar.closes("receive", goods.node):
            arrives[i] = calendar.next_open("receive", goods.node, arrives[i])
    quantity = np.array([goods.quantity for goods in typed], dtype=float)
    for row, chosen in news.about(typed, "Pipeline.quantity"):
        quantity[chosen] = moved(row, quantity[chosen], news.covers(row, arrives[chosen]))
    return [
        replace(goods, arrives=period, quantity=units)
        for goods, period, units in zip(typed, arrives.tolist(), quantity.tolist(), strict=True)
    ]


def opening_stock(inventory: Sequence[rows.Inventory], news: News) -> Floats:
    stock = np.array([row.initial or 0.0 for row in inventory])
    for row, chosen in news.about(inventory, "Inventory.initial", STOCK_LOST):
        there = stock[chosen]
        stock[chosen] = there - _part(row, there) if row.what == STOCK_LOST else moved(row, there)
    return stock


def stock_on_hold(
    inventory: Sequence[rows.Inventory], opening: Floats, news: News, periods: Ints
) -> Floats:
    """By Inventory row and period: what must still be there at its end."""
    held = np.zeros((len(inventory), len(periods)))
    for row, chosen in news.about(inventory, STOCK_HELD):
        held[chosen] += _part(row, opening[chosen])[:, None] * between(periods, None, row.end)
    return np.minimum(held, opening[:, None])


def _part(row: rows.Disruption, stock: Floats) -> Floats:
    if row.value is None:
        return stock
    return stock * row.value if row.is_share else np.minimum(stock, row.value)


def _moved_dates(news: News, what: str, candidates: Sequence[rows.Row], typed: list[int]) -> Ints:
    dates = np.array(typed, dtype=float)
    for row, chosen in news.about(candidates, what):
        before = dates[chosen]
        after = before + row.figure if row.change == "add" else row.figure
        periods = whole_periods(before)
        # Overdue goods arrive in period 1, but an overdue order keeps its date.
        reached = news.covers(row, np.maximum(periods, 1) if row.table == "Pipeline" else periods)
        dates[chosen] = np.where(reached, after, before)
    return whole_periods(dates)
