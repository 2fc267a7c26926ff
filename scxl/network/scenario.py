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
from scxl.network.describing import describe, order_name
from scxl.network.network import Network
from scxl.network.selection import markets, select
from scxl.schema import rows
from scxl.schema.columns import Kind
from scxl.schema.settings import CURRENT
from scxl.schema.tables import DISRUPTABLE

ORDER_TERMS = ("Orders.quantity", "Sales.price", "Sales.late_penalty", "Sales.cancel_penalty")
Profile = tuple[tuple[int, float], ...]


@dataclass(frozen=True, eq=False)
class Demand:
    """An order line that is owed within the horizon, with its terms settled."""

    row: rows.Order
    line: int
    market: int
    first: int
    """The first period in which it is owed."""
    quantity: float
    cancel_penalty: float
    price: Floats
    late_penalty: Floats
    profile: Profile
    """Steps of (periods late, factor), in order."""

    @property
    def name(self) -> str:
        return order_name(self.row, self.line)

    def late_rates(self) -> Floats:
        """What a unit owed at the end of each period costs, from `first` on."""
        rates = self.late_penalty[self.first - 1 :]
        if not self.profile or math.isinf(rates[0]):
            return rates
        ages, factors = zip(*self.profile, strict=True)
        age = np.arange(len(rates)) + self.first - self.row.due + 1
        return np.asarray(rates * np.array([1.0, *factors])[np.searchsorted(ages, age, "right")])


@dataclass(frozen=True, eq=False)
class Scenario:
    """Infinity stands for an unlimited capacity, and for a blank penalty: a hard rule."""

    network: Network
    name: str
    series: Mapping[str, Floats]
    """By `Table.column`: one row per row of the table (of `markets`, for Sales), one column per
    period. Spans are whole numbers here."""
    markets: tuple[rows.Sales, ...]
    orders: tuple[Demand, ...]
    events: Mapping[tuple[str, int], Sequence[rows.Disruption]]
    """The disruptions that act on a `Table.column` of the row at a position."""
    problems: tuple[Problem, ...]

    @property
    def periods(self) -> int:
        return self.network.settings.periods

    def __getitem__(self, what: str) -> Floats:
        return self.series[what]

    def rows_of(self, table: str) -> Sequence[rows.Row]:
        return self.markets if table == "Sales" else self.network.rows_of(table)

    def strength(self, row: rows.Disruption) -> Floats:
        return disruptions.strength(row, self.periods)

    @cached_property
    def order_value(self) -> float:
        return sum(order.quantity * float(order.price[order.first - 1]) for order in self.orders)

    def end_terms(self) -> tuple[Floats, Floats]:
        """The end target and the end penalty of each Inventory row."""
        stores, fallback = self.network.inventory, self.network.settings.end_penalty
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
    applier = _Applier(network, scenario_name(network, name))
    series = {what: applier.series(what) for what in DISRUPTABLE if what not in ORDER_TERMS}
    orders = applier.orders()
    problems = tuple(applier.problems())
    return Scenario(
        network, applier.name, series, applier.markets, orders, dict(applier.events), problems
    )


class _Applier:
    def __init__(self, network: Network, name: str) -> None:
        self.network, self.name = network, name
        self.periods = network.settings.periods
        self.markets = markets(network)
        self.live = [row for row in network.disruptions if disruptions.applies(row, name)]
        self.share = {id(row): disruptions.strength(row, self.periods) for row in self.live}
        self.events: dict[tuple[str, int], list[rows.Disruption]] = defaultdict(list)
        self.effective: set[int] = set()
        self.untouched: dict[int, dict[str, None]] = defaultdict(dict)
        self.terms: dict[tuple[str, int, float], Floats] = {}
        for row in self.live:
            table = row.what.partition(".")[0]
            for position in select(row, table, self._rows(table)):
                self.events[row.what, position].append(row)

    def series(self, what: str) -> Floats:
        table, _, column = what.partition(".")
        members = self._rows(table)
        blank = self._blank(column)
        base = np.array([first_given(getattr(row, column), blank) for row in members], dtype=float)
        values = np.repeat(base[:, None], self.periods, axis=1)
        for position, row in enumerate(members):
            if (what, position) in self.events:
                values[position] = self._disrupt(what, position, values[position], row)
        if DISRUPTABLE[what].kind is Kind.SPAN:
            # Anything longer than the horizon acts alike; the cap keeps spans within integers.
            shortest = 1 if column == "window" else 0
            values = np.clip(np.ceil(values - disruptions.ROUNDING), shortest, 1e9)
        return values

    def orders(self) -> tuple[Demand, ...]:
        settings = self.network.settings
        market_of = {(sale.customer, sale.material): k for k, sale in enumerate(self.markets)}
        profiles: dict[str | None, Profile] = defaultdict(tuple)
        for step in sorted(self.network.late_profiles, key=lambda step: step.periods_late):
            profiles[step.profile] += ((step.periods_late, step.factor),)
        hard = np.full(self.periods, math.inf)
        demands = []
        for position, row in enumerate(self.network.orders):
            if row.due > self.periods or row.scenario not in (None, self.name):
                continue
            market = market_of[row.customer, row.material]
            sale, first = self.markets[market], max(row.due, 1)
            price = self._term("Sales.price", market, row.price, sale.price, 0.0)
            late_terms = (row.late_penalty, sale.late_penalty, settings.late_penalty, math.inf)
            late = self._term("Sales.late_penalty", market, *late_terms)
            cancel = first_given(
                row.cancel_penalty, sale.cancel_penalty, settings.cancel_penalty, math.inf
            )
            quantity = row.quantity
            if not row.carried:
                cancel = float(self._term("Sales.cancel_penalty", market, cancel)[first - 1])
                if ("Orders.quantity", position) in self.events:
                    steady = np.full(self.periods, float(quantity))
                    quantity = self._disrupt("Orders.quantity", position, steady, row)[first - 1]
            if row.firm:
                late, cancel = hard, math.inf
            profile = profiles[row.late_profile or sale.late_profile]
            demands.append(
                Demand(row, position + 1, market, first, quantity, cancel, price, late, profile)
            )
        return tuple(demands)

    def problems(self) -> list[Problem]:
        found = []
        for row in self.live:
            if not self.share[id(row)].any():
                message = (
                    f"This disruption falls outside periods 1 to {self.periods}, so it has no "
                    "effect. Check its start and end."
                )
                found.append(self.network.problem("warning", row, "start", message))
            elif names := list(self.untouched.get(id(row), ())):
                found.append(self._cannot_change(row, names))
        return found

    def _cannot_change(self, row: rows.Disruption, names: list[str]) -> Problem:
        if row.what.endswith("capacity"):
            state, fix = "unlimited", "Give those rows a capacity, or use the change 'set'."
        else:
            state, fix = "blank, which makes the rule hard", "Give those rows a penalty."
        some = id(row) in self.effective
        effect = "leaves some rows as they are" if some else "changes nothing"
        message = f"This disruption {effect}: {row.what} of {listing(names)} is {state}. {fix}"
        return self.network.problem("warning" if some else "error", row, "change", message)

    def _term(self, what: str, market: int, *given: float | None) -> Floats:
        """Orders with equal terms share one array."""
        base = first_given(*given)
        key = (what, market if (what, market) in self.events else -1, base)
        if key not in self.terms:
            steady = np.full(self.periods, float(base))
            self.terms[key] = self._disrupt(what, market, steady, self.markets[market])
        return self.terms[key]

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

    def _blank(self, column: str) -> float:
        settings = self.network.settings
        if column == "keep_share":
            return first_given(settings.keep_share, 1.0)
        if column == "shortfall_penalty":
            return first_given(settings.shortfall_penalty, math.inf)
        if column == "window":
            return 1.0
        return math.inf if column.endswith("capacity") else 0.0
