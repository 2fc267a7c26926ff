"""The sheets that users fill in."""

from collections.abc import Mapping, Sequence
from datetime import datetime, time
from typing import Any

from xlsxwriter.utility import xl_rowcol_to_cell
from xlsxwriter.worksheet import Worksheet

from scxl.network.network import Network
from scxl.schema.columns import Column, Kind, in_format
from scxl.schema.settings import FORMAT_VERSION, SETTINGS
from scxl.schema.tables import Table
from scxl.workbook import names
from scxl.workbook.blocks import Block, Value
from scxl.workbook.canvas import LAST_ROW, Canvas, write_rows
from scxl.workbook.entry import tables_of
from scxl.workbook.sheets.hints import add_examples
from scxl.workbook.sheets.lists import list_source, ref_source
from scxl.workbook.sheets.page import NOTE, TITLE, add_buttons
from scxl.workbook.sheets.tables import HEADER, add_table, explain, text_pixels
from scxl.workbook.style import (
    BLUE,
    DAY,
    ENTRY,
    GENERAL,
    GREY,
    MINUTE,
    MUTED,
    NAVY,
    PANEL,
    RULE,
    TEXT,
    WHITE,
    WIDE_ZOOM,
)

INPUT_TAB, OPTIONAL_TAB = BLUE, "#9CC0E4"
_HELP = {"font_size": 9, "font_color": MUTED, "text_wrap": True, "bg_color": PANEL, "indent": 1}
_HELP |= {"right": 1, "right_color": WHITE, "align": "left"}
_COLUMN_PIXELS = {
    "mode": 84,
    "change": 92,
    "value": 104,
    "active": 84,
    "what": 160,
    "name": 190,
    "carried": 280,
    "node": 120,
    "to": 120,
    "ref": 120,
    "group": 190,
    "during": 190,
    "setup": 190,
}
_OPTIONAL_HEADER = "#4A627D"
_LEAST_DATE = 10_000
"""Smaller numbers are periods, even in a cell that has taken a date format from the row above."""


def add_inputs(canvas: Canvas, inputs: Mapping[str, Block], network: Network | None) -> None:
    """All but the tables that scxl keeps."""
    version = network.settings.version if network else FORMAT_VERSION
    for table in tables_of(network).values():
        if table.name == "Nodes":
            settings, name_format = in_format(SETTINGS, version), inputs["Nodes"].formats[0]
            _add_settings(canvas, inputs[names.SETTINGS], settings, name_format)
        if not table.kept_by_scxl:
            _add_input(canvas, table, inputs[table.name])
    add_examples(canvas, inputs["Disruptions"], network)
    canvas.sheet("Disruptions").set_zoom(WIDE_ZOOM)


def add_kept_inputs(
    canvas: Canvas, inputs: Mapping[str, Block], tables: Mapping[str, Table]
) -> None:
    for table in tables.values():
        if table.kept_by_scxl:
            _add_input(canvas, table, inputs[table.name]).set_tab_color(GREY)


def _head(canvas: Canvas, name: str, about: str, colour: str) -> Worksheet:
    sheet = canvas.sheet(name, colour)
    sheet.set_row_pixels(0, 42)
    sheet.set_row_pixels(1, 26)
    sheet.write_string(0, 0, name, canvas.style(**TITLE, valign="vcenter"))
    sheet.write_string(1, 0, about, canvas.style(**NOTE, valign="top"))
    return sheet


def _buttons(canvas: Canvas, sheet: Worksheet) -> None:
    if canvas.live:
        add_buttons(sheet, 0, 240, (names.REPLAN, names.CHECK_DATA, names.STOP))


def _add_input(canvas: Canvas, table: Table, block: Block) -> Worksheet:
    header_row = block.top - 1
    folded = [
        column.rare and all(row[k] is None for row in block.rows)
        for k, column in enumerate(table.columns)
    ]
    about = f"{table.help} Columns marked * are required."
    about += " Click + above the column letters for more." if any(folded) else ""
    essential = table.required or table.name == "Disruptions"
    sheet = _head(canvas, table.name, about, INPUT_TAB if essential else OPTIONAL_TAB)
    headers, widths = [], []
    for k, header in enumerate(block.header):
        column = table.columns[k] if k < len(table.columns) else None
        align = {"align": "left", "indent": 1}
        fill = NAVY if column and column.required else _OPTIONAL_HEADER if column else MUTED
        headers.append(canvas.style(**HEADER | {"bg_color": fill}, **align))
        widths.append(_pixels(header, column, [row[k] for row in block.rows], block.formats[k]))
        look = canvas.style(num_format=TEXT if block.formats[k] == TEXT else GENERAL, **align)
        sheet.set_column_pixels(k, k, widths[k], look, _grouping(folded, k))
        if column:
            _describe(canvas, sheet, header_row, k, column)
            _guide(canvas, sheet, (header_row + 1, k, LAST_ROW, k), column, table)
    if folded[-1] and len(folded) == len(block.header):
        sheet.set_column_pixels(len(folded), len(folded), 64, None, {"collapsed": True})
    shown = list(zip(table.columns, widths, strict=False))
    sheet.set_row_pixels(header_row - 2, max(_height(c.help, width) for c, width in shown))
    sheet.set_row_pixels(header_row - 1, max(_height(_terms(c), width) for c, width in shown))
    sheet.set_row_pixels(header_row, 26)
    add_table(sheet, block, headers)
    _write_cells(canvas, sheet, block)
    sheet.set_selection(header_row + 1, 0, header_row + 1, 0)
    sheet.repeat_rows(header_row)
    if block.top == names.INPUT_HEADER_ROW:
        sheet.freeze_panes(block.top, 0)
    if not table.kept_by_scxl:
        _buttons(canvas, sheet)
    return sheet


def _grouping(folded: Sequence[bool], k: int) -> dict[str, Any]:
    if k < len(folded) and folded[k]:
        return {"level": 1, "hidden": True}
    return {"collapsed": True} if 0 < k <= len(folded) and folded[k - 1] else {}


def _pixels(header: str, column: Column | None, values: Sequence[Value], shown: str) -> int:
    least = _COLUMN_PIXELS.get(column.name, 190 if column.rare else 132) if column else 110
    dates = 132 if shown == MINUTE or any(isinstance(value, datetime) for value in values) else 0
    return max(least, dates, text_pixels([header]) + 28, min(text_pixels(values) + 6, 300))


def _height(text: str, pixels: int) -> int:
    """Of a row that fits this text, wrapped in small type."""
    lines = 0
    for paragraph in text.split("\n"):
        lines, used = lines + 1, 0.0
        for word in paragraph.split():
            length = 0.8 * (text_pixels([word]) - 21)
            if used and used + length > pixels - 20:
                lines, used = lines + 1, 0.0
            used += length
    return 16 * lines + 6


def _terms(column: Column) -> str:
    choices = ", ".join(column.choices) if len(column.choices) <= 4 else ""
    unit = column.unit or choices or ("yes or no" if column.kind is Kind.FLAG else "")
    blank = f"Blank: {column.blank}" if column.blank else ""
    return "\n".join(filter(None, (unit and f"({unit})", blank)))


def _describe(canvas: Canvas, sheet: Worksheet, header_row: int, k: int, column: Column) -> None:
    sheet.write_string(header_row - 2, k, column.help, canvas.style(**_HELP, valign="top"))
    terms = canvas.style(**_HELP | {"font_color": NAVY}, italic=True, valign="bottom")
    sheet.write_blank(header_row - 1, k, None, terms)
    write_rows(sheet, header_row - 1, k, [[_terms(column)]], terms)
    explain(sheet, header_row, k, column.label, f"{column.help} {_terms(column)}")


def _suggestions(column: Column, table: Table | None, row: int) -> str | list[str] | None:
    """The list of a drop-down that takes anything else too. `row` is its first."""
    if table and column.refers == "ref":
        what = table.columns.index(table.column("what"))
        return ref_source(xl_rowcol_to_cell(row, what, col_abs=True))
    if column.refers:
        return list_source(column.refers, groups=column.takes_group)
    if table and column.name == "group":
        return list_source(f"{table.key[0]}_group")
    if column.kind is Kind.WEEKDAYS:
        return list_source("days")
    if column.kind is Kind.LENGTH:
        return ["day", "week", "12 hours"]
    return [column.word] if column.word else None


def _guide(
    canvas: Canvas,
    sheet: Worksheet,
    area: Sequence[int],
    column: Column,
    table: Table | None = None,
) -> None:
    """Drop-downs take new names too, and nothing is refused outright."""
    doubt = {"error_type": "warning", "error_title": column.label}
    rule: dict[str, Any]
    if offered := _suggestions(column, table, area[0]):
        rule = {"validate": "list", "source": offered, "show_error": False}
    elif column.choices or column.kind is Kind.FLAG:
        source = (
            list_source("what") if column.name == "what" else list(column.choices or ("yes", "no"))
        )
        rule = {"validate": "list", "source": source, "error_message": "Pick one from the list."}
    elif column.kind in (Kind.NUMBER, Kind.COUNT) and column.name != "periods":  # Or 8 weeks.
        kind, noun = (
            ("integer", "whole number") if column.kind is Kind.COUNT else ("decimal", "number")
        )
        rule = {"validate": kind, "criteria": ">=", "value": 0}
        rule["error_message"] = f"This should be a {noun}, 0 or more."
    else:
        if column.kind is Kind.WHEN:
            cell = xl_rowcol_to_cell(*area[:2])
            period = f"=AND(ISNUMBER({cell}),{cell}<{_LEAST_DATE})"
            canvas.highlight(sheet, area, period, num_format="0")
        return
    sheet.data_validation(*area, rule | doubt)


def _date_format(value: datetime) -> str:
    return DAY if value.time() == time() else MINUTE


def _write_cells(canvas: Canvas, sheet: Worksheet, block: Block) -> None:
    """Only the cells that hold dates have a date format, since the others may get periods."""
    write_rows(sheet, block.top, 0, block.rows)
    for row, values in enumerate(block.rows, block.top):
        for k, value in enumerate(values):
            if isinstance(value, datetime):
                shown = block.formats[k] if block.formats[k] != GENERAL else _date_format(value)
                sheet.write_datetime(row, k, value, canvas.style(num_format=shown, indent=1))


def _add_settings(
    canvas: Canvas, block: Block, settings: Sequence[Column], name_format: str
) -> None:
    about = "Fill in the yellow cells. Only the number of periods is required."
    sheet = _head(canvas, names.SETTINGS, about, INPUT_TAB)
    sheet.hide_gridlines(2)
    for k, pixels in enumerate((140, 180, 170, 230, 480)):
        sheet.set_column_pixels(k, k, pixels)
    for row, pixels in ((2, 2), (3, 2), (4, 26)):
        sheet.set_row_pixels(row, pixels)
    cell = {"valign": "vcenter", "align": "left", "indent": 1, "bottom": 1, "bottom_color": RULE}
    note = cell | NOTE | {"text_wrap": True}
    headers = [canvas.style(**HEADER, align="left", indent=1)] * len(block.header)
    add_table(sheet, block, headers, autofilter=False, banded_rows=False)
    for row, (column, values) in enumerate(zip(settings, block.rows, strict=True), block.top):
        sheet.set_row_pixels(row, 40 if len(column.help) > 75 else 24)
        entry = cell | {
            "bg_color": ENTRY,
            "num_format": name_format if column.kind is Kind.NAME else GENERAL,
        }
        looks = [canvas.style(**look) for look in (cell | {"bold": True}, entry, note, note, note)]
        if isinstance(values[1], datetime):
            looks[1] = canvas.style(**entry | {"num_format": _date_format(values[1])})
        for k, (value, look) in enumerate(zip(values, looks, strict=True)):
            sheet.write_blank(row, k, None, look)
            write_rows(sheet, row, k, [[value]], look)
        _guide(canvas, sheet, (row, 1, row, 1), column)
        if column.name == "scenario":
            canvas.name(names.SCENARIO, names.SETTINGS, row, 1)
    sheet.set_selection(block.top, 1, block.top, 1)
    _buttons(canvas, sheet)
