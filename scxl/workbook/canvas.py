"""An XlsxWriter workbook, and blocks written into it."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import IO, Any

from xlsxwriter import Workbook
from xlsxwriter.format import Format
from xlsxwriter.utility import quote_sheetname, xl_range_abs
from xlsxwriter.worksheet import Worksheet

from scxl.workbook.blocks import Block, Value
from scxl.workbook.worksheet import Sheet

LAST_ROW = 1_048_575
LAST_COLUMN = 16_383
"""Counted from 0, as XlsxWriter does."""
_CREATED = datetime(2026, 1, 1)


def new_book(stream: IO[bytes], kind: str) -> Workbook:
    """`kind` is `input` or `results`. The same content always gives the same bytes."""
    book = Workbook(stream, {"in_memory": True, "remove_timezone": True})
    book.set_properties({"author": "scxl", "created": _CREATED})
    book.set_custom_property("scxl", kind)
    book.set_size(2400, 1400)
    book.set_tab_ratio(88)
    return book


class Canvas:
    """A workbook being drawn, with the blocks that it is to show."""

    def __init__(
        self,
        book: Workbook,
        blocks: Iterable[Block],
        *,
        live: bool = False,
        hidden: Iterable[str] = (),
    ) -> None:
        self.book = book
        self.blocks = {block.name: block for block in blocks}
        self.live = live
        """True in the planner, which has buttons and whose blocks are rewritten."""
        self.hidden = frozenset(hidden)
        """The sheets that it opens without. No link may lead to one."""
        self._styles: dict[tuple[tuple[str, Any], ...], Format] = {}

    def style(self, **properties: Any) -> Format:
        if "indent" in properties:
            # With no side given, XlsxWriter indents from the top or the bottom.
            properties.setdefault("align", "left")
        key = tuple(sorted(properties.items()))
        if key not in self._styles:
            self._styles[key] = self.book.add_format(properties)
        return self._styles[key]

    def sheet(self, name: str, colour: str | None = None) -> Sheet:
        """The sheet of that name, which is added if need be."""
        sheet: Sheet | None = self.book.get_worksheet_by_name(name)
        if sheet is None:
            sheet = self.book.add_worksheet(name, Sheet)
            sheet.set_landscape()
            sheet.set_margins(0.4, 0.4, 0.5, 0.6)
            sheet.set_footer("&L&A&RPage &P of &N", {"scale_with_doc": False})
            sheet.fit_to_pages(1, 0)
            sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
            if name in self.hidden:
                sheet.hide()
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
        write_rows(self.sheet(block.sheet), block.top - 1, block.left - 1, block.rows, style)
        self.name_range(block)

    def name_range(self, block: Block) -> None:
        self.book.define_name(
            block.name, f"={part(block, 0, 0, len(block.rows), len(block.rows[0]))}"
        )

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
    writers = {str: sheet.write_string, datetime: sheet.write_datetime}
    for row, values in enumerate(rows, top):
        for column, value in enumerate(values, left):
            if value is not None and value != "":
                writers.get(type(value), sheet.write_number)(row, column, value, style)


def reference(sheet: str, row: int, column: int, height: int = 1, width: int = 1) -> str:
    """An absolute reference; row and column count from 0."""
    area = xl_range_abs(row, column, row + height - 1, column + width - 1)
    return f"{quote_sheetname(sheet)}!{area}"


def part(block: Block, row: int, column: int, height: int = 1, width: int = 1) -> str:
    """A reference to cells of a block that has no header, which may reach past its present end."""
    return reference(block.sheet, block.top - 1 + row, block.left - 1 + column, height, width)
