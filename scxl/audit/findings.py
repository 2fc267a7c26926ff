"""Broken rules, each reported once with its first place."""

from collections.abc import Callable

import numpy as np

from scxl.common.arrays import Bools, Floats
from scxl.common.problems import Problem
from scxl.schema import rows
from scxl.schema.tables import TABLE_OF

TOLERANCE = 1e-6


def name_of(row: rows.Row) -> str:
    table = TABLE_OF[type(row)]
    names = [getattr(row, c.attribute) for c in table.columns if c.name in table.key]
    if isinstance(row, rows.Order):
        names = [row.order, row.customer, row.material]
    elif isinstance(row, rows.OpenWindow):
        names = [row.supplier, row.material]
    return " / ".join(filter(None, names))


def exceeds(value: Floats, limit: Floats | float, scale: Floats | float) -> Bools:
    """Above the limit by more than rounding, which grows with the figures and their `scale`."""
    size = np.maximum(np.minimum(np.abs(value), np.abs(limit)), scale)
    over: Bools = value > limit + TOLERANCE * size
    return over


def differs(shown: Floats, true: Floats, scale: Floats | float) -> Bools:
    """A blank differs from every number."""
    blank: Bools = np.isnan(shown) != np.isnan(true)
    return blank | exceeds(shown, true, scale) | exceeds(true, shown, scale)


class Findings:
    def __init__(self) -> None:
        self.problems: list[Problem] = []

    def add(self, table: str, text: str) -> None:
        self.problems.append(Problem("error", table, "", f"The plan fails its audit: {text}."))

    def flag(
        self, table: str, rule: str, broken: Bools, place: Callable[..., str], *figures: Floats
    ) -> None:
        """`place` words an index of `broken`; `figures` are the plan's and the expected one."""
        if not broken.any():
            return
        first, *others = np.argwhere(broken)
        shown = [f"{np.broadcast_to(f, broken.shape)[tuple(first)]:.10g}" for f in figures]
        details = [place(*first), " against ".join(shown), others and f"and {len(others):,} more"]
        self.add(table, f"{rule} ({'; '.join(map(str, filter(None, details)))})")
