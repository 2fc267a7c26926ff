"""Colours and number formats."""

from collections.abc import Iterable
from datetime import timedelta

from scxl.network.days import lasting
from scxl.schema.results import Shown
from scxl.schema.settings import Settings

NAVY = "#1F3349"
BLUE = "#2F6FB0"
SKY = "#7FB0DF"
MUTED = "#5F6B78"
GREY = "#B4BCC6"
RULE = "#D9DEE4"
PANEL = "#F3F5F8"
WHITE = "#FFFFFF"
ENTRY = "#FFFBE8"
GREEN = "#2E8B62"
AMBER = "#E9A23B"
RED = "#C8402F"
VIOLET = "#7A62AD"

TONES = {
    "good": {"font_color": "#1B6341", "bg_color": "#E2F2E8"},
    "warn": {"font_color": "#7A4E00", "bg_color": "#FFF1D2"},
    "bad": {"font_color": "#A3261B", "bg_color": "#FBE3E0"},
}
TONE_OF = {
    **dict.fromkeys(("on time", "optimal"), "good"),
    **dict.fromkeys(("late", "warning", "feasible"), "warn"),
    **dict.fromkeys(
        ("short", "cancelled", "unfilled", "error", "invalid", "infeasible", "no_plan"), "bad"
    ),
}

WIDE_ZOOM = 85
"""Of a wide sheet whose last columns matter, so that a laptop's 1,280 points show them."""

GENERAL = "General"
TEXT = "@"
WHOLE = "#,##0"
DAY = "d mmm yyyy"
MINUTE = "d mmm yyyy hh:mm"
_FIXED = {Shown.SHARE: "0.00%", Shown.COUNT: WHOLE, Shown.PERIOD: "0", Shown.MONEY: "#,##0.00"}


def problems_colour(count: int) -> str:
    """Of the tab of Problems."""
    return RED if count else GREY


def shows_time(settings: Settings | None) -> bool:
    """Whether some periods begin at another time than midnight."""
    if settings is None or settings.start is None:
        return False
    return bool(settings.period % timedelta(days=1) or settings.start.hour or settings.start.minute)


def date_format(settings: Settings | None) -> str:
    return MINUTE if shows_time(settings) else DAY


def number_format(shown: Shown, settings: Settings | None, values: Iterable[object] = ()) -> str:
    if shown is Shown.DATE:
        return date_format(settings)
    if shown in (Shown.QUANTITY, Shown.RATE):
        return decimals_for(values)
    return _FIXED.get(shown, GENERAL)


def length_format(settings: Settings | None) -> str:
    """Shows a number of periods as the time that it is, while the cell keeps the number."""
    if settings is None or settings.start is None:
        return WHOLE
    step = lasting(settings, 1)
    if step.startswith("1 "):
        return f'[=0]0;[=1]0" {step[2:]}";{WHOLE}" {step[2:]}s"'
    return f'[=0]0;{WHOLE}" × {step}"'


def decimals_for(values: Iterable[object]) -> str:
    """As few decimals as show these amounts fairly."""
    sizes = [abs(value) for value in values if isinstance(value, int | float)]
    if all(abs(size - round(size)) < 1e-6 for size in sizes):
        return WHOLE
    largest = max(sizes)
    return f"{WHOLE}.{'0' * (1 if largest >= 100 else 2 if largest >= 1 else 4)}"
