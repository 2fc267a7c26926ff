"""A big-M must never cut off a valid plan, nor let a flow slip past its fixed cost."""

import pytest

from scxl.solve.incumbent import GapTarget, Incumbent
from scxl.solve.solver import ModelSolver
from tests.model.worked import DIRECT, MADE, STORED, solved, worked
from tests.support import network

ONE = "C A 1 1 price=100"
TRAPS = {
    # 100 − 30.
    "blank capacities": worked(70, "", STORED, arcs="S W A fixed_cost=30; W C A", orders=ONE),
    # A switch of a billionth would carry the one unit almost free: 100 − 30 − 20 − 10.
    "capacities of a billion": worked(
        40,
        "",
        MADE,
        supply="S A capacity=1e9",
        arcs="S P A capacity=1e9 fixed_cost=30; P C B capacity=1e9 fixed_cost=20",
        production="P AB capacity=1e9 setup_cost=10",
        inventory="P A capacity=1e9 end_penalty=0; P B capacity=1e9 end_penalty=0",
        orders="C B 1 1 price=100",
    ),
    # Goods may pile up at no cost, so only their price limits the load: 100 − 30 − 0.01.
    "an open-ended store": worked(
        69.99,
        "",
        STORED,
        supply="S A cost=0.01",
        arcs="S W A fixed_cost=30; W C A",
        inventory="W A end_penalty=0",
        orders=ONE,
    ),
    # The small order is not worth its 300, whatever the large one's size: 1e6 × 1 − 300 − 1.
    "a small order beside a large one": worked(
        999_699,
        "",
        STORED,
        periods=2,
        cancel_penalty=1,
        arcs="S W A fixed_cost=300; W C A",
        inventory="W A holding_cost=1",
        orders="C A 0.5 1 price=100; C A 1e6 2 price=1",
    ),
    # A billion in stock; the one unit still pays: 100 − 30.
    "a vast stock": worked(
        70,
        "",
        arcs="W1 W2 A fixed_cost=30; W2 C A",
        inventory="W1 A initial=1e9 end_penalty=0; W2 A end_penalty=0",
        orders=ONE,
    ),
    # 500 must come for an order of 1: 100 − 499 × 0.1.
    "a minimum shipment above all demand": worked(
        50.1,
        "",
        STORED,
        arcs="S W A min_shipment=500; W C A",
        inventory="W A end_penalty=0.1",
        orders=ONE,
    ),
    # The batch of 500 needs 1,000 A, all through the charged route: 100 − 30 − 10.
    "a minimum downstream raises the flow upstream": worked(
        60,
        "",
        MADE,
        supply="S A cost=0.01",
        arcs="S P A fixed_cost=30; P C B",
        recipes="AB A -2; AB B 1",
        production="P AB min_run=500",
        inventory="P B end_penalty=0",
        orders="C B 1 1 price=100",
    ),
    # The 500 that must be bought cannot stay at W1, so all go on: 100 − 30 − 5.
    "a minimum upstream raises the flow downstream": worked(
        65,
        "",
        supply="S A cost=0.01 min_purchase=500",
        arcs="S W1 A; W1 W2 A fixed_cost=30; W2 C A",
        inventory="W2 A end_penalty=0",
        orders=ONE,
    ),
    # The customer cannot take 5 against an order of 1, so it is cancelled.
    "a minimum that nothing can absorb": worked(
        -7, "", DIRECT, cancel_penalty=7, arcs="S C A min_shipment=5", orders=ONE
    ),
    # One load of 901 covers the order, the safety stock and the end target: 100 − 30.
    "stock targets above all demand": worked(
        70,
        "",
        STORED,
        periods=2,
        arcs="S W A fixed_cost=30; W C A",
        inventory="W A safety_stock=400 end_target=900",
        orders=ONE,
    ),
    # Holding 800 costs 1 each at W1 and nothing at W2: 100 − 30.
    "moving stock that nobody ordered": worked(
        70,
        "",
        end_penalty=0,
        arcs="W1 W2 A fixed_cost=30; W1 C A",
        inventory="W1 A initial=801 holding_cost=1; W2 A",
        orders=ONE,
    ),
    # The one unit makes 50 of waste, which must be shipped off and burnt: 100 − 30 − 10.
    "a by-product that must be disposed of": worked(
        60,
        "",
        MADE,
        arcs="S P A; P C B; P P2 Waste fixed_cost=30",
        recipes="AB A -1; AB B 1; AB Waste 50; Burn Waste -1",
        production="P AB; P2 Burn setup_cost=10",
        orders="C B 1 1 price=100",
    ),
    # Ridding the plant of 200 Waste at 1 each takes 600 of fuel: 100 − 30.
    "disposal that consumes other goods": worked(
        70,
        "",
        supply="S A",
        arcs="S P A fixed_cost=30; S C A",
        recipes="Burn Waste -1; Burn A -3",
        production="P Burn",
        inventory="P Waste initial=200 end_target=0 end_penalty=1",
        orders=ONE,
    ),
    # Nine tenths of A comes back, so the 1 bought feeds a run of 10: 100 − 1 − 10.
    "a recycle within the period": worked(
        89,
        "",
        MADE,
        supply="S A cost=1 capacity=1",
        recipes="AB A -1; AB A 0.9; AB B 0.1",
        production="P AB setup_cost=10",
        orders="C B 1 1 price=100",
    ),
    # A culture that doubles needs no seed when it takes no time: 100 − 10.
    "a recipe that feeds itself": worked(
        90,
        "",
        arcs="P C A",
        recipes="Grow A -1; Grow A 2",
        production="P Grow setup_cost=10",
        orders=ONE,
    ),
    # 49 go round the loop so that the one unit may leave with them: 100 − 30 − 49 × 0.1.
    "a loop of no lead time that fills a minimum": worked(
        65.1,
        "",
        supply="S A capacity=1",
        arcs="S W1 A; W1 W2 A min_shipment=50 fixed_cost=30; W2 W1 A cost=0.1; W2 C A",
        orders=ONE,
    ),
    # A free loop could carry any amount, and need carry none: 100 − 30.
    "a free loop of no lead time": worked(
        70, "", supply="S A", arcs="S W1 A; W1 W2 A fixed_cost=30; W2 W1 A; W2 C A", orders=ONE
    ),
    # The 300 cost 1 a period to hold and nothing on the road: 100 − 30 − 20 − 300 at the end.
    "a loop as free storage": worked(
        -250,
        "",
        periods=3,
        supply="S A",
        arcs="S C A; W1 W2 A lead_time=1 fixed_cost=30; W2 W1 A lead_time=1 fixed_cost=20",
        inventory="W1 A initial=300 holding_cost=1",
        orders=ONE,
    ),
    # At a thousandth a unit, the crew's least use of 2 takes 2,000 units: 100 − 30 − 5 − 20.
    "a resource's minimum": worked(
        45,
        "",
        STORED,
        supply="S A cost=0.01",
        arcs="S W A fixed_cost=30; W C A",
        inventory="W A end_penalty=0",
        resources="Crew min_use=2 fixed_cost=5",
        usage="Crew Arcs 0.001 node=S",
        orders=ONE,
    ),
    # 700 are committed upstream and must all go on: 100 − 30 − 7.
    "a commitment above all demand": worked(
        63,
        "",
        STORED,
        supply="S A cost=0.01 committed=700",
        arcs="S W A fixed_cost=30; W C A",
        inventory="W A end_penalty=0",
        orders=ONE,
    ),
    # Shipping less than the accepted 600 is charged 1 a unit: 100 − 30.
    "an accepted shipment above all demand": worked(
        70,
        "",
        STORED,
        change_penalty=1,
        arcs="S W A fixed_cost=30; W C A",
        inventory="W A end_penalty=0",
        accepted="ship S A 1 600 to=W; ship W A 1 1 to=C",
        orders=ONE,
    ),
    # The route's capacity rises to 40 in period 2, and all 40 come then: 4,000 − 30.
    "a capacity that a disruption raises": worked(
        3970,
        "",
        DIRECT,
        periods=2,
        arcs="S C A capacity=4 fixed_cost=30",
        disruptions="Arcs.capacity multiply 10 start=2",
        orders="C A 40 2 price=100",
    ),
    # A is counted in grams and B in tonnes: 500 − 30 − 5e6 × 0.00001.
    "a recipe across units": worked(
        420,
        "",
        MADE,
        supply="S A cost=0.00001",
        arcs="S P A fixed_cost=30; P C B",
        recipes="AB A -1e6; AB B 1; AD A -1; AD D 1e-6",
        production="P AB",
        inventory="P A end_penalty=0",
        orders="C B 5 1 price=100",
    ),
    # One of the 7 B is missing, which is no rounding error beside millions of A: 3,000 + 600 − 1.
    "a small shortage beside large orders": worked(
        3599,
        "",
        late_penalty=1,
        supply="S A; S B capacity=6",
        arcs="S C A; S C B",
        orders="C A 1e7 1 price=0.0001; C A 2e7 1 price=0.0001; C B 7 1 price=100",
    ),
}


@pytest.mark.parametrize("name", TRAPS)
def test_a_big_m_trap(name):
    TRAPS[name].check()


def test_a_trial_that_runs_out_of_time_does_not_blame_the_input(monkeypatch):
    def unfinished(solver, clock):
        return Incumbent(solver.matrix, GapTarget(gap=1.0, floor=1.0))

    monkeypatch.setattr(ModelSolver, "_trial", unfinished)
    tables = {"periods": 1, "supply": "S A cost=1", "inventory": "W A end_penalty=0"}
    result = solved(network(**tables, arcs="S W A fixed_cost=30; W C A", orders=ONE))
    assert (result.status, result.profit) == ("feasible", pytest.approx(69))


def test_where_nothing_limits_a_flow_the_cell_that_needs_a_capacity_is_named():
    # Any amount of A can be grown, shipped and kept at no cost.
    endless = network(
        periods=1,
        arcs="P W A fixed_cost=30; W C A",
        recipes="Grow A -1; Grow A 2",
        production="P Grow",
        inventory="W A end_penalty=0",
        orders=ONE,
    )
    result = solved(endless)
    assert result.status == "invalid"
    cell = endless.cell(endless.arcs[0], "capacity")
    assert [(problem.table, problem.cell) for problem in result.problems] == [("Arcs", cell)]
