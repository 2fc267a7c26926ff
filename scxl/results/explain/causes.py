"""Why an order that no news has harmed is not on time."""

from collections.abc import Sequence
from functools import cached_property
from itertools import chain, islice

from scxl.model.rules import stability
from scxl.results.discretion import private
from scxl.results.explain.blame import OVERDUE
from scxl.results.explain.checker import LIKELIEST, Checker
from scxl.results.explain.fulfilment import fulfilment_of
from scxl.results.explain.obstacles import Obstacle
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
from scxl.results.explain.trials import IN_TIME, OutOfTime, culprits
from scxl.results.explain.variants import Variant
from scxl.results.orders import OrderOutcome
from scxl.results.plan import Plan

NOT_KNOWN = f"its cause {IN_TIME}"
AT_ONCE = f"{OVERDUE}, and is delivered at once"
FROZEN = "being on time would mean changing what is frozen to the accepted plan"
NOT_WORTH_IT = (
    private("at its price and penalty, ") + "it would be served no better even without that"
)
NO_CAUSE = "no plan has it on time, and no single cause of that was found"


class Causes:
    def __init__(self, checker: Checker) -> None:
        self.checker, self.plan, self.scenario = checker, checker.plan, checker.plan.scenario
        self.others, self.trials, self.quick = checker.others, checker.trials, checker.quick
        self.cleared: set[tuple[OrderOutcome, tuple[InputRule, ...]]] = set()
        """The obstacles whose lifting has been seen not to help an order."""

    @cached_property
    def hard_rules(self) -> list[list[InputRule]]:
        return [find(self.scenario) for find in (stock_rules, side_rules, capacity_rules)]

    def of(self, outcome: OrderOutcome) -> list[str]:
        order = outcome.order
        if outcome.completed == order.first:
            return [AT_ONCE]
        if first := outranked(self.plan, outcome, self.others.unranked):
            return [first]
        if not self.checker.clock.left:
            return [NOT_KNOWN]
        obstacles = self.checker.obstacles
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
        found = (
            self.checker.obstacles.of(outcome, earliest)
            if earliest and earliest <= order.last
            else []
        )
        if words := self._first_that_helps(outcome, found[:LIKELIEST]):
            return [*lead, *words]
        if words := self._together(outcome, found):
            # With no route at all, a rule whose lifting helps is what keeps the routes shut.
            return [*lead, *words] if earliest else words
        at_hand = InputRule(SCARCE, (), (order.row.customer, order.row.material))
        if (
            order.first <= self.checker.obstacles.terms.frozen
        ):  # A quicker route could not be used either.
            words = [InputRule(ACCEPTED, (0,)).words(self.scenario)]
        if not self.checker.helps(outcome, [at_hand]):
            words += self._together(outcome, found, at_hand) or self._barred(
                outcome, found, at_hand
            )
        words = [each for each in words if each not in lead]
        return [*lead, *(f"besides, {first}" for first in words[:1]), *words[1:]]

    def _checked_cause(self, outcome: OrderOutcome) -> list[str]:
        found = self.checker.obstacles.of(outcome, outcome.order.first)
        weighty = self.checker.likeliest(outcome)
        try:
            if words := self._first_that_helps(
                outcome, [*weighty, *self.checker.hard_targets(outcome)]
            ):
                return words
            firm = self.trials.without([InputRule(FIRM, (outcome.order.line - 1,))])
            if self._thaws(firm):
                alone = self.checker.helps(outcome, [InputRule(ACCEPTED, (0,))])
                return [FROZEN] if alone else [FROZEN, NOT_WORTH_IT]
            if firm and firm.plan:
                return trade_off(self._best_alike(outcome), self.others.bound, outcome, firm)
            words = self._first_that_helps(outcome, found) or self._together(outcome, found)
            words = words or self._barred(outcome, found)
            return words or [NO_CAUSE if firm else "no single cause was found"]
        except OutOfTime:
            untried = (each for each in weighty if (outcome, each.rules) not in self.cleared)
            hints = (f"a likely one, not checked: {each.words}" for each in untried)
            return [NOT_KNOWN, *islice(hints, 1)]

    def _best_alike(self, outcome: OrderOutcome) -> Plan:
        """The more profitable plan, unless the one shown serves this order better."""
        best = self.others.best
        alike = best.outcomes[self.plan.outcomes.index(outcome)]
        return self.plan if fulfilment_of(outcome).beats(fulfilment_of(alike)) else best

    def _first_that_helps(self, outcome: OrderOutcome, found: Sequence[Obstacle]) -> list[str]:
        for each in (each for each in found if each.rules):
            helps = self.quick.helps(outcome, each)
            if self.checker.helps(outcome, each.rules) if helps is None else helps:
                rivals = self.checker.obstacles.forecast(outcome)
                sales = (sold.words for sold in rivals if self.checker.surely_helps(outcome, sold))
                return [each.words, each.also, *sales]
            self.cleared.add((outcome, each.rules))
        return []

    def _together(
        self, outcome: OrderOutcome, found: Sequence[Obstacle], *given: InputRule
    ) -> list[str]:
        """Where no one obstacle explains it: several of them, or any other hard rules. The `given`
        rules are lifted as well."""
        on_its_way = [rule for each in found for rule in each.rules]
        first, *rest = self.hard_rules
        for rules in (first, on_its_way, *rest, [*on_its_way, *first, *chain(*rest)]):
            suspects = list(dict.fromkeys(rules))
            for group in culprits(
                suspects, lambda own: self.checker.helps(outcome, [*own, *given])
            ):
                return [self._in_words(group, found)]
        return []

    def _barred(
        self, outcome: OrderOutcome, found: Sequence[Obstacle], *given: InputRule
    ) -> list[str]:
        """Likewise for an order that gains nothing by being on time: the rules that forbid it."""
        firm = InputRule(FIRM, (outcome.order.line - 1,))
        if given and self.checker.helps(outcome, [*given, firm]):
            return [NOT_WORTH_IT]
        every = list(dict.fromkeys(chain(*(each.rules for each in found), *self.hard_rules)))
        for group in culprits(every, lambda own: self.checker.helps(outcome, [*own, *given, firm])):
            helps = self.checker.helps(outcome, [*group, *given])
            thaws = not helps and self._thaws(self.trials.without([*group, *given, firm]))
            return [self._in_words(group, found), *[FROZEN] * thaws, *[NOT_WORTH_IT] * (not helps)]
        return []

    def _thaws(self, firm: Variant | None) -> bool:
        """Whether the freeze has given way further for a firm order."""
        if firm is None or firm.plan is None:
            return False
        return bool(_drift(firm.plan) > _drift(self.plan) + self.checker.obstacles.dust)

    def _in_words(self, group: Sequence[InputRule], found: Sequence[Obstacle]) -> str:
        words = {rule: each.words for each in found for rule in each.rules}
        each = list(dict.fromkeys(words.get(rule) or rule.words(self.scenario) for rule in group))
        together = f"it is held back by {len(each)} things together: {'; '.join(each)}"
        return together if len(each) > 1 else each[0]


def _drift(plan: Plan) -> float:
    """How far the freeze has given way."""
    frozen = stability.frozen_periods(plan.network)
    accepted = stability.accepted_amounts(plan.network) if frozen else {}
    return sum(abs(plan.amounts[name] - own)[:, :frozen].sum() for name, own in accepted.items())
