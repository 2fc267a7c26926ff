"""Short texts for the sheets that people read."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime, timedelta

from scxl.common.wording import counted
from scxl.network.days import lasting
from scxl.schema.settings import Settings
from scxl.workbook.blocks import Block, Value
from scxl.workbook.style import shows_time

NOTHING = "–"


def clipped(text: str, most: int) -> str:
    """One line of at most so many characters."""
    line = " ".join("".join(c if c.isprintable() else " " for c in text).split())
    return line if len(line) <= most else f"{line[: most - 1].rstrip()}…"


def money(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 1000 or value == round(value) else f"{value:,.2f}"


def with_currency(label: str, settings: Settings | None) -> str:
    return (
        f"{label} ({clipped(settings.currency, 12)})" if settings and settings.currency else label
    )


def day(date: datetime, *, year: bool = True, time: bool = False) -> str:
    return f"{date.day} {date:%b}" + (f" {date.year}" * year) + (f" {date:%H:%M}" * time)


def when(settings: Settings, period: int) -> str:
    date = settings.date_of(period)
    if date is None:
        return f"Period {period}"
    timed = shows_time(settings)
    return day(date, year=not timed or spans_years(settings), time=timed)


def spans_years(settings: Settings) -> bool:
    """Whether a day and a month alone could be mistaken."""
    return settings.period * settings.periods > timedelta(days=300)


def horizon(settings: Settings) -> str:
    hours = settings.period / timedelta(hours=1)
    usual = hours in (1, 24, 168)
    if settings.start:
        steps = "" if usual else f", in steps of {lasting(settings, 1)}"
        return f"{lasting(settings, settings.periods)} from {day(settings.start)}{steps}"
    each = f"{hours / 24:g} days" if hours % 24 == 0 else f"{hours:g} hours"
    return counted(settings.periods, "period") + ("" if usual else f" of {each}")


def stamp(made: datetime, *details: str) -> str:
    return "   ·   ".join([*filter(None, details), f"Made {day(made, time=True)}"])


def facts_block(
    name: str, sheet: str, left: int, keys: Sequence[str], facts: Mapping[str, Value]
) -> Block:
    """One fact a row, always in the same order, so that formulas can point at each."""
    return Block(name, sheet, 1, left, [(key, _or_blank(facts.get(key))) for key in keys])


def padded(rows: Iterable[Sequence[Value]], height: int, width: int) -> list[list[Value]]:
    """Exactly so many rows and columns."""
    shown = [[*map(_or_blank, row), *[None] * (width - len(row))] for row in list(rows)[:height]]
    return shown + [[None] * width for _ in range(height - len(shown))]


def _or_blank(value: Value) -> Value:
    return None if value == "" else value
