"""Cuts a table out of its sheet: the header, and the rows that hold data."""

import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from scxl.common.cells import Area, Cell, EarlyDate, Grid, address
from scxl.common.problems import Severity
from scxl.common.spelling import as_text, bare, tidy
from scxl.common.wording import counted, listing
from scxl.inputs import limits
from scxl.inputs.problem_log import ProblemLog
from scxl.inputs.sources.sheet_names import table_named
from scxl.inputs.tables.crosstab import Crosstab, NamesOf, find_crosstab, materials_header
from scxl.inputs.tables.headers import (
    SEARCHED_ROWS,
    Header,
    SheetRow,
    find_header,
    heading_key,
    match_headings,
    named_in,
)
from scxl.inputs.tables.mapping import TableMapping
from scxl.inputs.tables.non_data_rows import NonDataRows
from scxl.inputs.tables.vocabulary import usual_headings
from scxl.inputs.values.cell_values import is_figure, is_when
from scxl.inputs.values.numbers import figure
from scxl.network.account import Entry
from scxl.network.network import TablePosition
from scxl.schema.columns import Column, Kind
from scxl.schema.tables import SETTINGS

_SPLIT_NUMBER = re.compile(r",\W?\d{1,3},\d{3}\b")


@dataclass(frozen=True, eq=False)
class Extract:
    """A table's cells, column by column. Text is tidied, and a blank is None."""

    table: str
    declared: Sequence[Column]
    place: TablePosition
    delimiter: str
    rows: Sequence[int]
    cells: Mapping[str, Sequence[Cell]]
    notes: Mapping[str, str]
    extras: Mapping[str, Sequence[Cell]] = field(default_factory=dict)
    extra_columns: Mapping[str, int] = field(default_factory=dict)
    """The sheet column, from 1, of each of the user's own."""
    spoken_for: Collection[str] = ()
    """Those of them that need no warning."""
    reported: Collection[str] = ()
    """Our columns whose absence has its message already."""
    addresses: Mapping[str, str] = field(default_factory=dict)
    """For Settings, whose one row of values runs down the sheet."""
    grid_columns: Sequence[int] = ()
    """For a grid, which gives a row for each filled cell: that cell's sheet column, from 1."""
    axis: "Extract | None" = None
    """For a grid: its headings, as a table of one column."""

    def cell(self, column: str, index: int) -> str:
        across = self.grid_columns[index] if self.grid_columns else 0
        return self.addresses.get(column) or self.place.cell(column, self.rows[index], across)

    def heading(self, column: str) -> str:
        first = min(self.grid_columns, default=0)
        return self.addresses.get(column) or self.place.cell(column, self.place.header_row, first)


def filled_lines(grid: Grid) -> list[SheetRow]:
    lines: list[SheetRow] = []
    margin: list[Cell] = [None] * (grid.left - 1)
    size = 0
    for number, row in enumerate(grid.rows, grid.top):
        if row.count(None) == len(row):
            continue
        cells = [(tidy(cell) or None) if isinstance(cell, str) else cell for cell in row]
        while cells and cells[-1] is None:
            cells.pop()
        if cells:
            lines.append((number, margin + cells))
            size += len(cells)
            if len(lines) > limits.ROWS or size > limits.CELLS:
                limits.check_sheet(grid.name, rows=len(lines), cells=size)
    return lines


def extract(
    table: str,
    columns: Sequence[Column],
    grid: Grid,
    lines: list[SheetRow],
    log: ProblemLog,
    mapping: TableMapping | None = None,
    known: NamesOf = lambda _: (),
) -> Extract | None:
    """None where the sheet has no header; that is reported."""
    mapping = mapping or TableMapping(columns)
    _unmerge(lines, grid.merged, across=False)
    found = _header_line(table, grid, lines, mapping, known)
    if found is None:
        required = listing([c.label for c in [c for c in columns if c.required] or columns], 8)
        message = f"{table} has no header. Type a row with the headings {required} above its data."
        log.add("error", table, address(lines[0][0], grid.left) if lines else "A1", message)
        return None
    (number, typed), area = found
    header = match_headings(table, (number, mapping.translated(typed)), typed, area, columns, log)
    below = [line for line in lines if line[0] > header.row]
    spoken_for = mapping.spoken_for(header)
    apart = {text: header.extras.pop(text) for text in spoken_for}
    crosstab = find_crosstab(table, header, below, known, log)
    header.extras = dict(sorted((header.extras | apart).items(), key=lambda item: item[1]))
    headings = {
        name: as_text(typed[k])
        for name, k in header.columns.items()
        if typed[k] is not None and heading_key(typed[k]) != bare(name)
    }
    laid_out = _grid_columns(columns, header, crosstab) if crosstab else columns
    data = _data(table, laid_out, grid, header, lines, area, log) if header.columns else below
    reported = mapping.check(table, header, log) if data else set()
    data = mapping.kept(table, header, data, log)
    mapping.check_repeats(table, header, data, log)
    _check_struck(table, grid, header, data, log)
    if area is None:
        _check_unheaded(table, header, data, log)

    def values(position: int) -> list[Cell]:
        return [cells[position] if position < len(cells) else None for _, cells in data]

    limits.check_sheet(grid.name, cells=len(data) * len(header.extras))
    place = TablePosition(
        grid.name,
        header.row,
        {name: k + 1 for name, k in header.columns.items()},
        headings=headings,
        elsewhere=table_named(grid.name) != table,
        filtered=any(rule.keep for rule in mapping.rules),
    )
    cells: dict[str, list[Cell]] = {
        name: [cell.number if isinstance(cell, EarlyDate) else cell for cell in values(position)]
        for name, position in header.columns.items()
    }
    whole = Extract(
        table,
        columns,
        place,
        grid.delimiter,
        [number for number, _ in data],
        cells,
        header.notes,
        extras={text: values(position) for text, position in header.extras.items()},
        extra_columns={text: position + 1 for text, position in header.extras.items()},
        spoken_for=spoken_for,
        reported=reported,
    )
    return _unpivoted(whole, crosstab) if crosstab else whole


def _header_line(
    table: str, grid: Grid, lines: Sequence[SheetRow], mapping: TableMapping, known: NamesOf
) -> tuple[SheetRow, Area | None] | None:
    """Under our headings or Mapping's; else that of a grid, or of an export yet to be mapped."""
    columns, top = mapping.columns, lines[:SEARCHED_ROWS]
    translated = [*((n, mapping.translated(cells)) for n, cells in top), *lines[SEARCHED_ROWS:]]
    found = find_header(translated, columns, [each.area for each in grid.tables])
    named = named_in(found[0][1], columns) if found else set()
    ours = found and (next(line for line in lines if line[0] == found[0][0]), found[1])
    if found and {column.name for column in columns if column.required} <= named:
        return ours
    if table == "Orders" and "material" not in named and (line := materials_header(lines, known)):
        return line, None
    usual = usual_headings(table)

    def likeness(line: SheetRow) -> int:
        keys = usual.keys() & map(heading_key, line[1])
        return len(named_in(line[1], columns) | {usual[key][0] for key in keys})

    likeliest = max(top, key=likeness, default=None)
    if (
        likeliest
        and likeness(likeliest) > max(len(named), 1)
        and not (ours and ours[0] is likeliest)
    ):
        return likeliest, None
    worded = (
        line
        for line, (_, following) in pairwise(top)
        if sum(cell is not None for cell in line[1]) > 2
        and not any(map(is_when, line[1]))
        and any(map(is_when, following))
    )
    return ours or next(((line, None) for line in worded), None)


def _data(
    table: str,
    columns: Sequence[Column],
    grid: Grid,
    header: Header,
    lines: Sequence[SheetRow],
    area: Area | None,
    log: ProblemLog,
) -> list[SheetRow]:
    non_data = NonDataRows(table, columns, header, log)
    non_data.check_above([line for line in lines if line[0] < header.row])
    totals = [t.area.bottom for t in grid.tables if t.has_totals and t.area == area]
    non_data.skipped["of totals"] += totals
    below = [line for line in lines if line[0] > header.row and line[0] not in totals]
    data = non_data.data_among(below, grid.merged)
    _unmerge(data, grid.merged, across=True)
    for kind, numbers in non_data.skipped.items():
        if numbers and table != SETTINGS:
            note = f"{counted(len(numbers), 'row')} {kind}: {listing(list(map(str, numbers)), 8)}."
            where = address(numbers[0], min(header.columns.values()) + 1)
            log.account.append(
                Entry(
                    finding="rows left out", table=table, rows=len(numbers), cell=where, note=note
                )
            )
    return _aligned(table, grid, header, data, log) if grid.delimiter else data


def _grid_columns(columns: Sequence[Column], header: Header, crosstab: Crosstab) -> list[Column]:
    """Each heading of a grid counts as a column of figures while rows are told apart."""
    kept = [column for column in columns if column.name not in ("quantity", *crosstab.across)]
    for position in crosstab.headings:
        name = _in_grid(position)
        header.columns[name], header.notes[name] = position, ""
        kept.append(Column(name, name, Kind.NUMBER, ""))
    return kept


def _in_grid(position: int) -> str:
    return f"quantity {position}"


def _unpivoted(grid: Extract, crosstab: Crosstab) -> Extract:
    body = {position: grid.cells[_in_grid(position)] for position in crosstab.headings}
    is_orders = grid.table == "Orders"  # A forecast of 0 can be raised by news; an order cannot.
    filled = [
        (index, position)
        for index in range(len(grid.rows))
        for position, cells in body.items()
        if cells[index] not in (None, "-") and not (is_orders and _is_zero(cells[index]))
    ]
    limits.check_sheet(grid.place.sheet, rows=len(filled))
    beside = {name: k for name, k in grid.place.columns.items() if k - 1 not in body}
    place = replace(grid.place, columns=beside, across=crosstab.across)
    cells = {name: [grid.cells[name][index] for index, _ in filled] for name in beside}
    axis = replace(
        grid,
        place=place,
        rows=[place.header_row] * len(body),
        cells={crosstab.across[0]: list(crosstab.headings.values())},
        extras={},
        grid_columns=[position + 1 for position in body],
    )
    return replace(
        grid,
        place=place,
        rows=[grid.rows[index] for index, _ in filled],
        cells=cells | {"quantity": [body[position][index] for index, position in filled]},
        extras={text: [own[index] for index, _ in filled] for text, own in grid.extras.items()},
        grid_columns=[position + 1 for _, position in filled],
        axis=axis,
    )


def _is_zero(cell: Cell) -> bool:
    found = figure(cell) if isinstance(cell, str) else None
    return not any(found.readings.values()) if found else cell == 0


def _check_struck(
    table: str, grid: Grid, header: Header, data: Sequence[SheetRow], log: ProblemLog
) -> None:
    ours = sorted(header.columns.values())
    for number, _ in data if grid.struck else ():
        if struck := [k + 1 for k in ours if (number, k + 1) in grid.struck]:
            message = (
                "This is struck through, but it still counts. If it should not, delete the row or "
                "clear the cell."
            )
            log.add("warning", table, address(number, struck[0]), message, once=(table, "struck"))


def _check_unheaded(table: str, header: Header, data: Sequence[SheetRow], log: ProblemLog) -> None:
    """A column of figures among or beside ours has probably lost its heading."""
    headed = {k for k, cell in enumerate(header.cells) if cell is not None}
    headed |= set(header.columns.values())
    for position in {k + 1 for k in header.columns.values()} - headed:
        if any(position < len(cells) and is_figure(cells[position]) for _, cells in data):
            message = "This column has figures but no heading, so it is not read. Give it one."
            log.add("warning", table, address(header.row, position + 1), message)


def _unmerge(lines: list[SheetRow], merged: Sequence[Area], *, across: bool) -> None:
    """Repeats a merged value in the rows that it spans. A row with nothing of its own stays out,
    so that a record two rows tall counts once."""
    numbers = [number for number, _ in lines] if merged else []
    width = max((len(cells) for _, cells in lines), default=0) if merged else 0
    written = 0
    for area in merged:
        first, stop = bisect_left(numbers, area.top), bisect_left(numbers, area.bottom + 1)
        if first == stop or numbers[first] != area.top or len(lines[first][1]) < area.left:
            continue
        value = lines[first][1][area.left - 1]
        right = min(area.right, width) if across else area.left
        written += (stop - first) * right
        limits.check_sheet("", cells=written // 10)
        for index in range(first, stop):
            cells = list(lines[index][1])
            cells += [None] * (right - len(cells))
            cells[area.left - 1 : right] = [value] * (right - area.left + 1)
            lines[index] = (numbers[index], cells)


def _aligned(
    table: str, grid: Grid, header: Header, data: list[SheetRow], log: ProblemLog
) -> list[SheetRow]:
    """Leaves out, and reports, CSV rows whose fields a stray separator has shifted."""
    headed = len(grid.rows[header.row - 1])
    last = len(header.cells) - 1
    widths = Counter(len(grid.rows[number - 1]) for number, _ in data)
    kept = []
    for number, cells in data:
        width = len(grid.rows[number - 1])
        if width > headed:
            # Some exports end every row but the header with a separator.
            usual = widths[width] > widths[headed]
            split = grid.delimiter == "," and _SPLIT_NUMBER.search(",".join(map(as_text, cells)))
            shifted = len(cells) > last + 1 or (split and not usual)
            message = (
                f"This row has {width} fields and the header has {headed}, so its values may "
                f"stand in the wrong columns. Put quotes around any value that holds "
                f"{grid.delimiter!r}, or delete the extra field."
            )
            severity: Severity = "error" if shifted else "warning"
            if shifted or split or not usual:
                log.add(severity, table, address(number, headed + 1), message, like="fields")
            if shifted:
                continue
        kept.append((number, cells))
    return kept
