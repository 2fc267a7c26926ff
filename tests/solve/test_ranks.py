"""The ranks of priority come before profit, whenever the search ends."""

import numpy as np
import pytest

from scxl.network.scenario import apply_scenario
from scxl.planning.conclusion import conclude
from scxl.planning.replanner import Replanner, plan_network
from scxl.solve import ranks
from scxl.solve.attempt import Attempt
from scxl.solve.clock import Clock
from scxl.solve.incumbent import GapTarget, Incumbent
from scxl.solve.solver import ModelSolver
from tests.solve.test_search import solver_of
from tests.support import case, network


def scarce(capacity=10, terms=""):
    """The orders pay in the reverse order of their rank."""
    return network(
        format=2,
        periods=1,
        late_penalty=0,
        supply=f"S A capacity={capacity}",
        arcs="S C1 A; S C2 A; S C3 A; S C4 A",
        orders=f"C1 A 6 1 price=1 priority=1 {terms}; C2 A 5 1 price=2 priority=1 {terms};"
        "C3 A 9 1 price=3 priority=2; C4 A 9 1 price=50",
    )


def test_ranks_that_reach_the_relaxation_need_no_search(monkeypatch):
    monkeypatch.delattr(ranks, "search")
    result = plan_network(scarce(capacity=15), gap=0)
    assert (result.status, result.profit) == ("optimal", 6 + 10 + 12)


def test_a_rank_that_falls_short_of_the_relaxation_leaves_the_rest_to_the_next():
    result = plan_network(scarce(terms="whole=yes"), gap=0)
    assert (result.status, result.profit) == ("optimal", 6 + 12)


def test_a_stop_after_the_ranks_keeps_their_plan(monkeypatch):
    monkeypatch.setattr(ModelSolver, "search", lambda *_, **__: None)
    attempt = Attempt(apply_scenario(scarce(terms="whole=yes")), 0, Clock(60), reusable=False)
    attempt.run()
    result = conclude(attempt, None)
    assert (result.status, result.profit) == ("feasible", 6 + 12)


def test_a_rank_that_is_not_proven_is_not_called_optimal(monkeypatch):
    monkeypatch.setattr(ranks, "SHARE", 0.0)
    result = plan_network(scarce(terms="whole=yes"), gap=0)
    assert result.status == "feasible"


def test_no_profit_makes_up_for_a_rank():
    incumbent = Incumbent(solver_of(case("tangle-3")).matrix, GapTarget(0, 1), np.array([0, 1]))
    for profit, served, kept in [(5, [4, 4], 5), (9, [3, 8], 5), (1, [4, 5], 1), (2, [4, 5], 2)]:
        incumbent.merge((profit, np.array(served, dtype=float)), np.inf)
        assert incumbent.value == kept


def test_a_kept_model_forgets_the_service_of_the_last_plan():
    planner, solvers = Replanner(gap=0), []
    for capacity, profit in [(22, 16 + 27 + 100), (7, 2 + 10), (12, 16 + 3)]:
        assert planner.plan(scarce(capacity)).profit == pytest.approx(profit)
        solvers.append(planner._last)
    assert solvers[0] is solvers[1] is solvers[2]


def test_a_big_m_is_proven_for_the_service_that_the_ranks_get():
    source = network(
        format=2,
        periods=2,
        late_penalty=0,
        supply="S A cost=4",
        arcs="S W A fixed_cost=100; W C A",
        inventory="W A",
        orders="C A 5 1 price=1 priority=1",
    )
    result = plan_network(source, gap=0)
    assert (result.status, result.profit) == ("optimal", 5 - 20 - 100)
