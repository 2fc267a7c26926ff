"""Dates so far from the horizon that the year is probably wrong, or the row long since closed."""

from collections.abc import Iterator
from datetime import timedelta

from scxl.common.problems import Problem
from scxl.common.wording import counted
from scxl.inputs.checks.cautions.phrases import orders_named, warn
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
