"""The input's figures in each period of one scenario, worked out from the format alone."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from scxl.common.arrays import Floats, Ints
from scxl.network.network import Network
from scxl.schema import rows
from scxl.schema.settings import BASELINE
from scxl.schema.tables import SELECTORS

UNLIMITED = np.inf
HARD = np.nan
"""A blank penalty."""


def whole_periods(span: Any) -> Ints:
    """Rounds up, but not 10 × 0.3, which floating point can put just above 3."""
    rounded: Ints = np.ceil(np.minimum(span, 1e15) - 1e-9).astype(np.int64)
    return rounded


def first_given(*values: float | None) -> float:
    """The first that is not blank; HARD if all are."""
    for value in values:
        if value is not None:
            return value
    return HARD


def selected(selection: rows.Selection, table: str, candidates: Sequence[rows.Row]) -> list[int]:
    chosen = list(range(len(candidates)))
    for selector in ("node", "to", "mode", "item"):
        if wanted := getattr(selection, selector):
            attribute = SELECTORS[table].get(selector, "")
            chosen = [i for i in chosen if getattr(candidates[i], attribute, None) == wanted]
    return chosen


class Terms:
    def __init__(self, network: Network, scenario: str) -> None:
        self.network = network
        self.horizon = network.settings.periods
        self.periods: Ints = np.arange(1, self.horizon + 1)
        self.scenario = scenario
        self.lines = [
            line
            for line, order in enumerate(network.orders, 1)
            if order.scenario in (None, scenario) and order.due <= self.horizon
        ]
        self.orders = [network.orders[line - 1] for line in self.lines]
        self.lead_time = whole_periods(self.of("Arcs.lead_time"))
        self.duration = whole_periods(self.of("Production.duration"))

    def of(self, what: str, blank: float = 0.0) -> Floats:
        """`Table.column` for each row and period."""
        table, column = what.split(".")
        candidates = self.network.rows_of(table)
        typed = [first_given(getattr(row, column), blank) for row in candidates]
        return self.changed(what, candidates, np.array(typed)[:, None], self.periods)

    def changed(
        self, what: str, candidates: Sequence[rows.Row], typed: Floats, periods: Ints
    ) -> Floats:
        """What becomes of a column of `typed` values: in a row of periods, or in one each."""
        values, periods = np.broadcast_arrays(typed, periods)
        values = values.astype(float)
        for disruption in self._disruptions_of(what):
            chosen = selected(disruption, what.split(".")[0], candidates)
            values[chosen] = _moved(disruption, values[chosen], periods[chosen])
        return values

    def _disruptions_of(self, what: str) -> Iterator[rows.Disruption]:
        for row in self.network.disruptions:
            if row.scenario is None:
                applies = self.scenario != BASELINE
            else:
                applies = row.scenario in (BASELINE, self.scenario)
            if applies and row.active and row.what == what:
                yield row


def _strength(disruption: rows.Disruption, periods: Ints) -> Floats:
    share = np.ones(periods.shape)
    if disruption.start is not None:
        share = (periods - disruption.start + 1) / (whole_periods(disruption.ramp_in or 0) + 1)
    if disruption.end is not None:
        fading = 1 - (periods - disruption.end) / (whole_periods(disruption.ramp_out or 0) + 1)
        share = np.where(periods > disruption.end, fading, share)
    return np.clip(share, 0, 1)


def _moved(disruption: rows.Disruption, values: Floats, periods: Ints) -> Floats:
    share, figure = _strength(disruption, periods), disruption.figure
    ordinary = np.where(np.isfinite(values), values, 0)
    factor, addend = {"set": (0, figure), "multiply": (figure, 0), "add": (1, figure)}[
        disruption.change or "set"
    ]
    target = np.maximum(factor * ordinary + addend, 0)
    moved = np.where(share == 1, target, ordinary + share * (target - ordinary))
    changes = np.isfinite(values) | (np.isinf(values) & (share == 1) & (factor == 0))
    return np.where(changes, moved, values)
