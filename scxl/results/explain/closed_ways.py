"""The closures on an order's way: days of the Calendar, and sites that news has closed."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from scxl.common.wording import listing
from scxl.network import days
from scxl.network.closures import Closures
from scxl.results.explain.limits import Limit, acting, open_shares
from scxl.results.explain.news import event_name
from scxl.results.explain.obstacles import SPANS, Obstacle, of_rule, run_around
from scxl.results.explain.rules import (
    CLOSED_SITE,
    CLOSURE,
    InputRule,
)
from scxl.results.explain.tracing import Trace, Tracer
from scxl.results.plan import Plan
from scxl.results.sentences import phrases
from scxl.schema.news import SITE_CLOSED
from scxl.schema.rows import Closure, Disruption
from scxl.schema.settings import Settings
from scxl.schema.tables import SELECTORS


def closed_site(
    settings: Settings, node: str, periods: Iterable[int], rows: Sequence[Disruption]
) -> str:
    """A closure may begin or end within a long period, so there its own dates are given."""
    when = days.during(settings, periods)
    if any(phrases.is_widened(settings, row) for row in rows):
        times = (phrases.on_weekdays(row) + phrases.closed_time(settings, row) for row in rows)
        when = listing(list(dict.fromkeys(times)))
    return f"the site {node} is closed {when}"


class ClosedWays:
    def __init__(self, plan: Plan, tracer: Tracer) -> None:
        self.plan, self.scenario, self.settings = plan, plan.scenario, plan.network.settings
        self.tracer = tracer
        self.shares, self.usual = open_shares(plan.scenario), Closures(plan.network)

    def of(self, limit: Limit, period: int) -> Obstacle:
        scenario = self.scenario
        node = getattr(limit.row(scenario), SELECTORS[limit.what.partition(".")[0]]["node"])
        activity = {"run": "make", "taken": "receive"}.get(limit.family, "ship")
        if not self.usual.is_open(activity, [node])[0, period - 1]:
            return self._calendar(activity, node, period)
        shut = run_around(self.shares[limit.what][limit.position] == 0, period)
        return self._closed_site(node, shut, acting(scenario, limit.what, limit.position, [period]))

    def _closed_site(self, node: str, shut: range, rows: list[Disruption]) -> Obstacle:
        rows = [row for row in rows if row.what == SITE_CLOSED]
        own = tuple(k for k, row in enumerate(self.scenario.given.disruptions) if row in rows)
        words = closed_site(self.settings, node, shut, rows)
        return Obstacle(words, (InputRule(CLOSED_SITE, own),), tuple(map(event_name, rows)))

    def _calendar(self, activity: str, node: str, period: int) -> Obstacle:
        network = self.plan.network

        def share(row: Closure) -> float:
            alone = Closures(replace(network, calendar=(row,)))
            return float(alone.share_at(activity, [node])[0, period - 1])

        shares = sorted((share(row), k) for k, row in enumerate(network.calendar))
        return of_rule(
            self.scenario, InputRule(CLOSURE, tuple(k for left, k in shares if left < 1))
        )

    def waits(self, trace: Trace) -> Iterator[Obstacle]:
        """The closures for which a step has to wait."""
        scenario = self.scenario
        for step in trace.steps if scenario.closures else ():
            source, node = step.source, self.tracer.node_of(step)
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
                    yield self._closed_site(node, run_around(shut, period), rows)
