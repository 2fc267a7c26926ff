"""Cells as a file, an open workbook or a DataFrame holds them, before they mean anything."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from decimal import Decimal


@dataclass(frozen=True)
class CellError:
    """A cell that shows an error such as #N/A."""

    text: str


UNCALCULATED = CellError("a formula with no result")


class Percent(float):
    """A number shown as a percentage: 0.2 for 20%."""


class Struck(str):
    """Text that is struck through from end to end."""


class EarlyDate(datetime):
    """A small number shown as a date, because Excel copied a date format down to its cell."""

    number: float


Cell = str | int | float | bool | Decimal | datetime | date | time | timedelta | CellError | None


@dataclass(frozen=True)
class Area:
    """A rectangle of a sheet, counted from 1, with both ends included."""

    top: int
    left: int
    bottom: int
    right: int

    @property
    def rows(self) -> range:
        return range(self.top, self.bottom + 1)

    @property
    def columns(self) -> range:
        return range(self.left, self.right + 1)


@dataclass(frozen=True)
class TableArea:
    """An Excel table. Its area takes in the header and any totals row."""

    name: str
    area: Area
    has_totals: bool = False


@dataclass(frozen=True)
class Grid:
    """One sheet. `rows[0][0]` is the cell at row `top` and column `left`; rows may be ragged."""

    name: str
    rows: Sequence[Sequence[Cell]]
    top: int = 1
    left: int = 1
    tables: tuple[TableArea, ...] = ()
    merged: tuple[Area, ...] = ()
    delimiter: str = ""
    """What separates the fields, if this is a CSV file."""
    struck: frozenset[tuple[int, int]] = frozenset()
    """The row and column of each filled cell that is struck through."""


def address(row: int, column: int) -> str:
    letters = ""
    while column:
        column, digit = divmod(column - 1, 26)
        letters = chr(ord("A") + digit) + letters
    return f"{letters}{row}"
