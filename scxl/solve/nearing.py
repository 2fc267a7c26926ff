"""A quick way towards wanted amounts, for large models: each amount may only come closer."""

from dataclasses import replace

import numpy as np

from scxl.common.arrays import Floats
from scxl.solve.clock import Clock
from scxl.solve.closeness import SMALL_MOVE, changed
from scxl.solve.highs import Lp
from scxl.solve.incumbent import DUST, with_decisions
from scxl.solve.matrix import Matrix

WEIGHTS = (0.25 * 2.0 ** np.arange(12)).tolist()
"""Of the solver's money against a unit moved. A row that holds profit up would triple the time."""


class Nearing:
    """Each call starts a little under the weight that the last one needed."""

    def __init__(self, clock: Clock) -> None:
        self.clock, self._first = clock, len(WEIGHTS) // 3

    def nearer(self, matrix: Matrix, x: Floats, wanted: Floats, spare: float) -> Floats | None:
        """A solution with the decisions of `x` and fewer changes, for at most `spare` of profit."""
        held, free = with_decisions(matrix, x), np.isnan(wanted)
        move = np.where(changed(x, wanted), wanted - x, 0.0)
        lower = np.where(free, held.lower, np.minimum(np.maximum(held.lower, x + move), x))
        upper = np.where(free, held.upper, np.maximum(np.minimum(held.upper, x + move), x))
        movable, found = lower < upper, x.copy()
        # A row counts once whatever its size, so a small move is worth most for each unit.
        closeness = (16 * np.sign(move) / (np.abs(move) + SMALL_MOVE))[movable]
        part = replace(held, lower=lower, upper=upper).part(movable, x)
        lp = Lp(part)
        for k in range(self._first, len(WEIGHTS)):
            lp.set_objective(part.objective + closeness / WEIGHTS[k])
            if not lp.solve(self.clock):
                return None
            if part.objective @ (x[movable] - lp.x) <= max(spare, 0.0) + DUST:
                found[movable], self._first = lp.x, max(k - 1, 0)
                return found if changed(found, wanted).sum() < np.count_nonzero(move) else None
        return None
