"""When each node is open to make, ship and receive, within the horizon and around it."""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from scxl.audit.terms.days import DAY, between, day_of, on_weekdays
from scxl.audit.terms.news import News
from scxl.audit.terms.selection import Selector
from scxl.common.arrays import Bools, Floats, Ints
from scxl.network.network import Network
from scxl.schema import rows
from scxl.schema.news import SITE_CLOSED

_Shutdown = rows.Closure | rows.Disruption


class Calendar:
    def __init__(self, network: Network, news: News, selector: Selector) -> None:
        self._settings, nodes = network.settings, network.nodes
        self._periods = np.arange(1, network.settings.periods + 1)
        self._closing: dict[tuple[str, str], list[_Shutdown]] = defaultdict(list)
        self._shares: dict[tuple[str, str], Floats] = {}
        every: list[tuple[_Shutdown, list[int]]] = [
            *((row, selector.rows(row, "Nodes", nodes)) for row in network.calendar),
            *news.about(nodes, SITE_CLOSED),
        ]
        for row, chosen in every:
            named = getattr(row, "activity", None)
            for activity in (named,) if named else rows.ACTIVITIES:
                for i in chosen:
                    self._closing[activity, nodes[i].node].append(row)

    def __bool__(self) -> bool:
        return bool(self._closing)

    def closes(self, activity: str, node: str) -> bool:
        return (activity, node) in self._closing

    def shares(self, activity: str, nodes: Iterable[str]) -> Floats:
        """By node and period of the horizon: 1 if open, 0 if closed, or the share that is open."""
        found = [self._share(activity, node) for node in nodes]
        return np.array(found).reshape(-1, len(self._periods))

    def is_open(self, activity: str, node: str, periods: Ints) -> Bools:
        return self._open_share(self._closing.get((activity, node), []), periods) > 0

    def next_open(self, activity: str, node: str, periods: Ints, until: int = 0) -> Ints:
        """Each period itself, or the first open one after it, as far as the horizon or `until`."""
        opening = self._open_periods(activity, node, until)
        following = opening[np.minimum(np.searchsorted(opening, periods), len(opening) - 1)]
        return np.maximum(following, periods)

    def work_ends(self, plant: str, starts: Ints, durations: Ints) -> Ints:
        """The period after the last of that many open ones, or any period past the horizon."""
        opening = self._open_periods("make", plant)
        last = np.clip(np.searchsorted(opening, starts) + durations - 1, 0, len(opening) - 1)
        return np.where(durations > 0, opening[last] + 1, starts)

    def _open_periods(self, activity: str, node: str, until: int = 0) -> Ints:
        """Those up to the horizon or `until`, then one that stands for every later period."""
        opening = self._periods[self._share(activity, node) > 0]
        if len(later := np.arange(len(self._periods) + 1, until + 1)):
            opening = np.append(opening, later[self.is_open(activity, node, later)])
        return np.append(opening, max(len(self._periods), until) + 1)

    def _share(self, activity: str, node: str) -> Floats:
        if (activity, node) not in self._shares:
            closing = self._closing.get((activity, node), [])
            self._shares[activity, node] = self._open_share(closing, self._periods)
        return self._shares[activity, node]

    def _open_share(self, closing: list[_Shutdown], periods: Ints) -> Floats:
        if not closing:
            return np.ones(len(periods))
        first = day_of(self._settings, periods)
        lengths = np.ones(len(periods), dtype=np.int64)
        if self._settings.period > DAY:
            lengths = day_of(self._settings, periods + 1) - first
        days = first[:, None] + np.arange(lengths.max(initial=1))
        working = days < (first + lengths)[:, None]
        lost = np.zeros(days.shape, dtype=bool)
        for row in closing:
            closed = on_weekdays(days, row.days) & _in_stretch(row, periods[:, None], days)
            if isinstance(row, rows.Closure) and row.start is None and row.end is None:
                working &= ~closed
            else:
                lost |= closed
        share: Floats = (working & ~lost).sum(axis=1) / np.maximum(working.sum(axis=1), 1)
        return share


def _in_stretch(row: _Shutdown, periods: Ints, days: Ints) -> Bools:
    first, last = (day.toordinal() if day else None for day in row.dates)
    return between(periods, row.start, row.end) & between(days, first, last)
