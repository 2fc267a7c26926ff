"""First plans and better ones, where trucks, lots and orders come whole."""

import numpy as np
import pandas as pd
import pytest

from scxl.planning.replanner import plan_network
from scxl.solve import search
from scxl.solve.clock import Clock
from scxl.solve.heuristics.diving import dive, running_round
from scxl.solve.highs import Lp, solve_mip
from scxl.solve.incumbent import trimmed, violation
from tests.solve.test_search import solver_of
from tests.support import case, network


def dived(source, **options):
    solver, clock = solver_of(source), Clock(600)
    lp = Lp(solver.matrix)
    assert lp.solve(clock)
    return solver, lp, dive(solver.matrix, lp, clock, **options)


def test_each_line_is_rounded_by_its_own_running_total():
    values, line = np.array([0.5, 0.5, 0.5, 0.05, 2.3, 0.4]), np.array([3, 3, 3, 8, 8, 8])
    assert running_round(values, line, 0.1).tolist() == [1, 0, 1, 0, 3, 0]


@pytest.mark.parametrize(
    "name", ["trucks", "whole-sheets", "ship-complete", "setup-time", "mix-1", "mix-2", "mix-5"]
)
def test_a_dive_gives_a_valid_plan(name):
    solver, _, x = dived(case(f"format-2/{name}"))
    whole = x[solver.matrix.integer]
    assert len(whole) and (whole == np.round(whole)).all()
    assert violation(solver.matrix, x) < 1e-7


def test_a_lot_that_cannot_be_had_is_rounded_down():
    source = network(
        format=2,
        periods=1,
        late_penalty=0,
        supply="S A capacity=25",
        arcs="S C A multiple=10",
        orders="C A 40 1 price=3",
    )
    solver, _, x = dived(source, repair=False)
    assert solver.compiler.values(x)["ship"].tolist() == [20]


def test_the_first_plan_for_the_dairy_is_near_its_bound():
    solver, lp, x = dived(case("format-2/dairy"), repair=False)
    assert violation(solver.matrix, x) < 1e-7
    assert solver.matrix.objective @ x > 0.985 * lp.value


def test_idle_trucks_are_left_at_home():
    solver = solver_of(case("format-2/trucks"))
    best = solve_mip(solver.matrix, Clock(60)).x
    padded = best.copy()
    padded[solver.compiler.columns["trucks"]] += 2
    assert trimmed(solver.matrix, padded) == pytest.approx(best)


@pytest.mark.parametrize(("name", "profit"), [("mix-1", 233.478561), ("mix-7", 1787.861042)])
def test_windows_and_the_race_keep_the_optimum_and_repeat(name, profit, monkeypatch):
    monkeypatch.setattr(search, "FEW_COLUMNS", 0)
    first, second = (plan_network(case(f"format-2/{name}"), gap=0, explain=False) for _ in range(2))
    assert (first.status, first.profit) == ("optimal", pytest.approx(profit, rel=1e-6))
    for table, rows in first.tables.items():
        pd.testing.assert_frame_equal(rows, second.tables[table])
