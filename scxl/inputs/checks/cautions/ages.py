"""Dates so far from the horizon that the year is probably wrong, or the row long since closed."""

from collections.abc import Iterator
from datetime import timedelta

from scxl.common.problems import Problem
from scxl.common.wording import counted
from scxl.inputs.checks.cautions.phrases import orders_named, warn
from scxl.inputs.problem_log import also
from scxl.network import days
from scxl.network.network import Network

LONG_OVERDUE = timedelta(days=60)


def age_cautions(network: Network) -> Iterator[Problem]:
    settings = network.settings
    longest = LONG_OVERDUE / settings.period
    old = [
        (line, order)
        for line, order in enumerate(network.orders, 1)
        if 1 - order.due > max(longest, 1) and order.quantity and not order.carried
    ]
    if old:
        oldest = min((order for _, order in old), key=lambda order: order.due)
        age = round((1 - oldest.due) * (settings.period / timedelta(days=1)))
        message = (
            f"Overdue by {'up to ' * (len(old) > 1)}{counted(age, 'day')} when the plan begins, "
            f"and still planned as owed: {orders_named(old)}. Check the year in Due, and delete "
            "what has been delivered."
        )
        yield warn(network, oldest, "due", message)
    forecast = network.forecast
    if forecast and all(row.last < 1 or row.start > settings.periods for row in forecast):
        message = (
            f"No forecast falls in the horizon, "
            f"{days.through(settings, 1, settings.periods, year=True)}, so none counts. Check its "
            "dates."
        )
        yield warn(network, forecast[0], "start", message)
    yield from _a_year_early(network)


def _a_year_early(network: Network) -> Iterator[Problem]:
    """With last year in Start, a stretch of days is in force from the first period."""
    settings = network.settings
    year = timedelta(days=365) / settings.period
    news = [row for row in network.disruptions if row.active]
    for rows in (news, network.calendar, network.forecast):
        early = [
            (row, row.start)
            for row in rows
            if row.start is not None and row.end is not None
            if row.start < 1 <= row.start + year <= min(row.end, settings.periods)
        ]
        if early and settings.start:
            message = (
                f"This starts {days.on(settings, early[0][1], year=True)}, and so lasts more than "
                "a year. Check the year in Start."
            )
            others = also("", [("", network.cell(row, "start")) for row, _ in early[1:]])
            yield warn(network, early[0][0], "start", message + others)
