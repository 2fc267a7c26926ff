"""The fields that studies' tables share, and their varying columns.

Some tables have a run of columns that depends on the input: one per `--vary` in Sweep, one per
scenario in the tables of `compare`. A field named `VARYING` stands where that run goes, and
`fields_of` gives the field of each column of an actual table.
"""

from collections.abc import Iterable
from dataclasses import replace

from scxl.schema.columns import keyword
from scxl.schema.results import SERVICE_FIGURES, SUMMARY_ITEMS, Field, ResultTable, Shown, texts

VARYING = "*"
"""Its columns are headed by the user's own words, to be shown as they are, not as labels."""

SERVICE = {field.name: field for field in SERVICE_FIGURES}
LOST_DEMAND = tuple(
    item
    for item in SUMMARY_ITEMS
    if item.name in ("short_orders", "forecast_demand", "forecast_delivered")
)
"""Users' formulas point at the columns of release 1, so these stand after them."""
STATUS = Field("status", Shown.TEXT, "optimal, feasible, invalid, infeasible or no_plan.")
PROFIT = Field("profit", Shown.MONEY, "Revenue less every cost and penalty.")
GAP = Field("gap", Shown.SHARE, "How far from the best possible the plan can be.")
BOUND = Field("bound", Shown.MONEY, "No plan can earn more than this.")
NOTE = Field("note", Shown.TEXT, "Why there is no plan, or what to bear in mind.")
ORDER = (
    *texts("order", "customer", "material"),
    Field("quantity", Shown.QUANTITY),
    Field("due", Shown.PERIOD, date="due_date"),
)
LINE = Field("line", Shown.COUNT, "The order's place in Orders, from 1.")


def column_names(scenarios: Iterable[str], tables: Iterable[ResultTable]) -> dict[str, str]:
    """Each scenario's header. One that is called `item` must not take the place of that column."""
    taken = {keyword(field.name) for table in tables for field in table.columns(dated=True)}
    return {name: f"{name} (scenario)" if keyword(name) in taken else name for name in scenarios}


def with_columns(table: ResultTable, headers: Iterable[str]) -> ResultTable:
    """The table with its varying run spelled out."""
    names = tuple(headers)
    fields = [
        replace(field, name=name)
        for field in table.fields
        for name in (names if field.name == VARYING else (field.name,))
    ]
    return replace(table, fields=tuple(fields))


def varying(table: ResultTable, headers: Iterable[str]) -> list[str]:
    """Which of an actual table's headers belong to its varying run."""
    declared = {field.name for field in table.columns(dated=True) if field.name != VARYING}
    return [header for header in headers if header not in declared]


def fields_of(table: ResultTable, headers: Iterable[str]) -> tuple[Field, ...]:
    """The field of each of an actual table's headers, date columns included."""
    names = tuple(headers)
    known = {f.name: f for f in with_columns(table, varying(table, names)).columns(dated=True)}
    return tuple(known[name] for name in names)
