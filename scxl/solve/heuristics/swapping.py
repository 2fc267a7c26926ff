"""Drops, adds and swaps one fixed cost at a time, as in choosing which depots to open.

It is for a few such decisions over very many flows, where the relaxation opens a little of each
and a node of branch and bound takes seconds.
"""

from itertools import cycle

import numpy as np

from scxl.common.arrays import Ints
from scxl.solve.clock import Clock
from scxl.solve.highs import Lp
from scxl.solve.incumbent import DUST, Incumbent
from scxl.solve.matrix import Matrix

COLUMNS_PER_DECISION, LEAST_COLUMNS = 100, 10_000
RIVALS = 2
"""How many of the switches that lose most to a new one are tried in exchange for it."""


def suits(matrix: Matrix) -> bool:
    least = max(COLUMNS_PER_DECISION * int(matrix.integer.sum()), LEAST_COLUMNS)
    return len(matrix.objective) > least and bool(matrix.objective[matrix.switches.on].any())


def swap(incumbent: Incumbent, clock: Clock) -> None:
    """Until no single move gains."""
    if incumbent.x is None:
        return
    matrix, switches = incumbent.matrix, incumbent.matrix.switches
    lp, integers = Lp(matrix), np.flatnonzero(matrix.integer)

    def gains(*flipped: int) -> bool | None:
        """None if that leaves no plan."""
        assert incumbent.x is not None
        x, columns = incumbent.x.copy(), switches.on[list(flipped)]
        x[columns] = 1 - x[columns]
        lp.bound(integers, x[integers], x[integers])
        if not lp.solve(clock):
            return None
        return lp.value > incumbent.value + DUST and incumbent.offer(lp.x, clock)

    def moves(k: int) -> bool:
        before = incumbent.x
        assert before is not None
        gained = gains(k)
        if gained is not False or before[switches.on[k]]:
            return bool(gained)
        loss = (before - lp.x)[switches.amount]
        rivals: Ints = np.argsort(-loss, kind="stable")[:RIVALS]
        return any(gains(k, rival) for rival in rivals.tolist() if loss[rival] > DUST)

    costly = np.flatnonzero(matrix.objective[switches.on])
    # Dropping comes first, the least used first: what is left is the start for the swaps.
    for k in costly[np.argsort(incumbent.x[switches.amount[costly]], kind="stable")].tolist():
        if incumbent.x[switches.on[k]]:
            gains(k)
    failures = 0
    cheapest_first = costly[np.argsort(-matrix.objective[switches.on[costly]], kind="stable")]
    for k in cycle(cheapest_first.tolist()):
        if failures >= len(costly) or incumbent.settled or not clock.left:
            return
        failures = 0 if moves(k) else failures + 1
