"""Weekdays as people list them: `Sat, Sun`, `Mon-Fri`, `weekend`."""

import re

from scxl.common.cells import Cell
from scxl.common.spelling import as_text, quoted
from scxl.inputs.problem_log import Mistake
from scxl.inputs.values.numbers import plain_form

SHORT_NAMES = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_NAMES = (
    "mondays montag lundi lunes",
    "tuesdays dienstag mardi martes",
    "wednesdays weds mittwoch mercredi miércoles",
    "thursdays donnerstag jeudi jueves",
    "fridays freitag vendredi viernes",
    "saturdays samstag samedi sábado",
    "sundays sonntag dimanche domingo",
)
_SETS = {
    **dict.fromkeys(("weekend", "weekends"), "sat-sun"),
    **dict.fromkeys(("weekday", "weekdays"), "mon-fri"),
    **dict.fromkeys(("all", "daily", "everyday"), "mon-sun"),
}
_GERMAN = {"di": "dienstag", "do": "donnerstag"}
"""Two letters are the custom only there, so these are not dimanche and domingo."""


def weekdays(value: Cell) -> tuple[int, ...]:
    """Counted from Monday as 0."""
    text = re.sub(r" ?(?:-|\bto\b|\bthrough\b) ?", "-", plain_form(as_text(value)).replace(".", ""))
    text = text.replace("every day", "everyday")
    days: set[int] = set()
    for part in re.split(r"(?:[,;/&+ ]|\band\b)+", text.strip(",; ")):
        ends = [_day(word, value) for word in _SETS.get(part, part).split("-", 1)]
        days |= {(ends[0] + k) % 7 for k in range((ends[-1] - ends[0]) % 7 + 1)}
    return tuple(sorted(days))


def is_weekdays(value: Cell) -> bool:
    try:
        return bool(weekdays(value))
    except Mistake:
        return False


def _day(word: str, value: Cell) -> int:
    word = _GERMAN.get(word, word)
    fitting = [
        k for k, names in enumerate(_NAMES) if any(n.startswith(word) for n in names.split())
    ]
    if len(word) < 2 or len(fitting) != 1:
        message = (
            f"{quoted(value)} is not a list of weekdays. Type days such as Sat, Sun or Mon-Fri."
        )
        raise Mistake(message, "weekdays")
    return fitting[0]
