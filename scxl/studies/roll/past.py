"""The part of a plan that a roll takes as done."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import time
from functools import cached_property
from typing import Any, TypeVar

import pandas as pd

from scxl.common.cells import Cell
from scxl.network.disruptions import applies
from scxl.network.network import Network
from scxl.network.one_offs import OneOffs
from scxl.network.scenario import Scenario, apply_scenario
from scxl.schema.news import ONE_OFF
from scxl.schema.rows import Arrival, Disruption, Order
from scxl.studies.outcomes import records

NOTHING = 1e-7
"""The solver's tolerance: a quantity this small is not there."""

Timed = TypeVar("Timed", Order, Arrival)


@dataclass(frozen=True)
class Past:
    scenario: Scenario
    tables: Mapping[str, pd.DataFrame]
    periods: int

    @property
    def network(self) -> Network:
        """With the planned scenario's one-off news written in."""
        return self.scenario.network

    @property
    def typed(self) -> Network:
        return self.scenario.given.as_typed()

    def done(self, table: str) -> list[dict[str, Any]]:
        rows = self.tables[table]
        return records(rows[rows["period"] <= self.periods])

    def dated(self, column: str, period: int) -> dict[str, Cell]:
        """`Row.typed` for a period of the old horizon, so that it is written as its date."""
        date = self.network.settings.date_of(period)
        if date is None:
            return {}
        return {column: date.date() if date.time() == time.min else date}

    def home(self, row: Order | Arrival) -> Scenario:
        """The scenario that a row is in, with no one-off news but what has become fact."""
        return self._homes[row.scenario or self.scenario.name]

    def redated(self, row: Timed, position: int) -> Timed:
        """A row as the news leaves it, its date counted from the new period 1.

        The days that it has waited for a closure are written in. The rest are left to the closure.
        """
        table, column = ("Orders", "due") if isinstance(row, Order) else ("Pipeline", "arrives")
        home = self.home(row)
        now: Any = home.network.rows_of(table)[position]
        moved = getattr(self._moved[home.name].rows_of(table)[position], column)
        when = max(moved, min(getattr(now, column), self.periods + 1))
        typed = dict(row.typed)
        if when != getattr(row, column) and column in typed:
            typed |= self.dated(column, when)
        redated: Timed = replace(now, typed=typed, **{column: when - self.periods})
        return redated

    @cached_property
    def _homes(self) -> dict[str, Scenario]:
        given, planned = self.scenario.given, self.scenario.name
        news = [
            replace(row, active=False) if row.what in ONE_OFF and not applies(row, planned) else row
            for row in given.disruptions
        ]
        facts = replace(given, disruptions=tuple(news))
        names = {row.scenario for table in (given.orders, given.pipeline) for row in table}
        others = {name: apply_scenario(facts, name) for name in names if name and name != planned}
        return {planned: self.scenario, **others}

    @cached_property
    def _moved(self) -> dict[str, Network]:
        return {
            name: OneOffs(home.given, name, in_force(home), home.closures).moved
            for name, home in self._homes.items()
        }


def in_force(scenario: Scenario) -> list[Disruption]:
    return [row for row in scenario.given.disruptions if applies(row, scenario.name)]


def tidy(quantity: float) -> float:
    """Without the solver's dust: 39.9999999999 is 40, and a third keeps its digits."""
    short = round(float(quantity), 4)
    if abs(quantity) <= NOTHING or abs(quantity - short) <= 1e-9 + 1e-13 * abs(short):
        return short + 0.0
    return float(quantity)
