"""Dates kept as text or as serial numbers."""

import re
from collections.abc import Mapping
from contextlib import suppress
from datetime import datetime, timedelta
from functools import lru_cache

from scxl.common.spelling import bare
from scxl.inputs.values.numbers import plain_form

DAY_FIRST, MONTH_FIRST = "day first", "month first"
SERIALS = range(20_000, 100_000)
"""1954 to 2173: far above any period number."""
COMPACT = range(19_000_000, 100_000_000)
"""Such as 20270301."""

_MONTHS = (
    "january januar janvier enero gennaio januari janeiro",
    "february februar fevrier febrero febbraio februari fevereiro",
    "march marz mrz maerz mars marzo maart mrt marco",
    "april avril abril aprile",
    "may mai mayo maggio mei maio",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro",
)
_WEEKDAYS = (
    "monday tuesday wednesday weds thursday friday saturday sunday "
    "montag dienstag mittwoch donnerstag freitag samstag sonnabend sonntag "
    "lundi mardi mercredi jeudi vendredi samedi dimanche "
    "lunes martes miercoles jueves viernes sabado domingo "
    "lunedi martedi mercoledi giovedi venerdi sabato domenica "
    "maandag dinsdag woensdag donderdag vrijdag zaterdag zondag "
    "segundafeira tercafeira quartafeira quintafeira sextafeira"
)
_FIRST_WORD = re.compile(r"([^\W\d]{2,}(?:-feira)?)\b[.,]* ?(?:(?:den|der|the|le) )?")
_WEEK = r"(?:w|wk|cw|kw|week|woche)\.? ?(?P<week>\d\d?)"
_WEEKS = (
    re.compile(rf"(?P<year>\d{{4}})[-/. ]?{_WEEK}(?:-(?P<day>[1-7]))?"),
    re.compile(rf"{_WEEK}(?:[-/. ]|, )(?P<year>\d{{4}})"),
)
_CLOCK = re.compile(
    r"(?:t|,? (?:at )?)(\d\d?):(\d\d)(?::(\d\d)(?:[.,]\d+)?)? ?(?:([ap])\.?m\.?)?"
    r" ?(?:z|utc|gmt|[-+]\d\d(?::?\d\d)?)?$"
)
_YEAR_FIRST = re.compile(r"(\d{4}) ?[-/.年년] ?(\d\d?) ?[-/.月월] ?(\d\d?)[.日일]?")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)\.?")
_FILLERS = re.compile(r"(?<=\d)(?:st|nd|rd|th|er)\b|\b(?:of|de)\b")
_Parts = tuple[str, str | int, str]


@lru_cache(maxsize=4096)
def date_readings(text: str) -> Mapping[str, datetime]:
    """The moment under each date order that fits. A time zone is ignored: the clock counts."""
    if len(text) > 80:
        return {}
    text = plain_form(text).removeprefix("'")
    if week := next(filter(None, (form.fullmatch(text) for form in _WEEKS)), None):
        day = _in_week(week["year"], week["week"], week.groupdict().get("day") or "1")
        return dict.fromkeys((DAY_FIRST, MONTH_FIRST), day) if day else {}
    word = _FIRST_WORD.match(text)
    if word and any(name.startswith(bare(word[1])) for name in _WEEKDAYS.split()):
        return _readings(text) or _readings(text[word.end() :])  # `Mar` may be a month.
    return _readings(text)


def _in_week(year: str, week: str, day: str = "1") -> datetime | None:
    try:
        return datetime.fromisocalendar(int(year), int(week), int(day))
    except ValueError:
        return None


def possible_week(text: str) -> str:
    """`10.2027` and `202710` as `2027-W10`; empty if the text cannot be a week."""
    found = re.fullmatch(r"(\d\d?)[./-](20\d\d)|(20\d\d)[./-]?(\d\d)", plain_form(text))
    year, week = (found[2] or found[3], found[1] or found[4]) if found else ("0", "0")
    return f"{year}-W{int(week):02}" if _in_week(year, week) else ""


def _readings(text: str) -> dict[str, datetime]:
    hour = minute = second = 0
    if clock := _CLOCK.search(text):
        text = text[: clock.start()]
        hour, minute, second = (int(part or 0) for part in clock.group(1, 2, 3))
        if clock[4] and hour <= 12:
            hour = hour % 12 + 12 * (clock[4] == "p")
    readings = {}
    for order, (year, month, day) in _orders(text).items():
        century = 2000 if len(year) == 2 else 0
        with suppress(ValueError, OverflowError):
            moment = datetime(century + int(year), int(month), int(day), hour, minute, second)
            readings[order] = moment
    return readings


def month_named(text: str) -> datetime | None:
    """The first day of a month written as `Mar 2027`, `2027-03` or `03/2027`."""
    text = plain_form(text)
    if found := re.fullmatch(r"(20\d\d)[-/](\d\d?)|(\d\d?)[-/](20\d\d)", text):
        text = f"{found[1] or found[4]}-{found[2] or found[3]}-1"
    elif re.fullmatch(r"[^\W\d]+\W{0,2}20\d\d", text):
        text = f"1 {text}"
    else:
        return None
    return date_readings(text).get(DAY_FIRST)


def is_dotted(text: str) -> bool:
    """Nobody writes 03.04.2027 with the month first."""
    found = _YEAR_LAST.search(plain_form(text))
    return bool(found and found[2] == ".")


def may_start_with_year(text: str, year: int) -> bool:
    """Whether a text such as 27/03/04 may mean a day in or just after this year."""
    found = _YEAR_LAST.match(plain_form(text))
    return bool(found and len(found[4]) == 2 and int(found[1]) - year % 100 in (0, 1))


def from_serial(serial: float, date1904: bool) -> datetime:
    zero = datetime(1904, 1, 1) if date1904 else datetime(1899, 12, 30)
    return zero + timedelta(seconds=round(serial * 86_400))


def _orders(text: str) -> dict[str, _Parts]:
    if found := _YEAR_LAST.fullmatch(text):
        first, _, second, year = found.groups()
        return {DAY_FIRST: (year, second, first), MONTH_FIRST: (year, first, second)}
    found = _YEAR_FIRST.fullmatch(text) or re.fullmatch(r"(\d{4})(\d\d)(\d\d)", text)
    parts = (found[1], found[2], found[3]) if found else _with_month_name(text)
    return dict.fromkeys((DAY_FIRST, MONTH_FIRST), parts) if parts else {}


def _with_month_name(text: str) -> _Parts | None:
    tokens = re.findall(r"\d+|[^\W\d]+|[^-/., ]", _FILLERS.sub(" ", text))
    numbers = [token for token in tokens if token.isdecimal()]
    if len(tokens) != 3 or len(numbers) != 2:
        return None
    word = bare(next(token for token in tokens if not token.isdecimal()))
    months = [
        month
        for month, names in enumerate(_MONTHS, 1)
        if len(word) >= 3 and any(name.startswith(word) for name in names.split())
    ]
    day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
    return (year, months[0], day) if len(months) == 1 and len(year) in (2, 4) else None
