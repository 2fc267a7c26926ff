"""The planner's forms: a few named cells for each button, filled with a question worth asking."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from scxl.network.network import Network
from scxl.workbook import names
from scxl.workbook.blocks import Value
from scxl.workbook.canvas import Canvas
from scxl.workbook.content.words import padded
from scxl.workbook.sheets.lists import list_source
from scxl.workbook.sheets.page import (
    COLUMNS,
    HEADING,
    MARGIN_PIXELS,
    NOTE,
    Formula,
    Page,
    add_buttons,
)
from scxl.workbook.style import GENERAL, TEXT, VIOLET

_INTRODUCTIONS = {
    "promise": "Finds the earliest date on which a new order can be delivered in full.",
    "compare": "Plans the baseline and every scenario named in Disruptions and Orders.",
    "sweep": "Varies a column of a named disruption, or two, and plans every point.",
    "stress": "Knocks out each supplier, plant, warehouse and route in turn, from period 1.",
}
_POINTS = 5
_SWEPT_COLUMNS = ("value", "start", "end", "ramp_in", "ramp_out")


class FormField(NamedTuple):
    label: str
    name: str
    value: Value = None
    span: int = 2
    choices: str | Sequence[str] = ()


def add_form(page: Page, kind: str, network: Network | None) -> None:
    introduction = _INTRODUCTIONS[kind]
    if kind != "compare":
        scenario = network.settings.scenario if network else None
        opening = f"{introduction} Scenario, as picked on the Dashboard: "
        text = f'="{opening}"&{names.PICKER_FORMULA[1:]}'
        page.put(
            page.line(24), 0, COLUMNS, Formula(text, opening + (scenario or "current")), **NOTE
        )
    else:
        page.put(page.line(24), 0, COLUMNS, introduction, **NOTE)
    if kind == "promise":
        _entries(page, _order(network))
    elif kind == "sweep":
        _entries(page, *_axes(network))
    elif kind == "stress":
        label = "Length of each outage, such as 10 or 7 days (blank: a quarter of the horizon)"
        _entries(page, [FormField(label, names.STRESS_LENGTH, span=5)])
    page.line(8)


def add_roll(canvas: Canvas) -> None:
    page = Page(canvas, names.ROLL, VIOLET)
    page.title(names.ROLL)
    _step(
        page,
        "Accept this plan",
        "From then on the Changes sheet lists what each new plan does differently. Freeze and "
        "Change penalty, in Settings, keep new plans close to the accepted one.",
    )
    add_buttons(page.sheet, page.line(42), MARGIN_PIXELS, (names.ACCEPT,))
    _step(
        page,
        "Roll forward",
        "Takes the first periods of the plan as done and rewrites the inputs: closing stock "
        "becomes initial stock, goods under way go to Pipeline, and what was delivered comes off "
        "Orders. A copy of the workbook as it was is kept. Then correct Inventory and Pipeline to "
        "what really happened, and click Re-plan.",
    )
    entries = [
        FormField("Periods done", names.ROLL_PERIODS, 1),
        FormField("Periods to add at the end", names.ROLL_EXTEND, 0),
    ]
    _entries(page, entries)
    add_buttons(page.sheet, page.line(42), MARGIN_PIXELS, (names.ROLL_FORWARD, names.STOP))
    page.finish()


def _step(page: Page, title: str, text: str) -> None:
    page.put(page.line(40), 0, COLUMNS, title, **HEADING)
    page.put(page.line(20 * (len(text) // 110 + 1) + 8), 0, 8, text, text_wrap=True)


def _entries(page: Page, *lines: Sequence[FormField]) -> None:
    """Lines of cells under the labels of the first."""
    labels = page.line(24)
    for k, entries in enumerate(lines):
        row, first = page.line(26), 0
        for entry in entries:
            if k == 0:
                page.put(labels, first, entry.span, entry.label, **NOTE, bold=True, valign="bottom")
            shown = TEXT if entry.choices else GENERAL
            page.field(row, first, entry.span, entry.name, entry.value, num_format=shown)
            if entry.choices:
                page.drop_down(row, first, entry.choices)
            first += entry.span


def suggested(network: Network) -> dict[str, Any]:
    """What the forms hold at first, as the arguments of `promise_order` and of `sweep_network`."""
    vary = ["{}:{}={}:{}:{}".format(*axis) for axis in _suggested_axes(network)]
    return {"promise": _suggested_order(network), "sweep": vary}


def _suggested_order(network: Network) -> dict[str, Value]:
    """Three times the largest order, early in the horizon."""
    regular = [order for order in network.orders if order.scenario is None]
    if not regular:
        return {}
    like = max(regular, key=lambda order: order.quantity)
    terms: dict[str, Value] = {"customer": like.customer, "material": like.material}
    return terms | {"quantity": 3 * like.quantity, "due": max(network.settings.periods // 10, 1)}


def _suggested_axes(network: Network) -> list[Sequence[Value]]:
    """Severity against duration, for the first named disruption that scales something down."""
    for row in network.disruptions:
        if row.name and row.change == "multiply" and row.value < 1:
            before = max(row.start or 1, 1) - 1
            axes: list[Sequence[Value]] = [(row.name, "value", 0, 1, _POINTS)]
            if (step := (network.settings.periods - before) // (_POINTS + 1)) > 0:
                axes.append((row.name, "end", before + step, before + _POINTS * step, _POINTS))
            return axes
    return []


def _order(network: Network | None) -> list[FormField]:
    values = _suggested_order(network) if network else {}
    return [
        FormField(label, names.PROMISE_FORM[part], values.get(part), span, choices)
        for part, label, span, choices in (
            ("customer", "Customer", 3, list_source("customer")),
            ("material", "Material", 3, list_source("material")),
            ("quantity", "Quantity", 2, ""),
            ("due", "Wanted by (period or date)", 2, ""),
            ("price", "Price (blank: from Sales)", 2, ""),
        )
    ]


def _axes(network: Network | None) -> list[list[FormField]]:
    axes = padded(_suggested_axes(network) if network else [], len(names.SWEEP_FORM), 5)
    return [
        [
            FormField("Disruption", form["name"], name, 3, list_source("event")),
            FormField("Column", form["column"], column, 2, _SWEPT_COLUMNS),
            FormField("From", form["first"], first),
            FormField("To", form["last"], last),
            FormField("Points", form["count"], points, 1),
            FormField("Scale", form["scale"], name and "linear", 2, ("linear", "log")),
        ]
        for form, (name, column, first, last, points) in zip(names.SWEEP_FORM, axes, strict=True)
    ]
