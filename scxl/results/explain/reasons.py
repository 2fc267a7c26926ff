"""Why an order is late, short, cancelled or unfilled, in plain words."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache

import numpy as np

from scxl.common.wording import amount, listing, sentence
from scxl.network.describing import moment
from scxl.results.explain.fulfilment import fulfilment_of
from scxl.results.explain.limits import Limit, cuts
from scxl.results.explain.news import event_name
from scxl.results.explain.obstacles import Obstacle, Obstacles, action
from scxl.results.explain.tracing import Trace
from scxl.results.explain.variants import Variant
from scxl.results.orders import OrderOutcome
from scxl.results.plan import Plan
from scxl.solve.duals import DualValues

UNCLEAR = "no single limit or cost was found behind it"


def reasons(plan: Plan, duals: DualValues, unranked: Variant | None) -> dict[int, str]:
    """By order line. `unranked` is the scenario without priorities, if it has any."""
    missed = [outcome for outcome in plan.outcomes if outcome.status != "on time"]
    if not missed:
        return {}
    narrator = _Narrator(plan, duals, unranked)
    return {outcome.order.line: narrator.reason(outcome) for outcome in missed}


class _Narrator:
    def __init__(self, plan: Plan, duals: DualValues, unranked: Variant | None) -> None:
        self.plan, self.settings, self.unranked = plan, plan.network.settings, unranked
        self.obstacles = Obstacles(plan, duals)
        self.binds = cache(lambda name: duals.of_capacity(name) > self.obstacles.noise)

    def reason(self, outcome: OrderOutcome) -> str:
        if outcome.completed == outcome.order.first:
            return "It was already overdue when the plan begins, and is delivered at once."
        parts = [self._outranked(outcome), *self._obstacle(outcome), *self._terms(outcome)]
        return " ".join(sentence(part) for part in parts if part)

    def _outranked(self, outcome: OrderOutcome) -> str:
        """The orders that gain from the priorities by which this one loses."""
        order, unranked = outcome.order, self.unranked
        if unranked is None or not unranked.helps(order.line, fulfilment_of(outcome)):
            return ""
        first = dict.fromkeys(
            other.order.name
            for other in self.plan.outcomes
            if other.order.priority and other.order.priority < (order.priority or float("inf"))
            if other.order.line in unranked.fulfilments
            if fulfilment_of(other).beats(unranked.fulfilments[other.order.line])
        )
        return f"orders with a higher priority go first: {listing(list(first), 3)}" if first else ""

    def _obstacle(self, outcome: OrderOutcome) -> list[str]:
        obstacles, period = self.obstacles, outcome.order.first
        if far := obstacles.out_of_reach(outcome):
            return [_with_news(far), far.also]
        found = obstacles.of(outcome, period)
        if found and found[0].weight > obstacles.noise:
            news = self._cuts_on(obstacles.trace(outcome, period), period)
            others = [name for name in dict.fromkeys(news) if name not in found[0].news]
            held_back = f"it is also held back by {listing(others)}" if others else ""
            return [_with_news(found[0]), held_back, found[0].also, obstacles.forecast(outcome)]
        return [self._trade_off(outcome) or next(map(_with_news, found), UNCLEAR)]

    def _cuts_on(self, trace: Trace, due: int) -> Iterator[str]:
        """Disruptions that hold back the same way at any time until the order is due."""
        for limit in dict.fromkeys(Limit(s.source.family, s.source.position) for s in trace.steps):
            periods = np.flatnonzero(self.binds(limit.family)[limit.position, :due]) + 1
            yield from cuts(self.plan.scenario, limit, periods)

    def _trade_off(self, outcome: OrderOutcome) -> str:
        order, completed = outcome.order, outcome.completed
        trace = self.obstacles.trace(outcome, order.first)
        later = self.obstacles.trace(outcome, completed) if completed else Trace()
        extra, price = trace.cost - later.cost, order.price[order.first - 1]
        if completed and order.price[completed - 1] > price:
            return f"its price is higher in {moment(self.settings, completed)}"
        if (
            completed
            and trace.steps
            and extra > order.late_rates()[: completed - order.first].sum()
        ):
            return (
                f"being on time would cost {amount(extra)} a unit more, mostly for "
                f"{self._dearest(trace, later)}, and the late penalty is less"
            )
        if not completed and trace.steps and extra >= price:
            return (
                f"serving it would cost {amount(extra)} a unit against a price of "
                f"{amount(price)}, mostly for {self._dearest(trace, later)}"
            )
        return ""

    def _dearest(self, trace: Trace, other: Trace) -> str:
        """The step that makes one way cost more than another."""
        extra: dict[tuple[str, int], float] = defaultdict(float)
        for sign, way in ((1, trace), (-1, other)):
            for step in way.steps:
                extra[step.source.family, step.source.position] += (
                    sign * step.source.cost * step.units
                )
        keys = ((step.source.family, step.source.position) for step in trace.steps)
        slowed = (*self.obstacles.delays(trace), *self.obstacles.delays(other))
        words = action(self.plan, *max(keys, key=extra.__getitem__))
        return _with_news(Obstacle(words, news=slowed[0].news if slowed else ()))

    def _terms(self, outcome: OrderOutcome) -> list[str]:
        """The order's own terms, and what follows from them."""
        order, missing = outcome.order, amount(outcome.order.quantity - outcome.delivered)
        parts = ["it must be delivered whole"] if order.whole else []
        if moves := self.plan.scenario.events.get(("Orders.due", order.line - 1)):
            names = listing(list(dict.fromkeys(map(event_name, moves))))
            parts.append(f"its due date was moved by {names}")
        if outcome.status == "cancelled":
            parts.append(f"cancelling, at {amount(outcome.penalty)}, is the cheaper way out")
        elif outcome.status == "short":
            last = moment(self.settings, int(order.last))
            parts.append(f"{missing} is lost, as none may be delivered after {last}")
        elif outcome.status == "unfilled":
            parts.append(f"{missing} is still owed at the end")
        return parts


def _with_news(obstacle: Obstacle) -> str:
    return obstacle.words + (f", because of {listing(obstacle.news)}" if obstacle.news else "")
