"""A Network with one scenario's disruptions applied: every figure, period by period."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from scxl.common.arrays import Floats
from scxl.common.blanks import first_given
from scxl.common.problems import Problem, Refusal
from scxl.common.spelling import name_meant, nearest
from scxl.common.wording import listing
from scxl.network import disruptions
from scxl.network.closures import Closures
from scxl.network.demand import Demand
from scxl.network.figures import Figures
from scxl.network.forecast import unconsumed
from scxl.network.network import Network
from scxl.network.one_offs import OneOffs
from scxl.network.working_time import apply_closures
from scxl.schema import rows
from scxl.schema.news import SITE_CLOSED
from scxl.schema.settings import CURRENT


@dataclass(frozen=True, eq=False)
class Scenario:
    """Infinity stands for an unlimited capacity, and for a blank penalty: a hard rule."""

    network: Network
    """With moved dates, lost goods and lost stock written into its rows."""
    name: str
    series: Mapping[str, Floats]
    """By `Table.column`: one row per row of the table (of `markets`, for Sales), one column per
    period. Spans are whole numbers here, and closures have acted: a lead time or a duration
    takes in any wait, and a closed period has no capacity. `Inventory.held` is the stock that
    must stay, and `Resources.in_use` what work begun before period 1 holds."""
    markets: tuple[rows.Sales, ...]
    orders: tuple[Demand, ...]
    events: Mapping[tuple[str, int], Sequence[rows.Disruption]]
    """The disruptions that act on a `Table.column` of the row at a position."""
    problems: tuple[Problem, ...]
    given: Network
    """As it was before this scenario's news."""
    closures: Closures
    forecast: Floats
    """By market and period: the demand that no order has consumed."""
    forecast_price: Floats

    @property
    def periods(self) -> int:
        return self.network.settings.periods

    def __getitem__(self, what: str) -> Floats:
        return self.series[what]

    def rows_of(self, table: str) -> Sequence[rows.Row]:
        return self.markets if table == "Sales" else self.network.rows_of(table)

    def strength(self, row: rows.Disruption) -> Floats:
        return disruptions.strength(row, self.network.settings)

    @cached_property
    def order_value(self) -> float:
        return sum(order.quantity * float(order.price[order.first - 1]) for order in self.orders)

    def end_terms(self) -> tuple[Floats, Floats]:
        """The end target and the end penalty of each Inventory row."""
        stores, fallback = self.network.inventory, self.network.settings.flat_end_penalty
        targets = [first_given(store.end_target, store.initial, 0.0) for store in stores]
        penalties = [first_given(store.end_penalty, fallback, math.inf) for store in stores]
        return np.array(targets, dtype=float), np.array(penalties, dtype=float)


def scenario_name(network: Network, asked: str | None = None) -> str:
    """The scenario asked for, else the one in Settings, as its rows spell it."""
    wanted = asked or network.settings.scenario or CURRENT
    known = network.scenarios
    if name := name_meant(wanted, known):
        return name
    close = nearest(wanted, known)
    hint = f"Did you mean '{close}'?" if close else f"Choose from {listing(known, 12)}."
    message = f"No scenario is named '{wanted}'. {hint}"
    raise Refusal(
        Problem("error", "", "", message)
        if asked
        else network.setting_problem("error", "scenario", message)
    )


def apply_scenario(network: Network, name: str | None = None) -> Scenario:
    """Raises Refusal for an unknown name. Other faults, errors too, are in `problems`."""
    name = scenario_name(network, name)
    live = [row for row in network.disruptions if disruptions.applies(row, name)]
    closures = Closures(network, [row for row in live if row.what == SITE_CLOSED])
    one_offs = OneOffs(network, name, live, closures)
    held = one_offs.held()
    figures = Figures(one_offs.network, name, live, one_offs.events)
    series = figures.all_series() | {"Inventory.held": held}
    apply_closures(series, closures, figures.events)
    series["Resources.in_use"] = _in_use(network, series)
    orders = figures.orders()
    forecast, forecast_price = unconsumed(figures, closures)
    return Scenario(
        *(one_offs.network, name, series, figures.markets, orders, dict(figures.events)),
        *(tuple(figures.problems()), network, closures, forecast, forecast_price),
    )


def before_closures(scenario: Scenario) -> dict[str, Floats]:
    """Its series as the rest of the news leaves them."""
    network, name = scenario.network, scenario.name
    live = [row for row in network.disruptions if disruptions.applies(row, name)]
    return Figures(network, name, live, defaultdict(list)).all_series()


def _in_use(network: Network, series: Mapping[str, Floats]) -> Floats:
    """No more than there is: work under way cannot be called back, whatever the news."""
    capacity = series["Resources.capacity"]
    held, position = (
        np.zeros(capacity.shape),
        {r.resource: k for k, r in enumerate(network.resources)},
    )
    for row in network.in_use:
        held[position[row.resource], max(row.start, 1) - 1 : max(row.end, 0)] += row.amount
    return np.minimum(held, capacity * (1 + series["Resources.overtime"]))
