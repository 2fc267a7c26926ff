"""The columns of every input table. A blank cell is None; a *when* is a period number.

A span is kept in periods and not rounded, because disruptions act on it first.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from scxl.schema.columns import Kind, column

NODE_TYPES = ("supplier", "plant", "warehouse", "customer")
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


@dataclass(frozen=True, kw_only=True)
class Row:
    row: int = field(default=0, compare=False)
    """The row number on its sheet; 0 for a row that scxl made."""
    typed: Mapping[str, Any] = field(default_factory=dict, compare=False, repr=False)
    """Dates and span texts as entered, by column name, so that a rewritten input keeps them."""
    extra: Mapping[str, Any] = field(default_factory=dict, compare=False, repr=False)
    """The user's own columns, by header."""


@dataclass(frozen=True, kw_only=True)
class Node(Row):
    node: str = required_name("The name of a site.")
    type: str = column(Kind.CHOICE, "What the site is.", required=True, choices=NODE_TYPES)
    capacity: float | None = limit("The most stock it holds, over all materials.", unit="units")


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


@dataclass(frozen=True, kw_only=True)
class Inventory(Row):
    node: str = required_name("A plant or warehouse.", refers="store")
    material: str = required_name("What it can hold.", refers="material")
    initial: float | None = column(
        Kind.NUMBER, "Stock before period 1.", unit="units", blank="0", steady=True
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


@dataclass(frozen=True, kw_only=True)
class Sales(Row):
    customer: str = required_name("Who buys.", refers="customer")
    material: str = required_name("What they buy.", refers="material")
    price: float | None = unit_cost("Earned on delivery.")
    late_penalty: float | None = period_cost("Paid on what is owed after it is due.", blank=HARD)
    cancel_penalty: float | None = unit_cost(
        "Paid once for a cancelled order.", unit="money per order", blank=HARD
    )
    late_profile: str | None = optional_name(
        "A profile from LateProfiles that scales the late penalty.", refers="profile", rare=True
    )
    capacity: float | None = limit("The most the customer takes in a period.", rare=True)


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


@dataclass(frozen=True, kw_only=True)
class Resource(Row):
    resource: str = required_name("A reactor, a pool of drivers, or anything else that is shared.")
    capacity: float | None = limit("The most used in a period.")
    min_use: float | None = minimum("Either none is used in a period, or at least this.")
    fixed_cost: float | None = charge("Paid in each period in which any is used.")


@dataclass(frozen=True, kw_only=True)
class Selection(Row):
    """A row that picks rows of another table by these four columns."""

    node: str | None = selector("Their node, from, supplier, plant or customer.", refers="node")
    to: str | None = selector("Their destination, in Arcs.", refers="node")
    mode: str | None = selector("Their mode, in Arcs.", refers="mode")
    item: str | None = selector("Their material, recipe or resource.", refers="item")


@dataclass(frozen=True, kw_only=True)
class Usage(Selection):
    resource: str = required_name("Which resource is used.", refers="resource")
    table: str = column(Kind.CHOICE, "What uses it.", required=True, choices=("Production", "Arcs"))
    amount: float = column(
        Kind.NUMBER, "Used in the period it starts or leaves.", unit="per unit", required=True
    )


@dataclass(frozen=True, kw_only=True)
class Disruption(Selection):
    name: str | None = optional_name("Rows that share a name are one event.")
    what: str = column(Kind.CHOICE, "The Table.column that changes.", required=True)
    start: int | None = when("The first period affected.", blank="from the beginning")
    end: int | None = when("The last period affected.", blank="for good")
    change: str = column(
        Kind.CHOICE, "How the value acts.", required=True, choices=("set", "multiply", "add")
    )
    value: float = column(
        Kind.SIGNED, "The new figure, the factor, or the amount to add.", required=True
    )
    ramp_in: float | None = span("How long the change takes to build up.", rare=True)
    ramp_out: float | None = span("How long it takes to fade after the end.", rare=True)
    scenario: str | None = optional_name(
        "A name limits it to that scenario; baseline puts it in every run.",
        refers="scenario",
        blank="every run except baseline",
    )
    active: bool = column(Kind.FLAG, "No turns the row off.", default=True, blank="yes")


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
