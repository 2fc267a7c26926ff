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
    SCARCE,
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
    """The seconds for all trials but those of events."""
    search_seconds: float


def reasons(plan: Plan, duals: DualValues, others: Comparisons, clock: Clock) -> dict[int, str]:
    """By order line. Time goes to the events first, then to quick trials, and last to whole solves
    for other causes; each time to the costliest orders first."""
    missed = [outcome for outcome in plan.outcomes if outcome.status != "on time"]
    missed.sort(key=lambda outcome: -outcome.penalty)
    narrator = _Narrator(plan, duals, others, clock)
    blames = {outcome: narrator.blame(outcome) for outcome in missed}
    others.trials.clock.end_within(others.for_causes)
    others.quick.clock.end_within(others.for_causes)
    harmed = {outcome: blamed for outcome, blamed in blames.items() if blamed.events}
    unharmed = [outcome for outcome in missed if outcome not in harmed]
    for outcome in (*unharmed, *harmed) if others.quick.suits else ():
        narrator.try_quickly(outcome)
    parts = {outcome: [*narrator.cause(outcome), blames[outcome].words] for outcome in unharmed}
    parts |= {o: [blamed.words, *narrator.effects(o, blamed)] for o, blamed in harmed.items()}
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

    def try_quickly(self, outcome: OrderOutcome) -> None:
        """Ahead of the rest, so that no whole solve takes the time that these need."""
        if self.quick.clock.left and outcome.completed != outcome.order.first:
            with suppress(OutOfTime):
                for found in (self._likeliest(outcome), self._hard_targets(outcome)):
                    any(self.quick.helps(outcome, each) for each in found)

    def _likeliest(self, outcome: OrderOutcome) -> list[Obstacle]:
        obstacles = self.obstacles
        found = obstacles.of(outcome, obstacles.earliest(outcome) or outcome.order.first)
        return [each for each in found if each.weight > obstacles.noise][:LIKELIEST]

    def effects(self, outcome: OrderOutcome, blamed: Blame) -> list[str]:
        """How the news reaches the order: what it does itself, or a limit that is worth lifting."""
        if not self.clock.left or outcome.completed == outcome.order.first:
            return []
        own = self._on_its_way(outcome, blamed.events)
        shown = chain(
            islice((e for e in own if not e.is_limit or self._surely_helps(outcome, e)), 1),
            (each for each in self._likeliest(outcome) if self._surely_helps(outcome, each)),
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
        if earliest and earliest == outcome.completed:
            return [far.words, far.also]
        try:
            return self._beyond_reach(outcome, far, earliest)
        except OutOfTime:
            return [far.words, far.also]

    def _beyond_reach(
        self, outcome: OrderOutcome, far: Obstacle, earliest: int | None
    ) -> list[str]:
        """Of an order that no route can serve in time, and that fares worse than that explains."""
        order, lead = outcome.order, [far.words, far.also]
        found = self.obstacles.of(outcome, earliest) if earliest and earliest <= order.last else []
        if words := self._first_that_helps(outcome, found[:LIKELIEST]):
            return [*lead, *words]
        if words := self._together(outcome, found):
            # With no route at all, a rule whose lifting helps is what keeps the routes shut.
            return [*lead, *words] if earliest else words
        at_hand = InputRule(SCARCE, (), (order.row.customer, order.row.material))
        if order.first <= self.obstacles.frozen:  # A quicker route could not be used either.
            words = [InputRule(ACCEPTED, (0,)).words(self.scenario)]
        if not self._helps(outcome, [at_hand]):
            words += self._together(outcome, found, at_hand) or self._barred(
                outcome, found, at_hand
            )
        return [*lead, *(f"besides, {first}" for first in words[:1]), *words[1:]]

    def _checked_cause(self, outcome: OrderOutcome) -> list[str]:
        found = self.obstacles.of(outcome, outcome.order.first)
        weighty = self._likeliest(outcome)
        try:
            if words := self._first_that_helps(outcome, [*weighty, *self._hard_targets(outcome)]):
                return words
            firm = self.trials.without([InputRule(FIRM, (outcome.order.line - 1,))])
            if self._thaws(firm):
                alone = self._helps(outcome, [InputRule(ACCEPTED, (0,))])
                return [FROZEN] if alone else [FROZEN, NOT_WORTH_IT]
            if firm and firm.plan:
                return trade_off(self._best_alike(outcome), self.others.bound, outcome, firm)
            words = self._first_that_helps(outcome, found) or self._together(outcome, found)
            words = words or self._barred(outcome, found)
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
            helps = self.quick.helps(outcome, each)
            if self._helps(outcome, each.rules) if helps is None else helps:
                rivals = self.obstacles.forecast(outcome)
                sales = (sold.words for sold in rivals if self._surely_helps(outcome, sold))
                return [each.words, each.also, *sales]
            self.cleared.add((outcome, each.rules))
        return []

    def _surely_helps(self, outcome: OrderOutcome, obstacle: Obstacle) -> bool:
        """For what can be left unsaid, and so gets a solve of its own only with time to spare."""
        if outcome.status == "late" and not outcome.penalty:  # It gains nothing by being sooner.
            return False
        with suppress(OutOfTime):
            if (helps := self.quick.helps(outcome, obstacle)) is not None:
                return helps
            known = frozenset(obstacle.rules) in self.trials.known
            if known or self.trials.clock.left > 2 * self.others.search_seconds:
                return bool(obstacle.rules) and self._helps(outcome, obstacle.rules)
        return False

    def _together(
        self, outcome: OrderOutcome, found: Sequence[Obstacle], *given: InputRule
    ) -> list[str]:
        """Where no one obstacle explains it: several of them, or any other hard rules. The `given`
        rules are lifted as well."""
        on_its_way = [rule for each in found for rule in each.rules]
        first, *rest = self.hard_rules
        for rules in (first, on_its_way, *rest, [*on_its_way, *first, *chain(*rest)]):
            suspects = list(dict.fromkeys(rules))
            for group in culprits(suspects, lambda own: self._helps(outcome, [*own, *given])):
                return [self._in_words(group, found)]
        return []

    def _barred(
        self, outcome: OrderOutcome, found: Sequence[Obstacle], *given: InputRule
    ) -> list[str]:
        """Likewise for an order that gains nothing by being on time: the rules that forbid it."""
        firm = InputRule(FIRM, (outcome.order.line - 1,))
        if given and self._helps(outcome, [*given, firm]):
            return [NOT_WORTH_IT]
        every = list(dict.fromkeys(chain(*(each.rules for each in found), *self.hard_rules)))
        for group in culprits(every, lambda own: self._helps(outcome, [*own, *given, firm])):
            helps = self._helps(outcome, [*group, *given])
            thaws = not helps and self._thaws(self.trials.without([*group, *given, firm]))
            return [self._in_words(group, found), *[FROZEN] * thaws, *[NOT_WORTH_IT] * (not helps)]
        return []

    def _thaws(self, firm: Variant | None) -> bool:
        """Whether the freeze has given way further for a firm order."""
        if firm is None or firm.plan is None:
            return False
        return bool(_drift(firm.plan) > _drift(self.plan) + self.obstacles.dust)

    def _in_words(self, group: Sequence[InputRule], found: Sequence[Obstacle]) -> str:
        words = {rule: each.words for each in found for rule in each.rules}
        each = list(dict.fromkeys(words.get(rule) or rule.words(self.scenario) for rule in group))
        together = f"it is held back by {len(each)} things together: {'; '.join(each)}"
        return together if len(each) > 1 else each[0]

    def _helps(self, outcome: OrderOutcome, suspects: Sequence[Suspect]) -> bool:
        variant = self.trials.without(suspects)
        return variant is not None and variant.helps(outcome.order.line, fulfilment_of(outcome))


def _drift(plan: Plan) -> float:
    """How far the freeze has given way."""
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
