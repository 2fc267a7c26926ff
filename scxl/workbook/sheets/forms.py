"""The planner's forms: a few named cells for each button, filled with a question worth asking."""

from collections.abc import Sequence
from typing import NamedTuple

from scxl.inputs.network import Network
from scxl.workbook import names
from scxl.workbook.blocks import Value
from scxl.workbook.book import Canvas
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
_SWEPT_COLUMNS = ("value", "start", "end", "ramp_in", "ramp_out")


class Entry(NamedTuple):
    label: str
    name: str
    value: Value = None
    span: int = 2
    choices: str | Sequence[str] = ()


def add_form(page: Page, kind: str, network: Network | None) -> None:
    introduction = _INTRODUCTIONS[kind]
    if kind in ("promise", "sweep"):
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
        _entries(
            page, [Entry("Length of each outage (periods, or 7 days)", names.STRESS_LENGTH, span=3)]
        )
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
        Entry("Periods done", names.ROLL_PERIODS, 1),
        Entry("Periods to add at the end", names.ROLL_EXTEND, 0),
    ]
    _entries(page, entries)
    add_buttons(page.sheet, page.line(42), MARGIN_PIXELS, (names.ROLL_FORWARD, names.STOP))
    page.finish()


def _step(page: Page, title: str, text: str) -> None:
    page.put(page.line(40), 0, COLUMNS, title, **HEADING)
    page.put(page.line(20 * (len(text) // 110 + 1) + 8), 0, 8, text, text_wrap=True)


def _entries(page: Page, *lines: Sequence[Entry]) -> None:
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


def _order(network: Network | None) -> list[Entry]:
    form = names.PROMISE_FORM
    like = network.orders[0] if network and network.orders else None
    due = max(network.settings.periods // 4, 1) if network and like else None
    return [
        Entry("Customer", form["customer"], like and like.customer, 3, list_source("customer")),
        Entry("Material", form["material"], like and like.material, 3, list_source("material")),
        Entry("Quantity", form["quantity"], like and like.quantity),
        Entry("Wanted by (period or date)", form["due"], due),
        Entry("Price (blank: from Sales)", form["price"]),
    ]


def _axes(network: Network | None) -> list[list[Entry]]:
    """Suggests severity against duration for the first named cut that has an end."""
    suggested: list[Sequence[Value]] = [[None] * 5] * 2
    for row in network.disruptions if network else ():
        if network and row.name and row.change == "multiply" and row.value < 1 and row.end:
            first, last = max(row.start or 1, 1), network.settings.periods
            step = max((last - first) // 6, 1)
            count = min((last - first) // step, 5)
            ends = (first + step - 1, first + count * step - 1, count)
            if count > 1:
                suggested = [(row.name, "value", 0, 1, 5), (row.name, "end", *ends)]
            break
    return [
        [
            Entry("Disruption", form["name"], name, 3, list_source("event")),
            Entry("Column", form["column"], column, 2, _SWEPT_COLUMNS),
            Entry("From", form["first"], first_value),
            Entry("To", form["last"], last_value),
            Entry("Points", form["count"], points, 1),
            Entry("Scale", form["scale"], name and "linear", 2, ("linear", "log")),
        ]
        for form, (name, column, first_value, last_value, points) in zip(
            names.SWEEP_FORM, suggested, strict=True
        )
    ]
