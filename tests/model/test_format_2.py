"""Format 2 as a whole. Set SCXL_SEEDS, such as to 500, for a longer search."""

import csv
import os

import pytest

from scxl.model.build import model_data
from scxl.model.elastic import build_elastic
from scxl.network.scenario import apply_scenario
from scxl.planning.replanner import Replanner, plan_network
from scxl.schema.news import ONE_OFF, WORDS
from scxl.schema.tables import TABLES
from scxl.solve.clock import Clock
from scxl.solve.solver import ModelSolver
from tests.model.reference import best_profit
from tests.model.rules2 import FORMAT_2
from tests.model.tangles2 import tangle2
from tests.model.test_properties import near, profit_of
from tests.model.worked import solved
from tests.support import CASES, case, network

SEEDS = range(int(os.environ.get("SCXL_SEEDS", 12)))
_ROWS = csv.DictReader((CASES / "format-2" / "expected.csv").read_text("utf-8").splitlines())
BEST = {row["case"]: float(row["profit"]) for row in _ROWS if row["command"] == "plan"}


@pytest.mark.parametrize("name", BEST)
def test_a_known_optimum(name):
    result = solved(case(f"format-2/{name}"))
    assert result.status == "optimal"
    assert result.profit == pytest.approx(BEST[name], rel=1e-6)


def test_the_reference_model_finds_the_small_known_optima():
    small = {name: best for name, best in BEST.items() if not name.startswith("mix")}
    assert {name: best_profit(case(f"format-2/{name}")) for name in small} == pytest.approx(small)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_optimum_is_that_of_the_plain_model(seed):
    tangled = network(**tangle2(seed))
    assert profit_of(solved(tangled)) == near(best_profit(tangled))


def test_the_seeds_use_everything_that_format_2_adds():
    tangles = [tangle2(seed) for seed in range(600)]
    for table in (table for name, table in TABLES.items() if name not in ("Mapping", "Odds")):
        new = {column.name for column in table.columns if max(column.since, table.since) == 2}
        assert new <= {c for each in tangles for row in each.get(table.attribute, ()) for c in row}
    assert {row["what"] for each in tangles for row in each["disruptions"]} >= {*WORDS, *ONE_OFF}


@pytest.mark.parametrize("seed", SEEDS)
def test_the_elastic_model_has_a_plan_whatever_is_hard(seed):
    hard = {name: rows for name, rows in tangle2(seed).items() if not name.endswith("penalty")}
    solver, clock = ModelSolver(build_elastic(apply_scenario(network(**hard)))), Clock(600)
    solver.add_switches(clock, for_profit=False)
    incumbent = solver.begin(gap=1e9, floor=1.0)
    solver.search(clock)
    assert incumbent.x is not None


def test_a_minimum_use_that_work_under_way_cannot_reach_is_named():
    result = plan_network(FORMAT_2["work under way below a minimum use"].network())
    (error,) = [problem for problem in result.problems if problem.severity == "error"]
    assert error.table == "Resources"
    assert "minimum use cannot be reached: it is short by up to 1." in error.message


def test_a_lane_for_all_materials_has_variables_only_for_goods_that_can_use_it():
    # B is never at S, nobody wants X, and nothing is at W.
    lanes = network(
        format=2,
        periods=2,
        late_penalty=1,
        supply="S A; S X; S2 B",
        lanes="S C; S2 C; W C",
        orders="C A 5 2; C B 5 2",
    )
    for through_closed in (False, True):
        data = model_data(apply_scenario(lanes), through_closed=through_closed)
        shipped = [(lanes.arcs[k], t) for k, t in data.families["ship"].indices()]
        assert [(a.origin, a.material, t) for a, t in shipped] == [("S", "A", 2), ("S2", "B", 2)]


SWEPT = {
    "format": 2,
    "periods": 4,
    "late_penalty": 1,
    "end_penalty": "replacement",
    "materials": "A size=2 disposal_cost=1",
    "supply": "S A cost=2 capacity=12",
    "lanes": "S P cost=0.5 capacity=20; P C capacity=9",
    "recipes": "AB A -1; AB B 1",
    "production": "P AB duration=1 yield=0.9",
    "inventory": "P all initial=4 holding_cost=0.1",
    "resources": "Crew capacity=6 overtime=0.5 overtime_cost=2",
    "usage": "Crew Production 1 during=yes",
    "pipeline": "P A 5 2 ref=V1",
    "sales": "C B price=12 max_late=1 lost_penalty=3",
    "orders": "C B 12 2; C B 9 3",
    "forecast": "C B 1 40 end=4",
}
STEPS = (
    *("Lanes.capacity multiply 0.5", "Lanes.cost add 2", "Production.yield set 0.5"),
    *("Resources.overtime set 0", "Resources.overtime_cost set 9", "Forecast.quantity add -15"),
    *("'stock held' end=2", "'stock held' value=1", "'stock lost' value=3", "'line down' node=P"),
    *("'site closed' node=P start=2 end=2", "'shipment late' value=1", "'order moved' value=1"),
)


@pytest.mark.parametrize(
    "more",
    [
        {},
        {"orders": "C B 12 2; C B 9 3 priority=1"},
        {"lanes": "S P capacity=20 truck_size=7 truck_cost=4; P C", "supply": "S A multiple=4"},
    ],
    ids=["linear", "priority", "trucks and lots"],
)
def test_a_kept_model_agrees_with_separate_plans(more):
    planner = Replanner(gap=0)
    for news in STEPS:
        changed = network(**SWEPT | more, disruptions=news)
        planner.plan(changed, "baseline")
        kept = planner.plan(changed)
        assert profit_of(kept) == near(profit_of(solved(changed))), news
