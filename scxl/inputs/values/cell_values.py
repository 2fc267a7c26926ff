"""What one cell, form field or command-line argument means.

Each function raises a ValueError whose text tells the user what to type.
"""

import math
import re
from collections.abc import Mapping, Sequence
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import TypeVar

from scxl.common.cells import UNCALCULATED, Cell, CellError, Percent
from scxl.common.spelling import as_text, bare, quoted
from scxl.inputs import limits
from scxl.inputs.problem_log import Mistake, suggestion
from scxl.inputs.values import dates
from scxl.inputs.values.numbers import POINT, figure, plain_form
from scxl.inputs.values.what_hints import what_hint
from scxl.schema.settings import Settings

_Value = TypeVar("_Value", float, datetime)
_ERROR_TEXT = re.compile(
    r"#(N/A|NV|NAME\?|(DIV/0|VALUE|REF|NUM|NULL|SPILL|CALC|WERT|BEZUG|VALEUR|ERROR)!|##+)"
)
_UNITS = {
    word: length
    for length, names in {
        timedelta(seconds=1): "s sec secs second seconds",
        timedelta(minutes=1): "min mins minute minutes",
        timedelta(hours=1): "h hr hrs hour hours hourly",
        timedelta(days=1): "d day days daily",
        timedelta(weeks=1): "w wk wks week weeks weekly",
        timedelta(weeks=2): "fortnight fortnights fortnightly",
    }.items()
    for word in names.split()
}
_FOREIGN_UNITS = {
    word: _UNITS[unit]
    for unit, names in {
        "h": "std stunde stunden heure heures hora horas uur",
        "d": "tag tage tagen jour jours dia dias giorno giorni dag dagen",
        "w": "woche wochen semaine semaines semana semanas settimana settimane weken",
    }.items()
    for word in names.split()
}
_SPAN_PART = re.compile(r"(\d[\d.,]*|[.,]\d+)[ -]?([a-z]+)\.?(?:,? (?:and )?)?")
_PERIOD_LABEL = re.compile(r"(?:period ?|p)(-?\d{1,6})")
_CALENDAR = re.compile(r"(?<![a-z])(mo|mos|mths?|yrs?|(month|quarter|year)(s|ly)?)\b")
_YES = frozenset({"yes", "y", "true", "1", "x", "on", "ja", "oui", "si", "wahr", "vrai"})
_NO = frozenset({"no", "n", "false", "0", "off", "nein", "non", "falsch", "faux"})
_SYNONYMS = {
    word: meant
    for meant, names in {
        "supplier": "vendor",
        "plant": "factory mill works",
        "warehouse": "dc distributioncentre distributioncenter depot hub",
        "customer": "client retailer",
        "make": "making production",
        "ship": "shipping dispatch",
        "receive": "receiving",
    }.items()
    for word in names.split()
}
"""Other words for a choice, in the form in which choices are compared."""
_SPAN_WORDS = {"sameday": "0 days", "nextday": "1 day", "overnight": "1 day"}
_FARTHEST_PERIOD = 10**8


class Ambiguous(Mistake):
    """Text with two meanings, between which a setting decides."""

    def __init__(self, message: str, setting: str, habit: str | None) -> None:
        super().__init__(message, setting)
        self.setting = setting
        self.habit = habit
        """The meaning that such text nearly always has, if there is one."""


class NoStart(Mistake):
    """A date, where Settings has no start."""


def is_error(text: str) -> bool:
    return bool(_ERROR_TEXT.fullmatch(text))


def check_sound(value: Cell) -> None:
    if value == UNCALCULATED:
        raise Mistake(
            "This formula has never been calculated, so the file holds no value for it. Open the "
            "workbook in Excel and save it, or type the value.",
            "uncalculated",
        )
    if isinstance(value, CellError) or (isinstance(value, str) and is_error(value)):
        message = f"This cell shows the error {as_text(value)}. Mend its formula, or type a value."
        raise Mistake(message, "error cell")


def parse_number(value: Cell, settings: Settings | None = None) -> float:
    """For an argument or a form, where 1.125 has a decimal point unless Settings says otherwise."""
    return number(value, (settings and settings.decimal_mark) or _typed_mark(value))


def parse_span(value: Cell, settings: Settings) -> float:
    """In periods, not rounded."""
    periods = span(value, settings.period, settings.decimal_mark or _typed_mark(value))
    if periods < 0:
        raise Mistake(f"{quoted(value)} is negative. Type a length of time of 0 or more.")
    return periods


def parse_when(value: Cell, settings: Settings, date1904: bool = False) -> int:
    """A period number."""
    try:
        return period_of(when(value, None, settings.date_order, date1904), settings)
    except Ambiguous as doubt:
        if doubt.habit != dates.DAY_FIRST:
            raise
        return period_of(when(value, None, doubt.habit, date1904), settings)


def _typed_mark(value: Cell) -> str | None:
    return None if "," in as_text(value) else POINT


def number(value: Cell, mark: str | None) -> float:
    check_sound(value)
    if isinstance(value, str) and (found := figure(value)):
        result = _choose(value, found.readings, "decimal_mark", mark)
    elif isinstance(value, int | float | Decimal) and not isinstance(value, bool):
        result = float(Decimal(value))
    elif isinstance(value, date | time | timedelta):
        raise Mistake(
            f"This cell holds a date or time, {quoted(value)}, where a number belongs. Set its "
            "format to General and type the number again.",
            "date for number",
        )
    else:
        raise Mistake(f"{quoted(value)} is not a number. Type digits only, such as 1250 or 0.5.")
    if not abs(result) <= limits.LARGEST_NUMBER:
        raise Mistake(
            f"{quoted(value)} is not a number that scxl can plan with. Type one of at most "
            f"{limits.LARGEST_NUMBER:.0e}; for an unlimited capacity, leave the cell blank.",
            "too large",
        )
    return result + 0.0  # Turns -0.0 into 0.0.


def is_percent(value: Cell) -> bool:
    found = figure(value) if isinstance(value, str) else None
    return isinstance(value, Percent) or bool(found and found.percent)


def whole(value: Cell, mark: str | None) -> int:
    found = number(value, mark)
    if not math.isclose(found, round(found), rel_tol=0, abs_tol=1e-9):
        raise Mistake(f"{quoted(value)} is not a whole number. Round it.", "not whole")
    return round(found)


def time_unit(text: str, *, foreign: bool = True) -> timedelta | None:
    word = plain_form(text).strip(" .()[]").removeprefix("in ")
    return _UNITS.get(word) or (_FOREIGN_UNITS.get(bare(word)) if foreign else None)


def is_figure(value: Cell) -> bool:
    if isinstance(value, str):
        return figure(value) is not None
    return isinstance(value, int | float | Decimal) and not isinstance(value, bool)


def span(value: Cell, period: timedelta, mark: str | None) -> float:
    """In periods; negative where the text is."""
    check_sound(value)
    if is_figure(value):
        return number(value, mark)
    if isinstance(value, time):
        value = datetime.combine(date.min, value, None) - datetime.min
    if isinstance(value, timedelta):
        return value / period
    text = plain_form(as_text(value))[:80]
    text = _SPAN_WORDS.get(bare(text), text)
    sign, text = -1 if text.startswith("-") else 1, re.sub(r"^[-+] ?", "", text)
    if clock := re.fullmatch(r"(\d+):([0-5]\d)(?::([0-5]\d))?", text):
        text = f"{clock[1]} h {clock[2]} min {clock[3] or 0} s"
    text = re.sub(r"^(?:an? |one )?(?=[a-z]{3,}$)", "1 ", text)
    parts = _SPAN_PART.findall(text)
    units = _UNITS | _FOREIGN_UNITS | {"period": period, "periods": period}
    if parts and not _SPAN_PART.sub("", text) and all(unit in units for _, unit in parts):
        seconds = sum(number(count, mark) * units[unit].total_seconds() for count, unit in parts)
        return number(sign * seconds / period.total_seconds(), None)
    if _CALENDAR.search(text):
        raise Mistake(
            f"Months and years differ in length, so {quoted(value)} cannot be used. Type days or "
            "weeks, such as 30 days or 4 weeks.",
            "calendar",
        )
    raise Mistake(
        f"{quoted(value)} is not a length of time. Type a number of periods, or text such as "
        "3 days, 36 h or 2 weeks."
    )


def span_figures(text: str) -> list[str]:
    return [count for count, _ in _SPAN_PART.findall(plain_form(text[:80]))]


def length(value: Cell, mark: str | None) -> timedelta:
    """The length of a period."""
    second, text = timedelta(seconds=1), as_text(value)
    usable = not is_figure(value) and "period" not in text.lower()
    try:
        seconds = round(span(value, second, mark)) if usable else 0
    except Mistake as mistake:
        if mistake.cause != "unreadable":
            raise
        seconds = 0
    if not 1 <= seconds <= timedelta(days=366) / second:
        raise Mistake(
            f"{quoted(value)} is not a length for a period. Type day, week, or a number and its "
            "unit, such as 12 hours."
        )
    return seconds * second


def when(value: Cell, mark: str | None, order: str | None, date1904: bool) -> int | datetime:
    """A period number, or the moment that a date stands for."""
    check_sound(value)
    if isinstance(value, str):
        if readings := dates.date_readings(value):
            return _recent(_choose(value, readings, "date_order", order))
        if labelled := _PERIOD_LABEL.fullmatch(plain_form(value)):
            return int(labelled[1])
    if isinstance(value, datetime):
        return _recent(datetime(*value.timetuple()[:6]), value.microsecond >= 500_000)
    if isinstance(value, date):
        return _recent(datetime(value.year, value.month, value.day))
    # As a number, 10.2030 has lost its last digit.
    spelled = f"{value:.4f}" if isinstance(value, float) and value % 1 else as_text(value)
    if week := dates.possible_week(spelled):
        raise Mistake(
            f"{quoted(value)} may be a week or a month. For that week type {week}, which stands "
            "for its Monday; otherwise type a date, such as 2027-03-31.",
            "week",
        )
    if is_figure(value) and not is_percent(value):
        found = number(value, mark)
        if int(found) in dates.SERIALS:
            return dates.from_serial(found, date1904)
        if int(found) not in dates.COMPACT:
            return whole(value, mark)
        if readings := dates.date_readings(as_text(found)):
            return readings[dates.DAY_FIRST]
    raise Mistake(
        f"{quoted(value)} is neither a period nor a date that exists. Type a period number, or a "
        "date with its year, such as 2027-03-31."
    )


def is_date(value: Cell) -> bool:
    return isinstance(value, date) or (isinstance(value, str) and bool(dates.date_readings(value)))


def is_when(value: Cell) -> bool:
    """Whether it has the looks of a date or a period."""
    labelled = isinstance(value, str) and bool(_PERIOD_LABEL.fullmatch(plain_form(value)))
    return labelled or is_figure(value) or is_date(value)


def _recent(moment: datetime, round_up: bool = False) -> datetime:
    if moment.year < 1950:
        raise Mistake(
            f"This cell holds the date {as_text(moment)}. Correct the year or, if a period number "
            "is meant, set the cell's format to General.",
            "ancient",
        )
    # A formula's 07:59:59.999 is 08:00 to the user, and may open another period.
    return moment + timedelta(seconds=round_up and moment.year < datetime.max.year)


def period_of(moment: int | datetime, settings: Settings) -> int:
    if isinstance(moment, datetime):
        if settings.start is None:
            raise NoStart(
                f"This is a date ({as_text(moment)}), but Settings has no start. Give Start the "
                "date on which period 1 begins, or type period numbers.",
                "no start",
            )
        return (moment - settings.start) // settings.period + 1
    try:
        settings.date_of(moment)
    except OverflowError:
        moment = _FARTHEST_PERIOD
    if abs(moment) >= _FARTHEST_PERIOD:
        raise Mistake("This period is too far from the horizon. Type a nearer one, or a date.")
    return moment


def flag(value: Cell) -> bool:
    word = "yes" if value in ("✓", "✔", "☑") else bare(as_text(value))
    if is_figure(value):
        word = as_text(number(value, POINT))
    if word not in _YES | _NO:
        raise Mistake(f"{quoted(value)} is neither yes nor no. Type yes or no.")
    return word in _YES


def choice(value: Cell, choices: Sequence[str], column: str) -> str:
    typed = bare(as_text(value))
    for option in choices:
        if bare(option) in (typed, _SYNONYMS.get(typed)):
            return option
    hint = (what_hint if column == "What" else suggestion)(as_text(value), choices)
    raise Mistake(f"{quoted(value)} is not one of the choices for {column}. {hint}")


def _choose(text: str, readings: Mapping[str, _Value], setting: str, chosen: str | None) -> _Value:
    first, *others = readings.values()
    if not others or others == [first]:
        return first
    if chosen:
        return readings[chosen]
    if isinstance(first, datetime):
        meanings = [f"{reading:%d %B %Y}".lstrip("0") for reading in (first, others[0])]
        fix = "set Date order in Settings to 'day first' or 'month first', or type 2027-03-31 style"
        habit = dates.DAY_FIRST if dates.is_dotted(text) else None
    else:
        meanings = [as_text(reading) for reading in (first, others[0])]
        fix = "set Decimal mark in Settings to 'point' or 'comma', or leave out the separator"
        habit = _typed_mark(text)
    raise Ambiguous(
        f"{quoted(text)} is ambiguous: it may be {meanings[0]} or {meanings[1]}. To settle it, "
        f"{fix}.",
        setting,
        habit,
    )


def labels(value: Cell) -> tuple[str, ...]:
    return tuple(dict.fromkeys(filter(None, map(str.strip, re.split("[,;，]", as_text(value))))))
