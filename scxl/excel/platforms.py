"""Where Excel for Windows and Excel for macOS differ, and xlwings does not hide it."""

import ctypes
import math
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import datetime
from decimal import Decimal
from typing import Any

import xlwings as xw

from scxl.common.cells import Area, Cell, CellError
from scxl.excel import spare_other_excels
from scxl.workbook.macros.areas import shape, span

Rows = list[list[Cell]]
ERRORS = {
    2000: "#NULL!",
    2007: "#DIV/0!",
    2015: "#VALUE!",
    2023: "#REF!",
    2029: "#NAME?",
    2036: "#NUM!",
    2042: "#N/A",
    2043: "#GETTING_DATA",
    2045: "#SPILL!",
    2046: "#CONNECT!",
    2047: "#BLOCKED!",
    2048: "#UNKNOWN!",
    2049: "#FIELD!",
    2050: "#CALC!",
}
OTHER_ERROR = "#ERROR"
_DAYS = 2_957_003
"""To the end of 9999, from 1904. A larger number, or one below 0, may not convert to a date."""
spare_other_excels()


def as_rows(values: Any) -> list[list[Any]]:
    """Excel gives one cell bare, and on macOS one row as a flat list."""
    if not isinstance(values, list | tuple):
        return [[values]]
    if values and not isinstance(values[0], list | tuple):
        return [list(values)]
    return [list(row) for row in values]


def halves(area: Area) -> tuple[Area, Area]:
    """Side by side where it can be: what is odd about a table is mostly so for a whole column."""
    if area.left < area.right:
        middle = (area.left + area.right) // 2
        return replace(area, right=middle), replace(area, left=middle + 1)
    middle = (area.top + area.bottom) // 2
    return replace(area, bottom=middle), replace(area, top=middle + 1)


def _undisguised(rows: list[list[Any]], stored: Callable[[], Any]) -> list[list[Any]]:
    """Currency comes rounded to four decimals, and a period typed under dates as a day of 1900
    that is one off. For those, the number that the cell stores is asked for."""

    def disguised(value: Any) -> bool:
        return isinstance(value, Decimal) or (isinstance(value, datetime) and value.year < 1910)

    if not any(disguised(value) for row in rows for value in row):
        return rows
    return [
        [number if disguised(value) else value for value, number in zip(*pair, strict=True)]
        for pair in zip(rows, as_rows(stored()), strict=True)
    ]


def _joined(area: Area, read: Callable[[Area], Rows]) -> Rows:
    first, second = map(read, halves(area))
    if area.left < area.right:
        return [left + right for left, right in zip(first, second, strict=True)]
    return first + second


def _raw_rows(sheet: xw.Sheet, area: Area, stored: Callable[[xw.Range], Any]) -> Rows:
    """One number that is formatted as a date and is none, such as 20270301, fails the read of its
    whole range. `stored` gives the plain numbers, which are then taken for such cells."""
    cells = sheet.range(span(area))
    try:
        return as_rows(cells.raw_value)
    except Exception:
        rows = as_rows(stored(cells))
        could_be_dates = [0 <= v <= _DAYS for row in rows for v in row if isinstance(v, float)]
        if all(could_be_dates):
            raise
    if not any(could_be_dates):
        return rows
    return _joined(area, lambda half: _raw_rows(sheet, half, stored))


def from_windows(value: Any) -> Cell:
    """Numbers arrive as floats, so a whole number is the code of an error."""
    if type(value) is int:
        return CellError(ERRORS.get(value & 0xFFFF, OTHER_ERROR))
    cell: Cell = CellError(value) if value in ERRORS.values() else value
    return cell


class Windows:
    stop_hint = "Press Esc to stop"
    patience = 0.0
    """xlwings itself waits while Excel is busy."""

    most_cells = 500_000
    """Of one call, so that a 32-bit Excel does not run out of memory."""

    # xlwings' converters first ask for a range's place and size, which takes seven more calls.

    def values(self, sheet: xw.Sheet, area: Area) -> Rows:
        if math.prod(shape(area)) > self.most_cells:
            return _joined(area, lambda half: self.values(sheet, half))
        rows = _raw_rows(sheet, area, lambda cells: cells.api.Value2)
        rows = xw._xlwindows.engine.clean_value_data(rows, datetime, None, None, True)
        rows = _undisguised(rows, lambda: sheet.range(span(area)).api.Value2)
        return [[None if value is None else from_windows(value) for value in row] for row in rows]

    def write(self, cells: xw.Range, rows: list[list[Any]]) -> None:
        if len(rows) * len(rows[0]) > self.most_cells:
            cells.options(chunksize=max(1, self.most_cells // len(rows[0]))).value = rows
            return
        prepared = xw._xlwindows.engine.prepare_xl_data_element
        cells.raw_value = [[prepared(value, None) for value in row] for row in rows]

    def is_struck(self, cells: xw.Range) -> bool | None:
        """None if only some of it is."""
        struck = cells.api.Font.Strikethrough
        return None if struck is None else bool(struck)

    def standing_text(self, cell: xw.Range, text: str) -> str:
        """What is not struck out of a cell's text, or nothing if Excel does not tell."""
        units = text.encode("utf-16-le", "surrogatepass")  # As Excel counts characters.
        try:
            standing = [
                units[2 * k : 2 * k + 2]
                for k in range(len(units) // 2)
                if not cell.api.GetCharacters(k + 1, 1).Font.Strikethrough
            ]
        except Exception:
            return ""
        return b"".join(standing).decode("utf-16-le", "ignore")

    def alert(self, app: xw.App, text: str, *, ask: bool = False, critical: bool = False) -> str:
        mode = "critical" if critical else "info"
        return str(app.alert(text, "scxl", "yes_no" if ask else "ok", mode))

    def is_protected(self, sheet: xw.Sheet) -> bool:
        return bool(sheet.api.ProtectContents)

    def counts_from_1904(self, book: xw.Book) -> bool:
        return bool(book.api.Date1904)

    def colour_tab(self, sheet: xw.Sheet, red_green_blue: bytes) -> None:
        sheet.api.Tab.Color = int.from_bytes(red_green_blue, "little")

    def show_all_rows(self, sheet: xw.Sheet) -> None:
        if sheet.api.FilterMode:
            sheet.api.ShowAllData()

    def clear_filter(self, table: xw.main.Table) -> bool:
        """False if the table has no filter buttons."""
        buttons = table.api.AutoFilter
        if buttons is not None and buttons.FilterMode:
            buttons.ShowAllData()
        return buttons is not None

    @contextmanager
    def stop_key(self, app: xw.App) -> Iterator[Callable[[], bool]]:
        """Excel takes no clicks while it waits for Python, so Python watches the Esc key."""
        pressed, ended = threading.Event(), threading.Event()
        excel = app.pid

        def watch() -> None:
            while not ended.wait(0.02):
                if escape_is_down_in(excel):
                    pressed.set()

        threading.Thread(target=watch, daemon=True).start()
        try:
            yield pressed.is_set
        finally:
            ended.set()


def escape_is_down_in(process: int) -> bool:
    user32 = ctypes.windll.user32  # type: ignore[attr-defined,unused-ignore]
    escape, held = 0x1B, 0x8000
    if not user32.GetAsyncKeyState(escape) & held:
        return False
    owner = ctypes.c_ulong()
    user32.GetWindowThreadProcessId(user32.GetForegroundWindow(), ctypes.pointer(owner))
    return owner.value == process


class Mac:
    stop_hint = "Click Stop to stop"
    most_cells = 50_000
    """Of one Apple event, whose size and time are limited."""
    patience = 300.0
    """Seconds to wait for Excel, which is deaf while the user types in a cell."""

    def values(self, sheet: xw.Sheet, area: Area) -> Rows:
        """Asked for the values of a range with errors in it, Excel may leave those cells out, or
        crash, and xlwings' `err_to_str` fails on more than one row. So errors are found by their
        text, and values are asked for only around them."""
        height, width = shape(area)
        if height * width > self.most_cells:
            return _joined(area, lambda half: self.values(sheet, half))
        texts = as_rows(sheet.range(span(area)).api.string_value.get())
        errors = {
            (row, column): CellError(text)
            for row, line in enumerate(texts if _fills(texts, area) else (), area.top)
            for column, text in enumerate(line, area.left)
            if text in ERRORS.values()
        }
        return self._around(sheet, area, errors)

    def _around(
        self, sheet: xw.Sheet, area: Area, errors: dict[tuple[int, int], CellError]
    ) -> Rows:
        rows, columns = range(area.top, area.bottom + 1), range(area.left, area.right + 1)
        errors = {at: error for at, error in errors.items() if at[0] in rows and at[1] in columns}
        if len(errors) == len(rows) * len(columns):
            return [[errors[row, column] for column in columns] for row in rows]
        if not errors:
            cells = sheet.range(span(area))
            values = _raw_rows(sheet, area, lambda cells: cells.api.value2.get())
            plain = str | int | float | datetime
            if _fills(values, area) and all(isinstance(v, plain) for row in values for v in row):
                values = _undisguised(values, cells.api.value2.get)
                return [[None if value == "" else value for value in row] for row in values]
            if shape(area) == (1, 1):
                return [[CellError(OTHER_ERROR)]]  # One whose text is in another language.
        return _joined(area, lambda half: self._around(sheet, half, errors))

    def write(self, cells: xw.Range, rows: list[list[Any]]) -> None:
        cells.value = rows

    def is_struck(self, cells: xw.Range) -> bool | None:
        try:
            struck = cells.api.font_object.strikethrough.get()
        except Exception:
            return False  # A font that Excel will not describe must not stop a plan.
        return struck if isinstance(struck, bool) else None

    def standing_text(self, cell: xw.Range, text: str) -> str:
        """AppleScript cannot reach the characters of a cell."""
        return ""

    def alert(self, app: xw.App, text: str, *, ask: bool = False, critical: bool = False) -> str:
        """xlwings' own alert fails if it is left unanswered for a minute."""
        words, box = xw._xlmac.kw, xw._xlmac.osax.OSAX(pid=app.pid)
        box.activate()
        answer = box.display_alert(
            "scxl",
            message=text,
            buttons=["No", "Yes"] if ask else ["OK"],
            as_=words.critical if critical else words.informational,
            timeout=-1,
        )
        return str(answer[words.button_returned]).lower()

    def is_protected(self, sheet: xw.Sheet) -> bool:
        return sheet.api.protect_contents.get() is True

    def counts_from_1904(self, book: xw.Book) -> bool:
        return book.api.date_1904.get() is True

    def colour_tab(self, sheet: xw.Sheet, red_green_blue: bytes) -> None:
        sheet.api.sheet_tab.color.set(tuple(red_green_blue))

    def show_all_rows(self, sheet: xw.Sheet) -> None:
        if sheet.api.filter_mode.get() is True:
            sheet.api.show_all_data()

    def clear_filter(self, table: xw.main.Table) -> bool:
        if buttons := bool(table.show_autofilter):
            table.autofilter.clear()
        return buttons

    @contextmanager
    def stop_key(self, app: xw.App) -> Iterator[Callable[[], bool]]:
        """Excel does not wait for Python, so the Stop button is enough."""
        yield lambda: False


def _fills(rows: list[list[Any]], area: Area) -> bool:
    height, width = shape(area)
    return len(rows) == height and all(len(row) == width for row in rows)


Platform = Windows | Mac


def platform_of(book: xw.Book) -> Platform:
    return Mac() if type(book.impl).__module__.endswith("_xlmac") else Windows()
