"""The shortcuts of the search change its speed, never its answer."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pyomo.environ as pyo
import pytest

from benchmarks.networks import Extensions, Shape, generate
from scxl.model.build import build, model_data
from scxl.network.scenario import apply_scenario
from scxl.planning.replanner import Replanner, plan_network
from scxl.solve import search
from scxl.solve.clock import Clock
from scxl.solve.cuts import LotSizing
from scxl.solve.heuristics import neighbourhoods, rounding
from scxl.solve.highs import Lp, solve_mip
from scxl.solve.incumbent import GapTarget, Incumbent, make_exact, violation
from scxl.solve.solver import ModelSolver
from tests.solve.networks import tangle
from tests.support import case, network


def solver_of(source):
    solver = ModelSolver(build(model_data(apply_scenario(source))))
    solver.add_switches(Clock(60))
    return solver


@pytest.fixture
def every_shortcut(monkeypatch):
    """Sends small networks down the paths meant for large ones."""
    monkeypatch.setattr(search, "FEW_DECISIONS", 0)
    monkeypatch.setattr(neighbourhoods, "PASSES", ((4, 1), (8, 1)))
    monkeypatch.setattr(neighbourhoods, "PERIOD_PASSES", ((2, 1), (3, 1)))
    monkeypatch.setattr(neighbourhoods, "REGION_WIDTH", 25)
    monkeypatch.setattr(rounding, "SHORTEST_WINDOW", 4)
    monkeypatch.setattr(rounding, "WINDOW_COLUMNS", 1)


@pytest.mark.parametrize("name", ["tangle-2", "tangle-7", "short-window"])
def test_the_matrix_is_the_pyomo_model(name):
    solver = solver_of(case(name))
    ours = solve_mip(solver.matrix, Clock(60), mip_rel_gap=0.0).bound * solver.compiler.money
    pyo.SolverFactory("highs").solve(solver.model.pyomo, options={"mip_rel_gap": 0.0})
    assert pyo.value(solver.model.pyomo.profit) == pytest.approx(ours, rel=1e-7)


def test_no_variable_is_bound_to_be_zero_and_none_is_binary_without_cause():
    source = network(
        periods=4,
        late_penalty=1,
        supply="S A",
        arcs="S W A lead_time=1; W C A lead_time=1; W C B",
        orders="C A 5 4 price=9",
        disruptions="Arcs.capacity set 0 node=S end=1",
    )
    solver = solver_of(source)
    assert list(solver.model.variables["ship"]) == [(0, 2), (1, 3)]
    assert not solver.matrix.integer.any()


@pytest.mark.usefixtures("every_shortcut")
def test_the_shortcuts_keep_the_optimum():
    compared = 0
    for source in (*map(tangle, range(14)), case("short-base"), case("short-minimum")):
        source = replace(source, accepted=())
        result = plan_network(source, gap=0, explain=False)
        if result.has_plan:
            solver = solver_of(source)
            plain = (
                solve_mip(solver.matrix, Clock(60), mip_rel_gap=0.0).bound * solver.compiler.money
            )
            assert (result.status, result.profit) == ("optimal", pytest.approx(plain, abs=1e-3))
            compared += 1
    assert compared >= 8


def test_cuts_raise_the_bound_and_keep_the_best_plan():
    solver, clock = solver_of(case("short-fixed")), Clock(60)
    best = solve_mip(solver.matrix, clock, mip_rel_gap=0.0).x
    lp = Lp(solver.matrix)
    lp.solve(clock)
    rows, upper = LotSizing(solver.compiler, solver.matrix)(lp.x)
    assert len(upper) and (rows @ lp.x > upper).all()
    assert (rows @ best <= upper + 1e-6).all()


@pytest.mark.usefixtures("every_shortcut")
def test_a_run_that_ends_on_the_gap_gives_the_same_plan_every_time():
    source = generate(Shape(8, 1, Extensions(fixed_costs=True)), 1)
    first, second = (plan_network(source, gap=0.004, explain=False) for _ in range(2))
    assert first.status == "optimal"
    for name, table in first.tables.items():
        pd.testing.assert_frame_equal(table, second.tables[name])


def test_a_stop_keeps_the_best_plan_so_far():
    seen = []

    def watcher(progress):
        seen.append(progress)
        return progress.profit is not None

    result = plan_network(case("silicone-fixed"), watcher=watcher, time_limit=600)
    assert (result.status, result.stopped) == ("feasible", True)
    assert result.profit >= max(p.profit or 0 for p in seen) - 1e-6
    assert result.bound >= 392_234


def test_no_time_gives_no_plan():
    result = plan_network(case("short-fixed"), time_limit=0)
    assert (result.status, result.profit) == ("no_plan", None)
    assert result.tables["OrderPlan"].empty


def test_a_flow_cannot_slip_past_a_switch_that_is_off():
    solver = solver_of(
        network(
            periods=1,
            late_penalty=0,
            supply="S A",
            arcs="S C A fixed_cost=9",
            orders="C A 5 1 price=3",
        )
    )
    slipped = solve_mip(solver.matrix, Clock(60)).x
    assert slipped[solver.matrix.switches.amount] > 0
    slipped[solver.matrix.switches.on] = 1e-7
    exact = make_exact(solver.matrix, slipped, Clock(60))
    assert exact[solver.matrix.switches.amount] == 0
    assert violation(solver.matrix, exact) == 0


def test_a_bound_that_a_plan_exceeds_is_passed_over():
    incumbent = Incumbent(solver_of(case("tangle-3")).matrix, GapTarget(0.01, 1))
    incumbent.tighten(100)
    incumbent.merge((90, np.zeros(1)), -math.inf)
    assert (incumbent.bound, incumbent.settled) == (100, False)


def test_a_replanner_keeps_its_model_where_only_bounds_and_costs_move():
    base, planner, solvers = case("short-base"), Replanner(gap=0), []
    (failure, *_) = base.disruptions
    changes = [{"value": 0}, {"value": 0.8}, {"what": "Production.cost", "value": 9}]
    for change in [*changes, {"what": "Production.duration", "change": "add", "value": 1}]:
        source = replace(base, disruptions=(replace(failure, **change),))
        alone = plan_network(source, gap=0, explain=False)
        assert planner.plan(source).profit == pytest.approx(alone.profit)
        solvers.append(planner._last)
    assert solvers[0] is solvers[1] is solvers[2] is not solvers[3]


def test_the_plan_that_proves_a_big_m_is_kept_if_the_search_finds_no_other(monkeypatch):
    monkeypatch.setattr(ModelSolver, "search", lambda *_, **__: None)
    source = network(
        periods=2,
        supply="S A cost=1",
        inventory="W A holding_cost=1 end_penalty=0",
        arcs="S W A min_shipment=8; W C A",
        orders="C A 5 2 price=9",
    )
    result = plan_network(source, explain=False)
    assert result.status == "feasible" and result.tables["Purchases"]["quantity"].sum() == 8
