"""Time to survive: the longest outage through which service can be kept, whatever the cost."""

import math
from dataclasses import dataclass, replace

import numpy as np

from scxl.common.progress import Progress, Watcher
from scxl.network.demand import Demand
from scxl.network.network import Network
from scxl.network.scenario import Scenario, apply_scenario
from scxl.network.selection import markets
from scxl.planning.replanner import Replanner
from scxl.results.result import Result
from scxl.schema.rows import LateStep, Order
from scxl.studies.restating import (
    MISSED,
    first_true,
    settled,
    unused_name,
    with_settled_orders,
    without_money,
)
from scxl.studies.stress.outages import Outage
from scxl.studies.stress.scope import Footprint
from scxl.studies.study_run import out_of_reach


def service_network(scenario: Scenario, plan: Result) -> Network:
    """Its profit is the forecast served, less what is ordered and not delivered when due."""
    network = without_money(scenario, plan)
    once = unused_name("once", (step.profile for step in network.late_profiles))
    if network.forecast:
        network = replace(network, sales=tuple(replace(s, price=1.0) for s in markets(network)))
    return replace(
        with_settled_orders(
            network, scenario, (_counted(order, once) for order in scenario.orders)
        ),
        late_profiles=(*network.late_profiles, LateStep(profile=once, periods_late=2, factor=0.0)),
        inventory=tuple(replace(store, end_penalty=0.0) for store in network.inventory),
        accepted=(),
    )


def _counted(order: Demand, once: str) -> Order:
    """Each unit that misses its date costs 1, whether it is then late, lost or cancelled. `once`
    is a profile that charges the first late period only."""
    row = replace(settled(order), price=0.0, cancel_penalty=None, priority=None)
    missed = 1.0 if row.due >= 1 else 0.0  # An overdue order is late already.
    if math.isfinite(order.late_penalty[0]):
        row = replace(row, late_penalty=1.0, late_profile=once)
    if row.lost_penalty is not None:
        row = replace(row, lost_penalty=missed if order.last == order.first else 0.0)
    must_come = np.isinf(order.late_rates()).any()
    if must_come and math.isfinite(order.cancel_penalty):
        row = replace(row, cancel_penalty=missed * row.quantity)
    return row


@dataclass(frozen=True)
class Service:
    """The best service that can be given with no outage."""

    network: Network
    scenario: str
    best: float
    """The profit of `network`."""
    time_limit: float | None
    footprint: Footprint
    """That of a plan that gives it."""


@dataclass(frozen=True)
class Survival:
    periods: int
    proven: bool
    """False if the time limit left open whether one period more could be survived."""


class Survivor:
    def __init__(self, service: Service) -> None:
        self.service = service
        self.replanner = Replanner(gap=0.0, time_limit=service.time_limit)
        self.enough = service.best - MISSED - 1e-9 * abs(service.best)
        self.floor = apply_scenario(service.network, service.scenario).order_value / 10

    def time_to_survive(self, outage: Outage, watcher: Watcher) -> Survival | None:
        """None if the watcher stopped it."""
        horizon = self.service.network.settings.periods
        verdicts: dict[int, bool | None] = {}

        def fails(length: int) -> bool:
            if watcher(Progress(0)):
                return True
            verdicts[length] = self.survives(outage, length, watcher)
            return not verdicts[length]

        if outage.may_ease:
            # A longer outage may do less harm, so bisection could skip a failure.
            failure = next(filter(fails, range(1, horizon + 1)), horizon + 1)
        else:
            failure = first_true(1, horizon, fails) if fails(horizon) else horizon + 1
        if watcher(Progress(0)):
            return None
        return Survival(failure - 1, verdicts.get(failure, False) is not None)

    def survives(self, outage: Outage, length: int, watcher: Watcher) -> bool | None:
        """None if the search ended before that was known."""
        if self.service.footprint.avoids(outage, length):
            return True

        def until_decided(progress: Progress) -> bool:
            kept = progress.profit is not None and progress.profit >= self.enough
            return (
                bool(watcher(progress))
                or kept
                or out_of_reach(progress, self.enough - MISSED, self.floor)
            )

        name = self.service.scenario
        network = outage.striking(self.service.network, length, name)
        return self._verdict(self.replanner.plan(network, name, until_decided))

    def _verdict(self, result: Result) -> bool | None:
        if result.profit is not None and result.profit >= self.enough:
            return True
        beyond_reach = result.bound is not None and result.bound < self.enough
        return False if beyond_reach or result.status in ("optimal", "infeasible") else None
