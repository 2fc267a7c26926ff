"""An infeasible input names the rules that conflict, and its advice gives a plan."""

import re
from dataclasses import replace

import pytest

from scxl.planning.replanner import plan_network
from scxl.results.explain import conflicts
from scxl.schema.rows import Disruption
from scxl.schema.tables import SELECTORS, TABLES
from tests.solve.networks import tangle
from tests.support import case, network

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


def followed(source, problems):
    """The network after typing what each error says."""
    for problem in (problem for problem in problems if problem.severity == "error"):
        table, number = TABLES[problem.table], int(re.search(r"\d+", problem.cell)[0])
        rows = list(source.rows_of(table.name))
        position = [row.row for row in rows].index(number)
        typed = advice(problem.message)
        if "a last row in Disruptions" in problem.message:
            source = overridden(source, problem, rows[position], *typed.popitem())
        else:
            rows[position] = replace(rows[position], **typed)
            source = replace(source, **{table.attribute: tuple(rows)})
    return source


def advice(message):
    figures = {"Lower it to": "committed", "capacity to": "capacity", "quantity to": "quantity"}
    for words, column in figures.items():
        if found := re.search(rf"{words} (\d+(\.\d+)?(e-?\d+)?)", message):
            return {column: float(found[1])}
    if "Clear its min_purchase" in message:
        return {"min_purchase": None}
    penalty = re.search(r"(?:Give it|it has) an? (\w+) penalty", message)[1]
    return {f"{penalty}_penalty": 1.0} | ({"firm": False} if "firm to no" in message else {})


def overridden(source, problem, row, column, value):
    selectors = {name: getattr(row, field) for name, field in SELECTORS[problem.table].items()}
    first, last = re.search(r"periods? (?:from )?(\d+)(?: to (\d+))?", problem.message).groups()
    when = {"start": int(first), "end": int(last or first)}
    what = f"{problem.table}.{column}"
    added = Disruption(what=what, change="set", value=value, **selectors, **when)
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


def test_advice_gives_a_plan_on_random_networks(monkeypatch):
    monkeypatch.setattr(conflicts, "MOST_OF_A_KIND", 1000)
    mended = 0
    for seed in range(30):
        source = tangle(seed)
        hard = replace(source.settings, end_penalty=None, shortfall_penalty=None)
        source = replace(source, settings=hard)
        result = plan_network(source, gap=0.5)
        if result.status == "infeasible":
            again = plan_network(followed(source, result.problems), gap=0.5, explain=False)
            assert again.has_plan, (seed, result.problems)
            mended += 1
    assert mended >= 10


def test_a_long_outage_blames_the_end_stock():
    silicone = case("silicone")
    outage = Disruption(what="Supply.capacity", change="set", value=0, name="Embargo")
    more = tuple(replace(row, end_target=row.initial * 2) for row in silicone.inventory[:2])
    source = replace(silicone, disruptions=(outage,), inventory=more + silicone.inventory[2:])
    result = plan_network(source)
    assert {p.table for p in result.problems if p.severity == "error"} == {"Inventory"}
    assert any("because of Embargo" in problem.message for problem in result.problems)
    assert plan_network(followed(source, result.problems), explain=False).has_plan
