"""What may stand in an order's way, the likeliest first, as facts of the plan or the input."""

from bisect import bisect_right
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from scxl.common.arrays import Bools
from scxl.common.wording import amount
from scxl.model import switches
from scxl.model.rules import flows, stability
from scxl.network import days
from scxl.network.closures import Closures
from scxl.network.describing import describe
from scxl.network.layout import Layout
from scxl.results.explain.limits import Limit, acting, cuts, events, open_shares
from scxl.results.explain.news import event_name
from scxl.results.explain.rules import (
    ACCEPTED,
    CLOSED_SITE,
    CLOSURE,
    END_TARGET,
    FORECAST,
    NO_OUTLET,
    NO_STORE,
    SCARCE,
    SETUP,
    InputRule,
    lifted,
)
from scxl.results.explain.tracing import Balance, Inflow, Step, Trace, Tracer, forward_reach
from scxl.results.orders import OrderOutcome
from scxl.results.plan import Plan
from scxl.schema.news import SITE_CLOSED
from scxl.schema.rows import Closure, Disruption
from scxl.schema.tables import SELECTORS
from scxl.solve.duals import DualValues

_VERBS = {"buy": "buying", "ship": "shipping", "run": "running", "stock": "holding"}
_TABLES = {**flows.TABLE_OF, "stock": "Inventory"}
SPANS = {"ship": "Arcs.lead_time", "run": "Production.duration"}


@dataclass(frozen=True)
class Obstacle:
    words: str
    rules: tuple[InputRule, ...] = ()
    """Lifting these removes it."""
    news: tuple[str, ...] = ()
    """The names of the disruptions that act on it."""
    weight: float = 0.0
    """What it takes from a unit of the order, by dual values."""
    also: str = ""
    """A fact that follows it."""
    is_limit: bool = False
    """True for a capacity that is in full use, which is to be named only if more would help."""
    periods: tuple[int, ...] = ()
    """Those that its words name, for a capacity."""
    capacity: Limit | None = None


def action(plan: Plan, family: str, position: int) -> str:
    return f"{_VERBS[family]} {describe(plan.network.rows_of(_TABLES[family])[position])}"


class Obstacles:
    def __init__(self, plan: Plan, duals: DualValues) -> None:
        self.plan, self.scenario, self.settings = plan, plan.scenario, plan.network.settings
        self.tracer, self.dust = Tracer(plan, duals), 10 * plan.solution.dust
        self.noise = 1e-6 * duals.compiler.money / duals.compiler.unit
        self.stock_points = list(plan.layout.stock_points)
        self.frozen = stability.frozen_periods(plan.network)
        self.shares, self.usual = open_shares(plan.scenario), Closures(plan.network)
        self.targets, self.end_penalties = plan.scenario.end_terms()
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
                return self._closure(Limit("taken", market), first)
            words = f"no route brings {material} to {customer} between its due date and the end"
            return Obstacle(words)
        if earliest == outcome.order.first:
            return None
        when = days.named(self.settings, earliest)
        words = f"no route arrives in time: {material} cannot reach {customer} before {when}"
        if not self.begins_when_it_can(outcome):
            words += " at the very best"
        sooner = slice(outcome.order.first - 1, earliest - 1)
        for wait in self._waits(self._trace(stock_point, earliest)):
            if self._reach_without(wait.rules)[stock_point, sooner].any():
                return replace(wait, words=words, also=wait.words)
        return Obstacle(words)

    def begins_when_it_can(self, outcome: OrderOutcome) -> bool:
        """Whether its first delivery is as early as the routes allow."""
        return any(period == self.earliest(outcome) for period, _ in outcome.deliveries[:1])

    def node_of(self, step: Step) -> str:
        return self.stock_points[step.place[0]][0]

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
        found += [self._scarce(place, units, order.quantity) for place, units in trace.on_hand]
        found += [
            self._scarce(place, units, order.quantity)
            for place, units in trace.borrowed
            if self._there(place) < units * order.quantity - self.dust
        ]
        # What the way would lose even if nothing on it were scarce.
        loss = sum(max(-step.source.rent, 0) * step.units for step in trace.steps)
        if sum(max(each.weight, 0) for each in found) <= loss:
            found = [replace(each, weight=0.0) for each in found]
        found.sort(key=lambda each: -each.weight)
        if self.tracer.full["taken"][order.market, period - 1]:
            found.insert(0, replace(self._at_limit(Limit("taken", order.market), period), weight=1))
        return [*found, *self.kept_stock(trace)]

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

    def kept_stock(self, trace: Trace, *, hard: bool = False) -> Iterator[Obstacle]:
        """Stock on the way that could be drawn on, were it not for its end target."""
        places = [*(step.place for step in trace.steps), *(place for place, _ in trace.on_hand)]
        for stock_point, period in dict.fromkeys(places):
            store = self.tracer.store_at.get(stock_point)
            if store is None or not self._is_kept(store, period):
                continue
            if np.isinf(self.end_penalties[store]) or not hard:
                words = (
                    f"the stock of {describe(self.plan.network.inventory[store])} is kept for "
                    f"its end target of {amount(self.targets[store])}"
                )
                yield Obstacle(words, (InputRule(END_TARGET, (store,)),))

    def forecast(self, outcome: OrderOutcome) -> Iterator[Obstacle]:
        """Forecast sales of the same goods, up to when the order is due."""
        material = outcome.order.row.material
        same = [k for k, sale in enumerate(self.scenario.markets) if sale.material == material]
        if sold := self.plan.forecast_sold[same, : outcome.order.first].sum():
            words = f"forecast sales take {amount(sold)} of {material} by then"
            yield Obstacle(words, (InputRule(FORECAST, tuple(same)),))

    def _is_kept(self, store: int, period: int) -> bool:
        closing = self.plan.amounts["stock"][store, -1]
        binds = closing <= self.targets[store] + self.dust and self.end_penalties[store] > 0
        return bool(binds and not self.tracer.run_out[store, period - 1 :].any())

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
                    yield replace(self._of_rule(InputRule(NO_OUTLET, (k,))), weight=1)

    def _of_rule(self, rule: InputRule) -> Obstacle:
        return Obstacle(rule.words(self.scenario), (rule,))

    def _on_step(self, step: Step, wanted: float, trace: Trace) -> Iterator[Obstacle]:
        source, rent = step.source, step.source.rent * step.units
        if found := self.tracer.limit_on(source):
            limit = replace(self._at_limit(*found), weight=rent)
            if ahead := self._not_ahead(step, *found, trace):
                yield replace(ahead, weight=rent)
            yield replace(limit, also=self._dearer_way(trace, step.passed_over, rent))
        elif source.family != "stock":
            for term in self._terms(source, wanted * step.units):
                yield replace(term, weight=min(rent, term.weight * step.units))

    def _at_limit_in(self, limit: Limit, period: int) -> Obstacle:
        """Names the unbroken run of full periods around the one that matters."""
        capacity = self.scenario[limit.what][limit.position]
        is_open = self.shares[limit.what][limit.position] > 0
        is_full = self.tracer.full[limit.family][limit.position]
        if not is_open[period - 1]:
            closure, before = self._closure(limit, period), np.flatnonzero(is_open[:period])
            # A weekend is no cause where the working days before it are full too.
            if closure.news or not len(before) or not is_full[before[-1]]:
                return closure
            period = int(before[-1]) + 1
        whole_size = capacity / np.where(is_open, self.shares[limit.what][limit.position], 1)
        state = np.select([capacity == 0, whole_size < whole_size.max() * (1 - 1e-9)], [0, 1], 2)
        run = _run_around((is_full & (state == state[period - 1])) | ~is_open, period)
        periods = [t for t in run if is_open[t - 1]]
        since = range(_run_around(is_full, period)[0], periods[-1] + 1)
        news = cuts(self.scenario, limit, periods) or cuts(self.scenario, limit, since)
        rule = InputRule(limit.what, (limit.position,))
        words = limit.binding(self.scenario, periods)
        found = Obstacle(words, (rule,), tuple(news), periods=tuple(periods), capacity=limit)
        return replace(found, is_limit=bool(capacity[period - 1]))

    def _closure(self, limit: Limit, period: int) -> Obstacle:
        scenario = self.scenario
        node = getattr(limit.row(scenario), SELECTORS[limit.what.partition(".")[0]]["node"])
        activity = {"run": "make", "taken": "receive"}.get(limit.family, "ship")
        if not self.usual.is_open(activity, [node])[0, period - 1]:
            return self._calendar(activity, node, period)
        shut = _run_around(self.shares[limit.what][limit.position] == 0, period)
        return self._closed_site(node, shut, acting(scenario, limit.what, limit.position, [period]))

    def _closed_site(self, node: str, shut: range, rows: list[Disruption]) -> Obstacle:
        rows = [row for row in rows if row.what == SITE_CLOSED]
        own = tuple(k for k, row in enumerate(self.scenario.given.disruptions) if row in rows)
        words = f"the site {node} is closed {days.during(self.settings, shut)}"
        return Obstacle(words, (InputRule(CLOSED_SITE, own),), tuple(map(event_name, rows)))

    def _calendar(self, activity: str, node: str, period: int) -> Obstacle:
        network = self.plan.network

        def share(row: Closure) -> float:
            alone = Closures(replace(network, calendar=(row,)))
            return float(alone.share_at(activity, [node])[0, period - 1])

        shares = sorted((share(row), k) for k, row in enumerate(network.calendar))
        return self._of_rule(InputRule(CLOSURE, tuple(k for left, k in shares if left < 1)))

    def _waits(self, trace: Trace) -> Iterator[Obstacle]:
        """The closures for which a step has to wait."""
        scenario = self.scenario
        for step in trace.steps if scenario.closures else ():
            source, node = step.source, self.node_of(step)
            if source.family not in SPANS:
                continue
            ends = self.plan.layout.activities[source.family].ends[source.position]
            end, is_run = int(ends[source.period - 1]), source.family == "run"
            activity = "make" if is_run else "receive"
            for period in range(source.period if is_run else max(end - 1, source.period), end):
                if not self.usual.is_open(activity, [node])[0, period - 1]:
                    yield self._calendar(activity, node, period)
                elif (shut := ~scenario.closures.is_open(activity, [node])[0])[period - 1]:
                    rows = acting(scenario, SPANS[source.family], source.position, [period])
                    yield self._closed_site(node, _run_around(shut, period), rows)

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

    def _terms(self, source: Inflow, wanted: float) -> Iterator[Obstacle]:
        """What a source brings in beside its cost a unit, each with the most it weighs a unit."""
        scenario, at = self.scenario, (source.position, source.period - 1)
        subject = f"{self._action(source)} {days.on(self.settings, source.period)}"
        accepted = (InputRule(ACCEPTED, (0,)),)
        if source.period <= self.frozen and source.family in stability.KEPT:
            yield Obstacle(f"{subject} is frozen to the accepted plan", accepted, weight=np.inf)
        uses = self.tracer.uses.get((source.family, source.position), {})
        own = ("window" if source.family == "buy" else source.family, source.position)
        for name, position in (own, *(("used", k) for k in uses)):
            yield from self._switch(subject, name, position, source.period, wanted)
        if scenario[what := f"{_TABLES[source.family]}.multiple"][at]:
            words = f"{subject} goes only in multiples of {amount(scenario[what][at])}"
            yield self._term(words, what, source.position, source.period, np.inf)
        lane = self.tracer.lane_of(source)
        if lane is not None and (cost := scenario["Lanes.truck_cost"][lane, at[1]]):
            spare = self.plan.trucks * scenario["Lanes.truck_size"] - self.plan.loads
            size = self.plan.network.size_of(self.plan.network.arcs[at[0]].material)
            if scenario["Lanes.truck_size"][lane, at[1]] and spare[lane, at[1]] < wanted * size:
                words = f"{subject} would take another truck, at {amount(cost)}"
                yield self._term(words, "Lanes.truck_cost", lane, source.period, np.inf)
        for k, draw in uses.items():
            yield from self._on_resource(subject, source, k, draw.setup)
        watched = source.period <= stability.last_accepted(self.plan.network)
        if self.settings.change_penalty and watched and source.family in stability.KEPT:
            words = f"{subject} would bring the penalty for changing the plan"
            yield Obstacle(words, accepted, weight=self.settings.change_penalty)

    def _switch(
        self, subject: str, name: str, position: int, period: int, wanted: float
    ) -> Iterator[Obstacle]:
        kind = switches.SWITCHED[name]
        if self.tracer.amounts_of(name)[position, period - 1]:
            return
        if name == "used":
            resource = describe(self.plan.network.resources[position])
            subject = f"using {resource} {days.on(self.settings, period)}"
        least, charge = f"{kind.table}.{kind.minimum}", f"{kind.table}.{kind.fixed_cost}"
        minimum = self.scenario[least][position, period - 1]
        fixed_cost = self.scenario[charge][position, period - 1] if kind.fixed_cost else 0.0
        if minimum > wanted or (minimum and not fixed_cost):
            words = f"{subject} is not worth its minimum of {amount(minimum)}"
            if minimum > self.scenario[f"{kind.table}.{kind.capacity}"][position, period - 1]:
                words = f"{subject} has no room for its minimum of {amount(minimum)}"
            yield self._term(words, least, position, period, np.inf)
        if fixed_cost:
            words = f"{subject} is not worth its fixed cost of {amount(fixed_cost)}"
            yield self._term(words, charge, position, period, fixed_cost / max(wanted, self.dust))

    def _on_resource(
        self, subject: str, source: Inflow, k: int, setup: float
    ) -> Iterator[Obstacle]:
        network, at = self.plan.network, (k, source.period - 1)
        name, cost = network.resources[k].resource, self.scenario["Resources.overtime_cost"][at]
        if setup and not self.plan.amounts[source.family][source.position, at[1]]:
            rows = [i for i, use in enumerate(network.usage) if use.resource == name and use.setup]
            words = f"{subject} would take {amount(setup)} of {name} for its setup"
            yield Obstacle(words, (InputRule(SETUP, tuple(rows)),), weight=np.inf)
        if cost and self.tracer.full["regular"][at]:
            words = f"{subject} would take overtime on {name}, at {amount(cost)} a unit"
            yield self._term(words, "Resources.overtime_cost", k, source.period, np.inf)

    def _term(self, words: str, what: str, position: int, period: int, weight: float) -> Obstacle:
        news = tuple(events(self.scenario, what, position, [period]))
        return Obstacle(words, (InputRule(what, (position,)),), news, weight)

    def _there(self, place: Balance) -> float:
        """The opening stock and the pipeline up to then."""
        stock_point, period = place
        first = 0 if stock_point in self.tracer.store_at else period - 1
        return float(self.plan.layout.given[stock_point, first:period].sum())

    def _scarce(self, place: Balance, units: float, wanted: float) -> Obstacle:
        stock_point, period = place
        node, material = self.stock_points[stock_point]
        store, given = self.tracer.store_at.get(stock_point), self.plan.layout.given[stock_point]
        there = self._there(place)
        rule, state = InputRule(SCARCE, (), (node, material)), "what is there goes to other uses"
        if there < wanted * units - self.dust:
            state = f"only {amount(there)} is there" if there else "none is there"
        elif store is not None and (held := self.scenario["Inventory.held"][store, period - 1]):
            rule = InputRule("Inventory.held", (store,))
            state = f"{amount(held)} of its stock is held"
        elif store is not None and self._is_kept(store, period):
            rule, state = (
                InputRule(END_TARGET, (store,)),
                "what is there is kept for the end target",
            )
        elif store is not None and self.tracer.run_out[store, period - 1 :].any():
            gone = period + int(np.argmax(self.tracer.run_out[store, period - 1 :]))
            state = "used up"
            if self.plan.amounts["stock"][store, gone - 1]:
                rule, state = (
                    InputRule("Inventory.safety_stock", (store,)),
                    "down to its safety stock",
                )
            state = f"what is there is {state} by {days.named(self.settings, gone)}"
        coming = period + 1 + np.flatnonzero(given[period:])[:1]
        return Obstacle(
            f"no fresh {material} reaches {node} in time, and {state}",
            (rule,),
            tuple(self._stock_news(stock_point)),
            units * self.tracer.goods[stock_point][period - 1],
            "".join(
                f"the next {amount(given[t - 1])} on its way arrives {days.on(self.settings, t)}"
                for t in coming.tolist()
            ),
        )

    def _stock_news(self, stock_point: int) -> list[str]:
        """The disruptions that act on the opening stock there, or on goods on their way to it."""
        place, network = self.stock_points[stock_point], self.plan.network
        store = self.tracer.store_at.get(stock_point, -1)
        keys = [("Inventory.initial", store), ("Inventory.held", store)]
        for k, goods in enumerate(network.pipeline):
            if (goods.node, goods.material) == place:
                keys += [("Pipeline.arrives", k), ("Pipeline.quantity", k)]
        rows = (row for key in keys for row in self.scenario.events.get(key, ()))
        return list(dict.fromkeys(map(event_name, rows)))

    def _dearer_way(self, trace: Trace, passed_over: tuple[Inflow, ...], rent: float) -> str:
        """A shipment that gets round the limit, as its goods are not scarce where it starts."""
        taken = {step.source.position for step in trace.steps if step.source.family == "ship"}
        for source in sorted(passed_over, key=lambda source: -source.rent):
            gets_round = source.position not in taken and source.rent + source.cost > rent / 2
            if gets_round and source.rent < -self.noise and source.cost:
                price = f"at {amount(source.cost)} a unit"
                return f"{self._action(source)}, {price}, would cost more than it saves"
        return ""

    def _action(self, source: Inflow) -> str:
        return action(self.plan, source.family, source.position)


def _run_around(inside: Bools, period: int) -> range:
    outside = np.flatnonzero(~inside) + 1
    first = outside[outside < period].max(initial=0) + 1
    return range(int(first), int(outside[outside > period].min(initial=len(inside) + 1)))
