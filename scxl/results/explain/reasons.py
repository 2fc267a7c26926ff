"""Why an order is late, short, cancelled or unfilled. Every cause in it has been checked."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import chain, islice

from scxl.common.wording import amount, sentence
from scxl.network import days
from scxl.results.discretion import for_customer, in_full, private
from scxl.results.explain.blame import OVERDUE, Blame, blame
from scxl.results.explain.causes import NOT_KNOWN, Causes
from scxl.results.explain.checker import Checker, Comparisons
from scxl.results.explain.news import news_of
from scxl.results.explain.news_effects import NewsEffects
from scxl.results.explain.obstacles import Obstacle
from scxl.results.explain.trade_offs import outranked
from scxl.results.orders import OrderOutcome
from scxl.results.plan import Plan
from scxl.solve.clock import Clock
from scxl.solve.duals import DualValues


def reasons(plan: Plan, duals: DualValues, others: Comparisons, clock: Clock) -> dict[int, str]:
    """By order line, with what is `private` marked. Time goes to the events first, then to quick
    trials, and last to whole solves; each time to the costliest orders first."""
    missed = [outcome for outcome in plan.outcomes if outcome.status != "on time"]
    missed.sort(key=lambda outcome: -outcome.penalty)
    checker = Checker(plan, duals, others, clock)
    news, causes = _News(checker), Causes(checker)
    blames = {outcome: news.blame(outcome) for outcome in missed}
    others.trials.clock.end_within(others.for_causes)
    others.quick.clock.end_within(others.for_causes)
    harmed = [outcome for outcome in missed if blames[outcome].events]
    unharmed = [outcome for outcome in missed if not blames[outcome].events]
    for outcome in unharmed if others.quick.suits else ():
        checker.try_quickly(outcome)
    parts = {}
    for outcome in harmed + unharmed if others.quick.suits else unharmed + harmed:
        blamed = blames[outcome]
        if blamed.events:
            parts[outcome] = [blamed.words, *news.effects(outcome, blamed)]
        else:
            cause = causes.of(outcome)
            parts[outcome] = cause if NOT_KNOWN in cause else [*cause, blamed.words]
        if outcome.order.row.due < 1 and not parts[outcome][0].startswith(OVERDUE):
            parts[outcome].append(OVERDUE)
    return {
        outcome.order.line: _joined([*own, *_terms(plan, outcome)])
        for outcome, own in parts.items()
    }


def _joined(parts: Sequence[str]) -> str:
    ours, theirs = (
        " ".join(map(sentence, dict.fromkeys(filter(None, map(version, parts)))))
        for version in (in_full, for_customer)
    )
    return ours if ours == theirs else private(ours, theirs)


class _News:
    """The part of a reason that is about the news."""

    def __init__(self, checker: Checker) -> None:
        self.checker, self.plan, self.clock = checker, checker.plan, checker.clock
        self.others, self.trials = checker.others, checker.trials
        self.news = news_of(self.plan.scenario.given, self.plan.scenario.name)
        if self.news and self.others.baseline:
            self.trials.known[frozenset(self.news)] = self.others.baseline

    @cached_property
    def news_effects(self) -> NewsEffects:
        return NewsEffects(self.checker.obstacles)

    def blame(self, outcome: OrderOutcome) -> Blame:
        baseline = self.others.baseline

        def is_sure(names: Sequence[str]) -> bool:
            """Two unfinished searches differ by chance, so the news must show on its way."""
            if self.others.proven and baseline and baseline.proven:
                return True
            return bool(self.clock.left and any(self._on_its_way(outcome, names)))

        return blame(outcome, self.news, baseline, self.trials, is_sure)

    def effects(self, outcome: OrderOutcome, blamed: Blame) -> list[str]:
        """How the news reaches the order: what it does itself, or a limit that is worth lifting."""
        if not self.clock.left or outcome.completed == outcome.order.first:
            return []
        own = self._on_its_way(outcome, blamed.events)
        shown = chain(
            islice((e for e in own if not e.is_limit or self.checker.surely_helps(outcome, e)), 1),
            (
                each
                for each in self.checker.likeliest(outcome)
                if self.checker.surely_helps(outcome, each)
            ),
        )
        kept = (
            each
            for each in self.checker.hard_targets(outcome)
            if self.checker.surely_helps(outcome, each)
        )
        return [
            *(words for each in islice(shown, 1) for words in (each.words, each.also)),
            outranked(self.plan, outcome, self.others.unranked),
            *(each.words for each in kept),
        ]

    def _on_its_way(self, outcome: OrderOutcome, names: Sequence[str]) -> Iterator[Obstacle]:
        """What these events do to the order's cheapest way, the weightiest first."""
        obstacles, effects = self.checker.obstacles, self.news_effects
        far, earliest = obstacles.out_of_reach(outcome), obstacles.earliest(outcome)
        as_planned = earliest is None or obstacles.begins_when_it_can(outcome)
        if far and as_planned and effects.lengthens_wait(outcome):
            if earliest and not far.also:
                delays = effects.on(obstacles.trace(outcome, earliest), names)
                far = replace(far, also=next((each.words for each in delays), ""))
            yield far
            return
        period = earliest or outcome.order.first
        until = outcome.completed or self.plan.scenario.periods
        every = (obstacles.where_cut(each, names, until) for each in obstacles.of(outcome, period))
        found = [each for each in every if not set(names).isdisjoint(each.news)]
        yield from (each for each in found if each.weight > obstacles.noise)
        trace = obstacles.trace(outcome, period)
        later = obstacles.trace(outcome, outcome.completed or period)
        for delay in chain(effects.on(trace, names), effects.on(later, names)):
            yield replace(delay, also=effects.dearer_when_due(trace, later))
        yield from (each for each in found if each.weight <= obstacles.noise)


def _terms(plan: Plan, outcome: OrderOutcome) -> Iterator[str]:
    """The order's own terms, and what follows from them."""
    order, settings = outcome.order, plan.network.settings
    missing, typed = amount(order.quantity - outcome.delivered), plan.scenario.given.orders
    if order.whole:
        yield "it must be delivered whole"
    if (due := typed[order.line - 1].due) != order.row.due:
        then, now = (days.named(settings, period) for period in (due, order.row.due))
        is_shut = ("Orders.due", order.line - 1) not in plan.scenario.events
        why = f", as {order.row.customer} receives nothing {days.on(settings, due)}" * is_shut
        yield f"its due date has moved from {then} to {now}{why}"
    if outcome.status == "late" and not outcome.penalty and outcome.completed != order.first:
        yield private("this delay carries no penalty")
    elif outcome.status == "cancelled":
        yield private(f"cancelling it costs {amount(outcome.penalty)}")
    elif outcome.status == "short":
        last = days.named(settings, int(order.last))
        yield f"{missing} is lost, as none may be delivered after {last}"
    elif outcome.status == "unfilled":
        yield f"{missing} is still owed at the end"
