"""Declares `promise`: its arguments, tables, button and sheet."""

from scxl.network.network import Network
from scxl.studies.declaration import (
    SCENARIO,
    Argument,
    Bars,
    Button,
    FormField,
    FormValues,
    ListColumn,
    Look,
    RankedList,
    StudyDeclaration,
    Work,
)
from scxl.studies.promise.tables import TABLES


def _load() -> Work:
    from scxl.studies.promise.study import promise_order

    return promise_order


def _cell(name: str, label: str, span: int = 2, choices: str = "") -> list[list[FormField]]:
    return [[FormField(f"scxl_promise_{name}", label, span, choices)]]


def _suggest(network: Network) -> FormValues:
    """Three times the largest order, early in the horizon."""
    regular = [order for order in network.orders if order.scenario is None]
    if not regular:
        return {}
    like = max(regular, key=lambda order: order.quantity)
    return {
        "scxl_promise_customer": like.customer,
        "scxl_promise_material": like.material,
        "scxl_promise_quantity": 3 * like.quantity,
        "scxl_promise_due": max(network.settings.periods // 10, 1),
    }


STUDY = StudyDeclaration(
    name="promise",
    summary="Find when a new order can be delivered, what it earns, and whom it pushes back.",
    question="Can we take this order, and for when?",
    arguments=(
        Argument(
            "customer", "NAME", "Who asks.", form=_cell("customer", "Customer", 3, "customer")
        ),
        Argument(
            "material",
            "NAME",
            "What they ask for.",
            form=_cell("material", "Material", 3, "material"),
        ),
        Argument("quantity", "UNITS", "How much.", form=_cell("quantity", "Quantity")),
        Argument(
            "due",
            "WHEN",
            "The period or date they want.",
            "at once",
            form=_cell("due", "Wanted by (period or date)"),
        ),
        Argument(
            "price",
            "MONEY",
            "Per unit.",
            "as in Sales",
            form=_cell("price", "Price (blank: from Sales)"),
        ),
        SCENARIO,
    ),
    own_tables=TABLES,
    printed=("option", "period", "date", "profit_change", "pushed_back", "status"),
    load=_load,
    button=Button(
        "promise",
        "PromiseOrder",
        "Promise",
        "Find when a new order can be delivered.",
        "DateAndTimeInsert",
    ),
    sheet="Promise an order",
    introduction="Finds the earliest date on which a new order can be delivered in full.",
    suggest=_suggest,
    lists=(
        RankedList(
            "promise",
            "Promise",
            "When it can be delivered",
            rows=2,
            columns=(
                ListColumn("option", "Option", Look.LABEL),
                ListColumn("period", "In full by", Look.WHEN, blank="never"),
                ListColumn("periods_late", "Late by", Look.LENGTH),
                ListColumn("profit_change", "Profit change", Look.MONEY),
                ListColumn("pushed_back", "Pushed back", Look.COUNT),
                ListColumn("note", "Note", Look.NOTE, 3, letters=180),
            ),
            bars=Bars("profit_change", "Profit change"),
            subheading="Nobody waits: no other order is pushed back.",
            pixels=64,
        ),
        RankedList(
            "pushed",
            "PushedBack",
            "Orders pushed back by the earliest date",
            rows=8,
            columns=(
                ListColumn("order", "Order", Look.TEXT, letters=30),
                ListColumn("customer", "Customer", Look.TEXT, 2, letters=30),
                ListColumn("material", "Material", Look.TEXT, 2, letters=30),
                ListColumn("quantity", "Quantity", Look.QUANTITY),
                ListColumn("due", "Due", Look.WHEN, 2),
                ListColumn("before", "Without it", Look.OUTCOME, 2),
                ListColumn("after", "With it", Look.OUTCOME, 2),
            ),
            noun="order",
            pixels=32,
        ),
    ),
)
