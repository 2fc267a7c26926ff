"""How well each rank of priority is served. `scxl.solve` makes the most of each in turn.

A rank's missing unit-periods are those of never delivering, less what is `served`: each unit
times the periods from its delivery to the end of the horizon.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np

from scxl.common.arrays import Floats
from scxl.model.constraints import ConstraintBuilder, LinearTerms, times
from scxl.model.data import RuleContext, RuleData
from scxl.model.family import Family
from scxl.network.scenario import Scenario


def ranks(scenario: Scenario) -> list[int]:
    """The priorities that orders have, the first first."""
    return sorted(
        {order.priority for order in scenario.orders if order.priority and order.quantity}
    )


def on_time(scenario: Scenario) -> Floats:
    """What each rank is served if all its orders are delivered as soon as they may be."""
    served = dict.fromkeys(ranks(scenario), 0.0)
    for order in scenario.orders if served else ():
        if order.priority in served:
            served[order.priority] += order.quantity * (scenario.periods - order.first + 1)
    return np.array(list(served.values()))


def prepare(context: RuleContext) -> RuleData:
    scenario, orders = context.scenario, context.scenario.orders
    position: dict[int | None, int] = {rank: k for k, rank in enumerate(ranks(scenario))}
    least = np.zeros(len(position))
    least[: len(context.settled.served)] = context.settled.served
    owners = {
        "deliver": [pool.orders[0] for pool in context.pools.backlogs],
        "deliver_own": range(len(orders)),
    }
    rank_of = {
        name: [position.get(orders[k].priority) for k in lines]
        for name, lines in owners.items()
        if position
    }
    served = Family.at(np.arange(len(least)), scenario.periods, lower=least)
    return RuleData({"served": served}, [partial(_service, rank_of=rank_of)])


def _service(model: ConstraintBuilder, rank_of: Mapping[str, Sequence[int | None]]) -> None:
    """A rank is served by its deliveries, each counted in every period that is left."""
    parts: dict[int | None, LinearTerms] = defaultdict(list)
    for name, rank in rank_of.items():
        for row, period, delivery in model.each(name):
            if rank[row] is not None:
                parts[rank[row]].append(times(model.periods - period + 1, delivery))
    model.define("priority_service", "served", lambda key: parts[key[0]])
