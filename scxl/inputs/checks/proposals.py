"""Proposes the rows of Mapping for a sheet under other headings."""

from collections.abc import Mapping, Sequence

from scxl.common.cells import Cell
from scxl.common.spelling import is_slip, mentions
from scxl.inputs.checks.likeness import KnownNames, could_be, mostly
from scxl.inputs.tables.extract import Extract
from scxl.inputs.tables.headers import heading_key, split_heading
from scxl.inputs.tables.vocabulary import usual_headings
from scxl.inputs.values.cell_values import is_date, is_figure
from scxl.schema.columns import Column, Kind


def propose(
    extract: Extract,
    samples: Mapping[str, Sequence[Cell]],
    gaps: Sequence[Column],
    names: KnownNames,
) -> dict[str, str]:
    """By column, the heading that it probably has. `samples` are the values under each heading."""
    usual, ranked = usual_headings(extract.table), []
    figures = [heading for heading, values in samples.items() if mostly(is_figure, values)]
    for position, (heading, values) in enumerate(samples.items()):
        text = split_heading(heading)[0]
        for column in gaps:
            if not values or not could_be(values, column):
                continue
            meant, rank = usual.get(heading_key(heading), ("", 0))
            known = names.hold(values, column)
            by_values = known or (column.kind is Kind.WHEN and mostly(is_date, values))
            by_values = by_values or column.kind is Kind.CHOICE
            if is_slip(text, column.name) or meant == column.name:
                evidence = 0
            elif mentions(text, column.name) and not meant and (column.refers or column.unit):
                evidence = 1
            elif column.required and by_values:
                evidence = 2
            elif column.required and column.kind is Kind.NUMBER and figures == [heading]:
                evidence = 3
            else:
                continue
            # SAP's `Item` is a line number: where the names are known, they decide.
            ranked.append((not known, evidence, rank, position, column.name, heading))
    proposed: dict[str, str] = {}
    for *_, name, heading in sorted(ranked):
        if name not in proposed and heading not in proposed.values():
            proposed[name] = heading
    return {column.name: proposed[column.name] for column in gaps if column.name in proposed}
