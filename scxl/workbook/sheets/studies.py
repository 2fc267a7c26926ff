"""An overview sheet for each study, with its form in the planner, and the study's tables."""

from typing import Any

from scxl.network.network import Network
from scxl.studies.declaration import Look, RankedList
from scxl.studies.registry import STUDIES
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
_LINKS_IN_A_LINE = 5

_WRAPPED = {"text_wrap": True}
_RIGHT = {"align": "right", "indent": 1, "shrink": True}
_STYLES: dict[Look, dict[str, Any]] = {
    Look.NAME: {**_WRAPPED, "bold": True},
    Look.LABEL: {"bold": True},
    Look.TEXT: _WRAPPED,
    Look.NOTE: {**NOTE, **_WRAPPED, "font_size": 9, "indent": 1},
    Look.WHEN: {**_WRAPPED, "indent": 1},
    Look.LENGTH: _RIGHT,
    Look.OUTCOME: _WRAPPED,
    Look.QUANTITY: _RIGHT,
    Look.COUNT: _RIGHT | {"num_format": WHOLE},
    Look.MONEY: _RIGHT | {"num_format": charts.AMOUNTS},
    Look.SHARE: _RIGHT | {"num_format": "0.0%"},
}


def add_study(canvas: Canvas, kind: str, network: Network | None) -> None:
    study, known = STUDIES[kind], canvas.blocks[facts_name(kind)]
    page = Page(canvas, study.sheet, STUDY_TAB, split=SPLIT if study.heat_maps else 1)
    page.title(page.name, (study.button, names.STOP))
    if canvas.live:
        forms.add_form(page, study, network)
    page.put(page.line(24), 0, COLUMNS, fact(known, "stamp"), **NOTE)
    page.banner(known, ("headline", 68, {"font_size": 12, "bold": True}))
    for ranked in study.lists:
        _add_list(page, ranked, known)
    if study.heat_maps:
        add_maps(page, known)

    tables = study.own_tables
    row = page.line(30)
    page.put(row, 0, 2, "Every figure is on:", **NOTE)
    for k, table in enumerate(tables):
        row = page.line(20) if k == _LINKS_IN_A_LINE else row
        page.link(row, 2 + 2 * (k % _LINKS_IN_A_LINE), 2, table.name, font_size=10)
    page.finish()
    for table in tables:
        add_result_table(canvas, table, TABLE_TAB)


def _add_list(page: Page, ranked: RankedList, known: Block) -> None:
    page.headings((ranked.heading, fact(known, "note") if ranked.noun else ranked.subheading))
    if ranked.legend:
        page.put(page.line(20), 0, COLUMNS, ranked.legend, **NOTE, valign="top")
    block, bars = page.canvas.blocks[list_name(ranked.name)], ranked.bars
    spans = [(column.span, _STYLES[column.look]) for column in ranked.columns]
    top, height = page.listing(block, spans, ranked.pixels, [c.title for c in ranked.columns])
    if bars and height:
        used = sum(column.span for column in ranked.columns)
        page.put(top - 1, used, COLUMNS - used, bars.title, **NOTE, bold=True, align="center")
        colour, about = RED if bars.are_losses else BLUE, f"{bars.title}, row by row."
        chart = charts.row_bars(page.canvas, block, height, bars.title, colour)
        page.chart(chart, top, used, COLUMNS - used, ranked.pixels * height, about)
