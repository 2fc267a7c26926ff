"""The checked input. Names are spelled one way throughout, so they compare with ==."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from scxl.common.cells import address
from scxl.common.problems import Problem, Severity
from scxl.common.spelling import quoted
from scxl.network.account import Entry
from scxl.network.groups import Groups
from scxl.schema import rows
from scxl.schema.columns import label
from scxl.schema.settings import BASELINE, CURRENT, Settings
from scxl.schema.tables import TABLE_OF, TABLES

StockPoint = tuple[str, str]
"""A node and a material."""


@dataclass(frozen=True)
class TablePosition:
    """Where a table stood in its source."""

    sheet: str
    header_row: int
    columns: Mapping[str, int]
    """The sheet column, from 1, of each of the table's columns that is present."""
    across: tuple[str, ...] = ()
    """For a grid: the columns that its headings stand for."""
    headings: Mapping[str, str] = field(default_factory=dict)
    """By column: the user's heading, where Mapping gives it another."""
    elsewhere: bool = False
    """The sheet does not bear the table's name."""
    filtered: bool = False
    """Mapping picks among its rows."""

    def with_heading(self, problem: Problem) -> Problem:
        """Says which of the user's columns a cell is in."""
        letters = problem.cell.rstrip("0123456789")
        for name, heading in self.headings.items():
            here = name in self.columns and address(0, self.columns[name])[:-1] == letters
            if here and quoted(heading) not in problem.message:
                note = f"({quoted(heading)} is read as {label(name)}.)"
                return replace(problem, message=f"{problem.message} {note}")
        return problem

    def cell(self, column: str, row: int, grid_column: int = 0) -> str:
        """The row's first cell where the column is absent; in a grid, that of its quantity."""
        if grid_column and column not in self.columns:
            return address(self.header_row if column in self.across else row, grid_column)
        return address(row, self.columns.get(column) or min(self.columns.values(), default=1))


@dataclass(frozen=True)
class Network:
    """Lanes, group rows and plain words are spelled out in `arcs`, `lanes`, `inventory`, `sales`
    and `disruptions`; `as_typed` gives them back as the user wrote them."""

    settings: Settings
    nodes: tuple[rows.Node, ...] = ()
    arcs: tuple[rows.Arc, ...] = ()
    supply: tuple[rows.Supply, ...] = ()
    inventory: tuple[rows.Inventory, ...] = ()
    recipes: tuple[rows.Ingredient, ...] = ()
    production: tuple[rows.Production, ...] = ()
    sales: tuple[rows.Sales, ...] = ()
    orders: tuple[rows.Order, ...] = ()
    late_profiles: tuple[rows.LateStep, ...] = ()
    pipeline: tuple[rows.Arrival, ...] = ()
    resources: tuple[rows.Resource, ...] = ()
    usage: tuple[rows.Usage, ...] = ()
    disruptions: tuple[rows.Disruption, ...] = ()
    open_windows: tuple[rows.OpenWindow, ...] = ()
    accepted: tuple[rows.Action, ...] = ()
    materials: tuple[rows.Material, ...] = ()
    lanes: tuple[rows.Lane, ...] = ()
    calendar: tuple[rows.Closure, ...] = ()
    forecast: tuple[rows.Forecast, ...] = ()
    in_use: tuple[rows.ResourceHold, ...] = ()
    mapping: tuple[rows.MappingRow, ...] = ()
    odds: tuple[rows.Odds, ...] = ()
    typed_rows: Mapping[str, tuple[rows.Row, ...]] = field(default_factory=dict, compare=False)
    """By table, where `scxl.network.expansion` has changed its rows."""
    places: Mapping[str, TablePosition] = field(default_factory=dict, compare=False)
    setting_cells: Mapping[str, str] = field(default_factory=dict, compare=False)
    account: tuple[Entry, ...] = field(default=(), compare=False, repr=False)

    def rows_of(self, table: str) -> Sequence[rows.Row]:
        found: Sequence[rows.Row] = getattr(self, TABLES[table].attribute)
        return found

    def as_typed(self) -> "Network":
        """The input as it is written to a sheet. It must be expanded again to be planned."""
        tables: dict[str, Any] = {TABLES[n].attribute: own for n, own in self.typed_rows.items()}
        return replace(self, typed_rows={}, **tables) if tables else self

    @property
    def scenarios(self) -> tuple[str, ...]:
        """Every scenario that can be planned: baseline, current, then the user's own."""
        tables = (self.disruptions, self.orders, self.pipeline)
        named = (row.scenario for table in tables for row in table)
        return tuple(dict.fromkeys([BASELINE, CURRENT, *filter(None, named)]))

    @cached_property
    def groups(self) -> Groups:
        return Groups(self.nodes, self.materials, self.recipes, self.settings.version)

    def positions_by(self, table: str, attribute: str) -> Mapping[object, Sequence[int]]:
        """For each value in a column: the positions of the rows that have it."""
        if (table, attribute) not in self._indexes:
            index: dict[object, list[int]] = {}
            for k, row in enumerate(self.rows_of(table)):
                index.setdefault(getattr(row, attribute), []).append(k)
            self._indexes[table, attribute] = index
        return self._indexes[table, attribute]

    @cached_property
    def _indexes(self) -> dict[tuple[str, str], dict[object, list[int]]]:
        return {}

    def size_of(self, material: str) -> float:
        """The room that a unit takes."""
        return self._sizes.get(material, 1.0)

    @cached_property
    def _sizes(self) -> dict[str, float]:
        return {row.material: row.size for row in self.materials if row.size is not None}

    def source(self, row: rows.Row, column: str) -> tuple[str, str]:
        """The table and the cell in which a value was typed; the row's first cell where the
        column is absent."""
        table, number = self._typed_in(row, column)
        place = self.places.get(table)
        if place is None or not number:
            return table, ""
        return place.sheet if place.elsewhere else table, place.cell(
            column, number, row.grid_column
        )

    def _typed_in(self, row: rows.Row, column: str) -> tuple[str, int]:
        own = (TABLE_OF[type(row)].name, row.row)
        return row.sources.get(column) or row.sources.get("") or own

    def cell(self, row: rows.Row, column: str) -> str:
        return self.source(row, column)[1]

    def problem(self, severity: Severity, row: rows.Row, column: str, message: str) -> Problem:
        problem = Problem(severity, *self.source(row, column), message)
        place = self.places.get(self._typed_in(row, column)[0])
        return place.with_heading(problem) if place and column in place.columns else problem

    def setting_problem(self, severity: Severity, setting: str, message: str) -> Problem:
        return Problem(severity, "Settings", self.setting_cells.get(setting, ""), message)


@dataclass(frozen=True)
class Reading:
    """What came of reading an input. `network` is None exactly when a problem is an error."""

    network: Network | None
    problems: tuple[Problem, ...]
    account: tuple[Entry, ...] = ()
