"""Capacities in the user's words: which are full, when, and what changed them."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from scxl.common.arrays import Bools, Floats
from scxl.common.wording import amount
from scxl.network import days
from scxl.network.describing import describe
from scxl.network.scenario import Scenario
from scxl.network.working_time import apply_closures
from scxl.results.explain.news import event_name
from scxl.schema.news import SITE_CLOSED
from scxl.schema.rows import Disruption, Row
from scxl.solve.duals import LIMITS
from scxl.solve.solution import Solution

_SUBJECTS = {
    "run": "production of {}",
    "ship": "shipping of {}",
    "buy": "supply of {}",
    "window": "the purchase window for {}",
    "used": "the resource {}",
    "regular": "the resource {}",
    "loaded": "the lane from {}",
    "stock": "storage of {}",
    "stored": "total storage at {}",
    "taken": "intake of {}",
}


@dataclass(frozen=True)
class Limit:
    """The capacity of one row, named by the family of variables that it bounds."""

    family: str
    position: int

    @property
    def what(self) -> str:
        return LIMITS[self.family]

    def row(self, scenario: Scenario) -> Row:
        return scenario.rows_of(self.what.partition(".")[0])[self.position]

    def subject(self, scenario: Scenario) -> str:
        return _SUBJECTS[self.family].format(describe(self.row(scenario)))

    def source(self, scenario: Scenario) -> tuple[str, str]:
        """Where it is typed. A lane's arc has a capacity of its own only through news."""
        row, network = self.row(scenario), scenario.network
        acting = scenario.events.get((self.what, self.position))
        if self.family == "ship" and "" in row.sources and acting:
            return network.source(acting[0], "what")
        return network.source(row, self.what.partition(".")[2])

    def binding(self, scenario: Scenario, periods: Iterable[int]) -> str:
        """Such as `supply of A from S is at its limit of 5 in periods 1 to 4`."""
        periods = list(periods)
        at = (self.position, np.array(periods) - 1)
        sizes, overtime = scenario[self.what][at], ""
        if self.what == "Resources.capacity" and scenario["Resources.overtime"][at].any():
            overtime = ", before overtime,"
            if self.family == "used":
                sizes, overtime = (
                    sizes * (1 + scenario["Resources.overtime"][at]),
                    ", with overtime,",
                )
        size = " to ".join(dict.fromkeys(map(amount, (sizes.min(), sizes.max()))))
        idle = "is out of use" if self.what == "Resources.capacity" else "is stopped"
        state = f"is at its limit of {size}{overtime}" if sizes.any() else idle
        return f"{self.subject(scenario)} {state} {days.during(scenario.network.settings, periods)}"


def acting(
    scenario: Scenario, what: str, position: int, periods: Iterable[int]
) -> list[Disruption]:
    """The disruptions that act on a value in any of these periods."""
    columns = np.array(list(periods), dtype=int) - 1
    every = scenario.events.get((what, position), ())
    return [row for row in every if scenario.strength(row)[columns].any()]


def events(scenario: Scenario, what: str, position: int, periods: Iterable[int]) -> list[str]:
    return list(dict.fromkeys(map(event_name, acting(scenario, what, position, periods))))


def cuts(scenario: Scenario, limit: Limit, periods: Iterable[int]) -> list[str]:
    """The names of the disruptions that lower a capacity in any of these periods."""
    typed = getattr(limit.row(scenario), limit.what.partition(".")[2])
    neutral = {"add": 0.0, "multiply": 1.0, "set": np.inf if typed is None else typed}
    names = (
        event_name(row)
        for row in acting(scenario, limit.what, limit.position, periods)
        if row.what == SITE_CLOSED or row.figure < neutral[row.change or "set"]
    )
    return list(dict.fromkeys(names))


def open_shares(scenario: Scenario) -> dict[str, Floats]:
    """For each capacity, by row and period: the share of it that closures leave."""
    spans = ("Arcs.lead_time", "Production.duration")
    series = {what: np.ones(scenario[what].shape) for what in (*LIMITS.values(), *spans)}
    apply_closures(series, scenario.closures, defaultdict(list))
    return {what: series[what] for what in LIMITS.values()}


def full(solution: Solution) -> dict[str, Bools]:
    """For each family, by row and period: whether the plan is at the capacity."""
    scenario = solution.data.scenario
    most = {name: scenario[what] for name, what in LIMITS.items()}
    most["used"] = most["used"] * (1 + scenario["Resources.overtime"])
    most["regular"] = np.where(scenario["Resources.overtime"] > 0, most["regular"], np.inf)
    return {
        name: solution.series(name, len(size)) >= size - 10 * solution.dust
        for name, size in most.items()
    }
