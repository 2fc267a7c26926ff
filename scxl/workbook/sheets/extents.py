"""Ranges that follow an input table as its rows are added, deleted or moved."""

from collections.abc import Iterable

from xlsxwriter.utility import xl_col_to_name

from scxl.schema.tables import TABLES
from scxl.workbook import names
from scxl.workbook.blocks import Block
from scxl.workbook.canvas import Canvas, reference

_LEFT = 26
"""Where on the hidden sheet each table's first and last row are worked out, from 0."""
_ORDER = (names.SETTINGS, *TABLES)
_SPARE_ROWS = 20
"""Rows typed under a table count even where it fails to grow."""


def add_extents(canvas: Canvas, inputs: Iterable[Block]) -> None:
    sheet = canvas.sheet(names.LISTS)
    for block in inputs:
        row, first = _ORDER.index(block.name), f"ROW({block.sheet}!${block.top}:${block.top})+1"
        sheet.write_string(row, _LEFT, block.name)
        sheet.write_formula(row, _LEFT + 1, f"={first}", None, block.top + 1)
        last = f"={first}+ROWS({block.name}[])+{_SPARE_ROWS}"
        height = max(len(block.rows), 1)
        sheet.write_formula(row, _LEFT + 2, last, None, block.top + 1 + height + _SPARE_ROWS)


def extent(table: str, first: int, last: int) -> str:
    """The data in these columns of a table, counted from 0."""
    top, bottom = (reference(names.LISTS, _ORDER.index(table), _LEFT + k) for k in (1, 2))
    columns = f"{table}!${xl_col_to_name(first)}:${xl_col_to_name(last)}"
    return f"INDEX({columns},{top},1):INDEX({columns},{bottom},COLUMNS({columns}))"


def headed_extent(block: Block) -> str:
    """The header and the data in every headed column, for a table that may grow to the right."""
    top, bottom = (reference(names.LISTS, _ORDER.index(block.name), _LEFT + k) for k in (1, 2))
    columns, header = f"{block.sheet}!$A:$ZZ", f"{block.sheet}!${block.top}:${block.top}"
    return f"INDEX({columns},{top}-1,1):INDEX({columns},{bottom},MAX(1,COUNTA({header})))"
