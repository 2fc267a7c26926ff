"""A family of variables: where they exist, their limits and what each unit earns.

Every capacity and commitment is a bound of some variable, never a right-hand side. So one
mechanism prices bottlenecks, bends rules to explain a conflict, and moves a sweep along.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from scxl.common.arrays import Bools, Floats, Ints

Key = tuple[int, int]
"""A row and a period."""


@dataclass(frozen=True, eq=False)
class Family:
    """One entry per variable, indexed by (row, period)."""

    row: Ints
    period: Ints
    lower: Floats
    upper: Floats
    objective: Floats
    """What one unit adds to profit."""
    integer: bool = False
    """True for decisions and counts, such as a cancellation; the rest are amounts of goods."""

    @classmethod
    def at(
        cls,
        row: ArrayLike,
        period: ArrayLike,
        lower: ArrayLike = 0.0,
        upper: ArrayLike = np.inf,
        objective: ArrayLike = 0.0,
    ) -> Self:
        """A variable with an infinite cost stands for a hard rule, so it is held at zero."""
        rows = np.asarray(row, dtype=np.int64)
        low, high, earns = (
            np.broadcast_to(np.asarray(values, dtype=float), rows.shape)
            for values in (lower, upper, objective)
        )
        barred = np.isinf(earns)
        periods = np.broadcast_to(np.asarray(period, dtype=np.int64), rows.shape)
        return cls(rows, periods, low, np.where(barred, 0.0, high), np.where(barred, 0.0, earns))

    @classmethod
    def over(
        cls,
        where: Bools,
        lower: ArrayLike = 0.0,
        upper: ArrayLike = np.inf,
        objective: ArrayLike = 0.0,
    ) -> Self:
        """From arrays with one row per table row and one column per period."""
        row, column = np.nonzero(where)
        picked = (
            np.broadcast_to(values, where.shape)[where] for values in (lower, upper, objective)
        )
        return cls.at(row, column + 1, *picked)

    def __len__(self) -> int:
        return len(self.row)

    def indices(self) -> list[Key]:
        return list(zip(self.row.tolist(), self.period.tolist(), strict=True))

    def has_keys_of(self, other: "Family") -> bool:
        return np.array_equal(self.row, other.row) and np.array_equal(self.period, other.period)

    def only(self, keep: Bools) -> Self:
        arrays = ("row", "period", "lower", "upper", "objective")
        return replace(self, **{name: getattr(self, name)[keep] for name in arrays})

    def whole(self) -> Self:
        """The same variables, in whole numbers."""
        return replace(self, integer=True)

    def without_zeros(self) -> Self:
        return self.only((self.upper != 0) | (self.lower != 0))

    def pick(self, series: Floats) -> Floats:
        """Each variable's value of a series."""
        return series[self.row, self.period - 1]

    def spread(self, values: Floats, rows: int, periods: int) -> Floats:
        """The inverse of `pick`, with zero where there is no variable."""
        series = np.zeros((rows, periods))
        series[self.row, self.period - 1] = values
        return series


def limited_rows(capacity: Floats) -> Bools:
    """Every period of the rows that have a capacity in any period."""
    return np.broadcast_to(np.isfinite(capacity).any(axis=1, keepdims=True), capacity.shape)
