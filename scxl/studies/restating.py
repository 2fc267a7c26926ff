"""Networks that ask the planner another question than profit, in the input's own terms."""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

from scxl.model.switches import any_in
from scxl.network.demand import Demand
from scxl.network.network import Network
from scxl.network.scenario import Scenario
from scxl.results.result import Result
from scxl.schema.columns import Column
from scxl.schema.news import ORDER_WITHDRAWN
from scxl.schema.rows import Order
from scxl.schema.settings import SETTINGS
from scxl.schema.tables import DISRUPTABLE, TABLES
from scxl.solve.big_m import plausible

MISSED = 1e-5
"""A quantity below this is the solver's rounding."""
AMPLE = 50
"""A flow this many times every quantity in the input, added up, is as good as unlimited."""


def without_money(scenario: Scenario, plan: Result) -> Network:
    """Every price, cost and penalty is 0, so only the limits and the hard rules are left.
    `plan` is any plan of the network, and shows how large its flows are."""
    network = _with_capacities(scenario, plan) if any_in(scenario) else scenario.given
    tables = {
        table.attribute: tuple(_zeroed(row, table.columns) for row in network.rows_of(name))
        for name, table in TABLES.items()
    }
    # Switched off and not removed: a scenario exists as long as a row names it.
    tables["disruptions"] = tuple(
        replace(row, active=False)
        if row.what in DISRUPTABLE and _is_money(DISRUPTABLE[row.what])
        else row
        for row in network.disruptions
    )
    accepted = network.accepted if network.settings.freeze else ()
    changes: dict[str, Any] = {**tables, "accepted": accepted}
    return replace(network, settings=_zeroed(network.settings, SETTINGS), **changes)


def settled(order: Demand) -> Order:
    """Its row, with the date and the quantity that the news has given it, and its terms of sale
    other than the price and the late penalty."""
    return replace(
        order.row,
        quantity=float(order.quantity),
        carried=True,
        cancel_penalty=_finite(order.cancel_penalty),
        max_late=_finite(order.last - order.row.due),
        lost_penalty=_finite(order.lost_penalty),
        whole=order.whole or None,
        priority=order.priority,
    )


def with_settled_orders(network: Network, scenario: Scenario, orders: Iterable[Order]) -> Network:
    """These in place of the scenario's orders. They take none of the settled terms from Sales or
    Settings, and are not moved again."""
    # Those due after the horizon still consume a forecast that reaches there.
    later = (row for row in scenario.network.orders if row.due > scenario.periods)
    terms: dict[str, Any] = dict.fromkeys(
        ("cancel_penalty", "max_late", "lost_penalty", "whole", "priority")
    )
    return replace(
        network,
        orders=(*orders, *later),
        sales=tuple(replace(sale, **terms) for sale in network.sales),
        settings=replace(network.settings, cancel_penalty=None),
        disruptions=tuple(
            replace(row, active=False) if row.what in ("Orders.due", ORDER_WITHDRAWN) else row
            for row in network.disruptions
        ),
    )


def nearly(quantity: float) -> float:
    """The least that counts as all of it."""
    return quantity - max(MISSED, 1e-8 * quantity)


def unused_name(wanted: str, taken: Iterable[str | None]) -> str:
    known = set(taken)
    while wanted in known:
        wanted += "*"
    return wanted


def route_name(origin: str, to: str, mode: str | None) -> str:
    return f"{origin} to {to} by {mode}" if mode else f"{origin} to {to}"


def first_true(low: int, high: int, holds: Callable[[int], bool]) -> int:
    """By bisection, for a test that stays true once it is; `high` is taken to be true."""
    return bisect_left(range(high), True, low, high, key=holds)


def _with_capacities(scenario: Scenario, plan: Result) -> Network:
    """A minimum needs a limit on its flow, which costs no longer give."""
    flows = (plan.tables[name]["quantity"].max() for name in ("Shipments", "Runs"))
    most = AMPLE * max(plausible(scenario), *(flow for flow in flows if flow > 0), 1.0)
    network = scenario.given
    limited: dict[str, Any] = {
        table: tuple(
            replace(row, capacity=most) if row.capacity is None else row
            for row in getattr(network, table)
        )
        for table in ("supply", "arcs", "production")
    }
    return replace(network, **limited)


def _finite(figure: float) -> float | None:
    return float(figure) if math.isfinite(figure) else None


def _is_money(column: Column) -> bool:
    return column.unit.startswith("money")


def _zeroed(row: Any, columns: Iterable[Column]) -> Any:
    filled = [c.attribute for c in columns if _is_money(c) and getattr(row, c.attribute)]
    return replace(row, **dict.fromkeys(filled, 0.0)) if filled else row
