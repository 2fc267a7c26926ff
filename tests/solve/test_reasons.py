"""Reasons and bottlenecks on cases whose cause is known."""

from dataclasses import replace

import pytest

from scxl import examples
from scxl.planning.replanner import plan_network
from scxl.schema.rows import Disruption
from tests.solve.networks import tangle
from tests.support import network

DIRECT = {"periods": 4, "late_penalty": 1, "supply": "S A cost=1", "arcs": "S C A"}
DIRECT["orders"] = "C A 10 1 price=20"
PLANT = {**DIRECT, "arcs": "S P A; P C B", "recipes": "AB A -1; AB B 1", "production": "P AB"}
PLANT["orders"] = "C B 10 1 price=20"

# The case, the change that removes its cause, and the words that must name it.
CAUSES = {
    "lead time": (
        {**DIRECT, "arcs": "S C A lead_time=2"},
        {"arcs": "S C A"},
        "No route arrives in time: A cannot reach C before period 3.",
    ),
    "delay": (
        {**DIRECT, "disruptions": "Arcs.lead_time add 2 name=Storm"},
        {"disruptions": ""},
        "It is late because of Storm. No route arrives in time: A cannot reach C before period 3. "
        "Shipping A from S to C takes 2 periods longer than usual.",
    ),
    "no route": (
        {**DIRECT, "arcs": "S W A"},
        {"arcs": "S C A"},
        "No route brings A to C",
    ),
    "supply": (
        {**DIRECT, "supply": "S A capacity=4"},
        {"supply": "S A"},
        "Supply of A from S is at its limit of 4 in periods 1 to 2.",
    ),
    "reactor": (
        {**PLANT, "disruptions": "Production.capacity set 3 name=Fire end=2"},
        {"disruptions": ""},
        "It is late because of Fire. Production of AB at P is at its limit of 3 in periods 1 to 2.",
    ),
    "closed route": (
        {**PLANT, "disruptions": "Arcs.capacity set 0 name=Strike node=S end=2"},
        {"disruptions": ""},
        "It is late because of Strike. Shipping of A from S to P is stopped in periods 1 to 2.",
    ),
    "two events": (
        {
            **PLANT,
            "orders": "C B 10 2 price=20",
            "inventory": "P B",
            "disruptions": "Production.capacity set 0 name=Fire end=1;"
            "Supply.capacity set 0 name=Strike start=2 end=2",
        },
        {"disruptions": ""},
        "It is late because of Fire and Strike.",
    ),
    "dear air": (
        {**DIRECT, "arcs": "S C A mode=sea lead_time=2 cost=1; S C A mode=air cost=9"},
        {"late_penalty": 5},
        "cost 8 a unit more, mostly for shipping A from S to C by air",
    ),
    "full truck and dear air": (
        {**DIRECT, "arcs": "S C A mode=truck capacity=5; S C A mode=air cost=9"},
        {"arcs": "S C A mode=truck"},
        "by truck is at its limit of 5 in periods 1 to 2. Shipping A from S to C by air, at 9",
    ),
    "resource": (
        {**PLANT, "resources": "Crew capacity=8", "usage": "Crew Production 2"},
        {"resources": "Crew"},
        "The resource Crew is at its limit of 8 in periods 1 to 2.",
    ),
    "customer intake": (
        {**DIRECT, "sales": "C A capacity=6"},
        {"sales": ""},
        "Intake of A for C is at its limit of 6 in period 1.",
    ),
    "purchase window": (
        {**DIRECT, "supply": "S A window=2 window_capacity=6"},
        {"supply": "S A"},
        "The purchase window for A from S is at its limit of 6",
    ),
    "safety stock": (
        {
            **DIRECT,
            "arcs": "S W A lead_time=2; W C A",
            "inventory": "W A initial=12 safety_stock=5",
        },
        {"inventory": "W A initial=12"},
        "No fresh A reaches W in time, and what is there is down to its safety stock by period 1.",
    ),
    "fixed cost": (
        {**DIRECT, "arcs": "S C A fixed_cost=50", "orders": "C A 5 1 price=20; C A 9 2 price=20"},
        {"arcs": "S C A"},
        "Shipping A from S to C in period 1 is not worth its fixed cost of 50.",
    ),
    "minimum": (
        {**DIRECT, "arcs": "S C A min_shipment=8", "orders": "C A 5 1 price=20; C A 5 2 price=20"},
        {"arcs": "S C A"},
        "in period 1 is not worth its minimum of 8.",
    ),
    "loss": (
        {**DIRECT, "supply": "S A cost=30", "cancel_penalty": 5},
        {"supply": "S A"},
        "cost 30 a unit against a price of 20, mostly for buying A from S. Cancelling it costs 5",
    ),
}

TWO = {**DIRECT, "format": 2}
WORKS = {**PLANT, "format": 2}
CREW = {**WORKS, "usage": "Crew Production 1"}
STORE = {**TWO, "arcs": "S W A lead_time=2; W C A", "inventory": "W A initial=10 end_penalty=0"}
PAIR = "C A 5 1 price=20; C A 5 2 price=20"
CAUSES |= {
    "closed site": (
        {**WORKS, "disruptions": "'site closed' node=P end=2 name=Flood"},
        {"disruptions": ""},
        "because of Flood. No route arrives in time: B cannot reach C before period 3. "
        "The site P is closed in periods 1 to 2.",
    ),
    "weekend": (
        {**WORKS, "start": "2027-03-06", "calendar": "activity=make days=Sat,Sun"},
        {"calendar": ""},
        "By the Calendar, nothing is made on Sat and Sun.",
    ),
    "full before the weekend": (
        {
            **WORKS,
            "start": "2027-03-05",
            "calendar": "activity=make days=Sat,Sun",
            "production": "P AB capacity=6",
            "inventory": "P B holding_cost=0.1",
            "orders": "C B 10 2 price=20",
        },
        {"production": "P AB"},
        "Production of AB at P is at its limit of 6 on Fri 5 Mar.",
    ),
    "goods wait": (
        {**TWO, "arcs": "S W A; W C A", "calendar": "activity=receive node=W end=1"},
        {"calendar": ""},
        "before period 2.",
    ),
    "stock lost": (
        {**STORE, "disruptions": "'stock lost' node=W value=4 name=Fire"},
        {"disruptions": ""},
        "No fresh A reaches W in time, and only 6 is there",
    ),
    "stock held": (
        {**STORE, "disruptions": "'stock held' node=W value=4 end=1 name=Recall"},
        {"disruptions": ""},
        "and 4 of its stock is held",
    ),
    "late shipment": (
        {
            **STORE,
            "inventory": "W A initial=4 end_penalty=0",
            "pipeline": "W A 6 1",
            "disruptions": "'shipment late' node=W value=1 name=Fog",
        },
        {"disruptions": ""},
        "A further 6, already on its way, arrives in period 2.",
    ),
    "moved order": (
        {
            **TWO,
            "arcs": "S C A lead_time=1",
            "orders": "C A 10 2 price=20",
            "disruptions": "'order moved' node=C value=-1 name=Call",
        },
        {"disruptions": ""},
        "because of Call. No route arrives in time: A cannot reach C before period 2. Its due date",
    ),
    "lane": (
        {**TWO, "arcs": "", "lanes": "S C capacity=6"},
        {"lanes": "S C"},
        "The lane from S to C is at its limit of 6 in period 1.",
    ),
    "truck": (
        {**TWO, "arcs": "", "lanes": "S C truck_size=10 truck_cost=30", "orders": PAIR},
        {"lanes": "S C"},
        "would take another truck, at 30.",
    ),
    "lot": (
        {**TWO, "supply": "S A multiple=10", "orders": PAIR},
        {"supply": "S A"},
        "multiples of 10.",
    ),
    "yield": (
        {**WORKS, "production": "P AB capacity=10 yield=0.8"},
        {"production": "P AB capacity=10"},
        "is at its limit of 10 in period 1.",
    ),
    "overtime used up": (
        {**CREW, "resources": "Crew capacity=6 overtime=0.5"},
        {"resources": "Crew capacity=6 overtime=1"},
        "The resource Crew is at its limit of 9, with overtime, in period 1.",
    ),
    "dear overtime": (
        {**CREW, "resources": "Crew capacity=6 overtime=1 overtime_cost=3"},
        {"resources": "Crew capacity=6 overtime=1"},
        "would take overtime on Crew, at 3 a unit.",
    ),
    "during": (
        {
            **WORKS,
            "production": "P AB duration=2",
            "resources": "Crew capacity=10",
            "usage": "Crew Production 1 during=yes",
            "in_use": "Crew 2 2 10",
            "orders": "C B 10 3 price=20",
        },
        {"in_use": ""},
        "The resource Crew is at its limit of 10 in period 2.",
    ),
    "setup": (
        {
            **WORKS,
            "resources": "Crew capacity=4",
            "usage": "Crew Production 0 setup=3",
            "in_use": "Crew 1 1 2",
        },
        {"usage": ""},
        "would take 3 of Crew for its setup.",
    ),
    "whole": (
        {**STORE, "inventory": "W A initial=9 end_penalty=0", "sales": "C A whole=yes"},
        {"inventory": "W A initial=10 end_penalty=0"},
        "only 9 is there. It must be delivered whole.",
    ),
    "short": (
        {**TWO, "supply": "S A capacity=4", "sales": "C A max_late=1 lost_penalty=2"},
        {"supply": "S A"},
        "2 is lost, as none may be delivered after period 2.",
    ),
    "forecast": (
        {
            **TWO,
            "supply": "S A capacity=10",
            "arcs": "S C A; S C2 A",
            "sales": "C2 A price=50",
            "forecast": "C2 A 1 7",
        },
        {"forecast": ""},
        "Forecast sales take 7 of A by then.",
    ),
    "priority": (
        {
            **TWO,
            "supply": "S A capacity=10",
            "orders": "C A 10 1 price=20 late_penalty=3; C A 10 1 order=Clinic priority=1",
        },
        {"orders": "C A 10 1 price=20 late_penalty=3; C A 10 1 order=Clinic"},
        "Orders with a higher priority go first: Clinic.",
    ),
}


def first_order(tables):
    return plan_network(network(**tables), gap=0).tables["OrderPlan"].iloc[0]


@pytest.mark.parametrize("cause", CAUSES)
def test_the_reason_names_the_cause_and_lifting_it_helps(cause):
    tables, lifted, words = CAUSES[cause]
    order = first_order(tables)
    assert order["status"] != "on time"
    assert words in order["reason"]
    cured = first_order({**tables, **lifted})
    assert (cured["status"], cured["reason"]) == ("on time", "")


WORDED = {
    "late anyway": (
        {
            **DIRECT,
            "arcs": "S C A lead_time=1",
            "disruptions": "Supply.capacity set 0 end=1 name=Ice",
        },
        "It would be late even with no disruption from now on, but has to wait longer because of "
        "Ice. Supply of A from S is stopped in period 1.",
    ),
    "a delay beside a dearer mode": (
        {
            **DIRECT,
            "start": "2027-03-01",
            "arcs": "S C A mode=sea cost=1; S C A mode=air cost=9",
            "disruptions": "Arcs.lead_time add 2 mode=sea end=2 name=Storm",
        },
        "It is late because of Storm. Shipping A from S to C by sea takes 2 days longer than usual "
        "if it leaves until the end of Tue 2 Mar. "
        "Shipping A from S to C by air instead would cost 9 a unit, against 1.",
    ),
    "a ship that the weekend holds up further": (
        {
            **STORE,
            "start": "2027-03-05",
            "supply": "S A capacity=0",
            "arcs": "S W A; W C A",
            "inventory": "W A end_penalty=0",
            "pipeline": "W A 10 1",
            "calendar": "activity=receive node=W days=Sat,Sun",
            "disruptions": "'shipment late' node=W value=1 name=Fog",
        },
        "It is late because of Fog. "
        "The 10 of A at W that was due on Fri 5 Mar arrives on Mon 8 Mar.",
    ),
    "a closure that costs no time": (
        {
            **WORKS,
            "start": "2027-03-06",
            "arcs": "S P A; P W B; W C B; S W B lead_time=9",
            "inventory": "W B",
            "calendar": "activity=make days=Sat,Sun; activity=receive node=W days=Sat,Sun",
        },
        "No route arrives in time: B cannot reach C before Mon 8 Mar.",
    ),
}


@pytest.mark.parametrize("situation", WORDED)
def test_a_reason_says_this_and_no_more(situation):
    tables, words = WORDED[situation]
    assert first_order(tables)["reason"] == words


def test_an_overdue_order_says_so():
    order = first_order({**DIRECT, "orders": "C A 10 -1 price=20"})
    assert order["status"] == "late"
    assert "already overdue" in order["reason"]


@pytest.mark.parametrize("seed", range(12))
def test_exactly_the_missed_orders_have_a_reason(seed):
    orders = plan_network(tangle(seed), gap=0.05).tables["OrderPlan"]
    assert list(orders["reason"] != "") == list(orders["status"] != "on time")


def test_bottlenecks_rank_by_worth():
    # One more A earns 20 - 1 and saves a late penalty of 1; one more B earns 5 and saves 1.
    tables = {"periods": 1, "late_penalty": 1, "arcs": "S C A; S C B capacity=2"}
    tables |= {
        "supply": "S A cost=1 capacity=4; S B",
        "orders": "C A 9 1 price=20; C B 9 1 price=5",
    }
    found = plan_network(network(**tables)).tables["Bottlenecks"]
    assert list(found["limit"]) == ["Supply of A from S", "Shipping of B from S to C"]
    assert list(found["worth"]) == pytest.approx([20, 6])
    assert list(found["cell"]) == ["Supply!D2", "Arcs!G3"]


def test_two_limits_in_a_row_are_each_worth_nothing():
    tables = {**DIRECT, "periods": 1, "supply": "S A capacity=4", "arcs": "S C A capacity=4"}
    assert plan_network(network(**tables)).tables["Bottlenecks"].empty


@pytest.mark.parametrize("scenario", ["reactor failure", "blocked route"])
def test_lifting_the_first_bottleneck_earns_its_worth(scenario):
    silicone = examples.load("silicone")
    before = plan_network(silicone, scenario)
    top = before.tables["Bottlenecks"].iloc[0]
    assert top["disruption"]
    selectors = {name: top[name] or None for name in ("node", "to", "mode", "item")}
    lift = Disruption(what=top["what"], change="add", value=1, **selectors)
    lifted = replace(silicone, disruptions=(*silicone.disruptions, lift))
    after = plan_network(lifted, scenario, explain=False)
    # It can earn more, as cancellations may now be undone.
    assert after.profit - before.profit >= 0.85 * top["worth"] > 1000
