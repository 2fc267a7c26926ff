"""What the news itself does on an order's way, as the input has it."""

import math
from collections.abc import Collection, Iterator, Mapping
from functools import cached_property

import numpy as np

from scxl.common.arrays import Bools, Floats
from scxl.common.wording import amount
from scxl.network import days
from scxl.network.demand import Demand
from scxl.network.describing import describe
from scxl.network.layout import Layout
from scxl.network.scenario import Scenario, apply_scenario, before_closures
from scxl.results.discretion import DEARER, private
from scxl.results.explain.closed_ways import closed_site
from scxl.results.explain.limits import acting
from scxl.results.explain.news import event_name
from scxl.results.explain.obstacles import SPANS, Obstacle, action
from scxl.results.explain.on_the_way import Obstacles
from scxl.results.explain.tracing import Inflow, Trace, forward_reach
from scxl.results.orders import OrderOutcome
from scxl.schema.news import SITE_CLOSED
from scxl.schema.settings import BASELINE


class NewsEffects:
    def __init__(self, obstacles: Obstacles) -> None:
        self.obstacles, self.plan, self.scenario = obstacles, obstacles.plan, obstacles.scenario
        self.settings = obstacles.settings

    @cached_property
    def baseline(self) -> Scenario:
        return apply_scenario(self.scenario.given, BASELINE)

    def lengthens_wait(self, outcome: OrderOutcome) -> bool:
        """Whether the quickest route misses its due date by more than in the baseline."""
        if (usual := self._usual_orders.get(outcome.order.line)) is None:
            return False
        earliest = self.obstacles.earliest(outcome)
        reached = self._usual_reach[usual.market, usual.first - 1 :]
        wait = earliest - outcome.order.first if earliest else math.inf
        return bool(reached.any() and np.argmax(reached) < wait)

    @cached_property
    def _usual_orders(self) -> dict[int, Demand]:
        return {order.line: order for order in self.baseline.orders}

    @cached_property
    def _usual_reach(self) -> Bools:
        """By market and period."""
        layout = Layout(self.baseline)
        return forward_reach(self.baseline, layout).present[layout.markets]

    def on(self, trace: Trace, names: Collection[str]) -> Iterator[Obstacle]:
        """The delays that these events bring to the steps of a trace, and to goods under way."""
        for step in trace.steps:
            if step.source.family in SPANS:
                yield from self._slowed(step.source, self.obstacles.tracer.node_of(step), names)
        yield from self._late_arrivals(trace, names)

    def dearer_when_due(self, trace: Trace, later: Trace) -> str:
        """The dearest shipment that the way in time has, and the later way has by another mode."""
        arcs = self.plan.network.arcs

        def shipments(way: Trace) -> list[Inflow]:
            return [step.source for step in way.steps if step.source.family == "ship"]

        def route(source: Inflow) -> tuple[str, str, str]:
            arc = arcs[source.position]
            return arc.origin, arc.to, arc.material

        usual = {route(source): source for source in shipments(later)}
        dearer = [s for s in shipments(trace) if s.cost > usual.get(route(s), s).cost]
        if source := max(dearer, key=lambda source: source.cost, default=None):
            other = usual[route(source)]
            if source.position != other.position:
                dear = f"would cost {amount(source.cost)} a unit, against {amount(other.cost)}"
                step = action(self.plan, "ship", source.position)
                return f"{step} instead {private(dear, f'is possible {DEARER}')}"
        return ""

    def _slowed(self, source: Inflow, node: str, names: Collection[str]) -> Iterator[Obstacle]:
        scenario, what = self.scenario, SPANS[source.family]
        so_far = range(1, min(source.period + 1, scenario.periods) + 1)
        rows = acting(scenario, what, source.position, so_far)
        if (lane := self.obstacles.tracer.lane_of(source)) is not None:
            rows += acting(scenario, "Lanes.lead_time", lane, so_far)
        if not (rows := [row for row in rows if event_name(row) in names]):
            return
        news = tuple(map(event_name, rows))
        extra = scenario[what][source.position] - self.baseline[what][source.position]
        if not (extra[: len(so_far)] > 0).any():
            return
        if rows[0].what == SITE_CLOSED:
            shut = np.flatnonzero(scenario.strength(rows[0])) + 1
            yield Obstacle(closed_site(self.settings, node, shut, rows[:1]), news=news)
            return
        now, usual = (spans[what][source.position] for spans in self._without_waits)
        if 0 < (extra := now - usual).max() <= scenario.periods:
            ends = (extra[extra > 0].min(), extra.max())
            least, most = (days.lasting(self.settings, int(span)) for span in ends)
            longer = most if least == most else f"between {least} and {most}"
            begins = "leaves" if source.family == "ship" else "starts"
            when = days.during(self.settings, np.flatnonzero(extra > 0) + 1)
            when = "" if (extra > 0).all() else f" if it {begins} {when}"
            step = action(self.plan, source.family, source.position)
            yield Obstacle(f"{step} takes {longer} longer than usual{when}", news=news)

    @cached_property
    def _without_waits(self) -> list[Mapping[str, Floats]]:
        """The figures of the scenario and the baseline. A wait for an open day is no delay."""
        return [
            before_closures(each) if each.closures else each.series
            for each in (self.scenario, self.baseline)
        ]

    def _late_arrivals(self, trace: Trace, names: Collection[str]) -> Iterator[Obstacle]:
        wanted = dict([*(step.place for step in trace.steps), *(at for at, _ in trace.on_hand)])
        for stock_point, k, news in self._moved:
            if stock_point not in wanted or set(names).isdisjoint(news):
                continue
            goods, usual = self.scenario.network.pipeline[k], self.baseline.network.pipeline[k]
            if goods.arrives > max(usual.arrives, 1):
                now = days.on(self.settings, goods.arrives)
                yield Obstacle(
                    f"the {amount(goods.quantity)} of {describe(goods)} that was due "
                    f"{days.on(self.settings, max(usual.arrives, 1))} arrives "
                    f"{now if goods.arrives <= self.scenario.periods else 'after the plan ends'}",
                    news=news,
                )

    @cached_property
    def _moved(self) -> list[tuple[int, int, tuple[str, ...]]]:
        """The stock point, position and events of each row of Pipeline whose date has news."""
        places, scenario = self.plan.layout.stock_points, self.scenario
        return [
            (places.get((goods.node, goods.material), -1), k, tuple(map(event_name, rows)))
            for k, goods in enumerate(scenario.network.pipeline)
            if (rows := scenario.events.get(("Pipeline.arrives", k)))
        ]
