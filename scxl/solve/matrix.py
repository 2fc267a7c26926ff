"""A mixed-integer program as the arrays that HiGHS takes."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from scxl.common.arrays import Bools, Floats, Ints
from scxl.solve import sparse


def _no_columns() -> Ints:
    return np.zeros(0, dtype=np.int64)


@dataclass(frozen=True, eq=False)
class Switches:
    """Pairs of columns: `minimum × on <= amount <= big_m × on`."""

    on: Ints = field(default_factory=_no_columns)
    amount: Ints = field(default_factory=_no_columns)
    minimum: Floats = field(default_factory=lambda: np.zeros(0))
    big_m: Floats = field(default_factory=lambda: np.zeros(0))

    def __len__(self) -> int:
        return len(self.on)


@dataclass(frozen=True, eq=False)
class Matrix:
    """Maximise objective·x, with lower <= x <= upper and row_lower <= rows·x <= row_upper."""

    objective: Floats
    lower: Floats
    upper: Floats
    integer: Bools
    period: Ints
    line: Ints
    """Equal for the columns that are one quantity in different periods."""
    rows: sparse.csr_array
    row_lower: Floats
    row_upper: Floats
    switches: Switches = field(default_factory=Switches)
    families: Mapping[str, slice] = field(default_factory=dict)
    """The columns of each. A part of a matrix has none."""

    def with_rows(self, rows: sparse.csr_array, lower: Floats, upper: Floats) -> Self:
        return replace(
            self,
            rows=sparse.vstack([self.rows, rows], format="csr"),
            row_lower=np.concatenate([self.row_lower, lower]),
            row_upper=np.concatenate([self.row_upper, upper]),
        )

    def at_least(self, columns: Ints, values: Floats) -> Self:
        lower = self.lower.copy()
        lower[columns] = values
        return replace(self, lower=lower)

    def without(self, columns: Ints) -> "Matrix":
        """Drops these columns and every row that holds one."""
        kept = np.ones(len(self.objective), dtype=bool)
        kept[columns] = False
        clear = np.diff(self.rows[:, columns].indptr) == 0
        rest = replace(
            self,
            rows=self.rows[clear],
            row_lower=self.row_lower[clear],
            row_upper=self.row_upper[clear],
        )
        return rest.part(kept, np.zeros(len(kept)))

    def part(self, free: Bools, rest: Floats) -> "Matrix":
        """The problem in the free columns, with the others held at their values in `rest`."""
        kept = self.rows[:, np.flatnonzero(free)]
        touched = np.diff(kept.indptr) > 0
        settled = (self.rows @ np.where(free, 0.0, rest))[touched]
        position = np.cumsum(free) - 1
        both = free[self.switches.on] & free[self.switches.amount]
        return Matrix(
            self.objective[free],
            self.lower[free],
            self.upper[free],
            self.integer[free],
            self.period[free],
            self.line[free],
            kept[touched],
            self.row_lower[touched] - settled,
            self.row_upper[touched] - settled,
            Switches(
                position[self.switches.on[both]],
                position[self.switches.amount[both]],
                self.switches.minimum[both],
                self.switches.big_m[both],
            ),
        )
