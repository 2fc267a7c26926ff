"""A sheet for each result table."""

import textwrap
from collections.abc import Sequence
from typing import Any, NamedTuple

from xlsxwriter.utility import xl_col_to_name
from xlsxwriter.worksheet import Worksheet

from scxl.schema.columns import label
from scxl.schema.results import PLAN_TABLES, SUMMARY_ITEMS, Field, ResultTable, Shown
from scxl.studies.fields import VARYING
from scxl.studies.registry import STUDIES
from scxl.workbook import names
from scxl.workbook.blocks import Block
from scxl.workbook.canvas import LAST_ROW, Canvas, write_rows
from scxl.workbook.content.events import ALL_EVENTS
from scxl.workbook.content.tables import SUMMARY_FIELDS
from scxl.workbook.sheets.answers import add_bottleneck_chart, add_change_bars
from scxl.workbook.sheets.bridge import mark_bridge_totals
from scxl.workbook.sheets.freshness import OUT_OF_DATE, add_stale_note
from scxl.workbook.sheets.page import LINK, NOTE
from scxl.workbook.sheets.schedule import add_schedule
from scxl.workbook.sheets.tables import HEADER, add_table, explain, text_pixels
from scxl.workbook.style import (
    GENERAL,
    GREEN,
    GREY,
    MUTED,
    NAVY,
    RED,
    RULE,
    TONE_OF,
    TONES,
    WHITE,
    WIDE_ZOOM,
    number_format,
    problems_colour,
)
from scxl.workbook.worksheet import Sheet

RESULT_TAB = "#8CCBA9"
_PROSE = {"reason": 620, "message": 760, "limit": 420, "note": 420, "meaning": 460, "element": 300}
_PROSE |= {"sentence": 760, "first_step": 560, "meanwhile": 300, "split": 300, "also": 420}
_LEAST_PIXELS = {Shown.TEXT: 104, Shown.DATE: 140, Shown.PERIOD: 70, Shown.COUNT: 70}
_ROOMY = {"scenario": 200, "name": 240, "what": 170, "disruption": 170, "before": 170, "after": 170}
_ROOMY |= {"event": 200, "step": 340}
_TEXT: dict[str, Any] = {"indent": 1}
_NUMBER = {"align": "right", "indent": 2}
_LETTER_PIXELS, _INDENT_PIXELS = 6.0, 14
_LINKED_PROBLEMS = 500
_SPARE_COLUMNS, _VARYING_PIXELS = 60, 180
_VARYING_TABLES = {
    table.name
    for study in STUDIES.values()
    for table in study.tables
    if any(field.name == VARYING for field in table.fields)
}
_ITEM_WORDS = {
    "orders": "Order lines",
    **{f"{kind}_orders": f"Lines {kind}" for kind in ("late", "short", "cancelled", "unfilled")},
    "on_time_orders": "Lines on time",
    "on_time_share": "Share of lines on time",
    "orders_left_out": "Lines left out",
}


class Handout(NamedTuple):
    title: str
    last: str
    """The header of the last column that is printed. The sentences say what the rest do."""
    pixels: dict[str, int]
    """Columns are narrower than elsewhere, and wrap, so that the page need not shrink much."""


_HANDOUTS = {
    "Calls": Handout(
        "Calls: whom to phone",
        "Reason",
        {"customer": 116, "order": 96, "material": 104, "quantity": 96, "status": 88}
        | {"promised_date": 144, "new_date": 144, "sentence": 290, "reason": 290},
    ),
    "Actions": Handout("Actions: what to do", "Sentence", {"site": 150, "sentence": 680}),
}


def add_meeting_sheets(canvas: Canvas) -> None:
    """They stand next to the Dashboard. Calls and Actions print as handouts."""
    for name, details in canvas.blocks[names.PAGE_HEADERS].rows:
        _add_handout(canvas, canvas.blocks[str(name)], str(details))
    add_result_table(canvas, PLAN_TABLES["Bridge"], GREEN)
    mark_bridge_totals(canvas)
    canvas.sheet("Calls").set_zoom(WIDE_ZOOM)


def _add_handout(canvas: Canvas, block: Block, details: str) -> None:
    handout = _HANDOUTS[block.name]
    sheet = add_result_table(canvas, PLAN_TABLES[block.name], GREEN)
    sheet.head_pages(handout.title, details)
    sheet.set_margins(0.4, 0.4, 0.75, 0.6)
    last = block.header.index(handout.last)
    if canvas.live:
        sheet.print_columns(last)
    else:
        sheet.print_area(0, 0, max(len(block.rows), 1), last)
    # A border of the cells' own would print empty pages under the table.
    for k, header in enumerate(block.header[: last + 1]):
        if header != "Status":  # It has colours, and LibreOffice applies one rule to a cell.
            canvas.highlight(sheet, (1, k, LAST_ROW, k), '=$A2<>""', bottom=1, bottom_color=RULE)


def add_results(canvas: Canvas) -> None:
    """All but the meeting's sheets, which come first."""
    add_result_table(canvas, PLAN_TABLES["OrderPlan"])
    add_schedule(canvas, RESULT_TAB)
    _add_summary(canvas)
    for name, table in PLAN_TABLES.items():
        if name not in (*names.HANDOUTS, "Bridge", "OrderPlan", "Summary", names.PROBLEMS):
            add_result_table(canvas, table)
    for name in PLAN_TABLES:
        if canvas.live and name != names.PROBLEMS:
            _mark_when_stale(canvas, canvas.blocks[name])
    add_bottleneck_chart(canvas)
    add_change_bars(canvas)
    add_problems(canvas)
    if canvas.live:
        sheet, beside = add_result_table(canvas, ALL_EVENTS), len(ALL_EVENTS.fields) + 1
        note = "Check data fills this sheet, and Re-plan empties it."
        sheet.write_string(0, beside, note, canvas.style(**NOTE, valign="vcenter"))


def add_result_table(canvas: Canvas, table: ResultTable, colour: str = RESULT_TAB) -> Sheet:
    block = canvas.blocks[table.name]
    declared = {field.label: field for field in table.columns(dated=True)}
    fields = [declared.get(header) or declared[VARYING] for header in block.header]
    sheet = _add_sheet(canvas, block, fields, colour)
    if VARYING in declared:
        _allow_for_varying(canvas, sheet, block, table)
    if table.name == names.PROBLEMS and canvas.live:
        write_rows(sheet, 1, 0, block.rows)
    else:
        sheet.end_with(1, block.rows, _lines(block, fields))
    return sheet


def _fixed_pixels(block: Block) -> dict[str, int]:
    return _HANDOUTS[block.name].pixels if block.name in _HANDOUTS else {}


def _wrapped(block: Block, fields: Sequence[Field]) -> dict[str, int]:
    """The columns whose text wraps, and their widths."""
    pixels = _PROSE | _fixed_pixels(block)
    return {f.name: pixels[f.name] for f in fields if f.name in pixels and f.shown is Shown.TEXT}


def _lines(block: Block, fields: Sequence[Field]) -> list[int]:
    """Not every program fits a row to its wrapped text when it opens a file."""
    wrapped = _wrapped(block, fields)
    prose = [(k, wrapped[field.name]) for k, field in enumerate(fields) if field.name in wrapped]
    return [
        max(_line_count(str(row[k] or ""), pixels) for k, pixels in prose)
        for row in (block.rows if prose else ())
    ]


def _line_count(text: str, pixels: int) -> int:
    letters = int((pixels - _INDENT_PIXELS) / _LETTER_PIXELS)
    return 1 if len(text) <= letters else len(textwrap.wrap(text, letters))


def _add_sheet(canvas: Canvas, block: Block, fields: Sequence[Field], colour: str) -> Sheet:
    sheet = canvas.sheet(block.sheet, colour)
    formats = block.formats or [GENERAL] * len(fields)
    headers, wrapped = [], _wrapped(block, fields)
    spare = {column for _, column in block.twins}
    for k, field in enumerate(fields):
        align = _TEXT if field.shown is Shown.TEXT else _NUMBER
        # Whatever a later run brings must show in full, and never as ####.
        fit = {"text_wrap": True} if field.name in wrapped else {"shrink": True}
        look = canvas.style(num_format=formats[k], valign="top", **align, **fit)
        pixels = _fixed_pixels(block).get(field.name) or _pixels(block, k, field, canvas.live)
        sheet.set_column_pixels(k, k, pixels, look, {"hidden": k in spare})
        headers.append(canvas.style(**HEADER, **align))
        if canvas.live and block.name in _VARYING_TABLES:
            continue
        if field.name in ("status", "severity"):
            _colour_by_status(canvas, sheet, k, k)
        if field.help:
            explain(sheet, 0, k, block.header[k], field.help)
    sheet.set_row_pixels(0, 26)
    add_table(sheet, block, headers)
    sheet.freeze_panes(1, int(block.name in ("OrderPlan", "Compare", "OrderDifferences")))
    if 0 in spare:
        sheet.set_selection(0, 1, 0, 1)
    sheet.repeat_rows(0)
    return sheet


def _allow_for_varying(canvas: Canvas, sheet: Sheet, block: Block, table: ResultTable) -> None:
    """In the planner any column from the varying ones on may come to hold any of them."""
    fields = table.columns(dated=True)
    first = next(k for k, field in enumerate(fields) if field.name == VARYING)
    last = len(block.header) + _SPARE_COLUMNS
    worded = Shown.TEXT in (fields[first].shown, fields[-1].shown)
    if table.name == "Compare":
        _format_by_item(canvas, sheet, last)
    elif canvas.live or fields[first].shown is Shown.TEXT:
        _colour_by_status(canvas, sheet, first, last)
    if not canvas.live:
        return
    align = _TEXT if worded else _NUMBER
    for k in range(first, last + 1):
        shown = block.formats[k] if k < len(block.formats) else GENERAL
        sheet.set_column_pixels(k, k, _VARYING_PIXELS, canvas.style(num_format=shown, **align))
    heading = canvas.style(**HEADER, **align, shrink=True)
    write_rows(sheet, 0, first, [block.header[first:]], heading)
    named = f'={xl_col_to_name(first)}1<>""'
    canvas.highlight(sheet, (0, first, 0, last), named, bg_color=NAVY, font_color=WHITE, bold=True)


def _pixels(block: Block, column: int, field: Field, live: bool) -> int:
    values = [row[column] for row in block.rows] if field.shown is Shown.TEXT else []
    header, content = text_pixels([block.header[column]]) + 24, text_pixels(values) + 8
    if field.name in _PROSE:
        return _PROSE[field.name] if live else max(min(content, _PROSE[field.name]), header)
    least = _ROOMY.get(field.name) if live else None
    return max(header, min(content, 320), least or _LEAST_PIXELS.get(field.shown, 116))


def _colour_by_status(canvas: Canvas, sheet: Worksheet, first: int, last: int) -> None:
    cell = f"{xl_col_to_name(first)}2"
    for tone, colours in TONES.items():
        tests = [f'{cell}="{word}"' for word, its in TONE_OF.items() if its == tone]
        if tone == "warn":
            tests.append(f'LEFT({cell},8)="late by "')
        canvas.highlight(sheet, (1, first, LAST_ROW, last), f"=OR({','.join(tests)})", **colours)


def _item_formats() -> dict[str, str]:
    return {item.name: number_format(item.shown, None, [100.5]) for item in SUMMARY_ITEMS}


def _format_by_item(canvas: Canvas, sheet: Worksheet, last: int) -> None:
    """Each row holds another kind of figure, and sorting may move it."""
    formats = _item_formats()
    area = (1, 1, 2 * len(formats), last)
    for shown in dict.fromkeys(formats.values()):
        tests = ",".join(f'$A2="{item}"' for item, its in formats.items() if its == shown)
        canvas.highlight(sheet, area, f"=OR({tests})", num_format=shown)
    for item in formats:
        canvas.highlight(sheet, (1, 0, area[2], 0), f'=$A2="{item}"', num_format=_in_words(item))


def _in_words(item: str) -> str:
    """A number format that shows an item in words. Formulas still find it by its name."""
    return f';;;"{_ITEM_WORDS.get(item, label(item))}"'


def _add_summary(canvas: Canvas) -> None:
    block = canvas.blocks["Summary"]
    sheet = _add_sheet(canvas, block, SUMMARY_FIELDS, RESULT_TAB)
    sheet.set_column_pixels(0, 0, 190)
    sheet.set_column_pixels(1, 2, 160)
    for row, (values, shown) in enumerate(
        zip(block.rows, _item_formats().values(), strict=True), 1
    ):
        look: dict[str, Any] = {"bold": values[0] in ("profit", "revenue", "on_time_share")}
        if values[0] in ("revenue", "orders", "orders_left_out"):
            look |= {"top": 1, "top_color": GREY}
        number = look | _NUMBER | {"num_format": shown, "shrink": True}
        text = look | {"indent": 1}
        item = text | {"num_format": _in_words(str(values[0]))}
        styles = (item, number, number, text | {"font_color": MUTED, "bold": False})
        for column, (value, style) in enumerate(zip(values, styles, strict=True)):
            sheet.write_blank(row, column, None, canvas.style(**style))
            write_rows(sheet, row, column, [[value]], canvas.style(**style))
    _colour_by_status(canvas, sheet, 1, 2)


def add_problems(canvas: Canvas) -> None:
    block = canvas.blocks[names.PROBLEMS]
    sheet = add_result_table(canvas, PLAN_TABLES[names.PROBLEMS], problems_colour(len(block.rows)))
    if not canvas.live:
        return
    column, look = len(block.header), canvas.style(**LINK, valign="top", indent=1)
    sheet.set_column_pixels(column, column, 150)
    table, cell = (f"INDEX(${letter}:${letter},ROW())" for letter in "BC")
    target = f""""#'"&SUBSTITUTE({table},"'","\'\'")&"'!"&IF({cell}="","A1",{cell})"""
    link = f'=IF({table}="","",HYPERLINK({target},"Go there"))'
    for row in range(_LINKED_PROBLEMS):
        placed = row < len(block.rows) and block.rows[row][1]
        sheet.write_formula(row + 1, column, link, look, "Go there" if placed else "")
    none = "" if block.rows else "No problems found."
    empty = '=IF(COUNTA($A:$A)>1,"","No problems found.")'
    sheet.write_formula(0, column, empty, canvas.style(**NOTE, valign="vcenter", indent=1), none)


def _mark_when_stale(canvas: Canvas, block: Block) -> None:
    area = (0, 0, 0, len(block.header) - 1)
    sheet = canvas.sheet(block.sheet)
    canvas.highlight(sheet, area, f"={OUT_OF_DATE}", bg_color=RED, font_color=WHITE)
    add_stale_note(canvas, sheet, 0, len(block.header) + 1)
