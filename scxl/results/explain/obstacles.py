"""One thing that may stand in an order's way."""

from dataclasses import dataclass

import numpy as np

from scxl.common.arrays import Bools
from scxl.model.rules import flows
from scxl.network.describing import describe
from scxl.network.scenario import Scenario
from scxl.results.explain.limits import Limit
from scxl.results.explain.rules import (
    InputRule,
)
from scxl.results.plan import Plan

_VERBS = {"buy": "buying", "ship": "shipping", "run": "running", "stock": "holding"}
TABLES = {**flows.TABLE_OF, "stock": "Inventory"}
SPANS = {"ship": "Arcs.lead_time", "run": "Production.duration"}


@dataclass(frozen=True)
class Obstacle:
    words: str
    rules: tuple[InputRule, ...] = ()
    """Lifting these removes it."""
    news: tuple[str, ...] = ()
    """The names of the disruptions that act on it."""
    weight: float = 0.0
    """What it takes from a unit of the order, by dual values."""
    also: str = ""
    """A fact that follows it."""
    is_limit: bool = False
    """True for a capacity that is in full use, which is to be named only if more would help."""
    periods: tuple[int, ...] = ()
    """Those that its words name, for a capacity."""
    capacity: Limit | None = None


def action(plan: Plan, family: str, position: int) -> str:
    return f"{_VERBS[family]} {describe(plan.network.rows_of(TABLES[family])[position])}"


def of_rule(scenario: Scenario, rule: InputRule) -> Obstacle:
    return Obstacle(rule.words(scenario), (rule,))


def run_around(inside: Bools, period: int) -> range:
    outside = np.flatnonzero(~inside) + 1
    first = outside[outside < period].max(initial=0) + 1
    return range(int(first), int(outside[outside > period].min(initial=len(inside) + 1)))
