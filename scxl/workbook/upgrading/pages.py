"""The sheets that scxl draws and the upgrade draws anew, such as the Dashboard and the forms."""

from collections import Counter
from collections.abc import Iterator
from functools import cache, cached_property
from pathlib import Path
from xml.etree.ElementTree import Element

from scxl.common.cells import Area, address
from scxl.workbook.upgrading.book import Book, CellPosition, StoredSheet, extent, is_ours
from scxl.workbook.upgrading.package import link_id, named
from scxl.workbook.upgrading.references import Place, names_in, overlap, places_in, with_places

_LABEL = 40
"""A text is known by this many of its first characters."""


class RedrawnPage:
    def __init__(self, old: StoredSheet, new: StoredSheet | None) -> None:
        self.old, self.new, self.name = old, new, old.name
        self._meanings = {}
        if not is_ours(old.name):
            self._meanings = {position: _meaning(old, *position) for position, _ in old.filled()}

    def counterpart(self, area: Area) -> Place | None:
        """The cells of the new page that show what these did."""
        first, last = self._cell(area.top, area.left), self._cell(area.bottom, area.right)
        if first is None or last is None or self.new is None:
            return None
        found = Area(*first, *last)
        alike = (len(found.rows), len(found.columns)) == (len(area.rows), len(area.columns))
        return Place(self.new.name, found) if alike else None

    def additions(self) -> list[str]:
        """What the user has put on the page: cells, and words for anything else."""
        if is_ours(self.name):
            return []
        cells = [address(*at) for at, _ in self.old.filled() if not self._is_drawn(*at)]
        others = {
            "notes": self.old.linked("comments"),
            "tables": self.old.linked("table", "pivotTable"),
            "charts or pictures": [a for _, a, is_drawn in self._drawings() if not is_drawn],
        }
        return [*cells, *(words for words, found in others.items() if found)]

    def retire(self) -> None:
        """Leaves it with the values that it showed, and with what the user has put there."""
        for position, cell in list(self.old.filled()):
            if self._is_drawn(*position):
                cell[:] = [each for each in cell if each.tag != "f"]
                cell.attrib.pop("cm", None)
                if cell.get("t") == "str":
                    self.old.write(*position, self.old.text(*position))
        for part, anchor, is_drawn in list(self._drawings()):
            if is_drawn:
                self.old.book.package.xml(part).remove(anchor)
                for chart in named(anchor, "chart"):
                    self.old.book.package.unlink(part, link_id(chart))
        for group in list(named(self.old.root, "conditionalFormatting", "dataValidations")):
            group[:] = [rule for rule in group if "scxl" not in "".join(rule.itertext())]
            group.attrib.pop("count", None)
            if not len(group) and group in self.old.root:
                self.old.root.remove(group)

    def form_cells(self) -> Iterator[tuple[CellPosition, CellPosition]]:
        """Each cell that takes an answer: where it was, and where it is now."""
        for name, (sheet, area) in self.old.book.blocks.items():
            to = self.new and self.new.book.blocks.get(name)
            if to and sheet == to.sheet == self.name and len(area.rows) * len(area.columns) == 1:
                yield (area.top, area.left), (to.area.top, to.area.left)

    def _cell(self, row: int, column: int) -> CellPosition | None:
        if self.new is None:
            return None
        if block := _block_at(self.old.book, Place(self.name, Area(row, column, row, column))):
            name, down, right = block
            if to := self.new.book.blocks.get(name):
                return to.area.top + down, to.area.left + right
        for merged in self._merged:
            if overlap(merged, Area(row, column, row, column)) and (row, column) != (
                merged.top,
                merged.left,
            ):
                corner = self._cell(merged.top, merged.left)
                return corner and (corner[0] + row - merged.top, corner[1] + column - merged.left)
        meaning = self._meanings.get((row, column), "")
        if meaning and meaning == _meaning(self.new, row, column):
            return row, column
        return self._by_meaning.get(meaning)

    @cached_property
    def _merged(self) -> list[Area]:
        return [extent(each) for each in self.old.root.iter("mergeCell")]

    @cached_property
    def _by_meaning(self) -> dict[str, CellPosition]:
        meanings = {at: _meaning(self.new, *at) for at, _ in self.new.filled()} if self.new else {}
        counts = Counter(meanings.values())
        return {meaning: at for at, meaning in meanings.items() if counts[meaning] == 1}

    @cached_property
    def _labels(self) -> set[str]:
        new = self.new
        today = {_label(new, *position) for position, _ in new.filled()} if new else set()
        return today | _labels_of_release_1()

    def _is_drawn(self, row: int, column: int) -> bool:
        return (
            _reads_scxl(self.old.formula(row, column) or "")
            or _label(self.old, row, column) in self._labels
            or bool(_block_at(self.old.book, Place(self.name, Area(row, column, row, column))))
        )

    def _drawings(self) -> Iterator[tuple[str, Element, bool]]:
        """Each chart, picture and shape but the buttons, and whether scxl drew it."""
        package = self.old.book.package
        for part in package.linked(self.old.part, "drawing"):
            targets = {link.id: link.target for link in package.links(part)}
            for anchor in package.xml(part):
                charts = [package.xml(targets[link_id(c)]) for c in named(anchor, "chart")]
                if anchor.tag.endswith("Anchor") or not any(named(anchor, "sp")):
                    sources = (f.text or "" for chart in charts for f in named(chart, "f"))
                    yield part, anchor, any(map(_reads_scxl, sources))


def _reads_scxl(formula: str) -> bool:
    sheets = (place.sheet for place in places_in(formula))
    return any(map(is_ours, (*sheets, *names_in(formula))))


def _block_at(book: Book, place: Place) -> tuple[str, int, int] | None:
    """The name that holds a cell, and how far down and right in it the cell is."""
    top, left = place.area.top, place.area.left
    for name, (sheet, area) in book.blocks.items():
        if sheet == place.sheet and top in area.rows and left in area.columns:
            return name, top - area.top, left - area.left
    return None


def _meaning(sheet: StoredSheet, row: int, column: int) -> str:
    """Equal for cells of two releases that show the same thing."""
    formula = sheet.formula(row, column)
    if formula is None:
        return sheet.text(row, column)
    return with_places(
        formula, lambda place: str(_block_at(sheet.book, place) or place), sheet.name
    )


def _label(sheet: StoredSheet, row: int, column: int) -> str:
    formula = sheet.formula(row, column)
    text = sheet.text(row, column) if formula is None else f"={formula}"
    return " ".join(text.split())[:_LABEL].rstrip()


@cache
def _labels_of_release_1() -> set[str]:
    return set(Path(__file__).with_name("release1_labels.txt").read_text("utf-8").splitlines())
