"""Clauses for closed sites: when, what stops, and what the plan makes of that."""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from scxl.network import days
from scxl.network.closures import Closures
from scxl.network.one_offs import OneOffs
from scxl.network.working_time import resource_shares
from scxl.results.sentences import phrases
from scxl.results.sentences.reach import NewsReach
from scxl.schema import rows
from scxl.schema.news import SITE_CLOSED

_STOPS = {
    "supplier": "nothing is bought there",
    "plant": "nothing is made, leaves or arrives",
    "warehouse": "nothing leaves or arrives",
    "customer": "nothing is delivered there",
}


class ClosedSites:
    def __init__(self, reach: NewsReach) -> None:
        self.reach, self.scenario = reach, reach.scenario
        self.given, self.settings = self.scenario.given, self.scenario.given.settings
        self.usual = Closures(self.given)

    def clauses(self) -> dict[int, str]:
        """By the id of each row that reaches anything."""
        closing = (row for row in self.reach.live if row.what == SITE_CLOSED)
        return {id(row): clause for row in closing if (clause := self._closed(row))}

    def _closed(self, row: rows.Disruption) -> str:
        is_closed = self.usual.nodes_of(row)
        sites = [node for node, shut in zip(self.given.nodes, is_closed, strict=True) if shut]
        outside = (row.start or 1) > self.settings.periods or (row.end is not None and row.end < 1)
        is_long = self.settings.period > days.DAY
        if not sites or outside or not (is_long or self.scenario.strength(row).any()):
            return ""
        types = {site.type for site in sites}
        stops = _STOPS[types.pop() if len(types) == 1 else "plant"]
        when = phrases.on_weekdays(row) + phrases.closed_time(self.settings, row)
        said = f"{phrases.named(sites)} {'is' if len(sites) == 1 else 'are'} closed {when}: {stops}"
        own = Closures(self.given, [row])
        return ". ".join([said, *self._in_part(row, own), *self._put_off(own)])

    def _in_part(self, row: rows.Disruption, own: Closures) -> Iterator[str]:
        """Goods do move in a long period that the closure only touches."""
        shares = ((own.share[name], self.usual.share[name]) for name in rows.ACTIVITIES)
        if not any(((left > 0) & (left < usual)).any() for left, usual in shares):
            return
        cut = resource_shares(own) < resource_shares(self.usual)
        sizes = [self.scenario["Resources.capacity"][cut]]
        sizes += [
            self.scenario[what][k]
            for what, k in self.reach.figures(row)
            if what.endswith("capacity")
        ]
        is_limited = any((np.isfinite(each) & (each > 0)).any() for each in sizes)
        period = "week" if self.settings.period == days.WEEK else "period"
        effect = "only takes that share off the capacities there"
        effect = effect if is_limited else "stops nothing, as no capacity there is limited"
        stays = f"A {period} closed only in part stays open in the plan"
        yield f"{stays}, and in it the closure {effect}"

    def _put_off(self, own: Closures) -> Iterator[str]:
        """These orders are not late, so no other table would speak of them."""
        shut, last = own.share["receive"] < self.usual.share["receive"], self.settings.periods
        moved = [
            (usual, order.due)
            for usual, order in zip(self._usual_orders, self.scenario.network.orders, strict=True)
            if usual.due != order.due and 1 <= usual.due <= last and order.quantity
            if order.scenario in (None, self.scenario.name)
            if shut[own.position[order.customer], usual.due - 1]
        ]
        if later := [(order, due) for order, due in moved if due <= last]:
            orders, dues = zip(*later, strict=True)
            now, then = (phrases.at(self.settings, d) for d in (dues, (o.due for o in orders)))
            verb = "falls" if len(later) == 1 else "fall"
            yield f"So {phrases.named(orders)} {verb} due {now} instead of {then}"
        if beyond := [order for order, due in moved if due > last]:
            which = phrases.named(beyond)
            yield f"The plan leaves out {which}, which cannot be received before it ends"

    @cached_property
    def _usual_orders(self) -> Sequence[rows.Order]:
        """With the other news, and no site closed."""
        return OneOffs(self.given, self.scenario.name, self.reach.live, self.usual).network.orders
