"""When each node may make, ship and receive: the Calendar, and sites that news has closed."""

from collections.abc import Sequence
from datetime import date, timedelta

import numpy as np
from numpy.typing import NDArray

from scxl.common.arrays import Bools, Floats, Ints
from scxl.network.disruptions import covers, falls_on
from scxl.network.network import Network
from scxl.schema import rows

DAY = timedelta(days=1)
NEVER = 10**9
"""A period, or a span, beyond every horizon."""

Closing = rows.Closure | rows.Disruption


class Closures:
    """`sites` are the `site closed` rows in force. Arrays have a row for each node."""

    def __init__(self, network: Network, sites: Sequence[rows.Disruption] = ()) -> None:
        self.network, self.settings = network, network.settings
        self.rows: list[Closing] = [*network.calendar, *sites]
        self.position = {node.node: k for k, node in enumerate(network.nodes)}
        horizon = np.arange(1, self.settings.periods + 1)
        self.share = {name: self.open_share(name, horizon) for name in rows.ACTIVITIES}
        """By activity: the share of each period's working days on which a node is open."""

    def __bool__(self) -> bool:
        return bool(self.rows)

    def is_open(self, activity: str, nodes: Sequence[str]) -> Bools:
        """For these nodes, in each period of the horizon."""
        return self.share_at(activity, nodes) > 0

    def share_at(self, activity: str, nodes: Sequence[str]) -> Floats:
        return self.share[activity][[self.position[node] for node in nodes]]

    def open_share(self, activity: str, periods: Ints) -> Floats:
        """For consecutive periods, which need not lie in the horizon."""
        acting = [row for row in self.rows if getattr(row, "activity", None) in (None, activity)]
        if acting and self.settings.period > DAY and self.settings.start:
            return self._share_of_days(acting, periods)
        is_open = np.ones((len(self.position), len(periods)))
        for row in acting:
            if self.settings.period <= DAY or not _names_working_days(row):
                is_open[np.ix_(self.nodes_of(row), covers(row, self.settings, periods))] = 0
        return is_open

    def nodes_of(self, row: Closing) -> Bools:
        names = self.network.groups.names("node", row.node) if row.node else self.position
        return np.array([node in names for node in self.position], dtype=bool)

    def _share_of_days(self, acting: Sequence[Closing], periods: Ints) -> Floats:
        start, length = np.datetime64(self.settings.start), np.timedelta64(self.settings.period)
        ends = start + np.array([periods[0] - 1, periods[-1]]) * length
        days: NDArray[np.datetime64] = np.arange(ends[0], ends[1], np.timedelta64(DAY))
        period = ((days - start) // length + 1).astype(np.int64)
        working = np.ones((len(self.position), len(days)), dtype=bool)
        shut = ~working
        for row in acting:
            closes = falls_on(row.days or range(7), days) & self._within(row, days, period)
            if _names_working_days(row):
                working[np.ix_(self.nodes_of(row), closes)] = False
            else:
                shut[np.ix_(self.nodes_of(row), closes)] = True
        firsts = np.searchsorted(period, periods)
        usual, left = (
            np.add.reduceat(a, firsts, axis=1, dtype=float) for a in (working, working & ~shut)
        )
        return np.asarray(left / np.maximum(usual, 1))

    def _within(self, row: Closing, days: NDArray[np.datetime64], period: Ints) -> Bools:
        inside = np.ones(len(days), dtype=bool)
        for sign, when, day in zip((1, -1), (row.start, row.end), row.dates, strict=True):
            if when is not None and day is not None and self._falls_in(day, when):
                inside &= (
                    sign * (days.astype("datetime64[D]") - np.datetime64(day)).astype(int) >= 0
                )
            elif when is not None:
                inside &= sign * (period - when) >= 0
        return inside

    def _falls_in(self, day: date, period: int) -> bool:
        """Not so once a sweep has moved the row's start or end."""
        first, after = self.settings.date_of(period), self.settings.date_of(period + 1)
        return bool(
            first and after and first.date() <= day and day <= (after - timedelta.resolution).date()
        )


def next_open(is_open: Bools) -> Ints:
    """For each row and period: the first open period from then on, or NEVER."""
    own = np.where(is_open, np.arange(1, is_open.shape[1] + 1), NEVER)
    return np.minimum.accumulate(own[:, ::-1], axis=1)[:, ::-1]


def after_working(is_open: Bools, work: Ints) -> Ints:
    """For one node: when a run ends that starts in each period and needs `work` open ones."""
    periods = np.arange(1, len(is_open) + 1)
    opens = np.append(periods[is_open], NEVER)
    last = np.minimum(np.searchsorted(opens, periods) + work - 1, len(opens) - 1)
    return np.where(work > 0, opens[np.maximum(last, 0)] + 1, periods)


def _names_working_days(row: Closing) -> bool:
    return (
        isinstance(row, rows.Closure)
        and row.days is not None
        and row.start is None
        and row.end is None
    )
