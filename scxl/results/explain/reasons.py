"""Why an order is late, short, cancelled or unfilled: a cause that was checked, then the facts."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

from scxl.common.wording import amount, listing, sentence
from scxl.model.rules import stability
from scxl.network import days
from scxl.results.explain.fulfilment import ALIKE, fulfilment_of
from scxl.results.explain.news import NewsEvent, news_of
from scxl.results.explain.obstacles import Obstacle, Obstacles
from scxl.results.explain.rules import (
    ACCEPTED,
    FIRM,
    InputRule,
    capacity_rules,
    side_rules,
    stock_rules,
)
from scxl.results.explain.trade_offs import outranked, trade_off
from scxl.results.explain.trials import OutOfTime, Suspect, Trials, culprits
from scxl.results.explain.variants import Variant
from scxl.results.orders import OrderOutcome
from scxl.results.plan import Plan
from scxl.solve.clock import Clock
from scxl.solve.duals import DualValues

LIKELIEST = 3
"""How many obstacles are tried before the order is simply made firm."""
IN_TIME = "could not be established in the time"
OVERDUE = "it was already overdue when the plan begins, and is delivered at once"
FROZEN = "being on time would mean changing what is frozen to the accepted plan"
NOT_WORTH_IT = "at its price and penalty, it would be served no better even without that"
NO_CAUSE = "no plan has it on time, and no single cause of that was found"
_STATES = {
    "late": "it is late",
    "cancelled": "it is cancelled",
    "short": "it is not delivered in full",
    "unfilled": "it is not delivered in full",
}


@dataclass(frozen=True, eq=False)
class Comparisons:
    """What the plan is set against. A variant is None where time ran out, or it is not needed."""

    best: Plan
    """The plan as the search left it, before it gave up any profit for calm."""
    bound: float
    baseline: Variant | None
    unranked: Variant | None
    trials: Trials[Variant]


def reasons(plan: Plan, duals: DualValues, others: Comparisons, clock: Clock) -> dict[int, str]:
    """By order line. The news comes first for all of them, then the costliest orders' causes."""
    missed = [outcome for outcome in plan.outcomes if outcome.status != "on time"]
    missed.sort(key=lambda outcome: -outcome.penalty)
    narrator = _Narrator(plan, duals, others, clock)
    leads = [narrator.news_behind(outcome) for outcome in missed]
    found = {}
    for outcome, (lead, names) in zip(missed, leads, strict=True):
        parts = (
            [lead, *narrator.facts(outcome, names)] if names else [*narrator.cause(outcome), lead]
        )
        parts += _terms(plan, outcome)
        found[outcome.order.line] = " ".join(map(sentence, dict.fromkeys(filter(None, parts))))
    return found


class _Narrator:
    def __init__(self, plan: Plan, duals: DualValues, others: Comparisons, clock: Clock) -> None:
        self.plan, self.scenario, self.duals, self.clock = plan, plan.scenario, duals, clock
        self.others, self.trials = others, others.trials
        self.news = news_of(plan.scenario.given, plan.scenario.name)
        if self.news and others.baseline:
            self.trials.known[frozenset(self.news)] = others.baseline

    @cached_property
    def obstacles(self) -> Obstacles:
        return Obstacles(self.plan, self.duals)

    @cached_property
    def hard_rules(self) -> list[list[InputRule]]:
        return [find(self.scenario) for find in (stock_rules, side_rules, capacity_rules)]

    def news_behind(self, outcome: OrderOutcome) -> tuple[str, list[str]]:
        """A sentence, and the events that it names: some exactly if the baseline does better."""
        line, baseline, unknown = outcome.order.line, self.others.baseline, ""
        suspects = [event for event in self.news if ("Orders", line - 1) not in event.members]
        before = baseline.fulfilments.get(line) if baseline else None
        if suspects and not (baseline and baseline.proven):
            unknown = f"whether the news plays a part {IN_TIME}"
        if before is None and len(suspects) == len(self.news):
            return unknown, []
        if before and not before.beats(fulfilment_of(outcome)):
            return unknown, []
        state = _STATES[outcome.status]
        if before and before.missing > fulfilment_of(outcome).missing - ALIKE:
            state = "it is further delayed" if before.lateness > ALIKE else state
        elif before and before.missing > ALIKE and outcome.status != "cancelled":
            state = "less of it is delivered"
        blamed: list[NewsEvent] = []
        try:
            for group in culprits(suspects, lambda events: self._helps(outcome, events)):
                blamed += group
        except OutOfTime:
            if before is None:
                return f"whether the news plays a part {IN_TIME}", []
            if not blamed:
                names = [event.name for event in suspects]
                return f"{state} because of the news; which of {listing(names)} {IN_TIME}", names
        names = [event.name for event in blamed]
        return (f"{state} because of {listing(names)}", names) if names else ("", [])

    def facts(self, outcome: OrderOutcome, names: list[str]) -> list[str]:
        """How the news reaches the order, as far as the plan itself shows."""
        if not self.clock.left or outcome.completed == outcome.order.first:
            return []
        obstacles, period = self.obstacles, outcome.order.first
        if far := obstacles.out_of_reach(outcome):
            return [far.words, far.also]
        found, trace = obstacles.of(outcome, period), obstacles.trace(outcome, period)
        weighty = [each for each in found if each.weight > obstacles.noise]
        later = obstacles.trace(outcome, outcome.completed or period)
        every = (*weighty, *obstacles.delays(trace), *obstacles.delays(later), *found)
        touched = [each for each in every if not set(names).isdisjoint(each.news)]
        shown = [*touched, *weighty][:1] + [*obstacles.dearer_when_due(trace, later)] * (
            not weighty
        )
        parts = [outranked(self.plan, outcome, self.others.unranked)]
        parts += [words for each in shown for words in (each.words, each.also)]
        return [*parts, *(each.words for each in self._hard_targets(outcome))]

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
            untried = [each for each in weighty if frozenset(each.rules) not in self.trials.known]
            return [f"its cause {IN_TIME}", *(f"on its way, {each.words}" for each in untried[:1])]

    def _best_alike(self, outcome: OrderOutcome) -> Plan:
        """The more profitable plan, unless the one shown serves this order better."""
        best = self.others.best
        alike = best.outcomes[self.plan.outcomes.index(outcome)]
        return self.plan if fulfilment_of(outcome).beats(fulfilment_of(alike)) else best

    def _hard_targets(self, outcome: OrderOutcome) -> list[Obstacle]:
        trace = self.obstacles.trace(outcome, outcome.order.first)
        return list(self.obstacles.kept_stock(trace, hard=True))[:1]

    def _first_that_helps(self, outcome: OrderOutcome, found: Sequence[Obstacle]) -> list[str]:
        for each in found:
            if each.rules and self._helps(outcome, each.rules):
                return [each.words, each.also, self.obstacles.forecast(outcome)]
        return []

    def _searched(self, outcome: OrderOutcome, found: Sequence[Obstacle]) -> list[str]:
        """Where no one obstacle explains it: several of them, or any other hard rules."""
        words = {rule: each.words for each in found for rule in each.rules}
        every = list(dict.fromkeys(chain(words, *self.hard_rules)))
        for rules in (*self.hard_rules[:1], list(words), *self.hard_rules[1:], every):
            for group in culprits(rules, lambda lifted: self._helps(outcome, lifted)):
                return [words.get(rule) or rule.words(self.scenario) for rule in group]
        firm = InputRule(FIRM, (outcome.order.line - 1,))

        def allows(lifted: Sequence[InputRule]) -> bool:
            """An order that gains nothing by being on time is not helped, but could be."""
            return self._helps(outcome, [*lifted, firm])

        group = next(culprits(every, allows), ())
        barred = [words.get(rule) or rule.words(self.scenario) for rule in group]
        return [*barred, NOT_WORTH_IT] if group and not self._helps(outcome, group) else barred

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
