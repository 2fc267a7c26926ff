"""The one description of result sheets, which the file writer and the live writer both render."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

Value = str | int | float | datetime | None
"""Never NaN, infinite or a formula: text is written as text, whatever it looks like."""


@dataclass(frozen=True)
class Block:
    """A rectangle of values that replaces whatever the last run left in its place."""

    name: str
    """The Excel table that holds it, or else the defined name that spans it."""
    sheet: str
    top: int
    left: int
    """The sheet row and column, from 1, of its header, or of its first cell if it has none."""
    rows: Sequence[Sequence[Value]]
    header: tuple[str, ...] = ()
    """Empty for a block that is not an Excel table."""
    formats: tuple[str, ...] = ()
    """The number format of each column; empty to keep those of the sheet."""
    since: int = 1
    """The release that brought it. An older planner has no place for it."""
    twins: tuple[tuple[int, int], ...] = ()
    """Pairs of columns, from 0, that give one moment as a date and as a period: the one to show,
    then the one to hide."""
