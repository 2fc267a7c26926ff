"""Ranges that follow an input table as its rows are added, deleted or moved."""

from collections.abc import Iterable

from xlsxwriter.utility import xl_col_to_name, xl_rowcol_to_cell

from scxl.schema.tables import TABLES
from scxl.workbook import names
from scxl.workbook.blocks import Block
from scxl.workbook.canvas import Canvas, reference

_LEFT = 26
"""Where on the hidden sheet each table's first and last row are worked out, from 0."""
_ORDER = (names.SETTINGS, *TABLES)
_SPARE_ROWS = 20
"""Rows typed under a table count even where it fails to grow."""
_HEIGHTS = (100, 1_000, 3_000, 10_000, 30_000, 100_000, 300_000)
"""Tried in turn for a column with gaps."""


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


def add_column_extent(canvas: Canvas, block: Block, k: int, row: int, left: int) -> str:
    """Column `k` of a table down to its last filled cell, or somewhat further. It is worked out in
    two cells of the hidden sheet, from that column alone: asking the table for its size would
    have every column recalculated after an edit in any of them."""
    sheet, letter = canvas.sheet(names.LISTS), xl_col_to_name(k)
    column = f"{block.sheet}!${letter}:${letter}"
    top = reference(names.LISTS, _ORDER.index(block.name), _LEFT + 1)
    count, height = (xl_rowcol_to_cell(row, left + offset) for offset in (0, 1))

    def down_to(last: str) -> str:
        return f"INDEX({column},{top},1):INDEX({column},{last},1)"

    filled = [offset for offset, values in enumerate(block.rows) if values[k] is not None]
    sheet.write_formula(row, left, f"=COUNTA({down_to(f'ROWS({column})')})", None, len(filled))
    formula, value = f"MAX({count},{_HEIGHTS[-1]})", max(len(filled), _HEIGHTS[-1])
    for rows, text in reversed([(len(filled), count), *((n, str(n)) for n in _HEIGHTS[:-1])]):
        formula = f"IF(COUNTA({down_to(f'{top}+{text}')})={count},{text},{formula})"
        value = rows if rows >= max(filled, default=0) else value
    sheet.write_formula(row, left + 1, f"={formula}", None, value)
    return down_to(f"{top}+{height}")


def headed_extent(block: Block) -> str:
    """The header and the data in every headed column, for a table that may grow to the right."""
    top, bottom = (reference(names.LISTS, _ORDER.index(block.name), _LEFT + k) for k in (1, 2))
    columns, header = f"{block.sheet}!$A:$ZZ", f"{block.sheet}!${block.top}:${block.top}"
    return f"INDEX({columns},{top}-1,1):INDEX({columns},{bottom},MAX(1,COUNTA({header})))"
