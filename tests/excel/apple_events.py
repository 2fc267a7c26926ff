"""Excel's AppleScript objects as appscript presents them, on top of the COM ones."""

import struct
from decimal import Decimal
from functools import cache
from types import SimpleNamespace
from unittest.mock import MagicMock

from xlwings import mac_dict

from tests.excel import objects

TERMS = {term[0] for term in (*mac_dict.properties, *mac_dict.commands, *mac_dict.elements)}


class Keywords:
    @cache  # noqa: B019
    def __getattr__(self, name):
        return type(name, (), {})()


k = Keywords()


def prop(get, put=None):
    return property(
        lambda self: SimpleNamespace(get=lambda: get(self.com), set=lambda v: put(self.com, v))
    )


def same(name):
    return prop(lambda com: getattr(com, name), lambda com, value: setattr(com, name, value))


class Reference:
    """It is looked up anew at each use, and does not fail before then."""

    def __init__(self, find):
        self._find = find

    def __init_subclass__(cls):
        own = {name for name in vars(cls) if not name.startswith(("_", "AS_"))}
        assert own - TERMS <= {"count"}, f"Excel for macOS has no {own - TERMS}"

    @property
    def com(self):
        return self._find()

    def exists(self):
        try:
            return self.com is not None
        except objects.ComError:
            return False


class Elements:
    def __init__(self, kind, find):
        self.kind, self.find = kind, find

    def __getitem__(self, key):
        return self.kind(cache(lambda: self.find(key)))


def _listed(rows):
    """One cell comes bare, and one row flat."""
    return rows if len(rows) != 1 else rows[0] if len(rows[0]) != 1 else rows[0][0]


def _values(cells):
    """Error cells are dropped from a range, so that what follows them shifts."""
    rows = [
        [
            "" if cell is None else float(plain) if isinstance(cell, Decimal) else cell
            for cell, plain in zip(*pair, strict=True)
            if type(cell) is not int
        ]
        for pair in zip(cells.rows(), cells.plain_rows(), strict=True)
    ]
    return k.missing_value if cells.Count == 1 and not rows[0] else _listed(rows)


def _texts(cells):
    data = cells.uno.getDataArray()
    rows = [[str(cell) for cell in row] for row in data]
    for (row, column), text in cells.errors(data).items():
        rows[row][column] = {"#VALUE!": "#WERT!"}.get(text, text)  # One of them in German.
    return _listed(rows)


def _formulas(cells):
    return cells.Formula if cells.Count == 1 else _listed([list(row) for row in cells.Formula])


def _or_missing(name):
    return prop(lambda com: k.missing_value if (v := getattr(com, name)) is None else v)


class Range(Reference):
    value = prop(_values, lambda com, rows: setattr(com, "Value", rows))
    value2 = prop(lambda com: _listed(com.plain_rows()))
    string_value, formula = prop(_texts), prop(_formulas)
    first_row_index, first_column_index = same("Row"), same("Column")
    number_format, merge_cells = _or_missing("NumberFormat"), _or_missing("MergeCells")
    hidden = same("Hidden")
    strikethrough = _or_missing("Strikethrough")
    font_object = property(lambda self: Range(lambda: self.com.Font))
    entire_row = property(lambda self: Range(lambda: self.com.EntireRow))
    entire_column = property(lambda self: Range(lambda: self.com.EntireColumn))
    columns = property(lambda self: self)
    merge_area = property(lambda self: Range(lambda: self.com.MergeArea))

    def get_address(self, external=False, row_absolute=True, column_absolute=True):
        cells = self.com
        return f"'[{cells.book.Name}]{cells.Worksheet.Name}'!" * external + cells.Address

    def count(self, each):
        return {k.row: self.com.height, k.column: self.com.width}[each]

    def clear_contents(self):
        self.com.ClearContents()

    def autofilter_range(self, field):
        self.com.AutoFilter(field)

    def insert_into_range(self, shift):
        self.com.Insert({k.shift_down: -4121, k.shift_to_right: -4161}[shift])

    def delete_range(self, shift):
        self.com.Delete({k.shift_up: -4162, k.shift_to_left: -4159}[shift])


class Table(Reference):
    name, total, show_autofilter = same("Name"), same("ShowTotals"), same("ShowAutoFilter")
    range_object = property(lambda self: Range(lambda: self.com.Range))

    def resize(self, range):
        self.com.Resize(range.com)


class Row(Reference):
    columns = property(lambda self: Elements(Range, lambda n: self.com(1, n)))


class Tab(Reference):
    color = prop(None, lambda com, rgb: setattr(com, "Color", int.from_bytes(rgb, "little")))


class Sheet(Reference):
    sheet_tab = property(lambda self: Tab(lambda: self.com.Tab))
    name, protect_contents, filter_mode = same("Name"), same("ProtectContents"), same("FilterMode")
    visible = prop(
        lambda com: k.sheet_visible if com.Visible else k.sheet_hidden,
        lambda com, value: setattr(com, "Visible", value),
    )
    cells = property(lambda self: Elements(Range, lambda address: self.com.Range(address)))
    rows = property(lambda self: Elements(Row, lambda n: self.com.Cells(n, 1)))
    list_objects = property(lambda self: Elements(Table, lambda key: self.com.ListObjects(key)))
    used_range = property(lambda self: Range(lambda: self.com.UsedRange))
    named_items = SimpleNamespace(name=SimpleNamespace(get=lambda: k.missing_value))

    def count(self, each):
        return {k.list_object: self.com.ListObjects}[each].Count

    def show_all_data(self):
        self.com.ShowAllData()

    def activate_object(self):
        self.com.Activate()


class Name(Reference):
    name, references = same("Name"), same("RefersTo")
    reference_range = property(lambda self: Range(lambda: self.com.RefersToRange))


class Book(Reference):
    name, date_1904 = same("Name"), same("Date1904")
    worksheets = property(lambda self: Elements(Sheet, lambda key: self.com.Worksheets(key)))
    named_items = property(lambda self: Elements(Name, lambda key: self.com.Names(key)))
    active_sheet = property(lambda self: self.worksheets[self.com.active or 1])

    def count(self, each):
        return {k.worksheet: self.com.Worksheets}[each].Count


_MODES = {objects.AUTOMATIC: k.calculation_automatic, objects.MANUAL: k.calculation_manual}


class Application(Reference):
    screen_updating, enable_events = same("ScreenUpdating"), same("EnableEvents")
    status_bar = same("StatusBar")
    calculation = prop(
        lambda com: _MODES[com.Calculation],
        lambda com, mode: setattr(com, "Calculation", {v: n for n, v in _MODES.items()}[mode]),
    )
    workbooks = property(lambda self: Elements(Book, lambda key: self.com.Workbooks(key)))

    def __init__(self, application, process):
        super().__init__(lambda: application)
        self.AS_appdata = MagicMock()
        self.AS_appdata.target().addressdesc.coerce().data = struct.pack("i", process)

    def count(self, each):
        return {k.workbook: self.com.Workbooks}[each].Count

    def calculate(self):
        self.com.Calculate()

    def run_VB_macro(self, macro, **arguments):
        return self.com.Run(macro, *arguments.values())
