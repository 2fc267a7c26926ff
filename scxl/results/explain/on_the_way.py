"""What may stand in an order's way, the likeliest first, as facts of the plan or the input."""

from bisect import bisect_right
from collections.abc import Collection, Iterator
from dataclasses import replace
from functools import cache

import numpy as np

from scxl.common.arrays import Bools
from scxl.common.wording import amount
from scxl.network import days
from scxl.network.layout import Layout
from scxl.results.discretion import DEARER, private
from scxl.results.explain.closed_ways import ClosedWays
from scxl.results.explain.limits import Limit, cuts
from scxl.results.explain.obstacles import Obstacle, action, of_rule, run_around
from scxl.results.explain.rules import (
    FORECAST,
    NO_OUTLET,
    NO_STORE,
    InputRule,
    lifted,
)
from scxl.results.explain.scarcity import Scarcity
from scxl.results.explain.terms import StepTerms
from scxl.results.explain.tracing import Inflow, Step, Trace, Tracer, forward_reach
from scxl.results.orders import OrderOutcome
from scxl.results.plan import Plan
from scxl.solve.duals import DualValues


class Obstacles:
    def __init__(self, plan: Plan, duals: DualValues) -> None:
        self.plan, self.scenario, self.settings = plan, plan.scenario, plan.network.settings
        self.tracer, self.dust = Tracer(plan, duals), 10 * plan.solution.dust
        self.noise = 1e-6 * duals.compiler.money / duals.compiler.unit
        self.stock_points = self.tracer.stock_points
        self.closed, self.terms = ClosedWays(plan, self.tracer), StepTerms(plan, self.tracer)
        self.scarcity, self.shares = Scarcity(plan, self.tracer), self.closed.shares
        self._at_limit, self._trace = cache(self._at_limit_in), cache(self.tracer.trace)
        self._reach_without, self.of = cache(self._reach_without_in), cache(self._of)
        self._full_and_cut = cache(self._full_and_cut_by)

    def earliest(self, outcome: OrderOutcome) -> int | None:
        """The first period, from when it is owed, in which any goods could be at the customer."""
        order = outcome.order
        reached = self.tracer.reachable[self.plan.layout.markets[order.market], order.first - 1 :]
        return order.first + int(np.argmax(reached)) if reached.any() else None

    def out_of_reach(self, outcome: OrderOutcome) -> Obstacle | None:
        """Proven by the routes and their times alone."""
        stock_point = self.plan.layout.markets[outcome.order.market]
        (customer, material), earliest = self.stock_points[stock_point], self.earliest(outcome)
        if earliest is None:
            market, first = outcome.order.market, outcome.order.first
            if not self.shares["Sales.capacity"][market, first - 1 :].any():
                return self.closed.of(Limit("taken", market), first)
            words = f"no route brings {material} to {customer} between its due date and the end"
            return Obstacle(words)
        if earliest == outcome.order.first:
            return None
        when = days.named(self.settings, earliest)
        words = f"no route arrives in time: {material} cannot reach {customer} before {when}"
        if not self.begins_when_it_can(outcome):
            words += " at the very best"
        sooner = slice(outcome.order.first - 1, earliest - 1)
        for wait in self.closed.waits(self._trace(stock_point, earliest)):
            if self._reach_without(wait.rules)[stock_point, sooner].any():
                return replace(wait, words=words, also=wait.words)
        return Obstacle(words)

    def begins_when_it_can(self, outcome: OrderOutcome) -> bool:
        """Whether its first delivery is as early as the routes allow."""
        return any(period == self.earliest(outcome) for period, _ in outcome.deliveries[:1])

    def _reach_without_in(self, rules: tuple[InputRule, ...]) -> Bools:
        scenario = lifted(self.scenario.given, self.scenario.name, rules)
        layout = Layout(scenario)
        present = forward_reach(scenario, layout).present
        # Goods that no longer wait may add stock points, and so renumber them.
        return present[[layout.stock_points[place] for place in self.stock_points]]

    def trace(self, outcome: OrderOutcome, period: int) -> Trace:
        return self._trace(self.plan.layout.markets[outcome.order.market], period)

    def _of(self, outcome: OrderOutcome, period: int) -> list[Obstacle]:
        """For a delivery in this period. Those with a weight outweigh the costs of its way."""
        order, trace = outcome.order, self.trace(outcome, period)
        if not self.tracer.reach.present[self.plan.layout.markets[order.market], period - 1]:
            return list(self._without_outlet())
        wanted = order.quantity if order.whole else order.quantity - outcome.punctual
        found = [each for step in trace.steps for each in self._on_step(step, wanted, trace)]
        found += [self.scarcity.of(place, units, order.quantity) for place, units in trace.on_hand]
        found += [
            self.scarcity.of(place, units, order.quantity)
            for place, units in trace.borrowed
            if self.scarcity.there(place) < units * order.quantity - self.dust
        ]
        # What the way would lose even if nothing on it were scarce.
        loss = sum(max(-step.source.rent, 0) * step.units for step in trace.steps)
        if sum(max(each.weight, 0) for each in found) <= loss:
            found = [replace(each, weight=0.0) for each in found]
        found.sort(key=lambda each: -each.weight)
        if self.tracer.full["taken"][order.market, period - 1]:
            found.insert(0, replace(self._at_limit(Limit("taken", order.market), period), weight=1))
        return [*found, *self.scarcity.kept_stock(trace)]

    def where_cut(self, obstacle: Obstacle, names: Collection[str], until: int) -> Obstacle:
        """The same capacity when these events last cut it, if they do so up to this period. It is
        full at other times only to make up for that."""
        if (limit := obstacle.capacity) is None:
            return obstacle
        periods = self._full_and_cut(limit, frozenset(names))
        if not (so_far := bisect_right(periods, until)):
            return obstacle
        cut = self._at_limit(limit, periods[so_far - 1])
        also = obstacle.also if cut.periods == obstacle.periods else ""
        return replace(cut, weight=obstacle.weight, also=also)

    def _full_and_cut_by(self, limit: Limit, names: frozenset[str]) -> list[int]:
        if (limit.what, limit.position) not in self.scenario.events:
            return []
        full = np.flatnonzero(self.tracer.full[limit.family][limit.position]) + 1
        return [t for t in full.tolist() if not names.isdisjoint(cuts(self.scenario, limit, [t]))]

    def forecast(self, outcome: OrderOutcome) -> Iterator[Obstacle]:
        """Forecast sales of the same goods, up to when the order is due."""
        material = outcome.order.row.material
        same = [k for k, sale in enumerate(self.scenario.markets) if sale.material == material]
        if sold := self.plan.forecast_sold[same, : outcome.order.first].sum():
            words = f"forecast sales take {amount(sold)} of {material} by then"
            yield Obstacle(words, (InputRule(FORECAST, tuple(same)),))

    def _without_outlet(self) -> Iterator[Obstacle]:
        """By-products that can neither stay, nor leave, nor be scrapped."""
        layout, network = self.plan.layout, self.plan.network
        for row, legs in enumerate(layout.activities["run"].legs):
            struck = self.tracer.possible["run"][row] & ~self.tracer.reach.alive["run"][row]
            made = [leg.stock_point for leg in legs if leg.units > 0]
            for place in made if struck.any() and len(made) > 1 else ():
                if place not in self.tracer.outlets:
                    key = (network.production[row].recipe, self.stock_points[place][1])
                    k = [(part.recipe, part.material) for part in network.recipes].index(key)
                    yield replace(of_rule(self.scenario, InputRule(NO_OUTLET, (k,))), weight=1)

    def _on_step(self, step: Step, wanted: float, trace: Trace) -> Iterator[Obstacle]:
        source, rent = step.source, step.source.rent * step.units
        if found := self.tracer.limit_on(source):
            limit = replace(self._at_limit(*found), weight=rent)
            if ahead := self._not_ahead(step, *found, trace):
                yield replace(ahead, weight=rent)
            yield replace(limit, also=self._dearer_way(trace, step.passed_over, rent))
        elif source.family != "stock":
            for term in self.terms.of(source, wanted * step.units):
                yield replace(term, weight=min(rent, term.weight * step.units))

    def _at_limit_in(self, limit: Limit, period: int) -> Obstacle:
        """Names the unbroken run of full periods around the one that matters."""
        capacity = self.scenario[limit.what][limit.position]
        is_open = self.shares[limit.what][limit.position] > 0
        is_full = self.tracer.full[limit.family][limit.position]
        if not is_open[period - 1]:
            closure, before = self.closed.of(limit, period), np.flatnonzero(is_open[:period])
            # A weekend is no cause where the working days before it are full too.
            if closure.news or not len(before) or not is_full[before[-1]]:
                return closure
            period = int(before[-1]) + 1
        whole_size = capacity / np.where(is_open, self.shares[limit.what][limit.position], 1)
        state = np.select([capacity == 0, whole_size < whole_size.max() * (1 - 1e-9)], [0, 1], 2)
        run = run_around((is_full & (state == state[period - 1])) | ~is_open, period)
        periods = [t for t in run if is_open[t - 1]]
        since = range(run_around(is_full, period)[0], periods[-1] + 1)
        news = cuts(self.scenario, limit, periods) or cuts(self.scenario, limit, since)
        rule = InputRule(limit.what, (limit.position,))
        words = limit.binding(self.scenario, periods)
        found = Obstacle(words, (rule,), tuple(news), periods=tuple(periods), capacity=limit)
        return replace(found, is_limit=bool(capacity[period - 1]))

    def _not_ahead(self, step: Step, limit: Limit, period: int, trace: Trace) -> Obstacle | None:
        """A limit that had room earlier, where its goods could wait nowhere."""
        node, material = place = self.stock_points[step.place[0]]
        if (
            step.source.family != "run"
            or self.tracer.full[limit.family][limit.position, :period].all()
        ):
            return None
        before = trace.steps[: trace.steps.index(step) + 1]
        if any(other.place[0] in self.tracer.store_at for other in before):
            return None
        words = f"no Inventory row lets {node} hold {material}, so none can be made ahead"
        return Obstacle(words, (InputRule(NO_STORE, (), place),))

    def _dearer_way(self, trace: Trace, passed_over: tuple[Inflow, ...], rent: float) -> str:
        """A shipment that gets round the limit, as its goods are not scarce where it starts."""
        taken = {step.source.position for step in trace.steps if step.source.family == "ship"}
        for source in sorted(passed_over, key=lambda source: -source.rent):
            gets_round = source.position not in taken and source.rent + source.cost > rent / 2
            if gets_round and source.rent < -self.noise and source.cost:
                dear = f", at {amount(source.cost)} a unit, would cost more than it saves"
                step = action(self.plan, source.family, source.position)
                return step + private(dear, f" is possible {DEARER}")
        return ""
