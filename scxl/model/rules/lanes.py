"""Lanes: room that all materials share, and whole trucks."""

from collections import defaultdict
from collections.abc import Mapping
from functools import partial

import numpy as np

from scxl.common.arrays import Floats
from scxl.model.constraints import ConstraintBuilder, LinearTerms, times, total
from scxl.model.data import RuleContext, RuleData
from scxl.model.family import Family, Key, limited_rows
from scxl.network.lanes import lane_of_arcs
from scxl.network.scenario import Scenario


def loading(scenario: Scenario) -> dict[int, tuple[int, float]]:
    """For each arc of a lane: that lane, and the room that a unit takes on it."""
    network = scenario.network
    return {
        k: (lane, size)
        for k, lane in lane_of_arcs(network).items()
        if (size := network.size_of(network.arcs[k].material))
    }


def prepare(context: RuleContext) -> RuleData:
    scenario, ship, on_lane = context.scenario, context.families["ship"], loading(context.scenario)
    capacity, size, cost = (
        scenario[f"Lanes.{name}"] for name in ("capacity", "truck_size", "truck_cost")
    )
    has_trucks = np.array([lane.truck_size is not None for lane in scenario.network.lanes], bool)
    capacity = np.where(has_trucks[:, None] & (size == 0), 0.0, capacity)
    lane_of = np.full(len(scenario.network.arcs), -1)
    lane_of[list(on_lane)] = [lane for lane, _ in on_lane.values()]
    used, loaded = np.zeros(capacity.shape, dtype=bool), ship.only(lane_of[ship.row] >= 0)
    used[lane_of[loaded.row], loaded.period - 1] = True
    paid = used & (size > 0) & (cost > 0)
    families = {
        "loaded": Family.over((used & limited_rows(capacity)) | paid, upper=capacity),
        "trucks": Family.over(paid, objective=-cost).whole(),
    }
    return RuleData(families, [partial(_load, on_lane=on_lane), partial(_trucks, size=size)])


def _load(model: ConstraintBuilder, on_lane: Mapping[int, tuple[int, float]]) -> None:
    """A lane's load is what leaves on its arcs, by size."""
    parts: dict[Key, LinearTerms] = defaultdict(list)
    for row, period, shipped in model.each("ship") if model.keys("loaded") else ():
        if row in on_lane:
            lane, size = on_lane[row]
            parts[lane, period].append(times(size, shipped))
    model.define("lane_load", "loaded", parts.__getitem__)


def _trucks(model: ConstraintBuilder, size: Floats) -> None:
    """The trucks hold the load."""
    model.add_rule(
        "whole_trucks",
        {
            (k, t): total(model.terms((k, t), loaded=1, trucks=-size[k, t - 1])) <= 0
            for k, t in model.keys("trucks")
        },
    )
