"""Periods as people say them: in dates and days, wherever Settings has a start."""

from collections.abc import Iterable
from datetime import datetime, time, timedelta
from functools import lru_cache

from scxl.common.wording import counted
from scxl.schema.settings import Settings

HOUR, DAY, WEEK = timedelta(hours=1), timedelta(days=1), timedelta(weeks=1)
_HALVES = {time(0): "am", time(12): "pm"}


def day(settings: Settings, date: datetime, *, year: bool = False) -> str:
    """`Mon 1 Mar`, with the year where it is asked for or could be in doubt."""
    start = settings.start or date
    in_doubt = date.year != start.year or settings.periods > 365 * DAY / settings.period
    return f"{date:%a} {date.day} {date:%b}" + f" {date.year}" * (year or in_doubt)


@lru_cache(maxsize=4096)
def on(settings: Settings, period: int, *, year: bool = False) -> str:
    """`on Mon 1 Mar`, `in the week of 1 Mar` or `in period 3`."""
    if (dated := bounds(settings, period, period)) is None:
        return f"in period {period}"
    date, words = dated[0], day(settings, dated[0], year=year)
    if settings.period == DAY:
        return f"on {words}"
    if settings.period == WEEK:
        return f"in the week of {words.partition(' ')[2]}"
    if settings.period == DAY / 2 and date.time() in _HALVES:
        return f"on {words} ({_HALVES[date.time()]})"
    clock = f" {date:%H:%M}" if settings.period % DAY else ""
    return f"in the {lasting(settings, 1).removeprefix('1 ')} from {words}{clock}"


def named(settings: Settings, period: int, *, year: bool = False) -> str:
    """As `on`, to follow a word such as `before`: `Mon 1 Mar` or `period 3`."""
    return on(settings, period, year=year).partition(" ")[2]


def during(settings: Settings, periods: Iterable[int]) -> str:
    """As `through`, for periods that may have gaps between them."""
    own = {int(period) for period in periods}
    first, last = min(own), max(own)
    if len(own) == last - first + 1:
        return through(settings, first, last)
    if bounds(settings, first, last) is None:
        return f"in {len(own)} periods from {first} to {last}"
    return f"at times {through(settings, first, last)}"


def through(settings: Settings, first: int, last: int, *, year: bool = False) -> str:
    """`from Mon 1 Mar to Fri 5 Mar`, both included, or `in periods 3 to 9`."""
    if first == last:
        return on(settings, first, year=year)
    if (dated := bounds(settings, first, last)) is None:
        return f"in periods {first} to {last}"
    begins, ends = dated
    if not settings.period % DAY or begins.time() == ends.time() == time():
        return dates(settings, begins, ends - DAY, year=year)
    if settings.period == DAY / 2 and begins.time() in _HALVES:
        return f"from {named(settings, first, year=year)} to {named(settings, last, year=year)}"
    return "from {} to {}".format(*(f"{day(settings, d, year=year)} {d:%H:%M}" for d in dated))


def dates(settings: Settings, first: datetime, last: datetime, *, year: bool = False) -> str:
    """As `through`, for days that need not be whole periods."""
    ends = [day(settings, date, year=year) for date in (first, last)]
    return f"on {ends[0]}" if first.date() == last.date() else f"from {ends[0]} to {ends[1]}"


def onward(settings: Settings, period: int) -> str:
    """`from Mon 1 Mar on`."""
    if (dated := bounds(settings, period, period)) is None:
        return f"from period {period} on"
    clock = "" if dated[0].time() == time() else f" {dated[0]:%H:%M}"
    return f"from {day(settings, dated[0])}{clock} on"


def bounds(settings: Settings, first: int, last: int) -> tuple[datetime, datetime] | None:
    """When a stretch of periods begins and ends; None where there are no such dates."""
    try:
        begins, ends = settings.date_of(first), settings.date_of(last + 1)
    except OverflowError:
        return None
    return (begins, ends) if begins and ends else None


def lasting(settings: Settings, periods: int) -> str:
    """`3 days`, `2 weeks` or `36 hours`; `3 periods` where there are no dates."""
    if settings.start is None or periods >= timedelta.max // settings.period:
        return counted(periods, "period")
    length = periods * settings.period
    if settings.period == WEEK:
        return counted(periods, "week")
    if length > 2 * DAY and length % DAY == DAY / 2:
        return f"{length / DAY:,.1f} days"
    for size, noun in ((DAY, "day"), (HOUR, "hour")):
        if not length % size:
            return counted(length // size, noun)
    return f"{length / timedelta(minutes=1):,g} minutes"


def unit(settings: Settings) -> tuple[str, float]:
    """The word for lengths of time, and how many of it make a period."""
    if settings.period == WEEK:
        return "week", 1.0
    if not settings.period % (DAY / 2):
        return "day", settings.period / DAY
    return "hour", settings.period / HOUR


def each(settings: Settings) -> str:
    """For a rate: `a day`, `a week` or `every 12 hours`."""
    usual = {HOUR: "an hour", DAY: "a day", WEEK: "a week"}
    if settings.period in usual:
        return usual[settings.period]
    return f"every {lasting(settings, 1)}" if settings.start else "a period"
