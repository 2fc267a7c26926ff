"""Formulas that tell whether the inputs are still those that were planned.

They add up every character of every input cell, weighted by where it stands. Unlike an event
macro, that keeps Undo, works with macros off, and clears itself when an edit is taken back.
"""

from collections.abc import Iterable, Mapping
from datetime import datetime, timedelta
from decimal import Decimal

from xlsxwriter.utility import xl_col_to_name
from xlsxwriter.worksheet import Worksheet

from scxl.schema.tables import MAPPING, Table
from scxl.workbook import names
from scxl.workbook.blocks import Block, Value
from scxl.workbook.canvas import Canvas, reference
from scxl.workbook.sheets.extents import extent, headed_extent
from scxl.workbook.style import RED

OUT_OF_DATE = "scxl_out_of_date"
_LEFT = 30
"""Where on the hidden sheet these formulas begin, from 0."""
_POSITIONS = 48
"""Characters past this many count only by the length of their text."""
LONGEST_NUMBER = 20
"""Excel writes a number out in full up to this many characters."""
_MODULUS = 99_991
_DAY_ZERO = datetime(1899, 12, 30)


def add_freshness(
    canvas: Canvas, inputs: Iterable[Block], tables: Mapping[str, Table], *, planned: bool
) -> None:
    """Accepting a plan does not date it, and the user's own columns play no part in it."""
    sheet, total = canvas.sheet(names.LISTS), 0
    watched = [block for block in inputs if block.name != "Accepted"]
    for column, block in enumerate(watched, _LEFT + 1):
        width = len(tables[block.name].columns) if block.name in tables else 2
        name = f"scxl_cells_{block.name}"
        cells, rows, top = extent(block.name, 0, width - 1), block.rows, block.top + 1
        if block.name == "Forecast":  # It may have its dates across the top.
            cells, rows, top = headed_extent(block), [block.header, *rows], block.top
            width = len(block.header)
        canvas.book.define_name(name, f"={cells}")
        texts = [
            (row, k, _text(value))
            for row, values in enumerate(rows, top)
            for k, value in enumerate(values[:width], 1)
            if value is not None
        ]
        longest = max((len(text) for _, _, text in texts), default=0)
        length, longest_cell = f"IFERROR(LEN({name}),99)", reference(names.LISTS, 0, column)
        sheet.write_array_formula(0, column, 0, column, f"{{=MAX({length})}}", None, longest)
        for position in range(_POSITIONS + 1):
            # A comma counts as a point, as numbers turn into text in the user's own notation.
            letter = f'SUBSTITUTE(MID({name},{position},1),",",".")&" "'
            term = f"IFERROR(_xlfn.UNICODE({letter})-32,0)" if position else length
            place = f"ROW({name})*7919+COLUMN({name})*{613 + 2 * column}+{position * 211}"
            weight = f"(1+MOD(MOD({place},{_MODULUS})^2,{_MODULUS}))"
            formula = f"{{=IFERROR(IF({longest_cell}<{position},0,ABS(SUM({term}*{weight}))),0)}}"
            value = _sum(texts, column, position) if position <= longest else 0
            sheet.write_array_formula(
                position + 1, column, position + 1, column, formula, None, value
            )
            total += value
    for column, block in enumerate(watched if MAPPING in tables else (), _LEFT + 1):
        if block.name in tables:
            row, width = _POSITIONS + 2, len(tables[block.name].columns)
            value = _own_columns_sum(block, width, next(b for b in watched if b.name == MAPPING))
            formula = _export_sum(block.name, width)
            sheet.write_array_formula(row, column, row, column, formula, None, value)
            total += value
    sums = reference(names.LISTS, 1, _LEFT + 1, _POSITIONS + 2, len(watched))
    sheet.write_formula(0, _LEFT, f"=SUM({sums})", None, total)
    if planned:
        sheet.write_number(1, _LEFT, total)
    differ = f'=AND({names.INPUTS_PLANNED}<>"",{names.INPUTS_NOW}<>{names.INPUTS_PLANNED})'
    sheet.write_formula(2, _LEFT, differ, None, False)
    for row, name in enumerate((names.INPUTS_NOW, names.INPUTS_PLANNED, OUT_OF_DATE)):
        canvas.name(name, names.LISTS, row, _LEFT)


def _export_sum(table: str, width: int) -> str:
    """Sees a change to the figures, the dates or the number of cells of a table's export.

    On the table's own sheet, the other formulas see the first `width` columns.
    """
    tables, sheets = (f"INDEX(scxl_cells_{MAPPING},0,{k})" for k in (1, 2))
    sheet = f'IFERROR(INDEX({sheets},MATCH(1,({tables}="{table}")*({sheets}<>""),0)),"{table}")'
    first = f'IF({sheet}="{table}","{xl_col_to_name(width)}","A")'
    cells = f"""INDIRECT("'"&SUBSTITUTE({sheet},"'","''")&"'!"&{first}&":ZZ")"""
    figures = f"INT(MOD(ABS(IFERROR(SUM({cells}),0)),10^9)*997+0.37)"
    return f'{{=IF(COUNTIF({tables},"{table}"),IFERROR({figures}+7919*COUNTA({cells}),0),0)}}'


def _own_columns_sum(block: Block, width: int, mapping: Block) -> int:
    """What `_export_sum` gives in a new workbook, which has no sheet for an export."""
    sheets = [row[1] for row in mapping.rows if row[0] == block.name]
    if not sheets or str(next(filter(None, sheets), block.name)).lower() != block.name.lower():
        return 0
    cells = [v for row in (block.header, *block.rows) for v in row[width:] if v is not None]
    figures = sum(float(_text(value)) for value in cells if not isinstance(value, str))
    return int(abs(figures) % 10**9 * 997 + 0.37) + 7919 * len(cells)


def add_stale_note(canvas: Canvas, sheet: Worksheet, row: int, column: int) -> None:
    note = f'=IF({OUT_OF_DATE},"Out of date: the inputs have changed. Click Re-plan.","")'
    look = canvas.style(bold=True, font_color=RED, valign="vcenter")
    sheet.write_formula(row, column, note, look, "")


def _sum(texts: Iterable[tuple[int, int, str]], table: int, position: int) -> int:
    """What the formula for one position gives; position 0 stands for the length."""
    total = 0
    for row, column, text in texts:
        if position <= len(text):
            term = ord(text[position - 1].replace(",", ".")) - 32 if position else len(text)
            place = row * 7919 + column * (613 + 2 * table) + position * 211
            total += term * (1 + place**2 % _MODULUS)
    return abs(total)


def _text(value: Value) -> str:
    """A cell's value as a formula turns it into text."""
    if isinstance(value, datetime):
        value = (value - _DAY_ZERO) / timedelta(days=1)
    if isinstance(value, str):
        return value
    short = f"{value:.15G}"
    in_full = format(Decimal(short), "f")
    return in_full if len(in_full.lstrip("-")) <= LONGEST_NUMBER else short
