"""The plans of a hedge as one table of decisions, and a scenario's plan made again from that."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from scxl.audit.alike import audit_alike
from scxl.common.arrays import Floats
from scxl.common.problems import refusal
from scxl.common.wording import listing
from scxl.model.build import model_data
from scxl.model.data import ModelData
from scxl.model.family import Family
from scxl.network.network import Network
from scxl.network.scenario import apply_scenario
from scxl.network.scenario_tree import ScenarioTree
from scxl.planning.conclusion import audited
from scxl.results.frames import frame
from scxl.results.plan import Plan
from scxl.results.result import Result
from scxl.solve.solution import Solution
from scxl.studies.hedge.tables import PLANS

NOW, LATER = "now", "later"
_ORDER = {"to": "customer", "item": "material", "order": "order", "line": "line"}
_SOURCES = {
    "buy": ("Purchases", {"from": "supplier", "item": "material"}),
    "run": ("Runs", {"from": "plant", "item": "recipe"}),
    "ship": ("Shipments", {"from": "from", "to": "to", "mode": "mode", "item": "material"}),
    "scrap": ("Disposals", {"from": "node", "item": "material"}),
    "deliver": ("Deliveries", _ORDER),
    "sell forecast": (
        "ForecastPlan",
        {"to": "customer", "item": "material", "quantity": "delivered"},
    ),
    "cancel": ("OrderPlan", _ORDER | {"period": "due"}),
}
_FAMILIES = {"deliver": "deliver_own", "sell forecast": "sell_forecast"}
_DUST = 1e-8
"""Of the largest amount of a material that moves: what adding up leaves in a store."""


def decisions_table(tree: ScenarioTree, plans: Sequence[Result]) -> pd.DataFrame:
    parts: dict[str, list[Any]] = defaultdict(list)
    for plan in plans:
        for action, (name, columns) in _SOURCES.items():
            table, named = plan.tables[name], {"period": "period", "quantity": "quantity"} | columns
            table = table[table["status"] == "cancelled"] if action == "cancel" else table
            table = table[table[named["quantity"]] > 0]
            same = {"scenario": plan.scenario, "action": action, "line": np.nan}
            for field in (field.name for field in PLANS.fields):
                own = table[named[field]].tolist() if field in named else None
                parts[field] += own or [same.get(field, "")] * len(table)
    parts["case"] = [NOW if max(t, 1) <= tree.shared_periods else LATER for t in parts["period"]]
    order = np.lexsort((parts["period"], [*map(tree.names.index, parts["scenario"])]))
    return frame(PLANS, parts, tree.network.settings).iloc[order].reset_index(drop=True)


def checked_plans(network: Network, decisions: pd.DataFrame) -> dict[str, Result]:
    """By scenario of Odds. Raises Refusal unless they are a valid hedge of this input."""
    names = [row.scenario for row in network.odds]
    if not names or not set(decisions["scenario"]) <= set(names):
        raise _not_a_plan("They are for other scenarios than those in Odds.")
    plans = {name: plan_from(network, decisions, name) for name in names}
    if faults := audit_alike(network, {name: plan.tables for name, plan in plans.items()}):
        raise _not_a_plan(faults[0].message)
    return plans


def plan_from(network: Network, decisions: pd.DataFrame, name: str) -> Result:
    """Raises Refusal unless those decisions are a valid plan of this input."""
    own = decisions[decisions["scenario"] == name]
    if own.empty and not decisions.empty and name not in (row.scenario for row in network.odds):
        listed = listing(list(dict.fromkeys(decisions["scenario"])), 12)
        raise refusal(f"That hedge has no plan for the scenario '{name}'. Choose from {listed}.")
    own = own.assign(period=own["period"].mask(own["action"] == "cancel", 1))
    data = model_data(apply_scenario(network, name))
    rows, families, values = _rows(data), {}, {}
    for action in _SOURCES:
        steps = own[own["action"] == action]
        columns = [c for c in ("from", "to", "mode", "item", "line") if c in _SOURCES[action][1]]
        keys = list(zip(*(steps[column].tolist() for column in columns), strict=True))
        if strange := [key for key in keys if key not in rows[action]]:
            names = listing([str(part) for part in strange[0] if str(part)], 5)
            raise _not_a_plan(f"It has nothing to {action} with {names}.")
        if not steps["period"].between(1, network.settings.periods).all():
            raise _not_a_plan("They reach beyond its horizon.")
        row = np.array([rows[action][key] for key in keys], dtype=np.int64)
        period = steps["period"].to_numpy(dtype=np.int64)
        order, family = np.lexsort((period, row)), _FAMILIES.get(action, action)
        families[family] = Family.at(row[order], period[order])
        values[family] = steps["quantity"].to_numpy(dtype=float)[order]
    for pooled in ("deliver", "join"):
        families[pooled], values[pooled] = Family.at([], []), np.zeros(0)
    dust = _DUST * float(np.median(own["quantity"])) if len(own) else 0.0
    stock = _stock(Solution(data, families, values, dust))
    families["stock"], values["stock"] = Family.over(stock > dust), stock[stock > dust]
    result = audited(Plan(Solution(data, families, values, dust)), "feasible", None, None)
    if not result.has_plan:
        raise _not_a_plan(result.problems[0].message)
    return result


def _rows(data: ModelData) -> dict[str, dict[tuple[Any, ...], int]]:
    """By action, and then by the names in the table: the row of the model."""
    scenario, network = data.scenario, data.scenario.network
    orders = [(order.row.customer, order.row.material, order.line) for order in scenario.orders]
    keys: dict[str, Sequence[tuple[Any, ...]]] = {
        "buy": [(row.supplier, row.material) for row in network.supply],
        "run": [(row.plant, row.recipe) for row in network.production],
        "ship": [(row.origin, row.to, row.mode or "", row.material) for row in network.arcs],
        "scrap": list(data.layout.stock_points),
        "sell forecast": [(row.customer, row.material) for row in scenario.markets],
        **dict.fromkeys(("deliver", "cancel"), orders),
    }
    return {action: {key: k for k, key in enumerate(own)} for action, own in keys.items()}


def _stock(solution: Solution) -> Floats:
    """By Inventory row and period: what the movements leave there. Customers hold none."""
    layout = solution.data.layout
    net = layout.given - solution.series("scrap", len(layout.given))
    for name, activity in layout.activities.items():
        for row, period, amount in solution.nonzero(name):
            share = 1.0 if activity.yields is None else activity.yields[row, period - 1]
            for leg in activity.legs[row]:
                when = activity.ends[row, period - 1] if leg.units > 0 else period
                if when <= layout.periods:
                    net[leg.stock_point, when - 1] += (
                        amount * leg.units * (share if leg.units > 0 else 1)
                    )
    return np.cumsum(net[layout.stores], axis=1)


def _not_a_plan(fault: str) -> Exception:
    return refusal(
        f"Those results are not a hedge of this input as it now stands. {fault} Use the input that "
        "they were made from, or hedge again."
    )
