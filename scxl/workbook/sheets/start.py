"""The Start sheet: what to do, and where everything is."""

from collections.abc import Mapping, Sequence

from scxl.schema.results import PLAN_TABLES
from scxl.schema.tables import Table
from scxl.studies.registry import STUDIES
from scxl.workbook import names
from scxl.workbook.canvas import Canvas
from scxl.workbook.sheets.page import COLUMNS, HEADING, NOTE, Page
from scxl.workbook.style import BLUE, NAVY, PANEL, WHITE

_DESCRIBE = (
    "Describe your network",
    "Fill in Settings, Nodes, {routes} and Orders, then the other sheets below that you need. "
    "Filling a column turns its rule on.",
)
_DISRUPT = (
    "Type what has happened",
    "One row on the Disruptions sheet for each piece of news. Pick it under What; the examples "
    "above the table show which cells to fill.",
)
_CLICK = (
    "Click Re-plan",
    "The Dashboard shows which orders are late, why, and at what cost. Calls says whom to phone, "
    "and Actions what to do differently.",
)
_COMMAND = (
    "Save, and plan it",
    "Drop this file on “Plan a workbook”, or run “scxl plan” with its name. The plan is written to "
    "a new workbook beside it.",
)
_SET_UP = (
    "The buttons need macros enabled, and scxl set up once on this computer: with “Set up” in its "
    "zip, or with the command “scxl install”. If one fails, the command “scxl doctor” says why. "
    "Without macros, save this file and drop it on “Plan a workbook”, or run “scxl plan” on it."
)
_CLICK_A_NAME = (
    "Only the everyday sheets have tabs; the others count too. Click a name below to bring one up, "
    "or pick it on the ribbon tab scxl. Without macros, right-click any tab and choose Unhide."
)
_UNHIDE = (
    "Only the sheets in use have tabs. For one whose name is not underlined below, right-click any "
    "tab and choose Unhide."
)
_PENALTIES = (
    "A blank penalty makes its rule hard, and an outage may then leave no plan at all. So a blank "
    "workbook has a late penalty and a shortfall penalty of 1 in Settings. Change them to what it "
    "costs you when a unit is a period late, or missing from safety stock."
)
_END_PENALTY = (
    "The end penalty “replacement” charges closing stock that misses its target by what a unit "
    "costs to bring there. Stock is then used in a crisis, and rebuilt where there is capacity."
)
_SAY_IT_ONCE = (
    "Say it once: a row of Lanes carries every material, a row of Calendar closes every weekend, "
    "and a group from Nodes or Materials, or “all”, can stand for its members."
)
_FORMAT_1 = (
    "A blank penalty makes its rule hard. Without an end penalty in Settings, closing stock must "
    "equal its target, and a long outage often leaves no plan at all. Set it above what a unit "
    "costs to make and move, or the plan runs the stock down.",
    "This workbook is in format 1. For lanes, calendars, forecasts and news in plain words, make "
    "a new one from it: “scxl new NEW --from THIS”, with the names of the two files.",
)
_QUESTIONS = (
    *((study.sheet, study.question) for study in STUDIES.values()),
    (names.ROLL, "Time has passed. What now?"),
)
_LETTERS_PER_LINE = 170


def add_start(canvas: Canvas, about: Sequence[str], tables: Mapping[str, Table]) -> None:
    """`about` is a title and paragraphs on the example that the workbook holds, or nothing."""
    page = Page(canvas, names.START, NAVY)
    page.title("scxl supply chain planner", (names.REPLAN, names.CHECK_DATA, names.STOP), span=8)
    tagline = "When something goes wrong: what to buy, make, ship and hold, and whom to call."
    page.put(page.line(24), 0, COLUMNS, tagline, **NOTE | {"font_size": 11}, valign="top")
    has_lanes = "Lanes" in tables
    describe = _DESCRIBE[0], _DESCRIBE[1].format(routes="Lanes or Arcs," if has_lanes else "Arcs")
    _steps(page, (describe, _DISRUPT, _CLICK if canvas.live else _COMMAND))
    inputs = [(name, table.help) for name, table in tables.items() if not table.kept_by_scxl]
    inputs.insert(
        list(tables).index("Nodes"),
        (names.SETTINGS, "The horizon, the scenario and the usual penalties."),
    )
    results = [
        (names.DASHBOARD, "The plan at a glance."),
        (names.SCHEDULE, "The whole plan, with time across."),
        *((name, table.help) for name, table in PLAN_TABLES.items()),
    ]
    _section(page, "The sheets", [_CLICK_A_NAME if canvas.live else _UNHIDE])
    _index(page, inputs, results if canvas.live else [])
    if canvas.live:
        page.put(page.line(36), 0, COLUMNS, "The next questions", **HEADING)
        for name, question in _QUESTIONS:
            row = page.line(20)
            page.link(row, 0, 2, name)
            page.put(row, 2, 10, question, **NOTE)
    if about:
        _section(page, about[0], about[1:])
    advice = (_PENALTIES, _END_PENALTY, _SAY_IT_ONCE) if has_lanes else _FORMAT_1
    _section(page, "Good to know", (*advice, *[_SET_UP] * canvas.live))
    page.finish()


def _steps(page: Page, steps: Sequence[tuple[str, str]]) -> None:
    page.line(6)
    top, bottom, span = page.line(36), page.line(66), COLUMNS // len(steps)
    for k, (title, text) in enumerate(steps):
        look = {"bg_color": PANEL, "indent": 1, "left": 5 * bool(k), "left_color": WHITE}
        heading = HEADING | {"font_color": BLUE, "valign": "vcenter"}
        page.put(top, k * span, span, f"{k + 1}   {title}", **look, **heading)
        page.put(bottom, k * span, span, text, **look, text_wrap=True, valign="top")


def _section(page: Page, title: str, paragraphs: Sequence[str]) -> None:
    page.put(page.line(36), 0, COLUMNS, title, **HEADING)
    page.line(4)
    for text in paragraphs:
        lines = -(-len(text) // _LETTERS_PER_LINE)
        page.put(page.line(20 * lines + 4), 0, COLUMNS, text, text_wrap=True, valign="top")


def _index(page: Page, *lists: Sequence[tuple[str, str]]) -> None:
    top = page.line(36)
    rows = [page.line(20) for _ in range(max(map(len, lists)))]
    for first, title, entries in zip((0, 6), ("You fill in", "scxl fills in"), lists, strict=True):
        if entries:
            page.put(top, first, 6, title, **HEADING)
        for row, (name, about) in zip(rows, entries, strict=False):
            text = f"{about.partition('. ')[0].rstrip('.')}."
            page.link(row, first, 1, name, shrink=True)
            page.put(row, first + 1, 5, text, **NOTE, shrink=True)
