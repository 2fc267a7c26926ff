"""Yes/no decisions: an amount is zero, or it reaches its minimum and pays its fixed cost."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from scxl.common.arrays import Bools, Floats, Ints
from scxl.model.constraints import times, total
from scxl.model.core import Model
from scxl.model.family import Family
from scxl.model.rules import windows
from scxl.network.scenario import Scenario
from scxl.network.usage import FAMILY_OF, User, draws

TRICKLE = 1e-4
"""The least that counts as a start, where a setup would otherwise come for nothing."""

NEAR = 1 - 1e-9
"""A big-M that misses its minimum by a rounding error still allows it."""


@dataclass(frozen=True)
class SwitchColumns:
    table: str
    capacity: str
    minimum: str
    fixed_cost: str = ""


SWITCHED = {
    "ship": SwitchColumns("Arcs", "capacity", "min_shipment", "fixed_cost"),
    "run": SwitchColumns("Production", "capacity", "min_run", "setup_cost"),
    "used": SwitchColumns("Resources", "capacity", "min_use", "fixed_cost"),
    "window": SwitchColumns("Supply", "window_capacity", "min_purchase"),
    "open_window": SwitchColumns("OpenWindows", "window_capacity", "min_purchase"),
}


@dataclass(frozen=True, eq=False)
class Switched:
    """The variables of a family that need a switch."""

    position: Ints
    minimum: Floats
    fixed_cost: Floats


def any_in(scenario: Scenario) -> bool:
    columns = (f"{k.table}.{c}" for k in SWITCHED.values() for c in (k.minimum, k.fixed_cost))
    in_series = any(scenario[what].any() for what in columns if what in scenario.series)
    return in_series or bool(_setups(scenario)) or bool(windows.open_minimums(scenario).any())


def needed(model: Model, *, with_costs: bool = True) -> dict[str, Switched]:
    found, setups = {}, _setups(model.scenario)
    min_use = model.scenario["Resources.min_use"]
    for name, kind in SWITCHED.items():
        family = model.families[name]
        if name == "open_window":
            untouched = np.array([not w.bought for w in model.scenario.network.open_windows])
            minimum = (windows.open_minimums(model.scenario) * untouched)[family.row]
        else:
            minimum = family.pick(model.scenario[f"{kind.table}.{kind.minimum}"])
        if name == "used":  # Where work under way holds it, the minimum is a plain bound.
            minimum = minimum * (family.pick(model.scenario["Resources.in_use"]) == 0)
        fixed_cost = np.zeros(len(family))
        if kind.fixed_cost and with_costs:
            fixed_cost = family.pick(model.scenario[f"{kind.table}.{kind.fixed_cost}"])
        set_up = np.isin(family.row, [row for (user, row) in setups if user == name])
        # Else a start of nothing could make up a resource's minimum use.
        padding = [
            row for (user, row), own in setups.items() if user == name and min_use[list(own)].any()
        ]
        minimum = np.maximum(minimum, TRICKLE * np.isin(family.row, padding))
        position = np.flatnonzero((minimum > family.lower) | (fixed_cost > 0) | set_up)
        if len(position):
            found[name] = Switched(position, minimum[position], fixed_cost[position])
    return found


def constrain(
    model: Model, switched: Mapping[str, Switched], big_ms: Mapping[str, Floats]
) -> dict[str, Bools]:
    """Says which amounts got a switch: not those whose big-M is zero or infinite."""
    linked = {}
    for name, need in switched.items():
        amounts, big_m = model.families[name], big_ms[name]
        usable = (big_m > 0) & (big_m >= need.minimum * NEAR) & np.isfinite(big_m)
        linked[name] = usable
        row, period = amounts.row[need.position], amounts.period[need.position]
        every = Family.at(row, period, upper=1, objective=-need.fixed_cost)
        model.add_variables(f"{name}_on", every.only(usable).whole())
        at_most, at_least = {}, {}
        for key, most, least in zip(
            every.indices(), big_m.tolist(), need.minimum.tolist(), strict=True
        ):
            amount, on = model.variables[name][key], model.variables[f"{name}_on"].get(key)
            if on is not None:
                at_most[key] = total([amount, times(-max(most, least), on)]) <= 0
                if least:
                    at_least[key] = total([amount, times(-least, on)]) >= 0
            elif most < np.inf:
                at_most[key] = total([amount]) <= 0
        model.builder.add_rule(f"{name}_switch", at_most)
        model.builder.add_rule(f"{name}_minimum", at_least)
    _tie_setups(model)
    return linked


def _setups(scenario: Scenario) -> dict[User, dict[int, float]]:
    """What a start takes of each resource, for the shipments and runs that need a setup."""
    if not any(usage.setup for usage in scenario.network.usage):
        return {}
    every = {
        user: {k: d.setup for k, d in own.items() if d.setup}
        for user, own in draws(scenario).items()
    }
    return {user: own for user, own in every.items() if own}


def _tie_setups(model: Model) -> None:
    """A resource's use for setups is the sum over the switches that are on."""
    setups, parts = _setups(model.scenario), defaultdict(list)
    for name in FAMILY_OF.values() if setups else ():
        for row, period, on in model.builder.each(f"{name}_on"):
            for resource, amount in setups.get((name, row), {}).items():
                parts[resource, period].append(times(amount, on))
    if setups:
        model.builder.define("resource_setup", "setup_use", parts.__getitem__)
