"""Following one more unit back from where it is wanted to where it would come from.

At each step the unit takes the source that is cheapest at marginal values. Where goods are worth
more after a step than before it plus its cost, the difference is the rent of a limit on that step.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from functools import cache

from scxl.model import flows, resources
from scxl.results.limits import Limit, full
from scxl.results.plan import Plan
from scxl.solve.margins import Margins

MOST_STEPS = 2_000
Place = tuple[int, int]
"""A spot and a period."""


@dataclass(frozen=True)
class Source:
    """One way of bringing a unit to a place. `family` is buy, ship, run or stock."""

    family: str
    position: int
    period: int
    cost: float
    inputs: tuple[tuple[Place, float], ...]
    rent: float


@dataclass
class Trace:
    steps: list[tuple[Source, float]] = field(default_factory=list)
    """Each source, with how many of its units go into the one wanted."""
    passed_over: list[Source] = field(default_factory=list)
    """Shipments with room to spare that cost more than they would bring."""
    on_hand: list[tuple[Place, float]] = field(default_factory=list)
    """Where it ends at initial stock or the pipeline, and what those goods are worth."""

    @property
    def cost(self) -> float:
        return sum(source.cost * units for source, units in self.steps)


class Tracer:
    def __init__(self, plan: Plan, margins: Margins) -> None:
        self.plan, self.margins, self.scenario = plan, margins, plan.scenario
        self.layout = plan.layout
        self.reach = flows.reach(self.scenario, self.layout, through_closed=True)
        self.full = full(plan.solution)
        self.costs = flows.unit_costs(self.scenario)
        self.uses = resources.uses(self.scenario)
        self.store_at = {spot: k for k, spot in enumerate(self.layout.stores)}
        self.givers = defaultdict(list)
        for name, activity in self.layout.activities.items():
            for position, legs in enumerate(activity.legs):
                for leg in legs:
                    if leg.units > 0:
                        self.givers[leg.spot].append((name, position, leg))
        self.sources = cache(self._sources)
        self._starts = cache(self._starts_by_end)

    def trace(self, spot: int, period: int) -> Trace:
        trace, waiting, seen = Trace(), [((spot, period), 1.0)], set()
        while waiting and len(seen) < MOST_STEPS:
            place, units = waiting.pop()
            seen.add(place)
            sources = [
                s for s in self.sources(place) if not seen.intersection(p for p, _ in s.inputs)
            ]
            if not sources:
                trace.on_hand.append((place, units * self._value(place)))
                continue
            best, *others = sources
            trace.steps.append((best, units))
            trace.passed_over += [s for s in others if s.family == "ship" and not self.limit_on(s)]
            waiting += [(origin, units * share) for origin, share in best.inputs]
        return trace

    def limit_on(self, source: Source) -> tuple[Limit, int] | None:
        """The capacity that a source is up against, and the period in which it is."""
        name, position, period = source.family, source.position, source.period
        candidates = [(Limit(name, position), period)]
        candidates += [(Limit("used", k), period) for k in self.uses.get((name, position), ())]
        if name == "buy":
            lengths = self.scenario["Supply.window"][position, :period]
            firsts = (t for t, length in enumerate(lengths.tolist(), 1) if t + length > period)
            candidates += [(Limit("window", position), first) for first in firsts]
        if name == "stock":
            node = self.plan.network.inventory[position].node
            nodes = [k for k, row in enumerate(self.plan.network.nodes) if row.node == node]
            candidates += [(Limit("stored", k), period) for k in nodes]
        return next(
            (c for c in candidates if self.full[c[0].family][c[0].position, c[1] - 1]), None
        )

    def _sources(self, place: Place) -> list[Source]:
        """Best first; among equals, one that the plan uses."""
        spot, period = place
        found = []
        for name, position, made in self.givers[spot]:
            legs = self.layout.activities[name].legs[position]
            for start in self._starts(name, position).get(period, ()):
                taken = (leg for leg in legs if leg.units < 0)
                inputs = tuple(((leg.spot, start), -leg.units / made.units) for leg in taken)
                others = (leg for leg in legs if leg.units > 0 and leg is not made)
                credit = sum(leg.units * self._value((leg.spot, period)) for leg in others)
                cost = float(self.costs[name][position, start - 1] - credit) / made.units
                found.append(self._source(place, name, position, start, cost, inputs))
        store = self.store_at.get(spot)
        if store is not None and period > 1 and self.reach.present[spot, period - 2]:
            cost = float(self.scenario["Inventory.holding_cost"][store, period - 2])
            found.append(
                self._source(place, "stock", store, period - 1, cost, (((spot, period - 1), 1.0),))
            )
        used = self.plan.amounts
        return sorted(
            found, key=lambda s: (-round(s.rent, 7), not used[s.family][s.position, s.period - 1])
        )

    def _source(
        self,
        place: Place,
        name: str,
        position: int,
        period: int,
        cost: float,
        inputs: tuple[tuple[Place, float], ...],
    ) -> Source:
        rent = self._value(place) - cost - sum(share * self._value(p) for p, share in inputs)
        return Source(name, position, period, cost, inputs, rent)

    def _starts_by_end(self, name: str, position: int) -> dict[int, list[int]]:
        starts = defaultdict(list)
        ends = self.layout.activities[name].ends[position].tolist()
        for column in self.reach.alive[name][position].nonzero()[0].tolist():
            starts[ends[column]].append(column + 1)
        return starts

    def _value(self, place: Place) -> float:
        return float(self.margins.goods[place[0], place[1] - 1])
