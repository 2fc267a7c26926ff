"""What is said of a rolled plan, to a customer, and of a network planned product by product."""

import re

import pytest

from scxl.cli.summary import plan_report
from scxl.network import days
from scxl.network.scenario import apply_scenario
from scxl.planning.baseline import plan_with_baseline
from scxl.planning.explainer import GAP_LEFT_OPEN, TOO_LARGE
from scxl.results.discretion import for_customer
from scxl.results.explain.trade_offs import trade_off
from scxl.results.explain.variants import solved
from scxl.solve.clock import Clock
from tests.meeting.test_worked import DELAYED, dated, planned, said
from tests.solve.test_decomposition import GOODS, WORKS, forced  # noqa: F401
from tests.support import network


def test_news_that_began_before_the_plan_is_not_cleared_of_the_past():
    result = planned(
        supply="S A",
        arcs="S C A lead_time=1",
        orders="C A 5 -1 price=9; C A 5 1 price=9",
        disruptions="'site closed' node=S start=-2 end=2 name=Strike",
    )
    overdue, due_now = result.tables["Calls"]["reason"]
    assert overdue.startswith(
        "It was already overdue when this plan starts, and has to wait longer because of Strike. "
    )
    assert due_now.startswith("It would be late even with no disruption from now on, but ")
    for text in (overdue, due_now, *said(result, "Events")):
        assert "S is closed until the end of Tue 2 Mar" in text


def test_an_overdue_order_says_so_whatever_else_holds_it_up():
    result = planned(supply="S A", arcs="S C A lead_time=1", orders="C A 5 0 price=9")
    assert result.tables["Calls"]["reason"][0].endswith("already overdue when this plan starts.")


@pytest.mark.parametrize(
    ("periods", "words"),
    [
        ([1, 2], "until the end of Tue 2 Mar"),
        ([1, 3], "at times until the end of Wed 3 Mar"),
        ([2, 3], "from Tue 2 Mar to Wed 3 Mar"),
        ([4, 5], "from Thu 4 Mar to the end of the plan"),
        ([1, 2, 3, 4, 5], "throughout the plan"),
    ],
)
def test_the_ends_of_the_plan_are_not_given_as_those_of_a_stretch(periods, words):
    assert days.during(dated(**DELAYED).settings, periods) == words


@pytest.mark.parametrize(
    "tables",
    [
        {"supply": "S A cost=30", "orders": "C A 8 1 price=20 cancel_penalty=5"},
        {"arcs": "S C A lead_time=1; S C A mode=air cost=7"},
        {"arcs": "S C A lead_time=1", "late_penalty": 0},
        {
            "arcs": "S C A mode=sea cost=1; S C A mode=air cost=7",
            "disruptions": "Arcs.lead_time add 1 mode=sea name=Storm",
        },
    ],
)
def test_calls_keeps_our_own_money_to_ourselves(tables):
    result = planned(**{"supply": "S A", "arcs": "S C A", "orders": "C A 8 1 price=20"} | tables)
    ours, theirs = (result.tables[name]["reason"][0] for name in ("OrderPlan", "Calls"))
    money = re.compile(r"(costs?|at|against|of) \d|penalty|price")
    assert money.search(ours) and theirs and not money.search(theirs)
    assert any(theirs in str(line) for line in plan_report(result).shown)


def test_the_orders_own_terms_outlast_the_money_whatever_the_names():
    result = planned(
        supply="'St. Ives. It' A cost=1030.5",
        arcs="'St. Ives. It' C A",
        orders="C A 1200 5 price=20",
    )
    assert "mostly for buying A from St. Ives. It." in result.tables["OrderPlan"]["reason"][0]
    assert result.tables["Calls"]["reason"][0] == (
        "It could be served on time only at extra cost. 1,200 is still owed at the end."
    )


def reason(**tables):
    plain = {"supply": "S A", "arcs": "S C A", "orders": "C A 8 1 price=20"}
    return planned(**plain | tables).tables["Calls"]["reason"][0]


def test_a_closure_keeps_its_own_dates_in_a_plan_by_weeks():
    text = reason(
        period="week",
        orders="C A 8 3 price=20",
        disruptions="'site closed' node=S start=2027-03-10 end=2027-03-21 name=Fire",
    )
    assert "S is closed from Wed 10 Mar to Sun 21 Mar" in text


def test_a_wait_for_an_open_day_is_no_part_of_a_delay():
    text = reason(
        periods=10,
        calendar="activity=receive days=Sun",
        disruptions="'transit delayed by' node=S value=2 name=Fog",
    )
    assert "takes 2 days longer than usual." in text


def test_a_due_date_that_no_news_moved_says_what_did():
    text = reason(calendar="node=C days=Mon", arcs="S C A lead_time=3")
    assert text.endswith("from Mon 1 Mar to Tue 2 Mar, as C receives nothing on Mon 1 Mar.")


def test_the_terminal_counts_orders_that_are_left_out_and_quotes_a_shared_reason():
    orders = "C A 5 0 price=9; C A 5 0 price=9; C A 5 9 price=9"
    shown = plan_report(planned(supply="S A", arcs="S C A lead_time=1", orders=orders)).shown
    assert "Left out, as due after the plan ends: 1 order line." in shown
    assert any('. Calls says of each: "No route arrives in time' in str(line) for line in shown)


def test_a_split_search_that_ends_by_itself_asks_for_no_more_time(forced):  # noqa: F811
    tables = {"production": ";".join(f"P M{g} min_run=7" for g in GOODS), "time_limit": 600}
    tables["disruptions"] = "Resources.capacity set 8 name=Ice"
    with forced():
        result = plan_with_baseline(network(**WORKS | tables))[0]
    reasons, warnings = result.tables["Calls"]["reason"], [p.message for p in result.problems]
    assert result.status == "feasible" and GAP_LEFT_OPEN in warnings
    assert any(TOO_LARGE in reason for reason in reasons)
    everything = " ".join(map(str, (*reasons, *warnings, *plan_report(result).shown)))
    assert not re.search("in the time|more time|topped early", everything)


def test_an_equally_good_plan_says_who_would_wait_instead():
    def with_firm(name):
        orders = [f"C{o} A 8 1 price=9 order={o}{' firm=yes' * (o == name)}" for o in "XY"]
        source = dated(supply="S A capacity=8", arcs="S CX A; S CY A", orders=orders)
        return solved(apply_scenario(source), 0, Clock(10))

    own = with_firm("X")
    (words,) = trade_off(own.plan, own.bound, own.plan.outcomes[1], with_firm("Y"))
    assert for_customer(words).endswith("equally good plan, but that one serves X worse")
