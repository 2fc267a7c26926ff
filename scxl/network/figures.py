"""Works out every figure of a scenario, period by period, from the disruptions in force."""

import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from scxl.common.arrays import Floats
from scxl.common.blanks import first_given
from scxl.common.problems import Problem
from scxl.common.wording import listing
from scxl.network import days, disruptions
from scxl.network.closures import NEVER
from scxl.network.demand import Demand, Profile
from scxl.network.describing import describe
from scxl.network.lanes import lane_of_arcs
from scxl.network.network import Network
from scxl.network.one_offs import Events
from scxl.network.selection import markets, select
from scxl.schema import rows
from scxl.schema.columns import Kind
from scxl.schema.news import ONE_OFF, STOCK_EVENTS
from scxl.schema.tables import DISRUPTABLE

_DEMAND_TERMS = (
    *("Orders.quantity", "Forecast.quantity"),
    *("Sales.price", "Sales.late_penalty", "Sales.cancel_penalty"),
)
"""Worked out for each order or forecast, and not as a series."""


class Figures:
    """`events` has those of the one-off news, and gains the rest."""

    def __init__(
        self, network: Network, name: str, live: Sequence[rows.Disruption], events: Events
    ) -> None:
        self.network, self.name, self.live, self.events = network, name, live, events
        self.periods = network.settings.periods
        self.markets = markets(network)
        self.market_of = {(sale.customer, sale.material): k for k, sale in enumerate(self.markets)}
        self.share = {id(row): disruptions.strength(row, network.settings) for row in live}
        self.effective = {id(row) for acting in events.values() for row in acting}
        self.untouched: dict[int, dict[str, None]] = defaultdict(dict)
        self.terms: dict[tuple[str, int, float], Floats] = {}
        for row in live:
            if row.what in DISRUPTABLE:
                for position in select(network, row, row.table, self._rows(row.table)):
                    events[row.what, position].append(row)

    def all_series(self) -> dict[str, Floats]:
        series: dict[str, Floats] = {}
        for what in sorted(DISRUPTABLE, key=lambda what: not what.startswith("Lanes.")):
            if what not in _DEMAND_TERMS:
                series[what] = self._series(what, series)
        for what, values in series.items():
            if DISRUPTABLE[what].kind is Kind.SPAN:
                # Anything longer than the horizon acts alike; the cap keeps spans within integers.
                shortest = 1 if what == "Supply.window" else 0
                series[what] = np.clip(np.ceil(values - disruptions.ROUNDING), shortest, NEVER)
        return series

    def orders(self) -> tuple[Demand, ...]:
        profiles: dict[str | None, Profile] = defaultdict(tuple)
        for step in sorted(self.network.late_profiles, key=lambda step: step.periods_late):
            profiles[step.profile] += ((step.periods_late, step.factor),)
        settings, hard, demands = self.network.settings, np.full(self.periods, math.inf), []
        for position, row in enumerate(self.network.orders):
            if row.due > self.periods or row.scenario not in (None, self.name):
                continue
            market = self.market_of[row.customer, row.material]
            sale, first = self.markets[market], max(row.due, 1)
            price = self.term("Sales.price", market, row.price, sale.price, 0.0)
            late_terms = (row.late_penalty, sale.late_penalty, settings.late_penalty, math.inf)
            late = self.term("Sales.late_penalty", market, *late_terms)
            cancel = first_given(
                row.cancel_penalty, sale.cancel_penalty, settings.cancel_penalty, math.inf
            )
            if not row.carried:
                cancel = float(self.term("Sales.cancel_penalty", market, cancel)[first - 1])
            max_late = sale.max_late if row.max_late is None else row.max_late
            last = math.inf
            if row.firm:
                late, cancel = hard, math.inf
            elif max_late is not None:
                last = max(row.due + disruptions.whole_periods(max_late), 1)
            demands.append(
                Demand(
                    *(row, position + 1, market, first, self.order_quantity(position), cancel),
                    *(price, late, profiles[row.late_profile or sale.late_profile], last),
                    lost_penalty=first_given(row.lost_penalty, sale.lost_penalty, math.inf),
                    whole=bool(sale.whole if row.whole is None else row.whole),
                    priority=row.priority or sale.priority,
                )
            )
        return tuple(demands)

    def order_quantity(self, position: int) -> float:
        row = self.network.orders[position]
        if row.carried:
            return row.quantity
        return self.in_period("Orders.quantity", position, row.quantity, max(row.due, 1))

    def in_period(self, what: str, position: int, value: float, period: int) -> float:
        """What becomes of a quantity in one period, which may lie beyond the horizon."""
        for row in self.events.get((what, position), ()):
            share = disruptions.strength(row, self.network.settings, np.array([period]))
            value = float(disruptions.changed(row, np.array([value], dtype=float), share)[0])
        return value

    def term(self, what: str, market: int, *given: float | None) -> Floats:
        """A term of sale by period. Orders with equal terms share one array."""
        base = first_given(*given)
        key = (what, market if (what, market) in self.events else -1, base)
        if key not in self.terms:
            steady = np.full(self.periods, float(base))
            self.terms[key] = self._disrupt(what, market, steady, self.markets[market])
        return self.terms[key]

    def problems(self) -> list[Problem]:
        found = []
        for row in self.live:
            if row.what in ONE_OFF and row.what not in STOCK_EVENTS:
                if id(row) not in self.effective:
                    found.append(self._reaches_nothing(row))
            elif not self.share[id(row)].any():
                message = (
                    "This disruption falls outside the horizon, "
                    f"{days.through(self.network.settings, 1, self.periods, year=True)}, so it "
                    "has no "
                    f"effect. Check its start and end{', and its days' if row.days else ''}."
                )
                found.append(self.network.problem("warning", row, "start", message))
            elif names := list(self.untouched.get(id(row), ())):
                found.append(self._cannot_change(row, names))
        return list(dict.fromkeys(found))

    def _reaches_nothing(self, row: rows.Disruption) -> Problem:
        verb = "arrives" if row.table == "Pipeline" else "falls due"
        message = (
            f"This has no effect in the scenario '{self.name}': none of the {row.table} rows that "
            f"it names is in that scenario and {verb} from its Start to its End. Start and End "
            "pick rows by their date; leave them blank to pick all."
        )
        return self.network.problem("warning", row, "start", message)

    def _cannot_change(self, row: rows.Disruption, names: list[str]) -> Problem:
        if row.what.endswith("capacity"):
            state, fix = "unlimited", "Give those rows a capacity, or use the change 'set'."
        else:
            state, fix = "blank, which makes the rule hard", "Give those rows a penalty."
        some = id(row) in self.effective
        effect = "leaves some rows as they are" if some else "changes nothing"
        message = f"This disruption {effect}: {row.what} of {listing(names)} is {state}. {fix}"
        return self.network.problem("warning" if some else "error", row, "change", message)

    def _series(self, what: str, known: dict[str, Floats]) -> Floats:
        table, _, column = what.partition(".")
        members, attribute, blank = (
            self._rows(table),
            DISRUPTABLE[what].attribute,
            self.blank(column),
        )
        typed = (getattr(row, attribute) for row in members)
        base = np.array([blank if value is None else value for value in typed], dtype=float)
        values = np.repeat(base[:, None], self.periods, axis=1)
        if what in ("Arcs.lead_time", "Arcs.cost") and self.network.lanes:
            self._take_from_lanes(column, values, known[f"Lanes.{column}"])
        for position in [k for acted_on, k in self.events if acted_on == what]:
            values[position] = self._disrupt(what, position, values[position], members[position])
        return values

    def _take_from_lanes(self, column: str, values: Floats, of_lanes: Floats) -> None:
        """A lane's own figure changes before its arcs take it."""
        arcs = self.network.arcs
        for k, lane in lane_of_arcs(self.network).items():
            if (f"Lanes.{column}", lane) in self.events and column in arcs[k].sources:
                size = self.network.size_of(arcs[k].material) if column == "cost" else 1.0
                values[k] = of_lanes[lane] * size

    def _disrupt(self, what: str, position: int, values: Floats, subject: rows.Row) -> Floats:
        for row in self.events.get((what, position), ()):
            share = self.share[id(row)]
            stuck = np.isinf(values[share > 0]) & (not disruptions.limits_the_unlimited(row))
            if stuck.any():
                self.untouched[id(row)][describe(subject)] = None
            if not stuck.all():
                self.effective.add(id(row))
            values = disruptions.changed(row, values, share)
        return values

    def _rows(self, table: str) -> Sequence[rows.Row]:
        return self.markets if table == "Sales" else self.network.rows_of(table)

    def blank(self, column: str) -> float:
        settings = self.network.settings
        if column == "keep_share":
            return first_given(settings.keep_share, 1.0)
        if column == "shortfall_penalty":
            return first_given(settings.shortfall_penalty, math.inf)
        if column in ("window", "yield"):
            return 1.0
        return math.inf if column.endswith("capacity") else 0.0
