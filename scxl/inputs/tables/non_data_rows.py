"""Tells data from the rows around it: units, totals, rules, notes and repeated headers."""

import math
import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import takewhile

from scxl.common.cells import Area, Cell, CellError, address
from scxl.common.problems import Severity
from scxl.common.spelling import as_text, bare, quoted
from scxl.inputs.problem_log import ProblemLog
from scxl.inputs.tables.headers import Header, SheetRow, heading_key, named_in
from scxl.inputs.values.cell_values import is_figure, is_when, time_unit
from scxl.inputs.values.numbers import figure
from scxl.inputs.values.weekdays import is_weekdays
from scxl.schema.columns import Column, Kind

_TOTAL_WORDS = (
    r"(?:grand |sub[- ]?|overall )?totals?|sum|summe|gesamt(?:summe|ergebnis)?|totale|totaal"
    r"|zwischensumme|ergebnis|(?:overall )?result|somme|suma|итого|合计|总计|合計|총계|합계"
)
_TOTAL = re.compile(rf"\W*(?:{_TOTAL_WORDS})\b.*|.* (?:{_TOTAL_WORDS})\W*", re.IGNORECASE)
_FOOTER = re.compile(
    r"\W*(?:(?:[\d,.]+|no) (?:rows?|records?|lines?|items?|zeilen|datensätze|sätze)\b.*"
    r"|(?:page|seite) \d+.*|end of (?:report|list|data)\W*|elapsed:.*)",
    re.IGNORECASE,
)
_RULE = re.compile(r"[-=_*+~| ]{3,}|`{3}\w*")
_UNIT_OF_NAME = re.compile(r"[(\[].*[)\]]|-+|text|name|id|code|string|yes ?/ ?no", re.IGNORECASE)
_LONGEST_SUBTOTAL = 500
_WORDS = (Kind.NAME, Kind.CHOICE, Kind.LABELS, Kind.WEEKDAYS)


def is_total_label(cell: Cell) -> bool:
    return bool(_TOTAL.fullmatch(as_text(cell)[:200]))


class NonDataRows:
    def __init__(
        self, table: str, columns: Sequence[Column], header: Header, log: ProblemLog
    ) -> None:
        self.table, self.columns, self.header, self.log = table, columns, header, log
        present = {header.columns[c.name]: c for c in columns if c.name in header.columns}
        self.present = dict(sorted(present.items()))
        self.required = [k for k, column in self.present.items() if column.required]
        self.names = [k for k, column in self.present.items() if column.kind in _WORDS]
        self.figures = [
            k for k, column in self.present.items() if column.kind not in (*_WORDS, Kind.FLAG)
        ]
        self.keys = {bare(column.name) for column in columns}
        self.last_subtotal = 0
        self.skipped: dict[str, list[int]] = defaultdict(list)
        """The rows that are no data, by what they are."""
        self.width = max([*present, *header.extras.values()]) + 1

    def check_above(self, lines: Sequence[SheetRow]) -> None:
        """Sorting a sheet with its header included leaves data above the header."""
        strays = [
            number
            for number, cells in lines
            if self._looks_like_data(self._padded(cells))
            and not as_text(cells[min(self.present)]).startswith("Example")
        ]
        for number in strays:
            self.skipped["above the header"].append(number)
            message = (
                f"This row looks like data but stands above the header in row {self.header.row}, "
                "so it is not read. Move it below the header, or delete it."
            )
            self._say("error" if len(strays) > 1 else "warning", number, message, "above")

    def data_among(self, lines: Sequence[SheetRow], merged: Sequence[Area]) -> list[SheetRow]:
        banners = {area.top for area in merged if area.right - area.left + 1 >= self.width > 1}
        empty = [line for line in lines if not self._has_content(self._padded(line[1]))]
        self.skipped["with nothing in the columns that are read"] += [number for number, _ in empty]
        without = {number for number, _ in empty}
        lines = [(number, self._padded(row)) for number, row in lines if number not in without]
        data: list[SheetRow] = []
        since = 0
        for index, (number, cells) in enumerate(lines):
            apart = not data or number > data[-1][0] + 1
            if self._is_header(number, cells) or (index == 0 and self._is_units(number, cells)):
                self.skipped["of headings or units"].append(number)
                continue
            last = index >= len(lines) - 3
            if last or self._is_incomplete(cells):
                recent = data[max(since, len(data) - _LONGEST_SUBTOTAL) :]
                if self._is_total((number, cells), [recent, data][: 1 + last], last=last):
                    self.skipped["of totals"].append(number)
                    since = len(data)
                    continue
                if self._is_subtotal(number, cells, data[-_LONGEST_SUBTOTAL:]):
                    self.skipped["of totals"].append(number)
                    since = len(data)
                    continue
            if self._is_note(number, cells, number in banners, apart):
                self.skipped["of notes"].append(number)
            else:
                data.append((number, cells))
        return data

    def _padded(self, cells: Sequence[Cell]) -> Sequence[Cell]:
        return [*cells, *[None] * (self.width - len(cells))] if len(cells) < self.width else cells

    def _is_incomplete(self, cells: Sequence[Cell]) -> bool:
        """A total may stand in a column of choices. With no required column, a row needs
        a weekday, a date or a period."""
        if self.required:
            return any(
                cells[k] is None or (bool(self.present[k].choices) and is_total_label(cells[k]))
                for k in self.required
            )
        return not any(_is_ours(cells[k], column) for k, column in self.present.items())

    def _has_content(self, cells: Sequence[Cell]) -> bool:
        """Tick boxes, lines of dashes and formulas filled down past the data are not rows."""
        for position, column in self.present.items():
            cell = cells[position]
            if cell is None or cell == 0 or column.kind is Kind.FLAG:
                continue
            if isinstance(cell, CellError) and not column.required:
                continue
            if not (isinstance(cell, str) and _RULE.fullmatch(cell)):
                return True
        return False

    def _looks_like_data(self, cells: Sequence[Cell]) -> bool:
        if self._is_incomplete(cells):
            return False
        if not self.required:  # A title may hold a date, but it is not laid out like a row.
            filled = [(cells[k], c) for k, c in self.present.items() if cells[k] is not None]
            return all(c.kind is Kind.NAME or _is_ours(cell, c) for cell, c in filled)
        telling = len(self.required) >= 2  # Else only one of our choices marks a row as data.
        return any(
            bare(as_text(cells[k])) in map(bare, column.choices)
            or (telling and k in self.figures and is_figure(cells[k]))
            for k, column in self.present.items()
        )

    def _is_header(self, number: int, cells: Sequence[Cell]) -> bool:
        """Exports repeat the header on every page."""
        if all(cells[k] == self.header.cells[k] for k in self.present) and (
            len(self.present) > 1 or not self.required
        ):
            return True
        if not any(heading_key(cells[k]) in self.keys for k in self.required[:2] or self.present):
            return False
        named = named_in(cells, self.columns)
        if len(named) < 2 or any(self.present[k].name not in named for k in self.required):
            return False
        if any(heading_key(cells[k]) != bare(column.name) for k, column in self.present.items()):
            message = (
                f"This is a second header, with other columns than row {self.header.row}. Put "
                "all rows under one header."
            )
            self._say("error", number, message, "header")
        return True

    def _is_units(self, number: int, cells: Sequence[Cell]) -> bool:
        units = {k: as_text(cells[k]) for k in self.present if cells[k] is not None}
        for position, text in units.items():
            if position in self.names and not _UNIT_OF_NAME.fullmatch(text):
                return False
            if not isinstance(cells[position], str) or re.match(r"[^a-zA-Z(\[]*\d", text):
                return False
            if is_when(text) or is_total_label(text):
                return False
        if not any(k in self.figures for k in units) and not all(
            text[0] in "([" for text in units.values()
        ):
            return False
        for position, text in units.items():
            name = self.present[position].name
            if not time_unit(self.header.notes[name]):
                self.header.notes[name] = text
        message = "This row is taken for units, not data. If it is data, complete it."
        self._say("warning", number, message, "units")
        return True

    def _is_total(self, line: SheetRow, runs: Sequence[Sequence[SheetRow]], *, last: bool) -> bool:
        """A customer may be called Total: a totals row also lacks what a real row must have.

        `runs` are the sets of rows that it might add up.
        """
        number, cells = line
        incomplete = self._is_incomplete(cells)
        first = next(k for k, cell in enumerate(cells) if cell is not None)
        labelled = is_total_label(cells[first])
        others = [cells[k] for k in self.names if cells[k] is not None]
        others = others[1:] if labelled and first in self.names else others
        # A total may have summed a column of numeric codes along with the rest.
        if others and not (labelled and incomplete and all(map(is_figure, others))):
            return False
        if not (labelled or (last and self.required and len(runs[-1]) > 1)):
            return False
        figures = [k for k in self.figures if cells[k] is not None and (k > first or not labelled)]
        if any(_adds_up(cells[k], [row[k] for _, row in run]) for k in figures for run in runs):
            return True
        dated = any(self.present[k].kind is Kind.WHEN for k in figures)
        if others or dated or not (labelled and incomplete):
            return False
        if figures:
            message = (
                "This row is taken for a total, though it is not the sum of the rows above. If it "
                "is data, complete it."
            )
            self._say("warning", number, message, "total")
        return True

    def _is_subtotal(self, number: int, cells: Sequence[Cell], above: Sequence[SheetRow]) -> bool:
        """SAP repeats the names that it groups by, and marks the row with a star or not at all."""
        if not self.required or not self._is_incomplete(cells):
            return False
        named = [k for k in self.names if cells[k] is not None and not _is_mark(cells[k])]
        figures = [k for k in self.figures if cells[k] is not None]
        dated = [k for k in figures if self.present[k].kind is Kind.WHEN]
        shared = (*named, *dated)
        group = list(takewhile(lambda row: all(row[1][k] == cells[k] for k in shared), above[::-1]))
        # Else it may be a row like the one above, with one cell forgotten.
        lacks_more = sum(cells[k] is None for k in self.required) > 1
        marked = any(isinstance(cell, str) and not cell.strip("* ") for cell in cells)
        if len(group) < (1 if marked or (named and lacks_more) else 2) or not (
            lacks_more or marked
        ):
            return False
        since = list(takewhile(lambda row: row[0] > self.last_subtotal, group))
        sums = [k for k in figures if k not in dated]
        if not any(
            _adds_up(cells[k], [r[k] for _, r in run]) for k in sums for run in (group, since)
        ):
            return False
        message = (
            "This row is taken for a subtotal, since it adds up the rows above. If it is data, "
            "complete it."
        )
        self._say("warning", number, message, "subtotal")
        self.last_subtotal = number
        return True

    def _is_note(self, number: int, cells: Sequence[Cell], banner: bool, apart: bool) -> bool:
        if len(self.required) >= 2 and all(cells[k] is not None for k in self.required):
            return False
        if len(self.required) < 2 and self.table not in (
            "Disruptions",
            "Calendar",
            "Materials",
            "Mapping",
        ):
            return False  # Elsewhere a name alone is a whole row.
        if not self.required and not self._is_incomplete(cells):
            return False
        text, *others = (cell for cell in cells[: self.width] if cell is not None)
        if others or not isinstance(text, str) or self.table == "Settings":
            return False
        worded = ":" in text or len(text.split()) > 3
        if self.table == "Materials":  # Their names are often long.
            worded = ": " in text
        if not (
            banner or _FOOTER.fullmatch(text) or text.startswith(("# ", "//")) or (worded and apart)
        ):
            return False
        message = f"{quoted(text)} is taken for a note, not data. If it is data, complete the row."
        self._say("warning", number, message, "note")
        return True

    def _say(self, severity: Severity, number: int, message: str, like: str) -> None:
        where = address(number, min(self.present) + 1)
        self.log.add(severity, self.table, where, message, like=like)


def _is_mark(cell: Cell) -> bool:
    return isinstance(cell, str) and (not cell.strip("* ") or is_total_label(cell))


def _is_ours(cell: Cell, column: Column) -> bool:
    """Whether a cell holds what only data would hold in this column."""
    if column.kind is Kind.WEEKDAYS:
        return is_weekdays(cell)
    if column.kind is Kind.WHEN:
        return is_when(cell)
    return bare(as_text(cell)) in map(bare, column.choices)


def _adds_up(total: Cell, parts: Sequence[Cell]) -> bool:
    if not is_figure(total) or not parts:
        return False
    return any(
        math.isclose(_size(total, mark), sum(_size(part, mark) for part in parts), rel_tol=1e-4)
        and _size(total, mark) != 0
        for mark in ("point", "comma")
    )


def _size(cell: Cell, mark: str) -> float:
    if isinstance(cell, str):
        return found.readings.get(mark, 0.0) if (found := figure(cell)) else 0.0
    return cell if isinstance(cell, int | float) and abs(cell) < 1e300 else 0.0
