"""The rows of Mapping must name columns that exist, and not contradict each other."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from scxl.common.spelling import bare, name_key, quoted
from scxl.inputs.problem_log import suggestion
from scxl.inputs.tables.headers import heading_key
from scxl.schema.rows import MappingRow
from scxl.schema.tables import TABLES


def spelled(row: MappingRow) -> MappingRow:
    """With its column as the format spells it, if it is one."""
    names = {bare(column.name): column.name for column in TABLES[row.table].columns}
    return replace(row, column=names.get(heading_key(row.column), row.column))


def mapping_faults(rows: Sequence[MappingRow]) -> Iterator[tuple[MappingRow, str, str]]:
    """Each row at fault, with the column to blame and the message."""
    sheets: dict[str, MappingRow] = {}
    columns: dict[tuple[str, str], MappingRow] = {}
    headings: dict[tuple[str, str], MappingRow] = {}
    for row in rows:
        table = TABLES[row.table]
        if row.sheet and name_key((first := sheets.setdefault(row.table, row)).sheet or "") != (
            name_key(row.sheet)
        ):
            message = f"Row {first.row} says that {quoted(first.sheet)} holds {row.table}."
            yield row, "sheet", f"{message} A table has one sheet: put all its rows there."
        elif not row.heading:
            if row.column or row.keep:
                yield row, "heading", "Heading is blank. Type it as your sheet has it."
        elif not row.column:
            continue
        elif row.column not in (column.name for column in table.columns):
            hint = suggestion(row.column, [column.label for column in table.columns])
            yield row, "column", f"{row.table} has no column {quoted(row.column)}. {hint}"
        elif (first := columns.setdefault((row.table, row.column), row)).heading != row.heading:
            message = f"Row {first.row} already reads {quoted(first.heading)} as this column."
            yield row, "column", f"{message} Delete one of the two rows."
        elif (first := headings.setdefault((row.table, row.heading), row)).column != row.column:
            message = f"Row {first.row} already reads this heading as {first.column}."
            yield row, "heading", f"{message} A heading stands for one column."
