"""The planner that release 1 made, after an analyst has worked in it for a while."""

import base64
from io import BytesIO
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, fromstring

import xlsxwriter
from pyopenvba import ExcelFile, VBAModuleKind

from scxl.workbook.macros import project
from scxl.workbook.upgrading import assembling
from scxl.workbook.upgrading.book import Book
from scxl.workbook.upgrading.copying import Copier
from scxl.workbook.upgrading.references import area_of
from tests.excel.desk import STUBS

STORED = Path(__file__).parents[1] / "release1" / "stored"
PIXEL = base64.b64decode(
    "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mP8z8BQDwAEhQGAhKmMIQAAAABJRU5ErkJggg=="
)
REPORT = {
    "=Disruptions!J12": "=Disruptions!J20",
    "=SUM(Disruptions!$J$12:$J$13)": "=SUM(Disruptions!$J$20:$J$21)",
    '=COUNTIF(Disruptions[Change *],"set")': '=COUNTIF(Disruptions[Change],"set")',
    "=COUNTA(Nodes[Group])": "=COUNTA(Nodes[Own Group])",
    "=VLOOKUP(Orders!A6,Orders!A:M,13,FALSE)": "=VLOOKUP(Orders!A6,Orders!A:M,13,FALSE)",
    "=Supply!K6": "=Supply!L6",
    "=SUM(OrderPlan[Quantity])": "=SUM(OrderPlan[Quantity])",
    "=Calendar!B2+SUM(Materials[Weight])": "='Own Calendar'!B2+SUM(Own_Materials[Weight])",
    '="Calendar!B2 "&Forecast': '="Calendar!B2 "&Own_Forecast',
}
"""The formulas down column A of the sheet Report, and what they have to become."""


class Workbench:
    def __init__(self, path=STORED / "planner.xlsm"):
        self.book = Book(path.read_bytes())

    def type(self, sheet, cell, value, formula=None, **attributes):
        sheet, area = self.book.sheet(sheet), area_of(cell)
        sheet.write(area.top, area.left, value)
        if formula is not None:
            element = sheet.cells[area.top, area.left]
            element[:] = [Element("f", attributes), Element("v")]
            element[0].text, element[1].text = formula, str(value)
            element.attrib |= {"t": "str"} if isinstance(value, str) else {}

    def name(self, name, formula):
        element = Element("definedName", name=name)
        element.text = formula
        self.book.names[element] = None

    def add_sheets(self, draw):
        stream = BytesIO()
        with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
            draw(book)
        source = Book(stream.getvalue())
        copier = Copier(source, self.book)
        self.book.sheets += [assembling.added(copier, sheet) for sheet in source.sheets]

    def add_rule(self, sheet, xml):
        self.book.sheet(sheet).section("dataValidations").append(fromstring(xml))

    def add_column(self, name, heading):
        sheet = self.book.sheet(name)
        area = area_of((table := sheet.table(name)).get("ref"))
        sheet.write(area.top, area.right + 1, heading)
        SubElement(table.find("tableColumns"), "tableColumn", id="99", name=heading)
        table.find("tableColumns").set("count", str(len(area.columns) + 1))
        for element in (table, table.find("autoFilter")):
            element.set("ref", f"A{area.top}:{chr(65 + area.right)}{area.bottom}")

    def save(self, path):
        assembling.finish(self.book)
        self.book.root.find("calcPr").attrib.pop("fullCalcOnLoad", None)
        path.write_bytes(self.book.saved())
        return path


def own_sheets(book):
    prices = book.add_worksheet("My prices")
    money = book.add_format({"num_format": '#,##0.000 "kr"', "bold": True, "bg_color": "#FFEE00"})
    prices.set_column(0, 0, 33)
    prices.write_column("A1", ["Wanted", 16, 19], money)
    prices.write_comment("A2", "Agreed by phone")
    prices.merge_range("C1:E1", "Spring", money)
    prices.data_validation("A2:A3", {"validate": "list", "source": "=Disruptions!$J$12:$J$13"})
    prices.conditional_format("A2:A3", {"type": "formula", "criteria": "=A2>17", "format": money})
    prices.insert_image("C3", "logo.png", {"image_data": BytesIO(PIXEL)})
    chart = book.add_chart({"type": "column"})
    chart.add_series({"values": "=Calendar!$B$2:$B$3"})
    prices.insert_chart("G2", chart)
    calendar = book.add_worksheet("Calendar")
    columns = [{"header": "Part"}, {"header": "Weight"}]
    rows = [["Plank", 4], ["Shelf", 7]]
    calendar.add_table("A1:B3", {"name": "Materials", "columns": columns, "data": rows})
    report = book.add_worksheet("Report")
    for row, formula in enumerate(REPORT):
        report.write_formula(row, 0, formula, None, 1)
    report.write_formula("C1", "=Dashboard!B9", None, "")


def used_planner(path):
    bench = Workbench()
    bench.add_sheets(own_sheets)
    bench.name("Uplift", "'My prices'!$A$3")
    bench.name("Forecast", "Calendar!$B$3")
    bench.type("Orders", "D6", 16, "'My prices'!A2")
    bench.type("Orders", "D7", 19, "Uplift")
    bench.type("Orders", "D8", 29, "SUM(Materials[Weight])+18")
    bench.type("Orders", "D9", 22, "MIN(22,SUM(OrderPlan[Quantity]))")
    bench.type("Supply", "K6", 77)
    bench.add_column("Disruptions", "Length")
    bench.type("Disruptions", "O12", 1, "ROW(A12)-ROW($A$11)", t="shared", si="0", ref="O12:O13")
    bench.type("Disruptions", "O13", 2, "", t="shared", si="0")
    bench.add_column("Purchases", "To")
    bench.type("Purchases", "G2", "Ann")
    bench.type("Promise an order", "H4", 7)
    limits = "<formula1>1</formula1><formula2>9</formula2>"
    bench.add_rule("Nodes", f'<dataValidation type="whole" sqref="F6">{limits}</dataValidation>')
    for column, value in zip("ABEFGH", ("deliver", "Shop", "Shelf", "00101", 2, 15), strict=True):
        bench.type("Accepted", f"{column}6", value)
    return bench.save(path)


def stubbed_modules():
    """Today's macros, but for xlwings' own, which LibreOffice cannot compile."""
    modules = {name: text for name, text in project.modules().items() if name != "Dictionary.cls"}
    return modules | {path.name: path.read_text() for path in STUBS.iterdir()}


def with_stubs(path):
    """The same change, made to a planner's own macros."""
    with ExcelFile(path) as file:
        vba = file.vba_project()
        vba.delete_module("Dictionary")
        for stub in STUBS.iterdir():
            text = "\r\n".join([*stub.read_text().splitlines(), ""])
            if stub.stem == "xlwings":
                file.set_module(stub.stem, text)
            else:
                kind = VBAModuleKind.other if stub.suffix == ".cls" else VBAModuleKind.standard
                vba.add_module(stub.stem, text, kind=kind)
        file.save()
    return path
