"""The account of a reading: what was used, what was not, and what was assumed."""

from dataclasses import dataclass
from typing import Literal

EntryKind = Literal[
    "proposed mapping",
    "rows used",
    "rows left out",
    "columns used",
    "column not used",
    "column missing",
    "sheet not used",
]


@dataclass(frozen=True, kw_only=True)
class Entry:
    """One row of the DataRead table."""

    finding: EntryKind
    table: str = ""
    sheet: str = ""
    heading: str = ""
    column: str = ""
    keep: str = ""
    rows: int | None = None
    cell: str = ""
    note: str = ""
