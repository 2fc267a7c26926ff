"""What comes of planning for a single scenario, and planning again whenever that proves wrong.

The new plan is for the likeliest of the scenarios that are left. It never uses news before its day,
so it is also one of the plans among which a hedge chooses.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field

from scxl.common.arrays import Floats
from scxl.network.scenario_tree import Branch, ScenarioTree
from scxl.solve.clock import Clock
from scxl.solve.hedge.alone import Alone
from scxl.solve.hedge.staged import StagedSearch
from scxl.solve.matrix import Matrix


@dataclass(eq=False)
class Course:
    """How a way of planning ends in each scenario. One that is in neither ran out of time."""

    plans: dict[int, Floats] = field(default_factory=dict)
    stuck: set[int] = field(default_factory=set)
    """The scenarios in which it leaves no valid plan."""
    slack: dict[int, float] = field(default_factory=dict)
    """How much more the last plan made for each might earn."""

    def note(self, k: int, alone: Alone, found: StagedSearch | None) -> None:
        """None stands for a start that cannot be made."""
        if found is None or found.infeasible:
            self.stuck.add(k)
        elif found.incumbent and (x := found.x) is not None:
            unproven = max(found.incumbent.bound - found.incumbent.value, 0.0)
            self.slack[k], self.plans[k] = unproven * alone.solver.compiler.money, x


def solved_alone(
    alone: Alone, matrix: Matrix, clock: Clock, share: float, known: Sequence[Floats] = ()
) -> StagedSearch:
    """Takes its share of the time, and more only if that has given no answer."""
    for part in (share, max(share, 0.5)):
        found = alone.search(matrix)
        with clock.branch(part) as own:
            found.run(own, known)
        if found.x is not None or found.infeasible or not clock.left:
            break
    return found


class SinglePlans:
    def __init__(self, tree: ScenarioTree, alone: Sequence[Alone], foresight: Course) -> None:
        self.tree, self.alone, self.foresight = tree, alone, foresight
        self.courses: dict[int, Course] = {}
        """By the scenario that is planned for. Another thread may copy it at any time."""
        self._branches = tree.branches()

    def follow(self, guess: int, clock: Clock) -> None:
        if guess in self.foresight.plans:
            course = Course()
            self._take_foresight(course, guess)
            self._go_on(course, self._branches[0], guess, clock)
            self.courses[guess] = course

    def _go_on(self, course: Course, branch: Branch, guess: int, clock: Clock) -> None:
        """The plan for `guess` is followed to the end of the branch."""
        following = [child for child in self._branches if child.parent is branch]
        for twin in set() if following else set(branch.members) - {guess} - course.stuck:
            self._correct(course, twin, guess, branch.last + 1, clock)
        for child in following:
            left = tuple(k for k in child.members if k not in course.stuck)
            while left and guess not in left:
                new = self.tree.likeliest(left)
                self._correct(course, new, guess, child.first, clock)
                if new in course.plans:
                    self._go_on(course, child, new, clock)
                left = tuple(k for k in left if k != new) if new in course.stuck else ()
            if guess in left:
                self._go_on(course, child, guess, clock)

    def _correct(self, course: Course, truth: int, guess: int, period: int, clock: Clock) -> None:
        if period == 1:
            self._take_foresight(course, truth)
        elif clock.left:
            alone = self.alone[truth]
            matrix = alone.after(self.alone[guess].start_of(course.plans[guess], period))
            share = 1 / (len(self.tree) - len(course.plans) - len(course.stuck))
            course.note(truth, alone, solved_alone(alone, matrix, clock, share) if matrix else None)

    def _take_foresight(self, course: Course, k: int) -> None:
        if k in self.foresight.plans:
            course.plans[k], course.slack[k] = self.foresight.plans[k], self.foresight.slack[k]
