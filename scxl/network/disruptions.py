"""How one row of Disruptions changes values over time."""

import math

import numpy as np

from scxl.common.arrays import Floats
from scxl.schema.rows import Disruption
from scxl.schema.settings import BASELINE

ROUNDING = 1e-9
"""Keeps a span such as 10 × 0.3 from rounding up to 4."""


def applies(row: Disruption, scenario: str) -> bool:
    if not row.active:
        return False
    return scenario != BASELINE if row.scenario is None else row.scenario in (BASELINE, scenario)


def whole_periods(span: float | None) -> int:
    return math.ceil((span or 0) - ROUNDING)


def strength(row: Disruption, periods: int) -> Floats:
    """The share of the change that is in force in each period."""
    period = np.arange(1.0, periods + 1)
    share = np.ones(periods)
    if row.start is not None:
        share = (period - row.start + 1) / (whole_periods(row.ramp_in) + 1)
    if row.end is not None:
        fading = 1 - (period - row.end) / (whole_periods(row.ramp_out) + 1)
        share = np.where(period > row.end, fading, share)
    return np.clip(share, 0.0, 1.0)


def changed(row: Disruption, values: Floats, share: Floats) -> Floats:
    """Infinity stands for an unlimited capacity or a blank penalty."""
    finite = np.isfinite(values)
    before = np.where(finite, values, 0.0)
    factor, addend = {"set": (0, row.value), "multiply": (row.value, 0), "add": (1, row.value)}[
        row.change
    ]
    after = np.maximum(before * factor + addend, 0.0)
    moved = np.where(share == 1, after, before + share * (after - before))
    return np.where(finite | ((share == 1) & limits_the_unlimited(row)), moved, values)


def limits_the_unlimited(row: Disruption) -> bool:
    closes = row.change == "multiply" and row.value == 0
    return row.what.endswith("capacity") and (row.change == "set" or closes)
