"""The elastic model: its hard rules may be broken, to find the least that must give.

Money is set aside, and each unit of a broken rule costs a weight. The weights put the blame on
rules that are easy to live without, such as an end target, before a promise to a customer.
"""

from dataclasses import replace
from functools import partial

import numpy as np

from scxl.model.build import build, model_data
from scxl.model.constraints import ConstraintBuilder, times, total
from scxl.model.core import Model
from scxl.model.data import ModelData
from scxl.model.family import Family
from scxl.network.demand import Demand
from scxl.network.scenario import Scenario

END_TARGET, SAFETY_STOCK, COMMITMENT, OVERFLOW, LATENESS = 1.0, 1.0, 3.0, 5.0, 20.0
MINIMUMS = ("buy", "ship", "run", "used", "open_window")
STORES = ("stock", "stored")
PENALTIES = ("owed", "deliver_own", "join", "unfilled", "shortfall", "over_target", "under_target")


def build_elastic(scenario: Scenario) -> Model:
    """Builds the elastic model of a scenario. It always has a plan."""
    strict = model_data(_elastic_penalties(scenario), through_closed=True)
    return build(_elastic_limits(strict), keep_zeros=True)


def _elastic_penalties(scenario: Scenario) -> Scenario:
    """Blank penalties become weights, and the others zero."""
    hard_end = np.isinf(scenario.end_terms()[1]).tolist()
    inventory = tuple(
        replace(store, end_penalty=END_TARGET * hard)
        for store, hard in zip(scenario.network.inventory, hard_end, strict=True)
    )
    hard_safety = np.isinf(scenario["Inventory.shortfall_penalty"])
    free, weighted = np.zeros(scenario.periods), np.full(scenario.periods, LATENESS)

    def elastic(order: Demand) -> Demand:
        order = replace(order, lost_penalty=LATENESS * np.isinf(order.lost_penalty))
        if np.isfinite(order.late_penalty[0]):
            # Cancelling matters only where leaving it unfilled is not free.
            way_out = order.can_be_lost and order.lost_penalty and np.isfinite(order.cancel_penalty)
            cancel = 0.0 if way_out else np.inf
            return replace(order, price=free, late_penalty=free, profile=(), cancel_penalty=cancel)
        if np.isfinite(order.cancel_penalty):
            return replace(order, price=free, cancel_penalty=0.0)
        only_when_first_owed = ((order.first - order.row.due + 2, 0.0),)
        return replace(order, price=free, late_penalty=weighted, profile=only_when_first_owed)

    return replace(
        scenario,
        network=replace(scenario.network, inventory=inventory, accepted=()),
        series={**scenario.series, "Inventory.shortfall_penalty": SAFETY_STOCK * hard_safety},
        orders=tuple(map(elastic, scenario.orders)),
    )


def _elastic_limits(data: ModelData) -> ModelData:
    """Commitments may be missed, stores may overflow, and pipeline goods may be turned away."""
    families = {
        name: family if name in PENALTIES else replace(family, objective=np.zeros(len(family)))
        for name, family in data.families.items()
    }
    for name in MINIMUMS:
        firm = families[name].only(families[name].lower > 0)
        families[f"{name}_missed"] = Family.at(firm.row, firm.period, 0, firm.lower, -COMMITMENT)
        families[name] = replace(families[name], lower=np.zeros(len(families[name])))
    for name in STORES:
        capped = families[name].only(np.isfinite(families[name].upper))
        families[f"{name}_overflow"] = Family.at(capped.row, capped.period, objective=-OVERFLOW)
        families[name] = replace(families[name], upper=np.full(len(families[name]), np.inf))
    pipeline = data.layout.pipeline
    # Dearer than any overflow, so that goods are turned away only where they cannot stay at all.
    last_resort = LATENESS * (data.scenario.periods + 1)
    families["refused"] = Family.over(pipeline > 0, upper=pipeline, objective=-last_resort)
    # First, since the balance has to know of the goods that are turned away.
    constraints = [partial(_constrain, strict=data), *data.constraints]
    return replace(data, families=families, constraints=constraints)


def _constrain(model: ConstraintBuilder, strict: ModelData) -> None:
    """What the strict model has as bounds holds here with some slack."""
    for stock_point, period, refused in model.each("refused"):
        model.net_inflow[stock_point, period].append(times(-1, refused))
    for name in MINIMUMS:
        least = dict(zip(*_bounds(strict.families[name], "lower"), strict=True))
        factors = {name: 1, f"{name}_missed": 1}
        missed = model.variables[f"{name}_missed"]
        model.add_rule(
            f"{name}_commitment",
            {key: total(model.terms(key, **factors)) >= least[key] for key in missed},
        )
    for name in STORES:
        most = dict(zip(*_bounds(strict.families[name], "upper"), strict=True))
        factors = {name: 1, f"{name}_overflow": -1}
        overflow = model.variables[f"{name}_overflow"]
        model.add_rule(
            f"{name}_room",
            {key: total(model.terms(key, **factors)) <= most[key] for key in overflow},
        )


def _bounds(family: Family, side: str) -> tuple[list[tuple[int, int]], list[float]]:
    return family.indices(), getattr(family, side).tolist()
