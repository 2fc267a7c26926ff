"""What it costs to put orders first, and what is said where that is not known."""

import math

import pytest

from scxl.planning.replanner import Replanner, plan_network
from scxl.results.explain.priorities import UNKNOWN, UNPROVEN, priority_cost
from scxl.results.explain.variants import Variant
from scxl.solve import ranks
from tests.support import network

BASE = {"format": 2, "periods": 2, "supply": "S A capacity=10", "arcs": "S C A"}
ORDERS = "C A 10 1 price=20 late_penalty=3; C A 10 1 price=20 late_penalty=1"
RANKED = network(**BASE, orders=f"{ORDERS} priority=1")


def test_it_is_the_profit_given_up():
    result, free = plan_network(RANKED), plan_network(network(**BASE, orders=ORDERS))
    assert result.figures["priority_cost"] == pytest.approx(20) == free.profit - result.profit
    assert not result.problems and "priority_cost" not in free.figures


def test_a_sweep_does_not_work_it_out():
    assert "priority_cost" not in Replanner().plan(RANKED).figures


def test_it_is_blank_where_time_runs_out(monkeypatch):
    monkeypatch.setattr("scxl.planning.side_solve.solved", lambda *_: None)
    result = plan_network(RANKED)
    assert result.figures["priority_cost"] is None
    assert [problem.message for problem in result.problems] == [UNKNOWN]


def test_gaps_that_blur_it_are_told():
    cost, (warning,) = priority_cost(RANKED, 100, 104, Variant(110, 113, plan=object()))
    assert cost == 10 and "between 6 and 13" in warning.message
    assert priority_cost(RANKED, 100, 100.1, Variant(110, 110, plan=object())) == (10, [])
    assert priority_cost(RANKED, 100, 100, Variant(110, math.inf, plan=object()))[0] is None


def test_priorities_that_are_not_proven_are_warned_of(monkeypatch):
    monkeypatch.setattr(ranks, "SHARE", 0)
    monkeypatch.setattr(ranks.Ranks, "_reaches", lambda *_: False)
    result = plan_network(RANKED)
    assert result.status == "feasible"
    assert UNPROVEN in [problem.message for problem in result.problems]
