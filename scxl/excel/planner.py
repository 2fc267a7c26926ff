"""The open workbook, a rectangle at a time."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import cached_property
from typing import Any

import xlwings as xw

from scxl.common.cells import Area, Cell, CellError
from scxl.common.problems import refusal
from scxl.excel.platforms import Platform, Rows, as_rows, platform_of
from scxl.results.result import Result
from scxl.workbook.macros import state
from scxl.workbook.macros.areas import area_at, sized, span
from scxl.workbook.releases import UPGRADE, Edition

REBUILD = f"Undo the change, or {UPGRADE}"


def bounds(cells: xw.Range) -> Area:
    if found := area_at(cells.address):
        return found
    return sized(cells.row, cells.column, *cells.shape)


def _place_of(cells: xw.Range) -> tuple[str, Area]:
    """One call gives `'[Book]Sheet'!$A$1`, and a sheet's name cannot hold a bracket."""
    owner, _, text = cells.impl.get_address(True, True, True).rpartition("!")
    sheet = owner.rpartition("]")[2].removesuffix("'").replace("''", "'")
    area = area_at(text)
    return (sheet, area) if area and "]" in owner else (cells.sheet.name, bounds(cells))


class TypedFormula(str):
    """Text that is meant to be read by Excel as if it were typed."""


def for_excel(cell: Cell) -> Any:
    """An apostrophe stops Excel from taking text for a number, a date or a formula."""
    match cell:
        case TypedFormula():
            return str(cell)
        case str():
            return f"'{cell}" if cell else None
        case CellError():
            return cell.text
        case datetime():
            return cell
        case date():
            return datetime.combine(cell, time())
        case timedelta():
            return cell / timedelta(days=1)
        case time():
            return for_excel(datetime.combine(date.min, cell) - datetime.min)
        case Decimal():
            return float(cell)
    return cell


class LiveSheet:
    """One sheet."""

    def __init__(self, planner: "Planner", name: str) -> None:
        self.planner, self.name = planner, name
        self.sheet = planner.sheets[name]

    @property
    def is_visible(self) -> bool:
        return self.sheet.visible in (True, -1)

    def cells(self, area: Area) -> xw.Range:
        return self.sheet.range(span(area))

    def values(self, area: Area) -> Rows:
        return self.planner.platform.values(self.sheet, area)

    def formulas(self, area: Area) -> list[list[str]]:
        """As the formula bar shows each cell; empty text for an empty one."""
        return [[str(text) for text in row] for row in as_rows(self.cells(area).formula)]

    def contents(self, area: Area) -> Rows:
        """What would have to be written to bring the cells back."""
        return [
            [
                TypedFormula(text) if text.startswith("=") and text != value else value
                for value, text in zip(*pair, strict=True)
            ]
            for pair in zip(self.values(area), self.formulas(area), strict=True)
        ]

    def write(self, area: Area, rows: Sequence[Sequence[Cell]]) -> None:
        if any(cell is not None for row in rows for cell in row):
            typed = [[for_excel(cell) for cell in row] for row in rows]
            self.planner.platform.write(self.cells(area), typed)
        else:
            self.cells(area).clear_contents()

    def swap_formats(self, area: Area, formats: Sequence[str]) -> list[str]:
        """Gives each column a number format, and returns those that it had."""
        old = self.planner.run("SwapFormats", self.name, span(area), "\t".join(formats))
        return str(old or "").split("\t")

    def show(self) -> None:
        # Not Sheet.activate, which fails beside a second Excel and on macOS asks for permissions.
        with suppress(Exception):
            self.unhide()
            self.sheet.impl.activate()

    def unhide(self) -> None:
        with suppress(Exception):  # The workbook's structure may be protected.
            if not self.is_visible:
                self.sheet.visible = True


def _edition_on(page: LiveSheet) -> Edition:
    noted = page.values(state.EDITION_CELLS)
    return Edition(*(int(cell) if isinstance(cell, int | float) else 1 for (cell,) in noted))


class Planner:
    def __init__(self, book: xw.Book) -> None:
        self.name: str = book.name
        self.app = book.app
        # On macOS the caller is known by its position, which shifts if another workbook closes.
        self.book = self.app.books[self.name]
        self.platform: Platform = platform_of(self.book)
        self.sheets, self.names = self.book.sheets, self.book.names
        self._protected: dict[str, bool] = {}
        self._pages: dict[str, LiveSheet] = {}

    @cached_property
    def sheet_names(self) -> list[str]:
        return list(self.book.sheet_names)

    @cached_property
    def edition(self) -> Edition:
        """It tells which sheets, tables and names the planner was built with."""
        return _edition_on(self.page(state.SHEET))

    def survey(self) -> None:
        """Learns the name and protection of every sheet in one call, where a macro can tell."""
        with suppress(Exception):  # Each sheet is then asked in turn.
            self.edition = _edition_on(LiveSheet(self, state.SHEET))
            if self.edition.release > 1:
                listed = self.run("ListSheets").split("/")
                if len(listed) == len(self.sheets):  # Or the rest would pass for deleted.
                    self._protected = {entry[1:]: entry[0] == "1" for entry in listed}
                    self.sheet_names = list(self._protected)

    def page(self, name: str) -> LiveSheet:
        if name not in self._pages:
            if name.casefold() not in map(str.casefold, self.sheet_names):
                raise refusal(f"The sheet '{name}' has been deleted or renamed. {REBUILD}")
            self._pages[name] = LiveSheet(self, name)
        return self._pages[name]

    def rename(self, old: str, new: str) -> None:
        self.page(old).sheet.name = new
        self.sheet_names[self.sheet_names.index(old)] = new
        del self._pages[old]

    def named(self, name: str) -> tuple[LiveSheet, Area]:
        try:
            sheet, area = _place_of(self.names[name].refers_to_range)
        except Exception as error:
            if not self.book.sheet_names:  # If Excel is the trouble, this raises its own error.
                raise
            raise refusal(f"The cells named {name} have been deleted. {REBUILD}") from error
        return self.page(sheet), area

    def value(self, name: str) -> Cell:
        page, area = self.named(name)
        return page.values(sized(area.top, area.left, 1, 1))[0][0]

    def column(self, name: str) -> list[Cell]:
        page, area = self.named(name)
        return [row[0] for row in page.values(area)]

    def kept(self, name: str, key: str) -> state.Kept[Result] | None:
        """The plan kept under a name, if it was made from the inputs with that key."""
        page, area = self.named(name)
        if page.values(sized(area.top, area.left, 1, 1)) != [[key]]:
            return None
        return state.unpack([cell for cell, *_ in page.values(area)], Result)

    def require_unprotected(self, sheets: Iterable[str]) -> None:
        for name in dict.fromkeys(sheets):
            if name not in self._protected:
                self._protected[name] = self.platform.is_protected(self.page(name).sheet)
            if self._protected[name]:
                raise refusal(
                    f"The sheet '{name}' is protected, so scxl cannot write to it. Choose "
                    "Review > Unprotect Sheet there, then click again."
                )

    def run(self, macro: str, *arguments: str) -> Any:
        book = self.name.replace("'", "''")  # Book.macro does not.
        return self.app.macro(f"'{book}'!{macro}")(*arguments)
