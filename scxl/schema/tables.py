"""The input tables, in the order of their sheets."""

from dataclasses import dataclass, replace

from scxl.schema import rows
from scxl.schema.columns import Column, Kind, columns_of


@dataclass(frozen=True)
class Table:
    name: str
    attribute: str
    """The field of Network that holds its rows."""
    row_class: type[rows.Row]
    help: str
    columns: tuple[Column, ...]
    key: tuple[str, ...] = ()
    """Columns whose values no two rows may share."""
    required: bool = False
    kept_by_scxl: bool = False
    """Filled by a roll or by accepting a plan, and seldom by hand."""

    def column(self, name: str) -> Column:
        return next(column for column in self.columns if column.name == name)


def _table(
    name: str,
    attribute: str,
    row_class: type[rows.Row],
    help: str,
    key: str = "",
    *,
    first: str = "",
    required: bool = False,
    kept_by_scxl: bool = False,
) -> Table:
    columns = sorted(columns_of(row_class), key=lambda column: column.name not in first.split())
    return Table(
        name, attribute, row_class, help, tuple(columns), tuple(key.split()), required, kept_by_scxl
    )


_DECLARED = (
    _table(
        "Disruptions",
        "disruptions",
        rows.Disruption,
        "What has changed or may change, over time. Rows apply from the top down.",
        first="name what",
    ),
    _table("Orders", "orders", rows.Order, "One row per order line.", required=True),
    _table("Nodes", "nodes", rows.Node, "The sites of the network.", "node", required=True),
    _table(
        "Arcs",
        "arcs",
        rows.Arc,
        "One row per route, mode and material.",
        "from to mode material",
        required=True,
    ),
    _table("Supply", "supply", rows.Supply, "What each supplier sells.", "supplier material"),
    _table(
        "Inventory",
        "inventory",
        rows.Inventory,
        "What a plant or warehouse can hold. Other materials may pass through, but not stay.",
        "node material",
    ),
    _table(
        "Recipes",
        "recipes",
        rows.Ingredient,
        "What each recipe consumes and makes. A recycled material may stand on both sides.",
    ),
    _table(
        "Production",
        "production",
        rows.Production,
        "Which plant runs which recipe.",
        "plant recipe",
    ),
    _table(
        "Sales",
        "sales",
        rows.Sales,
        "Standing terms, used where an order has none of its own.",
        "customer material",
    ),
    _table(
        "Pipeline", "pipeline", rows.Arrival, "Goods already bought, under way or in production."
    ),
    _table(
        "LateProfiles",
        "late_profiles",
        rows.LateStep,
        "How the late penalty changes as an order ages.",
        "profile periods_late",
    ),
    _table(
        "Resources",
        "resources",
        rows.Resource,
        "Limits that several recipes or routes share.",
        "resource",
    ),
    _table(
        "Usage",
        "usage",
        rows.Usage,
        "How much of a resource each run or shipment uses.",
        "resource table node to mode item",
        first="resource table",
    ),
    _table(
        "OpenWindows",
        "open_windows",
        rows.OpenWindow,
        "Purchase windows that began before period 1.",
        kept_by_scxl=True,
    ),
    _table(
        "Accepted",
        "accepted",
        rows.Action,
        "The last accepted plan, which Changes, Freeze and Change penalty refer to.",
        kept_by_scxl=True,
    ),
)

DISRUPTABLE: dict[str, Column] = {
    f"{table.name}.{column.name}": column
    for table in _DECLARED
    for column in table.columns
    if column.kind in (Kind.NUMBER, Kind.SPAN)
    and not column.steady
    and (
        table.name in ("Nodes", "Arcs", "Supply", "Inventory", "Production", "Sales", "Resources")
        or (table.name, column.name) == ("Orders", "quantity")
    )
}
"""The columns that Disruptions.what may name."""

SELECTORS: dict[str, dict[str, str]] = {
    "Nodes": {"node": "node"},
    "Arcs": {"node": "origin", "to": "to", "mode": "mode", "item": "material"},
    "Supply": {"node": "supplier", "item": "material"},
    "Inventory": {"node": "node", "item": "material"},
    "Production": {"node": "plant", "item": "recipe"},
    "Sales": {"node": "customer", "item": "material"},
    "Orders": {"node": "customer", "item": "material"},
    "Resources": {"item": "resource"},
}
"""For each table, the attribute that node, to, mode and item are matched against."""


def _with_choices(table: Table) -> Table:
    columns = [
        replace(column, choices=tuple(DISRUPTABLE)) if column.name == "what" else column
        for column in table.columns
    ]
    return replace(table, columns=tuple(columns))


TABLES: dict[str, Table] = {table.name: _with_choices(table) for table in _DECLARED}
TABLE_OF: dict[type[rows.Row], Table] = {table.row_class: table for table in TABLES.values()}


SETTINGS = "Settings"
REQUIRED = (SETTINGS, *(name for name, table in TABLES.items() if table.required))
