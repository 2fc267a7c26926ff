"""Resources that several runs or shipments share."""

from collections import defaultdict

import numpy as np

from scxl.model.core import Key, LinearTerms, Model, times
from scxl.model.family import Family, limited_rows
from scxl.network.scenario import Scenario
from scxl.network.selection import select

FAMILY_OF = {"Arcs": "ship", "Production": "run"}


def uses(scenario: Scenario) -> dict[tuple[str, int], dict[int, float]]:
    """For each shipment or run row, how much of each resource a unit of it takes."""
    network = scenario.network
    position = {row.resource: k for k, row in enumerate(network.resources)}
    found: dict[tuple[str, int], dict[int, float]] = defaultdict(lambda: defaultdict(float))
    for usage in network.usage:
        if usage.amount:
            for row in select(usage, usage.table, network.rows_of(usage.table)):
                found[FAMILY_OF[usage.table], row][position[usage.resource]] += usage.amount
    return dict(found)


def families(scenario: Scenario, flows: dict[str, Family]) -> dict[str, Family]:
    capacity = scenario["Resources.capacity"]
    matters = limited_rows(capacity) | (scenario["Resources.min_use"] > 0)
    matters |= scenario["Resources.fixed_cost"] > 0
    needed = np.zeros(capacity.shape, dtype=bool)
    for (name, row), amounts in uses(scenario).items():
        periods = flows[name].period[flows[name].row == row]
        needed[np.ix_(list(amounts), periods - 1)] = True
    return {"used": Family.over(matters & needed, upper=capacity)}


def constrain(model: Model) -> None:
    """A resource's use is the sum over what starts or leaves in the period."""
    taken = uses(model.scenario)
    parts: dict[Key, LinearTerms] = defaultdict(list)
    for name in FAMILY_OF.values() if taken else ():
        for row, period, flow in model.each(name):
            for resource, amount in taken.get((name, row), {}).items():
                parts[resource, period].append(times(amount, flow))
    model.define("resource_use", "used", parts.__getitem__)
