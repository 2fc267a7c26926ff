"""A plan is made without one rule of format 2, and the audit, which knows the rule, names it."""

import re
from datetime import datetime

import pytest

from tests.audit.support import complaints
from tests.model.worked import solved
from tests.support import network

COMPANY = {
    "format": 2,
    "periods": 6,
    "start": datetime(2027, 3, 1),
    "late_penalty": 1,
    "end_penalty": 0,
    "nodes": "S supplier group=Vendors; P plant group=Works; C customer group=Shops",
    "materials": "A group=Raw; B group=Goods size=2",
    "supply": "S A cost=1",
    "arcs": "S P A lead_time=1",
    "lanes": "P C materials=B lead_time=1 cost=0.5",
    "recipes": "AB A -1; AB B 1",
    "production": "P AB duration=2 setup_cost=5",
    "inventory": "P A initial=4",
    "pipeline": "P A 2 2 ref=Box mode=sea from=S",
    "sales": "C B price=20",
    "orders": "C B 10 5 order=X",
    "resources": "Line",
    "usage": "Line Production 1",
}
"""Period 1 is a Monday. The best plan buys 4 in period 1, runs 10 in 2, and ships them in 4."""

LATE = {"orders": "C B 10 4 order=X", "production": "P AB duration=2"}
"""4 are delivered in period 4, and 6 in period 5."""
IDLE = {"inventory": "P A initial=4; P B initial=3 end_target=3 end_penalty=99 safety_stock=2"}
FORECAST = {"forecast": "C B 5 30 end=6"}
WEEKS = {
    "period": "week",
    "production": "P AB duration=2 capacity=11 setup_cost=5",
    "calendar": "days=Sat,Sun",
}
HOLIDAY = "days=Sat,Sun; activity=make start=2027-03-09 end=2027-03-09"
HALF_DAYS = {"period": "12 hours"}
TRUCKS = "P C materials=B lead_time=1 cost=0.5 truck_size=8 truck_cost=1"


def news(rows):
    return {"disruptions": rows}


def line(figures, usage=""):
    return {"resources": f"Line {figures}", "usage": f"Line Production 1 {usage}"}


RULES = {
    "a group of nodes": (
        {},
        news("Supply.capacity set 3 node=Vendors"),
        "Supply.capacity is exceeded",
    ),
    "a group of materials": (
        {},
        news("Arcs.capacity set 3 item=Raw"),
        "Arcs.capacity is exceeded .S / P / A",
    ),
    "a group's recipes": (
        {},
        news("Production.capacity set 3 item=Goods"),
        "Production.capacity is exceeded",
    ),
    "all": ({}, news("Supply.capacity set 3 node=all item=all"), "Supply.capacity is exceeded"),
    "a group in Usage": (
        {},
        {"resources": "Line capacity=10", "usage": "Line Arcs 2 to=Shops"},
        "Resources.capacity is exceeded .Line, period 4",
    ),
    "days": (
        {},
        news("Production.capacity set 3 days=Tue"),
        "Production.capacity is exceeded .P / AB, period 2; 10 against 3\\)",
    ),
    "no making": ({}, {"calendar": "activity=make days=Tue"}, "Runs: .*closed then"),
    "no shipping": ({}, {"calendar": "activity=ship days=Thu"}, "Shipments: .*closed then"),
    "no buying": ({}, {"calendar": "node=Vendors end=1"}, "Purchases: .*closed then"),
    "no receiving": (
        LATE,
        {"calendar": "activity=receive node=C days=Fri"},
        "the customer is closed then",
    ),
    "site closed": ({}, news("'site closed' node=Works start=2 end=2"), "Runs: .*closed then"),
    "a pause": (
        {},
        {"calendar": "activity=make days=Wed"},
        "'finishes' is wrong .*4 against 5",
    ),
    "a wait": (
        {},
        {"calendar": "activity=receive node=P days=Tue"},
        "'arrives' is wrong .*2 against 3",
    ),
    "a wait in Pipeline": (
        {"inventory": "P A initial=8"},
        {"calendar": "activity=receive node=P days=Tue"},
        "balance .*P / A, period 2",
    ),
    "an order due on a closed day": (
        {},
        {"calendar": "activity=receive node=C days=Fri"},
        "'due' is wrong .*5 against 6",
    ),
    "an order with no open day": (
        {},
        {"calendar": "activity=receive node=C start=5"},
        "each of the scenario's orders once",
    ),
    "half days": (
        HALF_DAYS,
        {"calendar": "activity=ship node=P days=Tue"},
        "Shipments: .*closed then .P / C / B, period 4",
    ),
    "a holiday in a week": (WEEKS, {"calendar": HOLIDAY}, "capacity is exceeded .*10 against 8.8"),
    "a holiday for a resource": (
        WEEKS | line("capacity=10"),
        {"calendar": HOLIDAY},
        "Resources.capacity is exceeded .*10 against 8\\)",
    ),
    "a site closed for part of a week": (
        WEEKS,
        news("'site closed' node=P start=2027-03-11 end=2027-03-14"),
        "capacity is exceeded .*10 against 6.6",
    ),
    "stock lost": ({}, news("'stock lost' value=1"), "balance .*P / A, period 1"),
    "Inventory.initial": (
        {},
        news("Inventory.initial multiply 0.5"),
        "balance .*P / A, period 1",
    ),
    "stock held": ({}, news("'stock held' value=25% end=2"), "on hold is used .*2; 0 against 1\\)"),
    "held stock is no reserve": (
        IDLE,
        news("'stock held' item=B value=2"),
        "safety_stock is not kept .*1 against 2",
    ),
    "Pipeline.arrives": (
        {},
        news("Pipeline.arrives add 1 ref=Box"),
        "balance .*P / A, period 2",
    ),
    "goods late from a supplier": (
        {},
        news("'shipment late' node=S value=9"),
        "'pipeline_left_out' is wrong",
    ),
    "overdue goods": (
        {"pipeline": "P A 2 0"},
        news("Pipeline.arrives set 3 start=1"),
        "balance .*P / A, period 1",
    ),
    "Pipeline.quantity": (
        {},
        news("Pipeline.quantity set 1 mode=sea start=2 end=2"),
        "balance .*P / A, period 2; 5 against 6",
    ),
    "another scenario's goods": (
        {},
        {"pipeline": "P A 2 2 scenario=other"},
        "balance .*P / A, period 2; 4 against 6",
    ),
    "work left": ({}, {"pipeline": "P A 2 2 work_left=2"}, "balance .*P / A, period 2"),
    "Orders.due": ({}, news("Orders.due add 1 ref=X"), "before it is due"),
    "order withdrawn": ({}, news("'order withdrawn' ref=X"), "more is delivered than is owed"),
    "sizes in a store": (
        IDLE,
        {"nodes": "P plant capacity=9"},
        "Nodes.capacity is exceeded .P, period 1; 10 against 9",
    ),
    "a lane's capacity": (
        {},
        {"lanes": "P C materials=B lead_time=1 cost=0.5 capacity=19"},
        "Lanes.capacity is exceeded .*20 against 19",
    ),
    "an arc within a lane": (
        {},
        {"lanes": COMPANY["lanes"] + "; S P capacity=3"},
        "Lanes.capacity is exceeded .S / P",
    ),
    "a lane's cost": ({}, news("Lanes.cost add 1"), "'cost' is wrong .*10 against 30"),
    "a lane's lead time": ({}, news("Lanes.lead_time add 1"), "'arrives' is wrong .*5 against 6"),
    "trucks": ({}, {"lanes": TRUCKS}, "does not fit its trucks .*20 against 0"),
    "smaller trucks": (
        {"lanes": TRUCKS},
        news("Lanes.truck_size set 6"),
        "does not fit its trucks .*20 against 18",
    ),
    **{
        f"{table}.multiple": ({}, news(f"{table}.multiple set 3"), f"{table}.multiple is not kept")
        for table in ("Arcs", "Supply", "Production")
    },
    "yield": (
        {},
        news("Production.yield set 0.9 start=2 end=2"),
        "balance .*P / B, period 4; 9 against 10",
    ),
    "overtime's limit": ({}, line("capacity=5 overtime=0.5"), "is exceeded .*10 against 7.5"),
    "overtime's cost": (
        {},
        line("capacity=8 overtime=0.5 overtime_cost=3"),
        "Summary: .*'overtime' is wrong .0 against 6",
    ),
    "no overtime on a line that is down": (
        line("capacity=8 overtime=9"),
        news("'line down' item=Line"),
        "Resources.capacity is exceeded .*10 against 0",
    ),
    "during a run": (
        {},
        line("", "during=yes") | news("Resources.capacity set 5 start=3"),
        "Resources.capacity is exceeded .Line, period 3; 10 against 5\\)",
    ),
    "during a shipment's wait": (
        {},
        {"usage": "Line Arcs 1 node=P during=yes", "calendar": "activity=receive node=C days=Fri"}
        | news("Resources.capacity set 5 start=5"),
        "Resources.capacity is exceeded .Line, period 5; 10 against 5\\)",
    ),
    "setup": ({}, line("capacity=11", "setup=2"), "capacity is exceeded .*12 against 11"),
    "InUse": (
        {},
        line("capacity=11") | {"in_use": "Line 0 2 3"},
        "capacity is exceeded .*13 against 11",
    ),
    "max_late": (LATE, {"sales": "C B price=20 max_late=0"}, "later than max_late allows"),
    "a loss with no penalty": (
        LATE | {"sales": "C B price=20 max_late=0 lost_penalty=0"},
        {"sales": "C B price=20 max_late=0"},
        "it is short, and may not be",
    ),
    "a loss on a firm order": (
        LATE | {"sales": "C B price=20 max_late=0 lost_penalty=0"},
        {"orders": "C B 10 4 order=X firm=yes"},
        "it is late, and may not be",
    ),
    "lost_penalty": (
        LATE | {"sales": "C B price=20 max_late=0 lost_penalty=1"},
        {"sales": "C B price=20 max_late=0 lost_penalty=2"},
        "'lost_penalties' is wrong .6 against 12",
    ),
    "whole": (LATE, {"sales": "C B price=20 whole=yes"}, "delivered in part, and must be whole"),
    "orders consume the forecast": (
        FORECAST,
        {"forecast": "C B 5 20 end=6"},
        "more is delivered than is forecast .*10 against 5",
    ),
    "Forecast.quantity": (
        FORECAST,
        news("Forecast.quantity add -4 end=5"),
        "more is delivered than is forecast .*10 against 8",
    ),
    "a forecast past the horizon": (
        FORECAST,
        {"forecast": "C B 5 30 end=10", "calendar": "activity=receive node=C days=Sun"},
        "more is delivered than is forecast .*10 against 4",
    ),
    "a forecast within the Sales capacity": (
        FORECAST,
        {"sales": "C B price=20 capacity=15"},
        "Sales.capacity is exceeded .*20 against 15",
    ),
    "a forecast's price": (FORECAST, news("Sales.price add 1 start=6"), "'revenue' is wrong"),
}


@pytest.mark.parametrize("rule", RULES)
def test_an_ignored_rule_is_named(rule):
    setting, stricter, complaint = RULES[rule]
    lax, strict = network(**COMPANY | setting), network(**COMPANY | setting | stricter)
    plan = solved(lax)
    assert complaints(plan, lax) == ""
    assert re.search(complaint, complaints(plan, strict))
    assert solved(strict).status in ("optimal", "infeasible")


@pytest.mark.parametrize(
    "beside",
    [
        news("Production.capacity set 3 days=Wed"),
        news("Production.capacity set 3 item=Goods node=Works start=3"),
        news("Pipeline.quantity set 0 start=3") | {"pipeline": "P A 2 2; P A 0 3"},
        news("'stock held' end=1"),
        news("'site closed' node=P scenario=other"),
        {"calendar": "activity=make days=Thu,Fri; activity=ship node=P days=Fri"},
        {"pipeline": "P A 2 2 work_left=1"},
    ],
)
def test_a_rule_that_passes_the_plan_by_is_no_fault(beside):
    assert complaints(solved(network(**COMPANY)), network(**COMPANY | beside)) == ""
