"""Small networks forced down the path for large ones, and compared with the direct path."""

import pandas as pd
import pytest

from benchmarks.companies import company
from scxl.inputs.reading import read
from scxl.network.scenario import apply_scenario
from scxl.planning.no_plan import no_plan_problem
from scxl.planning.replanner import plan_network
from scxl.solve import attempt
from scxl.solve.attempt import Attempt
from scxl.solve.clock import Clock
from scxl.solve.decomposition import choice, split
from scxl.solve.decomposition.partition import SHARED, partition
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
def by_blocks(monkeypatch):
    """Plans by blocks. With `alone`, the direct search cannot make up for what they miss."""

    monkeypatch.setattr(split, "cores", lambda: 1)

    def plan(source, alone=True, **options):
        with monkeypatch.context() as patch:
            patch.setattr(choice, "LEAST_COLUMNS", 0)
            patch.setattr(choice, "LEAST_BLOCKS", 1)
            if alone:
                patch.setattr(attempt, "MOST_UNDIVIDED", -1)
            return plan_network(source, **{"explain": False} | options)

    return plan


def maker(seed, products=6):
    return read(
        {name: pd.DataFrame(rows) for name, rows in company(seed, products, 8).items()}
    ).network


def test_each_product_is_a_block_and_the_line_and_the_part_are_shared():
    whole = solver_of(network(**WORKS))
    found, rules = partition(whole.compiler, whole.matrix), whole.compiler.rules
    assert len(found.sizes) == len(GOODS) and len(set(found.sizes)) == 1
    assert (found.of_row[rules["resource_use"]] == SHARED).all()
    assert (found.of_row[rules["balance"]] == SHARED).sum() == 2 * 4  # A at S and at P.


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_a_company_is_planned_within_the_gap_and_without_dust(by_blocks, seed):
    source = maker(seed)
    best, result = plan_network(source, gap=3e-4, explain=False), by_blocks(source, gap=0.002)
    assert result.status == "optimal"
    assert best.profit * 0.998 <= result.profit <= best.bound
    assert result.bound >= best.profit
    for table in ("Shipments", "Runs", "Purchases", "Deliveries"):
        assert result.tables[table]["quantity"].min() > 1e-4


def test_the_plan_does_not_depend_on_the_cores(by_blocks, monkeypatch):
    source, plans = maker(4), []
    for count in (1, 3):
        monkeypatch.setattr(split, "cores", lambda count=count: count)
        plans.append(by_blocks(source).tables["Shipments"])
    assert plans[0].equals(plans[1])


@pytest.mark.parametrize("make", [tangle, tangle2])
def test_every_feature_keeps_its_meaning(by_blocks, make):
    planned = 0
    for seed in range(12):
        source = network(**make(seed))
        best, alone = plan_network(source, gap=0, explain=False), by_blocks(source, gap=0)
        finished = by_blocks(source, alone=False, gap=0)
        assert finished.status == best.status, seed
        if best.has_plan:
            assert finished.profit == pytest.approx(best.profit, rel=1e-6, abs=1e-5), seed
        if alone.has_plan:
            planned += 1
            assert alone.profit <= best.profit + 1e-5, seed
            assert alone.bound is None or alone.bound >= best.profit - 1e-5, seed
        elif alone.status != "invalid":
            assert "before any plan" in alone.problems[0].message, seed  # Not a failed audit.
    assert planned >= 5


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
    monkeypatch.setattr(choice, "LEAST_BLOCKS", len(GOODS))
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
