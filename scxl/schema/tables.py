"""The input tables, in the order of their sheets."""

from dataclasses import dataclass, replace
from functools import cache

from scxl.schema import rows
from scxl.schema.columns import Column, Kind, columns_of, in_format
from scxl.schema.news import ONE_OFF, WORDS
from scxl.schema.settings import FORMAT_VERSION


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
    since: int = 1
    """The format that brought it. In an earlier one, a sheet of this name is the user's own."""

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
    since: int = 1,
) -> Table:
    columns = sorted(columns_of(row_class), key=lambda column: column.name not in first.split())
    return Table(
        name,
        attribute,
        row_class,
        help,
        tuple(columns),
        tuple(key.split()),
        required,
        kept_by_scxl,
        since,
    )


MAPPING = "Mapping"

_DECLARED = (
    _table(
        "Disruptions",
        "disruptions",
        rows.Disruption,
        "What has changed or may change, over time. Rows apply from the top down.",
        first="name what",
    ),
    _table("Orders", "orders", rows.Order, "One row per order line.", required=True),
    _table(
        "Forecast",
        "forecast",
        rows.Forecast,
        "Demand that is expected and not yet ordered. Orders consume it.",
        since=2,
    ),
    _table("Nodes", "nodes", rows.Node, "The sites of the network.", "node", required=True),
    _table(
        "Materials",
        "materials",
        rows.Material,
        "Groups, sizes and disposal. A material need not be listed.",
        "material",
        since=2,
    ),
    _table(
        "Lanes",
        "lanes",
        rows.Lane,
        "Routes for many materials, with shared room and whole trucks.",
        "from to mode",
        since=2,
    ),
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
        "Calendar",
        "calendar",
        rows.Closure,
        "Weekends, holidays and shutdowns. They hold in every run.",
        since=2,
    ),
    _table(
        "Odds",
        "odds",
        rows.Odds,
        "How likely each scenario is, for a hedge. A single plan does not use it.",
        "scenario",
        since=2,
    ),
    _table(
        MAPPING,
        "mapping",
        rows.MappingRow,
        "Reads an export under its own headings. Check data proposes these rows in DataRead.",
        since=2,
    ),
    _table(
        "InUse",
        "in_use",
        rows.ResourceHold,
        "Resources held by runs and shipments that began before period 1.",
        kept_by_scxl=True,
        since=2,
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

_CHANGING = ("Nodes", "Arcs", "Lanes", "Supply", "Inventory", "Production", "Sales", "Resources")

DISRUPTABLE: dict[str, Column] = {
    f"{table.name}.{column.name}": column
    for table in _DECLARED
    for column in table.columns
    if column.kind in (Kind.NUMBER, Kind.SPAN)
    and not column.steady
    and (
        table.name in _CHANGING
        or (table.name in ("Orders", "Forecast") and column.name == "quantity")
    )
}
"""The columns that a disruption changes period by period."""

TARGETS: dict[str, Column] = DISRUPTABLE | {
    f"{table.name}.{column.name}": column
    for table in _DECLARED
    for column in table.columns
    if f"{table.name}.{column.name}" in ONE_OFF
}
"""Every `Table.column` that Disruptions.what may name."""

SELECTORS: dict[str, dict[str, str]] = {
    "Nodes": {"node": "node"},
    "Arcs": {"node": "origin", "to": "to", "mode": "mode", "item": "material"},
    "Supply": {"node": "supplier", "item": "material"},
    "Inventory": {"node": "node", "item": "material"},
    "Production": {"node": "plant", "item": "recipe"},
    "Sales": {"node": "customer", "item": "material"},
    "Orders": {"node": "customer", "item": "material", "ref": "order"},
    "Forecast": {"node": "customer", "item": "material"},
    "Lanes": {"node": "origin", "to": "to", "mode": "mode"},
    "Pipeline": {"node": "node", "mode": "mode", "item": "material", "ref": "ref"},
    "Resources": {"item": "resource"},
}
"""For each table, the attribute that node, to, mode, item and ref are matched against."""


@cache
def tables_in(version: int) -> dict[str, Table]:
    """The tables as one version of the format has them."""
    since = {table.name: table.since for table in _DECLARED}
    whats = (*WORDS, *TARGETS)
    if version == 1:
        whats = tuple(
            w for w, c in DISRUPTABLE.items() if c.since == since[w.partition(".")[0]] == 1
        )
    choices = {
        ("Disruptions", "what"): whats,
        (MAPPING, "table"): tuple(t.name for t in _DECLARED if t.name != MAPPING),
    }
    return {
        table.name: replace(
            table,
            columns=tuple(
                replace(column, choices=choices.get((table.name, column.name), column.choices))
                for column in in_format(table.columns, version)
            ),
        )
        for table in _DECLARED
        if table.since <= version
    }


TABLES = tables_in(FORMAT_VERSION)
TABLE_OF: dict[type[rows.Row], Table] = {table.row_class: table for table in TABLES.values()}


SETTINGS = "Settings"
REQUIRED = (SETTINGS, *(name for name, table in TABLES.items() if table.required))
