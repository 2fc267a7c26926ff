"""Cells, rules and whole sheets, copied from a workbook that scxl has just built into another."""

import re
from copy import deepcopy
from itertools import count
from xml.etree.ElementTree import Element, SubElement, tostring

from scxl.workbook.upgrading.book import Book, StoredSheet
from scxl.workbook.upgrading.package import OFFICE, child

_STYLE_ORDER = "numFmts fonts fills borders cellStyleXfs cellXfs cellStyles dxfs"
_FIRST_OWN_FORMAT = 164
_SHAPES_IN_A_BLOCK = 1024


class Copier:
    """The target's formats and texts keep their numbers, so none of its sheets has to change."""

    def __init__(self, source: Book, target: Book) -> None:
        self.source, self.target = source, target
        self._theirs, self._ours = (
            book.package.xml(book.package.linked(book.part, "styles")[0])
            for book in (source, target)
        )
        self._added: dict[tuple[str, bytes], str] = {}
        self._styles: dict[str, str] = {}
        self._codes: dict[str, str] = {}

    def cell(self, cell: Element) -> Element:
        copy = deepcopy(cell)
        self._adapt(copy)
        return copy

    def styled(self, element: Element) -> Element:
        """A copy of a column or of a conditional format."""
        copy = deepcopy(element)
        for each in copy.iter():
            self._adapt(each)
        return copy

    def sheet(self, sheet: StoredSheet) -> StoredSheet:
        """The copy has yet to be given its place among the target's sheets."""
        package = self.target.package
        blocks = self._last_shape_block()
        part = package.take(self.source.package, sheet.part)
        entry = Element("sheet", sheet.entry.attrib)
        entry.set("r:id", package.link(self.target.part, f"{OFFICE}/worksheet", part))
        copy = StoredSheet(self.target, entry, part)
        for element in list(copy.root.iter()):
            self._adapt(element)
        for drawing in package.linked(part, "vmlDrawing"):
            package.parts[drawing] = _in_block(package.parts[drawing], blocks + 1)
        return copy

    def _last_shape_block(self) -> int:
        drawings = (d for name, d in self.target.package.parts.items() if name.endswith(".vml"))
        numbers = (int(n) for data in drawings for n in re.findall(rb"_x0000_s(\d+)", data))
        return max(numbers, default=0) // _SHAPES_IN_A_BLOCK

    def _adapt(self, element: Element) -> None:
        key = {"c": "s", "row": "s", "col": "style"}.get(element.tag, "")
        if key in element.attrib:
            element.set(key, self._style(element.attrib[key]))
        if "dxfId" in element.attrib:
            element.set("dxfId", self._highlight(element.attrib["dxfId"]))
        if element.tag == "c" and element.get("t") == "s":
            text = self.source.strings[int(element.findtext("v", ""))]
            element[:] = []
            element.set("t", "inlineStr")
            SubElement(element, "is").extend(deepcopy(list(text)))

    def _style(self, number: str) -> str:
        if number not in self._styles:
            style = self._item("cellXfs", number)
            for group in ("font", "fill", "border"):
                own = self._item(f"{group}s", style.attrib[f"{group}Id"])
                style.set(f"{group}Id", self._add(f"{group}s", own))
            style.set("numFmtId", self._number_format(style.attrib["numFmtId"]))
            style.set("xfId", "0")
            self._styles[number] = self._add("cellXfs", style)
        return self._styles[number]

    def _highlight(self, number: str) -> str:
        highlight = self._item("dxfs", number)
        for code in highlight.iter("numFmt"):
            if int(code.attrib["numFmtId"]) >= _FIRST_OWN_FORMAT:
                code.set("numFmtId", self._code(code.attrib["formatCode"]))
        return self._add("dxfs", highlight)

    def _number_format(self, number: str) -> str:
        own = self._theirs.find(f"numFmts/numFmt[@numFmtId='{number}']")
        return number if own is None else self._code(own.attrib["formatCode"])

    def _code(self, code: str) -> str:
        if code not in self._codes:
            listed = {f.get("formatCode"): f for f in self._ours.iterfind("numFmts/numFmt")}
            if code not in listed:
                taken = {each.get("numFmtId") for each in self._ours.iter("numFmt")}
                free = next(str(k) for k in count(_FIRST_OWN_FORMAT) if str(k) not in taken)
                listed[code] = Element("numFmt", numFmtId=free, formatCode=code)
                self._add("numFmts", listed[code])
            self._codes[code] = listed[code].attrib["numFmtId"]
        return self._codes[code]

    def _item(self, group: str, number: str) -> Element:
        return deepcopy(child(self._theirs, group, _STYLE_ORDER)[int(number)])

    def _add(self, group: str, item: Element) -> str:
        key = group, tostring(item)
        if key not in self._added:
            items = child(self._ours, group, _STYLE_ORDER)
            self._added[key] = str(len(items))
            items.append(item)
            items.set("count", str(len(items)))
        return self._added[key]


def _in_block(buttons: bytes, block: int) -> bytes:
    """Excel numbers the buttons and notes of each sheet from a block that no other sheet has."""

    def renumbered(found: re.Match[bytes]) -> bytes:
        return b"_x0000_s%d" % (block * _SHAPES_IN_A_BLOCK + int(found[1]) % _SHAPES_IN_A_BLOCK)

    buttons = re.sub(rb'(<o:idmap [^>]*data=")[^"]*', rb"\g<1>%d" % block, buttons)
    return re.sub(rb"_x0000_s(\d+)", renumbered, buttons)
