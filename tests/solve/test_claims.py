"""A reason is a checked claim: separate solves bear it out, and what is not known is said."""

from concurrent.futures import Future
from dataclasses import replace

import pytest

import scxl
from scxl import examples
from scxl.planning import explainer
from scxl.planning.baseline import plan_with_baseline
from scxl.planning.replanner import plan_network
from scxl.results.explain import trials
from scxl.results.explain.trials import IN_TIME
from tests.model.tangles import tangle
from tests.model.tangles2 import tangle2
from tests.solve.claims import Judge
from tests.support import CASES, case, network

DIRECT = {"periods": 4, "late_penalty": 1, "supply": "S A capacity=9", "arcs": "S C A"}
DIRECT["orders"] = "C A 8 1 price=20"
NEWS = "Supply.capacity set 4 name=Flood; Arcs.cost add 1 name=Toll"
FALSE_ONCE = {
    "false-blame": "No route arrives in time: X cannot reach C before period 4.",
    "end-target-default": "The stock of X at W is kept for its end target of 1,000.",
    "reject-by-product": "The recipe make also gives reject, which has no outlet.",
    "reject-by-product-stored": "The stock of reject at Works must end at its end target of 0.",
    "lost-sales-penalty": "No fresh resin reaches Works in time, and only 90 is there.",
    "overload-reason-no-store": "No Inventory row lets Works hold tray, so none can be made ahead.",
}


@pytest.fixture(autouse=True)
def patient(monkeypatch):
    monkeypatch.setattr(explainer, "FOR_TRIALS", 1)


def random_network(version, seed):
    tables = tangle(seed, 3) if version == 1 else tangle2(seed, 3)
    rows = [
        {name: cell for name, cell in row.items() if name != "scenario"} | {"name": f"Event{k % 3}"}
        for k, row in enumerate(tables["disruptions"])
    ]
    # Most of a tangle's own news harms nobody.
    rows.append({"name": "Event3", "what": "Arcs.capacity", "change": "set", "value": 4, "end": 1})
    own = {
        name: [row for row in tables[name] if not row.get("scenario")]
        for name in ("orders", "pipeline")
    }
    return network(**tables | own | {"disruptions": rows, "time_limit": 600})


def verdicts(source):
    judge = Judge(source)
    for order in judge.missed() if judge.result.has_plan else ():
        judge.check_facts(order)
        assert IN_TIME not in order["reason"]
        if (helps := judge.removal_helps(order)) is not None:
            yield helps, order["reason"]


def test_reasons_hold_on_random_networks_of_both_formats():
    quick_to_judge = (10, 15, 17, 106, 109, 111, 115)
    sources = (random_network(version, seed) for version in (1, 2) for seed in quick_to_judge)
    found = [each for source in sources for each in verdicts(source)]
    idle = [reason for helps, reason in found if not helps]
    assert len(found) >= 25 and sum("because of Event" in reason for _, reason in found) >= 3
    assert len(idle) <= 0.05 * len(found), idle


@pytest.mark.parametrize("fault", FALSE_ONCE)
def test_the_true_cause_leads(fault):
    ((helps, reason),) = verdicts(case(f"faults/{fault}"))
    assert helps and reason.startswith(FALSE_ONCE[fault])


def test_no_penalty_is_said_to_be_less_than_a_smaller_cost():
    judge = Judge(case("faults/penalty-is-less"), gap=0.03)
    for order in judge.missed():
        judge.check_facts(order)
    assert "O8" in [order["order"] for order in judge.missed()]


def test_one_more_unit_is_worth_only_what_is_missing():
    (worth,) = plan_network(case("faults/worth-tonnes")).tables["Bottlenecks"]["worth"]
    assert worth == pytest.approx(1620)


def reason_of(result):
    return result.tables["OrderPlan"]["reason"][0]


def test_only_the_events_that_matter_are_named():
    source = network(**DIRECT, disruptions=NEWS)
    assert reason_of(plan_network(source)).startswith("It is late because of Flood. ")
    assert reason_of(plan_with_baseline(source)[0]) == reason_of(plan_network(source))


def test_events_that_each_would_do_are_named_together():
    news = f"{NEWS}; Arcs.capacity set 4 name=Ice"
    result = plan_network(network(**DIRECT, disruptions=news))
    assert reason_of(result).startswith("It is late because of Flood and Ice.")


@pytest.mark.parametrize("out", [None, "out", "out.xlsx"])
def test_no_output_blames_an_innocent_event(tmp_path, out):
    result = scxl.plan(CASES / "faults" / "false-blame", out=out and tmp_path / out)
    assert reason_of(result) == FALSE_ONCE["false-blame"]


@pytest.mark.parametrize(
    ("scenario", "cause"),
    [("sea delay", "Port congestion"), ("firm rush order", "the extra order RUSH-1")],
)
def test_the_example_names_its_news_for_every_order(scenario, cause):
    orders = plan_network(examples.load("silicone"), scenario).tables["OrderPlan"]
    leads = {reason.partition(".")[0] for reason in orders["reason"] if reason}
    assert leads == {f"It is late because of {cause}"}


def test_a_hard_end_target_is_named_beside_the_news():
    tables = {**DIRECT, "arcs": "S W A; W C A", "inventory": "W A initial=50", "periods": 2}
    tables |= {"disruptions": "Supply.capacity set 2 name=Flood"}
    reason = reason_of(plan_network(network(**tables)))
    assert "because of Flood. " in reason and "kept for its end target of 50." in reason


def test_a_limit_follows_the_news_only_if_lifting_it_helps():
    tables = {**DIRECT, "disruptions": "Supply.capacity set 4 name=Flood"}
    assert "Supply of A from S is at its limit of 4" in reason_of(plan_network(network(**tables)))
    tables["disruptions"] += "; Arcs.capacity set 4 name=Flood"
    assert reason_of(plan_network(network(**tables))) == "It is late because of Flood."


def test_unfinished_searches_blame_the_news_only_where_it_shows_on_the_way():
    tables = {"periods": 4, "late_penalty": 1, "supply": "S A capacity=9; S B capacity=4"}
    tables |= {"arcs": "S C A; S C B", "orders": "C A 8 1 price=20; C B 8 1 price=20"}
    tables |= {"disruptions": "Supply.capacity set 4 item=A name=Flood"}
    # A baseline that happens to serve B better, as an unfinished search may.
    lucky = plan_network(network(**tables | {"supply": "S A; S B"}), "baseline", explain=False)
    baseline = Future()
    baseline.set_result(replace(lucky, status="feasible"))
    orders = plan_network(network(**tables), baseline=baseline).tables["OrderPlan"]
    touched, untouched = orders["reason"]
    assert touched.startswith("It is late because of Flood. ")
    assert untouched.startswith(
        f"The baseline serves it better, but whether Flood is the cause {IN_TIME}."
    )


def test_a_freeze_is_not_taken_for_a_search_that_stopped_short():
    tables = {
        **DIRECT,
        "arcs": "S C A; S C A mode=air",
        "accepted": "ship S A 1 3 to=C",
        "freeze": 1,
    }
    ((helps, reason),) = verdicts(network(**tables))
    assert helps and "frozen to the accepted plan" in reason


def test_causes_that_there_is_no_time_to_check_are_said_to_be_so(monkeypatch):
    monkeypatch.setattr(trials, "MOST", 0)
    result = plan_network(network(**DIRECT | {"arcs": "S C A min_shipment=9"}))
    assert reason_of(result).startswith(f"Its cause {IN_TIME}. ")
    assert "For 1 order line, some of the reason" in result.problems[0].message
    result = plan_network(network(**DIRECT, disruptions=NEWS))
    assert f"one or both of Flood and Toll. Which of them matters {IN_TIME}." in reason_of(result)


def test_no_event_is_named_without_the_baseline(monkeypatch):
    monkeypatch.setattr("scxl.planning.side_solve.solved", lambda *_: None)
    reason = reason_of(plan_network(network(**DIRECT, disruptions=NEWS)))
    assert "Flood" not in reason and f"Whether the news plays a part {IN_TIME}." in reason


def test_with_no_time_left_nothing_is_guessed(monkeypatch):
    def stopped(self, search, begin=explainer.Explainer.begin):
        begin(self, search).stop()
        return self.clock

    monkeypatch.setattr(explainer.Explainer, "begin", stopped)
    result = plan_network(network(**DIRECT | {"supply": "S A capacity=4"}))
    assert reason_of(result) == f"Its cause {IN_TIME}." and result.tables["Bottlenecks"].empty
    assert explainer.BOTTLENECKS_CUT in result.problems[0].message


def test_the_limit_that_gives_reasons_twice_the_time_is_named(monkeypatch):
    monkeypatch.setattr("scxl.results.explain.trials.MOST", 0)
    result = plan_network(network(**DIRECT, disruptions=NEWS), time_limit=600)
    assert "with a limit of 1,200 seconds" in result.problems[0].message
