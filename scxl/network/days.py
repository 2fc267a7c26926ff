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
    """As `stretch`, for periods of the plan that may have gaps between them."""
    own = {int(period) for period in periods}
    first, last = min(own), max(own)
    unbroken = len(own) == last - first + 1
    if first == last or bounds(settings, first, last) is None:
        gapped = f"in {len(own)} periods from {first} to {last}"
        return through(settings, first, last) if unbroken else gapped
    words = stretch(settings, first, last)
    if last == settings.periods:  # It may well go on.
        words = f"{onward(settings, first).removesuffix(' on')} to the end of the plan"
        words = "throughout the plan" if first == 1 else words
    return words if unbroken else f"at times {words}"


def stretch(settings: Settings, first: int, last: int) -> str:
    """As `through`, but what holds in period 1 may have begun earlier, so it gets no first date."""
    if first > 1 or last <= 1 or (dated := bounds(settings, first, last)) is None:
        return through(settings, first, last)
    ends = dated[1]
    if not settings.period % DAY or ends.time() == time():
        return until(settings, ends - DAY)
    return f"until {day(settings, ends)} {ends:%H:%M}"


def until(settings: Settings, last: datetime) -> str:
    """`until the end of Fri 5 Mar`: a bare `until` leaves that day in doubt."""
    return f"until the end of {day(settings, last)}"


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
