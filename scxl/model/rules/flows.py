"""Buying, shipping and making."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from scxl.common.arrays import Bools, Floats, Ints
from scxl.model.constraints import ConstraintBuilder, times
from scxl.model.data import RuleContext, RuleData
from scxl.model.family import Family
from scxl.model.reach import Reach
from scxl.network.layout import Layout, Leg, unit_costs
from scxl.network.scenario import Scenario

TABLE_OF = {"buy": "Supply", "ship": "Arcs", "run": "Production"}


def in_horizon(layout: Layout) -> dict[str, Bools]:
    """Nothing leaves or starts that would arrive or finish after the horizon."""
    fits = {name: part.ends <= layout.periods for name, part in layout.activities.items()}
    leaves: dict[int, Bools] = {}
    for (origin, _), fitting in zip(layout.activities["ship"].legs, fits["ship"], strict=True):
        leaves[origin.stock_point] = leaves.get(origin.stock_point, fitting) | fitting
    for row, (leg,) in enumerate(layout.activities["buy"].legs):
        fits["buy"][row] = leaves.get(leg.stock_point, True)
    return fits


def reach(scenario: Scenario, layout: Layout, *, through_closed: bool) -> Reach:
    allowed = in_horizon(layout)
    if not through_closed:
        for name, table in TABLE_OF.items():
            allowed[name] &= scenario[f"{table}.capacity"] > 0
        allowed["ship"] &= scenario["Arcs.capacity"] >= scenario["Arcs.min_shipment"]
        allowed["run"] &= scenario["Production.capacity"] >= scenario["Production.min_run"]
    return Reach(scenario, layout, allowed)


def prepare(context: RuleContext) -> RuleData:
    scenario, layout = context.scenario, context.layout
    fits, costs = in_horizon(layout), unit_costs(scenario)
    families = {}
    for name, table in TABLE_OF.items():
        alive, committed = context.reach.alive[name], scenario[f"{table}.committed"]
        families[name] = Family.over(
            alive | (fits[name] & (committed > 0)),
            lower=committed,
            upper=np.where(alive, scenario[f"{table}.capacity"], 0.0),
            objective=-costs[name],
        )
    movements = [
        partial(
            _move_goods, name=name, legs=activity.legs, ends=activity.ends, yields=activity.yields
        )
        for name, activity in layout.activities.items()
    ]
    return RuleData(families, movements)


def _move_goods(
    model: ConstraintBuilder,
    name: str,
    legs: Sequence[Sequence[Leg]],
    ends: Ints,
    yields: Floats | None,
) -> None:
    """Each takes its inputs in the period it starts, and gives its outputs when it ends."""
    net, ending = model.net_inflow, ends.tolist()
    for row, period, amount in model.each(name):
        for leg in legs[row]:
            if leg.units < 0:
                net[leg.stock_point, period].append(times(leg.units, amount))
            else:
                units = leg.units if yields is None else leg.units * yields[row, period - 1]
                if units:
                    net[leg.stock_point, ending[row][period - 1]].append(times(units, amount))
