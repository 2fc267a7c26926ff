"""Yes/no decisions: an amount is zero, or it reaches its minimum and pays its fixed cost."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from scxl.inputs.disruptions import Floats
from scxl.inputs.scenario import Scenario
from scxl.model import windows
from scxl.model.core import Model, times, total
from scxl.model.family import Bools, Family, Ints

NEAR = 1 - 1e-9
"""A ceiling that misses its minimum by a rounding error still allows it."""


@dataclass(frozen=True)
class Kind:
    table: str
    capacity: str
    minimum: str
    fixed_cost: str = ""


KINDS = {
    "ship": Kind("Arcs", "capacity", "min_shipment", "fixed_cost"),
    "run": Kind("Production", "capacity", "min_run", "setup_cost"),
    "used": Kind("Resources", "capacity", "min_use", "fixed_cost"),
    "window": Kind("Supply", "window_capacity", "min_purchase"),
    "open_window": Kind("OpenWindows", "window_capacity", "min_purchase"),
}


@dataclass(frozen=True, eq=False)
class Switched:
    """The variables of a family that need a switch."""

    position: Ints
    minimum: Floats
    fixed_cost: Floats


def any_in(scenario: Scenario) -> bool:
    columns = (f"{k.table}.{c}" for k in KINDS.values() for c in (k.minimum, k.fixed_cost))
    in_series = any(scenario[what].any() for what in columns if what in scenario.series)
    return in_series or bool(windows.open_minimums(scenario).any())


def needed(model: Model, *, with_costs: bool = True) -> dict[str, Switched]:
    found = {}
    for name, kind in KINDS.items():
        family = model.families[name]
        if name == "open_window":
            untouched = np.array([not w.bought for w in model.scenario.network.open_windows])
            minimum = (windows.open_minimums(model.scenario) * untouched)[family.row]
        else:
            minimum = family.pick(model.scenario[f"{kind.table}.{kind.minimum}"])
        fixed_cost = np.zeros(len(family))
        if kind.fixed_cost and with_costs:
            fixed_cost = family.pick(model.scenario[f"{kind.table}.{kind.fixed_cost}"])
        position = np.flatnonzero((minimum > family.lower) | (fixed_cost > 0))
        if len(position):
            found[name] = Switched(position, minimum[position], fixed_cost[position])
    return found


def constrain(
    model: Model, switched: Mapping[str, Switched], ceilings: Mapping[str, Floats]
) -> dict[str, Bools]:
    """Says which amounts got a switch: not those whose big-M `ceilings` are zero or infinite."""
    linked = {}
    for name, need in switched.items():
        amounts, ceiling = model.families[name], ceilings[name]
        usable = (ceiling > 0) & (ceiling >= need.minimum * NEAR) & np.isfinite(ceiling)
        linked[name] = usable
        row, period = amounts.row[need.position], amounts.period[need.position]
        every = Family.at(row, period, upper=1, gain=-need.fixed_cost)
        model.add_variables(f"{name}_on", every.only(usable), binary=True)
        at_most, at_least = {}, {}
        for key, most, least in zip(
            every.indices(), ceiling.tolist(), need.minimum.tolist(), strict=True
        ):
            amount, on = model.variables[name][key], model.variables[f"{name}_on"].get(key)
            if on is not None:
                at_most[key] = total([amount, times(-max(most, least), on)]) <= 0
                if least:
                    at_least[key] = total([amount, times(-least, on)]) >= 0
            elif most < np.inf:
                at_most[key] = total([amount]) <= 0
        model.add_rule(f"{name}_switch", at_most)
        model.add_rule(f"{name}_minimum", at_least)
    return linked
