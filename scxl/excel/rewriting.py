"""Bringing the input sheets from one Network to another. Only cells that would otherwise be read
wrongly are written, so the user's formulas, notes and columns stay wherever they can."""

import logging
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import replace
from datetime import date, datetime, time
from itertools import count, groupby
from typing import Any

import xlwings as xw

from scxl.common.cells import Area, Cell
from scxl.common.problems import refusal
from scxl.common.wording import listing
from scxl.excel.editing import Edit, editing
from scxl.excel.exports import is_export, set_aside
from scxl.excel.forecast_grid import check_grid, roll_grid
from scxl.excel.planner import REBUILD, Planner, TypedFormula, bounds
from scxl.excel.reading import read_inputs
from scxl.inputs.values.cell_values import parse_when
from scxl.inputs.writing import to_cells
from scxl.network.network import Network, Reading, TablePosition
from scxl.schema.columns import Column, Kind, keyword
from scxl.schema.rows import Dated, Row
from scxl.schema.settings import SETTINGS, Settings
from scxl.schema.tables import tables_in
from scxl.workbook import names
from scxl.workbook.macros.state import row_values
from scxl.workbook.releases import UPGRADE

PASSES = 4
"""A formula that was kept may change with the cells around it, and is then replaced in turn."""
log = logging.getLogger(__name__)


class InputSheet:
    """One table, and where each of its new rows goes."""

    def __init__(
        self,
        planner: Planner,
        name: str,
        before: Network,
        after: Network,
        records: Sequence[Mapping[str, Cell]],
    ) -> None:
        """Both networks are as typed."""
        self.table, self.settings = tables_in(after.settings.version)[name], after.settings
        self.place = _place(planner, name, before)
        self.page = planner.page(self.place.sheet)
        self.rows: dict[int, Row] = {}
        self.cells: dict[int, Mapping[str, Cell]] = {}
        self.filled: set[int] = set()
        old = {row.row for row in before.rows_of(name)}
        self.kept = old & {row.row for row in after.rows_of(name)}
        numbers = self._in_order if name == "Disruptions" else self._new_rows_last
        rows = after.rows_of(name)
        for number, row, cells in zip(numbers(rows), rows, records, strict=True):
            self.rows[number], self.cells[number] = row, cells
        self.moved = {k: row.row for k, row in self.rows.items() if k != row.row and row.row in old}
        """Where each row came from that has yet to be written in another place."""
        self.kept = {number for number in self.kept if self._stays(number)}
        self.unwritten = set(self.rows) - self.kept
        self.reused, self.dropped = (old - self.kept) & set(self.rows), old - set(self.rows)
        columns = self.place.columns.values()
        top = self.place.header_row
        self.used = max(old, default=top)
        self.area = Area(top + 1, min(columns), max([top + 1, *old, *self.rows]), max(columns))

    def _stays(self, number: int) -> bool:
        return number in self.rows and self.rows[number].row == number

    def _new_rows_last(self, rows: Sequence[Row]) -> Iterator[int]:
        free, vacant = count(max(self.kept, default=self.place.header_row) + 1), set(self.kept)
        for row in rows:
            yield row.row if row.row in vacant else next(free)
            vacant.discard(row.row)

    def _in_order(self, rows: Sequence[Row]) -> Iterator[int]:
        """Disruptions apply from the top down, so a new row pushes those below it down."""
        number = self.place.header_row
        for row in rows:
            number = max(number + 1, row.row if row.row in self.kept else 0)
            yield number

    def make_room(self, edit: Edit, closing: ExitStack) -> None:
        self.page.planner.require_unprotected([self.page.name])
        edit.unfilter(self.page)
        table = self._excel_table()
        if table is None:
            if self.area.bottom > self.used:
                edit.make_room(self.page, replace(self.area, top=self.used + 1))
            return
        old = closing.enter_context(edit.opened(self.page, table))
        self.area = replace(self.area, left=old.left, right=old.right)
        if self.area.bottom > old.bottom:
            below = replace(old, top=old.bottom + 1, bottom=self.area.bottom + 1)
            edit.make_room(self.page, below)
            edit.resize(self.page, table, old, replace(old, bottom=self.area.bottom))

    def write(self, edit: Edit, seen: Iterable[Row]) -> None:
        """`seen` is how the sheet was last read."""
        read = {row.row: row for row in seen}
        own = {self.place.columns.get(column.name): column for column in self.table.columns}
        if absent := [c for c in self.table.columns if self._is_missed(c)]:
            headings = listing([f"'{column.label}'" for column in absent], len(absent))
            message = f"This table needs a column headed {headings}. Add one."
            if len(absent) > 1 or absent[0].since > 1:
                message = f"This table needs more columns: {headings}. Add them, or {UPGRADE}"
            raise refusal(message, self.page.name)
        values, contents = self.page.values(self.area), self.page.contents(self.area)
        for offset, left in enumerate(range(self.area.left, self.area.right + 1)):
            column = own.get(left)
            shown = {k: row[offset] for k, row in enumerate(values, self.area.top)}
            held = {k: row[offset] for k, row in enumerate(contents, self.area.top)}
            wanted: dict[int, Cell] = dict.fromkeys(self.dropped)
            if column is None:
                wanted |= self._own_cells(shown, held)
            else:
                wanted |= self._corrections(column, shown, read)
            if column and (column.kind is Kind.WHEN or column.name == "value"):
                self._format(edit, left, shown, wanted, always=column.name == "value")
            if any(cell is not None for cell in wanted.values()):
                self.filled.add(left)
            self._write_column(edit, left, held, wanted)
        self.unwritten.clear()

    def is_done(self, seen: Iterable[Row]) -> bool:
        return {row.row: _meaning(row) for row in seen} == {
            number: _meaning(row) for number, row in self.rows.items()
        }

    def tidy(self) -> None:
        """Shows what was written, and deletes the emptied rows, but never a table's only one."""
        for left in self.filled:
            self.page.cells(replace(self.area, left=left, right=left)).columns.hidden = False
        if self.rows:
            self.page.unhide()
        gone = self.dropped - (set() if self.rows else {self.area.top})
        for run in reversed(_runs(sorted(gone))):
            self.page.cells(replace(self.area, top=run[0], bottom=run[-1])).delete("up")

    def _own_cells(self, shown: Mapping[int, Cell], held: Mapping[int, Cell]) -> dict[int, Cell]:
        """In a column of the user's, a note follows its row and a formula stays where it is."""
        return {
            k: shown[self.moved[k]] if k in self.moved else None
            for k in self.unwritten & (self.reused | set(self.moved))
            if not isinstance(held[k], TypedFormula)
        }

    def _corrections(
        self, column: Column, shown: Mapping[int, Cell], read: Mapping[int, Row]
    ) -> Iterator[tuple[int, Cell]]:
        for number, row in self.rows.items():
            value, cell = getattr(row, column.attribute), self.cells[number][column.name]
            if number in self.unwritten and isinstance(row, Dated):
                yield number, cell  # The day within a period counts too.
            elif column.kind is not Kind.WHEN or value is None or shown[number] is None:
                if number not in read or _differs(read[number], row, column):
                    yield number, cell
            elif _period(shown[number], self.settings) != value:
                # A date stays a date, and a period a period.
                dated = isinstance(shown[number], datetime)
                yield number, (self.settings.date_of(value) if dated else None) or value

    def _format(
        self,
        edit: Edit,
        left: int,
        shown: Mapping[int, Cell],
        wanted: Mapping[int, Cell],
        *,
        always: bool,
    ) -> None:
        """Its format alone makes a number a date or a percentage."""
        codes = {
            number: _format_of(cell)
            for number, cell in wanted.items()
            if cell is not None
            and (
                always
                or shown[number] is None
                or isinstance(shown[number], date) != isinstance(cell, date)
            )
        }
        for code in sorted(set(codes.values())):
            for run in _runs(sorted(number for number in codes if codes[number] == code)):
                edit.format(self.page, Area(run[0], left, run[-1], left), [code])

    def _write_column(
        self, edit: Edit, left: int, held: Mapping[int, Cell], wanted: Mapping[int, Cell]
    ) -> None:
        """In as few pieces as the formulas that stay allow."""
        for run in _runs([k for k in held if k in wanted or not isinstance(held[k], TypedFormula)]):
            if changed := [k for k in run if k in wanted and wanted[k] != held[k]]:
                numbers = range(changed[0], changed[-1] + 1)
                edit.swap(
                    self.page,
                    Area(changed[0], left, changed[-1], left),
                    [[held[k]] for k in numbers],
                    [[wanted.get(k, held[k])] for k in numbers],
                )

    def _is_missed(self, column: Column) -> bool:
        absent = column.name not in self.place.columns
        return absent and any(cells.get(column.name) is not None for cells in self.cells.values())

    def _excel_table(self) -> xw.main.Table | None:
        for table in self.page.sheet.tables:
            area = bounds(table.range)
            if area.top == self.place.header_row and area.left <= self.area.left <= area.right:
                return table
        return None


def rewrite_inputs(edit: Edit, before: Network, after: Network) -> list[InputSheet]:
    """Raises Refusal unless the sheets then read as `after`. Rows that go are only emptied, since
    deleting them cannot be undone: pass what is returned to `tidy` once the edit has succeeded."""
    planner, before, after = edit.planner, before.as_typed(), after.as_typed()
    tables = tables_in(after.settings.version)
    before, after = set_aside(edit, before, after)
    roll_grid(edit, before, after)
    exports = {name for name, place in before.places.items() if is_export(place)}
    filled = [n for n in tables if n not in exports and (before.rows_of(n) or after.rows_of(n))]
    records = to_cells(after)
    sheets = {name: InputSheet(planner, name, before, after, records[name]) for name in filled}
    reading, touched = Reading(before, ()), []
    with ExitStack() as closing:
        for _ in range(PASSES):
            _write_settings(edit, before, reading.network or before, after)
            planner.app.calculate()
            for name, seen in _still_wrong(sheets, reading).items():
                if sheets[name] not in touched:
                    touched.append(sheets[name])
                    sheets[name].make_room(edit, closing)
                sheets[name].write(edit, seen)
            planner.app.calculate()
            reading = read_inputs(planner)
            settled = reading.network and row_values(reading.network.settings)
            if settled == row_values(after.settings) and not _still_wrong(sheets, reading):
                check_grid(reading.network, before, after)
                return touched
        faults = [f" {problem}" for problem in reading.problems if problem.severity == "error"]
        raise refusal(
            "The inputs could not be rewritten, because formulas in them change with the cells "
            f"around them. Replace those with values, then click again.{''.join(faults[:3])}"
        )


def tidy(planner: Planner, sheets: Sequence[InputSheet]) -> None:
    try:
        with editing(planner):
            for sheet in sheets:
                sheet.tidy()
    except Exception:
        log.exception("Emptied rows were left in place, where they do no harm")


def _place(planner: Planner, name: str, before: Network) -> TablePosition:
    if name not in before.places:
        if tables_in(before.settings.version)[name].since > planner.edition.version:
            raise refusal(
                f"This planner lacks the sheet '{name}', which is needed now. Save it and {UPGRADE}"
            )
        raise refusal(f"The sheet '{name}' has been deleted or renamed. {REBUILD}")
    return before.places[name]


def _meaning(row: Row) -> list[Any]:
    """The days within a period are left out: they follow from cells that are kept or written."""
    return row_values(replace(row, dates=(None, None)) if isinstance(row, Dated) else row)


def _differs(one: Row, other: Row, column: Column) -> bool:
    compared = ("value", "is_share") if column.name == "value" else (column.attribute,)
    return any(getattr(one, name) != getattr(other, name) for name in compared)


def _still_wrong(sheets: Mapping[str, InputSheet], reading: Reading) -> dict[str, Sequence[Row]]:
    """Each with its rows as read. Where errors hide them, the whole table is written afresh."""
    if reading.network is None:
        faulty = {problem.table for problem in reading.problems if problem.severity == "error"}
        return {name: () for name in sheets if name in faulty}
    seen = {name: reading.network.as_typed().rows_of(name) for name in sheets}
    return {name: rows for name, rows in seen.items() if not sheets[name].is_done(rows)}


def _write_settings(edit: Edit, before: Network, seen: Network, after: Network) -> None:
    given = to_cells(Network(after.settings))[names.SETTINGS]
    cells = {keyword(str(row["setting"])): row["value"] for row in given}
    for setting in SETTINGS:
        if getattr(seen.settings, setting.attribute) == getattr(after.settings, setting.attribute):
            continue
        if setting.name not in before.setting_cells:
            message = f"This table needs a row for the setting '{setting.label}'. Add one."
            raise refusal(message, names.SETTINGS)
        page = edit.planner.page(names.SETTINGS)
        edit.planner.require_unprotected([page.name])
        area = bounds(page.sheet.range(before.setting_cells[setting.name]))
        cell = cells.get(keyword(setting.name))
        if isinstance(cell, date) and not isinstance(page.values(area)[0][0], date):
            edit.format(page, area, [_format_of(cell)])
        edit.swap(page, area, page.contents(area), [[cell]])


def _period(cell: Cell, settings: Settings) -> int | None:
    try:
        return parse_when(cell, settings)
    except ValueError:
        return None


def _format_of(cell: Cell) -> str:
    if isinstance(cell, datetime) and cell.time() != time():
        return "yyyy-mm-dd hh:mm"
    return "yyyy-mm-dd" if isinstance(cell, date) else "General"


def _runs(numbers: Sequence[int]) -> list[list[int]]:
    """Splits ascending numbers wherever one is skipped."""
    groups = groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])
    return [[number for _, number in run] for _, run in groups]
