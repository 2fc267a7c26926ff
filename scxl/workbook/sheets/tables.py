"""What input tables and result tables have in common."""

from collections.abc import Iterable, Sequence

from xlsxwriter.format import Format
from xlsxwriter.utility import xl_pixel_width
from xlsxwriter.worksheet import Worksheet

from scxl.workbook.blocks import Block
from scxl.workbook.content.words import clipped
from scxl.workbook.style import NAVY, WHITE

HEADER = {"bold": True, "font_color": WHITE, "bg_color": NAVY, "valign": "vcenter"}
_MEASURED = 20


def add_table(sheet: Worksheet, block: Block, headers: Sequence[Format], **options: bool) -> None:
    """The header and the extent; a table with no rows keeps one that is blank."""
    top, left = block.top - 1, block.left - 1
    columns = [
        {"header": header, "header_format": look}
        for header, look in zip(block.header, headers, strict=True)
    ]
    table = {"name": block.name, "columns": columns, "style": "Table Style Light 1"} | options
    sheet.add_table(top, left, top + max(len(block.rows), 1), left + len(columns) - 1, table)


def explain(sheet: Worksheet, row: int, column: int, title: str, text: str) -> None:
    """A tip that shows while the cell is selected, within Excel's limits on its length."""
    tip = {"input_title": clipped(title, 32), "input_message": clipped(text, 255)}
    sheet.data_validation(row, column, row, column, {"validate": "any"} | tip)


def text_pixels(values: Iterable[object]) -> int:
    """The width of a column that fits these texts."""
    longest = sorted(
        {value for value in values if isinstance(value, str)}, key=lambda t: (len(t), t)
    )
    return int(max(map(xl_pixel_width, longest[-_MEASURED:]), default=0) * 1.05) + 18
