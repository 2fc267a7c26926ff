"""The input's figures in each period of one scenario."""

from functools import cached_property

import numpy as np

from scxl.audit.terms.calendar import Calendar
from scxl.audit.terms.demand import forecast_demand
from scxl.audit.terms.news import News
from scxl.audit.terms.one_offs import opening_stock, orders_after, pipeline_after, stock_on_hold
from scxl.audit.terms.selection import Selector
from scxl.audit.terms.values import first_given, whole_periods
from scxl.common.arrays import Floats, Ints
from scxl.network.network import Network
from scxl.schema import rows
from scxl.schema.tables import TABLES

_ACTIVITY = {
    "Arcs": ("ship", "origin"),
    "Lanes": ("ship", "origin"),
    "Supply": ("ship", "supplier"),
    "Production": ("make", "plant"),
}
"""What a closure must stop, and where, to stop a row of each table."""


class Terms:
    def __init__(self, network: Network, scenario: str) -> None:
        self.network = network
        self.horizon = network.settings.periods
        self.periods: Ints = np.arange(1, self.horizon + 1)
        self.selector = Selector(network)
        self.news = news = News(network, scenario, self.selector)
        self.calendar = calendar = Calendar(network, news, self.selector)

        booked = {n: o for n, o in enumerate(network.orders, 1) if o.scenario in (None, scenario)}
        # Orders due after the horizon still consume a forecast that reaches there.
        until = max((row.last for row in network.forecast if row.start <= self.horizon), default=0)
        every = orders_after(list(booked.values()), news, calendar, until)
        planned = {n: o for n, o in zip(booked, every, strict=True) if o.due <= self.horizon}
        self.lines, self.orders = list(planned), list(planned.values())
        self.orders_left_out = len(every) - len(planned)
        demand = forecast_demand(network, every, news, calendar)
        self.markets = [rows.Sales(customer=c, material=m) for c, m in demand]
        self.forecast: Floats = np.array(list(demand.values())).reshape(-1, self.horizon)
        """By market and period."""

        under_way = [goods for goods in network.pipeline if goods.scenario in (None, scenario)]
        self.pipeline = pipeline_after(under_way, news, calendar)
        self.opening = opening_stock(network.inventory, news)
        self.on_hold = stock_on_hold(network.inventory, self.opening, news, self.periods)
        self.lead_time, self.duration = self._lead_times(), self._durations()
        """Waits and pauses included."""

    def of(self, what: str, blank: float = 0.0) -> Floats:
        """`Table.column` for each row and period, before any closure."""
        table, column = what.split(".")
        candidates, attribute = self.network.rows_of(table), TABLES[table].column(column).attribute
        typed = np.array([first_given(getattr(row, attribute), blank) for row in candidates])
        values = typed[:, None]
        if what in ("Arcs.lead_time", "Arcs.cost") and self.network.lanes:
            values = self._with_lanes(column, values)
        return self.news.changed(what, candidates, values, self.periods)

    def open_share(self, table: str) -> Floats:
        """For each row and period: 1 if open, 0 if closed, or the share that is open."""
        candidates = self.network.rows_of(table)
        if not self.calendar:
            return np.ones((len(candidates), 1))
        activity, attribute = _ACTIVITY[table]
        return self.calendar.shares(activity, (getattr(row, attribute) for row in candidates))

    @cached_property
    def lane_of(self) -> dict[int, int]:
        """By position: the lane of each arc that has one."""
        lanes = {(row.origin, row.to, row.mode): i for i, row in enumerate(self.network.lanes)}
        routes = ((arc.origin, arc.to, arc.mode) for arc in self.network.arcs)
        return {i: lanes[route] for i, route in enumerate(routes) if route in lanes}

    def _with_lanes(self, column: str, typed: Floats) -> Floats:
        values, offered = np.repeat(typed, self.horizon, axis=1), self.of(f"Lanes.{column}")
        for i, lane in self.lane_of.items():
            arc = self.network.arcs[i]
            if column in arc.sources:
                size = self.network.size_of(arc.material) if column == "cost" else 1
                values[i] = offered[lane] * size
        return values

    def _lead_times(self) -> Ints:
        spans = whole_periods(self.of("Arcs.lead_time"))
        for i, arc in enumerate(self.network.arcs):
            if self.calendar.closes("receive", arc.to):
                arrives = self.calendar.next_open("receive", arc.to, self.periods + spans[i])
                spans[i] = arrives - self.periods
        return spans

    def _durations(self) -> Ints:
        spans = whole_periods(self.of("Production.duration"))
        for i, line in enumerate(self.network.production):
            if self.calendar.closes("make", line.plant):
                finishes = self.calendar.work_ends(line.plant, self.periods, spans[i])
                spans[i] = finishes - self.periods
        return spans


def reduced(capacity: Floats, share: Floats) -> Floats:
    """What is left of a capacity in a period of which only that share is open."""
    return np.where(share > 0, capacity, 0) * share
