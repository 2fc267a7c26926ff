"""A valid plan is spoilt in each way, and the audit names what is wrong."""

import ast
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import scxl.audit
from scxl.schema.results import COST_LINES, SERVICE_FIGURES
from scxl.schema.rows import Action, Disruption, OpenWindow
from scxl.schema.tables import TABLES
from tests.audit import support
from tests.audit.support import with_cell
from tests.model.worked import DIRECT, solved
from tests.support import network

BUSY = network(
    periods=4,
    late_penalty=1,
    change_penalty=0.01,
    nodes="P plant capacity=100",
    supply="S A cost=1 capacity=10 window=2",
    arcs="S P A cost=1 fixed_cost=2; P C B mode=sea lead_time=1 holding_cost=0.5",
    recipes="AB A -1; AB B 1",
    production="P AB cost=1 capacity=10 duration=1 setup_cost=3",
    inventory="""P A initial=12 end_penalty=1 holding_cost=0.1;
        P B initial=6 end_target=0 holding_cost=0.1 safety_stock=1 shortfall_penalty=0.2""",
    sales="C B price=20",
    orders="""C B 6 2 order=Prompt late_penalty=2; C B 10 2 order=Late;
        C B 50 1 order=Cancelled cancel_penalty=5; C B 15 4 order=Unfilled price=10;
        C B 0 3; C B 5 9""",
    pipeline="C B 1 4",
    resources="Crew fixed_cost=1",
    usage="Crew Production 2",
    accepted="run P AB 1 9",
)
"""Its best plan runs 10 in periods 1 and 2, and delivers 6, 10 and 11 in periods 2, 3 and 4."""


@pytest.fixture(scope="module")
def plan():
    return solved(BUSY)


def complaints(plan, network=BUSY, **tables):
    return support.complaints(plan, network, **tables)


def test_a_valid_plan_passes(plan):
    statuses = ["on time", "late", "cancelled", "unfilled", "on time"]
    assert plan.tables["OrderPlan"]["status"].tolist() == statuses
    unpaid = [line.name for line in COST_LINES if not plan.figures[line.name] > 0]
    assert unpaid == ["trucks", "overtime", "disposal", "lost_penalties"]
    assert complaints(plan) == ""


def test_the_order_of_rows_does_not_matter(plan):
    assert complaints(plan, **{name: frame[::-1] for name, frame in plan.tables.items()}) == ""


@pytest.mark.parametrize(
    ("table", "row", "column", "value", "complaint"),
    [
        ("Shipments", 0, "mode", "rocket", "Shipments: .* matches no row"),
        ("Shipments", 0, "period", 0, "outside the horizon"),
        ("Shipments", 0, "period", 5, "outside the horizon"),
        ("Shipments", 0, "quantity", -1, "not a positive number"),
        ("Shipments", 0, "quantity", np.nan, "not a positive number"),
        ("Shipments", 0, "quantity", 7.001, "does not balance"),
        ("Shipments", 0, "arrives", 4, "'arrives' is wrong"),
        ("Shipments", 0, "cost", 1, "Shipments: .*'cost' is wrong"),
        ("Shipments", 0, "cost", np.nan, "Shipments: .*'cost' is wrong"),
        ("Shipments", -1, "period", 4, "arrives after the horizon"),
        ("Runs", 0, "recipe", "BA", "Runs: .* matches no row"),
        ("Runs", 0, "quantity", 9, "does not balance .*P / A, period 1"),
        ("Runs", 0, "finishes", 1, "'finishes' is wrong"),
        ("Runs", 0, "cost", 10, "Runs: .*'cost' is wrong .*10 against 13"),
        ("Runs", 1, "period", 4, "finishes after the horizon"),
        ("Purchases", 0, "quantity", 1, "does not balance .*S / A, period 2"),
        ("Purchases", 0, "material", "B", "Purchases: .* matches no row"),
        ("Purchases", 0, "cost", 0, "Purchases: .*'cost' is wrong"),
        ("Stock", 1, "quantity", 1, "does not balance .*P / A, period 2"),
        ("Stock", 1, "quantity", -1, "not a positive number"),
        ("Stock", 0, "node", "C", "Stock: .* matches no row"),
        ("Deliveries", 0, "period", 1, "before it is due"),
        ("Deliveries", 0, "quantity", 7, "more is delivered than is owed"),
        ("Deliveries", 0, "quantity", 5, "does not balance .*C / B"),
        ("Deliveries", 0, "line", 3, "more is delivered than is owed .*Cancelled"),
        ("Deliveries", 0, "line", 6, "Deliveries: .* matches no row"),
        ("Deliveries", 0, "order", "Late", "Deliveries: .* names are not the order's"),
        ("OrderPlan", 0, "customer", "D", "OrderPlan: .* names are not the order's"),
        ("OrderPlan", 0, "line", 2, "each of the scenario's orders once"),
        ("OrderPlan", 0, "quantity", 7, "'quantity' is wrong"),
        ("OrderPlan", 0, "due", 3, "'due' is wrong"),
        ("OrderPlan", 0, "status", "late", "'status' is wrong"),
        ("OrderPlan", 0, "status", "unfilled", "'status' is wrong"),
        ("OrderPlan", 0, "status", "lost", "'status' is wrong"),
        ("OrderPlan", 0, "status", "cancelled", "more is delivered than is owed"),
        ("OrderPlan", 1, "status", "on time", "'status' is wrong"),
        ("OrderPlan", 2, "status", "unfilled", "'penalty' is wrong"),
        ("OrderPlan", 3, "status", "late", "'status' is wrong"),
        ("OrderPlan", 4, "status", "cancelled", "'status' is wrong"),
        ("OrderPlan", 3, "delivered", 15, "'delivered' is wrong"),
        ("OrderPlan", 1, "completed", 2, "'completed' is wrong"),
        ("OrderPlan", 1, "completed", 4, "'completed' is wrong"),
        ("OrderPlan", 1, "completed", np.nan, "'completed' is wrong"),
        ("OrderPlan", 3, "completed", 4, "'completed' is wrong"),
        ("OrderPlan", 1, "periods_late", 0, "'periods_late' is wrong"),
        ("OrderPlan", 3, "periods_late", 1, "'periods_late' is wrong"),
        ("OrderPlan", 1, "penalty", 9, "'penalty' is wrong .*9 against 10"),
    ],
)
def test_a_wrong_cell_is_named(plan, table, row, column, value, complaint):
    spoilt = with_cell(plan.tables[table], row, column, value)
    assert re.search(complaint, complaints(plan, **{table: spoilt}))


@pytest.mark.parametrize(
    "table", ["Shipments", "Runs", "Purchases", "Stock", "Deliveries", "OrderPlan"]
)
def test_a_missing_or_repeated_row_is_caught(plan, table):
    frame = plan.tables[table]
    assert re.search("does not (balance|list)", complaints(plan, **{table: frame[1:]}))
    assert re.search("twice|once", complaints(plan, **{table: pd.concat([frame, frame[:1]])}))


@pytest.mark.parametrize(
    "item", ["profit", "revenue", *(f.name for f in COST_LINES + SERVICE_FIGURES)]
)
def test_a_wrong_or_missing_summary_line_is_named(plan, item):
    summary = plan.tables["Summary"]
    row = summary["item"].tolist().index(item)
    for spoilt in (with_cell(summary, row, "value", plan.figures[item] + 0.01), summary.drop(row)):
        assert f"'{item}' is wrong" in complaints(plan, Summary=spoilt)


def test_a_wrong_profit_or_bound_is_named(plan):
    assert "the plan earns" in complaints(replace(plan, profit=plan.profit + 0.01))
    summary = plan.tables["Summary"]
    low = with_cell(summary, summary["item"].tolist().index("bound"), "value", plan.profit - 0.01)
    assert "more than its bound" in complaints(plan, Summary=low)


@pytest.mark.parametrize(
    ("what", "value"),
    [
        *[(f"{t}.capacity", 0.5) for t in ("Arcs", "Supply", "Production", "Inventory", "Nodes")],
        *[(f"{t}.capacity", 10.5) for t in ("Sales", "Resources")],
        *[(f"{t}.committed", 5) for t in ("Arcs", "Supply", "Production")],
        ("Arcs.min_shipment", 7),
        ("Production.min_run", 11),
        ("Resources.min_use", 21),
        ("Supply.min_purchase", 11),
        ("Supply.window_capacity", 7),
    ],
)
def test_a_broken_limit_is_named(plan, what, value):
    table, column = what.split(".")
    typed = tuple(replace(row, **{column: value}) for row in BUSY.rows_of(table))
    assert f"{what} is" in complaints(plan, replace(BUSY, **{TABLES[table].attribute: typed}))
    event = Disruption(what=what, change="set", value=value)
    assert f"{what} is" in complaints(plan, replace(BUSY, disruptions=(event,)))
    for idle in ({"active": False}, {"scenario": "other"}, {"start": 5}):
        assert complaints(plan, replace(BUSY, disruptions=(replace(event, **idle),))) == ""


@pytest.mark.parametrize(
    ("table", "row", "stricter", "complaint"),
    [
        ("inventory", 1, {"shortfall_penalty": None}, "safety_stock is not kept"),
        ("inventory", 1, {"end_target": 1}, "end_target is missed"),
        ("inventory", 1, {"initial": 5}, "does not balance"),
        ("pipeline", 0, {"arrives": 3}, "does not balance"),
        ("recipes", 1, {"quantity": 0.9}, "does not balance"),
        ("orders", 1, {"firm": True}, "late, and may not be"),
        ("orders", 3, {"firm": True}, "late, and may not be"),
        ("orders", 2, {"firm": True}, "cancelled, and may not be"),
        ("orders", 2, {"cancel_penalty": None}, "cancelled, and may not be"),
        ("orders", 0, {"scenario": "other"}, "each of the scenario's orders once"),
    ],
)
def test_a_plan_for_other_terms_is_refused(plan, table, row, stricter, complaint):
    rows = list(getattr(BUSY, table))
    rows[row] = replace(rows[row], **stricter)
    assert complaint in complaints(plan, replace(BUSY, **{table: tuple(rows)}))


def test_lateness_needs_a_penalty(plan):
    hard = replace(BUSY, settings=replace(BUSY.settings, late_penalty=None))
    assert "late, and may not be" in complaints(plan, hard)


@pytest.mark.parametrize(("column", "limit"), [("min_purchase", 14), ("window_capacity", 12)])
def test_a_window_in_progress_counts_what_was_bought(plan, column, limit):
    # The plan buys 8 by period 2, which makes 13.
    window = OpenWindow(supplier="S", material="A", ends=2, bought=5, **{column: limit})
    assert f"OpenWindows.{column} is" in complaints(plan, replace(BUSY, open_windows=(window,)))
    assert complaints(plan, replace(BUSY, open_windows=(replace(window, ends=5),))) == ""


def test_a_freeze_gives_way_only_with_a_note(plan):
    frozen = replace(BUSY, settings=replace(BUSY.settings, freeze=1))
    assert "the freeze is broken" in complaints(plan, frozen)
    assert complaints(plan, frozen, Changes=plan.tables["Changes"].assign(note="Gave way.")) == ""


def test_a_change_must_be_paid_for(plan):
    more = Action(action="run", node="P", item="AB", period=1, quantity=50)
    assert "'change_penalties'" in complaints(plan, replace(BUSY, accepted=(*BUSY.accepted, more)))


@pytest.mark.parametrize("size", [1e-6, 1e-3, 1, 1e3, 1e9])
def test_the_tolerance_follows_the_quantities(size):
    tables = DIRECT | {"supply": "S A capacity=1e12", "orders": f"C A {size} 1 price=10"}
    simple = network(periods=1, **tables)
    plan = solved(simple)
    for error, caught in ((1e-8, False), (1e-5, True)):
        bought = with_cell(plan.tables["Purchases"], 0, "quantity", size * (1 - error))
        assert ("does not balance" in complaints(plan, simple, Purchases=bought)) == caught


def test_the_least_shipment_pays_its_fixed_cost(plan):
    shipments = plan.tables["Shipments"]
    trickle = shipments[shipments["from"] == "S"][:1].assign(
        period=3, arrives=3, quantity=1e-9, cost=1e-9
    )
    found = complaints(plan, Shipments=pd.concat([shipments, trickle]))
    assert "'cost' is wrong" in found
    assert "'fixed_costs' is wrong" in found


def test_the_audit_shares_no_code_with_the_model():
    allowed = ("scxl.common", "scxl.schema", "scxl.network.network", "scxl.audit")
    imported = {
        getattr(node, "module", None) or node.names[0].name
        for file in Path(scxl.audit.__file__).parent.rglob("*.py")
        for node in ast.walk(ast.parse(file.read_text("utf-8")))
        if isinstance(node, ast.Import | ast.ImportFrom)
    }
    ours = {name for name in imported if name.startswith("scxl")}
    assert ours
    assert [name for name in ours if not name.startswith(allowed)] == []
