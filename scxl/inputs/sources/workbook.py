"""A workbook file as sheets.

openpyxl finds the sheets and decodes the cells. The rows are streamed to it from here, so that
one pass finds values, merged cells and uncalculated formulas, and no other sheet is opened.
"""

import re
import warnings
from collections.abc import Mapping
from functools import cached_property, partial
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

from openpyxl.packaging.relationship import get_dependents, get_rels_path
from openpyxl.reader.excel import ExcelReader
from openpyxl.styles import numbers
from openpyxl.utils.cell import range_boundaries
from openpyxl.utils.datetime import MAC_EPOCH, from_excel
from openpyxl.worksheet._reader import WorkSheetParser
from openpyxl.xml.constants import SHARED_STRINGS, SHEET_MAIN_NS

from scxl.common.cells import (
    UNCALCULATED,
    Area,
    Cell,
    CellError,
    EarlyDate,
    Grid,
    Percent,
    Struck,
    TableArea,
)
from scxl.common.problems import refusal
from scxl.inputs import limits
from scxl.inputs.sources.damage import DAMAGE
from scxl.inputs.sources.package import Package, check_is_workbook
from scxl.inputs.sources.sheets import Sheets, Wanted

_NS = f"{{{SHEET_MAIN_NS}}}"
_LAST_ROW = 1_048_576
_ASIAN_DATES = dict.fromkeys((*range(27, 37), *range(50, 59)), "yyyy-mm-dd")
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")


def workbook_sheets(path: Path, wanted: Wanted) -> Sheets:
    check_is_workbook(path)
    try:
        with path.open("rb") as file, Package(file) as package, warnings.catch_warnings():
            warnings.simplefilter("ignore")
            package.check_format(path.name)
            reader: Any = ExcelReader(file, read_only=True, keep_links=False)
            reader.archive = package
            reader.read_manifest()
            reader.read_workbook()
            return _Workbook(package, reader).sheets(wanted)
    except DAMAGE as error:
        raise refusal(
            f"'{path.name}' is damaged and cannot be read ({str(error)[:100]}). Open it in Excel, "
            "let Excel repair it, and save it again."
        ) from error


class _Rich(str):
    """Text with runs whose fonts overrule the cell's."""

    in_own_fonts: str


class _Workbook:
    def __init__(self, package: Package, reader: Any) -> None:
        self.package, self.reader = package, reader
        self.epoch = reader.wb.epoch
        # Libraries that cannot calculate store 0 for each formula, and ask Excel to do it.
        calculation = next(package.elements(reader.parser.workbook_part_name, "calcPr"), None)
        self.awaits_excel = calculation is not None and _is_on(calculation.get("fullCalcOnLoad"))

    def sheets(self, wanted: Wanted) -> Sheets:
        sheets = Sheets([], date1904=self.epoch == MAC_EPOCH)
        for sheet, link in self.reader.parser.find_sheets():
            if link.Type.endswith("/worksheet"):
                load = partial(self._grid, sheet.name, link.target)
                sheets.add(sheet.name, load if wanted(sheet.name) else None)
        return sheets

    @cached_property
    def texts(self) -> list[str]:
        found = self.reader.package.find(SHARED_STRINGS)
        part = found.PartName[1:] if found else "xl/sharedStrings.xml"
        if part not in self.reader.valid_files:
            return []
        if self.package.admit(part, limits.DATA_BYTES) > limits.CELLS:
            count = sum(chunk.count(b"<si") for chunk in self.package.chunks(part))
            limits.check_sheet("", cells=count)
        return [_text(item) for item in self.package.elements(part, "si")]

    @cached_property
    def formats(self) -> Mapping[int, str]:
        """By style, how a number is shown where that changes what it means."""
        if "xl/styles.xml" not in self.reader.valid_files:
            return {}
        self.package.admit("xl/styles.xml", limits.DATA_BYTES)
        codes, styles = numbers.BUILTIN_FORMATS | _ASIAN_DATES, []
        for group in self.package.elements("xl/styles.xml", "numFmts", "cellXfs"):
            ids = [int(item.get("numFmtId", 0)) for item in group]
            if group.tag.endswith("numFmts"):
                codes |= {k: item.get("formatCode", "") for k, item in zip(ids, group, strict=True)}
            else:
                styles = ids
        kinds = {code: _format_kind(text) for code, text in codes.items()}
        return {style: kind for style, code in enumerate(styles) if (kind := kinds.get(code))}

    @cached_property
    def struck_styles(self) -> set[str]:
        if "xl/styles.xml" not in self.reader.valid_files:
            return set()
        self.package.admit("xl/styles.xml", limits.DATA_BYTES)
        groups = {
            group.tag.removeprefix(_NS): list(group)
            for group in self.package.elements("xl/styles.xml", "fonts", "cellXfs")
        }
        fonts = {str(k) for k, font in enumerate(groups.get("fonts", ())) if _is_struck(font)}
        return {str(k) for k, s in enumerate(groups.get("cellXfs", ())) if s.get("fontId") in fonts}

    def _grid(self, name: str, part: str) -> Grid:
        self._measure(name, part)
        parser: Any = WorkSheetParser(None, self.texts, data_only=True)  # type: ignore[arg-type]
        rows: list[Any] = []
        merged, size = [], 0
        struck: set[tuple[int, int]] = set()
        formulas: list[tuple[list[Cell], int]] = []
        for element in self.package.elements(part, "row", "mergeCell"):
            if element.tag.endswith("mergeCell"):
                merged.append(_area(element))
                continue
            number = parser.row_counter = int(float(element.get("r", parser.row_counter + 1)))
            if not 1 <= number <= _LAST_ROW:
                raise ValueError(f"{name} has a row {number}")
            if cells := self._row(parser, element, formulas, struck):
                rows += [()] * (number - len(rows))
                rows[number - 1] = cells
                size += len(cells)
                limits.check_sheet(name, cells=size)
        if self.awaits_excel and not any(cells[k] for cells, k in formulas):
            for cells, k in formulas:
                cells[k] = UNCALCULATED if cells[k] == 0 else cells[k]
        return Grid(
            name, rows, tables=self._tables(part), merged=tuple(merged), struck=frozenset(struck)
        )

    def _measure(self, name: str, part: str) -> None:
        """Counting in the bytes refuses an oversized sheet long before parsing would."""
        if self.package.admit(part) < limits.ROWS * 20:
            return
        rows = cells = size = 0
        for chunk in self.package.chunks(part):
            rows += chunk.count(b"</row>") + chunk.count(b"</x:row>")
            cells += chunk.count(b"</c>") + chunk.count(b"</x:c>")
            size += len(chunk)
            limits.check_sheet(name, rows=rows, cells=cells, size=size)

    def _row(
        self,
        parser: Any,
        row: Element,
        formulas: list[tuple[list[Cell], int]],
        struck: set[tuple[int, int]],
    ) -> list[Cell]:
        cells: list[Cell] = []
        parser.col_counter = 0
        for element in row.iterfind(f"{_NS}c"):
            value = self._value(parser, element)
            if value is not None:
                position = parser.col_counter - 1
                cells += [None] * (position + 1 - len(cells))
                cells[position] = str(value) if isinstance(value, str) else value
                by_font = element.get("s") in self.struck_styles and not isinstance(value, _Rich)
                if by_font or isinstance(value, Struck):
                    struck.add((parser.row_counter, position + 1))
                if element[0].tag == f"{_NS}f" and value != UNCALCULATED:
                    formulas.append((cells, position))
        return cells

    def _value(self, parser: Any, element: Element) -> Cell:
        inline = element.find(f"{_NS}is")
        if inline is not None:
            element.set("t", "str")  # openpyxl takes ten times as long over inline text.
        cell = parser.parse_cell(element)
        value: Cell = cell["value"]
        struck = element.get("s") in self.struck_styles
        if inline is not None:
            return _in_font(_text(inline), struck)
        if value is None:
            blank_result = element.get("t") == "str" and element.find(f"{_NS}v") is not None
            return None if blank_result or element.find(f"{_NS}f") is None else UNCALCULATED
        if isinstance(value, _Rich):
            return _in_font(value, struck)
        if cell["data_type"] == "e":
            return CellError(str(value))
        kind = self.formats.get(cell["style_id"]) if cell["data_type"] == "n" else None
        return self._shown(cell["value"], kind) if kind else value

    def _shown(self, number: float, kind: str) -> Cell:
        if kind == "percent":
            return Percent(number)
        if kind.startswith("0"):
            return f"{number:0{len(kind)}.0f}" if number > 0 and number % 1 == 0 else number
        try:
            moment: Any = from_excel(number, self.epoch, timedelta=kind == "duration")
        except (OverflowError, ValueError):
            return number
        if kind == "duration" or number > limits.PERIODS or 0 < number < 1:
            shown: Cell = moment
            return shown
        early = EarlyDate(*(moment if number else self.epoch).timetuple()[:6])
        early.number = number
        return early

    def _tables(self, part: str) -> tuple[TableArea, ...]:
        links = get_rels_path(part)  # type: ignore[no-untyped-call]
        if links not in self.reader.valid_files:
            return ()
        tables = []
        for link in get_dependents(self.package, links):
            if link.Type.endswith("/table") and link.target in self.reader.valid_files:
                self.package.admit(link.target, limits.DATA_BYTES)
                for table in self.package.elements(link.target, "table"):
                    has_totals = table.get("totalsRowCount", "0") != "0"
                    tables.append(TableArea(table.get("displayName", ""), _area(table), has_totals))
        return tuple(tables)


def _is_on(attribute: str | None) -> bool:
    return attribute in ("1", "true")


def _text(item: Element) -> str:
    """Plain or rich text, without phonetic guides, and without what was struck out of it."""
    parts = [child for child in item if not child.tag.endswith("rPh")]
    standing = [part for part in parts if not _is_struck(part.find(f"{_NS}rPr"))]
    text = _joined(standing)
    if standing != parts and not text.strip():
        return Struck(_joined(parts))
    own_font = [part for part in standing if part.find(f"{_NS}rPr") is not None]
    if not own_font:
        return text
    rich = _Rich(text)
    rich.in_own_fonts = _joined(own_font)
    return rich


def _in_font(text: str, struck: bool) -> str:
    """Excel strikes the start of a text by striking the cell, and unstriking the rest."""
    return _Rich(text.in_own_fonts) if struck and isinstance(text, _Rich) else text


def _joined(parts: list[Element]) -> str:
    runs = (part if part.tag == f"{_NS}t" else part.find(f"{_NS}t") for part in parts)
    text = "".join(run.text or "" for run in runs if run is not None)
    return _ESCAPE.sub(lambda code: chr(int(code[1], 16)), text) if "_x" in text else text


def _is_struck(font: Element | None) -> bool:
    strike = None if font is None else font.find(f"{_NS}strike")
    return strike is not None and _is_on(strike.get("val", "1"))


def _format_kind(code: str) -> str:
    if numbers.is_date_format(re.sub(r"(?i)general|e[-+]0", "", code)):
        clock_only = ":" in code and not re.search("[dy]", numbers.STRIP_RE.sub("", code.lower()))
        return "duration" if clock_only or numbers.is_timedelta_format(code) else "date"
    if "%" in re.sub(r'"[^"]*"|[\\_*].', "", code):
        return "percent"
    return code if re.fullmatch("0{2,20}", code) else ""


def _area(element: Element) -> Area:
    left, top, right, bottom = range_boundaries(element.attrib["ref"])
    return Area(top or 1, left or 1, bottom or _LAST_ROW, right or 16_384)
