"""Rectangles of a sheet, and how Excel spells them."""

import re

from xlsxwriter.utility import xl_cell_to_rowcol

from scxl.common.cells import Area, address
from scxl.workbook.blocks import Block
from scxl.workbook.canvas import reference


def sized(top: int, left: int, height: int, width: int) -> Area:
    return Area(top, left, top + height - 1, left + width - 1)


def shape(area: Area) -> tuple[int, int]:
    return area.bottom - area.top + 1, area.right - area.left + 1


def area_of(block: Block) -> Area:
    """Of a block that is not a table."""
    return sized(block.top, block.left, len(block.rows), max(map(len, block.rows)))


def span(area: Area) -> str:
    first, last = address(area.top, area.left), address(area.bottom, area.right)
    return first if first == last else f"{first}:{last}"


def area_at(text: str) -> Area | None:
    """Of an address such as $A$1:$C$9. None for whole rows or columns, or several ranges."""
    if not re.fullmatch(r"\$[A-Z]+\$\d+(:\$[A-Z]+\$\d+)?", text):
        return None
    first, _, last = text.partition(":")
    return Area(*(k + 1 for corner in (first, last or first) for k in xl_cell_to_rowcol(corner)))


def refers_to(sheet: str, area: Area) -> str:
    """The formula of a defined name."""
    return f"={reference(sheet, area.top - 1, area.left - 1, *shape(area))}"
