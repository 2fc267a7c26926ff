"""An infeasible input names the rules that conflict, and its advice gives a plan."""

import re
from dataclasses import replace

import pytest

from scxl.common.cells import address
from scxl.network.expansion import expand
from scxl.planning.replanner import plan_network
from scxl.results.explain import conflicts, trials
from scxl.schema.rows import Disruption
from scxl.schema.tables import SELECTORS, TABLES
from tests.model.tangles2 import tangle2
from tests.solve.networks import tangle
from tests.support import case, network, periods_in

BASE = {"periods": 3, "supply": "S A capacity=4", "arcs": "S W A; W C A", "orders": "C A 0 1"}
CONFLICTS = {
    "firm order": (
        {"orders": "C A 10 1 order=Rush firm=yes"},
        "Orders!J2: Order Rush (A for C) is firm, but is short by 6: only 4 of 10",
    ),
    "no late penalty": ({"orders": "C A 10 1"}, "as it has no late penalty, but is short by 6"),
    "end stock": (
        {"inventory": "W A end_target=20"},
        "Inventory!J2: The stock of A at W must end at 20, but cannot be rebuilt: it is short by 8",
    ),
    "surplus": ({"inventory": "W A initial=7 end_target=2"}, "run down: it is over by 5"),
    "safety stock": (
        {"inventory": "W A safety_stock=9 end_penalty=0"},
        "cannot be kept in periods 1 to 2: it is short by up to 5",
    ),
    "commitment": (
        {
            "supply": "S A committed=3",
            "inventory": "W A end_penalty=0",
            "disruptions": "Arcs.capacity set 1 name=Flood start=2 end=2",
        },
        "The commitment on A from S cannot be met in period 2: it is short by up to 2",
    ),
    "overflow": (
        {"inventory": "W A capacity=5 end_penalty=0", "pipeline": "W A 8 3"},
        "storage of A at W overflows by up to 3 in period 3, as 8 of A (Pipeline!C2) arrives",
    ),
    "shared storage": (
        {
            "nodes": "W warehouse capacity=5",
            "inventory": "W A end_penalty=0",
            "pipeline": "W A 8 3",
        },
        "Nodes!C2: The total storage at W overflows by up to 3",
    ),
    "nowhere to stay": ({"pipeline": "W A 8 2"}, "8 can neither stay there nor move on"),
    "unwanted delivery": (
        {"orders": "C A 5 1 late_penalty=1", "pipeline": "C A 8 2"},
        "3 is more than the customer is owed",
    ),
    "open window": (
        {"open_windows": "S A 1 bought=1 min_purchase=9", "inventory": "W A end_penalty=0"},
        "cannot reach its minimum: it is short by 4",
    ),
}

FIRM = {"orders": "C A 3 2 firm=yes"}
PLANT = {"arcs": "S P A; P C B", "recipes": "AB A -1; AB B 1", "production": "P AB"}
PLANT["orders"] = "C B 3 2 firm=yes"
# The case, then the table, row, column and words of each message that it must bring.
IN_FORMAT_2 = {
    "max late": (
        {"orders": "C A 10 1 late_penalty=1 max_late=1"},
        ("Orders", 2, "lost_penalty", "short by 2: only 8 of 10 can be delivered by period 2"),
    ),
    "max late in a group row": (
        {
            "arcs": "S C A; S C2 A",
            "sales": "all all max_late=0; C A price=3",
            "orders": "C A 9 1 order=One; C2 A 9 1 order=Two",
        },
        ("Sales", 2, "lost_penalty", "The same cell holds back Two."),
    ),
    "firm over max late": (
        {"orders": "C A 10 1 firm=yes max_late=0"},
        ("Orders", 2, "firm", "a late penalty and a lost penalty"),
    ),
    "whole": (
        {"orders": "C A 6 1 late_penalty=1 max_late=2 whole=yes"},
        ("Orders", 2, "lost_penalty", "its 6 cannot be delivered whole by period 3"),
        ("Orders", 2, "whole", "must be delivered whole"),
    ),
    "held stock": (
        {
            "inventory": "W A initial=9 capacity=5 end_penalty=0",
            "orders": "C A 9 1 late_penalty=1",
            "disruptions": "'stock held' node=W end=1 name=Recall",
        },
        ("Inventory", 2, "capacity", "while 9 is held. The news behind it: Recall. Raise its"),
    ),
    "lost stock in a group row": (
        {
            "supply": "S A capacity=0; S B capacity=0",
            "inventory": "W all initial=4",
            "disruptions": "'stock lost' node=W name=Fire",
        },
        ("Inventory", 2, "end_penalty", "holds back B at W. The news behind it: Fire."),
    ),
    "multiple": (
        {"supply": "S A capacity=4 committed=3 multiple=5", "inventory": "W A end_penalty=0"},
        ("Supply", 2, "committed", "Lower it to 0."),
        ("Supply", 2, "multiple", "only in multiples of 5"),
    ),
    "closed site": (
        {**FIRM, "disruptions": "'site closed' node=W end=2 name=Flood"},
        ("Orders", 2, "firm", "The news behind it: Flood."),
    ),
    "calendar": (
        {
            **FIRM,
            "start": "2027-03-05",
            "calendar": "node=C start=3; activity=ship node=W days=Sat",
        },
        ("Orders", 2, "firm", "is short by 3"),
        ("Calendar", 3, "activity", "nothing is shipped from W on Sat"),
    ),
    "goods for a withdrawn order": (
        {
            "orders": "C A 5 2 order=X late_penalty=1",
            "pipeline": "C A 5 2",
            "disruptions": "'order withdrawn' ref=X name=Call",
        },
        ("Pipeline", 2, "quantity", "can take then. The news behind it: Call."),
    ),
    "goods that wait for a closed customer": (
        {
            "orders": "C A 5 1 late_penalty=1 max_late=1 lost_penalty=1",
            "pipeline": "C A 5 2",
            "calendar": "activity=receive node=C start=2 end=2",
        },
        ("Pipeline", 2, "quantity", "arrives in period 3, 5 is more than the customer is owed"),
        ("Calendar", 2, "activity", "nothing is received at C in period 2"),
    ),
    "lane": (
        {
            "arcs": "",
            "lanes": "S all capacity=2",
            "orders": "C A 3 2 firm=yes; C2 A 1 1 late_penalty=1",
        },
        ("Lanes", 2, "capacity", "the lane from S to C is at its limit of 2"),
    ),
    "setup": (
        {**PLANT, "resources": "Crew capacity=4", "usage": "Crew Production 1 setup=5"},
        ("Usage", 2, "setup", "each start takes 5 of Crew"),
    ),
    "in use": (
        {
            **PLANT,
            "resources": "Crew capacity=4",
            "usage": "Crew Production 1",
            "in_use": "Crew 1 2 3",
        },
        ("InUse", 2, "amount", "work under way holds 3 of Crew in periods 1 to 2"),
    ),
    "in use below the minimum": (
        {"resources": "Crew min_use=4", "usage": "Crew Arcs 1", "in_use": "Crew 1 1 3"},
        ("Resources", 2, "min_use", "Lower it to 3."),
    ),
    "by-product": (
        {**PLANT, "recipes": "AB A -1; AB B 1; AB Dross 1"},
        ("Recipes", 4, "quantity", "also gives Dross, which has no outlet"),
    ),
    "nowhere to go": (
        {"pipeline": "W A 8 2"},
        ("Pipeline", 2, "quantity", "or be scrapped, with a disposal_cost"),
    ),
}


def followed(source, problems):
    """The network after typing what each error says."""
    typed = source.as_typed()
    for problem in (problem for problem in problems if problem.severity == "error"):
        table, number = TABLES[problem.table], int(re.search(r"\d+", problem.cell)[0])
        rows = list(typed.rows_of(table.name))
        position = [row.row for row in rows].index(number)
        cells = advice(problem.message)
        if "a last row in Disruptions" in problem.message:
            typed = overridden(typed, problem, rows[position], *cells.popitem())
        else:
            rows[position] = replace(rows[position], **cells)
            typed = replace(typed, **{table.attribute: tuple(rows)})
    return expand(typed)


def advice(message):
    lowered = "min_use" if "its minimum use" in message else "committed"
    figures = {"Lower it to": lowered, "capacity to": "capacity", "quantity to": "quantity"}
    for words, column in figures.items():
        if found := re.search(rf"{words} (\d+(\.\d+)?(e-?\d+)?)", message):
            return {column: float(found[1])}
    if "Clear its min_purchase" in message:
        return {"min_purchase": None}
    fix = re.search(r"(?:Give it|make sure it has) an? (\w+) penalty(?: and a (lost))?", message)
    penalties = {f"{kind}_penalty": 1.0 for kind in fix.groups() if kind}
    return penalties | ({"firm": False} if "firm to no" in message else {})


def overridden(source, problem, row, column, value):
    what = re.search(r"that sets (\w+\.\w+)", problem.message)[1]
    fields = SELECTORS[what.partition(".")[0]]
    selectors = {name: getattr(row, field, None) for name, field in fields.items()}
    if named := re.search(r"(?:commitment on|storage of) (\w+) (?:from|at) (\w+)", problem.message):
        selectors |= {"item": named[1], "node": named[2]}
    first, last = periods_in(source.settings, problem.message)
    added = Disruption(what=what, change="set", value=value, **selectors, start=first, end=last)
    return replace(source, disruptions=(*source.disruptions, added))


@pytest.mark.parametrize("conflict", CONFLICTS)
def test_the_conflict_is_named_and_its_advice_gives_a_plan(conflict):
    tables, words = CONFLICTS[conflict]
    source = network(**{**BASE, **tables})
    result = plan_network(source)
    assert result.status == "infeasible"
    (error,) = (problem for problem in result.problems if problem.severity == "error")
    assert words in str(error)
    assert plan_network(followed(source, result.problems)).status == "optimal"


@pytest.mark.parametrize("conflict", IN_FORMAT_2)
def test_the_rules_of_format_2_are_named_with_their_cells(conflict):
    tables, *expected = IN_FORMAT_2[conflict]
    source = network(**{**BASE, "format": 2, **tables})
    result = plan_network(source)
    assert result.status == "infeasible"
    assert [problem.severity for problem in result.problems].count("error") == 1
    for table, number, column, words in expected:
        cell = address(number, source.places[table].columns[column])
        found = [p.message for p in result.problems if (p.table, p.cell) == (table, cell)]
        assert len(found) == 1 and words in found[0], result.problems
    assert plan_network(followed(source, result.problems)).status == "optimal"


def test_only_the_news_that_matters_is_blamed():
    news = (
        "Supply.capacity set 1 name=Flood; Arcs.cost add 3 name=Toll; Arcs.capacity set 9 name=Ice"
    )
    source = network(**{**BASE, "orders": "C A 3 1 firm=yes", "disruptions": news})
    assert "The news behind it: Flood. " in plan_network(source).problems[0].message
    hopeless = {"orders": "C A 3 1 firm=yes", "arcs": "S C A lead_time=1", "disruptions": news}
    assert "news" not in plan_network(network(**{**BASE, **hopeless})).problems[0].message


def test_the_limit_behind_a_conflict_is_named_too():
    source = network(**{**BASE, "orders": "C A 10 1 firm=yes"})
    assert "Supply!D2: Part of the conflict: supply of A from S is at its limit of 4" in str(
        plan_network(source).problems[1]
    )


def test_many_rows_with_one_fix_make_few_messages():
    orders = ";".join(["C A 5 1"] * 40)
    errors = plan_network(network(**{**BASE, "orders": orders})).problems
    assert len(errors) <= 7
    assert any("35 more rows" in p.message and "Orders!G41" in p.message for p in errors)


@pytest.mark.parametrize("version", [1, 2])
def test_advice_gives_a_plan_on_random_networks(monkeypatch, version):
    monkeypatch.setattr(conflicts, "MOST_OF_A_KIND", 1000)
    monkeypatch.setattr(trials, "MOST", 2)
    mended = 0
    for seed in range(30):
        source = (tangle(seed) if version == 1 else network(**tangle2(seed))).as_typed()
        hard = replace(source.settings, end_penalty=None, shortfall_penalty=None)
        source = expand(replace(source, settings=hard))
        result = plan_network(source, gap=0.5)
        if result.status == "infeasible":
            again = plan_network(followed(source, result.problems), gap=0.5, explain=False)
            assert again.has_plan, (seed, result.problems)
            mended += 1
    assert mended >= 10


def test_a_long_outage_blames_the_end_stock():
    silicone = case("short-base")
    outage = Disruption(what="Supply.capacity", change="set", value=0, name="Embargo")
    more = tuple(replace(row, end_target=row.initial * 2) for row in silicone.inventory[:2])
    source = replace(silicone, disruptions=(outage,), inventory=more + silicone.inventory[2:])
    result = plan_network(source)
    assert {p.table for p in result.problems if p.severity == "error"} == {"Inventory"}
    assert any("because of Embargo" in problem.message for problem in result.problems)
    assert plan_network(followed(source, result.problems), explain=False).has_plan
