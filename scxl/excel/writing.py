"""Blocks of results, written in place of the last ones."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

import xlwings as xw

from scxl.common.cells import Area, Cell, address
from scxl.common.problems import refusal
from scxl.excel.editing import Edit, first_taken, in_the_way
from scxl.excel.planner import REBUILD, LiveSheet, TypedFormula, bounds
from scxl.excel.showing import show_blocks
from scxl.excel.waiting import Waiting, holds_a_plan
from scxl.workbook.blocks import Block
from scxl.workbook.macros import state
from scxl.workbook.macros.areas import area_of, shape, sized


def write_blocks(edit: Edit, blocks: Sequence[Block], *, may_wait: bool = False) -> None:
    """Those that came after the planner's release are left out. With `may_wait`, the blocks are a
    whole plan, and the rows for a hidden sheet may wait until it is needed."""
    planner = edit.planner
    blocks = [block for block in blocks if block.since <= planner.edition.release]
    planner.require_unprotected(block.sheet for block in blocks)
    waiting = Waiting(edit, blocks if may_wait else ())
    known = state.unpack_headers(planner.column(state.HEADERS))
    owned, columns = dict(known), {}
    for block in blocks:
        if block.header:
            headers = owned.get(block.name, block.header)
            columns[block.name] = _write_table(edit, block, headers, waiting)
            owned[block.name] = list(block.header)
    for block in blocks:
        if not block.header:
            _write_named(edit, block, waiting)
    if owned != known:
        _write_named(edit, state.headers_block(owned), waiting)
    if planner.edition.release >= waiting.block().since and holds_a_plan(blocks):
        _write_named(edit, waiting.block(), waiting)
    edit.afterwards.append(lambda: show_blocks(planner, blocks, columns))


def _write_named(edit: Edit, block: Block, waiting: Waiting) -> None:
    page, old = edit.planner.named(block.name)
    # Where the name is now: the user may have inserted rows above it.
    new = area_of(replace(block, top=old.top, left=old.left))
    both = Area(old.top, old.left, max(old.bottom, new.bottom), max(old.right, new.right))
    for gained in (replace(both, top=old.bottom + 1), replace(both, left=old.right + 1)):
        if min(shape(gained)) > 0 and (taken := first_taken(page, gained)):
            raise in_the_way(page, *taken)
    edit.format(page, new, block.formats)
    if not waiting.takes(block, page, new, both):
        edit.swap(page, both, _padded(page.values(old), both), _padded(block.rows, both))
    edit.point(block.name, page, old, new)


def _write_table(edit: Edit, block: Block, owned: Sequence[str], waiting: Waiting) -> list[int]:
    """Columns are found by their headers, so the user's own may stand anywhere among them.
    Gives the sheet column of each."""
    page = edit.planner.page(block.sheet)
    table = next((t for t in edit.tables(page) if t.name.casefold() == block.name.casefold()), None)
    if table is None:
        raise refusal(f"The table {block.name} has been deleted or renamed. {REBUILD}", page.name)
    with edit.opened(page, table) as old:
        # One read does for a table that holds only our columns, and is about to be compared.
        at_once = len(old.columns) == len(owned) and list(owned) == list(block.header)
        at_once = at_once and not waiting.expects(block)
        header, *rows = page.values(old if at_once else replace(old, bottom=old.top))
        columns = _find_columns(page, old, header, owned)
        if list(owned) != list(block.header):
            columns = _change_columns(edit, page, table, owned, columns, block.header)
            old = bounds(table.range)
        new = replace(old, bottom=old.top + max(len(block.rows), 1))
        if new.bottom > old.bottom:
            # One row more keeps what is below from joining the table, and fits a totals row.
            edit.make_room(page, replace(new, top=old.bottom + 1, bottom=new.bottom + 1))
        elif new.bottom < old.bottom:
            _clear_users_formulas(edit, page, replace(old, top=new.bottom + 1), columns)
        edit.resize(page, table, old, new)
        as_built = columns == list(old.columns)
        for left, own in _side_by_side(columns):
            body = Area(old.top + 1, left, new.bottom, left + own.stop - own.start - 1)
            both = replace(body, bottom=max(old.bottom, new.bottom))
            if block.rows:
                edit.format(page, body, block.formats[own])
            if not (as_built and waiting.takes(block, page, body, both)):
                shown = rows
                if not (at_once and as_built):
                    shown = page.values(replace(body, bottom=old.bottom))
                wanted = [row[own] for row in block.rows]
                edit.swap(page, both, _padded(shown, both), _padded(wanted, both))
    return columns


def _find_columns(
    page: LiveSheet, area: Area, cells: Sequence[Cell], headers: Sequence[str]
) -> list[int]:
    found = {str(cell).casefold(): column for column, cell in enumerate(cells, area.left)}
    for header in headers:
        if header.casefold() not in found:
            message = f"The column '{header}' is missing from this table. Put its header back."
            raise refusal(message, page.name, address(area.top, area.left))
    return [found[header.casefold()] for header in headers]


def _change_columns(
    edit: Edit,
    page: LiveSheet,
    table: xw.main.Table,
    old: Sequence[str],
    columns: list[int],
    new: Sequence[str],
) -> list[int]:
    """Adds or removes columns just before those that the old and the new headers end with.
    Excel's references follow a column, not its header, so those columns must not be reused."""
    area, shortest = bounds(table.range), min(len(old), len(new))
    same_end = next((k for k in range(shortest - 1) if old[~k] != new[~k]), shortest - 1)
    kept, more = shortest - same_end, len(new) - len(old)
    if more > 0:
        after = columns[kept - 1]
        added = Area(area.top, after + 1, area.bottom, after + more)
        if after < area.right or first_taken(page, added):
            for _ in range(more):  # Excel refuses a range that lies across the table's edge.
                edit.insert(page, replace(added, right=added.left), "right")
        if after == area.right:
            edit.resize(page, table, area, replace(area, right=added.right))
        moved = [column + more * (column > after) for column in columns]
        columns = [*moved[:kept], *range(added.left, added.right + 1), *moved[kept:]]
    for _ in range(-more):
        gone = columns.pop(kept)
        edit.delete_columns(page, replace(area, left=gone, right=gone))
        columns = [column - (column > gone) for column in columns]
    # Excel numbers a header that is in the table twice, even for a moment.
    spare = [f"scxl {k}" if k < len(new) - same_end else name for k, name in enumerate(new)]
    for headers in (spare, new):
        for left, own in _side_by_side(columns):
            edit.put(page, sized(area.top, left, 1, own.stop - own.start), [headers[own]])
    return columns


def _clear_users_formulas(edit: Edit, page: LiveSheet, dropped: Area, own: Sequence[int]) -> None:
    """Outside the table they would show errors. What the user typed there stays."""
    for column in range(dropped.left, dropped.right + 1):
        if column not in own:
            area = replace(dropped, left=column, right=column)
            old = page.contents(area)
            new = [[None if isinstance(cell, TypedFormula) else cell] for (cell,) in old]
            edit.swap(page, area, old, new)


def _side_by_side(columns: Sequence[int]) -> list[tuple[int, slice]]:
    """The first sheet column of each unbroken run, and which of the block's columns it holds."""
    runs = [list(run) for _, run in groupby(range(len(columns)), lambda k: columns[k] - k)]
    return [(columns[run[0]], slice(run[0], run[-1] + 1)) for run in runs]


def _padded(rows: Sequence[Sequence[Cell]], area: Area) -> list[list[Cell]]:
    height, width = shape(area)
    return [
        [*(None if cell == "" else cell for cell in row), *[None] * (width - len(row))]
        for row in (*rows, *[()] * (height - len(rows)))
    ]
