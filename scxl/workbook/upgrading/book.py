"""A workbook file's sheets, cells, tables and names, as XML that can be changed in place."""

import re
from bisect import bisect_left
from collections.abc import Iterator
from functools import cached_property
from xml.etree.ElementTree import Element, SubElement

from openpyxl.utils.cell import column_index_from_string

from scxl.common.cells import Area, address
from scxl.workbook.upgrading.package import OFFICE, EditablePackage, child, link_id
from scxl.workbook.upgrading.references import Place, area_of, places_in

BOOK_ORDER = """fileVersion fileSharing workbookPr mc:AlternateContent xr:revisionPtr
    workbookProtection bookViews sheets functionGroups externalReferences definedNames calcPr"""
SHEET_ORDER = """sheetPr dimension sheetViews sheetFormatPr cols sheetData sheetCalcPr
    sheetProtection protectedRanges scenarios autoFilter sortState dataConsolidate customSheetViews
    mergeCells phoneticPr conditionalFormatting dataValidations hyperlinks printOptions pageMargins
    pageSetup headerFooter rowBreaks colBreaks customProperties cellWatches ignoredErrors smartTags
    drawing legacyDrawing legacyDrawingHF drawingHF picture oleObjects controls mc:AlternateContent
    webPublishItems tableParts"""
CellPosition = tuple[int, int]
"""A row and a column, from 1."""


class Book:
    def __init__(self, data: bytes) -> None:
        self.package = EditablePackage(data)
        (self.part,) = self.package.linked("", "officeDocument")
        self.root = self.package.xml(self.part)
        self.root.set("xmlns:r", OFFICE)
        targets = {link.id: link.target for link in self.package.links(self.part)}
        entries = child(self.root, "sheets", BOOK_ORDER)
        self.sheets = [StoredSheet(self, entry, targets[link_id(entry)]) for entry in entries]
        self.names = {
            name: self.sheets[int(k)] if (k := name.get("localSheetId")) else None
            for name in self.root.iterfind("definedNames/definedName")
        }
        """Each defined name, with the sheet that it belongs to if it is not the whole book's."""

    def sheet(self, name: str) -> "StoredSheet | None":
        return next((s for s in self.sheets if s.name.casefold() == name.casefold()), None)

    @cached_property
    def strings(self) -> list[Element]:
        parts = self.package.linked(self.part, "sharedStrings")
        return self.package.xml(parts[0]).findall("si") if parts else []

    @cached_property
    def blocks(self) -> dict[str, Place]:
        """The cells that each of scxl's names stood for when the file was opened."""
        found = {}
        for name in self.names:
            places = list(places_in(name.text or ""))
            if is_ours(name.attrib["name"]) and len(places) == 1 and "(" not in (name.text or ""):
                found[name.attrib["name"]] = places[0]
        return found

    def saved(self) -> bytes:
        child(self.root, "sheets", BOOK_ORDER)[:] = [sheet.entry for sheet in self.sheets]
        for name, sheet in self.names.items():
            if sheet:
                name.set("localSheetId", str(self.sheets.index(sheet)))
        child(self.root, "definedNames", BOOK_ORDER)[:] = list(self.names)
        return self.package.saved()


def is_ours(name: str) -> bool:
    """Whether a defined name or a hidden sheet is one of scxl's."""
    return name.lower().startswith(("scxl_", "scxl."))


class StoredSheet:
    def __init__(self, book: Book, entry: Element, part: str) -> None:
        self.book, self.entry, self.part = book, entry, part

    @property
    def name(self) -> str:
        return self.entry.attrib["name"]

    @property
    def root(self) -> Element:
        return self.book.package.xml(self.part)

    def section(self, tag: str) -> Element:
        return child(self.root, tag, SHEET_ORDER)

    def linked(self, *kinds: str) -> list[Element]:
        package = self.book.package
        return [package.xml(part) for part in package.linked(self.part, *kinds)]

    @property
    def tables(self) -> list[Element]:
        return self.linked("table")

    def table(self, name: str) -> Element | None:
        return next((t for t in self.tables if table_name(t).casefold() == name.casefold()), None)

    @cached_property
    def cells(self) -> dict[CellPosition, Element]:
        found, number = {}, 0
        for row in self.root.iterfind("sheetData/row"):
            number, column = int(row.get("r", number + 1)), 0
            row.set("r", str(number))
            for cell in row.iterfind("c"):
                if "r" in cell.attrib:
                    column = _column_of(cell)
                else:
                    cell.set("r", address(number, column := column + 1))
                found[number, column] = cell
        return found

    def filled(self) -> Iterator[tuple[CellPosition, Element]]:
        for position, cell in self.cells.items():
            if len(cell) and (cell.find("f") is not None or self.text(*position)):
                yield position, cell

    def text(self, row: int, column: int) -> str:
        """What a cell holds, or what its formula last gave."""
        cell = self.cells.get((row, column))
        if cell is None:
            return ""
        value = cell.findtext("v", "")
        item = self.book.strings[int(value)] if value and cell.get("t") == "s" else cell.find("is")
        if item is None:
            return value
        runs = (*item.iterfind("t"), *item.iterfind("r/t"))
        return unescaped("".join(run.text or "" for run in runs))

    def formula(self, row: int, column: int) -> str | None:
        cell = self.cells.get((row, column))
        return None if cell is None else cell.findtext("f")

    def row(self, number: int) -> Element:
        """It is added if need be."""
        _ = self.cells
        rows = self.section("sheetData")
        k = bisect_left(rows, number, key=lambda row: int(row.attrib["r"]))
        if k == len(rows) or int(rows[k].attrib["r"]) != number:
            rows.insert(k, Element("row", r=str(number)))
        return rows[k]

    def put(self, row: int, column: int, cell: Element) -> None:
        line = self.row(row)
        line.attrib.pop("spans", None)
        if (row, column) in self.cells:
            line.remove(self.cells[row, column])
        cell.set("r", address(row, column))
        line.insert(sum(_column_of(c) < column for c in line.iterfind("c")), cell)
        self.cells[row, column] = cell

    def write(self, row: int, column: int, value: str | int) -> None:
        """The cell keeps its format."""
        cell, old = Element("c"), self.cells.get((row, column))
        if old is not None and "s" in old.attrib:
            cell.set("s", old.attrib["s"])
        if isinstance(value, str):
            cell.set("t", "inlineStr")
            SubElement(SubElement(cell, "is"), "t", {"xml:space": "preserve"}).text = value
        else:
            SubElement(cell, "v").text = str(value)
        self.put(row, column, cell)


def _column_of(cell: Element) -> int:
    return column_index_from_string(cell.attrib["r"].rstrip("0123456789"))


def table_name(table: Element) -> str:
    return table.attrib["displayName"]


def headings(table: Element) -> dict[int, str]:
    """By sheet column."""
    columns = enumerate(table.iterfind("tableColumns/tableColumn"), extent(table).left)
    return {k: unescaped(column.attrib["name"]) for k, column in columns}


def extent(element: Element) -> Area:
    return area_of(element.attrib["ref"])


def areas(rule: Element) -> list[Area]:
    """The cells that a validation or a conditional format applies to."""
    text = rule.get("sqref") or rule.findtext("xm:sqref", "")
    return [area_of(part) for part in text.split()]


def unescaped(text: str) -> str:
    return re.sub("_x([0-9A-Fa-f]{4})_", lambda code: chr(int(code[1], 16)), text)
