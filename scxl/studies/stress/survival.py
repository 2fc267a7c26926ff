"""Time to survive: the longest outage through which service can be kept, whatever the cost."""

import math
from dataclasses import dataclass, replace

from scxl.common.progress import Progress, Watcher
from scxl.network.network import Network
from scxl.network.scenario import Scenario
from scxl.planning.replanner import Replanner
from scxl.results.result import Result
from scxl.schema.rows import LateStep
from scxl.studies.restating import (
    MISSED,
    first_true,
    settled,
    unused_name,
    with_settled_orders,
    without_money,
)
from scxl.studies.stress.outages import Outage
from scxl.studies.study_run import out_of_reach


def service_network(scenario: Scenario, plan: Result) -> Network:
    """Its profit is minus the quantity that is not delivered when due."""
    network = without_money(scenario, plan)
    once = unused_name("once", (step.profile for step in network.late_profiles))
    orders = []
    for order in scenario.orders:
        row = replace(settled(order), price=0.0, cancel_penalty=None)
        if math.isfinite(order.late_penalty[0]):
            row = replace(row, late_penalty=1.0, late_profile=once)
        elif math.isfinite(order.cancel_penalty):
            # An overdue order is late already, so cancelling it misses nothing more.
            row = replace(row, cancel_penalty=row.quantity if row.due >= 1 else 0.0)
        orders.append(row)
    return replace(
        with_settled_orders(network, orders),
        late_profiles=(*network.late_profiles, LateStep(profile=once, periods_late=2, factor=0.0)),
        inventory=tuple(replace(store, end_penalty=0.0) for store in network.inventory),
        accepted=(),
    )


@dataclass(frozen=True)
class Service:
    """The best service that can be given with no outage."""

    network: Network
    scenario: str
    best: float
    """The profit of `network`."""
    time_limit: float | None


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

    def time_to_survive(self, outage: Outage, watcher: Watcher) -> Survival | None:
        """None if the watcher stopped it."""
        horizon = self.service.network.settings.periods
        verdicts: dict[int, bool | None] = {}

        def fails(length: int) -> bool:
            if watcher(Progress(0)):
                return True
            verdicts[length] = self._survives(outage, length, watcher)
            return not verdicts[length]

        if outage.lifts_commitments:
            # Being let off a commitment can help service, so bisection could skip a failure.
            failure = next(filter(fails, range(1, horizon + 1)), horizon + 1)
        else:
            failure = first_true(1, horizon, fails) if fails(horizon) else horizon + 1
        if watcher(Progress(0)):
            return None
        return Survival(failure - 1, verdicts.get(failure, False) is not None)

    def _survives(self, outage: Outage, length: int, watcher: Watcher) -> bool | None:
        def until_decided(progress: Progress) -> bool:
            kept = progress.profit is not None and progress.profit >= self.enough
            return bool(watcher(progress)) or kept or out_of_reach(progress, self.enough - MISSED)

        name = self.service.scenario
        network = outage.striking(self.service.network, length, name)
        return self._verdict(self.replanner.plan(network, name, until_decided))

    def _verdict(self, result: Result) -> bool | None:
        if result.profit is not None and result.profit >= self.enough:
            return True
        beyond_reach = result.bound is not None and result.bound < self.enough
        return False if beyond_reach or result.status in ("optimal", "infeasible") else None
