"""Stock: its limits, shared storage, safety stock and the end target."""

from collections import defaultdict

import numpy as np

from scxl.common.arrays import Bools, Floats
from scxl.model.core import Key, LinearTerms, Model, total
from scxl.model.family import Family, limited_rows
from scxl.network.scenario import Scenario


def reserve(scenario: Scenario) -> Floats:
    return scenario["Inventory.safety_stock"] * scenario["Inventory.keep_share"]


def families(scenario: Scenario, present: Bools) -> dict[str, Family]:
    """`present` says in which periods each Inventory row can have anything to hold."""
    network, last = scenario.network, scenario.periods
    target, end_penalty = scenario.end_terms()
    stores = np.arange(len(target))
    holders = {store.node for store in network.inventory}
    holds = np.array([node.node in holders for node in network.nodes], dtype=bool)[:, None]
    room = scenario["Nodes.capacity"]
    return {
        "stock": Family.over(
            present,
            upper=scenario["Inventory.capacity"],
            objective=-scenario["Inventory.holding_cost"],
        ),
        "stored": Family.over(limited_rows(room) & holds, upper=room),
        "shortfall": Family.over(
            reserve(scenario) > 0, objective=-scenario["Inventory.shortfall_penalty"]
        ),
        "over_target": Family.at(stores, last, objective=-end_penalty).only(present[:, -1]),
        "under_target": Family.at(stores, last, objective=-end_penalty).only(target > 0),
    }


def constrain(model: Model) -> None:
    _shared_storage(model)
    _safety_stock(model)
    _end_target(model)


def _shared_storage(model: Model) -> None:
    """A node's stock of all materials fits its capacity."""
    network = model.scenario.network
    position = {node.node: k for k, node in enumerate(network.nodes)}
    held: dict[Key, LinearTerms] = defaultdict(list)
    if len(model.data.families["stored"]):
        for row, period, stock in model.each("stock"):
            held[position[network.inventory[row].node], period].append(stock)
    model.define("shared_storage", "stored", held.__getitem__)


def _safety_stock(model: Model) -> None:
    """Stock and its shortfall together reach the reserve."""
    kept = reserve(model.scenario)
    model.add_rule(
        "safety_stock",
        {
            (row, t + 1): total(model.terms((row, t + 1), stock=1, shortfall=1))
            >= float(kept[row, t])
            for row, t in np.argwhere(kept > 0).tolist()
        },
    )


def _end_target(model: Model) -> None:
    """Closing stock is the target, plus what is over, less what is under."""
    last = model.scenario.periods
    model.add_rule(
        "end_target",
        {
            (row, last): total(model.terms((row, last), stock=1, over_target=-1, under_target=1))
            == target
            for row, target in enumerate(model.scenario.end_terms()[0].tolist())
        },
    )
