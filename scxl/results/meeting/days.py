"""Periods as people say them: by their dates wherever Settings has a start."""

from collections.abc import Iterable
from datetime import timedelta
from functools import lru_cache

from scxl.common.wording import counted
from scxl.network.describing import stretch
from scxl.schema.settings import Settings

_WEEK, _DAY, _HOUR = timedelta(weeks=1), timedelta(days=1), timedelta(hours=1)
_HALVES = {"00:00": "am", "12:00": "pm"}


@lru_cache(maxsize=4096)
def on(settings: Settings, period: int) -> str:
    """`on Mon 1 Mar`, `in the week of 1 Mar` or `in period 3`. Another year than the start's is
    named."""
    try:
        date = settings.date_of(period)
    except OverflowError:
        date = None
    if date is None or settings.start is None:
        return f"in period {period}"
    day = f"{date.day} {date:%b}" + (f" {date.year}" if date.year != settings.start.year else "")
    if settings.period == _DAY:
        return f"on {date:%a} {day}"
    if settings.period == _WEEK:
        return f"in the week of {day}"
    if settings.period == _DAY / 2 and f"{date:%H:%M}" in _HALVES:
        return f"on {date:%a} {day} ({_HALVES[f'{date:%H:%M}']})"
    time = f" {date:%H:%M}" if settings.period % _DAY else ""
    return f"in the {lasting(settings, 1).removeprefix('1 ')} from {date:%a} {day}{time}"


def named(settings: Settings, period: int) -> str:
    """As `on`, to follow a word such as `before`: `Mon 1 Mar` or `period 3`."""
    return on(settings, period).partition(" ")[2]


def during(settings: Settings, periods: Iterable[int]) -> str:
    """`from Mon 1 Mar to Fri 5 Mar`, or `in periods 3 to 9` where there are no dates."""
    ordered = sorted({int(period) for period in periods})
    first, last = ordered[0], ordered[-1]
    if settings.start is None:
        return f"in {stretch(settings, ordered)}"
    if first == last:
        return on(settings, first)
    gaps = "" if len(ordered) == last - first + 1 else "at times "
    return f"{gaps}from {named(settings, first)} to {named(settings, last)}"


def lasting(settings: Settings, periods: int) -> str:
    """`3 days`, `2 weeks` or `36 hours`; `3 periods` where there are no dates."""
    if settings.start is None or periods >= timedelta.max // settings.period:
        return counted(periods, "period")
    length = periods * settings.period
    if settings.period == _WEEK:
        return counted(periods, "week")
    if length > 2 * _DAY and length % _DAY == _DAY / 2:
        return f"{length / _DAY:,.1f} days"
    for unit, noun in ((_DAY, "day"), (_HOUR, "hour")):
        if not length % unit:
            return counted(length // unit, noun)
    return f"{length / timedelta(minutes=1):,g} minutes"
