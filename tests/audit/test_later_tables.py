"""The result tables and Summary items that came with format 2 are spoilt, or left out."""

import re

import numpy as np
import pandas as pd
import pytest

from scxl.schema.results import SUMMARY_ITEMS
from tests.audit.support import complaints, with_cell
from tests.model.worked import DIRECT, solved
from tests.support import network

BUSY = network(
    format=2,
    periods=2,
    materials="B size=2; Dust disposal_cost=0.5",
    supply="S A cost=1",
    arcs="S P A",
    lanes="P C materials=B truck_size=8 truck_cost=1",
    recipes="AB A -1; AB B 1; AB Dust 0.2",
    production="P AB",
    inventory="P A capacity=0 end_target=2 end_penalty=3",
    sales="C B price=20",
    orders="C B 12 1 max_late=0 lost_penalty=2",
    forecast="C B 2 15",
    resources="Line capacity=8 overtime=0.25 overtime_cost=3 fixed_cost=1",
    usage="Line Production 1",
)
"""Each period makes 10, two of them in overtime, sends them in 3 trucks and scraps 2 of dust."""

TABLES = ("Trucks", "ResourceUse", "Disposals", "ForecastPlan", "ClosingStock")
FIGURES = {
    "trucks": 6,
    "overtime": 12,
    "disposal": 2,
    "lost_penalties": 4,
    "short_orders": 1,
    "lost_quantity": 2,
    "forecast_demand": 15,
    "forecast_delivered": 10,
}


@pytest.fixture(scope="module")
def plan():
    return solved(BUSY)


def test_a_valid_plan_passes_in_any_order(plan):
    assert {item: plan.figures[item] for item in FIGURES} == pytest.approx(FIGURES)
    assert complaints(plan, BUSY, **{name: rows[::-1] for name, rows in plan.tables.items()}) == ""


@pytest.mark.parametrize(
    ("table", "column", "value", "complaint"),
    [
        ("Trucks", "mode", "sea", "matches no row"),
        ("Trucks", "trucks", 2, "does not fit its trucks"),
        ("Trucks", "trucks", 2.5, "part of a truck"),
        ("Trucks", "trucks", 4, "a truck that is not needed"),
        ("Trucks", "load", 10, "'load' is wrong .*10 against 20"),
        ("Trucks", "cost", 2, "'cost' is wrong"),
        ("ResourceUse", "resource", "Crew", "matches no row"),
        ("ResourceUse", "used", 8, "'used' is wrong"),
        ("ResourceUse", "capacity", 10, "'capacity' is wrong"),
        ("ResourceUse", "capacity", np.nan, "'capacity' is wrong"),
        ("ResourceUse", "overtime", 0, "'overtime' is wrong"),
        ("ResourceUse", "cost", 6, "'cost' is wrong .*6 against 7"),
        ("Disposals", "node", "C", "matches no row"),
        ("Disposals", "material", "A", "matches no row"),
        ("Disposals", "quantity", -2, "not a positive number"),
        ("Disposals", "cost", 0, "'cost' is wrong"),
        ("ForecastPlan", "material", "A", "matches no row"),
        ("ForecastPlan", "period", 1, "more is delivered than is forecast"),
        ("ForecastPlan", "demand", 10, "'demand' is wrong"),
        ("ForecastPlan", "delivered", 16, "more is delivered than is forecast"),
        ("ClosingStock", "material", "B", "each Inventory row once"),
        ("ClosingStock", "target", 0, "'target' is wrong"),
        ("ClosingStock", "closing", 2, "'closing' is wrong"),
        ("ClosingStock", "end_penalty", np.nan, "'end_penalty' is wrong"),
        ("ClosingStock", "cost", 0, "'cost' is wrong"),
        ("OrderPlan", "status", "unfilled", "'status' is wrong"),
        ("OrderPlan", "status", "on time", "'status' is wrong"),
        ("OrderPlan", "penalty", 0, "'penalty' is wrong .*0 against 4"),
    ],
)
def test_a_wrong_cell_is_named(plan, table, column, value, complaint):
    spoilt = with_cell(plan.tables[table], 0, column, value)
    assert re.search(f"{table}: .*{complaint}", complaints(plan, BUSY, **{table: spoilt}))


@pytest.mark.parametrize(
    ("table", "complaint"),
    [
        ("Trucks", "does not fit its trucks"),
        ("ResourceUse", "'used' is wrong"),
        ("Disposals", "goes out or stays (P / Dust"),
        ("ForecastPlan", "goes out or stays (C / B"),
        ("ClosingStock", "each Inventory row once"),
    ],
)
def test_a_missing_or_repeated_row_or_a_missing_table_is_caught(plan, table, complaint):
    rows = plan.tables[table]
    assert complaint in complaints(plan, BUSY, **{table: rows[1:]})
    assert re.search("twice|once", complaints(plan, BUSY, **{table: pd.concat([rows, rows[:1]])}))
    assert f"{table} is missing" in complaints(plan, BUSY, **{table: None})


@pytest.mark.parametrize("item", FIGURES)
def test_a_wrong_or_missing_summary_line_is_named(plan, item):
    summary = plan.tables["Summary"]
    row = summary["item"].tolist().index(item)
    for spoilt in (with_cell(summary, row, "value", FIGURES[item] + 0.01), summary.drop(row)):
        assert f"'{item}' is wrong" in complaints(plan, BUSY, Summary=spoilt)


def test_results_of_release_1_pass_for_format_1_only():
    tables = DIRECT | {"periods": 1, "orders": "C A 5 1 price=9"}
    tables |= {"resources": "Van fixed_cost=2", "usage": "Van Arcs 1"}
    plan = solved(network(**tables))
    first_items = plan.tables["Summary"][: [item.name for item in SUMMARY_ITEMS].index("trucks")]
    old = dict.fromkeys(TABLES)
    assert complaints(plan, network(**tables), Summary=first_items, **old) == ""
    upgraded = network(format=2, **tables)
    assert "is missing" in complaints(plan, upgraded, **old)
    assert "'trucks' is wrong" in complaints(plan, upgraded, Summary=first_items)
