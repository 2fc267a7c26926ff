"""Proposes the rows of Mapping for a sheet under other headings."""

from collections import Counter
from collections.abc import Mapping, Sequence

from scxl.common.cells import Cell
from scxl.common.spelling import as_text, is_slip, mentions
from scxl.inputs.checks.likeness import KnownNames, could_be, mostly
from scxl.inputs.tables.extract import Extract
from scxl.inputs.tables.headers import heading_key, split_heading
from scxl.inputs.tables.vocabulary import usual_headings
from scxl.inputs.values.cell_values import is_date, is_figure
from scxl.inputs.values.dates import DAY_FIRST, MONTH_FIRST, date_readings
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
    last_days = _last_days(samples)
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
            if evidence == 2 and column.name in ("due", "arrives"):
                rank = -last_days[heading]  # The earlier dates are those of ordering.
            # SAP's `Item` is a line number: where the names are known, they decide.
            ranked.append((not known, evidence, rank, position, column.name, heading))
    proposed: dict[str, str] = {}
    for *_, name, heading in sorted(ranked):
        if name not in proposed and heading not in proposed.values():
            proposed[name] = heading
    return {column.name: proposed[column.name] for column in gaps if column.name in proposed}


def _last_days(samples: Mapping[str, Sequence[Cell]]) -> dict[str, int]:
    """By heading, its latest date, with day and month in the order that fits most of the sheet."""
    dated = {h: [date_readings(as_text(v)) for v in values] for h, values in samples.items()}
    fits = Counter(order for column in dated.values() for each in column for order in each)
    order = max((DAY_FIRST, MONTH_FIRST), key=fits.__getitem__)
    return {
        heading: max((each[order].toordinal() for each in column if order in each), default=0)
        for heading, column in dated.items()
    }
