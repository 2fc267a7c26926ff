"""Why an order is late, short, cancelled or unfilled. Every cause in it has been checked."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, islice

from scxl.common.wording import amount, sentence
from scxl.model.rules import stability
from scxl.network import days
from scxl.results.explain.blame import Blame, blame
from scxl.results.explain.fulfilment import fulfilment_of
from scxl.results.explain.news import news_of
from scxl.results.explain.news_effects import NewsEffects
from scxl.results.explain.obstacles import Obstacle, Obstacles
from scxl.results.explain.quick_trials import QuickTrials
from scxl.results.explain.rules import (
    ACCEPTED,
    FIRM,
    InputRule,
    capacity_rules,
    side_rules,
    stock_rules,
)
from scxl.results.explain.trade_offs import outranked, trade_off
from scxl.results.explain.trials import IN_TIME, OutOfTime, Suspect, Trials, culprits
from scxl.results.explain.variants import Variant
from scxl.results.orders import OrderOutcome
from scxl.results.plan import Plan
from scxl.solve.clock import Clock
from scxl.solve.duals import DualValues

LIKELIEST = 3
"""How many obstacles are tried before the order is simply made firm."""
QUICK = 0.5
"""Of the time for causes: the most for the limits that follow an event in a reason."""
OVERDUE = "it was already overdue when the plan begins, and is delivered at once"
FROZEN = "being on time would mean changing what is frozen to the accepted plan"
NOT_WORTH_IT = "at its price and penalty, it would be served no better even without that"
NO_CAUSE = "no plan has it on time, and no single cause of that was found"


@dataclass(frozen=True, eq=False)
class Comparisons:
    """What the plan is set against. A variant is None where time ran out, or it is not needed."""

    best: Plan
    """The plan as the search left it, before it gave up any profit for calm."""
    bound: float
    proven: bool
    baseline: Variant | None
    unranked: Variant | None
    trials: Trials[Variant]
    quick: QuickTrials
    for_causes: float
    """The seconds after which only events are still tried."""


def reasons(plan: Plan, duals: DualValues, others: Comparisons, clock: Clock) -> dict[int, str]:
    """By order line. Time goes to the events first, then to other causes, and last to the limits
    through which the events act; each time to the costliest orders first."""
    missed = [outcome for outcome in plan.outcomes if outcome.status != "on time"]
    missed.sort(key=lambda outcome: -outcome.penalty)
    narrator, trying = _Narrator(plan, duals, others, clock), others.trials.clock
    blames = {outcome: narrator.blame(outcome) for outcome in missed}
    trying.end_within(others.for_causes - trying.elapsed)
    others.quick.clock.end_within(trying.left + QUICK * others.for_causes)
    parts = {o: [*narrator.cause(o), b.words] for o, b in blames.items() if not b.events}
    others.quick.clock.end_within(QUICK * others.for_causes)
    parts |= {o: [b.words, *narrator.effects(o, b)] for o, b in blames.items() if b.events}
    return {
        outcome.order.line: " ".join(
            map(sentence, dict.fromkeys(filter(None, chain(own, _terms(plan, outcome)))))
        )
        for outcome, own in parts.items()
    }


class _Narrator:
    def __init__(self, plan: Plan, duals: DualValues, others: Comparisons, clock: Clock) -> None:
        self.plan, self.scenario, self.duals, self.clock = plan, plan.scenario, duals, clock
        self.others, self.trials = others, others.trials
        self.quick = others.quick
        self.cleared: set[tuple[OrderOutcome, tuple[InputRule, ...]]] = set()
        """The obstacles whose lifting has been seen not to help an order."""
        self.news = news_of(plan.scenario.given, plan.scenario.name)
        if self.news and others.baseline:
            self.trials.known[frozenset(self.news)] = others.baseline

    @cached_property
    def obstacles(self) -> Obstacles:
        return Obstacles(self.plan, self.duals)

    @cached_property
    def news_effects(self) -> NewsEffects:
        return NewsEffects(self.obstacles)

    @cached_property
    def hard_rules(self) -> list[list[InputRule]]:
        return [find(self.scenario) for find in (stock_rules, side_rules, capacity_rules)]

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
        obstacles = self.obstacles
        period = obstacles.earliest(outcome) or outcome.order.first
        weighty = [each for each in obstacles.of(outcome, period) if each.weight > obstacles.noise]
        own = self._on_its_way(outcome, blamed.events)
        shown = chain(
            islice((e for e in own if not e.is_limit or self._surely_helps(outcome, e)), 1),
            (each for each in weighty[:LIKELIEST] if self._surely_helps(outcome, each)),
        )
        kept = (each for each in self._hard_targets(outcome) if self._surely_helps(outcome, each))
        return [
            *(words for each in islice(shown, 1) for words in (each.words, each.also)),
            outranked(self.plan, outcome, self.others.unranked),
            *(each.words for each in kept),
        ]

    def _on_its_way(self, outcome: OrderOutcome, names: Sequence[str]) -> Iterator[Obstacle]:
        """What these events do to the order's cheapest way, the weightiest first."""
        obstacles, effects = self.obstacles, self.news_effects
        far, earliest = obstacles.out_of_reach(outcome), obstacles.earliest(outcome)
        as_planned = earliest is None or obstacles.begins_when_it_can(outcome)
        if far and as_planned and effects.lengthens_wait(outcome):
            if earliest and not far.also:
                delays = effects.on(obstacles.trace(outcome, earliest), names)
                far = replace(far, also=next((each.words for each in delays), ""))
            yield far
            return
        period = earliest or outcome.order.first
        found = [e for e in obstacles.of(outcome, period) if not set(names).isdisjoint(e.news)]
        yield from (each for each in found if each.weight > obstacles.noise)
        trace = obstacles.trace(outcome, period)
        later = obstacles.trace(outcome, outcome.completed or period)
        for delay in chain(effects.on(trace, names), effects.on(later, names)):
            yield replace(delay, also=effects.dearer_when_due(trace, later))
        yield from (each for each in found if each.weight <= obstacles.noise)

    def cause(self, outcome: OrderOutcome) -> list[str]:
        """Of an order that no news has harmed."""
        order = outcome.order
        if outcome.completed == order.first:
            return [OVERDUE]
        if first := outranked(self.plan, outcome, self.others.unranked):
            return [first]
        if not self.clock.left:
            return [f"its cause {IN_TIME}"]
        obstacles = self.obstacles
        far, earliest = obstacles.out_of_reach(outcome), obstacles.earliest(outcome)
        if far is None:
            return self._checked_cause(outcome)
        parts = [far.words, far.also]
        if earliest and earliest != outcome.completed and earliest <= order.last:
            with suppress(OutOfTime):
                parts += self._first_that_helps(
                    outcome, obstacles.of(outcome, earliest)[:LIKELIEST]
                )
        return parts

    def _checked_cause(self, outcome: OrderOutcome) -> list[str]:
        found = self.obstacles.of(outcome, outcome.order.first)
        weighty = [each for each in found if each.weight > self.obstacles.noise][:LIKELIEST]
        try:
            if words := self._first_that_helps(outcome, [*weighty, *self._hard_targets(outcome)]):
                return words
            firm = self.trials.without([InputRule(FIRM, (outcome.order.line - 1,))])
            if firm and firm.plan and _drift(firm.plan) > _drift(self.plan) + self.obstacles.dust:
                alone = self._helps(outcome, [InputRule(ACCEPTED, (0,))])
                return [FROZEN] if alone else [FROZEN, NOT_WORTH_IT]
            if firm and firm.plan:
                return trade_off(self._best_alike(outcome), self.others.bound, outcome, firm)
            words = self._first_that_helps(outcome, found) or self._searched(outcome, found)
            return words or [NO_CAUSE if firm else "no single cause was found"]
        except OutOfTime:
            untried = (each for each in weighty if (outcome, each.rules) not in self.cleared)
            hints = (f"a likely one, not checked: {each.words}" for each in untried)
            return [f"its cause {IN_TIME}", *islice(hints, 1)]

    def _best_alike(self, outcome: OrderOutcome) -> Plan:
        """The more profitable plan, unless the one shown serves this order better."""
        best = self.others.best
        alike = best.outcomes[self.plan.outcomes.index(outcome)]
        return self.plan if fulfilment_of(outcome).beats(fulfilment_of(alike)) else best

    def _hard_targets(self, outcome: OrderOutcome) -> list[Obstacle]:
        trace = self.obstacles.trace(outcome, outcome.order.first)
        return list(self.obstacles.kept_stock(trace, hard=True))[:1]

    def _first_that_helps(self, outcome: OrderOutcome, found: Sequence[Obstacle]) -> list[str]:
        for each in (each for each in found if each.rules):
            helps = self.quick.helps(outcome, each.rules)
            if helps is None or not (helps or self.quick.conclusive):
                helps = self._helps(outcome, each.rules)
            if helps:
                rivals = self.obstacles.forecast(outcome)
                sales = (sold.words for sold in rivals if self._surely_helps(outcome, sold))
                return [each.words, each.also, *sales]
            self.cleared.add((outcome, each.rules))
        return []

    def _surely_helps(self, outcome: OrderOutcome, obstacle: Obstacle) -> bool:
        """For what can be left unsaid, and is not worth a solve of its own."""
        try:
            return bool(self.quick.helps(outcome, obstacle.rules))
        except OutOfTime:
            return False

    def _searched(self, outcome: OrderOutcome, found: Sequence[Obstacle]) -> list[str]:
        """Where no one obstacle explains it: several of them, or any other hard rules."""
        words = {rule: each.words for each in found for rule in each.rules}
        every = list(dict.fromkeys(chain(words, *self.hard_rules)))

        def said(group: Sequence[InputRule]) -> list[str]:
            each = list(dict.fromkeys(words.get(r) or r.words(self.scenario) for r in group))
            together = f"it is held back by {len(each)} things together: {'; '.join(each)}"
            return [together] if len(each) > 1 else each

        for rules in (*self.hard_rules[:1], list(words), *self.hard_rules[1:], every):
            for group in culprits(rules, lambda lifted: self._helps(outcome, lifted)):
                return said(group)
        firm = InputRule(FIRM, (outcome.order.line - 1,))

        def allows(lifted: Sequence[InputRule]) -> bool:
            """An order that gains nothing by being on time is not helped, but could be."""
            return self._helps(outcome, [*lifted, firm])

        group = next(culprits(every, allows), ())
        return [*said(group), *[NOT_WORTH_IT] * (not self._helps(outcome, group))] if group else []

    def _helps(self, outcome: OrderOutcome, suspects: Sequence[Suspect]) -> bool:
        variant = self.trials.without(suspects)
        return variant is not None and variant.helps(outcome.order.line, fulfilment_of(outcome))


def _drift(plan: Plan) -> float:
    """How far the freeze has given way, as it does for a firm order."""
    frozen = stability.frozen_periods(plan.network)
    accepted = stability.accepted_amounts(plan.network) if frozen else {}
    return sum(abs(plan.amounts[name] - own)[:, :frozen].sum() for name, own in accepted.items())


def _terms(plan: Plan, outcome: OrderOutcome) -> Iterator[str]:
    """The order's own terms, and what follows from them."""
    order, settings = outcome.order, plan.network.settings
    missing, typed = amount(order.quantity - outcome.delivered), plan.scenario.given.orders
    if order.whole:
        yield "it must be delivered whole"
    if (due := typed[order.line - 1].due) != order.row.due:
        then, now = (days.named(settings, period) for period in (due, order.row.due))
        yield f"its due date has moved from {then} to {now}"
    if outcome.status == "late" and not outcome.penalty and outcome.completed != order.first:
        yield "this delay carries no penalty"
    elif outcome.status == "cancelled":
        yield f"cancelling it costs {amount(outcome.penalty)}"
    elif outcome.status == "short":
        last = days.named(settings, int(order.last))
        yield f"{missing} is lost, as none may be delivered after {last}"
    elif outcome.status == "unfilled":
        yield f"{missing} is still owed at the end"
