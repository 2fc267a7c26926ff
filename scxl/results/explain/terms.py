"""What a step brings with it beside its cost a unit: minimums, lots, trucks, setups, a freeze."""

from collections.abc import Iterator

import numpy as np

from scxl.common.wording import amount
from scxl.model import switches
from scxl.model.rules import stability
from scxl.network import days
from scxl.network.describing import describe
from scxl.results.discretion import private
from scxl.results.explain.limits import events
from scxl.results.explain.obstacles import TABLES, Obstacle, action
from scxl.results.explain.rules import (
    ACCEPTED,
    SETUP,
    InputRule,
)
from scxl.results.explain.tracing import Inflow, Tracer
from scxl.results.plan import Plan


class StepTerms:
    def __init__(self, plan: Plan, tracer: Tracer) -> None:
        self.plan, self.scenario, self.settings = plan, plan.scenario, plan.network.settings
        self.tracer, self.dust = tracer, 10 * plan.solution.dust
        self.frozen = stability.frozen_periods(plan.network)

    def of(self, source: Inflow, wanted: float) -> Iterator[Obstacle]:
        """What a source brings in beside its cost a unit, each with the most it weighs a unit."""
        scenario, at = self.scenario, (source.position, source.period - 1)
        step = action(self.plan, source.family, source.position)
        subject = f"{step} {days.on(self.settings, source.period)}"
        accepted = (InputRule(ACCEPTED, (0,)),)
        if source.period <= self.frozen and source.family in stability.KEPT:
            yield Obstacle(f"{subject} is frozen to the accepted plan", accepted, weight=np.inf)
        uses = self.tracer.uses.get((source.family, source.position), {})
        own = ("window" if source.family == "buy" else source.family, source.position)
        for name, position in (own, *(("used", k) for k in uses)):
            yield from self._switch(subject, name, position, source.period, wanted)
        if scenario[what := f"{TABLES[source.family]}.multiple"][at]:
            words = f"{subject} goes only in multiples of {amount(scenario[what][at])}"
            yield self._term(words, what, source.position, source.period, np.inf)
        lane = self.tracer.lane_of(source)
        if lane is not None and (cost := scenario["Lanes.truck_cost"][lane, at[1]]):
            spare = self.plan.trucks * scenario["Lanes.truck_size"] - self.plan.loads
            size = self.plan.network.size_of(self.plan.network.arcs[at[0]].material)
            if scenario["Lanes.truck_size"][lane, at[1]] and spare[lane, at[1]] < wanted * size:
                words = f"{subject} would take another truck" + private(f", at {amount(cost)}")
                yield self._term(words, "Lanes.truck_cost", lane, source.period, np.inf)
        for k, draw in uses.items():
            yield from self._on_resource(subject, source, k, draw.setup)
        watched = source.period <= stability.last_accepted(self.plan.network)
        if self.settings.change_penalty and watched and source.family in stability.KEPT:
            words = f"{subject} would " + private(
                "bring the penalty for changing the plan", "mean changing the accepted plan"
            )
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
            words = f"{subject} is not worth its fixed cost" + private(f" of {amount(fixed_cost)}")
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
            price = private(f", at {amount(cost)} a unit")
            words = f"{subject} would take overtime on {name}{price}"
            yield self._term(words, "Resources.overtime_cost", k, source.period, np.inf)

    def _term(self, words: str, what: str, position: int, period: int, weight: float) -> Obstacle:
        news = tuple(events(self.scenario, what, position, [period]))
        return Obstacle(words, (InputRule(what, (position,)),), news, weight)
