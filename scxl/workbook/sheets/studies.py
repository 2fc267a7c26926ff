"""An overview sheet for each study, with its form in the planner, and the study's tables."""

from collections.abc import Sequence
from typing import Any

from scxl.common.wording import listing
from scxl.network.network import Network
from scxl.schema.studies import STUDY_TABLES
from scxl.workbook import names
from scxl.workbook.blocks import Block
from scxl.workbook.canvas import Canvas
from scxl.workbook.content.studies import facts_name, list_name
from scxl.workbook.sheets import charts, forms
from scxl.workbook.sheets.maps import SPLIT, add_maps
from scxl.workbook.sheets.page import COLUMNS, NOTE, Page, fact
from scxl.workbook.sheets.results import add_result_table
from scxl.workbook.style import BLUE, RED, VIOLET, WHOLE

STUDY_TAB, TABLE_TAB = VIOLET, "#C3B7DE"
_BUTTONS = {
    "promise": names.PROMISE,
    "compare": names.COMPARE,
    "sweep": names.SWEEP,
    "stress": names.STRESS,
}
_WRAPPED = {"text_wrap": True}
_SMALL = {**NOTE, "text_wrap": True, "font_size": 9, "indent": 1}
_RIGHT = {"align": "right", "indent": 1, "shrink": True}
_MONEY = _RIGHT | {"num_format": charts.AMOUNTS}
_COUNT = _RIGHT | {"num_format": WHOLE}
_SHARE = _RIGHT | {"num_format": "0.0%"}


def add_study(canvas: Canvas, kind: str, network: Network | None) -> None:
    page = Page(canvas, names.STUDY_SHEETS[kind], STUDY_TAB, split=SPLIT if kind == "sweep" else 1)
    known = canvas.blocks[facts_name(kind)]
    page.title(page.name, (_BUTTONS[kind], names.STOP))
    if canvas.live:
        forms.add_form(page, kind, network)
    page.put(page.line(24), 0, COLUMNS, fact(known, "stamp"), **NOTE)
    page.banner(known, ("headline", 68, {"font_size": 12, "bold": True}))
    {"promise": _promise, "compare": _compare, "sweep": add_maps, "stress": _stress}[kind](
        page, known
    )
    tables = [table for table in STUDY_TABLES[kind] if table.name != names.PROBLEMS]
    where = f"sheet{'s' * (len(tables) > 1)} {listing([table.name for table in tables])}"
    after = "After a run, every" if canvas.live else "Every"
    page.put(page.line(30), 0, COLUMNS, f"{after} figure is on the {where}.", **NOTE)
    page.finish()
    for table in tables:
        sheet = add_result_table(canvas, table, TABLE_TAB)
        if canvas.live and not canvas.blocks[tables[0].name].rows:
            sheet.hide()


def _charted_list(
    page: Page,
    name: str,
    columns: Sequence[tuple[str, int, dict[str, Any]]],
    figure: tuple[str, str],
    pixels: int = 32,
) -> None:
    """A list with a bar beside each row. `figure` is what the bars show, and their colour."""
    block, used = page.canvas.blocks[list_name(name)], sum(span for _, span, _ in columns)
    header = [title for title, _, _ in columns]
    top, height = page.listing(block, [column[1:] for column in columns], pixels, header)
    if height:
        page.put(top - 1, used, COLUMNS - used, figure[0], **NOTE, bold=True, align="center")
        chart = charts.row_bars(page.canvas, block, height, *figure)
        page.chart(chart, top, used, COLUMNS - used, pixels * height, f"{figure[0]}, row by row.")


def _promise(page: Page, known: Block) -> None:
    page.headings(("When it can be delivered", "Nobody waits: no other order is pushed back."))
    columns = (
        ("Option", 1, {"bold": True}),
        ("In full by", 1, _WRAPPED),
        ("Periods late", 1, _COUNT),
        ("Profit change", 1, _MONEY),
        ("Pushed back", 1, _COUNT),
        ("Note", 3, _SMALL),
    )
    _charted_list(page, "promise", columns, ("Profit change", BLUE), 64)
    page.headings(("Orders pushed back by the earliest date", fact(known, "note")))
    header = ("Order", "Customer", "Material", "Quantity", "Due", "Without it", "With it")
    spans: list[tuple[int, dict[str, Any]]] = [
        (1, _WRAPPED),
        *[(2, _WRAPPED)] * 2,
        (1, _RIGHT),
        (2, {"indent": 1}),
        *[(2, _WRAPPED)] * 2,
    ]
    page.listing(page.canvas.blocks[list_name("pushed")], spans, 32, header)


def _compare(page: Page, known: Block) -> None:
    page.headings(("Each scenario against the baseline", fact(known, "note")))
    columns = (
        ("Scenario", 2, _WRAPPED | {"bold": True}),
        ("Profit", 1, _MONEY),
        ("Change", 1, _MONEY),
        ("Fill rate", 1, _SHARE),
        ("Note", 3, _SMALL),
    )
    _charted_list(page, "compare", columns, ("Profit against the baseline", BLUE), 34)


def _stress(page: Page, known: Block) -> None:
    page.headings(("The outages that cost most", fact(known, "note")))
    meaning = "Survives for: the longest outage, in periods, through which service can be kept."
    page.put(page.line(20), 0, COLUMNS, meaning, **NOTE, valign="top")
    columns = (
        ("Knocked out", 3, _WRAPPED | {"bold": True}),
        ("Profit lost", 1, _MONEY),
        ("Survives for", 1, _COUNT),
        ("Fill rate", 1, _SHARE),
        ("Note", 3, _SMALL),
    )
    _charted_list(page, "stress", columns, ("Profit lost", RED), 34)
