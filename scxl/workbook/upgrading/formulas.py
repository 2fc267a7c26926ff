"""Every formula of a workbook, wherever it stands: in cells, rules, names, tables and charts."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from html import escape, unescape
from xml.etree.ElementTree import Element

from scxl.workbook.upgrading.book import Book, StoredSheet, extent, table_name
from scxl.workbook.upgrading.package import link_id, named
from scxl.workbook.upgrading.references import Changes, area_of, filled, overlap, places_in

LINK = "a link"
_ANY_FORMULA = rb"<(\w+:)?(f[ >]|formula|cfvo|hyperlink |control)"
_IN_CONTROLS = ("fmlaLink", "fmlaRange", "fmlaTxbx", "linkedCell", "listFillRange", "textlink")
_IN_OLD_CONTROLS = re.compile(rb"(?<=:Fmla)((?:Link|Range|Txbx)>)([^<]+)(?=</)")


@dataclass(frozen=True)
class StoredFormula:
    element: Element
    sheet: str
    where: str
    """A cell, or else words such as `a chart`."""
    key: str = ""
    """The attribute that holds it, if the element's text does not."""
    table: str = ""

    @property
    def text(self) -> str:
        return (self.element.get(self.key) if self.key else self.element.text) or ""

    def follow(self, changes: Changes) -> None:
        text = changes.followed(self.text, self.sheet, self.table)
        if self.key:
            self.element.set(self.key, text)
        else:
            self.element.text = text


def formulas_on(sheet: StoredSheet) -> Iterator[StoredFormula]:
    package, name = sheet.book.package, sheet.name
    if package.holds(sheet.part, _ANY_FORMULA):
        yield from _in_cells(sheet)
        for section in (each for each in sheet.root if each.tag != "sheetData"):
            for element in section.iter():
                if element.tag in ("formula", "formula1", "formula2", "xm:f"):
                    yield StoredFormula(element, name, "a validation or a conditional format")
                elif element.tag == "cfvo" and "val" in element.attrib:
                    yield StoredFormula(element, name, "a conditional format", "val")
                elif (
                    element.tag == "hyperlink" and element.get("location") and not link_id(element)
                ):
                    yield StoredFormula(element, name, LINK, "location")
            yield from _in_controls(section, name)
    for table in sheet.tables:
        for element in named(table, "calculatedColumnFormula", "totalsRowFormula"):
            yield StoredFormula(element, name, "a table", table=table_name(table))
    for root in sheet.linked("ctrlProp", "drawing"):
        yield from _in_controls(root, name)
    for drawing in package.linked(sheet.part, "drawing"):
        for chart in package.linked(drawing, "chart", "chartEx"):
            yield from (StoredFormula(f, name, "a chart") for f in named(package.xml(chart), "f"))


def named_formulas(book: Book) -> Iterator[StoredFormula]:
    return (StoredFormula(name, "", f"the name {name.attrib['name']}") for name in book.names)


def follow_in_pivots(book: Book, changes: Changes) -> None:
    for cache in book.package.linked(book.part, "pivotCacheDefinition"):
        for source in book.package.xml(cache).iter("worksheetSource"):
            if "r:id" not in source.attrib:
                _follow_source(source, changes)


def follow_in_shapes(sheet: StoredSheet, changes: Changes) -> None:
    """The cells that form controls are tied to, and those that a click on a shape goes to."""

    def followed(found: re.Match[bytes]) -> bytes:
        text = changes.followed(unescape(found[2].decode(errors="replace")), sheet.name)
        return found[1] + escape(text, quote=False).encode()

    package = sheet.book.package
    for part in package.linked(sheet.part, "vmlDrawing"):
        package.parts[part] = _IN_OLD_CONTROLS.sub(followed, package.parts[part])
    for part in package.linked(sheet.part, "drawing"):
        for link in package.link_entries(part):
            if link.attrib["Target"].startswith("#"):
                link.set("Target", f"#{changes.followed(link.attrib['Target'][1:])}")


def unshare(sheet: StoredSheet, moving: Collection[str]) -> None:
    """A formula that is stored once for many cells is written out in each, if it refers to one of
    the `moving` sheets: those cells' references may not all move alike."""
    if not sheet.book.package.holds(sheet.part, rb"t=.shared"):
        return
    shared = [(at, f) for at, c in sheet.cells.items() for f in c if f.get("t") == "shared"]
    firsts = {
        f.get("si"): (at, f.text)
        for at, f in shared
        if f.text
        and any(
            name.casefold() in moving
            for name in (sheet.name, *(place.sheet for place in places_in(f.text)))
        )
    }
    for (row, column), formula in shared:
        if formula.get("si") in firsts:
            (top, left), text = firsts[formula.get("si")]
            formula.text = filled(text, row - top, column - left)
            formula.attrib = {k: v for k, v in formula.items() if k not in ("t", "si", "ref")}


def _in_cells(sheet: StoredSheet) -> Iterator[StoredFormula]:
    tables = [(extent(table), table_name(table)) for table in sheet.tables]
    for cell in sheet.cells.values():
        formula = cell.find("f")
        if formula is not None and formula.text:
            where = cell.attrib["r"]
            around = tables if "[" in formula.text else ()
            table = next((name for area, name in around if overlap(area, area_of(where))), "")
            yield StoredFormula(formula, sheet.name, where, table=table)


def _in_controls(root: Element, sheet: str) -> Iterator[StoredFormula]:
    for element in root.iter():
        yield from (
            StoredFormula(element, sheet, "a shape", k) for k in _IN_CONTROLS if element.get(k)
        )


def _follow_source(source: Element, changes: Changes) -> None:
    if name := source.get("name"):
        source.set("name", changes.names.get(name.casefold(), name))
    if sheet := source.get("sheet"):
        if "ref" in source.attrib:
            source.set("ref", changes.followed(source.attrib["ref"], sheet))
        source.set("sheet", changes.sheets.get(sheet.casefold(), sheet))
