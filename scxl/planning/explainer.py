"""Shares the time that the search has left among the things to be said about a plan."""

import math
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from scxl.common.problems import Problem
from scxl.common.wording import counted
from scxl.model.rules import priority
from scxl.network.scenario import Scenario, apply_scenario
from scxl.planning.side_solve import PlannedElsewhere, SideSolve, wait_off_the_clock
from scxl.planning.waiting_goods import waiting_goods
from scxl.results.explain.bottlenecks import bottlenecks
from scxl.results.explain.checker import Comparisons
from scxl.results.explain.conflicts import conflicts
from scxl.results.explain.news import news_of
from scxl.results.explain.priorities import priority_cost
from scxl.results.explain.quick_trials import QuickTrials
from scxl.results.explain.reasons import reasons
from scxl.results.explain.trials import IN_TIME, Trials
from scxl.results.explain.variants import Variant, solved, unranked
from scxl.results.plan import Plan
from scxl.results.result import Result
from scxl.schema.settings import BASELINE
from scxl.solve.attempt import Attempt
from scxl.solve.clock import Clock
from scxl.solve.duals import DualValues
from scxl.solve.solver import ModelSolver

LEAST_TO_EXPLAIN = 0.5
"""Seconds, even when the search has used up the time limit."""
HEAD_START = 0.25
"""The share of the time limit for which the search has the machine to itself."""
FOR_TRIALS = 1 / 12
"""The share of the time limit for telling events apart; at least as long as the search took."""
FOR_CAUSES = 0.4
"""For checking other causes, as a share of the time that the search took."""
SMALL_MODEL, FOR_LARGE = 5_000, 1 / 120
"""The least share of the time limit for that; a model with fewer columns has `FOR_TRIALS`."""
LARGE_MODEL = 100_000
"""With more columns, a trial that is cut short wastes too much time and memory to be risked."""
NEARLY_OVER = 0.9
"""After this share of the time limit, a baseline that is planned beside the plan is ending too."""
NOT_BEST = (
    "The search ended before this plan was proven within the gap, so a better plan may serve some "
    "of the orders that this one misses, whatever the news: do not call their customers yet."
)
GAP_LEFT_OPEN = (
    "This large network was planned product by product, and that search ended by itself without "
    "proving the plan within the gap. A better plan may serve some of the orders that this one "
    "misses, whatever the news. Before you call about one, make it firm and plan again."
)
TOO_LARGE = "was not established for a network this large"
CHECK_BY_HAND = "To check a cause, take it out of the input and plan again."
MORE_TIME = "Allow more time."
TWICE_AS_LONG = "Allow more time: with a limit of {:,} seconds, reasons get at least twice as long."
BOTTLENECKS_CUT = f"Bottlenecks may lack rows: what each limit is worth {IN_TIME}."
ESTIMATED = (
    "This large network was planned product by product, so the figures in Bottlenecks are "
    "rough estimates. To check one, add the capacity in Disruptions and plan again."
)

Sides = dict[str, SideSolve | PlannedElsewhere]
"""The solves that the plan is compared with, by name."""


@dataclass
class Explanation:
    reasons: dict[int, str] = field(default_factory=dict)
    bottlenecks: list[dict[str, Any]] = field(default_factory=list)
    figures: dict[str, Any] = field(default_factory=dict)
    """Items of the Summary."""
    problems: list[Problem] = field(default_factory=list)


class Explainer:
    def __init__(self, scenario: Scenario, gap: float, baseline: Future[Result] | None) -> None:
        """`baseline` spares a solve where the caller plans it anyway."""
        self.scenario, self.gap = scenario, gap
        self.clock, self.trial_seconds = Clock(0), 0.0
        self.limit = self.search_seconds = 0.0
        self.baseline = baseline
        self.sides: Sides = {}
        if priority.ranks(scenario):
            self.sides["unranked"] = SideSolve(lambda: unranked(scenario), gap)
        if news_of(scenario.given, scenario.name):
            own = SideSolve(lambda: apply_scenario(scenario.given, BASELINE), gap)
            self.sides[BASELINE] = PlannedElsewhere(baseline) if baseline else own

    def keep_up(self, search: Clock) -> None:
        """A long search would leave no time for the solves that the plan is compared with."""
        if search.elapsed > HEAD_START * (search.deadline - search.began):
            for side in self.sides.values():
                side.start(search.left)

    def begin(self, search: Clock) -> Clock:
        self.clock = Clock(max(search.left, LEAST_TO_EXPLAIN, search.elapsed / 25))
        self.limit, self.search_seconds = search.deadline - search.began, search.elapsed
        self.trial_seconds = max(FOR_TRIALS * self.limit, search.elapsed, LEAST_TO_EXPLAIN)
        return self.clock

    def stop(self) -> None:
        for side in self.sides.values():
            side.stop()

    def conflicts(self) -> list[Problem]:
        self.stop()
        return conflicts(self.scenario, self.clock, self._trial_share())

    def explain(
        self, attempt: Attempt, solver: ModelSolver, plan: Plan, bound: float, *, proven: bool
    ) -> Explanation:
        lines = {outcome.order.line for outcome in plan.outcomes if outcome.status != "on time"}
        said, missed = Explanation(), bool(lines)
        wanted = self._start_sides(solver, missed=missed)
        with self.clock.branch(share=0.5 if missed and not solver.by_blocks else 1.0) as pricing:
            duals = DualValues(solver, plan.solution, pricing, idle=attempt.finished)
        with ThreadPoolExecutor(1, "scxl") as pool, self.clock.branch() as measuring:
            limits = pool.submit(_bottlenecks, plan, duals.measuring(measuring, apart=missed))
            if solver.by_blocks:
                wait([limits])
                wanted = self._make_room(solver, duals, wanted)
            with self.clock.branch(share=0.8) as waiting:
                found = {name: side.result(waiting) for name, side in wanted.items()}
            best = _before_calm(attempt, solver) or plan
            if "unranked" in found:
                profit, hurried = best.money["profit"], self._hurried(attempt)
                said.figures["priority_cost"], said.problems = priority_cost(
                    plan.network, profit, bound, found["unranked"], hurried=hurried
                )
            if missed:
                with self._trials(attempt, duals, lines) as (trials, quick):
                    others = Comparisons(
                        *(best, bound, proven, found.get(BASELINE), found.get("unranked")),
                        *(trials, quick, self._seconds_for_causes(solver), self.search_seconds),
                    )
                    said.reasons = reasons(plan, duals, others, self.clock)
            said.bottlenecks, cautions = limits.result()
        if missed and not proven and ended_by_itself(attempt):
            said.problems.append(plan.network.setting_problem("warning", "gap", GAP_LEFT_OPEN))
        elif missed and not proven:
            cautions.append(NOT_BEST)
        hurried = self._hurried(attempt)
        advice = self._advice(solver) if hurried else None
        said.problems += _warnings(plan, said, cautions, advice, estimated=duals.estimated)
        if not hurried:
            said.reasons = {k: text.replace(IN_TIME, TOO_LARGE) for k, text in said.reasons.items()}
        said.problems += waiting_goods(plan)
        return said

    @contextmanager
    def _trials(
        self, attempt: Attempt, duals: DualValues, lines: set[int]
    ) -> Iterator[tuple[Trials[Variant], QuickTrials]]:
        """Neither kind may take all the time: the findings have still to be put into words."""
        with self.clock.branch(self._trial_share()) as trying, self.clock.branch(0.6) as quick:
            trials = Trials(self.scenario, lambda each: solved(each, self.gap, trying), trying)
            large = len(duals.solver.core.objective) > LARGE_MODEL
            trials.shortest = (self.search_seconds if large else attempt.build_seconds) / 2
            yield trials, QuickTrials(duals, lines, quick)

    def _hurried(self, attempt: Attempt) -> bool:
        """Whether what is not known is put down to the time limit. Not so where a split network
        has most of it left: each check of one is a long solve, and few are made."""
        return not (ended_by_itself(attempt) and self.clock.left > self.limit / 2)

    def _advice(self, solver: ModelSolver) -> str:
        """Reasons get only a share of the limit, so a little more time may not help at all."""
        if solver.by_blocks or self.clock.left < self.limit / 10:
            return MORE_TIME
        limit = 2 * self._seconds_for_causes(solver) / _least_for_causes(solver)
        return TWICE_AS_LONG.format(math.ceil(limit / 10) * 10)

    def _start_sides(self, solver: ModelSolver, *, missed: bool) -> Sides:
        """Only the reasons need the baseline."""
        if missed and self.baseline and self.search_seconds > NEARLY_OVER * self.limit:
            wait_off_the_clock(self.baseline, self.clock)
        wanted = {name: side for name, side in self.sides.items() if missed or name != BASELINE}
        for side in () if solver.by_blocks else wanted.values():
            side.start(self.clock.left)
        return wanted

    def _make_room(self, solver: ModelSolver, duals: DualValues, wanted: Sides) -> Sides:
        """The sides that a split network has time for: each needs the memory that the plan did,
        and as long."""
        duals.release()
        solver.priced, took = None, self.search_seconds
        self.trial_seconds = FOR_TRIALS * self.limit * (FOR_TRIALS * self.limit > took)
        if 0.8 * self.clock.left > took:
            return wanted
        return {name: side for name, side in wanted.items() if isinstance(side, PlannedElsewhere)}

    def _trial_share(self) -> float:
        return min(self.trial_seconds / max(self.clock.left, LEAST_TO_EXPLAIN), 0.8)

    def _seconds_for_causes(self, solver: ModelSolver) -> float:
        least = _least_for_causes(solver) * self.limit
        return max(FOR_CAUSES * self.search_seconds, least, LEAST_TO_EXPLAIN)


def _least_for_causes(solver: ModelSolver) -> float:
    return FOR_TRIALS if len(solver.core.objective) < SMALL_MODEL else FOR_LARGE


def ended_by_itself(attempt: Attempt) -> bool:
    """Whether a search product by product came to its end before the time limit."""
    by_blocks = attempt.solver is not None and attempt.solver.by_blocks
    return by_blocks and attempt.finished and not attempt.out_of_time


def _bottlenecks(plan: Plan, duals: DualValues) -> tuple[list[dict[str, Any]], list[str]]:
    """The rows, and a caution if some may be missing."""
    rows = bottlenecks(plan, duals)
    return rows, [] if duals.known and duals.clock.left else [BOTTLENECKS_CUT]


def _before_calm(attempt: Attempt, solver: ModelSolver) -> Plan | None:
    """What calm gives up is the cost neither of a priority nor of an order."""
    searched = attempt.standing(calm=False).x
    if attempt.calm_plan is None or searched is None:
        return None
    return Plan(solver.solution(searched))


def _warnings(
    plan: Plan, said: Explanation, cautions: list[str], advice: str | None, *, estimated: bool
) -> Iterator[Problem]:
    """`advice` is None where more time would not help."""
    if unsure := sum(IN_TIME in reason for reason in said.reasons.values()):
        lines = counted(unsure, "order line")
        cautions = [*cautions, f"For {lines}, some of the reason {IN_TIME}."]
    if cautions and advice is None:
        message = " ".join([*cautions, CHECK_BY_HAND]).replace(IN_TIME, TOO_LARGE)
        yield plan.network.setting_problem("warning", "gap", message)
    elif cautions and advice:
        message = " ".join([*cautions, advice])
        yield plan.network.setting_problem("warning", "time_limit", message)
    if estimated and said.bottlenecks:
        yield plan.network.setting_problem("warning", "gap", ESTIMATED)
