"""Blank cells, and the figures that stand in for them."""

from scxl.common.cells import Cell


def is_blank(value: Cell) -> bool:
    return value is None or (isinstance(value, str) and not value.strip())


def first_given(*values: float | None) -> float:
    return next(value for value in values if value is not None)
