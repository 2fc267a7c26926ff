"""What is still owed after a roll, and the rest of the plan as the accepted one."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

from scxl.common.blanks import first_given
from scxl.network.demand import Demand
from scxl.network.describing import order_name
from scxl.results.changes import accepted_actions
from scxl.schema.rows import Action, Order
from scxl.studies.outcomes import records
from scxl.studies.roll.past import Past, tidy


def rolled_orders(past: Past) -> dict[int, Order]:
    """The orders that remain, by their line before the roll."""
    delivered: dict[int, float] = defaultdict(float)
    for delivery in past.done("Deliveries"):
        delivered[delivery["line"]] += delivery["quantity"]
    closed = {
        order["line"]
        for order in records(past.tables["OrderPlan"])
        if order["status"] == "cancelled"
        or (pd.notna(order["completed"]) and order["completed"] <= past.periods)
    }
    fallen_due, begun = _fallen_due(past), delivered.keys() | _under_way(past)
    orders = {}
    for line, typed in enumerate(past.typed.orders, 1):
        if ("Orders.withdrawn", line - 1) in past.home(typed).events:
            continue
        row = past.redated(typed, line - 1)
        if order := fallen_due.get(line):
            row = _carried(past, row, order, delivered.get(line, 0.0))
            is_lost = order.last <= past.periods and row.scenario in (None, past.scenario.name)
            if line in closed or is_lost or row.quantity <= 0:
                continue
        # Goods that have left make an order of one scenario a fact in all of them.
        orders[line] = replace(row, scenario=None) if line in begun else row
    return orders


def rolled_accepted(past: Past, orders: Mapping[int, Order]) -> tuple[Action, ...]:
    renamed = {
        order_name(row, old): order_name(row, new)
        for new, (old, row) in enumerate(orders.items(), 1)
    }
    return tuple(
        replace(
            action,
            period=action.period - past.periods,
            order=action.order and renamed.get(action.order, action.order),
            typed=past.dated("period", action.period),
        )
        for action in accepted_actions(past.tables)
        if action.period > past.periods
    )


def _fallen_due(past: Past) -> dict[int, Demand]:
    """Each with its terms in its own scenario: one that was not planned is now overdue."""
    return {
        order.line: order
        for scenario in {past.home(row) for row in past.network.orders}
        for order in scenario.orders
        if order.first <= past.periods and past.home(order.row) is scenario
    }


def _under_way(past: Past) -> set[int]:
    """The lines that shipments which have left will help to fill."""
    arriving = {(row["to"], row["material"], row["arrives"]) for row in past.done("Shipments")}
    return {
        row["line"]
        for row in records(past.tables["Deliveries"])
        if (row["customer"], row["material"], row["period"]) in arriving
    }


def _carried(past: Past, row: Order, order: Demand, delivered: float) -> Order:
    sale = past.scenario.markets[order.market]
    standing = (sale.cancel_penalty, past.network.settings.cancel_penalty, math.inf)
    if not row.firm and order.cancel_penalty != first_given(row.cancel_penalty, *standing):
        row = replace(row, cancel_penalty=tidy(order.cancel_penalty))
    return replace(row, quantity=tidy(order.quantity - delivered), carried=True)
