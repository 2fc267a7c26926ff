"""Makes room on a sheet as Excel's Insert does. Formulas follow by way of `Changes`."""

import re
from dataclasses import dataclass
from xml.etree.ElementTree import Element

from scxl.common.cells import Area, address
from scxl.workbook.upgrading.book import StoredSheet, extent
from scxl.workbook.upgrading.package import named
from scxl.workbook.upgrading.references import LAST_COLUMN, LAST_ROW, area_of, like

_NOTE = re.compile(rb"<(\w+):ClientData ObjectType=.Note.*?</\1:ClientData>", re.DOTALL)
_WITH_CELLS = ("table", "comments", "threadedComment")


@dataclass(frozen=True)
class Opening:
    """New rows or columns."""

    after: int = 0
    size: int = 0

    def moved(self, number: int) -> int:
        return number + self.size * (number > self.after)

    def splits(self, span: range) -> bool:
        return self.size > 0 and self.after in span[:-1]


@dataclass(frozen=True)
class Insertion:
    rows: Opening = Opening()
    columns: Opening = Opening()

    def __bool__(self) -> bool:
        return bool(self.rows.size or self.columns.size)

    def moved(self, area: Area) -> Area:
        top, bottom = (min(self.rows.moved(k), LAST_ROW) for k in (area.top, area.bottom))
        left, right = (min(self.columns.moved(k), LAST_COLUMN) for k in (area.left, area.right))
        return Area(top, left, bottom, right)


def unbreakable(sheet: StoredSheet) -> list[Area]:
    """Tables, pivot tables and array formulas: nothing may be inserted through them."""
    arrays = (f for f in sheet.root.iter("f") if f.get("t") in ("array", "dataTable"))
    pivots = (place for pivot in sheet.linked("pivotTable") for place in pivot.iter("location"))
    return [extent(each) for each in (*sheet.tables, *pivots, *arrays) if "ref" in each.attrib]


def insert_into(sheet: StoredSheet, insertion: Insertion) -> None:
    cells = {
        (insertion.rows.moved(row), insertion.columns.moved(column)): cell
        for (row, column), cell in sheet.cells.items()
    }
    for row in sheet.root.iterfind("sheetData/row"):
        row.attrib.pop("spans", None)
        row.set("r", str(insertion.rows.moved(int(row.attrib["r"]))))
    for position, cell in cells.items():
        cell.set("r", address(*position))
    sheet.cells = {
        (r, c): cell for (r, c), cell in cells.items() if r <= LAST_ROW and c <= LAST_COLUMN
    }
    if len(sheet.cells) < len(cells):  # Formats that reached the edge of the sheet.
        kept, rows = set(sheet.cells.values()), sheet.section("sheetData")
        rows[:] = [row for row in rows if int(row.attrib["r"]) <= LAST_ROW]
        for row in rows:
            row[:] = [cell for cell in row if cell in kept]
    pivots = [place for pivot in sheet.linked("pivotTable") for place in pivot.iter("location")]
    for root in (sheet.root, *sheet.linked(*_WITH_CELLS), *pivots):
        _move_areas(root, insertion)
    _move_columns(sheet, insertion.columns)
    _move_counts(sheet, insertion)
    for drawing in sheet.linked("drawing"):
        _move_drawings(drawing, insertion)
    parts = sheet.book.package.parts
    for part in sheet.book.package.linked(sheet.part, "vmlDrawing"):
        parts[part] = _NOTE.sub(lambda note: _moved_note(note[0], insertion), parts[part])


def _move_areas(root: Element, insertion: Insertion) -> None:
    def moved(text: str) -> str:
        return " ".join(like(part, insertion.moved(area_of(part))) for part in text.split())

    for element in root.iter():
        for key in ("ref", "sqref", "activeCell", "topLeftCell", "r1", "r2"):
            if key in element.attrib:
                element.set(key, moved(element.attrib[key]))
        if element.tag == "xm:sqref":
            element.text = moved(element.text or "")


def _move_columns(sheet: StoredSheet, gap: Opening) -> None:
    """The new columns are left with no width or format."""
    for group in sheet.root.iterfind("cols"):
        pieces = []
        for column in group:
            first, last = int(column.attrib["min"]), int(column.attrib["max"])
            for low, high in ((first, min(last, gap.after)), (max(first, gap.after + 1), last)):
                low, high = gap.moved(low), min(gap.moved(high), LAST_COLUMN)
                if low <= high:
                    pieces.append(Element("col", column.attrib, min=str(low), max=str(high)))
        group[:] = pieces


def _move_counts(sheet: StoredSheet, insertion: Insertion) -> None:
    """Frozen panes and page breaks."""
    for gap, split, breaks in (
        (insertion.rows, "ySplit", "rowBreaks"),
        (insertion.columns, "xSplit", "colBreaks"),
    ):
        counts = [(p, split) for p in sheet.root.iter("pane") if "frozen" in p.get("state", "")]
        for element, key in (*counts, *((b, "id") for b in sheet.root.iterfind(f"{breaks}/brk"))):
            if key in element.attrib:
                element.set(key, str(gap.moved(int(float(element.attrib[key])))))


def _move_drawings(drawing: Element, insertion: Insertion) -> None:
    """Charts and pictures keep their size. Buttons, which are not direct children, stay put."""
    for anchor in (each for each in drawing if each.tag.endswith("Anchor")):
        for gap, tag in ((insertion.rows, "row"), (insertion.columns, "col")):
            ends = list(named(anchor, tag))
            if ends and int(ends[0].text or 0) >= gap.after:
                for end in ends:
                    end.text = str(int(end.text or 0) + gap.size)


def _moved_note(note: bytes, insertion: Insertion) -> bytes:
    for gap, tag, ends in (
        (insertion.rows, b"Row", (2, 6)),
        (insertion.columns, b"Column", (0, 4)),
    ):
        cell = re.search(rb":%s>\s*(\d+)" % tag, note)
        if cell and int(cell[1]) >= gap.after:
            note = note.replace(cell[0], b":%s>%d" % (tag, int(cell[1]) + gap.size))
            if box := re.search(rb"(?<=:Anchor>)[\s\d,-]+(?=</)", note):
                numbers = [
                    int(n) + gap.size * (k in ends) for k, n in enumerate(box[0].split(b","))
                ]
                note = note.replace(box[0], ", ".join(map(str, numbers)).encode())
    return note
