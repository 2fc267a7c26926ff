"""The best plan of a matrix: the freeze first, then what its family `served` holds, then profit."""

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from scxl.common.arrays import Floats
from scxl.solve.clock import Clock
from scxl.solve.highs import Lp
from scxl.solve.incumbent import DUST, GapTarget, Incumbent, violation
from scxl.solve.matrix import Matrix
from scxl.solve.ranks import EXACT, Ranks
from scxl.solve.search import Separator, search


class StagedSearch:
    """Another thread may read `incumbent` at any time.

    `costs` are as in Incumbent. `lp`, if given, has the matrix's rows, and lends its basis.
    """

    def __init__(
        self,
        matrix: Matrix,
        target: GapTarget,
        costs: Floats | None,
        separate: Separator | None,
        *,
        whole_numbers: bool,
        lp: Lp | None = None,
    ) -> None:
        self.matrix = self._given = matrix
        self.target, self.costs, self.separate = target, costs, separate
        self.has_whole_numbers, self.lp = whole_numbers, lp
        self.incumbent: Incumbent | None = None
        self.ranks_proven = True
        """False if time ran out before what comes before profit was settled."""
        self._served, self._drift = (
            np.arange(len(matrix.objective))[matrix.families[name]] for name in ("served", "drift")
        )

    @property
    def x(self) -> Floats | None:
        return self.incumbent.x if self.incumbent else None

    @property
    def infeasible(self) -> bool:
        return self.x is None and bool(self.incumbent and self.incumbent.bound == -math.inf)

    def run(self, clock: Clock, known: Iterable[Floats] = ()) -> None:
        """`known` are plans to fall back on. Those that break a rule are passed over."""
        plans = list(known)
        self._solve(0.0, plans, clock)
        if self.infeasible and len(self._drift):
            self.incumbent, drift = None, self._least_drift(clock)
            if drift is not None:
                self._solve(drift, plans, clock)

    def offer(self, x: Floats) -> None:
        """Keeps it if it is valid as it stands, and no worse."""
        matrix, incumbent = self.matrix, self.incumbent
        valid = violation(matrix, x) <= 5 * DUST and (x <= matrix.upper + 5 * DUST).all()
        if valid and incumbent:
            value, lead = float(matrix.objective @ x), incumbent.service_lead(x)
            if lead > 0 or (lead == 0 and value >= incumbent.value - DUST / 100):
                incumbent.best = (value, x)

    def hold_service(self, least: Floats) -> None:
        self.matrix.lower[self._served] = least
        if self.lp:
            self.lp.bound(self._served, least, math.inf)

    def _solve(self, drift: float, known: list[Floats], clock: Clock) -> None:
        lower, upper = self._given.lower.copy(), self._given.upper.copy()
        upper[self._drift] = np.minimum(upper[self._drift], drift)
        self.matrix = replace(self._given, lower=lower, upper=upper)
        if self.lp:
            self.lp.set_objective(self.matrix.objective)
            self.lp.set_bounds(lower, upper)
        incumbent = Incumbent(self.matrix, self.target, ranks=self._served)
        incumbent.costs, self.incumbent = self.costs, incumbent
        for x in known:
            self.offer(x)
        lp = self.lp = self.lp or Lp(self.matrix)
        if len(self._served):
            ranks, self.ranks_proven = Ranks(self), False
            ranks.serve(clock)
            self.ranks_proven = ranks.proven
        search(incumbent, lp, clock, None, self.separate, whole_numbers=self.has_whole_numbers)

    def _least_drift(self, clock: Clock) -> float | None:
        """Infinite where no move helps, so that the next solve gives the proof."""
        objective = np.zeros(len(self.matrix.objective))
        objective[self._drift] = -1.0
        best = Incumbent(replace(self._given, objective=objective), EXACT)
        with clock.branch(share=0.5) as briefly:
            search(best, Lp(best.matrix), briefly, whole_numbers=self.has_whole_numbers)
        if best.x is None:
            return math.inf if best.bound == -math.inf else None
        return DUST / 100 - best.value
