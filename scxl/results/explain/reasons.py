"""Why an order is late, cancelled or unfilled, in plain words."""

from collections import defaultdict
from functools import cache

import numpy as np

from scxl.common.arrays import Bools
from scxl.common.wording import amount, listing, sentence
from scxl.model import switches
from scxl.model.rules import flows, stability
from scxl.network.describing import describe, moment
from scxl.results.explain.limits import Limit, because, events
from scxl.results.explain.tracing import Balance, Inflow, Step, Trace, Tracer
from scxl.results.orders import OrderOutcome
from scxl.results.plan import Plan
from scxl.solve.duals import DualValues

_VERBS = {"buy": "buying", "ship": "shipping", "run": "running", "stock": "holding"}
_TABLES = {**flows.TABLE_OF, "stock": "Inventory"}
_SPANS = {"ship": "Arcs.lead_time", "run": "Production.duration"}
UNCLEAR = "no single limit or cost stands behind it: the goods earn more when used elsewhere"
Cause = tuple[float, str]
"""How much a unit it weighs, and its words."""


def reasons(plan: Plan, duals: DualValues) -> dict[int, str]:
    """By order line."""
    missed = [outcome for outcome in plan.outcomes if outcome.status != "on time"]
    if not missed:
        return {}
    narrator = _Narrator(plan, duals)
    return {outcome.order.line: narrator.reason(outcome) for outcome in missed}


class _Narrator:
    def __init__(self, plan: Plan, duals: DualValues) -> None:
        self.plan, self.scenario, self.settings = plan, plan.scenario, plan.network.settings
        self.tracer = Tracer(plan, duals)
        self.known = duals.known
        self.noise = 1e-6 * duals.compiler.money / duals.compiler.unit
        self.stock_points = list(plan.layout.stock_points)
        self.frozen = stability.frozen_periods(plan.network)
        self._binding = cache(self._binding_between)
        self._binds = {name: duals.of_capacity(name) > self.noise for name in _TABLES}

    def reason(self, outcome: OrderOutcome) -> str:
        order = outcome.order
        if outcome.completed == order.first:
            return "It was already overdue when the plan begins, and is delivered at once."
        parts = [*self._obstacle(outcome), self._verdict(outcome)]
        return " ".join(sentence(part) for part in parts if part)

    def _obstacle(self, outcome: OrderOutcome) -> list[str]:
        order = outcome.order
        stock_point = self.plan.layout.markets[order.market]
        if not self.tracer.reach.present[stock_point, order.first - 1]:
            return [self._out_of_reach(outcome, stock_point)]
        if self.tracer.full["taken"][order.market, order.first - 1]:
            return [self._at_limit(Limit("taken", order.market), order.first)]
        trace = self.tracer.trace(stock_point, order.first)
        causes = [(*self._cause(step, outcome), step.passed_over) for step in trace.steps]
        causes += [(worth, self._scarce(place), ()) for place, worth in trace.on_hand]
        weight, words, passed_over = max(causes, key=lambda cause: cause[0])
        # What the way would lose even if nothing on it were scarce.
        loss = sum(max(-step.source.rent, 0) * step.units for step in trace.steps)
        if weight > self.noise and (sum(max(c[0], 0) for c in causes) > loss or not self.known):
            others = self._other_events(trace, order.first, words)
            return [words, others, self._dearer_way(trace, passed_over, weight)]
        lesser = (words for _, words, _ in sorted(causes, key=lambda cause: -cause[0]))
        return [self._trade_off(outcome, stock_point, trace) or next(filter(None, lesser), UNCLEAR)]

    def _out_of_reach(self, outcome: OrderOutcome, stock_point: int) -> str:
        order, (customer, material) = outcome.order, self.stock_points[stock_point]
        later = np.flatnonzero(self.tracer.reach.present[stock_point, order.first - 1 :])
        if not len(later):
            return f"no route brings {material} to {customer} between its due date and the end"
        earliest = order.first + int(later[0])
        delays = self._delays(self.tracer.trace(stock_point, earliest))
        return (
            f"no route arrives in time: {material} cannot reach {customer} before "
            f"{moment(self.settings, earliest)}{delays}"
        )

    def _cause(self, step: Step, outcome: OrderOutcome) -> Cause:
        source, units = step.source, step.units
        rent = source.rent * units
        if found := self.tracer.limit_on(source):
            return (rent if self.known else 2 * self.noise), self._at_limit(*found)
        if rent <= self.noise or source.family == "stock":
            return 0.0, ""
        action, when = self._action(source), moment(self.settings, source.period)
        if source.period <= self.frozen and source.family in stability.KEPT:
            return rent, f"{action} is frozen to the accepted plan in {when}"
        wanted = (outcome.order.quantity - outcome.punctual) * units
        fixed_cost, minimum = self._terms(source)
        if minimum > wanted or (minimum and not fixed_cost):
            return rent, f"{action} in {when} is not worth its minimum of {amount(minimum)}"
        if fixed_cost:
            words = f"{action} in {when} is not worth its fixed cost of {amount(fixed_cost)}"
            return min(rent, fixed_cost * units / wanted), words
        if self.settings.change_penalty and self.plan.network.accepted:
            return rent, f"{action} in {when} is not worth the penalty for changing the plan"
        return 0.0, ""

    def _terms(self, source: Inflow) -> tuple[float, float]:
        """The fixed cost and the minimum that starting this source would bring in."""
        own = ("window" if source.family == "buy" else source.family, source.position)
        shared = self.tracer.uses.get((source.family, source.position), ())
        fixed_cost = minimum = 0.0
        for name, position in (own, *(("used", k) for k in shared)):
            kind, at = switches.SWITCHED[name], (position, source.period - 1)
            minimum = max(minimum, self.scenario[f"{kind.table}.{kind.minimum}"][at])
            if kind.fixed_cost:
                fixed_cost += self.scenario[f"{kind.table}.{kind.fixed_cost}"][at]
        return fixed_cost, minimum

    def _at_limit(self, limit: Limit, period: int) -> str:
        """Names the unbroken run of full periods around the one that matters."""
        capacity = self.scenario[limit.what][limit.position]
        is_full = self.tracer.full[limit.family][limit.position]
        state = np.select([capacity == 0, capacity < capacity.max()], [0, 1], 2)
        first, last = _run_around(is_full & (state == state[period - 1]), period)
        return self._binding(limit, _run_around(is_full, period)[0], first, last)

    def _binding_between(self, limit: Limit, since: int, first: int, last: int) -> str:
        words = limit.binding(self.scenario, range(first, last + 1))
        now = events(self.scenario, limit.what, limit.position, range(first, last + 1))
        before = events(self.scenario, limit.what, limit.position, range(since, first + 1))
        return f"{words}, catching up after {listing(before)}" if before and not now else words

    def _scarce(self, place: Balance) -> str:
        stock_point, period = place
        node, material = self.stock_points[stock_point]
        words = f"no fresh {material} reaches {node} in time, and what is there"
        store = self.tracer.store_at.get(stock_point)
        if store is None:
            return f"{words} is used up"
        gone = np.flatnonzero(self.tracer.run_out[store, period - 1 :]) + period
        if not len(gone):
            return f"{words} is kept for the end target"
        state = (
            "down to its safety stock"
            if self.plan.amounts["stock"][store, gone[0] - 1]
            else "used up"
        )
        return f"{words} is {state} by {moment(self.settings, int(gone[0]))}"

    def _other_events(self, trace: Trace, due: int, said: str) -> str:
        """Disruptions that hold back the same way at other times."""
        names: list[str] = []
        for limit in dict.fromkeys(Limit(s.source.family, s.source.position) for s in trace.steps):
            if (limit.what, limit.position) in self.scenario.events:
                periods = np.flatnonzero(self._binds[limit.family][limit.position, :due]) + 1
                names += events(self.scenario, limit.what, limit.position, periods)
        others = [name for name in dict.fromkeys(names) if name not in said]
        return f"it is also held back by {listing(others)}" if others else ""

    def _dearer_way(self, trace: Trace, passed_over: tuple[Inflow, ...], rent: float) -> str:
        """A shipment that gets round the limit, as its goods are not scarce where it starts."""
        taken = {step.source.position for step in trace.steps if step.source.family == "ship"}
        for source in sorted(passed_over, key=lambda source: -source.rent):
            gets_round = source.position not in taken and source.rent + source.cost > rent / 2
            if gets_round and source.rent < -self.noise:
                price = f"at {amount(source.cost)} a unit"
                return f"{self._action(source)}, {price}, would cost more than it saves"
        return ""

    def _trade_off(self, outcome: OrderOutcome, stock_point: int, trace: Trace) -> str:
        order, completed = outcome.order, outcome.completed
        later = self.tracer.trace(stock_point, completed) if completed else Trace()
        extra, price = trace.cost - later.cost, order.price[order.first - 1]
        if completed and order.price[completed - 1] > price:
            return f"its price is higher in {moment(self.settings, completed)}"
        if completed and trace.steps and extra > self.noise:
            return (
                f"being on time would cost {amount(extra)} a unit more, mostly for "
                f"{self._dearest(trace, later)}, and the late penalty is less"
            )
        if not completed and trace.steps and extra >= price:
            return (
                f"serving it would cost {amount(extra)} a unit against a price of "
                f"{amount(price)}, mostly for {self._dearest(trace, later)}"
            )
        if not outcome.penalty:
            return "nothing stands in its way, but with no penalty being on time gains nothing"
        return ""

    def _dearest(self, trace: Trace, other: Trace) -> str:
        """The step that makes one way cost more than another."""
        extra: dict[tuple[str, int], float] = defaultdict(float)
        for sign, way in ((1, trace), (-1, other)):
            for step in way.steps:
                extra[step.source.family, step.source.position] += (
                    sign * step.source.cost * step.units
                )
        source = max(
            (step.source for step in trace.steps), key=lambda s: extra[s.family, s.position]
        )
        what = f"{_TABLES[source.family]}.cost"
        cause = because(self.scenario, what, source.position, [source.period])
        return self._action(source) + (cause or self._delays(trace) or self._delays(other))

    def _verdict(self, outcome: OrderOutcome) -> str:
        if outcome.status == "cancelled":
            return f"cancelling, at {amount(outcome.penalty)}, is the cheaper way out"
        if outcome.status == "short":
            return (
                f"{amount(outcome.order.quantity - outcome.delivered)} is lost for being too late"
            )
        if outcome.status == "unfilled":
            return f"{amount(outcome.order.quantity - outcome.delivered)} is still owed at the end"
        return ""

    def _delays(self, trace: Trace) -> str:
        """Disruptions that have slowed any step of the trace, up to when it is taken."""
        for source in (step.source for step in trace.steps if step.source.family in _SPANS):
            so_far = range(1, min(source.period + 1, self.scenario.periods) + 1)
            if cause := because(self.scenario, _SPANS[source.family], source.position, so_far):
                return cause
        return ""

    def _action(self, source: Inflow) -> str:
        row = self.plan.network.rows_of(_TABLES[source.family])[source.position]
        return f"{_VERBS[source.family]} {describe(row)}"


def _run_around(inside: Bools, period: int) -> tuple[int, int]:
    outside = np.flatnonzero(~inside) + 1
    first = outside[outside < period].max(initial=0) + 1
    return int(first), int(outside[outside > period].min(initial=len(inside) + 1) - 1)
