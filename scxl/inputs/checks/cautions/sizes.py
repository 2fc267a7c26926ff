"""Figures so far apart in size that the solver, which keeps about 16 digits, may lose accuracy."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from statistics import median

from scxl.common.problems import Problem
from scxl.network.network import Network
from scxl.schema import rows
from scxl.schema.columns import Column, Kind
from scxl.schema.settings import SETTINGS
from scxl.schema.tables import DISRUPTABLE, TABLES

WIDEST = 1e9
_PER_ORDER = ("money per order", "money per period used")
_ADVICE = {
    "money": "Leave a penalty blank to make its rule hard, and type 0 for a negligible cost.",
    "quantities": "Leave a capacity blank for unlimited, or count in other units.",
    "factors": "Count the material or the resource in other units.",
}


@dataclass(frozen=True)
class _Figure:
    size: float
    value: float
    row: rows.Row | None
    """None for a setting."""
    column: str


def size_cautions(network: Network) -> Iterator[Problem]:
    quantities = [order.quantity for order in network.orders if order.quantity]
    usual_order = median(quantities) if quantities else 1.0
    groups: dict[str, list[_Figure]] = defaultdict(list)
    for declared, values, name in _columns(network):
        # A sum per order or per run is measured against the other money as a sum per unit.
        per = usual_order if declared.unit in _PER_ORDER else 1.0
        groups[_group(declared)] += [_Figure(abs(v) / per, v, row, name) for row, v in values if v]
    for group, figures in groups.items():
        if group and figures:
            figures.sort(key=lambda figure: figure.size)
            low, usual, high = figures[0], figures[(len(figures) - 1) // 2], figures[-1]
            if high.size >= WIDEST * low.size:
                large = high.size / usual.size >= usual.size / low.size
                yield _too_far(network, group, *((high, low) if large else (low, high)))


def _columns(
    network: Network,
) -> Iterator[tuple[Column, list[tuple[rows.Row | None, float | None]], str]]:
    for table in TABLES.values():
        members = () if table.kept_by_scxl else network.rows_of(table.name)
        for column in filter(_group, table.columns):
            yield column, [(row, getattr(row, column.attribute)) for row in members], column.name
    for column in filter(_group, SETTINGS):
        value = getattr(network.settings, column.attribute)
        yield column, [(None, None if value == column.word else value)], column.name
    for row in network.disruptions:
        if row.active and row.change != "multiply" and row.what in DISRUPTABLE:
            yield DISRUPTABLE[row.what], [(row, row.value)], "value"


def _group(column: Column) -> str:
    if column.kind not in (Kind.NUMBER, Kind.SIGNED):
        return ""
    if column.unit.startswith("money"):
        return "money"
    if "per unit" in column.unit:
        return "factors"
    return "quantities" if column.unit.startswith("units") else ""


def _too_far(network: Network, group: str, odd: _Figure, other: _Figure) -> Problem:
    def at(figure: _Figure, message: str) -> Problem:
        if figure.row is None:
            return network.setting_problem("warning", figure.column, message)
        return network.problem("warning", figure.row, figure.column, message)

    elsewhere = at(other, "")
    place = "!".join(filter(None, (elsewhere.table, elsewhere.cell)))
    return at(
        odd,
        f"This figure, {odd.value:g}, is so far in size from the {other.value:g} in {place} that "
        f"the solver may lose accuracy. {_ADVICE[group]}",
    )
