"""Workbooks and plans that several test modules share."""

from dataclasses import replace
from datetime import datetime
from functools import cache
from io import BytesIO

import openpyxl

from scxl import examples
from scxl.planning.replanner import plan_network
from scxl.schema.rows import Odds
from scxl.studies.compare.study import compare_network
from scxl.studies.hedge.study import hedge_network
from scxl.studies.promise.study import promise_order
from scxl.studies.stress.study import stress_network
from scxl.studies.sweep.study import sweep_network
from scxl.workbook.canvas import new_book
from scxl.workbook.planner import add_planner_sheets
from tests.support import network

MADE = datetime(2027, 3, 1, 8)
EVEN_ODDS = tuple(Odds(scenario=name, probability=0.5) for name in ("baseline", "current"))
AWKWARD = ("=1+1", "00123", "http://a.example", "<r>b</r>", "1-2", "O'Neil & <Söhne>*")


def planned(source, scenario=None):
    return source, plan_network(source, scenario), plan_network(source, "baseline", explain=False)


@cache
def example(name):
    return planned(examples.load(name))


@cache
def awkward():
    """Each customer, material and order has a name that Excel would retype. All are cancelled."""
    return planned(
        network(
            periods=3,
            cancel_penalty=1,
            nodes=[{"node": name, "type": "customer"} for name in AWKWARD],
            supply=[{"supplier": "S", "material": name, "capacity": 1} for name in AWKWARD],
            arcs=[{"from": "S", "to": name, "material": name} for name in AWKWARD],
            orders=[
                {"order": name, "customer": name, "material": name, "quantity": 2, "due": 2}
                for name in AWKWARD
            ],
        )
    )


@cache
def infeasible():
    return planned(network(periods=2, supply="S A capacity=1", arcs="S C A", orders="C A 5 1"))


@cache
def study(kind):
    starter = examples.load("starter")
    if kind == "promise":
        return promise_order(starter, customer="Shop", material="Shelf", quantity=8, due=3)
    if kind == "sweep":
        return sweep_network(
            starter, ["Saw broken:value=0:10:3", "Saw broken:end=4:7:4"], workers=1
        )
    if kind == "stress":
        return stress_network(starter, length=2, workers=1)
    if kind == "hedge":
        return hedge_network(replace(starter, odds=EVEN_ODDS))
    return compare_network(starter)


def planner(source=None, result=None, baseline=None, studies=()):
    stream = BytesIO()
    with new_book(stream, "input") as book:
        add_planner_sheets(book, source, result, baseline, made=MADE, studies=studies)
    return stream.getvalue()


def opened(data, *, values=True, quickly=False):
    return openpyxl.load_workbook(BytesIO(data), data_only=values, read_only=quickly)


def shown(sheet):
    """Every value that a sheet shows."""
    return [value for row in sheet.values for value in row if value not in (None, "")]


def records(sheet):
    header, *rows = sheet.values
    return [dict(zip(header, row, strict=True)) for row in rows]
