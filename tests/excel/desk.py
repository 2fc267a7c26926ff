"""A planner open in LibreOffice, handled as its user would."""

from contextlib import contextmanager, suppress
from datetime import datetime

import xlwings as xw

from scxl.common.spelling import bare
from scxl.excel.editing import editing
from scxl.excel.planner import Planner
from scxl.excel.reading import read_inputs
from scxl.excel.writing import write_blocks
from scxl.planning.baseline import plan_with_baseline
from scxl.workbook.macros import project
from scxl.workbook.macros.build import build_planner
from scxl.workbook.sheets.freshness import OUT_OF_DATE
from tests.excel import engines, objects
from tests.excel.office import STUBS, properties, run_macro, settle

MADE = datetime(2027, 1, 4, 9, 30)


def stubbed_planner(network, result=None, baseline=None):
    """As scxl builds it, but for xlwings' own VBA, which LibreOffice cannot compile."""
    if network and not result:
        result, baseline = plan_with_baseline(network)
    modules = {name: text for name, text in project.modules().items() if name != "Dictionary.cls"}
    modules |= {path.name: path.read_text() for path in STUBS.iterdir()}
    return build_planner(network, result, baseline, made=MADE, modules=modules)


class Desk:
    def __init__(self, document, path, platform="windows"):
        self.document, self.path, self.platform = document, path, platform
        settle(document)
        self.excel = objects.Application(document)
        self.book = self.excel.book

    def macro(self, module, name, *arguments):
        return run_macro(self.document, module, name, *arguments)

    def commands(self):
        return self.macro("xlwings", "TakeCommands")[0].splitlines()

    def click(self, macro):
        """Runs a button's macro, then the command that it gave RunPython. Returns the messages."""
        self.macro("Clicks", macro)
        (command,) = self.commands()
        for record in (self.excel.alerts, self.excel.writes, self.excel.statuses):
            record.clear()
        with engines.call_from(self.excel, self.platform):
            exec(command, {})
        return list(self.excel.alerts)

    @contextmanager
    def planner(self):
        """What a button's function is given."""
        self.excel.writes.clear()
        with engines.call_from(self.excel, self.platform):
            yield Planner(xw.Book.caller())

    def write(self, *blocks):
        with self.planner() as planner, editing(planner) as edit:
            write_blocks(edit, blocks)

    def read(self):
        with self.planner() as planner:
            return read_inputs(planner)

    @contextmanager
    def typed(self, cell, value, shown=None):
        """An edit that is taken back afterwards."""
        cell = self.named(cell) if isinstance(cell, str) else cell
        before = cell.uno.getFormulaArray(), cell.uno.NumberFormat
        self.type(cell, value)
        if shown:
            cell.NumberFormat = shown
        try:
            yield cell
        finally:
            cell.uno.NumberFormat = before[1]
            cell.uno.setFormulaArray(before[0])

    @contextmanager
    def protected(self, name):
        self.sheet(name).uno.protect("")
        try:
            yield
        finally:
            self.sheet(name).uno.unprotect("")

    @property
    def out_of_date(self):
        return bool(self.named(OUT_OF_DATE).Value)

    @property
    def settings_of_excel(self):
        excel = self.excel
        return excel.Calculation, excel.ScreenUpdating, excel.EnableEvents, excel.StatusBar

    def sheet(self, name):
        return self.book.Worksheets(name)

    def table(self, name):
        return self.sheet(name).ListObjects(name)

    def named(self, name):
        return self.book.Names(name).RefersToRange

    def headers(self, name):
        return self.table(name).Range.rows()[0]

    def records(self, name):
        """The filled rows of a table, by header in lower case and with no spaces."""
        header, *rows = self.table(name).Range.rows()
        rows = rows[:-1] if self.table(name).ShowTotals else rows
        filled = [row for row in rows if any(cell is not None for cell in row)]
        return [dict(zip(map(bare, header), row, strict=True)) for row in filled]

    def cell(self, name, row, header):
        """`row` counts from the table's first."""
        column = [bare(text) for text in self.headers(name)].index(bare(header))
        return self.table(name).Range(row + 1, column + 1)

    def type(self, cell, value):
        cell = self.named(cell) if isinstance(cell, str) else cell
        cell.Value = [["" if value is None else value]]

    def edit(self, name, row, **values):
        """A row under the table joins it, as it does in Excel."""
        table, area = self.table(name), self.table(name).Range
        if row >= area.height:
            table.Resize(area.Worksheet.Range(area(1, 1), area(row + 1, area.width)))
        for header, value in values.items():
            self.type(self.cell(name, row, header), value)

    def setting(self, name):
        settings = [bare(row["setting"]) for row in self.records("Settings")]
        return self.cell("Settings", settings.index(bare(name)) + 1, "value")

    def add_column(self, name, header, cells):
        table, area = self.table(name), self.table(name).Range
        column = area.Worksheet.Range(area(1, area.width + 1), area(len(cells) + 1, area.width + 1))
        column.Value = [[cell] for cell in (header, *cells)]
        table.Resize(area.Worksheet.Range(area(1, 1), area(area.height, area.width + 1)))

    def add_sheet(self, name):
        self.document.Sheets.insertNewByName(name, self.document.Sheets.Count)
        self.book.look_again()
        return self.sheet(name)

    @property
    def figures(self):
        return {row["item"]: row["value"] for row in self.records("Summary")}

    def shown(self, sheet):
        return [cell for row in self.sheet(sheet).UsedRange.plain_rows() for cell in row if cell]

    def contents(self, sheets):
        """Every filled cell as it was entered, and where each table lies."""
        found = {}
        for sheet in map(self.sheet, sheets):
            used = sheet.UsedRange
            for row, texts in enumerate(used.uno.getFormulaArray(), used.Row):
                cells = enumerate(texts, used.Column)
                found |= {(sheet.Name, row, column): text for column, text in cells if text}
            found |= {table.Name: table.Range.Address for table in sheet.ListObjects}
        return found

    def save(self, path):
        """LibreOffice does not raise the workbook's events here."""
        with suppress(Exception):  # Release 1 has no such macro.
            self.macro("WaitingRows", "FillAllSheets")
        self.document.storeToURL(path.as_uri(), properties(FilterName="Calc MS Excel 2007 XML"))
        return path
