"""The tables of each study. Every study also has the Problems table of a plan.

Some tables have a run of columns that depends on the input: one per `--vary` in Sweep, one per
scenario in the tables of `compare`. A field named `VARYING` stands where that run goes, and
`fields_of` gives the field of each column of an actual table.
"""

from collections.abc import Iterable
from dataclasses import replace

from scxl.schema.results import PLAN_TABLES, SERVICE_FIGURES, Field, ResultTable, Shown, texts

VARYING = "*"
"""Its columns are headed by the user's own words, to be shown as they are, not as labels."""

_SERVICE = {field.name: field for field in SERVICE_FIGURES}
_STATUS = Field("status", Shown.TEXT, "optimal, feasible, invalid, infeasible or no_plan.")
_PROFIT = Field("profit", Shown.MONEY, "Revenue less every cost and penalty.")
_GAP = Field("gap", Shown.SHARE, "How far from the best possible the plan can be.")
_BOUND = Field("bound", Shown.MONEY, "No plan can earn more than this.")
_NOTE = Field("note", Shown.TEXT, "Why there is no plan, or what to bear in mind.")
_ORDER = (
    *texts("order", "customer", "material"),
    Field("quantity", Shown.QUANTITY),
    Field("due", Shown.PERIOD, date="due_date"),
)
_LINE = Field("line", Shown.COUNT, "The order's place in Orders, from 1.")

SWEEP_FIGURES = (
    _PROFIT,
    _SERVICE["cancelled_orders"],
    _SERVICE["late_quantity"],
    _SERVICE["fill_rate"],
    _SERVICE["shipments"],
    _SERVICE["warehouse_stock"],
)
"""The columns of Sweep that are drawn as heat maps."""

PROMISE = ResultTable(
    "Promise",
    "When the new order can be delivered in full, and what that does to profit.",
    (
        Field("option", Shown.TEXT, "earliest, or nobody waits: no other order is pushed back."),
        Field("period", Shown.PERIOD, "When the last of it arrives; blank if never.", "date"),
        Field("periods_late", Shown.COUNT, "That period less the one asked for."),
        Field("profit_change", Shown.MONEY, "Profit with the order less profit without it."),
        Field("pushed_back", Shown.COUNT, "How many other order lines fare worse."),
        _STATUS,
        _PROFIT,
        _GAP,
        _NOTE,
    ),
)
PUSHED_BACK = ResultTable(
    "PushedBack",
    "The orders that give way if the new one is promised for the earliest period.",
    (
        *_ORDER,
        Field("before", Shown.TEXT, "Its outcome without the new order."),
        Field("after", Shown.TEXT, "Its outcome with it."),
        Field("quantity_delayed", Shown.QUANTITY, "The most it is behind in any period."),
        _LINE,
    ),
)

SCENARIOS = ResultTable(
    "Scenarios",
    "Each scenario against the baseline.",
    (
        *texts("scenario"),
        _STATUS,
        _PROFIT,
        Field("profit_change", Shown.MONEY, "Its profit less the baseline's."),
        _GAP,
        _SERVICE["fill_rate"],
        _NOTE,
    ),
)
COMPARE = ResultTable(
    "Compare",
    "The Summary of each scenario, side by side.",
    (
        Field("item", Shown.TEXT, "The name of one of the Summary's items."),
        Field(VARYING, Shown.MIXED, "Its value in this scenario."),
    ),
)
ORDER_DIFFERENCES = ResultTable(
    "OrderDifferences",
    "The orders whose outcome depends on the scenario.",
    (*_ORDER, Field(VARYING, Shown.TEXT, "Its outcome in this scenario."), _LINE),
)
ACTION_DIFFERENCES = ResultTable(
    "ActionDifferences",
    "What is bought, made and shipped differently, the largest difference first.",
    (
        Field("action", Shown.TEXT, "buy, run or ship."),
        *texts("node", "to", "mode", "item"),
        Field(VARYING, Shown.QUANTITY, "The total over the horizon in this scenario."),
        Field("difference", Shown.QUANTITY, "The largest of those totals less the smallest."),
        Field("moved", Shown.QUANTITY, "As difference, but period by period, added up."),
    ),
)

SWEEP = ResultTable(
    "Sweep",
    "One row per point of the grid; the last axis changes fastest.",
    (
        Field(VARYING, Shown.MIXED, "NAME:COLUMN. A number; whens and spans are in periods."),
        _STATUS,
        _PROFIT,
        _GAP,
        *SWEEP_FIGURES[1:],
        _SERVICE["late_orders"],
        _SERVICE["unfilled_orders"],
        _BOUND,
        _NOTE,
    ),
)

STRESS = ResultTable(
    "Stress",
    "What losing each supplier, plant, warehouse and route costs, the worst first.",
    (
        Field("element", Shown.TEXT, "The site or route knocked out."),
        Field("profit_loss", Shown.MONEY, "Profit lost; blank if the outage leaves no plan."),
        Field(
            "time_to_survive",
            Shown.COUNT,
            "The longest outage from period 1 through which service can be kept, at any cost.",
        ),
        Field("type", Shown.TEXT, "supplier, plant, warehouse or route."),
        _STATUS,
        _PROFIT,
        _GAP,
        _SERVICE["fill_rate"],
        _SERVICE["late_orders"],
        _SERVICE["cancelled_orders"],
        _SERVICE["unfilled_orders"],
        _NOTE,
    ),
)
OUTAGES = ResultTable(
    "Outages",
    "The Disruptions rows that each outage stands for.",
    (
        *texts("name", "what", "node", "to", "mode", "item"),
        Field("start", Shown.PERIOD),
        Field("end", Shown.PERIOD),
        *texts("change"),
        Field("value", Shown.QUANTITY),
    ),
)

_PROBLEMS = PLAN_TABLES["Problems"]
STUDY_TABLES: dict[str, tuple[ResultTable, ...]] = {
    "promise": (PROMISE, PUSHED_BACK, _PROBLEMS),
    "compare": (SCENARIOS, COMPARE, ORDER_DIFFERENCES, ACTION_DIFFERENCES, _PROBLEMS),
    "sweep": (SWEEP, _PROBLEMS),
    "stress": (STRESS, OUTAGES, _PROBLEMS),
}
"""The first table of each study holds its answer. A study always has all of its tables."""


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
