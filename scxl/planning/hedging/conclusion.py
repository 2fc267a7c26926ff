"""Turns where a hedge's solves ended into audited plans, and the figures to set beside them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from scxl.audit.alike import audit_alike
from scxl.common.arrays import Floats
from scxl.common.problems import Problem
from scxl.network.scenario_tree import ScenarioTree
from scxl.planning.conclusion import NOISE, audited, gap_of
from scxl.planning.hedging.search import HedgeSearch
from scxl.planning.hedging.single_plans import Course
from scxl.planning.waiting_goods import waiting_goods
from scxl.results.plan import Plan
from scxl.results.result import Result, Status
from scxl.solve.hedge.together import Together


@dataclass(frozen=True)
class Score:
    profit: float
    fill_rate: float


@dataclass(frozen=True, eq=False)
class Scores:
    """How one way of planning ends, by scenario. One that is in neither was not worked out."""

    by_scenario: Mapping[int, Score]
    stuck: frozenset[int] = frozenset()
    slack: float = 0.0
    """How much more it might be expected to earn, were its plans solved to no gap."""


@dataclass(frozen=True, eq=False)
class HedgedPlans:
    """Without a plan for every scenario, it has only a status and problems."""

    status: Status
    problems: tuple[Problem, ...] = ()
    plans: tuple[Result, ...] = ()
    hedged: Scores = field(default_factory=lambda: Scores({}))
    foresight: Scores = field(default_factory=lambda: Scores({}))
    singles: Mapping[int, Scores] = field(default_factory=dict)
    """By the scenario that is planned for."""
    single_plans: Mapping[int, Plan] = field(default_factory=dict)
    profit: float | None = None
    bound: float | None = None
    gap: float | None = None
    without_service: float = 0.0
    """The expected profit of the hedge that has no service level to keep."""
    level_proven: bool = True


def conclude(search: HedgeSearch) -> HedgedPlans:
    """Of a search that has an answer."""
    together, answer, free, tree = search.together, search.answer, search.free, search.tree
    assert together and answer and answer.incumbent and free and free.incumbent
    incumbent, money = answer.incumbent, together.money
    value, x = incumbent.best
    assert x is not None
    parts = together.parts(x)
    plans = [_plan(together, k, part) for k, part in enumerate(parts)]
    # A scenario's plan is no best plan of that scenario alone, so it has no bound of its own.
    results = tuple(audited(plan, "feasible", None, None) for plan in plans)
    faults = [problem for result in results if not result.has_plan for problem in result.problems]
    tables = {result.scenario: result.tables for result in results}
    if faults := faults or audit_alike(tree.network, tables):
        return HedgedPlans("no_plan", tuple(faults))

    scores = {k: _score(plan) for k, plan in enumerate(plans)}
    profit = float(tree.probabilities @ [score.profit for score in scores.values()])
    bound = max(incumbent.bound * money if search.big_ms_hold else math.inf, profit)
    gap = gap_of(profit, bound, incumbent.target_for(value, x).size(value) * money)
    settled = answer.ranks_proven and search.level_proven
    proven = gap is not None and gap <= search.gap + NOISE and settled
    courses = dict(search.singles.courses if search.singles else {})
    return HedgedPlans(
        "optimal" if proven else "feasible",
        (*(p for result in results for p in result.problems), *_waiting(tree, plans)),
        results,
        Scores(scores, slack=bound - profit),
        _scores(together, _best_known(together, search.foresight, parts, courses)),
        {guess: _scores(together, course) for guess, course in sorted(courses.items())},
        {guess: _plan(together, guess, course.plans[guess]) for guess, course in courses.items()},
        *(profit, bound if bound < math.inf else None, gap),
        without_service=profit if free is answer else max(free.incumbent.value * money, profit),
        level_proven=search.level_proven,
    )


def _waiting(tree: ScenarioTree, plans: Sequence[Plan]) -> list[Problem]:
    """In the likeliest scenario in which any goods wait at a closed site."""
    for k in sorted(range(len(tree)), key=lambda k: -tree.probabilities[k]):
        if found := waiting_goods(plans[k]):
            return [replace(p, message=f"In '{tree.names[k]}': {p.message}") for p in found]
    return []


def _plan(together: Together, k: int, x: Floats) -> Plan:
    return Plan(together.alone[k].solver.solution(x))


def _score(plan: Plan) -> Score:
    return Score(plan.money["profit"], plan.service()["fill_rate"])


def _scores(together: Together, course: Course) -> Scores:
    scores = {k: _score(_plan(together, k, x)) for k, x in sorted(course.plans.items())}
    odds = together.tree.probabilities
    slack = sum(float(odds[k]) * course.slack[k] for k in scores if odds[k])
    return Scores(scores, frozenset(course.stuck), slack)


def _best_known(
    together: Together, foresight: Course, hedged: list[Floats], singles: Mapping[int, Course]
) -> Course:
    """Within the gap, a plan that was made without foresight can be the better one."""
    best = Course()
    for k, x in dict(foresight.plans).items():
        rivals = [hedged[k], *(own.plans[k] for own in singles.values() if k in own.plans)]
        alone = together.alone[k]
        best.plans[k] = alone.best_of([x, *rivals])
        best.slack[k] = max(foresight.slack[k] + alone.profit(x) - alone.profit(best.plans[k]), 0)
    return best
