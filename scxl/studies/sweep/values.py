"""What FIRST and LAST mean on an axis of values: that depends on the rows that it varies."""

from collections.abc import Sequence
from enum import Enum

from scxl.common.cells import Cell
from scxl.common.problems import refusal
from scxl.common.wording import listing
from scxl.inputs.values.cell_values import parse_number, parse_span
from scxl.schema.columns import Kind
from scxl.schema.news import MOVES, WORDS, Takes, sets_a_date
from scxl.schema.rows import Disruption
from scxl.schema.settings import Settings
from scxl.schema.tables import TARGETS


class Measure(Enum):
    NUMBER = "a number"
    SPAN = "a span"
    WHEN = "a date"
    SHARE = "a percentage"


def takes_value(row: Disruption) -> bool:
    return row.what not in WORDS or WORDS[row.what].takes is not Takes.NOTHING


def may_be_share(row: Disruption) -> bool:
    """Whether its value is either an amount or a percentage, as it is typed."""
    return row.what in WORDS and WORDS[row.what].takes in (Takes.UNITS, Takes.DELAY)


def measure_of(event: Sequence[Disruption], ends: Sequence[str]) -> Measure:
    """Of an event's typed rows. `ends` are FIRST and LAST as typed. Raises Refusal."""
    rows = list(filter(takes_value, event))
    if not rows:
        raise refusal(f"'{event[0].what}' has no value. Vary its start or its end.")
    percent = any(end.endswith("%") for end in ends)
    measures = {_measure(row, percent) for row in rows}
    if len(measures) == 1:
        return measures.pop()
    if percent and all(
        row.change == "multiply" or _measure(row, percent) is Measure.SHARE for row in rows
    ):
        return Measure.SHARE
    if measures == {Measure.NUMBER, Measure.SPAN}:
        return Measure.NUMBER
    kinds = listing(sorted(measure.value for measure in measures))
    raise refusal(
        f"The rows of '{event[0].name}' take {kinds}, so one value cannot suit them all. Give "
        "the row to vary a name of its own."
    )


def as_shares(ends: Sequence[str], numbers: tuple[float, float]) -> tuple[float, float]:
    """0:50 runs to 50%, as does 0:0.5."""
    plain = [not end.endswith("%") for end in ends]
    in_percent = any(is_plain and abs(n) > 1 for is_plain, n in zip(plain, numbers, strict=True))
    first, last = (
        n / 100 if is_plain and in_percent else n
        for is_plain, n in zip(plain, numbers, strict=True)
    )
    return first, last


def signed_span(value: Cell, settings: Settings) -> float:
    try:
        return parse_number(value, settings)
    except ValueError:
        return parse_span(value, settings)


def _measure(row: Disruption, percent: bool) -> Measure:
    if sets_a_date(row.what, row.change):
        return Measure.WHEN
    if row.what in WORDS:
        takes = WORDS[row.what].takes
        if takes is Takes.PERCENTAGE or (may_be_share(row) and (percent or row.is_share)):
            return Measure.SHARE
        return Measure.NUMBER if takes is Takes.UNITS else Measure.SPAN
    is_span = row.what in MOVES or TARGETS[row.what].kind is Kind.SPAN
    return Measure.SPAN if is_span and row.change != "multiply" else Measure.NUMBER
