"""XlsxWriter's worksheet, with the changes that reach below its public interface."""

import re
from collections.abc import Sequence
from datetime import datetime
from typing import Any

from xlsxwriter.utility import quote_sheetname, xl_col_to_name
from xlsxwriter.worksheet import Worksheet

from scxl.workbook.blocks import Value

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]")
_LONGEST_TEXT = 16_000
"""Within Excel's 32,767, even where each character takes two of its units."""


class Sheet(Worksheet):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__()
        self._last_rows: list[str] = []

    def end_with(
        self, top: int, rows: Sequence[Sequence[Value]], lines: Sequence[int] = ()
    ) -> None:
        """Writes rows from column A, in their columns' formats, much faster than cell by cell.

        Nothing else may be written from row `top` down. `lines` is how many lines of text each
        row holds; its height stays free to follow later text.
        """
        numbers = [str(number) for number in range(top + 1, top + len(rows) + 1)]
        columns = []
        for column, values in enumerate(zip(*rows, strict=True)):
            self._check_dimensions(top + len(rows) - 1, column)
            opening, style = f'<c r="{xl_col_to_name(column)}', self._style_of(column)
            bodies = {
                value: self._body(value) for value in dict.fromkeys(values) if value is not None
            }
            cells = [
                "" if value is None else f'{opening}{number}"{style}{bodies[value]}'
                for number, value in zip(numbers, values, strict=True)
            ]
            columns.append(cells)
        heights = [f' ht="{15 * count}"' * (count > 1) for count in lines] or [""] * len(rows)
        self._last_rows = [
            f'<row r="{number}"{height}>{"".join(cells)}</row>'
            for number, height, *cells in zip(numbers, heights, *columns, strict=True)
        ]

    def head_pages(self, title: str, details: str) -> None:
        """Both are in the codes of a page header. XlsxWriter's own check would take the user's
        `R&&G` for the code of a picture."""
        self.set_header("", {"scale_with_doc": False})
        self.header = f'&L&"-,Bold"&14{title}&R{details}'

    def print_columns(self, last: int) -> None:
        """Prints as far down as they are filled. XlsxWriter would write `$A:$K`, which is the same
        to Excel, but which openpyxl drops with a warning."""
        cells = f"$A$1:${xl_col_to_name(last)}${self.xls_rowmax}"
        self.print_area_range = f"{quote_sheetname(self.name)}!{cells}"

    def _style_of(self, column: int) -> str:
        style = self.col_info[column].column_format if column in self.col_info else None
        return f' s="{style._get_xf_index()}"' if style else ""

    def _body(self, value: str | float | datetime) -> str:
        if isinstance(value, str):
            index = self.str_table._get_shared_string_index(value[:_LONGEST_TEXT])
            return f' t="s"><v>{index}</v></c>'
        number = self._convert_date_time(value) if isinstance(value, datetime) else value
        return f"><v>{number:.16G}</v></c>"

    def _write_rows(self) -> None:
        super()._write_rows()
        self.fh.write("".join(self._last_rows))

    def _calculate_spans(self) -> None:
        """Spans are an optional hint that costs a pass over every cell."""

    def _write_cell(self, row: int, col: int, cell: Any) -> None:
        """XlsxWriter would store a formula's '' as a number, and the text #N/A as an error."""
        if not (hasattr(cell, "formula") and isinstance(cell.value, str)):
            super()._write_cell(row, col, cell)
            return
        style = [("s", cell.format._get_xf_index())] if cell.format else []
        self._xml_start_tag("c", [("r", f"{xl_col_to_name(col)}{row + 1}"), *style, ("t", "str")])
        if hasattr(cell, "range"):
            self._write_cell_array_formula(cell.formula, cell.range)
        else:
            self._xml_data_element("f", cell.formula)
        self._write_cell_value(_CONTROL.sub(" ", cell.value))
        self._xml_end_tag("c")
