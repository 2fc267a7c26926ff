"""The tables of a plan, and the items of its Summary."""

from dataclasses import dataclass
from enum import Enum

from scxl.schema.columns import label


class Shown(Enum):
    TEXT = "text"
    QUANTITY = "quantity"
    MONEY = "money"
    RATE = "money per unit"
    SHARE = "share"
    COUNT = "count"
    PERIOD = "period"
    DATE = "date"
    MIXED = "mixed"


@dataclass(frozen=True)
class Field:
    name: str
    shown: Shown
    help: str = ""
    date: str = ""
    """For a period: the date column that stands beside it where Settings has a start."""
    since: int = 1
    """The release that brought it. An older planner's table stays without it."""

    @property
    def label(self) -> str:
        return label(self.name)


@dataclass(frozen=True)
class ResultTable:
    name: str
    help: str
    fields: tuple[Field, ...]
    since: int = 1
    """The release that brought it. Older planners and saved results lack it."""

    def columns(self, dated: bool) -> tuple[Field, ...]:
        shown = []
        for field in self.fields:
            shown.append(field)
            if dated and field.date:
                help = f"When period '{field.name}' begins."
                shown.append(Field(field.date, Shown.DATE, help, since=field.since))
        return tuple(shown)


def texts(*names: str) -> tuple[Field, ...]:
    return tuple(Field(name, Shown.TEXT) for name in names)


_PERIOD = Field("period", Shown.PERIOD, date="date")
_QUANTITY = Field("quantity", Shown.QUANTITY)
_LINE = Field("line", Shown.COUNT, "The order's place in Orders, from 1: lines may share a number.")

MOST_BOTTLENECKS = 15
DATA_READ = "DataRead"

_FIRST_COSTS = (
    Field("purchases", Shown.MONEY, "Paid to suppliers."),
    Field("production", Shown.MONEY, "Running costs of recipes."),
    Field("setups", Shown.MONEY, "Setup costs of runs."),
    Field("freight", Shown.MONEY, "Transport costs per unit."),
    Field("fixed_costs", Shown.MONEY, "Fixed costs of shipments and resources."),
    Field("holding", Shown.MONEY, "Holding costs of stock and of goods in transit."),
    Field("late_penalties", Shown.MONEY, "Paid on quantities owed after they are due."),
    Field("cancel_penalties", Shown.MONEY, "Paid for cancelled orders."),
    Field("end_penalties", Shown.MONEY, "Notional, on closing stock off its target."),
    Field("shortfall_penalties", Shown.MONEY, "Notional, on missing safety stock."),
    Field("change_penalties", Shown.MONEY, "Charged for moving away from the accepted plan."),
)
_LATER_COSTS = (
    Field("trucks", Shown.MONEY, "Paid for whole trucks on lanes."),
    Field("overtime", Shown.MONEY, "Paid for using resources above their capacity."),
    Field("disposal", Shown.MONEY, "Paid to scrap goods."),
    Field("lost_penalties", Shown.MONEY, "Paid on quantities lost for being too late."),
)
COST_LINES = (*_FIRST_COSTS, *_LATER_COSTS)
"""Each is positive: profit is revenue less their sum."""

SERVICE_FIGURES = (
    Field("orders", Shown.COUNT, "Order lines planned."),
    Field("on_time_orders", Shown.COUNT, "Lines delivered in full when due."),
    Field("late_orders", Shown.COUNT, "Lines delivered in full, in part or whole after due."),
    Field("cancelled_orders", Shown.COUNT, "Lines cancelled whole."),
    Field("unfilled_orders", Shown.COUNT, "Lines still owed, whole or in part, at the end."),
    Field("on_time_share", Shown.SHARE, "On-time lines over all lines."),
    Field("fill_rate", Shown.SHARE, "Quantity delivered when due over quantity ordered."),
    Field("late_quantity", Shown.QUANTITY, "Delivered after it was due."),
    Field("cancelled_quantity", Shown.QUANTITY, "The quantity of cancelled orders."),
    Field("unfilled_quantity", Shown.QUANTITY, "Still owed when the horizon ends."),
    Field("shipments", Shown.COUNT, "Rows of Shipments."),
    Field("warehouse_stock", Shown.QUANTITY, "Stock in all warehouses, averaged over periods."),
)

SUMMARY_ITEMS = (
    Field("status", Shown.TEXT, "optimal, feasible, invalid, infeasible or no_plan."),
    Field("profit", Shown.MONEY, "Revenue less every cost and penalty."),
    Field("bound", Shown.MONEY, "No plan can earn more than this."),
    Field("gap", Shown.SHARE, "How far from the best possible the plan can be."),
    Field("revenue", Shown.MONEY, "Earned on deliveries."),
    *_FIRST_COSTS,
    *SERVICE_FIGURES,
    Field("orders_left_out", Shown.COUNT, "Order lines due after the horizon."),
    Field("pipeline_left_out", Shown.COUNT, "Pipeline rows that arrive after the horizon."),
    Field("scenario", Shown.TEXT, "The scenario planned."),
    Field("currency", Shown.TEXT, "From Settings."),
    # Users' formulas point at the rows above, so new items go last.
    *_LATER_COSTS,
    Field("short_orders", Shown.COUNT, "Lines lost, whole or in part, for being too late."),
    Field("lost_quantity", Shown.QUANTITY, "Lost for being too late."),
    Field("forecast_demand", Shown.QUANTITY, "Forecast that no order has consumed."),
    Field("forecast_delivered", Shown.QUANTITY, "How much of that is delivered."),
    Field("priority_cost", Shown.MONEY, "The profit given up to put orders with a priority first."),
    Field("distinct_orders", Shown.COUNT, "Orders: a customer's lines with one number are one."),
    Field("affected_orders", Shown.COUNT, "Those with a line that is not on time."),
    Field("affected_customers", Shown.COUNT, "Customers with such an order."),
    Field("cash_change", Shown.MONEY, "Money received less money paid, against the baseline."),
    Field("stock_change", Shown.MONEY, "Closing stock at its replacement cost, likewise."),
    Field("notional_change", Shown.MONEY, "The rest of the change in profit: paid to nobody."),
    Field(
        "actions_against", Shown.TEXT, "Actions starts from: accepted plan, baseline or nothing."
    ),
    Field("calm_cost", Shown.MONEY, "The profit given up, within the gap, to change fewer rows."),
)

_PLAN_TABLES = (
    ResultTable("Summary", "The plan in figures.", (*texts("item"), Field("value", Shown.MIXED))),
    ResultTable(
        "OrderPlan",
        "What happens to each order, and why.",
        (
            *texts("order", "customer", "material"),
            _QUANTITY,
            Field("due", Shown.PERIOD, date="due_date"),
            Field("status", Shown.TEXT, "on time, late, short, cancelled or unfilled."),
            Field("delivered", Shown.QUANTITY, "How much is delivered within the horizon."),
            Field("completed", Shown.PERIOD, "When the last of it arrives.", "completed_date"),
            Field("periods_late", Shown.COUNT, "Completed less due; blank if never completed."),
            Field("reason", Shown.TEXT, "Why it is not on time."),
            Field("penalty", Shown.MONEY, "Its late, lost or cancel penalty."),
            _LINE,
        ),
    ),
    ResultTable(
        "Calls",
        "Whom to call: each order line that is not on time, by customer.",
        (
            *texts("customer", "order", "material"),
            _QUANTITY,
            Field("promised", Shown.PERIOD, "When it is due, as in OrderPlan.", "promised_date"),
            Field("new", Shown.PERIOD, "When it is complete; blank if it never is.", "new_date"),
            Field("status", Shown.TEXT, "late, short, cancelled or unfilled."),
            Field("sentence", Shown.TEXT, "What the customer can be told."),
            Field("reason", Shown.TEXT, "Why it is not on time, without your costs and penalties."),
            Field("on_time", Shown.QUANTITY, "How much is delivered when promised."),
            Field("meanwhile", Shown.TEXT, "The deliveries before any that completes it."),
            Field("undelivered", Shown.QUANTITY, "How much is not delivered within the horizon."),
            Field(
                "in_baseline",
                Shown.TEXT,
                "How it fares there; 'not due' if it is not due within the baseline's horizon.",
            ),
            _LINE,
        ),
        since=2,
    ),
    ResultTable(
        "Actions",
        "What to do differently from the accepted plan, or else from the baseline, soonest first.",
        (
            Field(
                "period", Shown.PERIOD, "When to act: the earlier of 'starts' and 'was'.", "date"
            ),
            Field("site", Shown.TEXT, "Where it leaves or is made; for a purchase, where it goes."),
            Field("role", Shown.TEXT, "buyer, plant or transport."),
            Field("sentence", Shown.TEXT, "What to do."),
            Field("action", Shown.TEXT, "buy, run, ship, trucks, overtime or scrap."),
            Field(
                "change",
                Shown.TEXT,
                "new, more, less, drop or move; or set, where the earlier amount is not known.",
            ),
            Field("item", Shown.TEXT, "The material, recipe or resource."),
            Field("from", Shown.TEXT, "The supplier, origin, plant or store."),
            *texts("to", "mode"),
            Field("added", Shown.QUANTITY, "How much is added; for set, all of it."),
            Field("starts", Shown.PERIOD, "The period that gains it.", "starts_date"),
            Field("arrives", Shown.PERIOD, "When the total arrives or is ready.", "arrives_date"),
            Field("total", Shown.QUANTITY, "All that the plan has in 'starts', or else in 'was'."),
            Field("removed", Shown.QUANTITY, "How much is taken off the earlier plan."),
            Field("was", Shown.PERIOD, "The period that loses it.", "was_date"),
            Field("was_mode", Shown.TEXT, "The mode that loses it."),
        ),
        since=2,
    ),
    ResultTable(
        "Bridge",
        "From the baseline's profit to this plan's, to the cent. It is empty if the baseline has "
        "no plan.",
        (
            Field("step", Shown.TEXT, "The step in words, which follow its sign."),
            Field("amount", Shown.MONEY, "What it adds to profit; negative is a loss."),
            Field(
                "kind", Shown.TEXT, "cash, stock, notional; else subtotal, memo, note or profit."
            ),
            Field("baseline", Shown.MONEY, "Its items of Summary, in the baseline."),
            Field("plan", Shown.MONEY, "The same in this plan."),
            Field("meaning", Shown.TEXT),
            Field("item", Shown.TEXT, "A name that never changes, for formulas and programs."),
        ),
        since=2,
    ),
    ResultTable(
        "Deliveries",
        "What each customer receives.",
        (*texts("order", "customer", "material"), _PERIOD, _QUANTITY, _LINE),
    ),
    ResultTable(
        "Shipments",
        "What to ship.",
        (
            *texts("from", "to", "mode", "material"),
            _PERIOD,
            Field("arrives", Shown.PERIOD, date="arrives_date"),
            _QUANTITY,
            Field("cost", Shown.MONEY, "Freight, holding in transit and the fixed cost."),
        ),
    ),
    ResultTable(
        "Runs",
        "What to make.",
        (
            *texts("plant", "recipe"),
            _PERIOD,
            Field("finishes", Shown.PERIOD, date="finishes_date"),
            _QUANTITY,
            Field("cost", Shown.MONEY, "The running cost and the setup cost."),
        ),
    ),
    ResultTable(
        "Purchases",
        "What to buy.",
        (
            *texts("supplier", "material"),
            _PERIOD,
            _QUANTITY,
            Field("cost", Shown.MONEY),
            Field("to", Shown.TEXT, "Where it goes.", since=2),
            Field(
                "arrives", Shown.PERIOD, "When the last of it is there.", "arrives_date", since=2
            ),
            Field("split", Shown.TEXT, "Its parts, if they differ in place or arrival.", since=2),
        ),
    ),
    ResultTable(
        "Stock",
        "What is held at the end of each period.",
        (*texts("node", "material"), _PERIOD, _QUANTITY),
    ),
    ResultTable(
        "Trucks",
        "The trucks to book on each lane that has a truck size.",
        (
            *texts("from", "to", "mode"),
            _PERIOD,
            Field("trucks", Shown.COUNT),
            Field("load", Shown.QUANTITY, "What they carry, by size."),
            Field("cost", Shown.MONEY),
        ),
        since=2,
    ),
    ResultTable(
        "ResourceUse",
        "How much of each resource is used.",
        (
            *texts("resource"),
            _PERIOD,
            Field("used", Shown.QUANTITY, "Overtime included."),
            Field("capacity", Shown.QUANTITY, "In force then; blank if unlimited."),
            Field("overtime", Shown.QUANTITY, "The use above the capacity."),
            Field("cost", Shown.MONEY, "The fixed cost and the overtime."),
        ),
        since=2,
    ),
    ResultTable(
        "Disposals",
        "What to scrap.",
        (*texts("node", "material"), _PERIOD, _QUANTITY, Field("cost", Shown.MONEY)),
        since=2,
    ),
    ResultTable(
        "ForecastPlan",
        "How much of the forecast is served.",
        (
            *texts("customer", "material"),
            _PERIOD,
            Field("demand", Shown.QUANTITY, "That period's part of what orders have not consumed."),
            Field("delivered", Shown.QUANTITY),
        ),
        since=2,
    ),
    ResultTable(
        "ClosingStock",
        "How each stock ends, against its target.",
        (
            *texts("node", "material"),
            Field("target", Shown.QUANTITY),
            Field("closing", Shown.QUANTITY),
            Field(
                "end_penalty",
                Shown.RATE,
                "Typed, or worked out for 'replacement'; blank if the target is hard.",
            ),
            Field("cost", Shown.MONEY, "The end penalty on the difference."),
        ),
        since=2,
    ),
    ResultTable(
        "Events",
        "The news of this scenario, as scxl has understood it.",
        (
            Field("event", Shown.TEXT, "Its name in Disruptions."),
            Field("scenario", Shown.TEXT),
            Field("sentence", Shown.TEXT, "What it reaches, and the figures before and after."),
            Field("cell", Shown.TEXT, "Its row in Disruptions."),
        ),
        since=2,
    ),
    ResultTable(
        "Bottlenecks",
        "The limits that hold profit back. The worth of one more unit holds for small changes, "
        "with the plan's yes/no decisions (cancellations, setups, dispatches) fixed.",
        (
            Field("limit", Shown.TEXT, "The limit in words."),
            Field(
                "worth",
                Shown.RATE,
                "What one more unit earns, added in each period in which the limit binds, with the "
                "plan's yes/no decisions fixed.",
            ),
            Field("best_period", Shown.PERIOD, "When one more unit is worth most.", "best_date"),
            Field("first", Shown.PERIOD, "The first period in which it binds.", "first_date"),
            Field("last", Shown.PERIOD, "The last period in which it binds.", "last_date"),
            Field("periods", Shown.COUNT, "In how many periods it binds."),
            Field("disruption", Shown.TEXT, "The events that changed it."),
            *texts("what", "node", "to", "mode", "item", "cell"),
            Field("also", Shown.TEXT, "Other limits that bind, cut by the same events.", since=2),
        ),
    ),
    ResultTable(
        "Changes",
        "What differs from the last accepted plan.",
        (
            Field("action", Shown.TEXT, "ship, run, buy, deliver or cancel."),
            *texts("node", "to", "mode", "item", "order"),
            _PERIOD,
            Field("accepted", Shown.QUANTITY),
            Field("planned", Shown.QUANTITY),
            Field("change", Shown.QUANTITY, "Planned less accepted."),
            Field("note", Shown.TEXT, "Says so where a freeze had to give way."),
        ),
    ),
    ResultTable(
        DATA_READ,
        "What was read from each sheet, what was not, and what was assumed.",
        (
            Field(
                "finding",
                Shown.TEXT,
                "To confirm a proposed mapping, copy its five cells from Table to Keep to Mapping.",
            ),
            *texts("table", "sheet", "heading", "column", "keep"),
            Field("rows", Shown.COUNT),
            *texts("cell", "note"),
        ),
        since=2,
    ),
    ResultTable(
        "Problems",
        "What is wrong with the input, or worth a second look.",
        texts("severity", "table", "cell", "message"),
    ),
)
PLAN_TABLES: dict[str, ResultTable] = {table.name: table for table in _PLAN_TABLES}
