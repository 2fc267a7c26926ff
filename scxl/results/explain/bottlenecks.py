"""The limits that hold profit back, by what one more unit is worth."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from scxl.common.arrays import Bools, Floats
from scxl.common.wording import amount, listing, sentence
from scxl.model.rules.flows import TABLE_OF
from scxl.network.closures import Closures
from scxl.results.explain.limits import Limit, acting, cuts, events, full, open_shares
from scxl.results.explain.news import event_name
from scxl.results.plan import Plan
from scxl.schema.news import SITE_CLOSED
from scxl.schema.results import MOST_BOTTLENECKS
from scxl.schema.rows import Disruption
from scxl.schema.tables import SELECTORS
from scxl.solve.duals import LIMITS, DualValues

MOST_TRIED = 5
"""Of the limits with one cause: a limit with a dual value may still earn nothing alone."""
_ACTIVITY = {"run": "make", "ship": "ship", "buy": "ship", "loaded": "ship", "taken": "receive"}
"""What must be open for a family's capacity to count."""


@dataclass(frozen=True, eq=False)
class Lift:
    """More of one limit, and what dual values promise for it in each period."""

    promise: Floats
    more: dict[tuple[str, int], Floats]
    described: dict[str, Any]
    units: float = 1.0
    cause: tuple[str, ...] = ()
    """The events that have cut the limit where it binds."""


def bottlenecks(plan: Plan, duals: DualValues) -> list[dict[str, Any]]:
    """One row for each cause. Of the limits that the same news has cut, one stands for all, so
    that its worth and its selectors keep their meaning."""
    finder = _Finder(plan, duals)
    lifts = [*finder.capacities(), *finder.lots(), *finder.closed_sites()]
    causes: dict[object, list[Lift]] = defaultdict(list)
    for lift in sorted(lifts, key=lambda lift: -lift.promise.sum()):
        causes[frozenset(lift.cause) or lift].append(lift)
    rows = []
    for alike in list(causes.values())[:MOST_BOTTLENECKS]:
        for lift in alike[:MOST_TRIED]:
            worth = (duals.measure(lift.more) or 0.0) / lift.units
            if worth > 100 * finder.noise * min(duals.compiler.unit, 1):
                rows.append(_row(lift, worth, alike))
                break
    return sorted(rows, key=lambda row: -row["worth"])


def _row(lift: Lift, worth: float, alike: list[Lift]) -> dict[str, Any]:
    periods = np.flatnonzero(np.any(list(lift.more.values()), axis=0)) + 1
    when = {"first": periods[0], "last": periods[-1], "periods": len(periods)}
    best = {"worth": worth, "best_period": int(np.argmax(lift.promise)) + 1}
    others = [other.described["limit"] for other in alike if other is not lift]
    return best | when | lift.described | {"also": listing(others) if others else ""}


class _Finder:
    def __init__(self, plan: Plan, duals: DualValues) -> None:
        self.plan, self.scenario, self.duals = plan, plan.scenario, duals
        self.noise = 1e-6 * duals.compiler.money / duals.compiler.unit
        self.shares, self.at_limit = open_shares(plan.scenario), full(plan.solution)
        self.promised = {name: duals.of_capacity(name) for name in LIMITS}

    def capacities(self) -> Iterator[Lift]:
        """One more unit, as a row of Disruptions would add it: closures act on that unit too."""
        scenario, overtime = self.scenario, self.scenario["Resources.overtime"]
        for name in [name for name in LIMITS if name != "regular"]:
            worth, binds, what = self.promised[name], self.at_limit[name], LIMITS[name]
            share = self.shares[what] * np.isfinite(scenario[what])
            if name == "used":
                worth, binds = worth + self.promised["regular"], binds | self.at_limit["regular"]
                share = share * ~self._overbooked()
            for k in np.flatnonzero((worth * share > self.noise).any(axis=1)).tolist():
                unit = share[k] * (binds[k] | (worth[k] > self.noise))
                more = {(name, k): unit}
                if name == "used":
                    more |= {("regular", k): unit, ("overtime", k): unit * overtime[k]}
                described = self._described(Limit(name, k), unit > 0)
                cause = self._cause(Limit(name, k), unit > 0)
                yield Lift(worth[k] * share[k], more, described, cause=cause)

    def lots(self) -> Iterator[Lift]:
        """Where a capacity has no room for another lot: one more, in the best period."""
        scenario = self.scenario
        for name, table in TABLE_OF.items():
            multiple, capacity = scenario[f"{table}.multiple"], scenario[LIMITS[name]]
            tight = self.plan.amounts[name] + multiple > capacity + self.plan.solution.dust
            worth = self.duals.of_lots(name) + self.promised[name] * (multiple > 0)
            worth *= tight & (self.shares[LIMITS[name]] == 1)
            for k in np.flatnonzero((worth > self.noise).any(axis=1)).tolist():
                best = np.arange(scenario.periods) == np.argmax(worth[k])
                lot = float(multiple[k, best][0])
                described = self._described(Limit(name, k), best)
                described["limit"] += f", by a lot of {amount(lot)}"
                more = {(name, k): best * lot, (f"{name}_lots", k): best * 1.0}
                yield Lift(worth[k] * best, more, described, lot, self._cause(Limit(name, k), best))

    def closed_sites(self) -> Iterator[Lift]:
        """One row for each: no capacity can be added to a closed site, so it has no selectors."""
        scenario, network = self.scenario, self.plan.network
        if not any(isinstance(row, Disruption) for row in scenario.closures.rows):
            return
        usual = Closures(network)
        shut: dict[str, dict[tuple[str, int], Floats]] = defaultdict(dict)
        for name, activity in _ACTIVITY.items():
            table = LIMITS[name].partition(".")[0]
            nodes = [getattr(row, SELECTORS[table]["node"]) for row in scenario.rows_of(table)]
            closed = (self.shares[LIMITS[name]] == 0) & usual.is_open(activity, nodes)
            for k in np.flatnonzero(closed.any(axis=1)).tolist():
                shut[nodes[k]][name, k] = closed[k] * 1.0
        for node, more in shut.items():
            promise = np.sum(
                [self.promised[name][k] * on for (name, k), on in more.items()], axis=0
            )
            (name, k), on = next(iter(more.items()))
            news = acting(scenario, LIMITS[name], k, np.flatnonzero(on) + 1)
            news = [row for row in news if row.what == SITE_CLOSED]
            if news and promise.max() > self.noise:
                described = {
                    "limit": f"The closure of {node}",
                    "disruption": listing(list(dict.fromkeys(map(event_name, news)))),
                    "cell": _address(*network.source(news[0], "what")),
                }
                yield Lift(promise, more, described, cause=tuple(map(event_name, news)))

    def _cause(self, limit: Limit, when: Bools) -> tuple[str, ...]:
        return tuple(cuts(self.scenario, limit, np.flatnonzero(when) + 1))

    def _overbooked(self) -> Bools:
        """Where work under way would take any capacity that is added."""
        network, wanted = self.plan.network, np.zeros(self.scenario["Resources.in_use"].shape)
        position = {row.resource: k for k, row in enumerate(network.resources)}
        for row in network.in_use:
            wanted[position[row.resource], max(row.start, 1) - 1 : max(row.end, 0)] += row.amount
        return wanted > self.scenario["Resources.in_use"] + self.plan.solution.dust

    def _described(self, limit: Limit, when: Bools) -> dict[str, Any]:
        """The selectors are those that a row of Disruptions needs to lift the limit."""
        scenario = self.scenario
        row, selectors = limit.row(scenario), SELECTORS[limit.what.partition(".")[0]]
        causes = events(scenario, limit.what, limit.position, np.flatnonzero(when) + 1)
        return {
            "limit": sentence(limit.subject(scenario))[:-1],
            "disruption": listing(causes) if causes else "",
            "what": limit.what,
            "cell": _address(*limit.source(scenario)),
            **{name: getattr(row, attribute) or "" for name, attribute in selectors.items()},
        }


def _address(table: str, cell: str) -> str:
    return f"{table}!{cell}" if cell else ""
