"""What blanks mean, and how a span becomes whole periods."""

from typing import Any

import numpy as np

from scxl.common.arrays import Ints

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
