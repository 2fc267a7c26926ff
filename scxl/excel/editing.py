"""Changes to the open workbook that happen in full or not at all."""

import logging
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from functools import partial
from typing import Any

import xlwings as xw

from scxl.common.cells import Area, Cell, address
from scxl.common.problems import refusal
from scxl.excel.differences import changed_parts
from scxl.excel.planner import LiveSheet, Planner, bounds
from scxl.workbook.macros import state
from scxl.workbook.macros.areas import refers_to, sized

QUIET = {"enable_events": False, "screen_updating": False, "calculation": "manual"}
log = logging.getLogger(__name__)


class NotPutBack(Exception):
    """A change failed, and could not be undone."""


class Edit:
    """Each step first notes how to undo itself."""

    def __init__(self, planner: Planner) -> None:
        self.planner = planner
        self.afterwards: list[Callable[[], object]] = []
        """Steps that cannot be taken back, and so wait until all the rest has worked."""
        self._undo: list[Callable[[], object]] = []
        self._tables: dict[str, list[xw.main.Table]] = {}
        self._unfiltered: set[str] = set()

    def tables(self, page: LiveSheet) -> list[xw.main.Table]:
        if page.name not in self._tables:
            self._tables[page.name] = list(page.sheet.tables)
        return self._tables[page.name]

    def unfilter(self, page: LiveSheet) -> None:
        """Excel scrambles what is written over rows that any filter hides, without a word."""
        if page.name in self._unfiltered:
            return
        platform = self.planner.platform
        have_buttons = [platform.clear_filter(table) for table in self.tables(page)]
        platform.show_all_rows(page.sheet)
        if not all(have_buttons):  # An Advanced Filter takes them away, and may not own up.
            page.sheet.used_range.rows.hidden = False
        self._unfiltered.add(page.name)

    def put(self, page: LiveSheet, area: Area, rows: Sequence[Sequence[Cell]]) -> None:
        """For cells that hold only values."""
        self.swap(page, area, page.values(area), rows)

    def swap(
        self,
        page: LiveSheet,
        area: Area,
        old: Sequence[Sequence[Cell]],
        new: Sequence[Sequence[Cell]],
    ) -> None:
        """Writes the parts that differ."""
        for rows, columns in changed_parts(old, new):
            before, after = ([row[columns] for row in cells[rows]] for cells in (old, new))
            part = sized(
                area.top + rows.start, area.left + columns.start, len(after), len(after[0])
            )
            self.unfilter(page)
            self._undo.append(partial(page.write, part, before))
            page.write(part, after)

    def format(self, page: LiveSheet, area: Area, formats: Sequence[str]) -> None:
        if any(formats):
            self.unfilter(page)
            old = page.swap_formats(area, formats)
            self._undo.append(lambda: page.swap_formats(area, old))

    def point(self, name: str, page: LiveSheet, old: Area, new: Area) -> None:
        if old != new:
            defined = self.planner.names[name]
            self._set(defined, "refers_to", refers_to(page.name, old), refers_to(page.name, new))

    def rename(self, old: str, new: str) -> None:
        self.planner.rename(old, new)
        self._undo.append(lambda: self.planner.rename(new, old))

    def resize(self, page: LiveSheet, table: xw.main.Table, old: Area, new: Area) -> None:
        """No cell is deleted, so references to the table's cells stay whole."""
        if old != new:
            self.unfilter(page)
            self._undo.append(lambda: table.resize(page.cells(old)))
            table.resize(page.cells(new))

    def insert(self, page: LiveSheet, area: Area, shift: str) -> None:
        self.unfilter(page)
        page.cells(area).insert(shift)
        self._undo.append(lambda: page.cells(area).delete({"down": "up", "right": "left"}[shift]))

    def delete_columns(self, page: LiveSheet, area: Area) -> None:
        self.unfilter(page)
        old = page.values(area)
        page.cells(area).delete("left")
        self._undo.append(lambda: page.write(area, old))
        self._undo.append(lambda: page.cells(area).insert("right"))

    def make_room(self, page: LiveSheet, wanted: Area) -> None:
        """Moves whatever the user keeps below a table down, out of its way."""
        taken = first_taken(page, wanted)
        if taken is None:
            return
        try:
            self.insert(page, replace(wanted, top=taken[0]), "down")
        except Exception as error:
            raise in_the_way(page, *taken) from error

    @contextmanager
    def opened(self, page: LiveSheet, table: xw.main.Table) -> Iterator[Area]:
        """The table's header and body, for the while with no totals row."""
        totals = bool(table.show_totals)
        if totals:
            self._set(table, "show_totals", True, False)
        yield bounds(table.range)
        if totals:
            self._set(table, "show_totals", False, True)

    def take_back(self) -> None:
        wait_for_excel(self.planner)
        while self._undo:
            self._undo.pop()()

    def _set(self, owner: Any, attribute: str, old: object, new: object) -> None:
        self._undo.append(lambda: setattr(owner, attribute, old))
        setattr(owner, attribute, new)


@contextmanager
def editing(planner: Planner) -> Iterator[Edit]:
    wait_for_excel(planner)
    edit = Edit(planner)
    with ExitStack() as restore:
        restore.callback(planner.app.calculate)
        for setting, value in QUIET.items():
            restore.callback(setattr, planner.app, setting, getattr(planner.app, setting))
            setattr(planner.app, setting, value)
        try:
            yield edit
        except BaseException as failure:
            try:
                edit.take_back()
            except Exception:
                log.exception("A failed change could not be undone")
                raise NotPutBack from failure
            raise
        try:
            for step in edit.afterwards:
                _twice_if_need_be(planner, step)
        except Exception as failure:
            raise NotPutBack from failure


def _twice_if_need_be(planner: Planner, step: Callable[[], object]) -> None:
    """On macOS the user may have begun to type."""
    try:
        step()
    except Exception:
        wait_for_excel(planner)
        step()


def wait_for_excel(planner: Planner) -> None:
    """Returns once Excel takes a change: the stop flag, which has to be lowered anyway."""
    deadline = time.monotonic() + planner.platform.patience
    while True:
        try:
            planner.page(state.SHEET).write(state.STOP_CELL, [[0]])
        except Exception:
            if time.monotonic() >= deadline or _is_closed(planner):
                raise
            time.sleep(0.5)
        else:
            return


def first_taken(page: LiveSheet, area: Area) -> tuple[int, int] | None:
    for row, texts in enumerate(page.formulas(area), area.top):
        for column, text in enumerate(texts, area.left):
            if text:
                return row, column
    return None


def in_the_way(page: LiveSheet, row: int, column: int) -> Exception:
    message = (
        "scxl needs more room on this sheet, and this cell is in the way. Move what is there "
        "to a sheet of your own, then click again."
    )
    return refusal(message, page.name, address(row, column))


def _is_closed(planner: Planner) -> bool:
    try:
        return planner.name not in [book.name for book in planner.app.books]
    except Exception:
        return False
