"""Resources that several runs or shipments share."""

from collections import defaultdict
from collections.abc import Mapping
from functools import partial

import numpy as np

from scxl.model.constraints import ConstraintBuilder, LinearTerms, times
from scxl.model.data import RuleContext, RuleData
from scxl.model.family import Family, Key, limited_rows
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


def prepare(context: RuleContext) -> RuleData:
    scenario, taken = context.scenario, uses(context.scenario)
    capacity = scenario["Resources.capacity"]
    matters = limited_rows(capacity) | (scenario["Resources.min_use"] > 0)
    matters |= scenario["Resources.fixed_cost"] > 0
    needed = np.zeros(capacity.shape, dtype=bool)
    for (name, row), amounts in taken.items():
        flow = context.families[name]
        needed[np.ix_(list(amounts), flow.period[flow.row == row] - 1)] = True
    used = Family.over(matters & needed, upper=capacity)
    return RuleData({"used": used}, [partial(_resource_use, taken=taken)])


def _resource_use(
    model: ConstraintBuilder, taken: Mapping[tuple[str, int], Mapping[int, float]]
) -> None:
    """A resource's use is the sum over what starts or leaves in the period."""
    parts: dict[Key, LinearTerms] = defaultdict(list)
    for name in FAMILY_OF.values() if taken else ():
        for row, period, flow in model.each(name):
            for resource, amount in taken.get((name, row), {}).items():
                parts[resource, period].append(times(amount, flow))
    model.define("resource_use", "used", parts.__getitem__)
