"""Bridge, Actions and Calls on networks that are worked by hand."""

import json
from dataclasses import replace
from datetime import datetime, timedelta

import pytest

from scxl.cli.summary import plan_report
from scxl.network.days import lasting, on
from scxl.planning.baseline import plan_with_baseline
from scxl.planning.replanner import plan_network
from scxl.results.changes import accepted_actions
from scxl.results.meeting.moves import adjustments
from scxl.results.meeting.tasks import PlanTask
from scxl.schema.settings import Settings
from scxl.studies.promise.study import promise_order
from tests.support import network

MONDAY = datetime(2027, 3, 1)


def dated(**tables):
    return network(**{"periods": 5, "format": 2, "start": MONDAY, "late_penalty": 1} | tables)


def planned(**tables):
    return plan_with_baseline(dated(**tables), gap=0)[0]


def said(result, table="Actions"):
    return list(result.tables[table]["sentence"])


def steps(result):
    return {row.step: row.amount for row in result.tables["Bridge"].itertuples() if row.amount}


DELAYED = {
    "supply": "S A cost=2",
    "arcs": "S C A lead_time=1",
    "orders": "C A 10 2 price=9 order=X",
    "disruptions": "Supply.capacity set 0 end=2",
}


def test_a_purchase_that_moves_is_one_line_with_its_destination_and_arrival():
    result = planned(**DELAYED)
    assert said(result) == [
        "Buy 10 of A from S for C on Wed 3 Mar instead of on Mon 1 Mar; it arrives on Thu 4 Mar."
    ]
    (action,) = result.tables["Actions"].itertuples()
    assert (action.date, action.site, action.role) == (MONDAY, "C", "buyer")
    (bought,) = result.tables["Purchases"].itertuples()
    assert (bought.to, bought.arrives_date, bought.split) == ("C", datetime(2027, 3, 4), "")


def test_a_shipment_that_changes_mode_is_one_line():
    result = planned(
        inventory="W A initial=10 end_target=0",
        arcs="W C A mode=sea lead_time=3 cost=1; W C A mode=air lead_time=1 cost=4",
        orders="C A 10 4 price=9 firm=yes",
        disruptions="Arcs.capacity set 0 mode=sea",
    )
    assert said(result) == [
        "Ship 10 of A from W to C by air on Wed 3 Mar instead of by sea on Mon 1 Mar; it arrives "
        "on Thu 4 Mar."
    ]
    assert steps(result)["Extra freight"] == steps(result)["Change in cash"] == -30


def test_moves_pair_neighbours_and_whole_lots_of_another_size():
    task = PlanTask("run", "P", item="R")
    before = {(task, 1): 5.0, (task, 10): 5.0, (task, 20): 7.0, (task, 30): 4.0}
    after = {(task, 11): 5.0, (task, 21): 6.0, (task, 30): 3.0}
    found = [(a.old[1], a.removed, a.new and a.new[1], a.added) for a in adjustments(before, after)]
    assert sorted(found) == [(1, 5, None, 0), (10, 5, 11, 5), (20, 7, 21, 6), (30, 1, None, 0)]


def test_trucks_overtime_and_scrapping_have_their_lines():
    result = planned(
        periods=1,
        materials="B disposal_cost=1",
        supply="S A",
        arcs="S P A",
        lanes="P C materials=G truck_size=10 truck_cost=5",
        recipes="R A -1; R G 1; R B 0.5",
        production="P R",
        resources="Oven capacity=10 overtime=0.5 overtime_cost=2",
        usage="Oven Production 1",
        orders="C G 10 1 price=50",
        disruptions="Orders.quantity add 2",
    )
    table = result.tables["Actions"]
    assert sorted(zip(table["site"], table["role"], table["sentence"], strict=True)) == [
        (
            "P",
            "buyer",
            "Buy 12 of A, instead of 10, from S for P on Mon 1 Mar; it arrives on Mon 1 Mar.",
        ),
        ("P", "plant", "Run 12 of R, instead of 10, at P on Mon 1 Mar."),
        ("P", "plant", "Scrap 6 of B, instead of 5, at P on Mon 1 Mar."),
        ("P", "plant", "Work overtime on Oven on Mon 1 Mar: 2 above its capacity."),
        ("P", "transport", "Book 2 trucks, instead of 1, from P to C on Mon 1 Mar."),
        ("P", "transport", "Ship 12 of G, instead of 10, from P to C on Mon 1 Mar."),
    ]


def test_stock_used_up_is_valued_at_its_cost_and_not_at_its_penalty():
    result = planned(
        end_penalty=7,
        supply="S A cost=2",
        inventory="W A initial=10",
        arcs="S W A cost=1; W C A",
        orders="C A 10 2 price=20",
        disruptions="Supply.capacity set 0",
    )
    assert steps(result) == {
        "Profit in the baseline": 170,
        "Saved on freight": 10,
        "Saved on purchases": 20,
        "Change in cash": 30,
        "Stock used up or lost": -30,
        "Change in stock": -30,
        "Closing stock penalties, less the stock counted above": -40,
        "Change in notional penalties": -40,
        "Profit in this plan": 130,
    }


def test_stock_that_has_no_source_is_said_not_to_be_valued():
    result = planned(
        end_penalty=7,
        inventory="W A initial=10",
        arcs="W C A",
        orders="C A 4 2 price=20",
        disruptions="'stock lost' value=3",
    )
    stock = result.tables["Bridge"].set_index("item").loc["stock_change"]
    assert stock["amount"] == 0 and "change in A, for which" in stock["meaning"]


def test_a_call_gives_both_dates_and_what_comes_meanwhile():
    result = planned(**DELAYED | {"disruptions": "Supply.capacity set 4"})
    assert said(result, "Calls") == [
        "The 10 of A due on Tue 2 Mar will be complete on Thu 4 Mar, 2 days late. Meanwhile we can "
        "deliver 4 on Tue 2 Mar and 4 on Wed 3 Mar."
    ]
    (call,) = result.tables["Calls"].itertuples()
    assert (call.promised_date.day, call.new_date.day, call.on_time) == (2, 4, 4)
    assert call.in_baseline == "on time"
    assert call.reason == result.tables["OrderPlan"]["reason"][0] != ""


@pytest.mark.parametrize(
    ("terms", "sentence"),
    [
        ("cancel_penalty=0 late_penalty=50", "The 10 of A due on Tue 2 Mar will be cancelled."),
        (
            "max_late=0 lost_penalty=1",
            "9 of the 10 of A due on Tue 2 Mar will not be delivered. We can deliver 1 on Tue",
        ),
        (
            "",
            "6 of the 10 of A due on Tue 2 Mar will still be owed when the plan ends on Fri 5 Mar",
        ),
    ],
)
def test_a_line_that_is_never_complete_has_no_new_date(terms, sentence):
    news = {"orders": f"C A 10 2 price=9 {terms}", "disruptions": "Supply.capacity set 1"}
    result = planned(**DELAYED | news)
    assert said(result, "Calls")[0].startswith(sentence)
    assert result.tables["Calls"]["new_date"].isna().all()


def test_orders_and_lines_are_counted_apart_and_reach_the_terminal():
    orders = "C A 4 2 order=X; C A 6 2 order=X; C A 1 5 order=Y"
    result = planned(**DELAYED | {"orders": orders, "sales": "C A price=9"})
    items = ("orders", "late_orders", "distinct_orders", "affected_orders", "affected_customers")
    assert [result.figures[item] for item in items] == [3, 2, 2, 1, 1]
    report = plan_report(result)
    lines = list(map(str, report.shown))
    assert "Call C about 1 order (2 lines)." in lines
    assert "-20.00    Extra penalties paid to customers" in lines
    assert any(line.startswith("1 action against the baseline") for line in lines)
    fields = json.loads(json.dumps(report.fields))
    assert (fields["calls"], fields["bridge"][-1]["amount"]) == (2, result.profit)


def test_an_accepted_plan_comes_before_the_baseline():
    accepted = accepted_actions(planned(**DELAYED).tables)
    result, _ = plan_with_baseline(replace(dated(**DELAYED), accepted=accepted))
    assert said(result) == [] and result.figures["actions_against"] == "accepted plan"
    assert result.figures["cash_change"] == -20


def test_with_no_plan_for_the_baseline_actions_have_the_whole_plan():
    news = {"supply": "S A capacity=1", "disruptions": "Supply.capacity set 10"}
    result = planned(**DELAYED | news | {"orders": "C A 10 2 firm=yes"})
    assert result.tables["Bridge"].empty and result.figures["actions_against"] == "nothing"
    assert said(result) == ["Buy 10 of A from S for C on Mon 1 Mar; it arrives on Tue 2 Mar."]


def test_the_plans_of_studies_are_spared_the_answers():
    tables = plan_network(dated(**DELAYED), explain=False).tables
    assert [len(tables[name]) for name in ("OrderPlan", "Bridge", "Actions", "Calls")] == [
        1,
        0,
        0,
        0,
    ]


def test_promise_names_the_customers_who_wait():
    net = dated(supply="S A capacity=10", arcs="S C1 A; S C2 A", orders="C1 A 10 1 order=X price=5")
    study = promise_order(net, customer="C2", material="A", quantity=10, price=5)
    assert "That pushes back 1 order line: X for C1." in study.headline


@pytest.mark.parametrize(
    ("start", "hours", "when", "long"),
    [
        (None, 24, "in period 2", "3 periods"),
        (MONDAY, 24, "on Tue 2 Mar", "3 days"),
        (MONDAY, 168, "in the week of 8 Mar", "3 weeks"),
        (MONDAY, 12, "on Mon 1 Mar (pm)", "36 hours"),
        (MONDAY, 8, "in the 8 hours from Mon 1 Mar 08:00", "1 day"),
        (datetime(2027, 12, 31), 48, "in the 2 days from Sun 2 Jan 2028", "6 days"),
    ],
)
def test_periods_are_said_as_dates(start, hours, when, long):
    settings = Settings(periods=5, start=start, period=timedelta(hours=hours))
    assert (on(settings, 2), lasting(settings, 3)) == (when, long)


def test_goods_that_wait_at_a_closed_site_are_warned_of():
    tables = {"supply": "S A", "arcs": "S W A lead_time=1; W C A", "inventory": "W A end_penalty=0"}
    tables |= {"orders": "C A 10 4 price=9", "pipeline": "W A 4 2"}
    news = "'site closed' node=W start=2 end=3; Supply.capacity set 0 start=3"
    (warning,) = planned(**tables, disruptions=f"{news}; Supply.capacity set 0 end=1").problems
    assert warning.table == "Disruptions" and warning.message.startswith(
        "Goods wait outside W while it is closed: 1 shipment of this plan and 1 row of Pipeline. "
        "The first, 4 of A, gets there on Tue 2 Mar and waits until Thu 4 Mar."
    )
    assert not planned(**tables, calendar="activity=receive node=W start=2 end=3").problems


def test_the_console_gives_each_cause_once():
    tables = {"supply": "S A; S B", "arcs": "S C A; S C B"}
    tables |= {"orders": "C A 5 1 price=9 order=X; C B 5 1 price=9 order=Y"}
    result = planned(**tables, disruptions="Supply.capacity set 0 end=1 name=Ice")
    assert result.tables["Calls"]["reason"].nunique() == 2
    lines = [line for line in plan_report(result).shown if "because of" in str(line)]
    assert lines == ["- Late: X and Y. Each is late because of Ice."]
