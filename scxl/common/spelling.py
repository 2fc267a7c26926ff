"""When two texts are the same name, and when one is a slip for the other."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Sequence
from datetime import datetime, time
from decimal import Decimal
from functools import lru_cache

from rapidfuzz import fuzz, process
from rapidfuzz.distance import OSA

from scxl.common.cells import Cell, CellError

_INVISIBLE = re.compile("[\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff]")
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_LOOKALIKES = str.maketrans("‐‑‒–—−‘’“”", "------''\"\"", "\u200c\u200d\ufe0f")
_EVERYDAY = frozenset(
    {"note", "notes", "code", "codes", "model", "models", "modes", "made", "none", "no", "top"}
    | {"prime", "post", "host", "lost", "farm", "film", "plan", "charge", "chance", "state"}
    | {"rate", "date", "when", "team", "supplier", "suppliers", "product", "source", "sources"}
)
"""Words a letter or two from one of ours, which people mean as they stand."""
_LONGEST_SHOWN = 60


def tidy(text: str) -> str:
    """Without stray spaces and invisible characters, and with accents composed."""
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", _CONTROL.sub(" ", _INVISIBLE.sub("", text)))
    return " ".join(text.split())


def as_text(cell: Cell) -> str:
    """The number 40017 and the text 40017 come out alike."""
    match cell:
        case None:
            return ""
        case str():
            return tidy(cell)
        case bool():
            return str(cell).upper()
        case float() | Decimal():
            number = float(cell)
            return f"{number:.0f}" if number.is_integer() and number < 1e20 else f"{number:.15g}"
        case datetime() if cell.time() == time():
            return cell.date().isoformat()
        case CellError():
            return cell.text
    return str(cell)


def quoted(cell: Cell) -> str:
    text = as_text(cell)
    return f"'{text}'" if len(text) <= _LONGEST_SHOWN else f"'{text[:_LONGEST_SHOWN]}…'"


def name_key(text: str) -> str:
    """Names match whatever their case. Dots, inner spaces, accents and zeros tell them apart."""
    if text.isascii():
        return text.lower()
    return tidy(unicodedata.normalize("NFKC", text).translate(_LOOKALIKES)).casefold()


def scenario_key(text: str) -> str:
    """As loose as a keyword, except that `Price 1.5` is not `Price 15`, nor `.5` `5`."""
    key = re.sub(r"(?<![^\W_])(?<!\.)\.(?=\d)", "0.", name_key(text))
    return re.sub(r"(?<!\d)[\s._]+|[\s._]+(?![\d\s._])", "", key)


def name_meant(text: str, known: Collection[str]) -> str | None:
    """The one name that the text spells, however loosely. None if there are several, or none."""
    for key in (str, name_key, scenario_key, _any_separator_key):
        wanted = key(text)
        if matches := {name for name in known if key(name) == wanted}:
            return matches.pop() if len(matches) == 1 else None
    return None


def _any_separator_key(text: str) -> str:
    """`week_1_2` is `Week 1 2`, but not `Week 12`."""
    return re.sub(r"[\s._]+", " ", scenario_key(text))


@lru_cache(maxsize=4096)
def bare(text: str) -> str:
    """Letters and digits only: the form in which headers, keywords and slips are compared."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text).casefold()))


def words(text: str) -> list[str]:
    return re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).casefold())


def within_edits(first: str, second: str, edits: int) -> bool:
    """An edit adds, drops or replaces a character, or swaps two neighbours."""
    return OSA.distance(first, second, score_cutoff=edits) <= edits


def is_slip(text: str, ours: str) -> bool:
    """`Capacty` for `capacity`."""
    typed, meant = bare(text), bare(ours)
    if typed in _EVERYDAY or len(meant) < 3:
        return False
    singular = re.sub("ies$", "y", typed) == meant
    return singular or within_edits(typed, meant, 2 if len(meant) >= 8 else 1)


def mentions(text: str, ours: str) -> bool:
    """`Unit price` for `price`, or `Lead` for `lead_time`."""
    typed, meant = words(text), words(ours)
    if bare(text) in _EVERYDAY or len(bare(ours)) < 3 or not 0 < len(typed) <= len(meant) + 2:
        return False
    shortened = len(typed) == len(meant) and all(
        len(a) >= 3 and (a.startswith(b) or b.startswith(a))
        for a, b in zip(typed, meant, strict=True)
    )
    return shortened or set(meant) <= set(typed) or typed == meant[:-1]


def nearest(text: str, known: Iterable[str]) -> str | None:
    """The name to suggest for a text that matches none, if any is close enough."""
    names = list(known)
    form, forms = _compared(text), [_compared(name) for name in names]
    close: Sequence[tuple[str, float, int]]
    close = process.extract(form, forms, scorer=OSA.distance, score_cutoff=1, limit=None)
    if not close or len(form) < 2:
        close = process.extract(form, forms, scorer=fuzz.ratio, score_cutoff=60, limit=None)

    def likeness(index: int) -> tuple[float, float]:
        # The text as typed settles a tie, as between `Price 1.5` and `Price 15`.
        return fuzz.ratio(form, forms[index]), fuzz.ratio(text, names[index])

    return names[max((index for *_, index in close), key=likeness)] if close else None


def _compared(text: str) -> str:
    return bare(text)[:_LONGEST_SHOWN].lstrip("0")
