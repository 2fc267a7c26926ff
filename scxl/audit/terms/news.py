"""The disruptions of one scenario, and what they make of a figure in a period."""

from collections.abc import Iterator, Sequence

import numpy as np

from scxl.audit.terms.days import between, day_of, on_weekdays
from scxl.audit.terms.selection import Selector
from scxl.audit.terms.values import whole_periods
from scxl.common.arrays import Bools, Floats, Ints
from scxl.network.network import Network
from scxl.schema import rows
from scxl.schema.settings import BASELINE


class News:
    def __init__(self, network: Network, scenario: str, selector: Selector) -> None:
        self._settings, self._selector = network.settings, selector
        acting = {BASELINE} if scenario == BASELINE else {BASELINE, scenario, None}
        self._rows = [row for row in network.disruptions if row.active and row.scenario in acting]

    def about(
        self, candidates: Sequence[rows.Row], *whats: str
    ) -> Iterator[tuple[rows.Disruption, list[int]]]:
        """Each row of these kinds, from the top down, with the candidates that it selects."""
        for row in self._rows:
            if row.what in whats:
                yield row, self._selector.rows(row, row.table, candidates)

    def changed(
        self, what: str, candidates: Sequence[rows.Row], typed: Floats, periods: Ints
    ) -> Floats:
        """What becomes of `typed` values, a row for each candidate, in the periods beside them."""
        values, periods = np.broadcast_arrays(typed, periods)
        values = values.astype(float)
        for row, chosen in self.about(candidates, what):
            values[chosen] = moved(row, values[chosen], self._strength(row, periods[chosen]))
        return values

    def covers(self, row: rows.Disruption, periods: Ints) -> Bools:
        """For news without ramps."""
        return between(periods, row.start, row.end) & self._on_its_days(row, periods)

    def _on_its_days(self, row: rows.Disruption, periods: Ints) -> Bools:
        return on_weekdays(day_of(self._settings, periods), row.days)

    def _strength(self, row: rows.Disruption, periods: Ints) -> Floats:
        share = np.ones(periods.shape)
        if row.start is not None:
            share = (periods - row.start + 1) / (whole_periods(row.ramp_in or 0) + 1)
        if row.end is not None:
            fading = 1 - (periods - row.end) / (whole_periods(row.ramp_out or 0) + 1)
            share = np.where(periods > row.end, fading, share)
        if row.days:
            share = share * self._on_its_days(row, periods)
        return np.clip(share, 0, 1)


def moved(row: rows.Disruption, values: Floats, share: Floats | Bools | float = 1.0) -> Floats:
    """The values, that share of the way to what the row's change makes of them."""
    ordinary, figure = np.where(np.isfinite(values), values, 0), row.figure
    factor, addend = {"set": (0, figure), "multiply": (figure, 0), "add": (1, figure)}[
        row.change or "set"
    ]
    target = np.maximum(factor * ordinary + addend, 0)
    partly = np.where(share == 1, target, ordinary + share * (target - ordinary))
    changes = np.isfinite(values) | (np.isinf(values) & (share == 1) & (factor == 0))
    return np.where(changes, partly, values)
