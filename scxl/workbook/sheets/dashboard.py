"""The Dashboard: formulas and charts over the blocks of a hidden sheet."""

from typing import Any, cast

from scxl.common.wording import counted
from scxl.workbook import names
from scxl.workbook.blocks import Value
from scxl.workbook.canvas import Canvas, part, reference, write_rows
from scxl.workbook.content import bridge, events, facts, picture, series
from scxl.workbook.sheets import charts
from scxl.workbook.sheets.bridge import LINE_PIXELS, add_bridge_lines
from scxl.workbook.sheets.freshness import OUT_OF_DATE
from scxl.workbook.sheets.page import COLUMNS, NOTE, Formula, Page, fact, fact_row
from scxl.workbook.style import (
    AMBER,
    GREEN,
    MUTED,
    NAVY,
    PANEL,
    RED,
    SKY,
    TONES,
    WHITE,
    WHOLE,
)

_HALF = COLUMNS // 2
_CURVE_TITLES = ("Stock", "Production", "Purchases", "Shipments")
_CURVES_LEFT = 76
"""Where on the hidden sheet the formulas stand that pick the curves, from 0."""
_STALE = "The inputs have changed since this plan was made. Click Re-plan."
_LINKED = (
    *(*names.HANDOUTS, "Bridge", "OrderPlan", names.SCHEDULE, "Summary"),
    *("Bottlenecks", "Changes", "Events", names.PROBLEMS),
)
_PRINTED_SCALE = 1.3
"""A page shrinks the sheet to three fifths, so what is printed is set larger: 8 points on paper."""
_PICTURE_PIXELS = 340
_WRAPPED = {"text_wrap": True}


def add_dashboard(canvas: Canvas, *, has_plan: bool, scenario: str = "") -> None:
    """`scenario` is the one in Settings. Without a plan, only a planner has the charts."""
    page = Page(canvas, names.DASHBOARD, GREEN)
    known = canvas.blocks[facts.FACTS]
    _head(page, scenario)
    page.banner(
        known,
        (
            "headline",
            32,
            {"font_size": 14, "shrink": True, "text_wrap": False, "bold": True, "valign": "bottom"},
        ),
        ("detail", 36, {"font_size": 10, "valign": "top"}),
    )
    charted = has_plan or canvas.live
    if charted:
        _tiles(page)
        _links(page)
    _events(page)
    if charted:
        _bridge_and_lateness(page)
    _orders(page)
    if charted or canvas.blocks[picture.LABELS].rows[0][0]:
        page.headings(("The network", fact(known, "picture_note")))
        about = "Sites and routes, with the disrupted ones in red."
        row = page.line(round(_PICTURE_PIXELS / page.scale) + 1)
        page.chart(charts.network(canvas), row, 0, COLUMNS, _PICTURE_PIXELS, about)
    last_printed, page.scale = page.line(4), 1.0
    if charted:
        _curves(page)
    page.finish(last_printed)
    page.sheet.set_margins(0.3, 0.3, 0.4, 0.5)
    canvas.write_hidden(names.CHART_DATA)


def _head(page: Page, scenario: str) -> None:
    canvas = page.canvas
    row = page.title("Supply chain plan", (names.REPLAN, names.CHECK_DATA, names.STOP))
    if canvas.live:
        page.put(row, 5, 1, "Scenario", **NOTE, align="right", indent=1)
        picker = Formula(names.PICKER_FORMULA, scenario or "current")
        edge = {"top": 5, "bottom": 5, "top_color": WHITE, "bottom_color": WHITE, "bold": True}
        page.field(row, 6, 3, names.SCENARIO_PICKER, picker, **edge, border=0, shrink=True)
        page.drop_down(row, 6, f"={names.SCENARIO_LIST}")
    page.scale = _PRINTED_SCALE
    row = page.line(20)
    page.put(row, 0, 8, fact(canvas.blocks[facts.FACTS], "stamp"), **NOTE, shrink=True)
    page.put(row, 8, 4, _problem_count(canvas), **NOTE, align="right", shrink=True)
    counts, area = page.address(row, 8), page.area(row, 8, 4)
    for word, tone in (("error", "bad"), ("warning", "warn")):
        found = f'=ISNUMBER(FIND("{word}",{counts}))'
        canvas.highlight(page.sheet, area, found, font_color=TONES[tone]["font_color"], bold=True)
    if canvas.live:
        _alert(page)


def _problem_count(canvas: Canvas) -> Formula:
    """Counted on the Problems sheet, which Check data rewrites on its own."""
    severities = [row[0] for row in canvas.blocks[names.PROBLEMS].rows]
    text, value = '""', ""
    for word in ("warning", "error"):
        count = f'COUNTIF({names.PROBLEMS}!$A:$A,"{word}")'
        words = f'{count}&" {word}"&IF({count}=1,"","s")&" on the Problems sheet"'
        text = f"IF({count}>0,{words},{text})"
        if number := severities.count(word):
            value = f"{counted(number, word).replace(',', '')} on the Problems sheet"
    return Formula(f"={text}", value)


def _alert(page: Page) -> None:
    row = page.line(20)
    picked = f"{names.SCENARIO_PICKER}<>{names.PICKER_FORMULA[1:]}"
    unheard = "Macros are off, so this choice has no effect. Pick the scenario in Settings."
    failed = f'COUNTIF({names.PROBLEMS}!$A:$A,"error")>0'
    mend = "The inputs have changed, and Problems lists errors. This is the last good plan."
    text = f'=IF({picked},"{unheard}",IF({OUT_OF_DATE},IF({failed},"{mend}","{_STALE}"),""))'
    page.put(row, 0, COLUMNS, Formula(text, ""), bold=True, indent=1)
    shown = f'={page.address(row, 0)}<>""'
    area = page.area(row, 0, COLUMNS)
    page.canvas.highlight(page.sheet, area, shown, bg_color=RED, font_color=WHITE)
    page.sheet.freeze_panes(page.line(4) + 1, 0)


def _tiles(page: Page) -> None:
    known, span = page.canvas.blocks[facts.FACTS], COLUMNS // len(facts.TILES)
    page.line(8)
    top, middle, bottom = page.line(24), page.line(34), page.line(22)
    for k, tile in enumerate(facts.TILES):
        look = {"bg_color": PANEL, "align": "left", "indent": 1, "shrink": True}
        look |= {"left": 5 * bool(k), "left_color": WHITE}
        page.put(top, k * span, span, fact(known, f"{tile}_label"), **look, **NOTE, valign="bottom")
        number = {"num_format": "0.0%" if tile == "on_time" else WHOLE, "font_color": NAVY}
        page.put(
            middle, k * span, span, fact(known, tile), **look, **number, font_size=20, bold=True
        )
        page.put(bottom, k * span, span, fact(known, f"{tile}_note"), **look, **NOTE, valign="top")
        if tile in ("profit", "cost"):
            cell = page.address(middle, k * span)
            small = f"=IF(ISNUMBER({cell}),AND(ABS({cell})<1000,{cell}<>ROUND({cell},0)))"
            area = page.area(middle, k * span, span)
            page.canvas.highlight(page.sheet, area, small, num_format="#,##0.00")


def _links(page: Page) -> None:
    canvas, row = page.canvas, page.line(24)
    look = {"font_size": 9, "valign": "bottom", "align": "center", "shrink": True}
    linked = ["Disruptions", *_LINKED]
    if not canvas.live:
        linked = [name for name in _LINKED if name not in canvas.hidden]
    page.put(row, 0, 1, "Go to", **look, font_color=MUTED)
    for first, name in enumerate(linked, 1):
        page.link(row, first, 1, name, **look)
    if not canvas.live:
        more = "For Stock, Deliveries and the other sheets, right-click any tab and choose Unhide."
        page.put(page.line(18), 0, COLUMNS, more, **NOTE | {"font_size": 9}, indent=1)


def _events(page: Page) -> None:
    block = page.canvas.blocks[events.EVENTS]
    text = fact(block, "sentences")
    lines = events.MOST_LINES if page.canvas.live else events.line_count(str(text.value))
    if lines:
        page.headings(("What has happened", fact(block, "note")))
        page.put(
            page.line(18 * lines + 2), 0, COLUMNS, text, **_WRAPPED, font_size=10, valign="top"
        )


def _baseline_name(canvas: Canvas) -> str:
    known = canvas.blocks[facts.FACTS]
    return f"={part(known, fact_row(known, 'baseline'), 1)}"


def _bridge_and_lateness(page: Page) -> None:
    canvas = page.canvas
    known, timeline = canvas.blocks[facts.FACTS], canvas.blocks[series.TIMELINE]
    page.headings(
        ("From the baseline to this plan", fact(known, "costs_note")),
        ("Late and cancelled quantity", fact(known, "late_note")),
    )
    row, pixels = page.row, bridge.LINES * round(LINE_PIXELS * page.scale)
    add_bridge_lines(page, _HALF)
    if not canvas.live and not any(any(slot[2:]) for slot in timeline.rows):
        area = page.area(row, _HALF, _HALF, bridge.LINES)  # The chart could never fill.
        page.fill(area, "Every order is on time.", font_color=MUTED, align="center")
        return
    areas = [
        charts.filled("Owed past due", charts.column_of(timeline, 2), AMBER),
        charts.filled("Cancelled or lost", charts.column_of(timeline, 3), RED),
    ]
    lines = [charts.stroked(_baseline_name(canvas), charts.column_of(timeline, 4), NAVY)]
    chart = charts.over_time(canvas, areas, lines, page.scale)
    page.chart(chart, row, _HALF, _HALF, pixels, "Late and cancelled quantity over time.")


def _orders(page: Page) -> None:
    known = page.canvas.blocks[facts.FACTS]
    page.headings((fact(known, "list_title"), fact(known, "list_note")))
    columns: list[tuple[int, dict[str, Any]]] = [
        *[(1, _WRAPPED | {"font_size": 9})] * 3,
        (1, {"align": "right", "indent": 2, "shrink": True}),
        (1, _WRAPPED | {"font_size": 9}),
        (1, _WRAPPED | {"font_size": 9, "bold": True, "indent": 1}),
        (6, _WRAPPED | {"font_size": 9, "indent": 1}),
    ]
    page.listing(page.canvas.blocks[facts.AT_RISK], columns, 48, outcomes=5)


def _curves(page: Page) -> None:
    note = fact(page.canvas.blocks[facts.FACTS], "curves_note")
    page.headings(("The plan against its limits and the baseline", note))
    charted = [
        (title, name)
        for title, name in zip(_CURVE_TITLES, series.CHOICES, strict=True)
        if page.canvas.live or len(page.canvas.blocks[name].rows) > 1
    ]
    for k, (title, name) in enumerate(charted):
        if k % 2 == 0:
            page.line(8)
            rows = page.line(24), page.line(22), page.room(220)
        _curve(page, rows, k, title, name)


def _curve(page: Page, rows: tuple[int, int, int], k: int, title: str, name: str) -> None:
    """A drop-down, a caption and a chart. A choice that no longer exists gives the first."""
    canvas, first, left = page.canvas, k % 2 * _HALF, _CURVES_LEFT + 5 * k
    page.put(rows[0], first, 1, title, bold=True, font_color=NAVY)
    page.field(
        rows[0], first + 1, 4, f"{name}_choice", series.AUTOMATIC, num_format="@", shrink=True
    )
    page.drop_down(rows[0], first + 1, f"={name}_entries")
    canvas.book.define_name(f"{name}_entries", f"=INDEX({name},0,1)")
    data, chosen = canvas.sheet(names.CHART_DATA), reference(names.CHART_DATA, 0, left)
    entries = f"{name}_entries"
    match = f"MAX(1,MAX(({entries}={name}_choice)*ROW({entries})))"
    data.write_array_formula(0, left, 0, left, f"{{={match}}}", None, 1)
    choice = canvas.blocks[name].rows[0]
    caption = Formula(f"=INDEX({name},{chosen},2)", choice[1])
    page.put(rows[1], first, _HALF, caption, **NOTE, shrink=True)
    room, plan, usual, least = (
        _picked_curve(
            canvas, left + column, f"INDEX({name},{chosen},{column + 2})", choice[column + 1]
        )
        for column in range(1, 5)
    )
    areas = [charts.filled("This plan", plan, SKY), charts.filled("Up to limit", room, "#E6EAEF")]
    lines = [
        charts.stroked(_baseline_name(canvas), usual, NAVY, width=1),
        charts.stroked("Minimum", least, RED, width=1, dash_type="dash"),
    ]
    about = f"{title} over time, against its limit and the baseline."
    page.chart(charts.over_time(canvas, areas, lines), rows[2], first, _HALF, 220, about)


def _picked_curve(canvas: Canvas, column: int, row_formula: str, row: Value) -> str:
    """Writes one row of the curves down a column, slot by slot, and gives its range."""
    data, timeline = canvas.sheet(names.CHART_DATA), canvas.blocks[series.TIMELINE]
    points = series.points_of(canvas.blocks[series.CURVES].rows[cast(int, row) - 1][0])
    values = [points[cast(int, slot[1]) - 1] for slot in timeline.rows]
    slots, number = part(timeline, 0, 1, series.SLOTS), reference(names.CHART_DATA, 0, column)
    data.write_formula(0, column, f"={row_formula}", None, row)
    width = series.POINT_WIDTH
    text = f"MID(INDEX({series.CURVES},{number},1),({slots}-1)*{width}+1,{width})"
    lookup = f'{{=_xlfn.NUMBERVALUE(SUBSTITUTE({text},"_",""),".",",")}}'
    data.write_array_formula(1, column, series.SLOTS, column, lookup, None, values[0])
    write_rows(data, 2, column, [[value] for value in values[1:]])
    return f"={reference(names.CHART_DATA, 1, column, series.SLOTS)}"
