"""Stock: its limits, shared storage, safety stock and the end target."""

from collections import defaultdict
from collections.abc import Sequence
from functools import partial

import numpy as np

from scxl.common.arrays import Floats
from scxl.model.constraints import ConstraintBuilder, LinearTerms, times, total
from scxl.model.data import RuleContext, RuleData
from scxl.model.family import Family, Key, limited_rows
from scxl.network.scenario import Scenario


def reserve(scenario: Scenario) -> Floats:
    """The stock to keep. What is held does not count as safety stock, so it comes on top."""
    safety = scenario["Inventory.safety_stock"] * scenario["Inventory.keep_share"]
    return np.where(safety > 0, safety + scenario["Inventory.held"], 0.0)


def prepare(context: RuleContext) -> RuleData:
    scenario, stores = context.scenario, context.layout.stores
    network, present = scenario.network, context.reach.present[stores]
    target, end_penalty = scenario.end_terms()
    position = {node.node: k for k, node in enumerate(network.nodes)}
    node_of = [position[store.node] for store in network.inventory]
    holds = np.isin(np.arange(len(network.nodes)), node_of)[:, None]
    room, held = scenario["Nodes.capacity"], scenario["Inventory.held"]
    kept = reserve(scenario)
    sizes = [network.size_of(store.material) for store in network.inventory]
    closing = Family.at(np.arange(len(target)), scenario.periods, objective=-end_penalty)
    families = {
        "stock": Family.over(
            present,
            lower=held,
            upper=scenario["Inventory.capacity"],
            objective=-scenario["Inventory.holding_cost"],
        ),
        "stored": Family.over(limited_rows(room) & holds, upper=room),
        "shortfall": Family.over(kept > 0, objective=-scenario["Inventory.shortfall_penalty"]),
        "over_target": closing.only(present[:, -1]),
        "under_target": closing.only(target > 0),
    }
    constraints = [
        partial(_carry_over, stores=stores),
        partial(_shared_storage, node_of=node_of, sizes=sizes),
        partial(_safety_stock, kept=kept),
        partial(_end_target, targets=target),
    ]
    return RuleData(families, constraints)


def _carry_over(model: ConstraintBuilder, stores: Sequence[int]) -> None:
    """What stays at the end of one period is there at the start of the next."""
    net = model.net_inflow
    for row, period, stock in model.each("stock"):
        net[stores[row], period].append(times(-1, stock))
        if period < model.periods:
            net[stores[row], period + 1].append(stock)


def _shared_storage(
    model: ConstraintBuilder, node_of: Sequence[int], sizes: Sequence[float]
) -> None:
    """A node's stock of all materials, by size, fits its capacity."""
    held: dict[Key, LinearTerms] = defaultdict(list)
    if model.keys("stored"):
        for row, period, stock in model.each("stock"):
            if sizes[row]:
                held[node_of[row], period].append(times(sizes[row], stock))
    model.define("shared_storage", "stored", held.__getitem__)


def _safety_stock(model: ConstraintBuilder, kept: Floats) -> None:
    """Stock and its shortfall together reach the reserve."""
    model.add_rule(
        "safety_stock",
        {
            (row, t + 1): total(model.terms((row, t + 1), stock=1, shortfall=1))
            >= float(kept[row, t])
            for row, t in np.argwhere(kept > 0).tolist()
        },
    )


def _end_target(model: ConstraintBuilder, targets: Floats) -> None:
    """Closing stock is the target, plus what is over, less what is under."""
    last = model.periods
    model.add_rule(
        "end_target",
        {
            (row, last): total(model.terms((row, last), stock=1, over_target=-1, under_target=1))
            == target
            for row, target in enumerate(targets.tolist())
        },
    )
