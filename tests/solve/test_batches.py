"""Plans where a few minimums, fixed costs or lots decide the profit."""

from itertools import islice

import pytest

from benchmarks.joinery import BEST_KNOWN, workshop
from scxl.planning.replanner import plan_network
from scxl.solve import search
from scxl.solve.clock import Clock
from scxl.solve.heuristics import rearranging
from scxl.solve.heuristics.batches import OFF, ON, Batches
from scxl.solve.heuristics.rearranging import Rearranger
from scxl.solve.incumbent import violation
from tests.solve.test_search import solver_of
from tests.support import case, network


def test_a_dive_and_a_few_moves_plan_the_workshop_well(tmp_path):
    solver = solver_of(workshop(tmp_path, 3))
    incumbent = solver.begin(0.0)
    rearranger = Rearranger(incumbent, Clock(600))
    rearranger.dive()
    assert len(list(islice(rearranger.descend(), 60))) == 60
    assert violation(solver.matrix, incumbent.x) < 1e-7
    assert incumbent.value * solver.compiler.money > 0.97 * BEST_KNOWN[3]


@pytest.mark.parametrize("rule", ["min_shipment=10", "multiple=10"])
def test_a_trickle_is_gathered_into_batches(rule):
    source = network(
        format=2,
        periods=4,
        late_penalty=1,
        supply="S A capacity=5",
        inventory="W A",
        arcs=f"S W A; W C A {rule}",
        orders="C A 20 1 price=9",
    )
    solver = solver_of(source)
    incumbent = solver.begin(0.0)
    Rearranger(incumbent, Clock(600)).dive()
    assert solver.compiler.values(incumbent.x)["ship"][-4:] == pytest.approx([0, 10, 0, 10])


def two_sites():
    """One site is enough, and W2 is the better. Neither adding nor dropping one gains."""
    solver = solver_of(
        network(
            periods=1,
            supply="S A",
            arcs="S W1 A fixed_cost=50; S W2 A fixed_cost=50; W1 C A cost=2; W2 C A cost=1",
            orders="C A 10 1 price=20",
            late_penalty=0,
        )
    )
    batches = Batches(solver.matrix, Clock(600))
    choice = batches.all_open()
    choice[:2] = ON, OFF
    return solver, batches, choice


def test_one_site_is_exchanged_for_another():
    solver, batches, choice = two_sites()
    incumbent = solver.begin(0.0)
    incumbent.offer(batches.dive(choice).x, Clock(600))
    assert incumbent.value * solver.compiler.money == pytest.approx(130)
    list(Rearranger(incumbent, Clock(600)).descend())
    assert incumbent.value * solver.compiler.money == pytest.approx(140)


def test_a_choice_is_priced_only_above_the_floor():
    solver, batches, choice = two_sites()
    assert batches.price(choice, 131 / solver.compiler.money) is None
    assert batches.price(choice, 129 / solver.compiler.money) is not None


def test_no_move_is_made_after_a_stop():
    solver, batches, choice = two_sites()
    incumbent, clock = solver.begin(0.0), Clock(600)
    incumbent.offer(batches.dive(choice).x, clock)
    rearranger = Rearranger(incumbent, clock)
    clock.stop()
    assert list(rearranger.explore()) == []


@pytest.mark.parametrize("name", ["tangle-2", "tangle-7", "format-2/mix-1", "format-2/mix-7"])
def test_rearranging_keeps_the_optimum_and_the_bound(name, monkeypatch):
    monkeypatch.setattr(search, "FEW_DECISIONS", 0)
    monkeypatch.setattr(rearranging, "SMALL_SWITCHES", 0)
    monkeypatch.setattr(rearranging, "NEAR", 0.0)
    result = plan_network(case(name), gap=0, explain=False)
    monkeypatch.undo()
    plain = plan_network(case(name), gap=0, explain=False)
    assert (result.status, result.profit) == ("optimal", pytest.approx(plain.profit, rel=1e-6))
