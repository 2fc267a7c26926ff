"""How the bridge looks, on the Dashboard and on its own sheet."""

from typing import Any

from xlsxwriter.utility import xl_col_to_name

from scxl.workbook.canvas import LAST_ROW, Canvas
from scxl.workbook.content.bridge import BRIDGE
from scxl.workbook.sheets.page import COLUMNS, Page, mirror
from scxl.workbook.style import GREY, NAVY, PANEL, TONES

LINE_PIXELS = 18
_SIGNED = "+#,##0.00;-#,##0.00;0.00"
_LOOKS: dict[str, dict[str, Any]] = {
    "profit": {"bold": True, "font_color": NAVY, "bg_color": PANEL},
    "subtotal": {"bold": True, "top": 1, "top_color": GREY},
    "memo": {"bold": True, "bg_color": TONES["warn"]["bg_color"]},
}


def add_bridge_lines(page: Page, span: int) -> None:
    """Which kind of line a row holds changes from plan to plan, so a cell in the margin says."""
    block, top = page.canvas.blocks[BRIDGE], page.row
    margin = page.area(top, COLUMNS, 1)[1]
    for k in range(len(block.rows)):
        row = page.line(LINE_PIXELS)
        page.put(row, 0, span - 2, mirror(block, k, 0), font_size=10, indent=1, shrink=True)
        amount = {"num_format": _SIGNED, "align": "right", "indent": 2, "shrink": True}
        page.put(row, span - 2, 2, mirror(block, k, 1), font_size=10, **amount)
        page.fill((row, margin) * 2, mirror(block, k, 2), num_format=";;;")
    area = page.area(top, 0, span, len(block.rows))
    for kind, look in _LOOKS.items():
        unsigned = {"num_format": "#,##0.00"} if kind == "profit" else {}
        is_kind = f'={page.address(top, COLUMNS)}="{kind}"'
        page.canvas.highlight(page.sheet, area, is_kind, **look, **unsigned)


def mark_bridge_totals(canvas: Canvas) -> None:
    block = canvas.blocks["Bridge"]
    column, area = block.header.index("Kind"), (1, 0, LAST_ROW, len(block.header) - 1)
    for kind, look in _LOOKS.items():
        is_kind = f'=${xl_col_to_name(column)}2="{kind}"'
        canvas.highlight(canvas.sheet(block.sheet), area, is_kind, **look)
