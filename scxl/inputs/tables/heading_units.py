"""The unit that a heading names."""

import re

from scxl.common.spelling import words
from scxl.inputs.values.cell_values import time_unit
from scxl.inputs.values.numbers import currency_in

SCALE = re.compile(
    r"%|\b(?:000s?|thousands?|millions?|mio|tsd|k|[kmt](?:eur|usd|gbp)|cents?)\b|[$€£][km]\b"
    r"|\bm[$€£]|(?:/|\bper |\bpro |\bje ) ?\d{2,}",
    re.IGNORECASE,
)
PER = re.compile(r"(?:/|\bper |\bpro |\bje )\s*([a-z]+)\W*$", re.IGNORECASE)
MONTHS = re.compile(r"month|\b(?:monat(?:en?)?|mois|mes(?:es)?)\b", re.IGNORECASE)
_WEIGHTS = ("kg", "lb", "lbs", "tons", "tonnes")
_NO_UNITS = ("min", "second", "tag")


def unit_in(heading: str) -> str:
    """For a heading without brackets: `weeks` in `TRANSIT_WEEKS`, `per 100` in `Price per 100`."""
    text = heading[:200].replace("_", " ")
    if found := SCALE.search(text) or PER.search(text) or MONTHS.search(text):
        return found[0].strip()
    named = (w for w in words(text) if len(w) > 1 and (time_unit(w) or w in _WEIGHTS))
    return next((word for word in named if word not in _NO_UNITS), currency_in(text))
