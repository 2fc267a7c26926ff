"""Single values typed on a command line or into a form."""

import re
from datetime import date, datetime, timedelta

from scxl.inputs.cells import Cell
from scxl.schema.settings import Settings


def parse_number(value: Cell, settings: Settings | None = None) -> float:
    text = str(value).strip()
    try:
        return float(text[:-1]) / 100 if text.endswith("%") else float(text)
    except ValueError:
        raise ValueError(f"'{value}' is not a number.") from None


def parse_length(value: Cell) -> timedelta:
    found = re.fullmatch(r"([\d.]*)\s*([hdw])[a-z]*", str(value).strip().lower())
    if not found:
        raise ValueError(f"'{value}' is not a length of time.")
    return float(found[1] or 1) * timedelta(hours={"h": 1, "d": 24, "w": 168}[found[2]])


def parse_span(value: Cell, settings: Settings) -> float:
    try:
        return parse_number(value)
    except ValueError:
        return parse_length(value) / settings.period


def parse_when(value: Cell, settings: Settings) -> int:
    if not isinstance(value, date) and "-" not in str(value)[1:]:
        return int(parse_number(value))
    if settings.start is None:
        raise ValueError("A date needs a start in Settings.")
    return (datetime.fromisoformat(str(value)) - settings.start) // settings.period + 1
