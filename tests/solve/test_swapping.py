"""A few fixed costs over many flows: which depots to open."""

import math
import random

import numpy as np
import pytest

from scxl.solve.clock import Clock
from scxl.solve.heuristics.swapping import suits, swap
from scxl.solve.highs import Lp, solve_mip
from tests.solve.test_search import solver_of
from tests.support import network


def depots(seed, count=8, customers=25):
    chance = random.Random(seed)
    sites, shops = (
        [(chance.random(), chance.random()) for _ in range(n)] for n in (count, customers)
    )
    arcs = [f"S W{k} A capacity=100 fixed_cost={chance.randint(200, 300)}" for k in range(count)]
    arcs += [
        f"W{k} C{j} A cost={10 * math.dist(site, shop):.2f}"
        for k, site in enumerate(sites)
        for j, shop in enumerate(shops)
    ]
    orders = [f"C{j} A {chance.randint(5, 15)} 1" for j in range(customers)]
    return solver_of(network(periods=1, supply="S A", arcs=arcs, orders=orders))


@pytest.mark.parametrize("seed", [1, 2])
def test_from_every_depot_open_it_comes_near_the_optimum(seed):
    solver, clock = depots(seed), Clock(60)
    matrix, incumbent = solver.matrix, solver.begin(0.0)
    lp = Lp(matrix.at_least(matrix.switches.on, np.ones(len(matrix.switches))))
    assert lp.solve(clock) and incumbent.offer(lp.x, clock)
    best = solve_mip(matrix, clock, mip_rel_gap=0.0).bound
    assert incumbent.value < 1.3 * best
    swap(incumbent, clock)
    assert incumbent.value == pytest.approx(best, rel=0.02)
    assert not suits(matrix)  # So small a model is left to branch and bound.
