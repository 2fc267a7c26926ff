"""Capacities in the user's words: which are full, when, and what changed them."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from scxl.common.arrays import Bools
from scxl.common.wording import amount, listing
from scxl.network.describing import describe, stretch
from scxl.network.scenario import Scenario
from scxl.schema.rows import Row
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

    def cell(self, scenario: Scenario) -> str:
        column = self.what.partition(".")[2]
        table, cell = scenario.network.source(self.row(scenario), column)
        return f"{table}!{cell}" if cell else ""

    def binding(self, scenario: Scenario, periods: Iterable[int]) -> str:
        """Such as `supply of A from S is at its limit of 5 in periods 1 to 4, because of Fire`."""
        periods = list(periods)
        sizes = scenario[self.what][self.position, np.array(periods) - 1]
        least, most = amount(sizes.min()), amount(sizes.max())
        size = least if least == most else f"{least} to {most}"
        state = "is closed" if not sizes.any() else f"is at its limit of {size}"
        when = stretch(scenario.network.settings, periods)
        cause = because(scenario, self.what, self.position, periods)
        return f"{self.subject(scenario)} {state} in {when}{cause}"


def events(scenario: Scenario, what: str, position: int, periods: Iterable[int]) -> list[str]:
    """The names of the disruptions that act on a value in any of these periods."""
    columns = np.array(list(periods), dtype=int) - 1
    acting = scenario.events.get((what, position), ())
    names = (
        row.name or f"Disruptions row {row.row}"
        for row in acting
        if scenario.strength(row)[columns].any()
    )
    return list(dict.fromkeys(names))


def because(scenario: Scenario, what: str, position: int, periods: Iterable[int]) -> str:
    names = events(scenario, what, position, periods)
    return f", because of {listing(names)}" if names else ""


def full(solution: Solution) -> dict[str, Bools]:
    """For each family, by row and period: whether the plan is at the capacity."""
    scenario = solution.data.scenario
    return {
        name: solution.series(name, len(scenario[what])) >= scenario[what] - 10 * solution.dust
        for name, what in LIMITS.items()
    }
