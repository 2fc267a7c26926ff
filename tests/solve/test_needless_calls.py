"""Neither the gap nor a vast penalty costs a customer an order, or makes a bound false."""

from dataclasses import replace

import numpy as np
import pytest

from scxl import examples
from scxl.network.scenario import apply_scenario
from scxl.planning.replanner import plan_network
from scxl.solve.attempt import Attempt
from scxl.solve.clock import Clock
from scxl.solve.heuristics.keeping import keep_cancelled
from scxl.solve.highs import solve_mip
from tests.model.tangles import tangle
from tests.support import case, network


def test_the_example_keeps_an_order_that_earns_more():
    result = plan_network(examples.load("silicone"), "reactor failure", explain=False)
    assert result.tables["OrderPlan"].set_index("order").at["SO-0298", "status"] != "cancelled"


@pytest.mark.parametrize("terms", ["", "fixed_cost=30", "multiple=5"])
def test_a_cancelled_order_is_kept_with_the_dispatch_that_it_needs(terms):
    tables = {"format": 2, "periods": 2, "late_penalty": 9, "cancel_penalty": 5, "supply": "S A"}
    tables |= {"arcs": f"S C A capacity=50 {terms}", "orders": "C A 10 1 price=9; C A 5 2 price=9"}
    source = network(**tables)
    attempt = Attempt(apply_scenario(source), 0, Clock(60), reusable=False)
    attempt.run()
    solver, best = attempt.solver, attempt.solver.incumbent.value
    lower = solver.matrix.lower.copy()
    lower[solver.compiler.columns["cancel"]] = 1
    hasty = solver.begin(1.0)
    hasty.offer(solve_mip(replace(solver.matrix, lower=lower), Clock(60)).x, Clock(60))
    assert hasty.value < best
    keep_cancelled(hasty, solver.lp, Clock(60))
    assert hasty.value == pytest.approx(best)
    assert not np.any(hasty.x[solver.compiler.columns["cancel"]])


def test_the_gap_does_not_hide_behind_a_penalty_that_no_plan_avoids():
    result = plan_network(case("faults/never-gap"), gap=0.02, time_limit=600, explain=False)
    lines = ("purchases", "production", "setups", "freight", "fixed_costs", "holding")
    costs = sum(result.figures[line] for line in lines)
    assert result.status == "optimal" and result.profit < -19e6
    assert result.bound - result.profit == pytest.approx(result.gap * costs)
    assert result.profit + 20e6 > 108_000


def test_bounds_are_true_whatever_the_penalties():
    never = network(**tangle(8) | {"late_penalty": 999_999_999, "cancel_penalty": 50})
    for source, best in ((never, 569.7875), (case("faults/never-bound"), 1640.9265)):
        result = plan_network(source, gap=0, explain=False)
        assert (result.profit, result.bound) == pytest.approx((best, best), abs=1e-3)
