"""Adds today's sheets and names to the old workbook, and leaves it fit for Excel to open."""

from collections.abc import Mapping, Sequence
from copy import deepcopy
from itertools import count

from scxl.workbook.upgrading.book import BOOK_ORDER, Book, StoredSheet
from scxl.workbook.upgrading.copying import Copier
from scxl.workbook.upgrading.package import child, link_id, named

_OLD_CALCULATOR = "124519"
"""Excel recalculates a file that an earlier version has saved."""


def add_sheets(
    copier: Copier, kept: Mapping[str, StoredSheet], going: Sequence[StoredSheet]
) -> None:
    """scxl's come in today's order, and each of the user's stays behind the sheet it followed."""
    book, fresh = copier.target, copier.source
    ours = {s.name: kept.get(s.name) or added(copier, s) for s in fresh.sheets}
    order, position = list(ours.values()), 0
    for sheet in book.sheets:
        if sheet in going:
            book.package.unlink(book.part, link_id(sheet.entry))
        if sheet.name in ours:
            position = order.index(ours[sheet.name]) + 1
            ours[sheet.name].entry.set("sheetId", sheet.entry.attrib["sheetId"])
        elif sheet not in going:
            order.insert(position, sheet)
            position += 1
    book.sheets = order
    present = {name.attrib["name"] for name, sheet in book.names.items() if sheet is None}
    for name, home in fresh.names.items():
        if home.name not in kept if home else name.attrib["name"] not in present:
            book.names[deepcopy(name)] = ours[home.name] if home else None


def added(copier: Copier, sheet: StoredSheet) -> StoredSheet:
    copy = copier.sheet(sheet)
    copy.entry.set("sheetId", "0")
    copy.section("sheetPr").attrib.pop("codeName", None)
    for table in copy.tables:
        table.set("id", "0")
    return copy


def open_on(book: Book, first: StoredSheet) -> None:
    for sheet in book.sheets:  # Left selected, they would be edited as a group.
        if sheet is not first and book.package.holds(sheet.part, rb"tabSelected"):
            for view in sheet.root.iter("sheetView"):
                view.attrib.pop("tabSelected", None)
    book.sheets.insert(0, first)
    for view in book.root.iter("workbookView"):
        view.attrib |= {"activeTab": "0", "firstSheet": "0"}


def finish(book: Book) -> None:
    """Numbers what was added, and drops the indexes that Excel makes again."""
    tables = [table for sheet in book.sheets for table in sheet.tables]
    for key, elements in (("sheetId", [sheet.entry for sheet in book.sheets]), ("id", tables)):
        free = count(max((int(each.attrib[key]) for each in elements), default=0) + 1)
        for element in (each for each in elements if each.attrib[key] == "0"):
            element.set(key, str(next(free)))
    package = book.package
    for link in package.links(book.part, "calcChain"):
        package.unlink(book.part, link.id)
    for part in package.linked("", "extended-properties"):
        listed = list(named(package.xml(part), "HeadingPairs", "TitlesOfParts"))
        package.xml(part)[:] = [each for each in package.xml(part) if each not in listed]
    child(book.root, "calcPr", BOOK_ORDER).set("calcId", _OLD_CALCULATOR)
