"""Why an order is late, cancelled or unfilled, in plain words."""

from functools import cache

import numpy as np

from scxl.inputs.wording import amount, describe, moment
from scxl.model import flows, stability, stock, switches
from scxl.results.limits import Limit, because, sentence
from scxl.results.orders import Outcome
from scxl.results.plan import Plan
from scxl.results.tracing import Place, Source, Trace, Tracer
from scxl.solve.margins import Margins

_VERBS = {"buy": "buying", "ship": "shipping", "run": "running", "stock": "holding"}
_TABLES = {**flows.TABLE_OF, "stock": "Inventory"}
_SPANS = {"ship": "Arcs.lead_time", "run": "Production.duration"}
Cause = tuple[float, str]
"""How much a unit it weighs, and its words."""


def reasons(plan: Plan, margins: Margins) -> dict[int, str]:
    """By order line."""
    missed = [outcome for outcome in plan.outcomes if outcome.status != "on time"]
    if not missed:
        return {}
    narrator = _Narrator(plan, margins)
    return {outcome.order.line: narrator.reason(outcome) for outcome in missed}


class _Narrator:
    def __init__(self, plan: Plan, margins: Margins) -> None:
        self.plan, self.scenario, self.settings = plan, plan.scenario, plan.network.settings
        self.tracer = Tracer(plan, margins)
        self.known = margins.known
        self.noise = 1e-6 * margins.hand_over.money / margins.hand_over.unit
        self.spots = list(plan.layout.spots)
        self.frozen = stability.frozen_periods(plan.network)
        self._binding = cache(self._binding_between)

    def reason(self, outcome: Outcome) -> str:
        order = outcome.order
        if outcome.completed == order.first:
            return "It was already overdue when the plan begins, and is delivered at once."
        parts = [*self._obstacle(outcome), self._verdict(outcome)]
        return " ".join(sentence(part) for part in parts if part)

    def _obstacle(self, outcome: Outcome) -> list[str]:
        order = outcome.order
        spot = self.plan.layout.markets[order.market]
        if not self.tracer.reach.present[spot, order.first - 1]:
            return [self._out_of_reach(outcome, spot)]
        if self.tracer.full["taken"][order.market, order.first - 1]:
            return [self._at_limit(Limit("taken", order.market), order.first)]
        trace = self.tracer.trace(spot, order.first)
        causes = [self._cause(source, units, outcome) for source, units in trace.steps]
        causes += [(worth, self._scarce(place)) for place, worth in trace.on_hand]
        weight, words = max(causes, key=lambda cause: cause[0])
        if weight > self.noise:
            return [words, self._dearer_way(trace, weight)]
        return [self._trade_off(outcome, spot, trace)]

    def _out_of_reach(self, outcome: Outcome, spot: int) -> str:
        order, (customer, material) = outcome.order, self.spots[spot]
        later = np.flatnonzero(self.tracer.reach.present[spot, order.first - 1 :])
        if not len(later):
            return f"no route brings {material} to {customer} between its due date and the end"
        earliest = order.first + int(later[0])
        return (
            f"no route arrives in time: {material} cannot reach {customer} before "
            f"{moment(self.settings, earliest)}{self._delays(self.tracer.trace(spot, earliest))}"
        )

    def _cause(self, source: Source, units: float, outcome: Outcome) -> Cause:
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

    def _terms(self, source: Source) -> tuple[float, float]:
        """The fixed cost and the minimum that starting this source would bring in."""
        own = ("window" if source.family == "buy" else source.family, source.position)
        shared = self.tracer.uses.get((source.family, source.position), ())
        fixed_cost = minimum = 0.0
        for name, position in (own, *(("used", k) for k in shared)):
            kind, at = switches.KINDS[name], (position, source.period - 1)
            minimum = max(minimum, self.scenario[f"{kind.table}.{kind.minimum}"][at])
            if kind.fixed_cost:
                fixed_cost += self.scenario[f"{kind.table}.{kind.fixed_cost}"][at]
        return fixed_cost, minimum

    def _at_limit(self, limit: Limit, period: int) -> str:
        """Names the unbroken run of full periods around the one that matters."""
        capacity = self.scenario[limit.what][limit.position]
        alike = (capacity == 0) == (capacity[period - 1] == 0)
        free = np.flatnonzero(~(self.tracer.full[limit.family][limit.position] & alike)) + 1
        first = free[free < period].max(initial=0) + 1
        last = free[free > period].min(initial=self.scenario.periods + 1) - 1
        return self._binding(limit, int(first), int(last))

    def _binding_between(self, limit: Limit, first: int, last: int) -> str:
        return limit.binding(self.scenario, range(first, last + 1))

    def _scarce(self, place: Place) -> str:
        spot, period = place
        node, material = self.spots[spot]
        words = f"only the {material} already at or on its way to {node} could arrive in time"
        store = self.tracer.store_at.get(spot)
        if store is None:
            return f"{words}, and it is used up"
        left, reserve = self.plan.amounts["stock"][store], stock.reserve(self.scenario)[store]
        lowest = period - 1 + int(np.argmin((left - reserve)[period - 1 :]))
        if left[lowest] <= reserve[lowest] + 10 * self.plan.solution.dust:
            down_to = "down to its safety stock" if left[lowest] else "used up"
            return f"{words}, and it is {down_to} by {moment(self.settings, lowest + 1)}"
        return f"{words}, and what is left of it is kept for the end target"

    def _dearer_way(self, trace: Trace, rent: float) -> str:
        """A shipment that gets round the limit, as its goods are not scarce where it starts."""
        taken = {(source.family, source.position) for source, _ in trace.steps}
        for source in sorted(trace.passed_over, key=lambda source: -source.rent):
            lower_by = source.rent + source.cost
            if (
                source.rent < -self.noise
                and lower_by > rent / 2
                and ("ship", source.position) not in taken
            ):
                return f"{self._action(source)}, at {amount(source.cost)} a unit, would cost more than it saves"
        return ""

    def _trade_off(self, outcome: Outcome, spot: int, trace: Trace) -> str:
        order = outcome.order
        later = self.tracer.trace(spot, outcome.completed) if outcome.completed else Trace()
        paid: dict[tuple[str, int], float] = {}
        for sign, steps in ((1, trace.steps), (-1, later.steps)):
            for source, units in steps:
                key = (source.family, source.position)
                paid[key] = paid.get(key, 0.0) + sign * source.cost * units
        dearest, _ = max(
            trace.steps, key=lambda s: paid[s[0].family, s[0].position], default=(None, 0)
        )
        extra, cause = trace.cost - later.cost, self._delays(trace)
        if dearest:
            what = f"{_TABLES[dearest.family]}.cost"
            cause = because(self.scenario, what, dearest.position, [dearest.period]) or cause
        if not outcome.completed:
            price = order.price[order.first - 1]
            if dearest and extra >= price:
                return (
                    f"serving it would cost {amount(extra)} a unit against a price of "
                    f"{amount(price)}, most of all for {self._action(dearest)}{cause}"
                )
        elif order.price[outcome.completed - 1] > order.price[order.first - 1]:
            return f"its price is higher in {moment(self.settings, outcome.completed)}"
        elif dearest and extra > self.noise:
            return (
                f"being on time would mean {self._action(dearest)}{cause}, and cost "
                f"{amount(extra)} a unit more, which is more than the late penalty"
            )
        if not outcome.penalty:
            return (
                "no limit stands in its way, but with no penalty there is no gain in being on time"
            )
        return "no single limit or cost explains it; with a smaller gap it may be delivered on time"

    def _verdict(self, outcome: Outcome) -> str:
        if outcome.status == "cancelled":
            return f"cancelling, at {amount(outcome.penalty)}, is the cheaper way out"
        if outcome.status == "unfilled":
            return f"{amount(outcome.order.quantity - outcome.delivered)} is still owed at the end"
        return ""

    def _delays(self, trace: Trace) -> str:
        """Disruptions that have slowed any step of the trace, up to when it is taken."""
        timed = (source for source, _ in trace.steps if source.family in _SPANS)
        causes = (
            because(
                self.scenario,
                _SPANS[s.family],
                s.position,
                range(1, s.period + 2)[: self.scenario.periods],
            )
            for s in timed
        )
        return next(filter(None, causes), "")

    def _action(self, source: Source) -> str:
        row = self.plan.network.rows_of(_TABLES[source.family])[source.position]
        return f"{_VERBS[source.family]} {describe(row)}"
