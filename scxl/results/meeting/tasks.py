"""A plan as amounts of work by task and period, from its tables or from the accepted plan."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from scxl.common.arrays import Bools, Floats
from scxl.model.rules.lanes import loading
from scxl.model.rules.stability import KEPT, accepted_amounts
from scxl.network.network import Network
from scxl.network.scenario import Scenario, apply_scenario
from scxl.network.usage import use_by
from scxl.results.plan import OVERLOAD
from scxl.schema.settings import BASELINE

NOISE = 1e-6
"""Amounts that differ by less than this, or than this share, are the same."""


class PlanTask(NamedTuple):
    """A supplier holds no stock, so what leaves one is bought then: that is one task, `buy`."""

    action: str
    node: str = ""
    to: str = ""
    mode: str = ""
    item: str = ""


Workload = dict[tuple[PlanTask, int], float]
"""By task and period. In a plan to compare with, NaN is an amount that is not known."""

_SOURCES = {
    "ship": ("Shipments", ("from", "to", "mode", "material"), "quantity"),
    "run": ("Runs", ("plant", "", "", "recipe"), "quantity"),
    "trucks": ("Trucks", ("from", "to", "mode", ""), "trucks"),
    "overtime": ("ResourceUse", ("", "", "", "resource"), "overtime"),
    "scrap": ("Disposals", ("node", "", "", "material"), "quantity"),
}


def workload(network: Network, tables: Mapping[str, pd.DataFrame]) -> Workload:
    return {
        key: float(value)
        for action, (_, _, column) in _SOURCES.items()
        for key, value in _listed(network, tables, action, column)
        if value > 0
    }


def endings(network: Network, tables: Mapping[str, pd.DataFrame]) -> Workload:
    """When each purchase or shipment arrives, and each run finishes."""
    arrivals = _listed(network, tables, "ship", "arrives")
    return dict((*arrivals, *_listed(network, tables, "run", "finishes")))


def accepted_workload(scenario: Scenario, planned: Workload) -> Workload:
    """The accepted plan records shipments and runs. Its trucks and overtime follow from those,
    except where news has changed a truck or a resource; what it scrapped is not known."""
    network, suppliers = scenario.network, _suppliers(scenario.network)
    found: Workload = defaultdict(float)
    for row in network.accepted:
        if row.action in KEPT and 1 <= row.period <= scenario.periods and row.quantity:
            action = "buy" if row.action == "ship" and row.node in suppliers else row.action
            task = PlanTask(action, row.node, row.to or "", row.mode or "", row.item)
            found[task, row.period] += row.quantity
    found |= {key: np.nan for key in planned if key[0].action == "scrap"}
    if network.lanes or scenario["Resources.overtime"].any():
        amounts, usual = accepted_amounts(network), apply_scenario(scenario.given, BASELINE)
        lanes = [PlanTask("trucks", row.origin, row.to, row.mode or "") for row in network.lanes]
        resources = [PlanTask("overtime", item=row.resource) for row in network.resources]
        for tasks, follow, what in (
            (lanes, _trucks, "Lanes.truck_size"),
            (resources, _overtime, "Resources.capacity"),
        ):
            unsure = scenario[what] != usual[what]
            found |= _derived(tasks, follow(usual, amounts), unsure, planned)
    return dict(found)


def _derived(tasks: list[PlanTask], amounts: Floats, unsure: Bools, planned: Workload) -> Workload:
    return {
        (tasks[k], t + 1): np.nan if unsure[k, t] else float(amounts[k, t])
        for k, t in np.argwhere(unsure | (amounts > 0)).tolist()
        if amounts[k, t] > 0 or (tasks[k], t + 1) in planned
    }


def _trucks(scenario: Scenario, amounts: Mapping[str, Floats]) -> Floats:
    size = scenario["Lanes.truck_size"]
    loads = np.zeros(size.shape)
    for arc, (lane, room) in loading(scenario).items():
        loads[lane] += room * amounts["ship"][arc]
    return np.asarray(np.ceil(loads / np.where(size > 0, size, np.inf) - OVERLOAD))


def _overtime(scenario: Scenario, amounts: Mapping[str, Floats]) -> Floats:
    used = use_by(scenario, amounts) + scenario["Resources.in_use"]
    over = used - scenario["Resources.capacity"]
    return np.where((over > NOISE) & (scenario["Resources.overtime"] > 0), over, 0.0)


def _listed(
    network: Network, tables: Mapping[str, pd.DataFrame], action: str, column: str
) -> Iterator[tuple[tuple[PlanTask, int], float]]:
    name, keys, _ = _SOURCES[action]
    if (table := tables.get(name)) is None:  # Release 1 had no such table.
        return
    suppliers = _suppliers(network) if action == "ship" else set()
    columns = [table[c].tolist() if c else [""] * len(table) for c in (*keys, "period", column)]
    for node, to, mode, item, period, value in zip(*columns, strict=True):
        task = PlanTask("buy" if node in suppliers else action, node, to, mode, item)
        yield (task, period), value


def _suppliers(network: Network) -> set[str]:
    return {row.node for row in network.nodes if row.type == "supplier"}
