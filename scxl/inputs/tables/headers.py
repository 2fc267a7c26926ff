"""Finds a table's header, and which of our columns each heading stands for."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from scxl.common.cells import UNCALCULATED, Area, Cell, address
from scxl.common.problems import Severity
from scxl.common.spelling import as_text, bare, quoted
from scxl.inputs.problem_log import ProblemLog
from scxl.inputs.tables.heading_units import unit_in
from scxl.inputs.values.cell_values import is_when
from scxl.schema.columns import Column, label

SheetRow = tuple[int, Sequence[Cell]]
"""A row's number and its cells, from column A on."""

SEARCHED_ROWS = 200
_BRACKETS = re.compile(r"[(\[{（]([^)\]}）]*)[)\]}）]?")


@dataclass
class Header:
    row: int
    cells: Sequence[Cell]
    columns: dict[str, int] = field(default_factory=dict)
    """Where each of our columns stands, from 0."""
    notes: dict[str, str] = field(default_factory=dict)
    """What a heading says in brackets."""
    extras: dict[str, int] = field(default_factory=dict)


@lru_cache(maxsize=4096)
def split_heading(text: str) -> tuple[str, str]:
    """`Lead time (days) *` is `Lead time` with the note `days`."""
    name = _BRACKETS.sub("", text).strip(" *")
    return (name, " ".join(_BRACKETS.findall(text))) if bare(name) else (text, "")


def heading_key(cell: Cell) -> str:
    return bare(split_heading(cell)[0]) if isinstance(cell, str) and len(cell) < 200 else ""


def named_in(cells: Iterable[Cell], columns: Sequence[Column]) -> set[str]:
    keys = set(map(heading_key, cells))
    return {column.name for column in columns if bare(column.name) in keys}


def find_header(
    lines: Sequence[SheetRow], columns: Sequence[Column], tables: Sequence[Area]
) -> tuple[SheetRow, Area | None] | None:
    """The first row with every required heading, else the likeliest; and its Excel table."""
    required = {column.name for column in columns if column.required}
    tops = {area.top for area in tables}
    searched = [line for k, line in enumerate(lines) if k < SEARCHED_ROWS or line[0] in tops]
    best, best_score = None, (False, False, 0)
    for line in searched:
        number, cells = line
        here = [area for area in tables if area.top == number]
        for area in (*here, None):
            named = named_in(cells[area.left - 1 : area.right] if area else cells, columns)
            complete = required <= named and (len(named) > 1 or area is not None)
            if len(required) < 2 and area is None and any(map(is_when, cells)):
                complete = False  # Such as a title that gives a Start and an End.
            score = (complete, complete and area is not None, 0 if complete else len(named))
            if score > best_score:
                best, best_score = (line, area), score
    return best


def match_headings(
    table: str,
    line: SheetRow,
    typed: Sequence[Cell],
    area: Area | None,
    columns: Sequence[Column],
    log: ProblemLog,
) -> Header:
    """`line` is the header as Mapping translates it, and `typed` as the sheet has it."""
    number, cells = line
    header = Header(number, typed)
    known = {bare(column.name): column.name for column in columns}
    shares = {column.name for column in columns if column.unit in ("share", "ratio")}
    inside = _extent(cells, area, known)
    # A plain heading goes before one with a note: `Cost` is ours, beside `Cost (old)`.
    for position in sorted(inside, key=lambda k: bool(split_heading(as_text(cells[k]))[1])):
        text, where = as_text(typed[position]), address(number, position + 1)
        name, note = known.get(heading_key(cells[position])), split_heading(text)[1]
        if name and name not in header.columns:
            # A bare % on a share is no unit: its cells say whether they are percentages.
            implied = "" if name in shares else unit_in(text)
            header.columns[name], header.notes[name] = position, note or implied
            continue
        if name:
            first = address(number, header.columns[name] + 1)
            noted = split_heading(as_text(typed[header.columns[name]]))[1]
            severity: Severity = "warning" if note and not noted else "error"
            message = f"{quoted(text)} is a second {label(name)} column; only {first} is read."
            log.add(severity, table, where, f"{message} Delete or rename one of them.")
        elif cells[position] == UNCALCULATED:
            message = "This heading is a formula that was never calculated. Type the heading."
            log.add("error", table, where, message, like="heading")
        header.extras[f"{text} ({where})" if text in header.extras else text] = position
    header.extras = dict(sorted(header.extras.items(), key=lambda item: item[1]))
    apart = [cell for k, cell in enumerate(cells) if k not in inside]
    twin = {column.name for column in columns if column.required} <= named_in(apart, columns)
    for position in sorted(set(range(len(cells))) - set(inside)):
        name = known.get(heading_key(cells[position]))
        if name and not (area and name in header.columns and not twin):
            message = (
                f"{quoted(typed[position])} stands apart from the table, so its column is not "
                "read. If it belongs to the table, move its values there."
            )
            log.add("warning", table, address(number, position + 1), message, once=(table, 0))
    return header


def _extent(cells: Sequence[Cell], area: Area | None, known: Mapping[str, str]) -> list[int]:
    """Headed columns: an Excel table's and those that touch it, else all up to a second table."""
    blocks: list[list[int]] = []
    for position, cell in enumerate(cells):
        if cell is not None:
            if not blocks or blocks[-1][-1] != position - 1:
                blocks.append([])
            blocks[-1].append(position)
    if area:
        return [k for block in blocks if any(k + 1 in area.columns for k in block) for k in block]
    inside: list[int] = []
    seen: set[str] = set()
    for block in blocks:
        keys = {heading_key(cells[k]) for k in block} & known.keys()
        if len(keys & seen) > 1:
            break
        inside += block
        seen |= keys
    return inside
