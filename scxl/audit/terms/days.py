"""The days on which periods fall."""

from datetime import date, datetime, time, timedelta

import numpy as np

from scxl.common.arrays import Bools, Ints
from scxl.schema.settings import Settings

DAY = timedelta(days=1)


def day_of(settings: Settings, periods: Ints) -> Ints:
    """The day on which each period begins, counted as `date.toordinal` does."""
    start = settings.start or datetime.combine(date.min, time())
    since_midnight = start - datetime.combine(start.date(), time())
    seconds = since_midnight.total_seconds() + (periods - 1) * settings.period.total_seconds()
    return start.toordinal() + np.floor(seconds / DAY.total_seconds() + 1e-9).astype(np.int64)


def on_weekdays(days: Ints, weekdays: tuple[int, ...] | None) -> Bools:
    """No weekdays means all of them."""
    return np.isin((days - 1) % 7, weekdays or range(7))


def between(values: Ints, first: int | None, last: int | None) -> Bools:
    """A blank end does not narrow the stretch."""
    return (values >= (-np.inf if first is None else first)) & (
        values <= (np.inf if last is None else last)
    )
