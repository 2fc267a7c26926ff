"""The columns of every input table. A blank cell is None; a *when* is a period number.

A span is kept in periods and not rounded, because disruptions act on it first.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import partial
from typing import Any

from scxl.schema.columns import Kind, column
from scxl.schema.news import WORDS

NODE_TYPES = ("supplier", "plant", "warehouse", "customer")
ACTIVITIES = ("make", "ship", "receive")
EVERYTHING = "all"
"""The group that every node and material is in."""

HARD = "from Settings; blank there too makes the rule hard"
TERMS = "from Sales, then Settings"

required_name = partial(column, Kind.NAME, required=True)
optional_name = partial(column, Kind.NAME)
limit = partial(column, Kind.NUMBER, unit="units per period", blank="unlimited")
minimum = partial(column, Kind.NUMBER, unit="units", blank="0", rare=True)
unit_cost = partial(column, Kind.NUMBER, unit="money per unit", blank="0")
period_cost = partial(column, Kind.NUMBER, unit="money per unit and period", blank="0")
charge = partial(column, Kind.NUMBER, unit="money per period used", blank="0", rare=True)
span = partial(column, Kind.SPAN, unit="periods, or text such as 3 days", blank="0")
when = partial(column, Kind.WHEN, unit="period or date")
units = partial(column, Kind.NUMBER, unit="units", required=True)
selector = partial(column, Kind.NAME, blank="all")
labels = partial(column, Kind.LABELS, unit="names, with commas between", since=2)
weekdays = partial(column, Kind.WEEKDAYS, unit="such as Sat, Sun", blank="every day", since=2)
multiple = partial(
    column,
    Kind.NUMBER,
    "A period's quantity is a whole multiple of this.",
    unit="units",
    blank="any quantity",
    rare=True,
    since=2,
)
order_term = partial(column, rare=True, steady=True, since=2)
max_late = partial(
    order_term,
    Kind.SPAN,
    "How late it may still be delivered; what is owed then is lost.",
    unit="periods, or text such as 3 days",
)
lost_penalty = partial(
    order_term, Kind.NUMBER, "Paid on what is lost after Max late.", unit="money per unit"
)
whole = partial(
    order_term, Kind.FLAG, "Yes: a line is delivered in full in one period, or not at all."
)
priority = partial(order_term, Kind.COUNT, "1 is served first, at any cost; then 2, and so on.")


@dataclass(frozen=True, kw_only=True)
class Row:
    row: int = field(default=0, compare=False)
    """The row number on its sheet; 0 for a row that scxl made."""
    grid_column: int = field(default=0, compare=False, repr=False)
    """The sheet column of its quantity, from 1, where the table is typed as a grid."""
    typed: Mapping[str, Any] = field(default_factory=dict, compare=False, repr=False)
    """Dates and span texts as entered, by column name, so that a rewritten input keeps them."""
    extra: Mapping[str, Any] = field(default_factory=dict, compare=False, repr=False)
    """The user's own columns, by header."""
    sources: Mapping[str, tuple[str, int]] = field(default_factory=dict, compare=False, repr=False)
    """By column: the table and row of a lane or a group row that gave the value. The key "" is
    for all other columns."""


@dataclass(frozen=True, kw_only=True)
class Node(Row):
    node: str = required_name("The name of a site.")
    type: str = column(Kind.CHOICE, "What the site is.", required=True, choices=NODE_TYPES)
    capacity: float | None = limit(
        "The most stock it holds, over all materials, by their size.", unit="units"
    )
    group: tuple[str, ...] | None = labels("The groups it is in, such as Asia, Contract makers.")


@dataclass(frozen=True, kw_only=True)
class Material(Row):
    material: str = required_name("The name of a material.", refers="material")
    group: tuple[str, ...] | None = labels("The groups it is in, such as Drinks, Chilled.")
    size: float | None = column(
        Kind.NUMBER,
        "The room that a unit takes in a truck or a store.",
        unit="pallets, kg or the like",
        blank="1",
    )
    disposal_cost: float | None = unit_cost(
        "It may be scrapped at any plant or warehouse, at this cost.", blank="it cannot be scrapped"
    )


@dataclass(frozen=True, kw_only=True)
class Arc(Row):
    origin: str = required_name("Where goods leave; never a customer.", name="from", refers="node")
    to: str = required_name("Where goods arrive; never a supplier.", refers="node")
    mode: str | None = optional_name("Truck, sea, air or any other word.", refers="mode")
    material: str = required_name("What is carried.", refers="material")
    lead_time: float | None = span("Time from leaving to arriving; 0 arrives at once.")
    cost: float | None = unit_cost("Freight, at the rate of the period it leaves.")
    capacity: float | None = limit("The most that leaves in a period.")
    holding_cost: float | None = period_cost("Paid on goods in transit.", rare=True)
    committed: float | None = minimum("The least that leaves in every period.")
    min_shipment: float | None = minimum("Either nothing leaves in a period, or at least this.")
    fixed_cost: float | None = charge("Paid in each period in which anything leaves.")
    multiple: float | None = multiple()


@dataclass(frozen=True, kw_only=True)
class Lane(Row):
    origin: str = required_name(
        "Where goods leave: a node or a group.", name="from", refers="node", takes_group=True
    )
    to: str = required_name(
        "Where goods arrive: a node or a group.", refers="node", takes_group=True
    )
    mode: str | None = optional_name("Truck, sea, air or any other word.", refers="mode")
    materials: str | None = selector(
        "What it carries: a material or a group.", refers="material", takes_group=True
    )
    lead_time: float | None = span("Time from leaving to arriving; 0 arrives at once.")
    cost: float | None = unit_cost("Freight, by size.", unit="money per unit of size")
    capacity: float | None = limit(
        "The most that leaves in a period, over all materials.", unit="size per period"
    )
    truck_size: float | None = column(
        Kind.NUMBER,
        "What one truck or container holds.",
        unit="size",
        blank="no trucks are counted",
    )
    truck_cost: float | None = unit_cost(
        "Paid for each truck, full or not.", unit="money per truck"
    )


@dataclass(frozen=True, kw_only=True)
class Supply(Row):
    supplier: str = required_name("Who sells it.", refers="supplier")
    material: str = required_name("What is bought.", refers="material")
    cost: float | None = unit_cost("The purchase price.")
    capacity: float | None = limit("The most bought in a period.")
    committed: float | None = minimum("The least bought in every period.")
    min_purchase: float | None = minimum("Each window buys either nothing or at least this.")
    window: float | None = span("How many consecutive periods make a window.", blank="1", rare=True)
    window_capacity: float | None = limit("The most bought in a window.", unit="units", rare=True)
    multiple: float | None = multiple()


@dataclass(frozen=True, kw_only=True)
class Inventory(Row):
    node: str = required_name("A plant or warehouse, or a group.", refers="store", takes_group=True)
    material: str = required_name(
        "What it can hold: a material or a group.", refers="material", takes_group=True
    )
    initial: float | None = column(
        Kind.NUMBER,
        "Stock before period 1. For a loss, leave it and type 'stock lost' in Disruptions.",
        unit="units",
        blank="0",
        steady=True,
    )
    capacity: float | None = limit("The most it holds.", unit="units")
    holding_cost: float | None = period_cost("Paid on the stock at the end of each period.")
    safety_stock: float | None = minimum("The stock to keep in reserve.", rare=False)
    keep_share: float | None = column(
        Kind.NUMBER,
        "The share of the safety stock that must stay.",
        unit="share",
        blank="from Settings, else 1",
        rare=True,
    )
    shortfall_penalty: float | None = period_cost(
        "Paid on stock missing from that reserve.", blank=HARD, rare=True
    )
    end_target: float | None = minimum(
        "The stock wanted when the horizon ends.", blank="the initial stock", steady=True
    )
    end_penalty: float | None = unit_cost(
        "Paid on closing stock over or under the target.", blank=HARD, rare=True, steady=True
    )


@dataclass(frozen=True, kw_only=True)
class Ingredient(Row):
    recipe: str = required_name("The name of a recipe; it takes one row per material.")
    material: str = required_name("What is consumed or made.", refers="material")
    quantity: float = column(
        Kind.SIGNED,
        "Negative is consumed, positive is made.",
        unit="units per unit run",
        required=True,
    )


@dataclass(frozen=True, kw_only=True)
class Production(Row):
    plant: str = required_name("Where the recipe runs.", refers="plant")
    recipe: str = required_name("Which recipe.", refers="recipe")
    cost: float | None = unit_cost("Paid per unit of recipe started.")
    capacity: float | None = limit("The most started in a period.")
    duration: float | None = span("Time from taking the inputs to giving the outputs.")
    committed: float | None = minimum("The least started in every period.")
    min_run: float | None = minimum("Either nothing starts in a period, or at least this.")
    setup_cost: float | None = charge("Paid in each period in which anything starts.")
    multiple: float | None = multiple()
    yield_: float | None = column(
        Kind.NUMBER,
        "Multiplies every output, such as 95%.",
        name="yield",
        unit="ratio",
        blank="1",
        rare=True,
        since=2,
    )


@dataclass(frozen=True, kw_only=True)
class Sales(Row):
    customer: str = required_name(
        "Who buys: a customer or a group.", refers="customer", takes_group=True
    )
    material: str = required_name(
        "What they buy: a material or a group.", refers="material", takes_group=True
    )
    price: float | None = unit_cost("Earned on delivery.")
    late_penalty: float | None = period_cost("Paid on what is owed after it is due.", blank=HARD)
    cancel_penalty: float | None = unit_cost(
        "Paid once for a cancelled order.", unit="money per order", blank=HARD
    )
    late_profile: str | None = optional_name(
        "A profile from LateProfiles that scales the late penalty.", refers="profile", rare=True
    )
    capacity: float | None = limit("The most the customer takes in a period.", rare=True)
    max_late: float | None = max_late(blank="no limit")
    lost_penalty: float | None = lost_penalty(blank="nothing may be lost")
    whole: bool | None = whole(blank="no")
    priority: int | None = priority(blank="by profit alone")


@dataclass(frozen=True, kw_only=True)
class Order(Row):
    order: str | None = optional_name("The order number; lines may share one.")
    customer: str = required_name("Who ordered.", refers="customer")
    material: str = required_name("What they ordered.", refers="material")
    quantity: float = units("How much; parts may be delivered at different times.")
    due: int = when("When it is due. Nothing is delivered earlier.", required=True)
    price: float | None = unit_cost("Earned on delivery.", blank="from Sales, else 0")
    late_penalty: float | None = period_cost(
        "Paid on what is owed after it is due.", blank=TERMS, rare=True
    )
    late_profile: str | None = optional_name(
        "A profile from LateProfiles that scales the late penalty.",
        refers="profile",
        blank="from Sales",
        rare=True,
    )
    cancel_penalty: float | None = unit_cost(
        "Paid once if the whole order is cancelled.", unit="money per order", blank=TERMS, rare=True
    )
    firm: bool = column(
        Kind.FLAG, "Yes: neither late nor cancelled, at any cost.", default=False, blank="no"
    )
    scenario: str | None = optional_name(
        "A name makes it a new order in that scenario only.", refers="scenario", blank="every run"
    )
    carried: bool = column(
        Kind.FLAG,
        "Yes: it fell due before a roll, so disruptions no longer change its quantity or its "
        "cancel penalty.",
        default=False,
        blank="no",
        rare=True,
    )
    max_late: float | None = max_late(blank="from Sales")
    lost_penalty: float | None = lost_penalty(blank="from Sales")
    whole: bool | None = whole(blank="from Sales")
    priority: int | None = priority(blank="from Sales")


@dataclass(frozen=True, kw_only=True)
class Forecast(Row):
    customer: str = required_name("Who is expected to buy.", refers="customer")
    material: str = required_name("What they are expected to buy.", refers="material")
    start: int = when("The first period that it covers.", required=True)
    end: int | None = when("The last period that it covers.", blank="the same as Start")
    quantity: float = units("How much in all, the orders due in that time included.")

    @property
    def last(self) -> int:
        return self.start if self.end is None else self.end


@dataclass(frozen=True, kw_only=True)
class LateStep(Row):
    profile: str = required_name("The name of a profile; it takes one row per step.")
    periods_late: int = column(
        Kind.COUNT, "The step applies from this many periods late.", unit="periods", required=True
    )
    factor: float = column(Kind.NUMBER, "Multiplies the late penalty.", required=True)


@dataclass(frozen=True, kw_only=True)
class Arrival(Row):
    node: str = required_name("Where the goods arrive; never a supplier.", refers="node")
    material: str = required_name("What arrives.", refers="material")
    quantity: float = units("How much. It is already paid for.")
    arrives: int = when("When it arrives.", required=True)
    ref: str | None = optional_name(
        "Its container, vessel or order number, for Disruptions.", since=2
    )
    origin: str | None = optional_name("Where it comes from.", name="from", refers="node", since=2)
    mode: str | None = optional_name("How it travels.", refers="mode", since=2)
    scenario: str | None = optional_name(
        "A name puts it in that scenario only.", refers="scenario", blank="every run", since=2
    )
    work_left: int | None = column(
        Kind.COUNT,
        "For a run under way: the working periods that it still needs.",
        unit="periods",
        blank="it is not in production",
        rare=True,
        since=2,
    )


@dataclass(frozen=True, kw_only=True)
class Resource(Row):
    resource: str = required_name("A reactor, a pool of drivers, or anything else that is shared.")
    capacity: float | None = limit("The most used in a period.")
    min_use: float | None = minimum("Either none is used in a period, or at least this.")
    fixed_cost: float | None = charge("Paid in each period in which any is used.")
    overtime: float | None = column(
        Kind.NUMBER,
        "Use may exceed the capacity by this share of it, such as 25%.",
        unit="ratio",
        blank="0",
        since=2,
    )
    overtime_cost: float | None = unit_cost("Paid on each unit above the capacity.", since=2)


@dataclass(frozen=True, kw_only=True)
class ResourceHold(Row):
    resource: str = required_name("Which resource.", refers="resource")
    start: int = when("The first period in which it is held.", required=True)
    end: int = when("The last period in which it is held.", required=True)
    amount: float = column(Kind.NUMBER, "How much, in each period.", unit="units", required=True)


@dataclass(frozen=True, kw_only=True)
class Odds(Row):
    scenario: str = required_name(
        "A scenario that may come true; baseline and current count too.", refers="scenario"
    )
    probability: float = column(
        Kind.NUMBER, "How likely it is. They add up to 1, or 100%.", unit="share", required=True
    )
    known: int | None = when(
        "When you will know whether it is this one, if that is before its figures show it.",
        blank="when its figures show it",
    )


@dataclass(frozen=True, kw_only=True)
class Dated(Row):
    """A row with a start and an end."""

    dates: tuple[date | None, date | None] = (None, None)
    """Its first and last day, where they were typed and a period is longer than a day."""


@dataclass(frozen=True, kw_only=True)
class Closure(Dated):
    activity: str | None = column(Kind.CHOICE, "What stops.", choices=ACTIVITIES, blank="all three")
    node: str | None = selector("Where: a node or a group.", refers="node", takes_group=True)
    days: tuple[int, ...] | None = weekdays("The days on which it stops.")
    start: int | None = when("The first period closed.", blank="from the beginning")
    end: int | None = when("The last period closed.", blank="for good")


@dataclass(frozen=True, kw_only=True)
class Selection(Row):
    """A row that picks rows of another table by these four columns."""

    node: str | None = selector(
        "Their node, from, supplier, plant or customer; or a group.",
        refers="node",
        takes_group=True,
    )
    to: str | None = selector("Their destination, for a route.", refers="node", takes_group=True)
    mode: str | None = selector("Their mode of transport.", refers="mode")
    item: str | None = selector(
        "Their material, recipe or resource; or a group.", refers="item", takes_group=True
    )


@dataclass(frozen=True, kw_only=True)
class Usage(Selection):
    resource: str = required_name("Which resource is used.", refers="resource")
    table: str = column(Kind.CHOICE, "What uses it.", required=True, choices=("Production", "Arcs"))
    amount: float = column(
        Kind.NUMBER, "Used in the period it starts or leaves.", unit="per unit", required=True
    )
    during: bool = column(
        Kind.FLAG,
        "Yes: the amount is used for as long as the run works or the shipment travels.",
        default=False,
        blank="no",
        since=2,
    )
    setup: float | None = column(
        Kind.NUMBER,
        "Used once for each run or shipment that starts, whatever its quantity.",
        unit="per start",
        blank="0",
        since=2,
    )


@dataclass(frozen=True, kw_only=True)
class Disruption(Selection, Dated):
    is_share: bool = False
    """The value of `stock lost`, `stock held` or `transit delayed by` is a percentage."""
    origin: str | None = None
    """Selects Pipeline rows by their from. Only `shipment late` sets it."""

    ref: str | None = selector(
        "Their order number, or their Ref in Pipeline.", refers="ref", since=2
    )
    name: str | None = optional_name("Rows that share a name are one event.")
    what: str = column(
        Kind.CHOICE, "What has happened, or the Table.column that changes.", required=True
    )
    start: int | None = when("The first period affected.", blank="from the beginning")
    end: int | None = when("The last period affected.", blank="for good")
    change: str | None = column(
        Kind.CHOICE,
        "For a Table.column: how the value acts.",
        required_in=1,
        choices=("set", "multiply", "add"),
    )
    value: float | None = column(
        Kind.SIGNED,
        "By how much; or the new figure, the factor or the amount to add.",
        required_in=1,
    )
    days: tuple[int, ...] | None = weekdays("It acts only on these days.", rare=True)
    ramp_in: float | None = span("How long the change takes to build up.", rare=True)
    ramp_out: float | None = span("How long it takes to fade after the end.", rare=True)
    scenario: str | None = optional_name(
        "A name limits it to that scenario; baseline puts it in every run.",
        refers="scenario",
        blank="every run except baseline",
    )
    active: bool = column(Kind.FLAG, "No turns the row off.", default=True, blank="yes")

    @property
    def figure(self) -> float:
        """The value, for a kind of news that always has one."""
        return self.value or 0.0

    @property
    def table(self) -> str:
        """The table whose rows it selects; empty for a plain word that the selectors settle."""
        return WORDS[self.what].table if self.what in WORDS else self.what.partition(".")[0]


@dataclass(frozen=True, kw_only=True)
class MappingRow(Row):
    table: str = column(Kind.CHOICE, "The table that your sheet holds.", required=True)
    sheet: str | None = optional_name(
        "Your sheet or file. One row for the table is enough.", blank="the table's own sheet"
    )
    heading: str | None = optional_name("A heading, as your sheet has it.")
    column: str | None = optional_name(
        "The column that it is read as, such as Due.", blank="it stays your own"
    )
    keep: tuple[str, ...] | None = labels(
        "Only rows with one of these values under the heading count.", blank="every row counts"
    )


@dataclass(frozen=True, kw_only=True)
class OpenWindow(Row):
    supplier: str = required_name("Who sells it.", refers="supplier")
    material: str = required_name("What is bought.", refers="material")
    ends: int = when("The last period of the window.", required=True)
    bought: float | None = minimum("Bought in the window before period 1.", rare=False)
    min_purchase: float | None = minimum("The window buys nothing or at least this.", rare=False)
    window_capacity: float | None = limit("The most bought in the window.", unit="units")


@dataclass(frozen=True, kw_only=True)
class Action(Row):
    action: str = column(
        Kind.CHOICE,
        "A shipment, a production run, or what was to happen to an order.",
        required=True,
        choices=("ship", "run", "deliver", "cancel"),
    )
    node: str = required_name("Its from, plant or customer.")
    to: str | None = optional_name("A shipment's destination.")
    mode: str | None = optional_name("A shipment's mode.")
    item: str = required_name("Its material or recipe.")
    order: str | None = optional_name("The order delivered or cancelled.")
    period: int = when("When it leaves, starts, is delivered or was due.", required=True)
    quantity: float = units("How much.")
