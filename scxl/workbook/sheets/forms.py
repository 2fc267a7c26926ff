"""The planner's forms: a few named cells for each button, filled with a question worth asking."""

from collections.abc import Sequence
from dataclasses import replace
from typing import cast

from scxl.network.network import Network
from scxl.studies.declaration import SCENARIO, FormField, FormValues, StudyDeclaration
from scxl.workbook import names
from scxl.workbook.blocks import Value
from scxl.workbook.canvas import Canvas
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


def add_form(page: Page, study: StudyDeclaration, network: Network | None) -> None:
    introduction: str | Formula = study.introduction
    if SCENARIO in study.arguments:
        scenario = network.settings.scenario if network else None
        opening = f"{study.introduction} Scenario, as picked on the Dashboard: "
        text = f'="{opening}"&{names.PICKER_FORMULA[1:]}'
        introduction = Formula(text, opening + (scenario or "current"))
    page.put(page.line(24), 0, COLUMNS, introduction, **NOTE)
    if study.form:
        form = study.form
        if network and network.settings.version == 1:  # It has no groups to offer.
            form = [[_without_groups(field) for field in line] for line in form]
        _fields(page, form, study.suggest(network) if network else {})
    page.line(8)


def _without_groups(field: FormField) -> FormField:
    return replace(field, choices=()) if field.choices == "node_group" else field


def add_roll(canvas: Canvas) -> None:
    page = Page(canvas, names.ROLL, VIOLET)
    page.title(names.ROLL)
    label = "Which plan: the one on the Dashboard, or the Hedge up to its first news"
    which = FormField(names.FOLLOWED, label, 5, (names.DASHBOARD, names.HEDGED))
    _fields(page, [[which]], {names.FOLLOWED: names.DASHBOARD})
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
    fields = [
        FormField(names.ROLL_PERIODS, "Periods done"),
        FormField(names.ROLL_EXTEND, "Periods to add at the end"),
    ]
    _fields(page, [fields], {names.ROLL_PERIODS: 1, names.ROLL_EXTEND: 0})
    add_buttons(page.sheet, page.line(42), MARGIN_PIXELS, (names.ROLL_FORWARD, names.STOP))
    page.finish()


def _step(page: Page, title: str, text: str) -> None:
    page.put(page.line(40), 0, COLUMNS, title, **HEADING)
    page.put(page.line(20 * (len(text) // 110 + 1) + 8), 0, 8, text, text_wrap=True)


def _fields(page: Page, lines: Sequence[Sequence[FormField]], values: FormValues) -> None:
    """Lines of cells under the labels of the first."""
    labels = page.line(24)
    for k, fields in enumerate(lines):
        row, first = page.line(26), 0
        for field in fields:
            if k == 0:
                page.put(labels, first, field.span, field.label, **NOTE, bold=True, valign="bottom")
            shown, value = TEXT if field.choices else GENERAL, cast(Value, values.get(field.name))
            page.field(row, first, field.span, field.name, value, num_format=shown)
            if choices := field.choices:
                page.drop_down(
                    row, first, list_source(choices) if isinstance(choices, str) else choices
                )
            first += field.span
