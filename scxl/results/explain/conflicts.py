"""Which hard rules conflict, the news and the other rules behind that, and what to type."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from scxl.common.problems import Problem
from scxl.common.wording import listing
from scxl.model.elastic import build_elastic
from scxl.network.scenario import Scenario
from scxl.results.explain.breaches import Breach, breaches
from scxl.results.explain.limits import Limit, cuts, full, open_shares
from scxl.results.explain.news import NewsEvent, news_of
from scxl.results.explain.rules import InputRule, capacity_rules, side_rules
from scxl.results.explain.trials import OutOfTime, Trials, culprits
from scxl.solve.clock import Clock
from scxl.solve.duals import LIMITS, DualValues
from scxl.solve.solution import Solution
from scxl.solve.solver import ModelSolver

MOST_OF_A_KIND = 5
MOST_LIMITS = 3
OUT_OF_TIME = (
    "The hard rules conflict, and time ran out before the cause was found. Allow more time, or "
    "fill in end_penalty, late_penalty and shortfall_penalty in Settings."
)
TOO_SMALL = (
    "The hard rules conflict by less than the solver can measure. Fill in end_penalty and "
    "shortfall_penalty in Settings, or round figures that have many decimals."
)
_EASING = [name for name in LIMITS if name not in ("stock", "stored")]
"""A store that is too small is an error of its own."""


@dataclass(frozen=True, eq=False)
class LeastBroken:
    """The plan that breaks the rules least. `harm` weighs its breaches; none is below `bound`."""

    solver: ModelSolver | None
    solution: Solution
    breaches: list[Breach]
    harm: float
    bound: float

    def size_of(self, alike: Sequence[Breach]) -> float:
        rules = {breach.rule for breach in alike}
        return sum(breach.size for breach in self.breaches if breach.rule in rules)

    def beats(self, other: "LeastBroken") -> bool:
        return self.harm < other.bound - 1e-6 * other.harm


def conflicts(scenario: Scenario, clock: Clock, for_trials: float) -> list[Problem]:
    """`for_trials` is the share of the time that may go to finding what is behind them."""
    with clock.branch(share=0.8) as searching:
        least = _least_broken(scenario, searching)
    if least is None or least.solver is None:
        return [scenario.network.setting_problem("error", "time_limit", OUT_OF_TIME)]
    if not least.breaches:
        return [scenario.network.setting_problem("error", "end_penalty", TOO_SMALL)]
    limits = _limits(scenario, DualValues(least.solver, least.solution, clock, idle=True), least)
    with clock.branch(for_trials) as trying:

        def trial(variant: Scenario) -> LeastBroken | None:
            found = _least_broken(variant, trying)
            return found and replace(found, solver=None)

        return _told(scenario, least, limits, Trials(scenario, trial, trying))


def _told(
    scenario: Scenario, least: LeastBroken, limits: list[Problem], trials: Trials[LeastBroken]
) -> list[Problem]:
    news, typed = news_of(scenario.given, scenario.name), _by_cell(scenario, least.breaches)
    errors = [_error(scenario, own, _news_behind(own, news, least, trials)) for own in typed]
    found = _few(errors, typed)
    others = side_rules(scenario), [] if limits else capacity_rules(scenario, _EASING)
    named = {(error.table, error.cell) for error in errors if error.cell}
    warnings = (each for rules in others for each in _rules(scenario, rules, least, trials))
    return found + limits + [each for each in warnings if (each.table, each.cell) not in named]


def _least_broken(scenario: Scenario, clock: Clock) -> LeastBroken | None:
    solver = ModelSolver(build_elastic(scenario))
    solver.add_switches(clock, for_profit=False)
    best, money = solver.begin(gap=0.01, floor=0.0), solver.compiler.money
    solver.search(clock)
    if best.x is None:
        return None
    solution = solver.solution(best.x)
    found = breaches(scenario, solution)
    return LeastBroken(solver, solution, found, -best.value * money, -best.bound * money)


def _by_cell(scenario: Scenario, found: Sequence[Breach]) -> list[list[Breach]]:
    """A group row or a lane is one cell, however many of the rows that it stands for conflict."""
    typed: dict[object, list[Breach]] = defaultdict(list)
    for breach in found:
        source = scenario.network.source(breach.row, breach.column)
        alone = not source[1] or "Disruptions" in breach.fix
        typed[breach.rule if alone else source].append(breach)
    return list(typed.values())


def _error(scenario: Scenario, alike: Sequence[Breach], news: str) -> Problem:
    first, others = alike[0], [breach.subject for breach in alike[1:]]
    safest = (max if first.up else min)(alike, key=lambda breach: breach.figure or 0.0)
    also = f" The same cell holds back {listing(others)}." if others else ""
    message = f"{first.fault}.{also}{news} {safest.advice()}."
    return scenario.network.problem("error", first.row, first.column, message)


def _news_behind(
    alike: Sequence[Breach], news: list[NewsEvent], least: LeastBroken, trials: Trials[LeastBroken]
) -> str:
    """The events without which less is broken, both here and in all."""

    def helps(events: Sequence[NewsEvent]) -> bool:
        other = trials.without(events)
        smaller = other and other.size_of(alike) < least.size_of(alike) * (1 - 1e-6)
        return bool(other and smaller and other.beats(least))

    names: list[str] = []
    try:
        for group in culprits(news, helps):
            names += [event.name for event in group]
    except OutOfTime:
        if not names:
            return " Whether news is behind it could not be established in the time."
    return f" The news behind it: {listing(names)}." if names else ""


def _few(problems: list[Problem], typed: list[list[Breach]]) -> list[Problem]:
    """The rest of a long list with one fix becomes one message that still names every cell."""
    by_fix: dict[str, list[Problem]] = defaultdict(list)
    for problem, alike in zip(problems, typed, strict=True):
        has_figure = alike[0].figure is not None or alike[0].rule[0] == "refused"
        by_fix[str(problem) if has_figure else alike[0].fix].append(problem)
    found = []
    for fix, same in by_fix.items():
        rest = same[MOST_OF_A_KIND:] if len(same) > MOST_OF_A_KIND + 1 else []
        found += same[: len(same) - len(rest)]
        if rest:
            cells = listing([f"{problem.table}!{problem.cell}" for problem in rest], 200)
            message = f"{len(rest):,} more rows conflict in the same way: {cells}. {fix}."
            found.append(replace(rest[0], message=message))
    return found


def _limits(scenario: Scenario, duals: DualValues, least: LeastBroken) -> list[Problem]:
    """The other side of the conflict: the capacities that would ease it most."""
    at_limit, shares = full(least.solution), open_shares(scenario)
    found: dict[object, Problem] = {}
    worth = {name: duals.of_capacity(name) * (shares[LIMITS[name]] > 0) for name in _EASING}
    ranked = sorted(
        (-row.sum(), name, k) for name in worth for k, row in enumerate(worth[name]) if row.any()
    )
    for _, name, k in ranked[: 4 * MOST_LIMITS]:
        more = (worth[name][k] > 1e-9) & at_limit[name][k]
        if len(found) < MOST_LIMITS and (duals.measure({(name, k): more * 1.0}) or 0) > 1e-6:
            # Overtime costs nothing here, so it is used up too.
            limit, periods = (
                Limit("used" if name == "regular" else name, k),
                np.flatnonzero(more) + 1,
            )
            names, source = cuts(scenario, limit, periods), limit.source(scenario)
            words = limit.binding(scenario, periods) + (
                f", because of {listing(names)}" if names else ""
            )
            message = f"Part of the conflict: {words}. More there would ease it."
            found.setdefault(source if source[1] else limit, Problem("warning", *source, message))
    return list(found.values())


def _rules(
    scenario: Scenario, rules: list[InputRule], least: LeastBroken, trials: Trials[LeastBroken]
) -> Iterator[Problem]:
    """Those of these rules without which less is broken."""

    def helps(lifted: Sequence[InputRule]) -> bool:
        other = trials.without(lifted)
        return other is not None and other.beats(least)

    with suppress(OutOfTime):
        for group in islice(culprits(rules, helps), MOST_LIMITS):
            ease = "Without that" if len(group) == 1 else f"Without all {len(group)} such rules"
            for rule in group[: 2 * MOST_LIMITS]:
                message = f"Part of the conflict: {rule.words(scenario)}. {ease}, it would ease."
                yield scenario.network.problem("warning", rule.row(scenario), rule.column, message)
