"""The plans of a hedge as one table of decisions, and a scenario's plan made again from that."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from scxl.common.arrays import Floats
from scxl.common.problems import refusal
from scxl.common.wording import listing
from scxl.model.build import model_data
from scxl.model.data import ModelData
from scxl.model.family import Family
from scxl.network.network import Network
from scxl.network.scenario import apply_scenario
from scxl.planning.conclusion import audited
from scxl.results.frames import frame
from scxl.results.plan import Plan
from scxl.results.result import Result
from scxl.schema.settings import Settings
from scxl.solve.solution import Solution
from scxl.studies.hedge.tables import PLANS

_SOURCES = {
    "buy": ("Purchases", {"from": "supplier", "item": "material"}),
    "run": ("Runs", {"from": "plant", "item": "recipe"}),
    "ship": ("Shipments", {"from": "from", "to": "to", "mode": "mode", "item": "material"}),
    "scrap": ("Disposals", {"from": "node", "item": "material"}),
    "deliver": ("Deliveries", {"to": "customer", "item": "material", "line": "line"}),
    "sell forecast": (
        "ForecastPlan",
        {"to": "customer", "item": "material", "quantity": "delivered"},
    ),
    "cancel": (
        "OrderPlan",
        {"to": "customer", "item": "material", "line": "line", "period": "due"},
    ),
}
_FAMILIES = {"deliver": "deliver_own", "sell forecast": "sell_forecast"}
_DUST = 1e-8
"""Of the largest amount of a material that moves: what adding up leaves in a store."""


def decisions_table(settings: Settings, plans: Sequence[Result]) -> pd.DataFrame:
    parts = []
    for plan in plans:
        own = []
        for action, (name, columns) in _SOURCES.items():
            table = plan.tables[name]
            table = table[table["status"] == "cancelled"] if action == "cancel" else table
            named = {"period": "period", "quantity": "quantity"} | columns
            blank: dict[str, Any] = {"from": "", "to": "", "mode": "", "line": np.nan}
            found = blank | {field: table[column].to_numpy() for field, column in named.items()}
            own.append(pd.DataFrame(found | {"scenario": plan.scenario, "action": action}))
        steps = pd.concat([part for part in own if len(part)] or own[:1])
        kept = steps[steps["quantity"] > 0]
        parts.append(
            kept.assign(period=kept["period"].clip(1)).sort_values("period", kind="stable")
        )
    every = pd.concat([part for part in parts if len(part)] or parts[:1])
    return frame(PLANS, {str(name): values.to_numpy() for name, values in every.items()}, settings)


def plan_from(network: Network, decisions: pd.DataFrame, name: str) -> Result:
    """Raises Refusal unless those decisions are a valid plan of this input."""
    own = decisions[decisions["scenario"] == name]
    data = model_data(apply_scenario(network, name))
    rows, families, values = _rows(data), {}, {}
    for action in _SOURCES:
        steps = own[own["action"] == action]
        columns = [c for c in ("from", "to", "mode", "item", "line") if c in _SOURCES[action][1]]
        keys = list(zip(*(steps[column].tolist() for column in columns), strict=True))
        if strange := [key for key in keys if key not in rows[action]]:
            names = listing([str(part) for part in strange[0] if part], 5)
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
