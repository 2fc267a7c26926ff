"""One plan for several scenarios: its profit, and that it uses no news early."""

import csv
import os
from dataclasses import replace

import pytest
from pyomo.contrib.solver.common.factory import SolverFactory

from benchmarks.baseline import hedge_as_printed
from benchmarks.networks import Shape, generate
from scxl.audit.alike import audit_alike
from scxl.audit.terms.told_apart import Timeline
from scxl.model.hedge.joint import JointModel
from scxl.network.scenario_tree import ScenarioTree
from scxl.schema.rows import Odds
from scxl.solve.clock import Clock
from scxl.solve.hedge.together import Together
from scxl.studies.hedge.study import hedge_network
from tests.model.hedge_reference import best_expected_profit
from tests.studies.helpers import exact, rows
from tests.studies.uncertain import hedged, strike, uncertain
from tests.support import CASES, case, network

MORE_SEEDS = int(os.environ.get("SCXL_SEEDS", 0))
SEEDS = range(MORE_SEEDS) or (2, 3, 15, 21, 33, 36)
_ROWS = csv.DictReader((CASES / "format-2" / "expected.csv").read_text("utf-8").splitlines())
KNOWN = [row for row in _ROWS if row["command"].startswith("hedge")]


@pytest.mark.parametrize("row", KNOWN, ids=lambda row: f"{row['case']} {row['command']}")
def test_a_known_optimum(row):
    """A proof takes seconds, so without SCXL_SEEDS all but the first need only bracket it."""
    flags, best = row["command"].split()[1:], float(row["profit"])
    level = {flag[2:]: value for flag, value in zip(flags[::2], flags[1::2], strict=True)}
    gap = 0 if MORE_SEEDS or row is KNOWN[0] else 0.1
    study = hedge_network(case(f"format-2/{row['case']}"), gap=gap, time_limit=900, **level)
    assert study.status == "optimal"
    assert study.profit - 1e-5 <= best <= study.bound + 1e-5


@pytest.mark.parametrize("seed", SEEDS)
def test_the_optimum_is_that_of_the_plain_model(seed):
    source = uncertain(seed)
    level = {"service": (0.3, 0.6)[seed % 2], "confidence": 0.7} if seed % 5 < 2 else {}
    best = best_expected_profit(source, ScenarioTree(source).apart, **level)
    assert hedged(source, **level).profit == pytest.approx(best, abs=1e-3)


@pytest.mark.parametrize("seed", (2, 15, 21, 36))
def test_it_lies_between_the_single_plans_and_foresight(seed):
    source = without_priorities(uncertain(seed))
    value = {row["plan"]: row["profit"] for row in rows(hedged(source), "HedgeValue")}
    separate = sum(row.probability * exact(source, row.scenario).profit for row in source.odds)
    singles = [profit for plan, profit in value.items() if plan.startswith("Plan") and profit]
    assert max(singles) - 1e-6 <= value["Hedged"] <= separate + 1e-6
    assert value["Perfect foresight"] == pytest.approx(separate)


@pytest.mark.parametrize("seed", (15, 31, 33))
def test_with_nothing_to_learn_it_is_the_separate_plans(seed):
    source = uncertain(seed, known=1)
    profits = [exact(source, row.scenario).profit for row in source.odds]
    average = sum(row.probability * p for row, p in zip(source.odds, profits, strict=True))
    assert hedged(source).profit == pytest.approx(average, abs=1e-4)
    alone = replace(source, odds=(Odds(scenario="c", probability=1),))
    assert hedged(alone).profit == pytest.approx(profits[2], abs=1e-4)


def without_priorities(source):
    plain = {
        t: tuple(replace(r, priority=None) for r in getattr(source, t)) for t in ("orders", "sales")
    }
    return replace(source, **plain)


@pytest.mark.parametrize("seed", range(MORE_SEEDS or 12))
def test_the_audit_tells_scenarios_apart_when_the_tree_does(seed):
    source = uncertain(seed, closing=False)
    lines = [Timeline(source, row) for row in source.odds]
    apart = ScenarioTree(source).apart
    assert [lines[a].told_apart(lines[b]) for a, b in ((0, 1), (0, 2), (1, 2))] == [
        *apart[0, 1:],
        apart[1, 2],
    ]


@pytest.mark.parametrize(
    ("news", "period", "sign"),
    [
        ("Supply.cost add 1 start=3", 3, "the cost of A from S is 3, not 2"),
        ("Arcs.lead_time add 2 start=2", 2, "the lead time of A from S to W is 4 periods, not 2"),
        ("'site closed' node=W start=4", 4, "W is closed, not open"),
        ("Pipeline.arrives add 2", 2, "the arrival of A at W is 0, not 3"),
        ("Orders.due add -2", 3, "the order for 4 of A for C (line 1) falls due"),
        ("Orders.quantity multiply 0", 5, "(line 1) does not fall due"),
        ("Sales.price add 1 start=2", 2, "the price of A for C is 10, not 9"),
        ("'stock lost' node=W", 1, "the opening stock of A at W is 0, not 1"),
    ],
)
def test_news_shows_when_its_figure_does(news, period, sign):
    tree = ScenarioTree(
        network(
            format=2,
            periods=6,
            supply="S A cost=2",
            arcs="S W A lead_time=2; W C A",
            inventory="W A initial=1",
            pipeline="W A 3 2",
            sales="C A price=9",
            orders="C A 4 5",
            disruptions=f"{news} scenario=bad",
            odds="bad 0.5; current 0.5",
        )
    )
    assert tree.apart[0, 1] == period and sign in tree.sign(0, 1).words


def test_what_one_scenario_cannot_take_is_not_sent_in_the_other():
    """Where the order is withdrawn, goods that left for the customer would have nowhere to go."""
    source = strike(
        disruptions="Orders.quantity multiply 0 scenario=long; Supply.capacity set 0 node=S1",
        odds="current 0.9; long 0.1",
    )
    assert [row["profit"] for row in rows(hedged(source), "Hedge")] == [-50, 0]


def test_an_order_is_cancelled_where_only_the_other_scenario_gains_by_it():
    source = network(
        format=2,
        periods=3,
        supply="S A capacity=0",
        arcs="S C A",
        orders="C A 1 1 late_penalty=1 cancel_penalty=10",
        disruptions="Sales.late_penalty set 50 start=3 scenario=harsh",
        odds="current 0.5; harsh 0.5",
    )
    study = hedged(source)
    assert study.profit == -10
    assert rows(study, "HedgeActions")[0]["sentence"].startswith("Cancel line 1: 1 of A for C")


def test_the_same_order_is_served_whatever_comes_later():
    """With foresight, the cheap order goes first only where the dear one can be served later."""
    source = network(
        format=2,
        periods=3,
        late_penalty=1,
        supply="S A capacity=1",
        arcs="S C A",
        orders="C A 1 1 price=5 order=cheap; C A 1 1 price=9 order=dear",
        disruptions="Supply.capacity set 0 start=2 scenario=cut",
        odds="current 0.5; cut 0.5",
    )
    study = hedged(source)
    first = [r for r in rows(study, "HedgePlans") if (r["action"], r["period"]) == ("deliver", 1)]
    assert study.profit == (13 + 6) / 2 and [row["order"] for row in first] == ["dear", "dear"]


def test_an_order_typed_once_for_each_scenario_tells_nothing():
    twins = "C A 10 2 scenario=short price=10; C A 10 2 scenario=long price=10"
    source = strike(orders=twins)
    assert ScenarioTree(source).shared_periods == 3 and hedged(source).status == "optimal"


def test_a_fixed_cost_needs_no_capacity():
    study = hedged(strike(arcs="S1 C A fixed_cost=3; S2 C A lead_time=3 fixed_cost=4"))
    assert (study.status, study.profit, study.gap) == ("optimal", 36, 0)


def test_a_scenario_of_no_probability_still_gets_its_best_ending():
    study = hedged(strike(odds="short 0; long 1", supply="S1 A cost=2; S2 A cost=6 capacity=4"))
    assert [row["profit"] for row in rows(study, "Hedge")] == [16 + 48, 16 - 30]


def test_the_check_finds_plans_that_use_foresight():
    source = strike()
    separate = {row.scenario: exact(source, row.scenario).tables for row in source.odds}
    (fault,) = audit_alike(source, separate)
    assert "'short' and 'long' differ in Purchases before they are told apart in period 4" in str(
        fault
    )
    assert audit_alike(strike(odds="short 0.5 known=2; long 0.5"), separate) == []


def test_a_model_that_forgets_to_act_alike_gives_no_answer(monkeypatch):
    monkeypatch.setattr(JointModel, "_act_alike", lambda *_: None)
    study = hedged(strike())
    assert (study.status, study.profit) == ("no_plan", None) and study.tables["HedgePlans"].empty
    assert "fails its audit" in study.problems[0].message


def test_a_plan_that_fails_the_audit_gives_no_answer(faulty_solver):
    study = hedged(strike())
    assert study.status == "no_plan" and "fails its audit" in study.problems[0].message


def test_pyomo_finds_the_same_optimum_in_the_one_model():
    source = uncertain(2)
    model = Together(ScenarioTree(source), None, 0, Clock(60)).model.pyomo
    best = SolverFactory("highs").solve(model, rel_gap=0).incumbent_objective
    assert best == pytest.approx(hedged(source).profit)


def test_the_benchmark_compares_like_with_like():
    plain = generate(Shape(periods=8), seed=1)
    news = [
        replace(r, start=2, end=end, scenario=str(end)) for end in (3, 7) for r in plain.disruptions
    ]
    odds = tuple(Odds(scenario=name, probability=0.5) for name in "37")
    source = replace(
        plain, settings=replace(plain.settings, format=2), disruptions=tuple(news), odds=odds
    )
    assert hedged(source).profit == pytest.approx(hedge_as_printed(source, 0, 60).profit)
