"""Excel's COM objects, backed by a LibreOffice document, with the habits of Excel that matter:
written text is retyped, filtered rows are skipped, errors and currency arrive in disguise."""

import re
from datetime import datetime, timedelta
from decimal import Decimal
from functools import cache, cached_property
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import unquote

from tests.excel.office import run_macro, uno_module

DAY_ZERO = datetime(1899, 12, 30)
AUTOMATIC, MANUAL = -4105, -4135
DATE, DATE_TIME, CURRENCY, LOGICAL = 2, 6, 8, 1024
CONTENTS, FORMATTED = 1 | 2 | 4 | 16, 512
CODES = {"#DIV/0!": 2007, "#VALUE!": 2015, "#REF!": 2023, "#NAME?": 2029, "#N/A": 2042}
SPILL = 2045


class ComError(Exception):
    hresult, excepinfo = -2147352567, None

    def __init__(self, message):
        super().__init__(self.hresult, message, (0, "Excel", message, "", 0, -2146827284), None)


def error_code(text):
    return -2146828288 + CODES.get(text, SPILL)


def typed(value):
    """What Excel makes of a value that is assigned to a cell: (content, formula, is a date)."""
    if isinstance(value, datetime):
        return (value.replace(tzinfo=None) - DAY_ZERO) / timedelta(days=1), None, True
    if isinstance(value, bool):
        return "", f"={str(value).upper()}()", False
    if isinstance(value, int | float):
        assert abs(value) < float("inf")
        return float(value), None, False
    assert isinstance(value, str), f"Excel cannot take {value!r}"
    if value.startswith("'"):
        return value[1:], None, False
    if value.startswith("=") or value in CODES:
        return "", value if value[0] == "=" else f"={value}", False
    if re.fullmatch(r"\s*[-+]?\d+\.?\d*(e\d+)?", value, re.IGNORECASE):
        return float(value), None, False
    if re.fullmatch(r"\d\d?[-/]\d\d?|(?i:jan|mar|sep|dec)\d\d?", value):
        return 46000.0, None, True
    return value, None, False


class Collection:
    def __init__(self, names, make):
        self.names, self.make, self.Count = names, cache(make), len(names)

    def __call__(self, key):
        names = self.names
        found = [names[key - 1]] if isinstance(key, int) else []
        found = found or [name for name in names if name.casefold() == key.casefold()]
        if not found:
            raise ComError(f"There is no {key}")
        return self.make(found[0])

    Item = __call__

    def __iter__(self):
        return map(self.make, self.names)


class Application:
    Hwnd, ScreenUpdating, EnableEvents, DisplayAlerts = 1, True, True, True
    Calculation = AUTOMATIC
    """Only noted: with its own calculation off, LibreOffice can take minutes over one write."""

    def __init__(self, document):
        self.document = document
        self.book = Workbook(self)
        self.Workbooks = Collection([self.book.Name], lambda _: self.book)
        self.statuses, self.alerts, self.writes = [], [], []
        self.answer = "yes"
        self.before_write = self.on_status = lambda _: None

    @property
    def StatusBar(self):
        return self.statuses[-1] if self.statuses else False

    @StatusBar.setter
    def StatusBar(self, text):
        self.statuses.append(text)
        self.on_status(text)

    def Calculate(self):
        self.document.calculate()

    def Run(self, macro, *arguments):
        book, name = re.fullmatch(r"'((?:[^']|'')+)'!(\w+)", macro).groups()
        assert book.replace("''", "'") == self.book.Name
        module = "WaitingRows" if name.startswith(("Fill", "Unneeded")) else "PythonLink"
        return run_macro(self.document, module, name, *arguments)[0]

    def alert(self, prompt):
        self.alerts.append(prompt)
        return self.answer


class Workbook:
    def __init__(self, application):
        self.Application, self.document = application, application.document
        self.Name = Path(unquote(self.document.URL)).name
        self.totals, self.active, self._formats = {}, None, {}
        self.look_again()

    def look_again(self):
        """After a sheet, a name or a table has come or gone. UNO is too slow to ask each time."""
        document = self.document
        sheets, names = document.Sheets.ElementNames, document.NamedRanges.ElementNames
        self.Worksheets = Collection(sheets, lambda name: Worksheet(self, name))
        self.Names = Collection(names, lambda name: Name(self, name))
        self.tables = {
            table.Name: sheets[table.DataArea.Sheet] for table in document.DatabaseRanges
        }

    @property
    def Date1904(self):
        return self.document.NullDate.Year == 1904

    def format(self, key):
        if key not in self._formats:
            found = self.document.NumberFormats.getByKey(key)
            self._formats[key] = found.Type & ~1, found.FormatString
        return self._formats[key]

    def format_key(self, code):
        formats = self.document.NumberFormats
        english = uno_module().createUnoStruct("com.sun.star.lang.Locale", "en", "US", "")
        key = formats.queryKey(code, english, True)
        return formats.addNew(code, english) if key == -1 else key

    def at(self, address):
        sheet = self.Worksheets(address.Sheet + 1)
        corners = (address.StartRow, address.StartColumn, address.EndRow, address.EndColumn)
        return Range(sheet, *(k + 1 for k in corners))


class Name:
    def __init__(self, book, name):
        self.book, self.Name, self.uno = book, name, book.document.NamedRanges.getByName(name)

    @property
    def RefersToRange(self):
        if self.uno.ReferredCells is None:
            raise ComError("The name refers to no cells")
        return self.book.at(self.uno.ReferredCells.RangeAddress)

    def _point(self, formula):
        sheet, cells = re.fullmatch(r"=(.+)!(\$[A-Z]+\$\d+(?::\$[A-Z]+\$\d+)?)", formula).groups()
        quoted = sheet if sheet.startswith("'") else f"'{sheet}'"
        self.uno.Content = f"${quoted}.{cells}"
        self.book.document.calculate()  # Left to the next write, this takes LibreOffice minutes.

    RefersTo = property(None, _point)


class Tab:
    def __init__(self, sheet):
        self.sheet = sheet

    def _colour(self, blue_green_red):
        self.sheet.uno.TabColor = int.from_bytes(blue_green_red.to_bytes(3, "little"), "big")

    Color = property(None, _colour)


class Worksheet:
    Tab = property(Tab)

    def __init__(self, book, name):
        self.Parent, self._name, self.filtered = book, name, set()
        self.filtered_by = "buttons"
        """Or "advanced", which takes a table's buttons away; "unseen" if FilterMode misses it."""
        tables = [table for table, sheet in book.tables.items() if sheet == name]
        self.ListObjects = Collection(tables, lambda table: ListObject(self, table))
        self.uno_cells = cache(lambda *corners: self.uno.getCellRangeByPosition(*corners))

    @property
    def Name(self):
        return self._name

    @Name.setter
    def Name(self, name):
        self.uno.Name = self._name = name
        self.Parent.look_again()

    @cached_property
    def uno(self):
        return self.Parent.document.Sheets.getByName(self.Name)

    def Range(self, first, last=None):
        if last is not None:
            return Range(self, first.Row, first.Column, last.bottom, last.right)
        corners = re.findall(r"\$?([A-Z]+)\$?(\d+)", first)
        (top, left), (bottom, right) = (
            (int(row), sum((ord(c) - 64) * 26**k for k, c in enumerate(reversed(letters))))
            for letters, row in (corners[0], corners[-1])
        )
        assert 0 < top <= bottom and left <= right, first
        return Range(self, top, left, bottom, right)

    def Cells(self, row, column):
        return Range(self, row, column, row, column)

    @property
    def UsedRange(self):
        cursor = self.uno.createCursor()
        cursor.gotoStartOfUsedArea(False)
        cursor.gotoEndOfUsedArea(True)
        return self.Parent.at(cursor.RangeAddress)

    @property
    def Visible(self):
        return -1 if self.uno.IsVisible else 0

    @Visible.setter
    def Visible(self, visible):
        self.uno.IsVisible = bool(visible)

    @property
    def ProtectContents(self):
        return self.uno.isProtected()

    @property
    def FilterMode(self):
        """As in Excel, it does not tell of the filters of tables."""
        return bool(self.filtered) and (
            self.filtered_by == "advanced" or not self.ListObjects.Count
        )

    def ShowAllData(self):
        if not self.FilterMode:
            raise ComError("ShowAllData method of Worksheet class failed")
        self.filtered = set()

    def Activate(self):
        if not self.uno.IsVisible:
            raise ComError("A hidden sheet cannot be activated")
        self.Parent.active = self.Name


class AutoFilter:
    def __init__(self, sheet):
        self.sheet, self.FilterMode = sheet, bool(sheet.filtered)

    def ShowAllData(self):
        self.sheet.filtered = set()


class EntireRow:
    def __init__(self, cells):
        self.cells = cells

    def _hide(self, hidden):
        assert not hidden
        self.cells.Worksheet.filtered -= set(range(self.cells.Row, self.cells.bottom + 1))

    Hidden = property(None, _hide)


class Font:
    def __init__(self, portions):
        self.portions = portions

    @property
    def Strikethrough(self):
        found = {bool(portion.CharStrikeout) for portion in self.portions()}
        return found.pop() if len(found) == 1 else None


class ListObject:
    def __init__(self, sheet, name):
        self.sheet, self.Name = sheet, name
        self.uno = sheet.Parent.document.DatabaseRanges.getByName(name)

    @property
    def Range(self):
        return self.sheet.Parent.at(self.uno.DataArea)

    @property
    def ShowAutoFilter(self):
        return self.uno.AutoFilter and self.sheet.filtered_by == "buttons"

    @property
    def AutoFilter(self):
        return AutoFilter(self.sheet) if self.ShowAutoFilter else None

    @property
    def ShowTotals(self):
        return self.uno.TotalsRow

    @ShowTotals.setter
    def ShowTotals(self, shown):
        old, kept = self.Range, self.sheet.Parent.totals
        bottom = old.bottom + 1 if shown else old.bottom - 1
        last = max(bottom, old.bottom)
        row = Range(self.sheet, last, old.Column, last, old.right)
        if shown:
            assert not any(row.uno.FormulaArray[0]), "The totals row would cover other cells"
            row.uno.FormulaArray = kept.get(self.Name) or [["Total"] + [""] * (row.width - 1)]
        else:
            kept[self.Name] = row.uno.FormulaArray
            row.uno.clearContents(CONTENTS)
        self.uno.TotalsRow = shown
        self.uno.DataArea = Range(self.sheet, old.Row, old.Column, bottom, old.right).address

    def Resize(self, new):
        old = self.Range
        new.change("resize")
        if self.ShowTotals or new.Row != old.Row or new.height < 2:
            raise ComError("The table cannot be resized so")
        self.uno.DataArea = new.address
        first = Range(self.sheet, old.Row + 1, old.Column, old.Row + 1, old.right)
        for column, formula in enumerate(first.uno.FormulaArray[0], old.Column):
            if formula.startswith("=") and new.bottom > old.bottom:  # A calculated column.
                down = uno_module().Enum("com.sun.star.sheet.FillDirection", "TO_BOTTOM")
                Range(self.sheet, old.Row + 1, column, new.bottom, column).uno.fillAuto(down, 1)


class Columns:
    def __init__(self, cells):
        self.cells, self.Count = cells, cells.width

    def __call__(self, number):
        return self.cells(1, number)

    Item = __call__


class Range:
    def __init__(self, sheet, top, left, bottom, right):
        self.Worksheet, self.book = sheet, sheet.Parent
        self.Row, self.Column, self.bottom, self.right = top, left, bottom, right
        self.height, self.width = bottom - top + 1, right - left + 1
        self.Count = self.height * self.width
        self.Rows, self.Columns = SimpleNamespace(Count=self.height), Columns(self)

    @property
    def uno(self):
        corners = (self.Column, self.Row, self.right, self.bottom)
        return self.Worksheet.uno_cells(*(k - 1 for k in corners))

    @property
    def address(self):
        return self.uno.RangeAddress

    @property
    def Address(self):
        corners = ((self.Row, self.Column), (self.bottom, self.right))
        return ":".join(dict.fromkeys(f"${_letters(column)}${row}" for row, column in corners))

    def GetAddress(self, row_absolute, column_absolute, style, external):
        assert row_absolute and column_absolute and style == 1 and external
        owner = f"[{self.book.Name}]{self.Worksheet.Name}".replace("'", "''")
        return f"'{owner}'!{self.Address}"

    def __call__(self, row, column):
        return self.Worksheet.Cells(self.Row + row - 1, self.Column + column - 1)

    def _cells_of(self, area):
        for row in range(area.StartRow + 1 - self.Row, area.EndRow + 2 - self.Row):
            for k in range(area.StartColumn + 1 - self.Column, area.EndColumn + 2 - self.Column):
                yield row, k

    def _bare(self, rows):
        return rows[0][0] if self.Count == 1 else tuple(map(tuple, rows))

    def errors(self, data):
        return {
            (row, k): self.uno.getCellByPosition(k, row).String
            for row, cells in enumerate(data)
            for k, cell in enumerate(cells)
            if cell is None
        }

    def plain_rows(self):
        data = self.uno.getDataArray()
        rows = [[None if cell == "" else cell for cell in row] for row in data]
        for (row, k), text in self.errors(data).items():
            rows[row][k] = error_code(text)
        return rows

    def rows(self):
        rows = self.plain_rows()
        if numbers := self._around(rows, lambda cell: isinstance(cell, float)):
            for key, area in numbers._formats():
                if convert := _DISGUISES.get(self.book.format(key)[0]):
                    days = 1462 if convert is _as_date and self.book.Date1904 else 0
                    for row, k in self._cells_of(area):
                        if isinstance(rows[row][k], float):
                            rows[row][k] = convert(rows[row][k] + days)
        return rows

    def _around(self, rows, wanted):
        """The least range that holds the wanted cells: each style in it costs UNO an object."""
        found = [(r, k) for r, row in enumerate(rows, 1) for k, c in enumerate(row, 1) if wanted(c)]
        if not found:
            return None
        down, across = zip(*found, strict=True)
        return self.Worksheet.Range(self(min(down), min(across)), self(max(down), max(across)))

    def _formats(self):
        if self.uno.getPropertyState("NumberFormat").value != "AMBIGUOUS_VALUE":
            return [(self.uno.NumberFormat, self.address)]
        alike = self.uno.getUniqueCellFormatRanges()
        found = [(cells.NumberFormat, cells.getRangeAddresses()) for cells in alike]
        return [(key, area) for key, areas in found for area in areas]

    @property
    def Value2(self):
        return self._bare(self.plain_rows())

    @property
    def Value(self):
        return self._bare(self.rows())

    @Value.setter
    def Value(self, rows):
        self.change("value")
        assert (len(rows), len(rows[0])) == (self.height, self.width)
        made = [[typed(cell) for cell in row] for row in rows]
        if hidden := self.Worksheet.filtered & set(range(self.Row, self.bottom + 1)):
            made = [made[0] if k > min(hidden) else row for k, row in enumerate(made, self.Row)]
        self._number_twin_headers(made)
        cells = self.uno
        cells.DataArray = [[content for content, _, _ in row] for row in made]
        for row, line in enumerate(made):
            for k, (_, formula, _) in enumerate(line):
                if formula:
                    cells.getCellByPosition(k, row).Formula = formula
        for k, column in enumerate(zip(*made, strict=True)):
            dates = [row for row, (_, _, is_date) in enumerate(column) if is_date]
            if dates and cells.getCellByPosition(k, dates[0]).NumberFormat == 0:
                for row in dates:
                    cells.getCellByPosition(k, row).NumberFormat = self.book.format_key("M/D/YY")

    def _number_twin_headers(self, made):
        for table in self.Worksheet.ListObjects if self.height == 1 else ():
            area = table.Range
            if area.Row == self.Row and area.Column <= self.Column <= area.right:
                headers = list(area.uno.DataArray[0])
                for k, (text, _, _) in enumerate(made[0], self.Column - area.Column):
                    headers[k] = f"{text}2" if text in headers[:k] + headers[k + 1 :] else text
                    made[0][k - self.Column + area.Column] = (headers[k], None, False)

    @property
    def Formula(self):
        rows = [[text.removeprefix("'") for text in row] for row in self.uno.FormulaArray]
        return self._bare(rows)

    @property
    def NumberFormat(self):
        keys = {key for key, _ in self._formats()}
        return self.book.format(keys.pop())[1] if len(keys) == 1 else None

    @NumberFormat.setter
    def NumberFormat(self, code):
        self.uno.NumberFormat = self.book.format_key(code)

    @property
    def MergeCells(self):
        cells = self._cells_of(self.address)
        merged = [self(row + 1, k + 1).MergeArea.Count > 1 for row, k in cells]
        return merged[0] if len(set(merged)) == 1 else None

    @property
    def MergeArea(self):
        cursor = self.Worksheet.uno.createCursorByRange(self.uno)
        cursor.collapseToMergedArea()
        return self.book.at(cursor.RangeAddress)

    EntireColumn = property(lambda self: self)
    EntireRow = property(EntireRow)

    @property
    def Font(self):
        def portions():
            cells = self.uno
            mixed = cells.getPropertyState("CharStrikeout").value == "AMBIGUOUS_VALUE"
            areas = cells.queryContentCells(FORMATTED).RangeAddresses
            texts = cells.getDataArray() if areas else ()
            # Cells of several lines, such as the help, count as rich and are slow to ask.
            rich = [
                portion
                for area in areas
                for row, k in self._cells_of(area)
                if self.Count == 1 or "\n" not in texts[row][k]
                for paragraph in cells.getCellByPosition(k, row).Text
                for portion in paragraph
            ]
            if rich and self.Count == 1:
                return rich
            return [*rich, *(cells.getUniqueCellFormatRanges() if mixed else [cells])]

        return Font(portions)

    def GetCharacters(self, start, length):
        cursor = self.uno.getCellByPosition(0, 0).createTextCursor()
        cursor.gotoStart(False)
        cursor.goRight(start - 1, False)
        cursor.goRight(length, True)
        return SimpleNamespace(Font=Font(lambda: [cursor]))

    @property
    def Hidden(self):
        return not self.uno.Columns.IsVisible

    @Hidden.setter
    def Hidden(self, hidden):
        self.uno.Columns.IsVisible = not hidden

    def change(self, how):
        application = self.book.Application
        application.before_write(self)
        if self.Worksheet.ProtectContents:
            raise ComError("The cell you're trying to change is on a protected sheet.")
        application.writes.append((self.Worksheet.Name, how, self.Address))

    def ClearContents(self):
        self.change("clear")
        self.uno.clearContents(CONTENTS)

    def AutoFilter(self, Field):
        assert 1 <= Field <= self.width
        if Field == self.width:
            self.Worksheet.filtered = set()

    def Insert(self, Shift, CopyOrigin=None):
        self.change("insert")
        mode = {-4121: "DOWN", -4161: "RIGHT"}[Shift]
        shift = uno_module().Enum("com.sun.star.sheet.CellInsertMode", mode)
        self.Worksheet.uno.insertCells(self.address, shift)
        self.Worksheet.uno_cells.cache_clear()  # UNO's ranges move with their cells.

    def Delete(self, Shift):
        self.change("delete")
        mode = {-4162: "UP", -4159: "LEFT"}[Shift]
        shift = uno_module().Enum("com.sun.star.sheet.CellDeleteMode", mode)
        self.Worksheet.uno.removeRange(self.address, shift)
        self.Worksheet.uno_cells.cache_clear()


def _as_date(serial):
    if serial > 2_958_465:
        raise ComError("Out of present range")
    return DAY_ZERO + timedelta(seconds=round(serial * 86_400))


def _letters(column):
    return _letters((column - 1) // 26) + chr(65 + (column - 1) % 26) if column else ""


_DISGUISES = {
    DATE: _as_date,
    DATE_TIME: _as_date,
    CURRENCY: lambda number: round(Decimal(number), 4),
    LOGICAL: bool,
}
