"""The references in a formula, and how they follow what is moved or renamed."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from openpyxl.utils.cell import column_index_from_string, get_column_letter

from scxl.common.cells import Area

LAST_ROW, LAST_COLUMN = 1_048_576, 16_384
_COLUMN, _ROW = r"\$?[A-Za-z]{1,3}", r"\$?\d+"
_AREA = rf"(?:{_COLUMN}{_ROW}(?::{_COLUMN}{_ROW})?|{_COLUMN}:{_COLUMN}|{_ROW}:{_ROW})(?![\w.(\[!?])"
_BRACKETS = r"\[(?:'.|[^\[\]']|\[(?:'.|[^\[\]'])*\])*\]"
_TOKEN = re.compile(
    rf"""(?P<text>"(?:[^"]|"")*")|\#[A-Z/0]+[!?]
    |(?:(?P<sheet>'(?:[^']|'')+'|\[\d+\][\w.]*|[\w.]+(?::[\w.]+)?)!)?
     (?:(?P<area>{_AREA})|(?P<name>[\w\\][\w.\\?]*)(?P<columns>{_BRACKETS})?(?P<call>\()?)
    |(?P<own_columns>{_BRACKETS})""",
    re.VERBOSE | re.DOTALL,
)
_CORNER = re.compile(r"(?:(\$?)([A-Za-z]+))?(?:(\$?)(\d+))?")
_HEADING = re.compile(r"(?<=[\[@])(?:'.|[^\[\]'@])+(?=\])")


class Place(NamedTuple):
    sheet: str
    area: Area


Relocation = Callable[[Area], Place | None]
"""Where some cells of a sheet are to be found afterwards; None if they are gone."""


@dataclass
class Changes:
    """What formulas have to follow. Every key is in folded case."""

    sheets: dict[str, str] = field(default_factory=dict)
    names: dict[str, str] = field(default_factory=dict)
    """Tables and defined names."""
    headings: dict[str, Mapping[str, str]] = field(default_factory=dict)
    """By table."""
    moves: dict[str, Relocation] = field(default_factory=dict)
    """By sheet."""

    def followed(self, formula: str, sheet: str = "", table: str = "") -> str:
        """`sheet` and `table` are those that the formula stands in."""
        return _TOKEN.sub(lambda token: self._token(token, sheet, table), formula)

    def _token(self, token: re.Match[str], home: str, table: str) -> str:
        if token["own_columns"]:
            return self._columns(table, token["own_columns"])
        written = _unquoted(token["sheet"] or "")
        if not (token["area"] or token["name"]) or (written[:1] == "[" and written != "[0]"):
            return token[0]
        sheet = ":".join(self.sheets.get(part.casefold(), part) for part in written.split(":"))
        if name := token["name"]:
            rest = name if token["call"] else self.names.get(name.casefold(), name)
            rest += self._columns(name, token["columns"] or "") + (token["call"] or "")
        elif move := self.moves.get((written or home).casefold()):
            if (place := move(area_of(token["area"]))) is None:
                return "#REF!"
            sheet, rest = place.sheet if written else "", like(token["area"], place.area)
        else:
            rest = token["area"]
        prefix = token["sheet"] if sheet == written else "'{}'".format(sheet.replace("'", "''"))
        return f"{prefix}!{rest}" if sheet else rest

    def _columns(self, table: str, brackets: str) -> str:
        renamed = self.headings.get(table.casefold(), {})

        def heading(found: re.Match[str]) -> str:
            new = renamed.get(re.sub("'(.)", r"\1", found[0]).casefold())
            if new is None:
                return found[0]
            new = re.sub(r"['\[\]#@]", r"'\g<0>", new)
            return f"[{new}]" if brackets[found.start() - 1] == "@" else new

        return _HEADING.sub(heading, brackets) if renamed else brackets


def places_in(formula: str, home: str = "") -> Iterator[Place]:
    for token in _TOKEN.finditer(formula):
        if token["area"]:
            yield Place(_unquoted(token["sheet"] or home), area_of(token["area"]))


def names_in(formula: str) -> Iterator[str]:
    return (t["name"] for t in _TOKEN.finditer(formula) if t["name"] and not t["call"])


def texts_in(formula: str) -> Iterator[str]:
    return (token["text"][1:-1] for token in _TOKEN.finditer(formula) if token["text"])


def with_places(formula: str, written: Callable[[Place], str], home: str) -> str:
    """Each reference to cells is replaced by a text."""

    def each(token: re.Match[str]) -> str:
        return written(next(places_in(token[0], home))) if token["area"] else token[0]

    return _TOKEN.sub(each, formula)


def filled(formula: str, down: int, right: int) -> str:
    """The formula as it reads in a cell that it is copied to."""

    def corner(text: str) -> str:
        fixed_column, letters, fixed_row, digits = _corner(text)
        if letters and not fixed_column:
            column = column_index_from_string(letters) + right
            letters = get_column_letter((column - 1) % LAST_COLUMN + 1)
        if digits and not fixed_row:
            digits = str((int(digits) + down - 1) % LAST_ROW + 1)
        return f"{fixed_column}{letters}{fixed_row}{digits}"

    def each(token: re.Match[str]) -> str:
        if not token["area"]:
            return token[0]
        return token[0].removesuffix(token["area"]) + ":".join(
            map(corner, token["area"].split(":"))
        )

    return _TOKEN.sub(each, formula)


@lru_cache(maxsize=4096)
def area_of(text: str) -> Area:
    corners = [_corner(part) for part in text.split(":")]
    columns = [column_index_from_string(letters) for _, letters, _, _ in corners if letters]
    rows = [int(digits) for *_, digits in corners if digits] or [1, LAST_ROW]
    columns = columns or [1, LAST_COLUMN]
    return Area(min(rows), min(columns), max(rows), max(columns))


def like(pattern: str, area: Area) -> str:
    """An area in the manner of another: with its dollar signs, and whole columns or rows."""
    if area == area_of(pattern):
        return pattern
    ends = (area.top, area.left), (area.bottom, area.right)
    written = []
    for text, (row, column) in zip(pattern.split(":"), ends, strict=False):
        fixed_column, letters, fixed_row, digits = _corner(text)
        letters, digits = letters and get_column_letter(column), digits and str(row)
        written.append(f"{fixed_column}{letters}{fixed_row}{digits}")
    return ":".join(written)


def text_of(area: Area) -> str:
    first = f"{get_column_letter(area.left)}{area.top}"
    last = f"{get_column_letter(area.right)}{area.bottom}"
    return first if first == last else f"{first}:{last}"


def overlap(one: Area, other: Area) -> bool:
    in_rows = one.top <= other.bottom and other.top <= one.bottom
    return in_rows and one.left <= other.right and other.left <= one.right


def _corner(text: str) -> tuple[str, ...]:
    found = _CORNER.fullmatch(text)
    if found is None:
        raise ValueError(f"{text} is not a cell")
    return found.groups("")


def _unquoted(sheet: str) -> str:
    return sheet[1:-1].replace("''", "'") if sheet.startswith("'") else sheet
