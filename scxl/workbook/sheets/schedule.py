"""The Schedule sheet: the whole plan, with periods across."""

from collections.abc import Iterable

from xlsxwriter.utility import xl_col_to_name
from xlsxwriter.worksheet import Worksheet

from scxl.workbook import names
from scxl.workbook.canvas import LAST_COLUMN, Canvas, write_rows
from scxl.workbook.content import facts, schedule
from scxl.workbook.sheets.freshness import add_stale_note
from scxl.workbook.sheets.page import NOTE, TITLE, fact
from scxl.workbook.sheets.tables import HEADER, text_pixels

_ACTION_COLOURS = {"Buy": "#E2F2E8", "Make": "#E1ECF8", "Ship": "#FFF1D2", "Deliver": "#ECE6F6"}
_ACTION_COLOURS |= {"Trucks": "#FFF1D2", "Forecast": "#ECE6F6", "Scrap": "#FBE3E0"}


def add_schedule(canvas: Canvas, colour: str) -> None:
    sheet = canvas.sheet(names.SCHEDULE, colour)
    periods, grid = canvas.blocks[schedule.PERIODS], canvas.blocks[schedule.GRID]
    texts, header_row = len(schedule.HEADER) - 1, grid.top - 2
    sheet.write_string(0, 0, "Schedule", canvas.style(**TITLE, valign="vcenter"))
    stamp = fact(canvas.blocks[facts.FACTS], "stamp")
    sheet.write_formula(1, 0, stamp.text, canvas.style(**NOTE, valign="top"), stamp.value)
    if canvas.live:
        add_stale_note(canvas, sheet, 0, 2)
    for column, least in enumerate((72, 104, 104, 68, 104)):
        fitted = text_pixels(row[column] for row in grid.rows)
        sheet.set_column_pixels(
            column, column, min(max(least, fitted), 200), canvas.style(shrink=True)
        )
    amounts = {"num_format": grid.formats[-1], "shrink": True}
    sheet.set_column_pixels(texts, texts, 84, canvas.style(**amounts, bold=True))
    sheet.set_column_pixels(texts + 1, LAST_COLUMN, 54, canvas.style(**amounts, font_size=10))
    dates = canvas.style(**HEADER | {"bold": False}, font_size=9, text_wrap=True, align="right")
    above_buttons = HEADER | {"valign": "top"}
    numbers = canvas.style(**above_buttons, align="right")
    for row, (pixels, look) in enumerate(
        ((42, None), (22, None), (34, dates), (24 if canvas.live else 38, numbers))
    ):
        sheet.set_row_pixels(row, pixels, look)
    write_rows(sheet, header_row, 0, [schedule.HEADER[:texts]], canvas.style(**above_buttons))
    write_rows(sheet, header_row, texts, [schedule.HEADER[texts:]])
    canvas.write_range(periods)
    sheet.end_with(grid.top - 1, grid.rows)
    canvas.name_range(grid)
    last = len(grid.rows) + header_row + 20_000 * canvas.live
    if not canvas.live:
        # A filter must span every period, or sorting by it would part names from figures.
        sheet.autofilter(header_row, 0, last, len(grid.rows[0]) - 1)
    sheet.freeze_panes(header_row + 1, texts + 1)
    sheet.fit_to_pages(0, 0)
    sheet.repeat_rows(header_row - 1, header_row)
    sheet.repeat_columns(0, texts)
    _shade_actions(canvas, sheet, (header_row + 1, texts + 1, last, LAST_COLUMN))


def _shade_actions(canvas: Canvas, sheet: Worksheet, area: Iterable[int]) -> None:
    top, left, bottom, right = area
    cell = f"{xl_col_to_name(left)}{top + 1}"
    for action, colour in _ACTION_COLOURS.items():
        named = f'$A{top + 1}="{action}"'
        canvas.highlight(sheet, (top, 0, bottom, 0), f"={named}", bg_color=colour)
        canvas.highlight(
            sheet, (top, left, bottom, right), f"=AND({named},{cell}>0)", bg_color=colour
        )
