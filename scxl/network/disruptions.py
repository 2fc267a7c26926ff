"""How one row of Disruptions changes values over time."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from scxl.common.arrays import Bools, Floats, Ints
from scxl.common.blanks import first_given
from scxl.schema.rows import Closure, Disruption
from scxl.schema.settings import BASELINE, Settings

ROUNDING = 1e-9
"""Keeps a span such as 10 × 0.3 from rounding up to 4."""


def applies(row: Disruption, scenario: str) -> bool:
    if not row.active:
        return False
    return scenario != BASELINE if row.scenario is None else row.scenario in (BASELINE, scenario)


def whole_periods(span: float | None) -> int:
    return math.ceil((span or 0) - ROUNDING)


def on_days(days: Sequence[int] | None, settings: Settings, periods: Ints) -> Bools:
    """Whether each period begins on one of these weekdays, counted from Monday as 0."""
    if days is None or settings.start is None:
        return np.ones(len(periods), dtype=bool)
    begins = np.datetime64(settings.start) + (periods - 1) * np.timedelta64(settings.period)
    return falls_on(days, begins)


def falls_on(days: Sequence[int], moments: NDArray[np.datetime64]) -> Bools:
    thursday = 3  # Day 0 is 1 January 1970.
    return np.isin((moments.astype("datetime64[D]").astype(np.int64) + thursday) % 7, days)


def covers(row: Disruption | Closure, settings: Settings, periods: Ints) -> Bools:
    """Whether each period is from the row's start to its end, and on its days."""
    first, last = first_given(row.start, -math.inf), first_given(row.end, math.inf)
    return (periods >= first) & (periods <= last) & on_days(row.days, settings, periods)


def strength(row: Disruption, settings: Settings, periods: Ints | None = None) -> Floats:
    """The share of the change that is in force in each of these periods, or of the horizon's."""
    period = np.arange(1, settings.periods + 1) if periods is None else periods
    share = np.ones(len(period))
    if row.start is not None:
        share = (period - row.start + 1) / (whole_periods(row.ramp_in) + 1)
    if row.end is not None:
        fading = 1 - (period - row.end) / (whole_periods(row.ramp_out) + 1)
        share = np.where(period > row.end, fading, share)
    return np.clip(share, 0.0, 1.0) * on_days(row.days, settings, period)


def changed(row: Disruption, values: Floats, share: Floats) -> Floats:
    """Infinity stands for an unlimited capacity or a blank penalty."""
    finite = np.isfinite(values)
    before = np.where(finite, values, 0.0)
    changes = {"set": (0, row.figure), "multiply": (row.figure, 0), "add": (1, row.figure)}
    factor, addend = changes[row.change or "set"]
    after = np.maximum(before * factor + addend, 0.0)
    moved = np.where(share == 1, after, before + share * (after - before))
    return np.where(finite | ((share == 1) & limits_the_unlimited(row)), moved, values)


def limits_the_unlimited(row: Disruption) -> bool:
    closes = row.change == "multiply" and row.value == 0
    return row.what.endswith("capacity") and (row.change == "set" or closes)
