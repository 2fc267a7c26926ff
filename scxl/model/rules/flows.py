"""Buying, shipping and making, and the balance of every material at every node."""

from collections import defaultdict

import numpy as np

from scxl.common.arrays import Bools
from scxl.model.core import Key, LinearTerms, Model, times, total
from scxl.model.family import Family
from scxl.model.layout import Layout
from scxl.model.reach import Reach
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


def unit_costs(scenario: Scenario) -> dict[str, np.ndarray]:
    in_transit = scenario["Arcs.holding_cost"] * scenario["Arcs.lead_time"]
    return {
        "buy": scenario["Supply.cost"],
        "ship": scenario["Arcs.cost"] + in_transit,
        "run": scenario["Production.cost"],
    }


def families(scenario: Scenario, layout: Layout, reachable: Reach) -> dict[str, Family]:
    fits, costs = in_horizon(layout), unit_costs(scenario)
    stated = {}
    for name, table in TABLE_OF.items():
        alive, committed = reachable.alive[name], scenario[f"{table}.committed"]
        stated[name] = Family.over(
            alive | (fits[name] & (committed > 0)),
            lower=committed,
            upper=np.where(alive, scenario[f"{table}.capacity"], 0.0),
            objective=-costs[name],
        )
    return stated


def constrain(model: Model) -> None:
    """What was held, arrives, is bought or is made equals what leaves, is used or is held."""
    layout, pools = model.data.layout, model.data.pools
    net: dict[Key, LinearTerms] = defaultdict(list)
    for name, activity in layout.activities.items():
        ends = activity.ends.tolist()
        for row, period, amount in model.each(name):
            for leg in activity.legs[row]:
                when = ends[row][period - 1] if leg.units > 0 else period
                net[leg.stock_point, when].append(times(leg.units, amount))
    for row, period, stock in model.each("stock"):
        net[layout.stores[row], period].append(times(-1, stock))
        if period < layout.periods:
            net[layout.stores[row], period + 1].append(stock)
    for row, period, delivery in model.each("deliver"):
        net[layout.markets[pools.backlogs[row].market], period].append(times(-1, delivery))
    for row, period, delivery in model.each("deliver_own"):
        net[layout.markets[model.scenario.orders[row].market], period].append(times(-1, delivery))
    for stock_point, period, refused in model.each("refused"):
        net[stock_point, period].append(times(-1, refused))
    for stock_point, column in np.argwhere(layout.given).tolist():
        net.setdefault((stock_point, column + 1), [])

    given = layout.given.tolist()
    model.add_rule(
        "balance", {(s, t): total(terms) == -given[s][t - 1] for (s, t), terms in net.items()}
    )
