"""How much of each resource the runs and shipments of a scenario take, and when."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from scxl.common.arrays import Floats
from scxl.network.scenario import Scenario
from scxl.network.selection import select

FAMILY_OF = {"Arcs": "ship", "Production": "run"}

User = tuple[str, int]
"""`ship` or `run`, and a row of Arcs or Production."""


@dataclass(frozen=True)
class Draw:
    """What one user takes of one resource."""

    at_start: float = 0.0
    during: float = 0.0
    """Both for each unit."""
    setup: float = 0.0


def draws(scenario: Scenario) -> dict[User, dict[int, Draw]]:
    """By user, then by resource."""
    network = scenario.network
    position = {row.resource: k for k, row in enumerate(network.resources)}
    found: dict[User, dict[int, Draw]] = defaultdict(dict)
    for usage in network.usage:
        for row in select(network, usage, usage.table) if usage.amount or usage.setup else ():
            own, resource = found[FAMILY_OF[usage.table], row], position[usage.resource]
            before = own.get(resource, Draw())
            own[resource] = Draw(
                before.at_start + usage.amount * (not usage.during),
                before.during + usage.amount * usage.during,
                before.setup + (usage.setup or 0.0),
            )
    return dict(found)


def working_periods(scenario: Scenario, user: User) -> list[list[int]]:
    """By starting period: those in which a run works or a shipment travels; the first at least."""
    name, row = user
    spans = scenario["Arcs.lead_time" if name == "ship" else "Production.duration"][row]
    works = np.ones(scenario.periods, dtype=bool)
    if name == "run":
        works = scenario.closures.is_open("make", [scenario.network.production[row].plant])[0]
    return [
        [start, *(start + 1 + np.flatnonzero(works[start : start + max(span - 1, 0)])).tolist()]
        for start, span in enumerate(spans.astype(np.int64).tolist(), 1)
    ]


def use_by(scenario: Scenario, amounts: Mapping[str, Floats]) -> Floats:
    """By resource and period: what these shipments and runs use, each by row and period."""
    used = np.zeros(scenario["Resources.capacity"].shape)
    for (name, row), own in draws(scenario).items():
        started = amounts[name][row]
        busy = np.zeros(scenario.periods)
        if started.any() and any(draw.during for draw in own.values()):
            for amount, periods in zip(
                started, working_periods(scenario, (name, row)), strict=True
            ):
                busy[np.array(periods) - 1] += amount
        for resource, draw in own.items():
            used[resource] += (
                draw.at_start * started + draw.during * busy + draw.setup * (started > 0)
            )
    return used
