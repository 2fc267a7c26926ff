"""Where a day has several periods, an End with no time covers only the first of them."""

from collections.abc import Iterator
from datetime import date, datetime, time

from scxl.common.problems import Problem
from scxl.inputs.checks.cautions.phrases import few, warn
from scxl.network import days
from scxl.network.closures import Closing
from scxl.network.network import Network


def part_day_cautions(network: Network) -> Iterator[Problem]:
    settings, found = network.settings, []
    active = (row for row in network.disruptions if row.active)
    ending: list[Closing] = [*network.calendar, *active]
    for row in ending:
        typed = row.typed.get("end")
        if type(typed) is not date or row.end is None or not 0 <= row.end < settings.periods:
            continue
        dated = days.bounds(settings, row.end, row.end)
        if dated and dated[1].date() == typed and dated[1].time() != time():
            day = days.day(settings, datetime.combine(typed, time()))
            message = (
                f"This ends at {dated[1]:%H:%M} on {day}, since a date with no time stands for "
                f"the first period of its day. To cover the whole day, type {typed} 23:59."
            )
            found.append(warn(network, row, "end", message))
    yield from few(found)
