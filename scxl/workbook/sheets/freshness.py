"""Formulas that tell whether the inputs are still those that were planned.

They add up every character of every input cell, weighted by where it stands. Unlike an event
macro, that keeps Undo, works with macros off, and clears itself when an edit is taken back.
Each column has its own sum, so an edit recalculates only that column.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

from xlsxwriter.utility import xl_col_to_name, xl_rowcol_to_cell
from xlsxwriter.worksheet import Worksheet

from scxl.schema.tables import MAPPING, Table
from scxl.workbook import names
from scxl.workbook.blocks import Block, Value
from scxl.workbook.canvas import Canvas, reference, write_rows
from scxl.workbook.sheets.extents import add_column_extent, extent, headed_extent
from scxl.workbook.style import RED

OUT_OF_DATE = "scxl_out_of_date"
_LEFT = 30
"""Where on the hidden sheet these formulas begin, from 0."""
_POSITIONS = 48
"""Characters past this many count only by the length of their text."""
LONGEST_NUMBER = 20
"""Excel writes a number out in full up to this many characters."""
_LONGEST, _SUMS = _LEFT + 3, _LEFT + 4
_MODULUS = 999_983
"""A prime. With it no product passes 15 digits, so Excel and Python agree exactly."""
_WEIGHTS = tuple(101 + pow(5, k + 9, 9_887) for k in range(_POSITIONS))
_DAY_ZERO = datetime(1899, 12, 30)


class Line(NamedTuple):
    """A column of cells."""

    cells: str
    numbers: str
    """A formula that numbers them."""
    first: int
    """The number of the first."""
    values: Sequence[Value]


def add_freshness(
    canvas: Canvas, inputs: Iterable[Block], tables: Mapping[str, Table], *, planned: bool
) -> None:
    """Accepting a plan does not date it, and the user's own columns play no part in it."""
    sheet, total = canvas.sheet(names.LISTS), 0
    watched = [block for block in inputs if block.name != "Accepted"]
    write_rows(sheet, 0, _LEFT + 1, [[k + 1, weight] for k, weight in enumerate(_WEIGHTS)])
    lines: list[Line] = []
    for block in watched:
        lines += _lines(canvas, block, tables, len(lines))
    for row, line in enumerate(lines):
        total += _add_line(sheet, row, line)
    others = [_grid_sum(block, tables) for block in watched if block.name == "Forecast"]
    for mapping in (block for block in watched if block.name == MAPPING):
        canvas.book.define_name(f"scxl_cells_{MAPPING}", f"={extent(MAPPING, 0, 1)}")
        for block in watched:
            if block.name in tables:
                width = len(tables[block.name].columns)
                others.append(
                    (_export_sum(block.name, width), _own_columns_sum(block, width, mapping))
                )
    for row, (formula, value) in enumerate(others, len(lines)):
        sheet.write_array_formula(row, _SUMS, row, _SUMS, formula, None, value)
        total += value
    sums = reference(names.LISTS, 0, _SUMS, len(lines) + len(others))
    sheet.write_formula(0, _LEFT, f"=SUM({sums})", None, total)
    if planned:
        sheet.write_number(1, _LEFT, total)
    differ = f'=AND({names.INPUTS_PLANNED}<>"",{names.INPUTS_NOW}<>{names.INPUTS_PLANNED})'
    sheet.write_formula(2, _LEFT, differ, None, False)
    for row, name in enumerate((names.INPUTS_NOW, names.INPUTS_PLANNED, OUT_OF_DATE)):
        canvas.name(name, names.LISTS, row, _LEFT)


def _lines(
    canvas: Canvas, block: Block, tables: Mapping[str, Table], first_row: int
) -> Iterator[Line]:
    for k in range(len(tables[block.name].columns) if block.name in tables else 2):
        cells = add_column_extent(canvas, block, k, first_row + k, _SUMS + 1)
        yield Line(cells, f"ROW({cells})", block.top + 1, [row[k] for row in block.rows])
    if block.name == "Forecast":  # It may have its dates across the top.
        cells = f"INDEX({headed_extent(block)},1,0)"
        yield Line(f"TRANSPOSE({cells})", f"TRANSPOSE(COLUMN({cells}))", 1, block.header)


def _add_line(sheet: Worksheet, row: int, line: Line) -> int:
    """Writes the length of the line's longest text, and its sum. Gives the sum."""
    texts = {k: _text(v) for k, v in enumerate(line.values, line.first) if v is not None}
    length = min(max(map(len, texts.values()), default=0), _POSITIONS)
    longest = f"{{=MIN({_POSITIONS},MAX(IFERROR(LEN({line.cells}),1)))}}"
    sheet.write_array_formula(row, _LONGEST, row, _LONGEST, longest, None, length)
    count = xl_rowcol_to_cell(row, _LONGEST)
    positions, weights = (
        f"${letter}$1:INDEX(${letter}$1:${letter}${_POSITIONS},{count})"
        for letter in map(xl_col_to_name, (_LEFT + 1, _LEFT + 2))
    )
    # A comma counts as a point, as numbers turn into text in the user's own notation.
    text = f'IFERROR(SUBSTITUTE({line.cells},",","."),"#")'
    letters = f'MID({text}&REPT(" ",{count}),TRANSPOSE({positions}),1)'
    by_cell = f"MMULT(IFERROR(_xlfn.UNICODE({letters})-32,1),{weights})+LEN({text})"
    by_cell = f"MOD({by_cell},{_MODULUS})"
    weight = f"(1+MOD(MOD({line.numbers}*7919+{613 * row},{_MODULUS})^2,{_MODULUS - 1}))"
    formula = f"{{=IF({count}=0,0,IFERROR(SUM(MOD({by_cell}*{weight},{_MODULUS})),1))}}"
    value = sum(
        _cell_sum(text) * (1 + ((k * 7919 + 613 * row) % _MODULUS) ** 2 % (_MODULUS - 1)) % _MODULUS
        for k, text in texts.items()
    )
    sheet.write_array_formula(row, _SUMS, row, _SUMS, formula, None, value)
    return value


def _cell_sum(text: str) -> int:
    letters = zip(text.replace(",", "."), _WEIGHTS, strict=False)
    return sum((ord(letter) - 32) * weight for letter, weight in letters) + len(text)


def _grid_sum(block: Block, tables: Mapping[str, Table]) -> tuple[str, int]:
    """The formula, and its value, for the figures right of a table's usual columns."""
    cells, width = headed_extent(block), len(tables[block.name].columns)
    size = f"IF(ISNUMBER({cells}),INT(MOD(ABS({cells}),10^9)*997+0.37)+1,IFERROR(LEN({cells}),1))"
    weight = f"(1+MOD(ROW({cells})*7919+COLUMN({cells})^2*613,{_MODULUS - 1}))"
    terms = f"(COLUMN({cells})>{width})*MOD(MOD({size},{_MODULUS})*{weight},{_MODULUS})"
    value = sum(
        _size(cell) * (1 + (row * 7919 + column**2 * 613) % (_MODULUS - 1)) % _MODULUS
        for row, values in enumerate([block.header, *block.rows], block.top)
        for column, cell in enumerate(values[width:], width + 1)
        if cell is not None
    )
    return f"{{=IFERROR(SUM({terms}),1)}}", value


def _size(cell: Value) -> int:
    if isinstance(cell, str):
        return len(cell)
    return int(abs(float(_text(cell))) % 10**9 * 997 + 0.37) + 1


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


def _text(value: Value) -> str:
    """A cell's value as a formula turns it into text."""
    if isinstance(value, datetime):
        value = (value - _DAY_ZERO) / timedelta(days=1)
    if isinstance(value, str):
        return value
    short = f"{value:.15G}"
    in_full = format(Decimal(short), "f")
    return in_full if len(in_full.lstrip("-")) <= LONGEST_NUMBER else short
