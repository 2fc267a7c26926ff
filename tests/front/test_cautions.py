"""Each caution fires on its cause, once, at the right cell, and stays quiet on what is sound."""

import pytest

from scxl.inputs.checks.cautions import cautions
from scxl.inputs.checks.cautions.phrases import SHOWN_PER_KIND
from scxl.inputs.checks.scenarios import check_network
from scxl.planning.replanner import plan_network
from tests.model.tangles import tangle
from tests.support import case, network

TRADE = {
    "periods": 9,
    "supply": "S A cost=2",
    "arcs": "S W A lead_time=1 cost=1; W C A lead_time=2 cost=1",
    "orders": "C A 5 4 price=4 order=O1",
}
MAKE = {
    "periods": 9,
    "supply": "S A cost=2",
    "arcs": "S P A lead_time=1; P C B cost=1",
    "recipes": "R A -2; R B 1",
    "production": "P R duration=2 cost=1",
    "orders": "C B 5 4 price=6 order=O1",
}


def found(base, **changes):
    return cautions(network(**{**base, **changes}))


def the_one(base, **changes):
    (problem,) = found(base, **changes)
    assert problem.severity == "warning"
    return problem


@pytest.mark.parametrize("base", [TRADE, MAKE])
def test_an_order_just_in_time_and_just_at_cost_is_sound(base):
    assert found(base) == ()


@pytest.mark.parametrize("name", ["silicone", "silicone-all", "sea-delay", "short-duration"])
def test_the_cases_raise_no_alarm(name):
    assert cautions(case(name)) == ()


@pytest.mark.parametrize(
    ("base", "changes", "place", "words"),
    [
        (TRADE, {"arcs": "S W A"}, "Orders!C2", "No open route brings A from S to C"),
        (TRADE, {"arcs": "S C A capacity=0"}, "Orders!C2", "No open route"),
        (TRADE, {"arcs": "S W A; W2 W3 A; W3 W2 A; W3 C A"}, "Orders!C2", "No open route"),
        (MAKE, {"arcs": "S W A; P C B"}, "Orders!C2", "brings A from S to P, so order O1"),
        (MAKE, {"recipes": "R A -2; R B 1; R K -1"}, "Recipes!B4", "K has no source"),
        (MAKE, {"recipes": "R A -2; R B 1; R K -1; R K 1"}, "Recipes!B4", "K has no source"),
        (MAKE, {"production": ""}, "Orders!C2", "add a Production row"),
        (MAKE, {"supply": ""}, "Arcs!D2", "Supply has no row for A from S"),
        (TRADE, {"orders": "C A 5 3 price=4"}, "Orders!E2", "cannot reach C before period 4"),
        (MAKE, {"orders": "C B 5 3 price=6"}, "Orders!E2", "cannot reach C before period 4"),
        (TRADE, {"periods": 3, "orders": "C A 5 0 price=4"}, "Orders!E2", "within the horizon"),
        (TRADE, {"orders": "C A 5 4 price=3.9"}, "Orders!F2", "at least 4 "),
        (MAKE, {"orders": "C B 5 4; C B 5 5", "sales": "C B price=5"}, "Sales!C2", "at least 6 "),
        (MAKE, {"orders": "C B 5 4 price=5", "inventory": "P B initial=9"}, "Orders!F2", "least 6"),
        (TRADE, {"orders": "C A 5 4 price=9; C A 5 4 price=0"}, "Orders!F3", "is 0, but"),
        (TRADE, {"orders": "C A 5 4; C A 5 5"}, "Orders!F2", "2 order lines will earn nothing"),
        (TRADE, {"orders": "C A 5 10; C A 5 12"}, "Orders!E2", "Periods in Settings to 12"),
        (TRADE, {"orders": ""}, "Orders!", "no orders"),
        (TRADE, {"pipeline": "W A 1 9; W A 1 10"}, "Pipeline!D3", "Left out"),
        (TRADE, {"pipeline": "W A 1 1; W A 1 0"}, "Pipeline!D3", "Overdue"),
        (MAKE, {"nodes": "P plant capacity=9"}, "Nodes!C2", "Capacity in Production"),
        (TRADE, {"nodes": "W warehouse capacity=9"}, "Nodes!C2", "Add an Inventory row"),
        (TRADE, {"late_penalty": 1e12}, "Settings!B3", "lose accuracy"),
        (TRADE, {"supply": "S A cost=1e-10"}, "Supply!C2", "lose accuracy"),
        (TRADE, {"supply": "S A cost=2 capacity=1e12"}, "Supply!D2", "blank for unlimited"),
    ],
)
def test_one_cause_gives_one_warning_at_its_cell(base, changes, place, words):
    problem = the_one(base, **changes)
    assert f"{problem.table}!{problem.cell}" == place
    assert words in problem.message


@pytest.mark.parametrize(
    ("base", "changes"),
    [
        (TRADE, {"orders": "C A 5 3 price=4", "inventory": "W A initial=5"}),
        (TRADE, {"orders": "C A 5 1 price=1", "pipeline": "C A 5 1"}),
        (TRADE, {"orders": "C A 5 4 price=1", "inventory": "W A initial=5 end_target=0"}),
        (TRADE, {"orders": "C A 5 0 price=4"}),
        (TRADE, {"orders": "C A 0 1"}),
        (TRADE, {"orders": "C A 5 4 price=0"}),
        (TRADE, {"orders": "C A 5 4", "disruptions": "Sales.price set 7"}),
        (TRADE, {"orders": "C A 5 2 price=4", "disruptions": "Arcs.lead_time add -1 scenario=X"}),
        (TRADE, {"orders": "C A 5 4 price=3", "disruptions": "Supply.cost multiply 0.5 start=2"}),
        (TRADE, {"arcs": "S C A capacity=0", "disruptions": "Arcs.capacity set 9 scenario=X"}),
        (TRADE, {"nodes": "W warehouse capacity=9", "inventory": "W A"}),
        (TRADE, {"cancel_penalty": 1e6, "inventory": "W A holding_cost=0.001"}),
        (MAKE, {"recipes": "R A -2; R B 1; R K -1; R K 1", "production": "P R"}),
        (MAKE, {"recipes": "R A -2; R B 1; R K -1; R K 1", "inventory": "P K initial=1"}),
        (
            MAKE,
            {
                "recipes": "R A -2; R K -1; R M 1; R2 M -1; R2 B 1; R2 K 1",
                "production": "P R; P R2",
            },
        ),
        (
            MAKE,
            {
                "recipes": "R A -2; R B 1; R K 1",
                "arcs": "S P A; P C B; P C K",
                "orders": "C B 5 4 price=3; C K 5 4 price=3",
            },
        ),
    ],
)
def test_stock_pipeline_recycles_by_products_and_helpful_disruptions_raise_no_alarm(base, changes):
    assert found(base, **changes) == ()


def test_many_orders_cut_off_by_one_route_give_one_warning():
    customers = [f"C{k}" for k in range(40)]
    problem = the_one(
        TRADE,
        arcs=[f"W {customer} A" for customer in customers],
        orders=[f"{customer} A 5 {due} price=9" for customer in customers for due in (4, 5)],
    )
    assert "80 order lines" in problem.message


def test_many_causes_of_one_kind_are_summed_up():
    problems = found(TRADE, arcs=["S C A", *(f"S{k} C A" for k in range(30))])
    assert len(problems) == SHOWN_PER_KIND
    assert f"The same holds for Arcs!D{3 + SHOWN_PER_KIND}" in problems[-1].message


def test_a_check_covers_every_scenario_and_says_each_thing_once():
    disruptions = "Arcs.capacity multiply 0.5 scenario=Strike; Arcs.cost add 1 start=20"
    problems = check_network(network(**TRADE, disruptions=disruptions, scenario="Strike"))
    assert [(p.severity, p.table, p.cell[1:]) for p in problems] == [
        ("warning", "Disruptions", "3"),
        ("error", "Disruptions", "2"),
    ]


def test_on_random_networks_no_plan_beats_the_earliest_arrival_that_a_caution_claims():
    claims = 0
    for seed in range(60):
        tangled = network(**tangle(seed))
        named = {p.cell for p in cautions(tangled) if "cannot" in p.message and p.table == "Orders"}
        lines = {
            line
            for line, order in enumerate(tangled.orders, 1)
            if {tangled.cell(order, "due"), tangled.cell(order, "material")} & named
        }
        if lines:
            outcomes = plan_network(tangled, explain=False).tables["OrderPlan"]
            outcomes = outcomes[outcomes["line"].isin(lines) & (outcomes["quantity"] > 0)]
            assert "on time" not in set(outcomes["status"]), seed
            claims += len(outcomes)
    assert claims >= 5
