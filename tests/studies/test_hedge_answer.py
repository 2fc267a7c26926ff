"""What a hedge tells its user, and how it is accepted and rolled."""

import json
import time
from datetime import datetime

import pytest

import scxl
from scxl.cli.app import run
from scxl.inputs.reading import read
from scxl.planning.hedging.search import HedgeSearch
from scxl.planning.hedging.single_plans import SinglePlans
from scxl.storage.saving import save_input
from scxl.studies.compare.study import compare_network
from scxl.studies.hedge.following import roll_hedge
from scxl.studies.hedge.study import hedge_network
from scxl.studies.roll.next_input import roll_network, rolled_away
from tests.studies.helpers import error_of, exact, reread, rows
from tests.studies.uncertain import hedged, strike

MONDAY = datetime(2027, 3, 1)


def column(study, table, name):
    return [row[name] for row in rows(study, table)]


def test_the_answer_says_what_to_do_and_what_it_is_worth():
    study = hedged(
        strike(start=MONDAY, odds="short 0.8; long 0.2", supply="S1 A cost=2; S2 A cost=4")
    )
    assert study.headline == (
        "The hedged plan is expected to earn 60. The first news comes on Thu 4 Mar. Hedging earns "
        "no more than planning for 'long'; knowing today would be worth 16 more."
    )
    (step,) = rows(study, "HedgeActions")
    assert step["case"] == "now" and "10 of A from S2" in step["sentence"]
    assert column(study, "HedgeNews", "sentence")[1] == (
        "It is 'long' if, on Thu 4 Mar, the capacity of A from S1 is 0, not without limit."
    )
    assert {(r["scenario"], r["plan"]): r["profit"] for r in rows(study, "HedgeOutcomes")} == {
        **{(s, plan): 60 for s in ("short", "long") for plan in ("Hedged", "Plan for 'long'")},
        **{("short", "Perfect foresight"): 80, ("long", "Perfect foresight"): 60},
        **{("short", "Plan for 'short'"): 80, ("long", "Plan for 'short'"): -50},
    }


def test_later_steps_and_missed_orders_stand_under_their_case():
    study = hedged(strike(odds="short 0.7; long 0.3"))
    assert column(study, "HedgeActions", "case") == ["if 'short'"]
    assert [bool(step) for step in column(study, "HedgeNews", "first_step")] == [True, False]
    assert column(hedged(closed_depot(start=MONDAY)), "HedgeRisks", "note") == [
        "Late by 1 day in 'long'."
    ]
    (order,) = rows(study, "HedgeRisks")
    assert (order["risk"], order["short"]) == (0.3, "on time") and "unfilled" in order["long"]


def test_a_single_plan_that_leaves_no_way_out_is_named():
    study = hedged(strike(late_penalty=None))
    assert column(study, "HedgeValue", "note")[-1] == "It leaves no valid plan in 'long'."


def closed_depot(**changes):
    """Goods must leave in period 1, for a depot that opens again in period 3 or 5."""
    tables = {
        "periods": 6,
        "supply": "S1 A cost=2",
        "arcs": "S1 W A lead_time=1; W C A",
        "inventory": "W A",
        "disruptions": "Supply.capacity set 0 start=2; 'site closed' node=W start=2 end=2 "
        "scenario=short; 'site closed' node=W start=2 end=4 scenario=long",
        "orders": "C A 10 4 price=10",
    }
    return strike(**tables | changes)


def test_goods_that_leave_before_the_news_may_arrive_on_different_days():
    study = hedged(closed_depot())
    assert column(study, "Hedge", "profit") == [80, 30]
    assert study.problems[0].message.startswith("In 'short': Goods wait outside W")
    assert "arrives" not in column(study, "HedgeActions", "sentence")[0]


@pytest.mark.parametrize(
    ("level", "most", "profit", "words"),
    [
        ({"service": "100%"}, 10, 40, "A fill rate of 100% with 100% confidence costs 1."),
        ({"service": 1, "confidence": 0.7}, 10, 41, "with 70% confidence costs nothing."),
        (
            {"service": 0.9},
            4,
            40.6,
            "cannot be met: this plan has the best that can, 40%, which costs 0.40.",
        ),
    ],
)
def test_a_service_level_has_its_cost(level, most, profit, words):
    supply = f"S1 A cost=2; S2 A cost=6 capacity={most}"
    study = hedged(strike(odds="short 0.7; long 0.3", supply=supply), **level)
    assert study.profit == pytest.approx(profit) and words in study.headline
    assert bool(study.problems) == ("cannot" in words)


@pytest.mark.parametrize(
    ("odds", "cell", "words"),
    [
        ("short 0.5; long 0.4", "B3", "add up to 90%"),
        ("short 0.5; lnog 0.5", "A3", "No scenario is named 'lnog'"),
    ],
)
def test_faulty_odds_stop_a_hedge_and_no_single_plan(odds, cell, words, tmp_path):
    save_input(folder := tmp_path / "in", strike(odds=odds))
    study = scxl.hedge(folder)
    assert words in error_of(study) and scxl.check(folder) == study.problems
    assert [(p.table, p.cell) for p in study.problems] == [("Odds", cell)]
    assert scxl.plan(folder).has_plan


@pytest.mark.parametrize(
    ("odds", "level", "words"),
    [
        ("", {}, "nothing to hedge over"),
        ("short 1", {"service": 90}, "Give a share from 0 to 1"),
        ("short 1", {"confidence": 0.9}, "needs a service level"),
    ],
)
def test_a_faulty_question_is_refused(odds, level, words):
    assert words in error_of(hedged(strike(odds=odds), **level))


@pytest.mark.parametrize(
    ("odds", "words"),
    [
        ("short 0.5 known=-360; long 0.5", "before the plan begins"),
        ("long 1", "leaves out 'short'"),
    ],
)
def test_doubtful_odds_get_a_warning(odds, words):
    study = hedged(strike(odds=odds))
    assert study.status == "optimal" and words in study.problems[0].message


def test_hard_rules_that_no_one_plan_keeps_are_told_from_those_that_none_does():
    news = "Orders.quantity multiply 0 scenario=long; Supply.capacity set 0 node=S1"
    study = hedged(strike(late_penalty=None, disruptions=news, odds="current 0.5; long 0.5"))
    assert (study.status, study.headline) == ("infeasible", "No one plan suits all the scenarios.")
    study = hedged(strike(late_penalty=None, supply="S1 A; S2 A capacity=1"))
    assert (study.status, study.headline) == (
        "infeasible",
        "There is no plan even for 'long' alone.",
    )


def wait_out(clock):
    while clock.left:
        time.sleep(0.01)


def test_stop_keeps_the_hedge_and_leaves_gaps_in_the_comparison(monkeypatch):
    monkeypatch.setattr(HedgeSearch, "_improve_endings", lambda *given: wait_out(given[-1]))
    study = hedge_network(strike(), watcher=lambda progress: progress.profit == 40)
    assert (study.stopped, study.profit) == (True, 40)
    assert "Not worked out in the time." in column(study, "HedgeValue", "note")


def test_time_that_runs_out_is_said(monkeypatch):
    assert "time ran out" in hedge_network(strike(), time_limit=0).problems[0].message
    monkeypatch.setattr(SinglePlans, "follow", lambda *_: None)
    assert "the comparison has gaps" in hedged(strike()).problems[0].message


def test_compare_says_that_it_assumes_foresight():
    assert "you know its scenario from the start" in compare_network(strike()).headline


@pytest.mark.parametrize("out", ["hedge", "hedge.xlsx"])
def test_saved_results_are_accepted_and_rolled(tmp_path, capsys, out):
    source, out, rolled = tmp_path / "in", tmp_path / out, tmp_path / "next"
    save_input(source, strike(start=MONDAY, freeze=3))
    assert run(["hedge", str(source), "--out", str(out), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["profit"] == 40
    assert scxl.plan(source, "short", accepted=out).profit == 40
    assert "has none of the news of 'short'" in str(scxl.plan(source, accepted=out).problems)
    assert "plans part on Thu 4 Mar" in scxl.roll(source, 4, results=out).problems[-1].message
    assert scxl.roll(source, 3, results=out, out=rolled).status == "feasible"
    assert [(row.scenario, row.probability) for row in read(rolled).network.odds] == [
        ("current", 0.5),
        ("long", 0.5),
    ]
    assert scxl.hedge(rolled).profit - 60 == 40


def test_a_hedge_of_another_input_is_not_rolled(tmp_path):
    save_input(source := tmp_path / "in", strike(supply="S1 A; S2 A capacity=4"))
    assert (
        "not a hedge of this input"
        in scxl.roll(source, 1, results=hedged(strike())).problems[-1].message
    )


LATE_VESSEL = {
    "pipeline": "W A 10 3 ref=Ada",
    "supply": "S1 A capacity=0",
    "disruptions": "Pipeline.arrives add 1 scenario=short; Pipeline.arrives add 2 scenario=long",
}


@pytest.mark.parametrize(("changes", "spent"), [({}, 20), (LATE_VESSEL, 0)])
def test_a_roll_keeps_each_scenarios_own_arrivals(changes, spent):
    source = closed_depot(**changes)
    study = hedged(source)
    following, _ = roll_hedge(source, study.tables["HedgePlans"], None, 1, 0)
    later = column(hedged(reread(following)), "Hedge", "profit")
    assert [profit - spent for profit in later] == column(study, "Hedge", "profit")


def test_a_roll_gives_the_baseline_no_delay_that_may_not_come():
    source = closed_depot(**LATE_VESSEL, odds="short 0.3; long 0.4; current 0.3")
    following, plan = roll_hedge(source, hedged(source).tables["HedgePlans"], None, 1, 0)
    arrivals = {row.scenario: row.arrives for row in following.pipeline if row.ref == "Ada"}
    assert arrivals == {"baseline": 2, "current": 2, "short": 3, "long": 4}
    assert "Left behind" not in rolled_away(source, following, plan.scenario)


def test_a_roll_leaves_a_later_cancellation_open():
    source = strike(
        odds="short 0.4; long 0.6", supply="S1 A cost=2; S2 A cost=20", cancel_penalty=5
    )
    following, _ = roll_hedge(source, hedged(source).tables["HedgePlans"], None, 1, 0)
    assert column(hedged(following), "Hedge", "profit") == [80, -5]


def test_a_roll_past_the_news_drops_what_it_has_ruled_out():
    source = strike(odds="short 0.5; long 0.25 known=5; baseline 0.25 known=5")
    assert [row.known for row in roll_network(source, exact(source, "long"), 1).odds] == [None, 4]
    following, _ = roll_hedge(source, hedged(source).tables["HedgePlans"], "long", 4, 0)
    assert [(row.scenario, row.probability) for row in following.odds] == [("long", 1)]
