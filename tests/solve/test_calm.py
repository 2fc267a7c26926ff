"""The calm plan: few changes, within the gap, and no order served worse."""

import math
from concurrent.futures import Future
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import scxl
from scxl import examples
from scxl.model.rules.stability import accepted_amounts
from scxl.network.expansion import with_disruptions
from scxl.network.scenario import apply_scenario
from scxl.planning.baseline import plan_with_baseline
from scxl.planning.conclusion import conclude
from scxl.planning.replanner import plan_network
from scxl.results.changes import accepted_actions, changes
from scxl.results.plan import Plan
from scxl.solve.attempt import Attempt
from scxl.solve.calm import Reference, calmer_plans
from scxl.solve.clock import Clock
from tests.solve.networks import tangle
from tests.support import case, network

UNTIMED = 3600
# The accepted plan goes by road. Rail would save 0.1 in period 1 and 0.2 in period 2.
TABLES = {
    "periods": 2,
    "time_limit": UNTIMED,
    "late_penalty": 9,
    "supply": "S A",
    "arcs": "S C A mode=road cost=3; S C A mode=rail cost=2.99",
    "orders": "C A 10 1 price=70; C A 20 2 price=70",
    "accepted": "ship S A 1 10 to=C mode=road; ship S A 2 20 to=C mode=road",
}


def calmed(gap=None, **changed):
    """With a new firm order, so that the accepted plan cannot simply be kept."""
    tables = {**TABLES, **changed}
    tables["supply"] += "; S B"
    tables["arcs"] += "; S C B"
    tables["orders"] += "; C B 1 1 price=1 firm=yes"
    return plan_network(network(**tables), gap=gap, calm=True)


def modes(result):
    table = result.tables["Shipments"].query("material == 'A'")
    return sorted(zip(table["period"], table["mode"], table["quantity"].round(6), strict=True))


BY_ROAD = [(1, "road", 10), (2, "road", 20)]


def test_the_bridge_says_what_calm_gives_up():
    tables = {**TABLES, "accepted": "", "arcs": "S C A mode=road cost=3; S C A mode=rail cost=4"}
    source = network(**tables, disruptions="Arcs.cost set 2.99 mode=rail")
    result, baseline = plan_with_baseline(source)
    bridge = result.tables["Bridge"].set_index("item")
    assert modes(result) == BY_ROAD and result.figures["calm_cost"] == pytest.approx(0.3)
    assert bridge.at["calm_cost", "amount"] == -0.3
    assert (
        bridge.at["profit", "amount"] == bridge.at["baseline_profit", "amount"] == baseline.profit
    )
    assert plan_with_baseline(source, gap=0)[0].figures["calm_cost"] == pytest.approx(0, abs=1e-6)


def test_a_gain_within_the_gap_is_not_worth_a_change():
    result = calmed()
    assert modes(result) == BY_ROAD
    assert (result.status, result.profit) == ("optimal", pytest.approx(2011))
    assert result.bound == pytest.approx(2011.3)
    assert result.gap == pytest.approx(0.3 / 2011)
    assert not result.problems


def test_only_what_the_gap_allows_is_given_up():
    result = calmed(gap=0.15 / 2011)
    assert modes(result) == [(1, "road", 10), (2, "rail", 20)]
    assert result.status == "optimal"


def test_no_gap_gives_the_optimum_and_the_reference_wins_a_tie():
    assert modes(calmed(gap=0)) == [(1, "rail", 10), (2, "rail", 20)]
    for mode in ("road", "rail"):
        tied = TABLES["arcs"].replace("2.99", "3")
        result = calmed(gap=0, arcs=tied, accepted=TABLES["accepted"].replace("road", mode))
        assert modes(result) == [(1, mode, 10), (2, mode, 20)]


@pytest.mark.parametrize("second", ["C A 20 2 price=70", "C A 20 2 price=70 late_penalty=0.02"])
def test_no_order_waits_for_the_sake_of_calm(second):
    """Alone, or in one backlog with the other."""
    late = "ship S A 2 30 to=C mode=road"
    orders = f"C A 10 1 price=70; {second}"
    result = calmed(accepted=late, late_penalty=0.01, orders=orders)
    assert set(result.tables["OrderPlan"]["status"]) == {"on time"}


@pytest.mark.parametrize(
    "arcs",
    [
        "S C A mode=road cost=3 fixed_cost=1; S C A mode=rail cost=2.99 fixed_cost=1",
        "S C A mode=road cost=3 min_shipment=5; S C A mode=rail cost=2.99 min_shipment=5",
        "S C A mode=road cost=3 multiple=5; S C A mode=rail cost=2.99 multiple=5",
    ],
)
def test_switches_and_lots_go_back_too(arcs):
    assert modes(calmed(format=2, arcs=arcs)) == BY_ROAD


def test_trucks_go_back_too():
    lanes = "S C mode=road truck_size=8 truck_cost=1; S C mode=rail truck_size=8 truck_cost=1"
    result = calmed(format=2, lanes=lanes)
    assert modes(result) == BY_ROAD
    assert set(result.tables["Trucks"].query("period == 2")["mode"]) == {"road"}


def test_periods_after_the_accepted_plan_are_planned_for_profit():
    result = calmed(accepted="ship S A 1 10 to=C mode=road")
    assert modes(result) == [(1, "road", 10), (2, "rail", 20)]


def test_the_plan_follows_the_baseline_that_it_is_given():
    source = network(**{**TABLES, "accepted": ""})
    for dearer, mode in (("rail", "road"), ("road", "rail")):
        arcs = f"S C A mode={mode} cost=3; S C A mode={dearer} cost=4"
        kept = Future()
        kept.set_result(plan_network(network(**{**TABLES, "accepted": "", "arcs": arcs})))
        result = plan_network(source, baseline=kept, calm=True)
        assert modes(result) == [(1, mode, 10), (2, mode, 20)]


def test_a_baseline_that_comes_too_late_is_said_to(monkeypatch):
    monkeypatch.setattr("scxl.planning.calming.SHARE", 0.0)
    result = plan_network(network(**{**TABLES, "accepted": ""}), baseline=Future(), calm=True)
    assert result.status == "optimal"
    (warning,) = result.problems
    assert "before the plan was brought close to the baseline" in warning.message


def test_every_output_is_calm(tmp_path):
    files = {
        "Settings": "setting,value\nperiods,1\nlate_penalty,9",
        "Nodes": "node,type\nS,supplier\nC,customer",
        "Supply": "supplier,material\nS,A",
        "Arcs": "from,to,material,mode,cost\nS,C,A,road,3\nS,C,A,rail,3.01",
        "Orders": "customer,material,quantity,due,price\nC,A,10,1,70",
        "Disruptions": "name,what,mode,change,value,scenario\nToll,Arcs.cost,road,add,0.02,toll",
    }
    source = tmp_path / "in"
    source.mkdir()
    for name, text in files.items():
        (source / f"{name}.csv").write_text(text)
    for out in (None, tmp_path / "csv", tmp_path / "plan.xlsx"):
        assert modes(scxl.plan(source, "toll", out=out)) == [(1, "road", 10)]
    assert modes(scxl.plan(source, "toll", gap=0)) == [(1, "rail", 10)]


def delivered_by(plan):
    table = np.zeros((len(plan.outcomes), plan.scenario.periods))
    for k, outcome in enumerate(plan.outcomes):
        for period, quantity in outcome.deliveries:
            table[k, period - 1 :] += quantity
    return table


def test_random_networks_serve_no_order_worse():
    """The reference is a plan without orders, which every delivery departs from."""
    sources = [*map(tangle, range(12)), *(case(f"format-2/mix-{k}") for k in range(5))]
    calmer = 0
    for source in sources:
        attempt = Attempt(apply_scenario(source, None), 0.2, Clock(UNTIMED), reusable=False)
        attempt.run()
        standing = attempt.standing()
        if standing.x is None:
            continue
        solver, idle = standing.solver, accepted_amounts(replace(source, accepted=()))
        reference, bound = Reference(idle, math.inf), standing.bound / solver.compiler.money
        before = delivered_by(Plan(solver.solution(standing.x)))
        for x in calmer_plans(solver, standing.x, bound, reference, Clock(UNTIMED)):
            assert (delivered_by(Plan(solver.solution(x))) >= before - 1e-6).all()
            attempt.calm_plan, calmer = x, calmer + 1
            assert conclude(attempt, None).status == "optimal"
    assert calmer >= 5


@cache
def usual():
    return plan_network(examples.load("silicone"), "baseline", time_limit=UNTIMED, explain=False)


def outage(what, node, start, end):
    source = examples.load("silicone")
    failure = source.as_typed().disruptions[0]
    row = replace(failure, what=what, node=node, item=None, start=start, end=end, value=0.0)
    return with_disruptions(source, [row])


@pytest.mark.parametrize(
    "news", [("Production.capacity", "Plant 1", 21, 28), ("Supply.capacity", "Supplier 1", 41, 48)]
)
def test_a_small_outage_changes_about_as_little_as_under_a_change_penalty(news):
    source, quietly = outage(*news), {"time_limit": UNTIMED, "explain": False}
    accepting = replace(source, accepted=accepted_actions(usual().tables))
    charged = replace(accepting, settings=replace(source.settings, change_penalty=0.1))
    most = 1.25 * len(plan_network(charged, **quietly).tables["Changes"])
    assert len(plan_network(accepting, **quietly).tables["Changes"]) > most

    result, _ = plan_with_baseline(accepting, **quietly)
    assert result.status == "optimal"
    assert len(result.tables["Changes"]) <= most

    result, baseline = plan_with_baseline(source, **quietly)
    assert result.status == "optimal"
    assert accepted_actions(baseline.tables) == accepting.accepted
    assert len(changes(accepting, result.tables, 1e-6)) <= most
    again, _ = plan_with_baseline(source, **quietly)
    assert accepted_actions(again.tables) == accepted_actions(result.tables)
