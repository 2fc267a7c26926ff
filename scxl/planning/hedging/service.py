"""The best hedge that keeps a service level or, if none can, the highest level that one can."""

from dataclasses import replace

import numpy as np

from scxl.common.arrays import Bools, Floats
from scxl.model.hedge.joint import ServiceLevel
from scxl.solve.clock import Clock
from scxl.solve.hedge.staged import StagedSearch
from scxl.solve.hedge.together import Together
from scxl.solve.matrix import Matrix

SHARE = 0.4
"""Of the time that is left, for each search before the last."""


class ServiceSearch:
    """`free` is the hedge with no service level. The freeze gives way no further than there.

    The relaxation says little about which scenarios are to reach the level, so each search is
    first made for those that come closest to it.
    """

    def __init__(self, together: Together, service: ServiceLevel, free: StagedSearch) -> None:
        self.together, self.service = together, service
        self.found: StagedSearch | None = None
        self.level_proven = False
        """Whether it is shown that no plan has a higher level, up to the one asked for."""
        self._most_drift = free.matrix.upper[free.matrix.families["drift"]]
        self._odds = together.tree.probabilities
        self._needed = 1 - self._odds < service.least_odds
        """The scenarios without which the rest are not likely enough."""
        assert free.x is not None
        self._plan = together.joined(together.parts(free.x), with_service=True)

    def run(self, clock: Clock) -> None:
        level = self.service.fill_rate
        with clock.branch(SHARE) as own:
            most = self.together.most_fill_rates(own)
        # To prove that the joint model has no plan would take far longer than these did.
        if self.service.is_met(self.service.reached(most, self._odds)):
            self.level_proven = self._keep(level, clock)
        if not self.level_proven:
            self._keep(self._highest_level(clock), clock)

    def _keep(self, level: float, clock: Clock) -> bool:
        """False if the closest scenarios give no plan with that level."""
        closest = self._closest()
        if (closest != self._needed).any():
            trial = self._tried(self._keeping(level, closest), clock)
            if trial.x is not None:
                self._plan = trial.x
            elif self.together.level(self.together.parts(self._plan)) < level:
                return False
        found = self.found = self.together.search(self._keeping(level, None))
        found.run(clock, [self._plan])
        return found.x is not None

    def _highest_level(self, clock: Clock) -> float:
        closest = self._closest()
        for reaching in (closest, None):
            matrix = self._keeping(0.0, reaching)
            objective = np.zeros(len(matrix.objective))
            objective[self.together.stack.families["served"].start] = 1.0
            families = {**matrix.families, "served": slice(0, 0)}
            aim = replace(matrix, objective=objective, families=families)
            found = self._tried(aim, clock, exact=True)
            if found.x is not None:
                self._plan = self.together.joined(self.together.parts(found.x), with_service=True)
            level = self.together.level(self.together.parts(self._plan))
            settled = bool(found.incumbent and found.incumbent.settled)
            no_choice = reaching is None or (closest == self._needed).all()
            self.level_proven = self.service.is_met(level) or bool(settled and no_choice)
            if self.level_proven:
                break
        return level

    def _tried(self, matrix: Matrix, clock: Clock, *, exact: bool = False) -> StagedSearch:
        found = self.together.search(matrix, exact=exact)
        with clock.branch(SHARE) as own:
            found.run(own, [self._plan])
        return found

    def _closest(self) -> Bools:
        """The scenarios that are needed, and then the best served until they are likely enough."""
        rates: Floats = self.together.fill_rates(self.together.parts(self._plan))
        chosen: Bools = self._needed.copy()
        for k in np.argsort(-rates, kind="stable"):
            chosen[k] |= self._odds[chosen].sum() < self.service.least_odds
        return chosen

    def _keeping(self, level: float, reaching: Bools | None) -> Matrix:
        """With None, the search chooses the scenarios that reach it."""
        matrix = self.together.keeping(level)
        matrix.upper[matrix.families["drift"]] = self._most_drift
        matrix.lower[matrix.families["reaches"]] = self._needed if reaching is None else reaching
        return matrix
