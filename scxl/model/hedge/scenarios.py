"""Each scenario's model, from the same rules as a single plan's but free of its foresight.

A single plan knows the future in two places: it pools orders whose waiting will cost the same, and
it never cancels an order that will be cheaper left unfilled. What its reach prunes is zero in every
valid plan, so that stays.
"""

import math
from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from scxl.model.backlog_pools import BacklogPools
from scxl.model.build import model_data
from scxl.model.constraints import ConstraintBuilder, times
from scxl.model.data import ModelData, Settled
from scxl.model.family import Family
from scxl.network.scenario import Scenario
from scxl.network.scenario_tree import ScenarioTree
from scxl.network.signs import order_keys


def scenario_data(tree: ScenarioTree, *, for_service: bool) -> list[ModelData]:
    """`for_service` lets a line be served before an older one, and counts what is on time."""
    keys = [order_keys(scenario) for scenario in tree.scenarios]
    # The freeze may give way in any of them, so the solver is left to hold it.
    every = [
        model_data(scenario, settled=Settled(math.inf), pools=pools)
        for scenario, pools in zip(tree.scenarios, _pools(tree, keys, for_service), strict=True)
    ]
    every = _with_every_cancellation(every, keys)
    return [_with_fill_rate(data) for data in every] if for_service else every


def _pools(
    tree: ScenarioTree, keys: Sequence[Sequence[Hashable]], for_service: bool
) -> list[BacklogPools]:
    """Where equal deliveries from the backlogs would not serve the same orders, each order of that
    market stays on its own until its scenario is known."""

    def pooled(k: int, unsafe: set[int]) -> BacklogPools:
        scenario, alone = tree.scenarios[k], tree.alone_from(k)
        waits = [max(o.first + for_service, alone * (o.market in unsafe)) for o in scenario.orders]
        return BacklogPools(scenario, waits)

    usual, unsafe = [pooled(k, set()) for k in range(len(tree))], set()
    for a, b, apart in tree.pairs():
        one, other = (_queues(usual[k], keys[k], apart) for k in (a, b))
        unsafe |= {m for m in one | other if one.get(m) != other.get(m) or None in one[m]}
    return [pooled(k, unsafe) for k in range(len(tree))] if unsafe else usual


def _queues(pools: BacklogPools, keys: Sequence[Hashable], before: int) -> dict[int, set[Hashable]]:
    """By market: the orders that have joined each backlog by then, in turn. None stands for a
    backlog that chooses among its orders by what is left unfilled in the end."""
    queues: dict[int, set[Hashable]] = defaultdict(set)
    for backlog in pools.backlogs:
        joined = [(keys[k], pools.entries[k].joins) for k in backlog.orders]
        if early := tuple(order for order in joined if order[1] < before):
            queues[backlog.market].add(None if backlog.cleared else early)
    return queues


def _with_every_cancellation(
    every: Sequence[ModelData], keys: Sequence[Sequence[Hashable]]
) -> list[ModelData]:
    """An order that is worth cancelling in one scenario may be cancelled in all."""
    families = [data.families["cancel"] for data in every]
    worth = {
        own[k]
        for cancel, own in zip(families, keys, strict=True)
        for k in cancel.row[cancel.upper > 0].tolist()
    }
    allowed = [
        replace(cancel, upper=np.array([own[k] in worth for k in cancel.row.tolist()], dtype=float))
        for cancel, own in zip(families, keys, strict=True)
    ]
    return [
        replace(data, families=data.families | {"cancel": cancel})
        for data, cancel in zip(every, allowed, strict=True)
    ]


def ordered(scenario: Scenario) -> float:
    return sum(order.quantity for order in scenario.orders)


def _with_fill_rate(data: ModelData) -> ModelData:
    due = [order.row.due for order in data.scenario.orders]
    return replace(
        data,
        families=data.families | {"punctual": Family.at([0], data.scenario.periods)},
        constraints=[*data.constraints, partial(_punctual, due=due)],
    )


def _punctual(model: ConstraintBuilder, due: Sequence[int]) -> None:
    """The quantity that is delivered when it is due."""
    parts = [times(1, part) for k, period, part in model.each("deliver_own") if period == due[k]]
    model.define("on_time", "punctual", lambda _: parts)
