"""From drafts to the rows of a Network."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any

from scxl.common.cells import UNCALCULATED, Cell, CellError, EarlyDate
from scxl.common.spelling import quoted
from scxl.common.wording import listing
from scxl.inputs.checks.news import with_typed_details
from scxl.inputs.problem_log import ProblemLog
from scxl.inputs.tables.parsing import Draft
from scxl.schema.columns import Kind
from scxl.schema.rows import Dated, Row
from scxl.schema.settings import Settings
from scxl.schema.tables import Table


def check_keys(table: Table, draft: Draft, log: ProblemLog) -> None:
    faulty = set().union(*(draft.faults[name] for name in table.key))
    first: dict[tuple[Any, ...], int] = {}
    for index, key in enumerate(zip(*map(draft.column, table.key), strict=True)):
        if index not in faulty and first.setdefault(key, index) != index:
            parts = zip(table.key, key, strict=True)
            terms = listing(
                [f"{name} {quoted(value)}" for name, value in parts if value is not None], 6
            )
            message = (
                f"This row is a duplicate of row {draft.extract.rows[first[key]]}: both have "
                f"{terms}. Delete one, or merge them."
            )
            where = draft.extract.cell(table.key[0], index)
            log.add("error", table.name, where, message, like="duplicate")


def sound_rows(table: Table, draft: Draft, settings: Settings) -> tuple[Row, ...]:
    """The rows whose faults, if any, leave enough to check them against other rows."""
    unusable: set[int] = set(draft.absorbed)
    for column in table.columns:
        if column.required or column.kind is not Kind.NUMBER:
            unusable |= draft.faults[column.name]
    columns = {c.attribute: draft.values[c.name] for c in table.columns if c.name in draft.values}
    extras, across = draft.extract.extras, draft.extract.grid_columns
    built = (
        table.row_class(
            row=number,
            grid_column=across[index] if across else 0,
            typed=draft.typed.get(index, {}),
            extra=_extra(extras, index) if extras else {},
            **{name: cells[index] for name, cells in columns.items() if cells[index] is not None},
        )
        for index, number in enumerate(draft.extract.rows)
        if index not in unusable
    )
    if settings.version == 1 or not issubclass(table.row_class, Dated):
        return tuple(built)
    return tuple(with_typed_details(row, settings) for row in built)


def _extra(extras: Mapping[str, Any], index: int) -> dict[str, Cell]:
    return {heading: _kept(cells[index]) for heading, cells in extras.items()}


def _kept(cell: Cell) -> Cell:
    if isinstance(cell, EarlyDate):
        return datetime.combine(cell, cell.time())
    if isinstance(cell, CellError):
        return None if cell == UNCALCULATED else cell.text
    return cell
