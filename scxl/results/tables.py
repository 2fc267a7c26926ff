"""The result tables of a plan."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from scxl.common.arrays import Bools, Floats
from scxl.results.discretion import for_customer, in_full
from scxl.results.frames import frame, frame_of_rows
from scxl.results.meeting.calls import calls
from scxl.results.plan import Plan
from scxl.schema.results import PLAN_TABLES
from scxl.schema.rows import Inventory, Row
from scxl.schema.tables import TABLES

Columns = dict[str, Any]


def plan_tables(plan: Plan, reasons: Mapping[int, str]) -> dict[str, pd.DataFrame]:
    """`reasons` is by order line. Calls is filled only with them, to keep its own wording."""
    columns = {
        "OrderPlan": _order_plan(plan, reasons),
        "Deliveries": _deliveries(plan),
        "Shipments": _flows(plan, "ship", "Arcs", ends="arrives"),
        "Runs": _flows(plan, "run", "Production", ends="finishes"),
        "Purchases": _purchases(plan),
        "Stock": _stock(plan),
        "Trucks": _trucks(plan),
        "ResourceUse": _resource_use(plan),
        "Disposals": _disposals(plan),
        "ForecastPlan": _forecast_plan(plan),
        "ClosingStock": _closing_stock(plan),
        **{name: {} for name in ("Calls", "Actions", "Bridge")},
    }
    settings = plan.network.settings
    tables = {name: frame(PLAN_TABLES[name], found, settings) for name, found in columns.items()}
    if reasons:
        told = {line: for_customer(reason) for line, reason in reasons.items()}
        rows = calls(settings, tables, told)
        tables["Calls"] = frame_of_rows(PLAN_TABLES["Calls"], rows, settings)
    return tables


def _order_plan(plan: Plan, reasons: Mapping[int, str]) -> Columns:
    orders = [outcome.order for outcome in plan.outcomes]
    due = np.array([order.row.due for order in orders], dtype=float)
    completed = np.array([outcome.completed for outcome in plan.outcomes], dtype=float)
    return {
        "order": [order.name for order in orders],
        "customer": [order.row.customer for order in orders],
        "material": [order.row.material for order in orders],
        "quantity": [order.quantity for order in orders],
        "due": due,
        "status": [outcome.status for outcome in plan.outcomes],
        "delivered": [outcome.delivered for outcome in plan.outcomes],
        "completed": completed,
        "periods_late": completed - due,
        "reason": [in_full(reasons.get(order.line, "")) for order in orders],
        "penalty": [outcome.penalty for outcome in plan.outcomes],
        "line": [order.line for order in orders],
    }


def _deliveries(plan: Plan) -> Columns:
    parts = [(outcome.order, part) for outcome in plan.outcomes for part in outcome.deliveries]
    parts.sort(key=lambda part: part[1][0])
    return {
        "order": [order.name for order, _ in parts],
        "customer": [order.row.customer for order, _ in parts],
        "material": [order.row.material for order, _ in parts],
        "period": [period for _, (period, _) in parts],
        "quantity": [quantity for _, (_, quantity) in parts],
        "line": [order.line for order, _ in parts],
    }


def _flows(plan: Plan, name: str, table: str, ends: str = "") -> Columns:
    """In the order of time, the way they are carried out."""
    column, row = np.nonzero(plan.amounts[name].T)
    return {
        **_names(table, plan.network.rows_of(table), row),
        "period": column + 1,
        ends: plan.layout.activities[name].ends[row, column],
        "quantity": plan.amounts[name][row, column],
        "cost": plan.costs(name)[row, column],
    }


def _purchases(plan: Plan) -> Columns:
    """Where they go is filled in with the meeting's answers, which a sweep is spared."""
    bought = _flows(plan, "buy", "Supply")
    blank = [""] * len(bought["period"])
    return bought | {"to": blank, "arrives": [None] * len(blank), "split": blank}


def _stock(plan: Plan) -> Columns:
    held = plan.amounts["stock"]
    row, column = (index.ravel() for index in np.indices(held.shape))
    names = _names("Inventory", plan.network.inventory, row)
    return {**names, "period": column + 1, "quantity": held.ravel()}


def _trucks(plan: Plan) -> Columns:
    figures = {"trucks": plan.trucks, "load": plan.loads}
    figures["cost"] = plan.trucks * plan.scenario["Lanes.truck_cost"]
    return _by_period("Lanes", plan.network.lanes, plan.trucks > 0, figures)


def _resource_use(plan: Plan) -> Columns:
    capacity = plan.scenario["Resources.capacity"]
    figures = {"used": plan.used, "capacity": np.where(np.isinf(capacity), np.nan, capacity)}
    figures |= {"overtime": plan.overtime, "cost": np.add(*plan.resource_costs)}
    return _by_period("Resources", plan.network.resources, plan.used > 0, figures)


def _disposals(plan: Plan) -> Columns:
    places = (
        [Inventory(node=node, material=item) for node, item in plan.layout.stock_points]
        if plan.scrapped.any()
        else []
    )
    figures = {"quantity": plan.scrapped, "cost": plan.disposal_costs}
    return _by_period("Inventory", places, plan.scrapped > 0, figures)


def _forecast_plan(plan: Plan) -> Columns:
    figures = {"demand": plan.scenario.forecast, "delivered": plan.forecast_sold}
    return _by_period("Sales", plan.scenario.markets, plan.scenario.forecast > 0, figures)


def _closing_stock(plan: Plan) -> Columns:
    (target, penalty), closing = plan.scenario.end_terms(), plan.amounts["stock"][:, -1]
    rate = np.where(np.isinf(penalty), np.nan, penalty)
    names = _names("Inventory", plan.network.inventory, np.arange(len(target)))
    cost = np.nan_to_num(rate) * np.abs(closing - target)
    return {**names, "target": target, "closing": closing, "end_penalty": rate, "cost": cost}


def _by_period(
    table: str, rows: Sequence[Row], listed: Bools, figures: Mapping[str, Floats]
) -> Columns:
    """The listed cells of arrays by row and period, in the order of time."""
    column, row = np.nonzero(listed.T)
    picked = {name: values[row, column] for name, values in figures.items()}
    return {**_names(table, rows, row), "period": column + 1, **picked}


def _names(table: str, rows: Sequence[Row], picked: np.ndarray) -> Columns:
    declared = TABLES[table]
    return {
        name: np.array(
            [getattr(row, declared.column(name).attribute) or "" for row in rows], dtype=object
        )[picked]
        for name in declared.key
    }
