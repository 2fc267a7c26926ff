"""Numbers kept as text."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

POINT, COMMA = "point", "comma"

_CODES = (
    "usd eur gbp jpy cny rmb chf cad aud nzd inr brl mxn sek nok dkk pln czk huf ron try rub "
    "zar krw sgd hkd twd thb myr idr vnd php aed sar ils ars clp cop"
)
_SIGNS = {"$": "usd", "us$": "usd", "€": "eur", "£": "gbp", "¥": "jpy", "₹": "inr", "₩": "krw"}
_CURRENCY = rf"[a-z]{{0,2}}\$|[£¥€₠-₿฿元円]|{_CODES.replace(' ', '|')}|kr\.?|zł|kč|fr\.|rs\.?"
_NUMBER = re.compile(
    rf"(?P<lead>[-+])? ?(?P<before>{_CURRENCY})? ?(?P<open>\()? ?(?P<inner>{_CURRENCY})? ?"
    r"(?P<sign>[-+])? ?(?P<digits>[\d.,](?:[\d.,' ]*[\d.,])?)(?P<exponent>e[-+]?\d{1,3})?"
    rf"(?P<trail>-)? ?(?P<after>%|{_CURRENCY})? ?(?P<close>\))? ?(?P<last>{_CURRENCY})?"
)
_NAMED = re.compile(rf"[$€£]|(?<![A-Za-z])(?:{_CODES.upper().replace(' ', '|')})(?![A-Za-z])")
_PLAIN_FORMS = str.maketrans("−–‐‑’`٫٬٪", "----''.'%")


def _digits(mark: str, separator: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<gap>[{separator}' ])(?:\d{{3}}(?P=gap))*\d{{3}}"
    lakhs = r"|[1-9]\d?(?:,\d\d)+,\d{3}" if separator == "," else ""
    return re.compile(rf"(?P<whole>\d*|{grouped}{lakhs})(?:[{mark}](?P<fraction>\d*))?")


_DIGITS = {POINT: _digits(".", ","), COMMA: _digits(",", ".")}


@dataclass(frozen=True)
class Figure:
    readings: Mapping[str, float]
    """Its value under each decimal mark that fits it."""
    percent: bool = False
    currency: str = ""


def plain_form(text: str) -> str:
    """Lower case, with full-width and typographic characters as a keyboard types them."""
    if not text.isascii():
        # NFKC would turn 10² into 102.
        text = "".join(
            c if unicodedata.category(c) == "No" else unicodedata.normalize("NFKC", c) for c in text
        )
        text = re.sub(r"\d", lambda digit: str(int(digit[0])), text.translate(_PLAIN_FORMS))
    return " ".join(text.lower().split())


@lru_cache(maxsize=4096)
def currency_in(text: str) -> str:
    """The code of the currency that a heading or a cell names; `$` stays, as many share it."""
    found = _NAMED.search(text)
    return {"€": "EUR", "£": "GBP", "RMB": "CNY"}.get(found[0], found[0]) if found else ""


@lru_cache(maxsize=4096)
def figure(text: str) -> Figure | None:
    found = _NUMBER.fullmatch(plain_form(text).removeprefix("'")) if len(text) < 80 else None
    if found is None or bool(found["open"]) != bool(found["close"]):
        return None
    signs = [sign for sign in found.group("lead", "open", "sign", "trail") if sign]
    units = [unit for unit in found.group("before", "inner", "after", "last") if unit]
    if len(signs) > 1 or len(units) > 1:
        return None
    sign = "-" if signs and signs != ["+"] else ""
    percent = units == ["%"]
    exponent = int((found["exponent"] or "e0")[1:]) - 2 * percent
    if found["trail"] and found["digits"][-1] in ".,":
        sign = ""  # 12,- is a round price.
    readings = {}
    for mark, pattern in _DIGITS.items():
        parts = pattern.fullmatch(found["digits"])
        if not parts or not (parts["whole"] or parts["fraction"]):
            continue
        if not (found["exponent"] and parts["gap"]):
            whole = re.sub(r"\D", "", parts["whole"])
            readings[mark] = float(f"{sign}0{whole}.{parts['fraction'] or 0}e{exponent}")
    currency = _SIGNS.get(units[0], units[0]) if units and not percent else ""
    return Figure(readings, percent, currency) if readings else None
