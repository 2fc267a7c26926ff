"""Writes docs/format.md from the schema: `python -m scxl.schema.format_page > docs/format.md`."""

import sys
from collections.abc import Iterable, Sequence
from textwrap import fill

from scxl.common.wording import listing
from scxl.schema.columns import Column, Kind
from scxl.schema.settings import FORMAT_VERSION
from scxl.schema.settings import SETTINGS as SETTING_COLUMNS
from scxl.schema.tables import DISRUPTABLE, REQUIRED, SELECTORS, SETTINGS, TABLES

_GENERAL = (
    "An input is a workbook with a sheet for each table, or a folder with a file `<Table>.csv` for "
    f"each. {listing(REQUIRED)} must be there; sheets with other names are yours. "
    "[Your data](data.md) lists the layouts and spellings that scxl accepts.",
    "A column in **bold** needs a value in every row. The others may be blank or absent, and "
    "filling one is what switches its rule on. A rule whose penalty is blank cannot be broken; a "
    "penalty of 0 lets it be broken for nothing. No cost, price or penalty may be negative.",
    "Time runs in periods 1 to `periods`. In each, goods first arrive, then are made, then leave, "
    "and what remains is that period's stock. A *when* is a period number or, once Settings has a "
    "`start`, a date, which stands for the period it falls in. A *span* is a number of periods or "
    "a text such as `36 h`. It keeps its fraction until every disruption has acted on it, and then "
    "rounds up.",
    "The plan maximises profit: revenue, less purchases, production, setups, freight, fixed costs, "
    "holding and penalties. [The model](model.md) has the equations.",
)
_NOTES = {
    SETTINGS: (
        "The gap is the bound less the profit, divided by the size of the profit or by a tenth of "
        "the value of all orders, whichever is larger.",
        f"This page describes format {FORMAT_VERSION}. A later format N needs scxl N.0 or later, "
        "and an older scxl refuses it.",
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
    ),
    "Orders": (
        "Each line is delivered or cancelled by itself. The late penalty falls on what is still "
        "owed at the end of each period from `due` on. A line that is still owed when the horizon "
        "ends is `unfilled`; one due after the horizon is left out and counted in the results.",
        "A line due before period 1 is owed from period 1, and is late by 1 − `due` if completed "
        "then, even when firm. A line of quantity 0 is on time. Results call a line with no order "
        "number `line N`. The scenario `baseline` puts a line in that scenario only.",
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
    ),
    "Production": (
        "Nothing may start that would finish after the horizon, and in such a period `committed` "
        "lapses.",
    ),
    "Pipeline": (
        "Goods that arrive at a customer must fill its orders there and then; they count toward "
        "its Sales capacity and appear in Deliveries. An overdue row arrives in period 1, with a "
        "warning. One that arrives after the horizon is left out and counted in the results.",
    ),
    "LateProfiles": (
        "An order that is owed at the end of period t is t − `due` + 1 periods late. The last step "
        "that it has reached sets the factor, which is 1 before the first step.",
    ),
    "Usage": (
        "Rows are selected as in Disruptions. Where several rows select the same route or run, "
        "their amounts add up.",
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
            parts.append(_targets())
    parts.append(
        "<!-- Made by `python -m scxl.schema.format_page`; edit the schema, not this page. -->"
    )
    return "\n\n".join(parts) + "\n"


def _section(name: str, help: str, heading: str, columns: Sequence[Column]) -> list[str]:
    rows = [
        (f"**{c.name}**" if c.required else c.name, _holds(c), c.help, c.blank) for c in columns
    ]
    table = markdown_table((heading, "Holds", "Meaning", "If blank"), rows)
    return [f"## {name}", *paragraphs([help]), table, *paragraphs(_NOTES.get(name, ()))]


def _holds(column: Column) -> str:
    if column.name == "what":
        return "see below"
    if column.choices:
        return ", ".join(f"`{choice}`" for choice in column.choices)
    if column.kind in (Kind.WHEN, Kind.SPAN):
        return f"*{column.kind.value}*"
    return column.unit or column.kind.value


def _targets() -> str:
    rows = [
        (
            table,
            ", ".join(c.name for what, c in DISRUPTABLE.items() if what.startswith(f"{table}.")),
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
