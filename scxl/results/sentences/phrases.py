"""Times, ranges and sets of rows, as the sentences put them."""

import math
from collections.abc import Iterable, Sequence
from datetime import datetime, time

from scxl.common.wording import amount, listing
from scxl.network import days
from scxl.network.describing import describe
from scxl.schema import rows
from scxl.schema.settings import Settings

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


def spans(settings: Settings, periods: Iterable[float], *, with_unit: bool = True) -> str:
    """`3 days`, or `1.5 to 2.5 days`."""
    noun, size = days.unit(settings)
    text = spread(count * size for count in periods)
    return f"{text} {noun}{'s' * (text != '1')}" if with_unit else text


def at(settings: Settings, periods: Iterable[int]) -> str:
    """When single things happen: `on Wed 3 Mar`, or between two such."""
    every = set(periods)
    if len(every) == 1:
        return days.on(settings, min(every))
    return f"between {days.named(settings, min(every))} and {days.named(settings, max(every))}"


def in_force(settings: Settings, start: int | None, end: int | None) -> str:
    """For a stretch that meets the horizon."""
    first = max(start or 1, 1)
    if end is not None:
        return days.stretch(settings, first, end)
    return "throughout the plan" if first == 1 else days.onward(settings, first)


def closed_time(settings: Settings, row: rows.Disruption) -> str:
    """A closure keeps to its days within a longer period."""
    start = max(row.start or 1, 1)
    dated = days.bounds(settings, start, row.end or start)
    if dated is None or not any(row.dates):
        return in_force(settings, row.start, row.end)
    first, last = (datetime.combine(typed, time()) if typed else None for typed in row.dates)
    first = first if first and dated[0] <= first < dated[0] + settings.period else dated[0]
    at_once = start == 1 and first == dated[0]
    if row.end is None:
        return "throughout the plan" if at_once else f"from {days.day(settings, first)} on"
    if not (last and dated[1] - settings.period <= last < dated[1]):
        last = dated[1] - days.DAY
    if at_once and (first.date() != last.date() or (row.start or 0) < 1):
        return days.until(settings, last)
    return days.dates(settings, first, last)


def is_widened(settings: Settings, row: rows.Disruption) -> bool:
    """Whether a typed date lies inside a long period, all of which the row then covers."""
    if settings.period <= days.DAY:
        return False
    for period, typed, end in zip((row.start, row.end), row.dates, (0, 1), strict=True):
        if period and typed and (dated := days.bounds(settings, period, period)):
            first, last = dated[0].date(), (dated[1] - days.DAY).date()
            if first <= typed <= last and typed != (first, last)[end]:
                return True
    return False


def on_weekdays(row: rows.Disruption) -> str:
    return f"on {listing([f'{_WEEKDAYS[k]}s' for k in row.days], 7)} " if row.days else ""
