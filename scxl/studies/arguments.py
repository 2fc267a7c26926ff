"""What a user typed for a study, as checked values. Each function raises Refusal."""

import math
from collections.abc import Callable, Iterable
from typing import TypeVar

from scxl.common.blanks import is_blank
from scxl.common.cells import Cell
from scxl.common.problems import refusal
from scxl.common.spelling import name_meant, nearest
from scxl.common.wording import listing
from scxl.inputs.values.cell_values import parse_number, parse_span
from scxl.network.disruptions import whole_periods
from scxl.schema.settings import Settings

Number = TypeVar("Number", int, float)


def parsed(
    what: str, parse: Callable[[Cell, Settings], Number], value: Cell, settings: Settings
) -> Number:
    if is_blank(value):
        raise refusal(f"{what} is missing. Fill it in.")
    try:
        number = parse(value, settings)
    except ValueError as error:
        raise refusal(f"{what}: {error}") from None
    if not math.isfinite(number):
        raise refusal(f"{what} is {value}. Give an ordinary number.")
    return number


def length_of(what: str, value: Cell, settings: Settings, least: int = 1) -> int:
    """A span in whole periods."""
    span = parsed(what, parse_span, value, settings)
    if span < 0 or whole_periods(span) < least:
        raise refusal(f"{what} is {value}. Give {least} or more periods, or text such as 2 weeks.")
    return whole_periods(span)


def count_of(what: str, value: Cell, settings: Settings) -> int:
    number = parsed(what, parse_number, value, settings)
    if number < 1 or number != int(number):
        raise refusal(f"{what} is {value}. Give a whole number, 1 or more.")
    return int(number)


def name_among(what: str, value: Cell, names: Iterable[str]) -> str:
    """The name as the input spells it."""
    known = list(dict.fromkeys(names))
    if isinstance(value, float) and value.is_integer():
        value = int(value)  # Excel hands a name such as 4711 over as a float.
    wanted = "" if value is None else str(value).strip()
    if name := name_meant(wanted, known):
        return name
    fault = f"No {what} is named '{wanted}'." if wanted else f"The {what} is missing."
    if wanted and (close := nearest(wanted, known)):
        raise refusal(f"{fault} Did you mean '{close}'?")
    fix = f"Choose from {listing(known, 12)}." if known else f"The input names no {what} yet."
    raise refusal(f"{fault} {fix}")
