"""What must hold on any network. Set SCXL_SEEDS, such as to 1000, for a longer search."""

import os
import random
import re
from functools import cache
from itertools import count, islice

import pytest

from scxl.audit import audit
from scxl.planning.replanner import plan_network
from tests.model.reference import best_profit
from tests.model.tangles import RECIPES, STORES, tangle
from tests.model.worked import solved
from tests.support import network

SEEDS = range(int(os.environ.get("SCXL_SEEDS", 45)))

QUANTITIES = {
    *("capacity", "committed", "quantity", "initial", "safety_stock", "end_target", "bought"),
    *("min_shipment", "min_purchase", "min_run", "min_use", "window_capacity"),
}
RATES = {
    *("cost", "holding_cost", "price"),
    *("late_penalty", "end_penalty", "shortfall_penalty", "change_penalty"),
}
CHARGES = {"fixed_cost", "setup_cost", "cancel_penalty"}
NAMES = (*STORES, *RECIPES, *"ABC", "S1", "S2", "C1", "C2", "O1", "O2", "O3", "truck", "air")


@cache
def planned(seed):
    return solved(network(**tangle(seed)))


@pytest.fixture(params=range(len(SEEDS) // 4))
def seed(request):
    """The seeds whose networks have a plan, in turn."""
    feasible = (seed for seed in count() if planned(seed).status not in ("infeasible", "invalid"))
    return next(islice(feasible, request.param, None))


def near(profit):
    return None if profit is None else pytest.approx(profit, rel=1e-6, abs=1e-4)


def profit_of(result):
    """None only for a proven lack of any plan."""
    if result.status == "invalid" and re.search("Type a|changes nothing", str(result.problems)):
        pytest.skip("About one seed in a hundred leaves a flow unlimited or a disruption idle.")
    assert result.status in ("optimal", "infeasible"), result.problems
    return result.profit


def edited(tables, edit):
    """`edit(column, value)` gives each cell's new value."""

    def edited_row(table, row):
        if table == "recipes":  # Its quantities are ratios.
            return row | {name: edit(name, row[name]) for name in ("recipe", "material")}
        new = {column: edit(column, value) for column, value in row.items()}
        if table == "disruptions" and row["change"] != "multiply":
            new["value"] = edit(row["what"].split(".")[1], row["value"])
        return new

    return {
        name: [edited_row(name, row) for row in rows]
        if isinstance(rows, list)
        else edit(name, rows)
        for name, rows in tables.items()
    }


@pytest.mark.parametrize("seed", SEEDS)
def test_the_optimum_is_that_of_the_plain_model_and_passes_the_audit(seed):
    tangled, result = network(**tangle(seed)), planned(seed)
    assert profit_of(result) == near(best_profit(tangled))
    if result.has_plan:
        assert audit(tangled, "current", result.tables, result.profit) == []


def test_the_methods_for_large_networks_give_the_same_optimum(seed, monkeypatch):
    best = profit_of(planned(seed))
    treat_as_large(monkeypatch)
    assert profit_of(solved(network(**tangle(seed)))) == near(best)


def treat_as_large(monkeypatch):
    monkeypatch.setattr("scxl.solve.search.FEW_DECISIONS", 0)
    monkeypatch.setattr("scxl.solve.heuristics.neighbourhoods.PASSES", ((8, 1), (16, 1)))
    monkeypatch.setattr("scxl.solve.heuristics.neighbourhoods.REGION_WIDTH", 20)
    monkeypatch.setattr("scxl.solve.heuristics.rounding.SHORTEST_WINDOW", 1)
    monkeypatch.setattr("scxl.solve.heuristics.rounding.WINDOW_COLUMNS", 1)


def test_the_seeds_give_both_verdicts():
    verdicts = [planned(seed).status for seed in SEEDS]
    assert verdicts.count("optimal") > len(SEEDS) / 3
    assert "infeasible" in verdicts


def test_a_loose_gap_still_brackets_the_optimum(seed):
    best = profit_of(planned(seed))
    result = plan_network(network(**tangle(seed)), gap=0.2, explain=False)
    assert result.status == "optimal"
    assert result.profit - 1e-4 <= best <= result.bound + 1e-4
    assert result.gap <= 0.2


def test_loosening_capacities_never_lowers_profit(seed):
    chance = random.Random(seed)
    tables = tangle(seed) | {"freeze": 0}  # A freeze that gave way would hold again.

    def loosen(column, value):
        loosened = column.endswith("capacity") and value > 0 and chance.random() < 0.5
        return value * chance.choice((1.5, 1e8)) if loosened else value

    before, after = (profit_of(solved(network(**t))) for t in (tables, edited(tables, loosen)))
    assert after >= before - 1e-4


def test_names_and_the_order_of_rows_do_not_matter(seed):
    chance = random.Random(seed)
    renamed = {name: f"{chance.random():.6f} ü'{name}" for name in NAMES}
    tables = edited(tangle(seed), lambda _, value: renamed.get(value, value))
    for name, rows in tables.items():
        if isinstance(rows, list) and name != "disruptions":
            chance.shuffle(rows)
    assert profit_of(solved(network(**tables))) == near(planned(seed).profit)


@pytest.mark.parametrize("factor", [1000, 0.001])
@pytest.mark.parametrize("scaled", [RATES, QUANTITIES], ids=["money", "quantities"])
def test_scaling_scales_the_profit(seed, scaled, factor):
    tables = edited(
        tangle(seed), lambda c, value: value * factor if c in scaled | CHARGES else value
    )
    profit = profit_of(solved(network(**tables)))
    assert profit / factor == near(planned(seed).profit)
