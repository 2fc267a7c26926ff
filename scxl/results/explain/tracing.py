"""Following one more unit back from where it is wanted to where it would come from.

At each step the unit takes the source that is cheapest at marginal values. Where goods are worth
more after a step than before it plus its cost, the difference is the rent of a limit on that step.
"""

import copy
import math
from collections import defaultdict
from dataclasses import dataclass, field
from functools import cache, partial

import numpy as np

from scxl.common.arrays import Floats
from scxl.model.reach import Reach
from scxl.model.rules import flows, lanes, stock
from scxl.network.layout import Layout, Leg, unit_costs
from scxl.network.scenario import Scenario
from scxl.network.usage import draws, working_periods
from scxl.results.explain.limits import Limit, full
from scxl.results.plan import Plan
from scxl.solve.duals import DualValues

MOST_STEPS = 200
Balance = tuple[int, int]
"""A stock point and a period: one row of the balance."""


@dataclass(frozen=True)
class Inflow:
    """One way of bringing a unit to a place. `family` is buy, ship, run or stock."""

    family: str
    position: int
    period: int
    cost: float
    inputs: tuple[tuple[Balance, float], ...]
    rent: float


@dataclass(frozen=True)
class Step:
    source: Inflow
    place: Balance
    """Where and when its goods are wanted."""
    units: float
    """How many of the source's units go into the one wanted."""
    passed_over: tuple[Inflow, ...]
    """Shipments with room to spare, here and nearer the customer, that were not taken."""


@dataclass
class Trace:
    steps: list[Step] = field(default_factory=list)
    on_hand: list[tuple[Balance, float]] = field(default_factory=list)
    """Where it ends at initial stock or the pipeline, and how many units it takes there."""
    borrowed: list[tuple[Balance, float]] = field(default_factory=list)
    """Likewise where it takes such goods, and goes on by the way that replaces them later."""

    @property
    def cost(self) -> float:
        return sum(step.source.cost * step.units for step in self.steps)


def forward_reach(scenario: Scenario, layout: Layout) -> Reach:
    """Where goods could get to, and by what, if all that is made had somewhere to go."""
    anywhere = copy.copy(layout)
    anywhere.disposal_costs = dict.fromkeys(layout.stock_points.values(), 0.0)
    return flows.reach(scenario, anywhere, through_closed=True)


class Tracer:
    def __init__(self, plan: Plan, duals: DualValues) -> None:
        self.plan, self.scenario, self.layout = plan, plan.scenario, plan.layout
        self.goods, self.stock_points = duals.goods.tolist(), list(self.layout.stock_points)
        self.reach = flows.reach(self.scenario, self.layout, through_closed=True)
        forward = forward_reach(self.scenario, self.layout)
        self.reachable, self.possible = forward.present, forward.alive
        self.full = full(plan.solution)
        self.on_lane = lanes.loading(self.scenario)
        self._ones = np.ones(self.scenario.periods)
        self.costs = unit_costs(self.scenario)
        self.uses = draws(self.scenario)
        self.store_at = {stock_point: k for k, stock_point in enumerate(self.layout.stores)}
        spare = plan.amounts["stock"] - np.maximum(
            stock.reserve(self.scenario), self.scenario["Inventory.held"]
        )
        self.run_out = spare <= 10 * plan.solution.dust
        self.outlets = {*self.layout.stores, *self.layout.disposal_costs}
        self.givers: dict[int, list[tuple[str, int, Leg]]] = defaultdict(list)
        for name, activity in self.layout.activities.items():
            for position, legs in enumerate(activity.legs):
                for leg in legs:
                    if leg.units > 0:
                        self.givers[leg.stock_point].append((name, position, leg))
                    else:
                        self.outlets.add(leg.stock_point)
        self.amounts_of = cache(self._amounts_of)
        self._working = cache(partial(working_periods, self.scenario))
        self._inflows = cache(self._inflows_of)
        self._best_arrivals = cache(self._best_arrivals_of)

    def trace(self, stock_point: int, period: int) -> Trace:
        trace = Trace()
        waiting: list[tuple[Balance, float, tuple[Inflow, ...], set[Balance]]] = [
            ((stock_point, period), 1.0, (), set())
        ]
        while waiting and len(trace.steps) < MOST_STEPS:
            (stock_point, period), units, passed, downstream = waiting.pop()
            arrival = self._best_arrivals(stock_point)[period] or self._refill(stock_point, period)
            path, inflows = (
                downstream | {(stock_point, period), (stock_point, arrival)},
                self._inflows(stock_point),
            )
            fresh = [s for s in inflows.get(arrival, ()) if path.isdisjoint(dict(s.inputs))]
            if not fresh:
                trace.on_hand.append(((stock_point, period), units))
                continue
            if arrival > period:
                trace.borrowed.append(((stock_point, period), units))
            others = (s for s in (*fresh, *inflows.get(period, ())) if s.family == "ship")
            passed += tuple(s for s in others if s is not fresh[0] and not self.limit_on(s))
            sources = [*self._holding(stock_point, arrival, period), fresh[0]]
            trace.steps += [
                Step(source, (stock_point, period), units, passed) for source in sources
            ]
            waiting += [(origin, units * share, passed, path) for origin, share in fresh[0].inputs]
        return trace

    def limit_on(self, source: Inflow) -> tuple[Limit, int] | None:
        """The capacity that a source is up against, and the period in which it is."""
        name, position, period = source.family, source.position, source.period
        candidates = [(Limit(name, position), period)]
        for k, draw in self.uses.get((name, position), {}).items():
            held = self._working((name, position))[period - 1] if draw.during else [period]
            candidates += [(Limit("used", k), t) for t in held]
        if (lane := self.lane_of(source)) is not None:
            candidates.append((Limit("loaded", lane), period))
        if name == "buy":
            ends = np.arange(period) + self.scenario["Supply.window"][position, :period]
            firsts = np.flatnonzero(ends >= period).tolist()
            candidates += [(Limit("window", position), first + 1) for first in firsts]
        if name == "stock":
            node = self.plan.network.inventory[position].node
            nodes = [k for k, row in enumerate(self.plan.network.nodes) if row.node == node]
            candidates += [(Limit("stored", k), period) for k in nodes]
        binding = (c for c in candidates if self.full[c[0].family][c[0].position, c[1] - 1])
        return next(binding, None)

    def node_of(self, step: Step) -> str:
        return self.stock_points[step.place[0]][0]

    def lane_of(self, source: Inflow) -> int | None:
        on_lane = source.family == "ship" and source.position in self.on_lane
        return self.on_lane[source.position][0] if on_lane else None

    def _amounts_of(self, name: str) -> Floats:
        """The plan's amounts of a family that has a capacity, by row and period."""
        return (
            self.plan.used
            if name == "used"
            else self.plan.solution.series(name, len(self.full[name]))
        )

    def _best_arrivals_of(self, stock_point: int) -> list[int]:
        """By period: when a unit wanted then is best brought in, or 0 if it cannot be."""
        inflows, store = self._inflows(stock_point), self.store_at.get(stock_point)
        holding = self.scenario["Inventory.holding_cost"]
        best, arrival, cost = [0], 0, math.inf
        for period in range(1, self.scenario.periods + 1):
            if period in inflows:
                landed = self.goods[stock_point][period - 1] - inflows[period][0].rent
                if landed <= cost + 1e-9 * abs(landed):
                    arrival, cost = period, landed
            best.append(arrival)
            if store is None:
                arrival, cost = 0, math.inf
            else:
                cost += holding[store, period - 1]
        return best

    def _refill(self, stock_point: int, period: int) -> int:
        """When stock on hand could be replaced, if it lasts that long; else 0."""
        store = self.store_at.get(stock_point)
        first = min(self._inflows(stock_point), default=0)
        lasts = store is not None and not self.run_out[store, period - 1 : first - 1].any()
        return first if lasts and first else 0

    def _holding(self, stock_point: int, first: int, stop: int) -> list[Inflow]:
        """Waiting in stock, as one step at the period in which room is scarcest."""
        if stop <= first:
            return []
        store = self.store_at[stock_point]
        costs = self.scenario["Inventory.holding_cost"][store, first - 1 : stop - 1]
        rents = np.diff(self.goods[stock_point][first - 1 : stop]) - costs
        tightest = first + int(np.argmax(rents))
        return [Inflow("stock", store, tightest, costs.sum(), (), np.maximum(rents, 0).sum())]

    def _inflows_of(self, stock_point: int) -> dict[int, list[Inflow]]:
        """By period of arrival. Best first; among equals, one that the plan uses."""
        found = defaultdict(list)
        for name, position, made in self.givers[stock_point]:
            ends = self.layout.activities[name].ends[position].tolist()
            gives = self.reach.alive[name][position] & (self._yields(name, position) > 0)
            for column in np.flatnonzero(gives).tolist():
                found[ends[column]].append(self._source(name, position, made, column, ends[column]))
        used = self.plan.amounts
        for sources in found.values():
            sources.sort(
                key=lambda s: (-round(s.rent, 7), not used[s.family][s.position, s.period - 1])
            )
        return dict(found)

    def _yields(self, name: str, position: int) -> Floats:
        yields = self.layout.activities[name].yields
        return self._ones if yields is None else np.asarray(yields[position])

    def _source(self, name: str, position: int, made: Leg, column: int, end: int) -> Inflow:
        cost, inputs, spent = float(self.costs[name][position, column]), [], 0.0
        share = float(self._yields(name, position)[column])
        units, net = made.units * share, cost
        for leg in self.layout.activities[name].legs[position]:
            if leg.units < 0:
                inputs.append(((leg.stock_point, column + 1), -leg.units / units))
                spent -= leg.units * self.goods[leg.stock_point][column]
            elif leg is not made:
                net -= leg.units * share * self.goods[leg.stock_point][end - 1]
        rent = self.goods[made.stock_point][end - 1] - (net + spent) / units
        return Inflow(name, position, column + 1, cost / units, tuple(inputs), rent)
