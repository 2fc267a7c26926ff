"""A row of Bottlenecks, typed into Disruptions, earns what it says."""

from dataclasses import replace

import pytest

from scxl.planning.replanner import plan_network
from scxl.schema.rows import Disruption
from tests.support import network

WORKS = {"format": 2, "periods": 4, "late_penalty": 0, "supply": "S A", "start": "2027-03-05"}
WORKS |= {"arcs": "S P A; P C B", "recipes": "AB A -1; AB B 1", "production": "P AB capacity=5"}
WORKS |= {"orders": "C B 100 1 price=10"}
CREW = {"production": "P AB", "usage": "Crew Production 1"}
# The case, and its one row's limit, worth and number of periods.
LIMITS = {
    "weekend": ({"calendar": "activity=make days=Sat,Sun"}, "Production of AB at P", 20, 2),
    "short week": (
        {
            "period": "week",
            "start": "2027-03-01",
            "calendar": "days=Sat,Sun; activity=make start=2027-03-01 end=2027-03-02",
        },
        *("Production of AB at P", 36, 4),
    ),
    "yield": ({"production": "P AB capacity=5 yield=0.5"}, "Production of AB at P", 20, 4),
    "lane": (
        {"arcs": "S P A", "lanes": "P all capacity=4", "materials": "B size=2"},
        *("The lane from P to C", 20, 4),
    ),
    "overtime": (
        {**CREW, "resources": "Crew capacity=4 overtime=0.5 overtime_cost=2"},
        *("The resource Crew", 56, 4),
    ),
    "overtime on one day": (
        {**CREW, "resources": "Crew capacity=4", "disruptions": "Resources.overtime set 1 end=1"},
        *("The resource Crew", 50, 4),
    ),
    "overbooked": (
        {**CREW, "resources": "Crew capacity=4", "in_use": "Crew 1 1 9"},
        *("The resource Crew", 30, 3),
    ),
    "small units": (
        {"periods": 1, "production": "P AB capacity=1.8", "orders": "C B 2 1 price=10"},
        *("Production of AB at P", 2, 1),
    ),
}


def gain(source, row, units=1):
    selectors = {name: row[name] or None for name in ("node", "to", "mode", "item")}
    when = {"start": row["first"], "end": row["last"]}
    lift = Disruption(what=row["what"], change="add", value=units, **selectors, **when)
    after = plan_network(replace(source, disruptions=(*source.disruptions, lift)), gap=0)
    return after.profit - plan_network(source, gap=0).profit


def rows_of(source):
    return plan_network(source, gap=0).tables["Bottlenecks"].to_dict("records")


@pytest.mark.parametrize("case", LIMITS)
def test_one_more_unit_earns_its_worth(case):
    tables, limit, worth, periods = LIMITS[case]
    source = network(**WORKS | tables)
    (row,) = rows_of(source)
    assert (row["limit"], row["worth"], row["periods"]) == (limit, pytest.approx(worth), periods)
    assert gain(source, row) == pytest.approx(worth)


def test_a_weekend_alone_is_no_bottleneck():
    tables = {"production": "P AB", "late_penalty": 1}
    tables |= {"calendar": "activity=make days=Sat,Sun", "orders": "C B 9 2 price=10"}
    assert rows_of(network(**WORKS | tables)) == []


def test_a_capacity_in_lots_is_worth_a_whole_lot():
    source = network(**WORKS | {"production": "P AB capacity=5 multiple=4"})
    (row,) = rows_of(source)
    assert (row["limit"], row["worth"]) == ("Production of AB at P, by a lot of 4", 10)
    assert gain(source, row, 4) == pytest.approx(40)


def test_a_closed_site_is_one_row_that_points_to_its_news():
    tables = {"production": "P AB", "late_penalty": 1}
    tables["disruptions"] = "'site closed' node=P end=2 name=Flood"
    tables |= {"inventory": "P A initial=50 end_penalty=0"}
    (row,) = rows_of(network(**WORKS | tables))
    assert (row["limit"], row["disruption"], row["what"]) == ("The closure of P", "Flood", "")
    assert row["cell"].startswith("Disruptions!") and row["worth"] == pytest.approx(3)


def test_the_limits_that_one_event_cuts_are_one_row_that_earns_its_worth():
    goods = range(1, 21)
    source = network(
        periods=2,
        late_penalty=0,
        arcs=[f"P C G{k}" for k in goods] + ["S C A"],
        supply="S A capacity=1",
        recipes=[f"R{k} G{k} 1" for k in goods],
        production=[f"P R{k} capacity=9" for k in goods],
        orders=[f"C G{k} 9 1 price={k}" for k in goods] + ["C A 9 1 price=0.5"],
        disruptions="Production.capacity set 0 node=P name=Fire",
    )
    fire, supply = rows_of(source)
    assert (fire["item"], fire["disruption"], fire["worth"]) == ("R20", "Fire", pytest.approx(40))
    assert fire["also"].startswith("Production of R19 at P") and fire["also"].endswith("15 more")
    assert gain(source, fire) == pytest.approx(40)
    assert (supply["limit"], supply["also"]) == ("Supply of A from S", "")
