"""Small networks forced down the path for large ones, and compared with the direct path."""

import math
from contextlib import contextmanager
from unittest.mock import Mock

import numpy as np
import pandas as pd
import pytest

from benchmarks.companies import company
from scxl.inputs.reading import read
from scxl.model.rules import priority
from scxl.network import selection
from scxl.network.scenario import apply_scenario
from scxl.planning.baseline import plan_with_baseline
from scxl.planning.no_plan import no_plan_problem
from scxl.planning.replanner import plan_network
from scxl.solve import attempt, calm
from scxl.solve.attempt import Attempt
from scxl.solve.clock import Clock
from scxl.solve.decomposition import choice, deciding, parts, split
from scxl.solve.decomposition.coordination import Coordinator
from scxl.solve.decomposition.partition import SHARED, partition
from scxl.solve.highs import solve_mip
from tests.model.tangles import tangle
from tests.model.tangles2 import tangle2
from tests.solve.test_search import solver_of
from tests.support import network

GOODS = "BCDE"
WORKS = {
    "periods": 4,
    "late_penalty": 1,
    "end_penalty": 0,
    "supply": "S A cost=1",
    "recipes": ";".join(f"M{g} A -1; M{g} {g} 1" for g in GOODS),
    "production": ";".join(f"P M{g}" for g in GOODS),
    "resources": "Line capacity=10",
    "usage": "Line Production 1",
    "arcs": "S P A;" + ";".join(f"P C {g}" for g in GOODS),
    "orders": ";".join(f"C {g} 15 1 price={10 + 2 * k}" for k, g in enumerate(GOODS)),
}


@pytest.fixture
def forced(monkeypatch):
    """With `alone`, the direct search does not go on from a plan that the blocks have found."""

    @contextmanager
    def splitting(alone=True):
        with monkeypatch.context() as patch:
            patch.setattr(choice, "LEAST_COLUMNS", 0)
            patch.setattr(choice, "LEAST_BLOCKS", 1)
            patch.setattr(selection, "MANY_PRODUCTS", 1)
            patch.setattr(attempt, "MOST_UNDIVIDED", -1 if alone else math.inf)
            yield

    monkeypatch.setattr(split, "cores", lambda: 1)
    return splitting


@pytest.fixture
def by_blocks(forced):
    def plan(source, alone=True, **options):
        with forced(alone):
            return plan_network(source, **{"explain": False} | options)

    return plan


@pytest.fixture
def never_whole(monkeypatch):
    monkeypatch.setattr(Attempt, "_undivided", Mock(side_effect=AssertionError))


def maker(seed, products=6, **columns):
    """`columns` gives, by table, what to add to each of its rows."""
    tables = company(seed, products, 8)
    tables["Settings"].append({"setting": "format", "value": 2})
    for name, added in columns.items():
        tables[name] = [row | added(row) for row in tables[name]]
    return read({name: pd.DataFrame(rows) for name, rows in tables.items()}).network


def test_each_product_is_a_block_and_the_line_and_the_part_are_shared():
    whole = solver_of(network(**WORKS))
    found, rules = partition(whole.compiler, whole.matrix), whole.compiler.rules
    assert len(found.sizes) == len(GOODS) and len(set(found.sizes)) == 1
    assert (found.of_row[rules["resource_use"]] == SHARED).all()
    assert (found.of_row[rules["balance"]] == SHARED).sum() == 2 * 4  # A at S and at P.


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_a_company_is_planned_within_the_gap_and_without_dust(by_blocks, never_whole, seed):
    source = maker(seed)
    best, result = plan_network(source, gap=3e-4, explain=False), by_blocks(source, gap=0.002)
    assert result.status == "optimal"
    assert best.profit * 0.998 <= result.profit <= best.bound
    assert result.bound >= best.profit
    for table in ("Shipments", "Runs", "Purchases", "Deliveries"):
        assert result.tables[table]["quantity"].min() > 1e-4


def test_short_of_time_it_goes_straight_to_a_first_plan(by_blocks, never_whole, monkeypatch):
    monkeypatch.setattr("scxl.solve.decomposition.search.ROUGH_SHARE", 0)
    offer, rounds = Coordinator._offer, Mock(side_effect=AssertionError)

    def offering(coordinator, master):
        offer(coordinator, master)
        coordinator.incumbent.tighten(coordinator.incumbent.value)  # Ends the search here.

    monkeypatch.setattr(Coordinator, "_offer", offering)
    monkeypatch.setattr(Coordinator, "_improve", rounds)
    assert by_blocks(maker(1)).has_plan


@pytest.mark.parametrize("terms", [{}, {"min_run": 150}])
def test_the_plan_does_not_depend_on_the_cores(by_blocks, monkeypatch, terms):
    source, plans = maker(4, Production=lambda _: terms), []
    for count in (1, 3):
        for module in (split, parts):
            monkeypatch.setattr(module, "cores", lambda count=count: count)
        plans.append(by_blocks(source, gap=0.05 if terms else 0.001).tables["Shipments"])
    assert plans[0].equals(plans[1])


@pytest.mark.parametrize("terms", [{"min_run": 150}, {"setup_cost": 80}, {"multiple": 25}])
def test_decisions_are_settled_product_by_product(by_blocks, never_whole, monkeypatch, terms):
    monkeypatch.setattr(deciding.Decider, "_searched", lambda *_: None)  # Only to be quick.
    source = maker(1, Production=lambda _: terms)
    direct, result = plan_network(source, gap=0.03, explain=False), by_blocks(source)
    assert 0.93 * direct.bound <= result.profit <= direct.bound
    assert result.bound >= direct.profit


def test_priorities_come_first_and_are_proven_only_if_all_are_on_time(by_blocks, never_whole):
    def planned(quantity):
        orders = f"{WORKS['orders']}; C B {quantity} 1 price=2 priority=1"
        source = network(**WORKS | {"orders": orders, "format": 2})
        return plan_network(source, gap=0, explain=False), by_blocks(source, gap=0)

    for quantity, status in ((8, "optimal"), (14, "feasible")):
        direct, result = planned(quantity)
        assert result.status == status
        assert any("does not prove" in p.message for p in result.problems) == (quantity == 14)
        assert result.profit == pytest.approx(direct.profit)
        assert result.bound == pytest.approx(direct.profit, abs=0.01)


def test_the_baseline_needs_no_model_of_its_own_and_the_plan_stays_close(forced, monkeypatch):
    source, built = maker(2, 12), Mock(wraps=attempt.build)
    usual = plan_network(source, "baseline", gap=3e-4, explain=False)
    monkeypatch.setattr(attempt, "build", built)
    with forced():
        result, baseline = plan_with_baseline(source, gap=0.005, explain=False)
        assert built.call_count == 1
        monkeypatch.setattr(calm, "calmer_by_blocks", lambda *_: ())
        restless, _ = plan_with_baseline(source, gap=0.005, explain=False)
    assert usual.profit * 0.995 <= baseline.profit <= usual.bound and baseline.bound >= usual.profit
    assert result.status == "optimal"
    assert len(result.tables["Actions"]) < 0.8 * len(restless.tables["Actions"])


def test_a_cancelled_order_is_kept_where_that_earns_more():
    orders = WORKS["orders"].replace(" 15 ", " 2 ")
    whole = solver_of(network(**WORKS | {"orders": orders, "cancel_penalty": 1}))
    matrix, clock = whole.matrix, Clock(60)
    cancels = np.arange(len(matrix.objective))[matrix.families["cancel"]]
    hasty = solve_mip(matrix.at_least(cancels, 1.0), clock).x
    held = parts.Parts(matrix, partition(whole.compiler, matrix), hasty)
    assert deciding.serve_better(held, clock)
    assert len(cancels) == 4 and not held.x[cancels].any()


@pytest.mark.parametrize("make", [tangle, tangle2])
def test_every_feature_keeps_its_meaning(by_blocks, make):
    planned = 0
    for seed in range(6):
        source = network(**make(seed))
        best, alone = plan_network(source, gap=0, explain=False), by_blocks(source, gap=0)
        finished = by_blocks(source, alone=False, gap=0)
        assert finished.status == best.status and alone.has_plan == best.has_plan, seed
        if not best.has_plan:
            continue
        planned += 1
        assert finished.profit == pytest.approx(best.profit, rel=1e-6, abs=1e-5), seed
        if not priority.ranks(apply_scenario(source)):
            assert alone.profit <= best.profit + 1e-5, seed
            assert alone.bound is None or alone.bound >= best.profit - 1e-5, seed
    assert planned >= 2


def test_its_prices_give_the_reasons_and_bottlenecks_of_the_direct_path(by_blocks):
    source = network(**WORKS)
    direct, result = plan_network(source, gap=0), by_blocks(source, gap=0, explain=True)
    assert result.profit == pytest.approx(direct.profit)
    found, true = (each.tables["Bottlenecks"] for each in (result, direct))
    assert list(found["limit"]) == list(true["limit"]) == ["The resource Line"]
    assert list(found["worth"]) == pytest.approx(list(true["worth"]))
    assert all("Line" in reason for reason in result.tables["OrderPlan"]["reason"])


def test_a_conflict_is_still_found_and_named(by_blocks):
    source = network(**{k: v for k, v in WORKS.items() if k != "late_penalty"})
    result = by_blocks(source, alone=False, explain=True)
    assert result.status == "infeasible"
    assert result.problems == plan_network(source).problems


def test_a_few_products_are_not_split(monkeypatch):
    monkeypatch.setattr(choice, "LEAST_COLUMNS", 0)
    data = solver_of(network(**WORKS)).model.data
    assert not choice.may_split(data, reusable=False)
    monkeypatch.setattr(selection, "MANY_PRODUCTS", len(GOODS))
    assert choice.may_split(data, reusable=False)


def test_no_plan_at_the_limit_blames_only_what_the_input_has():
    def cause(**changes):
        attempt = Attempt(apply_scenario(network(**WORKS | changes)), 0, Clock(0), reusable=False)
        before = no_plan_problem(attempt).message
        attempt.run()
        unbounded = no_plan_problem(attempt).message
        attempt.solver.incumbent.tighten(1e6)
        return before, unbounded, no_plan_problem(attempt).message

    preparing, first_pass, later = cause()
    assert "being prepared" in preparing and "first pass" in first_pass
    assert "fixed costs" not in preparing + first_pass + later
    _, first_pass, later = cause(production="P MB min_run=3 capacity=9")
    assert "minimums" not in first_pass and "minimums" in later
