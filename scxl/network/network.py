"""The checked input. Names are spelled one way throughout, so they compare with ==."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from scxl.common.cells import address
from scxl.common.problems import Problem, Severity
from scxl.schema import rows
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


@dataclass(frozen=True)
class Network:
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
    places: Mapping[str, TablePosition] = field(default_factory=dict, compare=False)
    setting_cells: Mapping[str, str] = field(default_factory=dict, compare=False)

    def rows_of(self, table: str) -> Sequence[rows.Row]:
        found: Sequence[rows.Row] = getattr(self, TABLES[table].attribute)
        return found

    @property
    def scenarios(self) -> tuple[str, ...]:
        """Every scenario that can be planned: baseline, current, then the user's own."""
        named = [row.scenario for row in self.disruptions] + [row.scenario for row in self.orders]
        return tuple(dict.fromkeys([BASELINE, CURRENT, *filter(None, named)]))

    def cell(self, row: rows.Row, column: str) -> str:
        """The address of a value; of the row's first cell where the column is absent."""
        place = self.places.get(TABLE_OF[type(row)].name)
        if place is None or not row.row:
            return ""
        return address(row.row, place.columns.get(column, min(place.columns.values())))

    def problem(self, severity: Severity, row: rows.Row, column: str, message: str) -> Problem:
        return Problem(severity, TABLE_OF[type(row)].name, self.cell(row, column), message)

    def setting_problem(self, severity: Severity, setting: str, message: str) -> Problem:
        return Problem(severity, "Settings", self.setting_cells.get(setting, ""), message)


@dataclass(frozen=True)
class Reading:
    """What came of reading an input. `network` is None exactly when a problem is an error."""

    network: Network | None
    problems: tuple[Problem, ...]
