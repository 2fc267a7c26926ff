"""Times, ranges and sets of rows, as the sentences put them."""

import math
from collections.abc import Iterable, Sequence
from datetime import datetime, time, timedelta

from scxl.common.wording import amount, counted, listing
from scxl.network.describing import describe
from scxl.schema import rows
from scxl.schema.settings import Settings

HOUR, DAY, WEEK = timedelta(hours=1), timedelta(days=1), timedelta(weeks=1)
_WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_PLURALS: dict[type[rows.Row], str] = {
    rows.Node: "sites",
    rows.Arc: "routes",
    rows.Lane: "lanes",
    rows.Supply: "supplies",
    rows.Inventory: "stocks",
    rows.Production: "recipes",
    rows.Sales: "sales",
    rows.Order: "order lines",
    rows.Forecast: "forecasts",
    rows.Arrival: "arrivals",
    rows.Resource: "resources",
}


def named(members: Sequence[rows.Row]) -> str:
    """`resin at Works`, or `5 stocks (resin at Works, dye at Works and 3 more)`."""
    names = [_name(member) for member in members]
    if len(names) == 1:
        return names[0]
    shown = listing(list(dict.fromkeys(names)), 3)
    return f"{len(names):,} {_PLURALS[type(members[0])]} ({shown})"


def _name(member: rows.Row) -> str:
    if isinstance(member, rows.Order):
        if member.order:
            return f"order {member.order} of {describe(member)}"
        return f"an order of {describe(member)}"
    if isinstance(member, rows.Arrival):
        return f"{member.material} for {member.node}{f' on {member.ref}' if member.ref else ''}"
    return (
        f"the lane from {describe(member)}" if isinstance(member, rows.Lane) else describe(member)
    )


def spread(values: Iterable[float], unit: str = "", infinite: str = "unlimited") -> str:
    """`8 a day`, `8 to 12 a day`, or `8 a day or unlimited`."""
    every = set(values)
    finite = [value for value in every if math.isfinite(value)]
    if not finite:
        return infinite
    text = " to ".join(dict.fromkeys(_figure(pick(finite)) for pick in (min, max))) + unit
    return text if len(finite) == len(every) else f"{text} or {infinite}"


def _figure(value: float) -> str:
    return amount(value) if abs(value) >= 100 else f"{value:.5g}"


def period_name(settings: Settings) -> str:
    return {DAY: "day", WEEK: "week"}.get(settings.period, "period")


def spans(settings: Settings, periods: Iterable[float]) -> str:
    """`3 days`, or `3 to 5 periods of 12 hours`."""
    text, name = spread(periods), period_name(settings)
    text = f"{text} {name}{'s' * (text != '1')}"
    if name != "period":
        return text
    if settings.period % DAY:
        return f"{text} of {settings.period / HOUR:g} hour{'s' * (settings.period != HOUR)}"
    return f"{text} of {counted(settings.period.days, 'day')}"


def day(settings: Settings, moment: datetime) -> str:
    """With the year only where it could be in doubt."""
    start = settings.start or moment
    sure = moment.year == start.year and settings.periods * settings.period <= 365 * DAY
    return f"{moment.day} {moment:%B}{'' if sure else f' {moment.year}'}"


def days(settings: Settings, first: datetime, last: datetime) -> str:
    """`on 3 March`, or `from 3 to 9 March`."""
    if first.date() == last.date():
        return f"on {day(settings, first)}"
    one_month = (first.year, first.month) == (last.year, last.month)
    return f"from {first.day if one_month else day(settings, first)} to {day(settings, last)}"


def bounds(settings: Settings, first: int, last: int) -> tuple[datetime, datetime] | None:
    """When a stretch of periods begins and ends; None where there are no such dates."""
    try:
        begins, ends = settings.date_of(first), settings.date_of(last + 1)
    except OverflowError:
        return None
    return (begins, ends) if begins and ends else None


def during(settings: Settings, first: int, last: int) -> str:
    """From the beginning of one period to the end of another."""
    if (dated := bounds(settings, first, last)) is None:
        return f"in period {first}" if first == last else f"in periods {first} to {last}"
    begins, ends = dated
    if begins.time() == ends.time() == time():
        return days(settings, begins, ends - DAY)
    return f"from {day(settings, begins)} {begins:%H:%M} to {day(settings, ends)} {ends:%H:%M}"


def at(settings: Settings, periods: Iterable[int]) -> str:
    """When single things happen: `on 3 March`, `in the week of 1 March`, or between two such."""
    every = set(periods)
    first, last = min(every), max(every)
    dated = bounds(settings, first, last)
    if dated and settings.period == DAY:
        ends = day(settings, dated[0]), day(settings, dated[1] - DAY)
        return f"on {ends[0]}" if first == last else f"between {ends[0]} and {ends[1]}"
    if dated and first == last and settings.period == WEEK:
        return f"in the week of {day(settings, dated[0])}"
    numbers = f"in period {first}" if first == last else f"in periods {first} to {last}"
    return f"{numbers} ({during(settings, first, last)})" if dated else numbers


def in_force(settings: Settings, start: int | None, end: int | None) -> str:
    """For a stretch that meets the horizon."""
    first = max(start or 1, 1)
    if end is not None:
        return during(settings, first, end)
    if first == 1:
        return "throughout the plan"
    if (dated := bounds(settings, first, first)) is None:
        return f"from period {first} on"
    clock = "" if dated[0].time() == time() else f" {dated[0]:%H:%M}"
    return f"from {day(settings, dated[0])}{clock} on"


def on_weekdays(row: rows.Disruption) -> str:
    return f"on {listing([f'{_WEEKDAYS[k]}s' for k in row.days], 7)} " if row.days else ""
