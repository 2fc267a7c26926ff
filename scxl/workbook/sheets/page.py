"""A sheet for reading: twelve equal columns, filled from the top down."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from xlsxwriter.chart import Chart
from xlsxwriter.format import Format
from xlsxwriter.utility import quote_sheetname, xl_rowcol_to_cell
from xlsxwriter.worksheet import Worksheet

from scxl.studies.declaration import Button
from scxl.workbook import names
from scxl.workbook.blocks import Block, Value
from scxl.workbook.canvas import Canvas, part
from scxl.workbook.style import ENTRY, GREY, MUTED, NAVY, PANEL, RED, RULE, TONES

COLUMNS, COLUMN_PIXELS, MARGIN_PIXELS, ROW_PIXELS = 12, 96, 16, 20
TITLE = {"font_size": 20, "bold": True, "font_color": NAVY}
HEADING = {"font_size": 13, "bold": True, "font_color": NAVY, "valign": "bottom"}
NOTE = {"font_size": 10, "font_color": MUTED}
LIST_HEAD = {**NOTE, "bold": True, "bottom": 1, "bottom_color": GREY}
LIST_ROW = {"font_size": 10}
FIELD = {"bg_color": ENTRY, "border": 1, "border_color": GREY, "indent": 1, "align": "left"}
LINK = {"font_color": "#1F5FA6", "underline": 1}
_BUTTON_PIXELS = 90


class Formula(NamedTuple):
    text: str
    value: Value
    """What it gives now, which is all that a preview or Protected View can show."""


def mirror(block: Block, row: int, column: int) -> Formula:
    source, value = part(block, row, column), block.rows[row][column]
    return Formula(f'=IF({source}="","",{source})', "" if value is None else value)


def fact_row(block: Block, key: str) -> int:
    return next(k for k, row in enumerate(block.rows) if row[0] == key)


def fact(block: Block, key: str) -> Formula:
    return mirror(block, fact_row(block, key), 1)


def link_to(sheet: str, cell: str = "A1") -> str:
    return f"internal:{quote_sheetname(sheet)}!{cell}"


def add_buttons(sheet: Worksheet, row: int, x: int, buttons: Sequence[Button]) -> None:
    """Side by side, from so many pixels right of the sheet's edge."""
    for k, button in enumerate(buttons):
        options = {"macro": button.macro, "caption": button.caption, "description": button.help}
        size = {"width": _BUTTON_PIXELS, "height": 28}
        place = {"x_offset": x + k * COLUMN_PIXELS, "y_offset": 7}
        sheet.insert_button(row, 0, options | size | place)


class Page:
    def __init__(self, canvas: Canvas, name: str, colour: str, *, split: int = 1) -> None:
        """`split` cuts each of the twelve columns into so many sheet columns."""
        self.canvas, self.name, self.split = canvas, name, split
        self.sheet = canvas.sheet(name, colour)
        self.row = 0
        self.scale = 1.0
        """Type and lines that are added from now on are this many times their usual size."""
        self.sheet.hide_gridlines(2)
        self.sheet.hide_row_col_headers()
        self.sheet.set_column_pixels(0, 0, MARGIN_PIXELS)
        self.sheet.set_column_pixels(1, COLUMNS * split, COLUMN_PIXELS // split)

    def line(self, pixels: int) -> int:
        """Adds a row and gives its number."""
        self.sheet.set_row_pixels(self.row, round(pixels * self.scale))
        self.row += 1
        return self.row - 1

    def room(self, pixels: int) -> int:
        """Adds rows for a chart and gives the first."""
        return min(self.line(ROW_PIXELS) for _ in range(pixels // ROW_PIXELS))

    def area(self, row: int, first: int, span: int, height: int = 1) -> tuple[int, int, int, int]:
        return row, 1 + first * self.split, row + height - 1, (first + span) * self.split

    def address(self, row: int, first: int) -> str:
        """With a fixed column, as a conditional format over several rows needs it."""
        return str(xl_rowcol_to_cell(row, 1 + first * self.split, col_abs=True))

    def put(self, row: int, first: int, span: int, content: Value | Formula, **style: Any) -> None:
        self.fill(self.area(row, first, span), content, **style)

    def fill(self, area: Sequence[int], content: Value | Formula, **style: Any) -> None:
        look = self._look(style)
        row, column = area[:2]
        if tuple(area[2:]) != (row, column):
            self.sheet.merge_range(*area, None, look)
        if isinstance(content, Formula):
            self.sheet.write_formula(row, column, content.text, look, content.value)
        elif isinstance(content, str):
            self.sheet.write_string(row, column, content, look)
        else:
            self.sheet.write(row, column, content, look)

    def _look(self, style: dict[str, Any]) -> Format:
        size = round(style.get("font_size", 11) * self.scale)
        return self.canvas.style(**{"valign": "vcenter", **style, "font_size": size})

    def link(self, row: int, first: int, span: int, sheet: str, **style: Any) -> None:
        """A link to a hidden sheet stays in its own cell, for a macro to follow. Where there are
        no macros, the name is plain text."""
        cell, hidden = self.area(row, first, span)[:2], sheet in self.canvas.hidden
        if hidden and not self.canvas.live:
            self.put(row, first, span, sheet, **style)
            return
        self.put(row, first, span, None, **LINK | style)
        target = link_to(self.name, xl_rowcol_to_cell(*cell)) if hidden else link_to(sheet)
        tip = names.LINK_TIP if self.canvas.live else None
        self.sheet.write_url(*cell, target, self._look(LINK | style), sheet, tip)

    def title(self, text: str, buttons: Sequence[Button] = (), span: int = 5) -> int:
        row = self.line(42)
        self.put(row, 0, span, text, **TITLE)
        if self.canvas.live:
            x = MARGIN_PIXELS + (COLUMNS - len(buttons)) * COLUMN_PIXELS + 6
            add_buttons(self.sheet, row, x, buttons)
        return row

    def headings(self, *parts: tuple[Value | Formula, Value | Formula]) -> None:
        """Titles, each over a note, sharing the width equally."""
        top, under, span = self.line(round(36 / self.scale)), self.line(18), COLUMNS // len(parts)
        for k, (title, note) in enumerate(parts):
            self.put(top, k * span, span, title, **HEADING)
            self.put(under, k * span, span, note, **NOTE, shrink=True)

    def banner(self, facts: Block, *lines: tuple[str, int, dict[str, Any]]) -> None:
        """Facts, each with a height and a style, on a panel coloured by the fact `tone`."""
        top = self.row
        for key, pixels, style in lines:
            panel = {"bg_color": PANEL, "font_color": NAVY, "indent": 1, "text_wrap": True}
            self.put(self.line(pixels), 0, COLUMNS, fact(facts, key), **panel | style)
        # Conditional formats of the classic kind may refer to their own sheet only.
        beside = (top, COLUMNS * self.split + 1)
        self.fill(beside * 2, fact(facts, "tone"), num_format=";;;")
        tone = xl_rowcol_to_cell(*beside, row_abs=True, col_abs=True)
        for name, colours in TONES.items():
            area = self.area(top, 0, COLUMNS, len(lines))
            self.canvas.highlight(self.sheet, area, f'={tone}="{name}"', **colours)

    def listing(
        self,
        block: Block,
        columns: Sequence[tuple[int, dict[str, Any]]],
        pixels: int,
        header: Sequence[str] = (),
        outcomes: int | None = None,
    ) -> tuple[int, int]:
        """A block's rows under `header`, or else under its own first row. Each column is a span
        and a style. `outcomes` is the place of a narrow column to colour by its words.

        Gives the first row under the header, and the number of rows.
        """
        rows: list[Sequence[Value | Formula]] = [header] if header else []
        rows += [[mirror(block, r, c) for c in range(len(columns))] for r in range(len(block.rows))]
        if not self.canvas.live:
            rows = rows[: bool(header) + sum(any(v is not None for v in row) for row in block.rows)]
        top = self.row
        if len(rows) < 2:
            return top, 0
        for k, contents in enumerate(rows):
            row, first = self.line(pixels if k else 22), 0
            for content, (span, style) in zip(contents, columns, strict=True):
                look = LIST_ROW | style if k else style | LIST_HEAD
                self.put(row, first, span, content, **look)
                first += span
        self._rule(top + 1, len(rows) - 1, sum(span for span, _ in columns), outcomes)
        return top + 1, len(rows) - 1

    def _rule(self, top: int, height: int, span: int, outcomes: int | None) -> None:
        """Underlines the rows in use. LibreOffice applies one conditional format to a cell."""
        rule, key = {"bottom": 1, "bottom_color": RULE}, self.address(top, outcomes or 0)
        parts = [(0, span)] if outcomes is None else [(0, outcomes), (outcomes + 1, span)]
        for first, end in parts:
            area = self.area(top, first, end - first, height)
            self.canvas.highlight(self.sheet, area, f'={key}<>""', **rule)
        if outcomes is not None:
            area, mild = (
                self.area(top, outcomes, 1, height),
                f'OR(LEFT({key},4)="late",{key}="warning")',
            )
            self.canvas.highlight(self.sheet, area, f"={mild}", font_color="#A66A00", **rule)
            grave = f'=AND({key}<>"",NOT({mild}))'
            self.canvas.highlight(self.sheet, area, grave, font_color=RED, **rule)

    def field(
        self, row: int, first: int, span: int, name: str, value: Value | Formula, **style: Any
    ) -> None:
        """A named cell for the user to fill."""
        self.put(row, first, span, value, **FIELD | style)
        self.canvas.name(name, self.name, *self.area(row, first, span)[:2])

    def drop_down(self, row: int, first: int, source: str | Sequence[str]) -> None:
        source = source if isinstance(source, str) else list(source)
        rule = {"validate": "list", "source": source, "show_error": False}
        self.sheet.data_validation(*self.area(row, first, 1)[:2] * 2, rule)

    def chart(self, chart: Chart, row: int, first: int, span: int, pixels: int, about: str) -> None:
        chart.set_size({"width": span * COLUMN_PIXELS - 8, "height": pixels})
        self.sheet.insert_chart(*self.area(row, first, span)[:2], chart, {"description": about})

    def finish(self, last_printed: int | None = None) -> None:
        self.sheet.print_area(0, 0, last_printed or self.line(10), COLUMNS * self.split + 1)
        self.sheet.set_column_pixels(*[COLUMNS * self.split + 1] * 2, MARGIN_PIXELS)
        self.sheet.set_portrait()
        self.sheet.center_horizontally()
        self.sheet.fit_to_pages(1, 1)
