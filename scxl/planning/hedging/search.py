"""The solves of a hedge, in the order in which their answers matter, under one time limit."""

from contextlib import suppress

import numpy as np

from scxl.common.arrays import Floats
from scxl.model.hedge.joint import ServiceLevel
from scxl.model.hedge.scenarios import ordered
from scxl.network.scenario_tree import ScenarioTree
from scxl.planning.hedging.service import ServiceSearch
from scxl.planning.hedging.single_plans import Course, SinglePlans, solved_alone
from scxl.solve.clock import Clock
from scxl.solve.hedge.staged import StagedSearch
from scxl.solve.hedge.together import Together
from scxl.solve.heuristics.keeping import keep_cancelled

# Each is a share of the time that is left.
FORESIGHT, FIRST_PLAN, HEDGE, PROOF, ENDINGS = 0.25, 0.2, 0.75, 0.5, 0.3


class HedgeSearch:
    """`run` does the work; another thread may read what it has at any time."""

    def __init__(self, tree: ScenarioTree, service: ServiceLevel | None, gap: float) -> None:
        self.tree, self.service, self.gap = tree, service, gap
        self.task = "Building the model of all scenarios"
        self.together: Together | None = None
        self.foresight = Course()
        self.singles: SinglePlans | None = None
        self.free: StagedSearch | None = None
        """For the best expected profit, with no service level."""
        self._for_service: ServiceSearch | None = None
        self.big_ms_hold: bool | None = None
        """False if some are guesses, which makes the bound worthless. None until it is known."""

    @property
    def answer(self) -> StagedSearch | None:
        """The search for the service level, if `free` misses that; otherwise `free`."""
        found = self._for_service.found if self._for_service else None
        return found if found and found.x is not None else self.free

    @property
    def level_proven(self) -> bool:
        """Whether no plan comes closer to the service level than the answer does."""
        together, x = self.together, self.answer.x if self.answer else None
        if together and x is not None and self._serves(together, x):
            return True
        searched = self._for_service if self.answer is not self.free else None
        return bool(searched and searched.level_proven)

    def run(self, clock: Clock) -> None:
        with suppress(TimeoutError):
            self.together = Together(self.tree, self.service, self.gap, clock)
        if (together := self.together) is None:
            return
        if all(alone.solver.proven for alone in together.alone):
            self.big_ms_hold = True
        self._with_foresight(together, clock)
        if self.foresight.stuck:
            return
        singles = self.singles = SinglePlans(self.tree, together.alone, self.foresight)
        first, *others = np.argsort(-self.tree.probabilities, kind="stable").tolist()
        self._follow(singles, first, clock, FIRST_PLAN)
        self._hedge(together, clock)
        if self.answer is None or self.answer.x is None:
            return
        hedges = [found for found in dict.fromkeys((self.answer, self.free)) if found]
        for found in hedges:
            self._improve_endings(together, found, clock)
        for done, guess in enumerate(others):
            self._follow(singles, guess, clock, min(2 / (len(others) - done), 1.0))
        # Within the gap, the plan for a single scenario can be the better one.
        for found in hedges:
            for x in self._known(together, with_service=found is not self.free):
                self._offer(together, found, x)

    def _with_foresight(self, together: Together, clock: Clock) -> None:
        for k, alone in enumerate(together.alone):
            self.task = f"Planning '{self.tree.names[k]}' alone"
            found = solved_alone(alone, alone.matrix, clock, FORESIGHT / len(self.tree))
            self.foresight.note(k, alone, found)

    def _follow(self, singles: SinglePlans, guess: int, clock: Clock, share: float) -> None:
        self.task = f"Trying the plan for '{self.tree.names[guess]}' in the other scenarios"
        with clock.branch(share) as own:
            singles.follow(guess, own)

    def _hedge(self, together: Together, clock: Clock) -> None:
        self.task = "Hedging"
        free = self.free = together.search(together.keeping(None))
        with clock.branch(HEDGE / (2 if self.service else 1)) as own:
            free.run(own, self._known(together, with_service=False))
        if free.x is None and not free.infeasible and clock.left:
            free.run(clock)
        if self.service and free.x is not None and not self._serves(together, free.x):
            self.task = "Hedging for the service level"
            self._for_service = ServiceSearch(together, self.service, free)
            with clock.branch(HEDGE) as own:
                self._for_service.run(own)
        found = (self.answer or free).incumbent
        if self.big_ms_hold is None and found and found.x is not None:
            with clock.branch(PROOF) as own:
                holds = together.big_ms_hold(found.value * together.money, own)
                self.big_ms_hold = holds if holds or own.left else None

    def _serves(self, together: Together, x: Floats) -> bool:
        return not self.service or self.service.is_met(together.level(together.parts(x)))

    def _known(self, together: Together, *, with_service: bool) -> list[Floats]:
        courses = self.singles.courses.values() if self.singles else ()
        return [
            together.joined([c.plans[k] for k in range(len(self.tree))], with_service=with_service)
            for c in courses
            if len(c.plans) == len(self.tree)
        ]

    def _offer(self, together: Together, found: StagedSearch, x: Floats) -> None:
        """The plan that stands for the service level as well must go on meeting it."""
        if found is not self.answer or found is not self.free or self._serves(together, x):
            found.offer(x)

    def _improve_endings(self, together: Together, found: StagedSearch, clock: Clock) -> None:
        """Plans each scenario again from the day it is known. An unlikely one weighs so little
        that the joint gap would allow it a poor plan."""
        assert found.x is not None
        self.task, parts = "Improving each scenario's ending", together.parts(found.x)
        level = together.level(parts) if self.service and found is self.answer else 0.0
        with clock.branch(ENDINGS) as own:
            for k, alone in enumerate(together.alone):
                matrix = alone.after(alone.start_of(parts[k], self.tree.alone_from(k)))
                if matrix is None or not own.left:
                    continue
                if level and together.fill_rates(parts)[k] >= level:
                    least = level * ordered(self.tree.scenarios[k]) / alone.solver.compiler.unit
                    matrix.lower[matrix.families["punctual"]] = least
                with own.branch(1 / (len(parts) - k)) as brief:
                    ending = solved_alone(alone, matrix, brief, 0.5, [parts[k]])
                    if ending.incumbent and ending.lp:
                        keep_cancelled(ending.incumbent, ending.lp, brief)
                parts[k] = parts[k] if ending.x is None else ending.x
        self._offer(together, found, together.joined(parts, with_service=found is not self.free))
