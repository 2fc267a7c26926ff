"""What the Pyomo model says is what is solved, judged by Pyomo's own interface to HiGHS."""

from dataclasses import replace
from functools import partial
from types import SimpleNamespace

import numpy as np
import pyomo.environ as pyo
import pytest

from scxl.model import build as building
from scxl.model.build import build, model_data
from scxl.model.data import RuleData
from scxl.model.family import Family
from scxl.network.scenario import apply_scenario
from scxl.planning.replanner import Replanner, plan_network
from scxl.solve.clock import Clock
from scxl.solve.duals import DualValues
from scxl.solve.heuristics.rounding import round_each
from scxl.solve.highs import Lp
from scxl.solve.pyomo_arrays import UnsupportedModel
from scxl.solve.solver import ModelSolver
from tests.solve.networks import tangle
from tests.support import network


def mill(**more):
    """Earns 5 on each of 2,501 units. They are many, so that the solver counts in another unit."""
    tables = {"supply": "S A cost=2 capacity=1500.5", "arcs": "S C A", "late_penalty": 0}
    return network(periods=2, orders="C A 2501 1 price=7", **tables | more)


def with_rule(monkeypatch, prepare):
    rule = SimpleNamespace(prepare=prepare)
    monkeypatch.setattr(building, "RULES", (*building.RULES[:-1], rule, building.RULES[-1]))


def solved(model):
    solver, clock = ModelSolver(model), Clock(60)
    solver.add_switches(clock)
    solver.begin(0.0)
    solver.search(clock)
    return solver


def both_optima(model):
    solver = solved(model)
    results = pyo.SolverFactory("highs").solve(
        model.pyomo, options={"mip_rel_gap": 0.0}, load_solutions=False
    )
    if not pyo.check_optimal_termination(results):
        return solver.incumbent.bound, -np.inf
    model.pyomo.solutions.load_from(results)
    return solver.incumbent.value * solver.compiler.money, pyo.value(model.pyomo.profit)


def rule(m, relation):
    m.extra = pyo.Constraint(expr=relation)


def with_parameter(m):
    m.size = pyo.Param(initialize=1, mutable=True)
    m.buy[0, 2].setub(m.size * 10)
    rule(m, m.size * m.buy[0, 1] + m.size <= 5 * m.size)
    m.size = 2


EDITS = {
    "integer domain": (lambda m: setattr(m.buy, "domain", pyo.NonNegativeIntegers), 2501),
    "binary domain": (lambda m: setattr(m.buy[0, 2], "domain", pyo.Binary), 1501.5),
    "fix": (lambda m: m.buy[0, 1].fix(7), 1507.5),
    "setub": (lambda m: m.ship[0, 2].setub(3), 1503.5),
    "one term": (lambda m: rule(m, 2 * m.buy[0, 1] <= 20), 1510.5),
    "bare variable": (lambda m: rule(m, m.buy[0, 1] <= 20), 1520.5),
    "constant and range": (lambda m: rule(m, (1, m.buy[0, 1] + m.buy[0, 2] + 4, 30)), 26),
    "both sides": (lambda m: rule(m, 2 * (m.buy[0, 1] - 1) / 4 >= m.buy[0, 2]), 2250.25),
    "parameter": (with_parameter, 24),
    "deactivated row": (lambda m: m.balance[1, 1].deactivate(), None),
}


@pytest.mark.parametrize("name", EDITS)
def test_an_edit_of_the_pyomo_model_is_solved(name):
    edit, sold = EDITS[name]
    model = build(model_data(apply_scenario(mill())))
    edit(model.pyomo)
    ours, theirs = both_optima(model)
    assert ours == pytest.approx(theirs, rel=1e-9)
    assert sold is None or ours == pytest.approx(5 * sold)


def test_whole_amounts_are_whole_in_the_users_units():
    model = build(model_data(apply_scenario(mill(supply="S A cost=2 capacity=1000.5"))))
    model.pyomo.buy.domain = pyo.NonNegativeIntegers
    assert both_optima(model) == pytest.approx((5 * 2000, 5 * 2000))


def crates(context):
    """Goods leave in crates of 7, at 1 each."""
    ship = context.families["ship"]
    counts = Family.at(ship.row, ship.period, objective=-1.0).whole()
    return RuleData({"crates": counts}, [partial(_crates)])


def _crates(model):
    keys = model.variables["crates"]
    sums = {key: sum(model.terms(key, ship=1, crates=-7)) for key in keys}
    model.add_rule("crate", {key: total <= 0 for key, total in sums.items()})


@pytest.mark.parametrize("seed", range(8))
def test_general_integers_give_the_optimum_on_random_networks(seed, monkeypatch):
    with_rule(monkeypatch, crates)
    source = replace(tangle(seed), accepted=())
    ours, theirs = both_optima(build(model_data(apply_scenario(source))))
    assert ours == pytest.approx(theirs, rel=1e-6, abs=1e-4)


def test_rounding_and_duals_take_a_general_integer_at_its_own_size(monkeypatch):
    with_rule(monkeypatch, crates)
    solver, clock = solved(build(model_data(apply_scenario(mill())))), Clock(60)
    relaxed, counts = Lp(solver.matrix), np.flatnonzero(solver.matrix.integer)
    relaxed.solve(clock)
    assert round_each(relaxed, counts, clock)[counts].sum() in (358, 359)

    solution = solver.solution(solver.incumbent.x)
    duals = DualValues(solver, solution, clock, idle=False)
    assert solution.values["crates"].sum() == 358
    assert duals.lp.x[counts].tolist() == solution.values["crates"].tolist()


def add(name, component):
    return lambda m: m.add_component(name, component(m))


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (lambda m: rule(m, m.buy[0, 1] * m.buy[0, 2] <= 4), "extra is not linear"),
        (add("spare", lambda _: pyo.Var()), "spare is in no family"),
        (add("either", lambda m: pyo.SOSConstraint(var=m.buy, sos=1)), "SOSConstraint"),
        (add("inner", lambda _: pyo.Block()), "Block"),
        (add("other", lambda m: pyo.Objective(expr=m.buy[0, 1])), "one objective"),
        (lambda m: m.profit.set_sense(pyo.minimize), "maximised"),
        (lambda m: m.profit.set_value(m.profit.expr + 3), "constant"),
        (lambda m: setattr(m.ship[0, 1], "domain", pyo.Reals), "may be negative"),
        (lambda m: setattr(m.ship[0, 1], "domain", pyo.RangeSet(0, 9, 3)), "neither"),
        (lambda m: m.ship[0, 1].fix(), "without a value"),
    ],
)
def test_what_would_be_lost_raises(edit, words):
    model = build(model_data(apply_scenario(mill())))
    edit(model.pyomo)
    with pytest.raises(UnsupportedModel, match=words):
        ModelSolver(model)


def _at_most(model, most):
    model.add_rule("budget", {(0, 0): sum(model.variables["buy"].values()) <= most})


def as_argument(context):
    return RuleData({}, [partial(_at_most, most=float(context.scenario["Supply.cost"][0, 0]))])


def as_closure(context):
    cost = context.scenario["Supply.cost"]
    return RuleData({}, [partial(lambda model: _at_most(model, float(cost[0, 0])))])


def _halt(model):
    model.variables["buy"][0, 1].setub(0)


def as_bound(_):
    return RuleData({}, [partial(_halt)])


@pytest.mark.parametrize("prepare", [as_argument, as_closure, as_bound])
def test_a_new_rule_cannot_leave_a_sweep_with_a_stale_model(prepare, monkeypatch):
    with_rule(monkeypatch, prepare)
    replanner, profits = Replanner(gap=0), []
    for figure in (2, 3):
        source = mill(supply=f"S A cost={figure} capacity={figure * 100}")
        profits.append(replanner.plan(source).profit)
        assert profits[-1] == pytest.approx(plan_network(source, gap=0).profit)
    assert profits[0] != profits[1]
