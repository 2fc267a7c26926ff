"""Writes docs/format.md from the schema: `python -m scxl.schema.format_page > docs/format.md`."""

import sys
from collections.abc import Iterable, Sequence
from textwrap import fill

from scxl.common.wording import listing
from scxl.schema.columns import Column, Kind
from scxl.schema.news import WORDS
from scxl.schema.settings import FORMAT_VERSION
from scxl.schema.settings import SETTINGS as SETTING_COLUMNS
from scxl.schema.tables import (
    REQUIRED,
    SELECTORS,
    SETTINGS,
    TABLES,
    TARGETS,
    tables_in,
)

_GENERAL = (
    "An input is a workbook with a sheet for each table, or a folder with a file `<Table>.csv` for "
    f"each. {listing(REQUIRED)} must be there, though Lanes may stand in for Arcs; sheets "
    "with other names are yours. "
    "[Your data](data.md) lists the layouts and spellings that scxl accepts.",
    "A column in **bold** needs a value in every row. The others may be blank or absent, and "
    "filling one is what switches its rule on. A rule whose penalty is blank cannot be broken; a "
    "penalty of 0 lets it be broken for nothing. No cost, price or penalty may be negative.",
    "Time runs in periods 1 to `periods`. In each, goods first arrive, then are made, then leave, "
    "and what remains is that period's stock. A *when* is a period number or, once Settings has a "
    "`start`, a date, which stands for the period it falls in. A *span* is a number of periods or "
    "a text such as `36 h`. It keeps its fraction until every disruption has acted on it, and then "
    "rounds up.",
    "The plan maximises profit: revenue, less every cost and penalty. [How do I say...?]"
    "(how-do-i-say.md) has examples, and [the model](model.md) the equations.",
    "What is marked ² needs `format` 2 in Settings, which every new workbook has. In format 1 "
    "those sheets and columns are your own, and get a warning that they are not read. "
    "`scxl new NEW --from OLD` upgrades an input.",
    "A *group*² is a label in the `group` column of Nodes or Materials, or `all`, which has "
    "everything. It may not share its name with a node or a material. In Disruptions, Usage, "
    "Calendar, Lanes, Inventory and Sales a group may stand in place of a node or a material. "
    "Where a recipe is wanted, a group of materials selects the recipes that make one.",
)
_NOTES = {
    SETTINGS: (
        "The gap is the bound less the profit, divided by the size of the profit or by a tenth of "
        "the value of all orders, whichever is larger. A loss counts as no more than the plan's "
        "costs without its penalties, so that one vast penalty cannot hide a poor plan.",
        "`periods` may be a span, such as `8 weeks`. With `end_penalty` `replacement`², each "
        "Inventory row that has no penalty gets [what a unit costs to bring there]"
        "(closing-stock.md), and the result table ClosingStock shows it.",
        f"The newest format is {FORMAT_VERSION}. Format N needs scxl N.0 or later, and an older "
        "scxl refuses it.",
    ),
    "Disruptions": (
        "`start` and `end` are both included. A row acts on what the rows above it have left, and "
        "never takes a figure below 0. `value` is a factor (`0.5` or `50%`) for `multiply`; for "
        "`set` and `add` it is in the unit of the column, so a lead time takes `3 days`.",
        "During a ramp a figure stands part of the way to its changed value: k / (`ramp_in` + 1) "
        "in the k-th period from `start`, and 1 − k / (`ramp_out` + 1) in the k-th period after "
        "`end`. With no `start` the change is in full force from period 1.",
        "A change to `Sales.price` or `Sales.late_penalty` reaches every selected order, even one "
        "with terms of its own, in the periods in which it is delivered or late. "
        "`Sales.cancel_penalty` and `Orders.quantity` are taken in the first period that an order "
        "is owed.",
        "An unlimited capacity responds only to `set` and to `multiply` by 0, and not during a "
        "ramp. A blank penalty responds to nothing. Rows left unchanged for that reason get a "
        "warning, and a disruption that changes nothing is an error. So is one that selects no "
        "row, unless it is turned off.",
        "`days`² needs a `start` in Settings, and periods of a day or less. In format 1, `change` "
        "and `value` are required, and `what` is always a `Table.column`.",
        "A plain word with nothing selected acts on everything that it can. Where it takes a "
        "percentage, `30%`, `0.3` and `30` all mean the same, and `1` is 100%. Where it may also "
        "take an amount or a span, a percentage needs its % sign.",
        "`route closed`, `transit delayed by` and `Arcs.lead_time` never move a Pipeline row: "
        "`shipment late` does. A capacity of 0 stops runs from starting, and `site closed` also "
        "pauses those under way.",
        "`stock lost`, `stock held` and `Inventory.initial` are about the opening stock, so they "
        "cannot start after period 1: roll to that day first. They leave the end target where it "
        "was. What is held is part of what is left after all losses. It takes room, pays holding, "
        "and does not count as safety stock.",
        "`Pipeline.arrives` and `Orders.due` take `add` with a span, which may be negative, or "
        "`set` with a *when*. For these, `Pipeline.quantity` and `order withdrawn`, `start` and "
        "`end` pick the rows that arrive or fall due in that stretch, and there are no ramps. "
        "Dates move first, then closures act, then quantities change. An overdue Pipeline row "
        "counts as arriving in period 1. A withdrawn line stays in OrderPlan with quantity 0.",
        "A change to `Arcs.*` reaches a lane's arcs too. `Lanes.*` changes the lane's own figure "
        "before its arcs take it. `Forecast.quantity` goes by a row's first period in the horizon.",
    ),
    "Orders": (
        "Each line is delivered or cancelled by itself. The late penalty falls on what is still "
        "owed at the end of each period from `due` on. A line that is still owed when the horizon "
        "ends is `unfilled`; one due after the horizon is left out and counted in the results.",
        "A line due before period 1 is owed from period 1, and is late by 1 − `due` if completed "
        "then, even when firm. A line of quantity 0 is on time. Results call a line with no order "
        "number `line N`. The scenario `baseline` puts a line in that scenario only.",
        "The sheet may be [a grid](data.md#grids), with dates one way and materials the other.",
        "Nothing is delivered after period `due` + `max_late`², or period 1 if that is later. What "
        "is owed at the end of that period pays no late penalty for it, and is lost at "
        "`lost_penalty`. A line that loses any is `short`. A firm line is never lost.",
        "With `priority`², rank by rank, the plan first makes that rank's missing unit-periods as "
        "few as possible, at any cost; then it maximises profit. A unit is missing in each period "
        "from the one it is first owed until it is delivered, or to the end if it never is. "
        "The ranks get half of the time limit at most; if that is too little, the status is "
        "`feasible`.",
    ),
    "Forecast": (
        "The scenario's orders that fall due from `start` to `end` consume it, at their due period "
        "and quantity after disruptions and closures, even if they are then cancelled. What "
        "remains is spread evenly over the periods of that stretch in which the customer can "
        "receive, those outside the horizon included. Each period's part is sold in that period, "
        "at the Sales price and within the Sales capacity, or is lost at no penalty.",
        "The sheet may instead have dates or periods across the top. Each column then runs up to "
        "the next, and the last is as long as the one before.",
    ),
    "Nodes": ("Factory, DC, vendor and a few more such words are understood as types.",),
    "Lanes": (
        "With a group at either end, a row stands for a lane between each pair of different nodes "
        "that Arcs would allow. Where rows overlap they merge as in Inventory. A lane stands for "
        "an Arcs row for each of its materials; those that nothing can use are dropped.",
        "What leaves in a period fills a whole number of trucks, the last perhaps in part. An Arcs "
        "row with the same `from`, `to` and `mode` keeps its own figures, takes a blank "
        "`lead_time` or `cost` from the lane, and counts toward its capacity and trucks.",
    ),
    "Sales": ("Rows that name a group² merge as in Inventory.",),
    "Resources": (
        "Overtime² is a share of the capacity in force, so a line that is down has none.",
    ),
    "Calendar": (
        "A row closes the periods from `start` to `end` that fall on `days`. `committed` lapses in "
        "a closed period. Stock stays, and pays holding.",
        "Where `make` is closed no run starts, and one under way pauses: it works in the first "
        "`duration` open periods from its start, and its outputs appear in the period after them.",
        "Where `ship` is closed nothing leaves, so nothing is bought from a supplier. Goods in "
        "transit travel on.",
        "Where `receive` is closed goods wait, Pipeline's too, and arrive in the next open period; "
        "a shipment pays holding in transit for the wait. An order due then falls due in the next "
        "open period, or is left out if the horizon has none. One due before period 1 keeps its "
        "date.",
        "Where a period is longer than a day, a row with only `days` says which days are working "
        "days. A row with dates, like `site closed`, takes its share of a period's working days "
        "off the capacities and commitments of that node, and off a resource that all its users "
        "lose those days of. An unlimited capacity stays so unless the whole period is closed.",
    ),
    "Mapping": (
        "`sheet` names your sheet or file that holds the table, and its column `heading` is read "
        "as `column`. With `keep`, only rows that hold one of those values under `heading` count, "
        "and DataRead says how many did not. A `heading` with neither is your own: it is not read, "
        "even if it is named like one of ours, and never warned about.",
        "Where `sheet` is missing or empty, the table's own sheet is read, with a warning. A sheet "
        "that has every one of the table's columns, and none of the other headings that Mapping "
        "renames, is read as it stands. So what a roll writes is read until the next export "
        "takes its place. [Your data](data.md#exports) has an example.",
    ),
    "Odds": (
        "Two scenarios are *told apart* in the first period in which any of their figures differ, "
        "or at the earlier of their `known` if that comes sooner. Before that period they buy, "
        "make, ship, deliver and scrap alike, and cancel alike the orders that are owed before it. "
        "[`scxl hedge`](hedge.md) maximises expected profit under that rule.",
    ),
    "InUse": (
        "It counts as use, with its fixed cost and overtime, but never for more than the resource "
        "then has. While it holds a resource, that resource's `min_use` must be reached.",
    ),
    "Arcs": (
        "Routes may form loops. A shipment takes the lead time and the rates of the period in "
        "which it leaves, so a disruption does not touch goods under way. Nothing may leave that "
        "would arrive after the horizon, and in such a period `committed` lapses.",
    ),
    "Supply": (
        "A supplier sells only what is listed here, and a purchase falls in the period in which "
        "the goods leave it. `committed` lapses in a period in which every route from the supplier "
        "would arrive after the horizon.",
        "Windows overlap: one begins in every period from which it fits in the horizon, and takes "
        "that period's `min_purchase` and `window_capacity`.",
    ),
    "Inventory": (
        "The stock to keep is `safety_stock` × `keep_share`. Holding is paid for periods 1 to "
        "`periods`, not on the initial stock before them.",
        "A row that names a group² stands for one row for each plant or warehouse and material in "
        "it. For each column, a row with its own two names wins, then the group row furthest down "
        "that fills it.",
    ),
    "Production": (
        "Nothing may start that would finish after the horizon, and in such a period `committed` "
        "lapses.",
    ),
    "Pipeline": (
        "Goods that arrive at a customer must fill its orders there and then; they count toward "
        "its Sales capacity and appear in Deliveries. An overdue row arrives in period 1, with a "
        "warning. One that arrives after the horizon is left out and counted in the results.",
        "A roll fills `ref`, `from`, `mode` and `work_left`. Goods with `work_left` are still in "
        "production: they wait for closures of `make`, and not for those of `receive`. Their "
        "`from` is their plant.",
    ),
    "LateProfiles": (
        "An order that is owed at the end of period t is t − `due` + 1 periods late. The last step "
        "that it has reached sets the factor, which is 1 before the first step.",
    ),
    "Usage": (
        "Rows are selected as in Disruptions. Where several rows select the same route or run, "
        "their amounts add up. With `during`², a run uses the amount in every period in which it "
        "works, and a shipment from the period it leaves through the one before it arrives, any "
        "wait included; both in the first at least.",
    ),
    "OpenWindows": (
        "`bought` and the purchases of periods 1 to `ends` together are either 0 or at least "
        "`min_purchase`, and at most `window_capacity`. A row that ends outside the horizon is "
        "ignored.",
    ),
    "Accepted": (
        "Shipments and runs are compared with the `ship` and `run` rows, by names and period, up "
        "to the last period named here. Each unit of difference costs `change_penalty`. Within "
        "`freeze` there is no difference, unless Changes notes that the freeze had to give way. "
        "Rows before period 1, or for a route or recipe that no longer exists, cost nothing. With "
        "no rows here, neither setting has an effect.",
    ),
}


def format_page() -> str:
    parts = ["# The input format", *paragraphs(_GENERAL)]
    help = "Two columns, **setting** and **value**, with a row for each setting that you use."
    parts += _section(SETTINGS, help, "Setting", SETTING_COLUMNS)
    for name, table in TABLES.items():
        keys = listing([f"`{column}`" for column in table.key], 6) if table.key else ""
        help = table.help + (f" No two rows have the same {keys}." if keys else "")
        help += " scxl fills this table itself." if table.kept_by_scxl else ""
        parts += _section(name, help, "Column", table.columns)
        if name == "Disruptions":
            parts += [_words(), _targets()]
    parts.append(
        "<!-- Made by `python -m scxl.schema.format_page`; edit the schema, not this page. -->"
    )
    return "\n\n".join(parts) + "\n"


def _section(name: str, help: str, heading: str, columns: Sequence[Column]) -> list[str]:
    rows = [
        ((f"**{c.name}**" if c.required else c.name) + _mark(c.since), _holds(c), c.help, c.blank)
        for c in columns
    ]
    table = markdown_table((heading, "Holds", "Meaning", "If blank"), rows)
    return [
        f"## {name}{_mark(TABLES[name].since if name in TABLES else 1)}",
        *paragraphs([help]),
        table,
        *paragraphs(_NOTES.get(name, ())),
    ]


def _holds(column: Column) -> str:
    if column.name == "what":
        return "see below"
    if column.choices:
        return ", ".join(f"`{choice}`" for choice in column.choices)
    if column.kind in (Kind.WHEN, Kind.SPAN):
        return f"*{column.kind.value}*"
    return column.unit or column.kind.value


def _mark(since: int) -> str:
    return "²" if since > 1 else ""


def _words() -> str:
    rows = [(f"`{word.what}`", word.takes.value, word.help) for word in WORDS.values()]
    return markdown_table(("Plain word² for `what`", "Its value", "Meaning"), rows)


def _targets() -> str:
    first = tables_in(1)["Disruptions"].column("what").choices
    rows = [
        (
            table,
            ", ".join(
                c.name + _mark(1 if what in first else 2)
                for what, c in TARGETS.items()
                if what.startswith(f"{table}.")
            ),
            ", ".join(
                selector if selector == c.name else f"{selector} (its {c.name})"
                for selector, attribute in selectors.items()
                for c in TABLES[table].columns
                if c.attribute == attribute
            ),
        )
        for table, selectors in SELECTORS.items()
    ]
    return markdown_table(("Table", "Columns that `what` may name", "Rows are selected by"), rows)


def markdown_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *rows))


def paragraphs(texts: Iterable[str]) -> list[str]:
    return [fill(text, 100, break_on_hyphens=False, break_long_words=False) for text in texts]


if __name__ == "__main__":
    sys.stdout.buffer.write(format_page().encode())
