"""An XlsxWriter workbook, and blocks written into it."""

import re
from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import IO, Any

from xlsxwriter import Workbook
from xlsxwriter.format import Format
from xlsxwriter.utility import quote_sheetname, xl_col_to_name, xl_range_abs
from xlsxwriter.worksheet import Worksheet

from scxl.workbook.blocks import Block, Value

LAST_ROW = 1_048_575
LAST_COLUMN = 16_383
"""Counted from 0, as XlsxWriter does."""
_CREATED = datetime(2026, 1, 1)
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]")


class Sheet(Worksheet):  # type: ignore[misc]
    """Writes plain numbers and text, nearly all of a workbook's cells, with less overhead."""

    def __init__(self) -> None:
        super().__init__()
        self._openings: dict[tuple[int, int], tuple[str, str]] = {}

    def _calculate_spans(self) -> None:
        """Spans are an optional hint that costs a pass over every cell."""

    def _write_cell(self, row: int, col: int, cell: Any) -> None:
        kind = type(cell).__name__
        if kind == "Formula" and isinstance(cell.value, str):
            # XlsxWriter would store '' as a number, and a name such as #N/A as an error.
            style = [("s", cell.format._get_xf_index())] if cell.format else []
            attributes = [("r", f"{xl_col_to_name(col)}{row + 1}"), *style, ("t", "str")]
            self._xml_formula_element(cell.formula, _CONTROL.sub(" ", cell.value), attributes)
        elif kind not in ("Number", "String", "Datetime") or row in self.row_info:
            super()._write_cell(row, col, cell)
        else:
            letters, style_text = self._opening(col, cell.format)
            body = f' t="s"><v>{cell[0]}' if kind == "String" else f"><v>{cell[0]:.16G}"
            self.fh.write(f'<c r="{letters}{row + 1}"{style_text}{body}</v></c>')

    def _opening(self, col: int, own: Format | None) -> tuple[str, str]:
        key = (col, id(own))
        if key not in self._openings:
            style = own or (self.col_info[col].column_format if col in self.col_info else None)
            text = f' s="{style._get_xf_index()}"' if style else ""
            self._openings[key] = (xl_col_to_name(col), text)
        return self._openings[key]


def new_book(stream: IO[bytes], kind: str) -> Workbook:
    """`kind` is `input` or `results`. The same content always gives the same bytes."""
    book = Workbook(stream, {"in_memory": True, "remove_timezone": True})
    book.worksheet_class = Sheet
    book.set_properties({"author": "scxl", "created": _CREATED})
    book.set_custom_property("scxl", kind)
    book.set_size(2400, 1400)
    book.set_tab_ratio(88)
    return book


class Canvas:
    """A workbook being drawn, with the blocks that it is to show."""

    def __init__(self, book: Workbook, blocks: Iterable[Block], *, live: bool = False) -> None:
        self.book = book
        self.blocks = {block.name: block for block in blocks}
        self.live = live
        """True in the planner, which has buttons and whose blocks are rewritten."""
        self._styles: dict[tuple[tuple[str, Any], ...], Format] = {}

    def style(self, **properties: Any) -> Format:
        if "indent" in properties:
            # With no side given, XlsxWriter indents from the top or the bottom.
            properties.setdefault("align", "left")
        key = tuple(sorted(properties.items()))
        if key not in self._styles:
            self._styles[key] = self.book.add_format(properties)
        return self._styles[key]

    def sheet(self, name: str, colour: str | None = None) -> Worksheet:
        """The sheet of that name, which is added if need be."""
        sheet = self.book.get_worksheet_by_name(name)
        if sheet is None:
            sheet = self.book.add_worksheet(name)
            sheet.set_landscape()
            sheet.set_margins(0.4, 0.4, 0.5, 0.5)
            sheet.fit_to_pages(1, 0)
            sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        if colour:
            sheet.set_tab_color(colour)
        return sheet

    def name(self, name: str, sheet: str, row: int, column: int) -> None:
        self.book.define_name(name, f"={reference(sheet, row, column)}")

    def highlight(
        self, sheet: Worksheet, area: Sequence[int], condition: str, **properties: Any
    ) -> None:
        """A conditional format; `condition` is written for the area's first cell."""
        rule = {"type": "formula", "criteria": condition, "format": self.style(**properties)}
        sheet.conditional_format(*area, rule)

    def write_range(self, block: Block, style: Format | None = None) -> None:
        """Writes a block that is not a table, under its defined name."""
        top, left = block.top - 1, block.left - 1
        write_rows(self.sheet(block.sheet), top, left, block.rows, style)
        size = (len(block.rows), len(block.rows[0]))
        self.book.define_name(block.name, f"={reference(block.sheet, top, left, *size)}")

    def write_hidden(self, name: str) -> None:
        self.sheet(name).hide()
        for block in self.blocks.values():
            if block.sheet == name:
                self.write_range(block)


def write_rows(
    sheet: Worksheet,
    top: int,
    left: int,
    rows: Iterable[Sequence[Value]],
    style: Format | None = None,
) -> None:
    """With no style, each cell takes that of its column. Text is never taken for anything else."""
    writers = {str: sheet._write_string, bool: sheet.write_boolean, datetime: sheet._write_datetime}
    number = sheet._write_number
    for row, values in enumerate(rows, top):
        for column, value in enumerate(values, left):
            if value is not None and value != "":
                writers.get(type(value), number)(row, column, value, style)


def reference(sheet: str, row: int, column: int, height: int = 1, width: int = 1) -> str:
    """An absolute reference; row and column count from 0."""
    area = xl_range_abs(row, column, row + height - 1, column + width - 1)
    return f"{quote_sheetname(sheet)}!{area}"


def part(block: Block, row: int, column: int, height: int = 1, width: int = 1) -> str:
    """A reference to cells of a block that has no header, which may reach past its present end."""
    return reference(block.sheet, block.top - 1 + row, block.left - 1 + column, height, width)
