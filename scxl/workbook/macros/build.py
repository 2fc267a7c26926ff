"""A planner's sheets, with the macros and the two hidden sheets that they need."""

from collections.abc import Mapping
from datetime import datetime
from io import BytesIO

import xlsxwriter

from scxl.inputs.network import Network
from scxl.results.result import Result
from scxl.schema.settings import BASELINE
from scxl.schema.tables import TABLES
from scxl.workbook import names
from scxl.workbook.book import Canvas, new_book
from scxl.workbook.macros import link, project, state
from scxl.workbook.planner import add_planner_sheets


def build_planner(
    network: Network | None,
    result: Result | None,
    baseline: Result | None,
    *,
    made: datetime,
    modules: Mapping[str, str] | None = None,
) -> bytes:
    stream = BytesIO()
    book = new_book(stream, kind="input")
    add_planner_sheets(book, network, result, baseline, made=made)
    _add_config(book)
    kept: dict[str, state.Kept | None] = {state.PLAN: None, state.BASELINE: None}
    if network and result and result.has_plan:
        kept[state.PLAN] = state.Kept(state.inputs_key(network, result.scenario), result, made)
        if baseline and not baseline.stopped:
            kept[state.BASELINE] = state.Kept(state.inputs_key(network, BASELINE), baseline, made)
    _add_state(book, kept)
    project.name_documents(book)
    sheet_names = [sheet.name for sheet in book.worksheets()]
    vba = project.vba_project(sheet_names, modules or project.modules())
    book.add_vba_project(BytesIO(vba), is_stream=True)
    book.add_custom_ui(project.RIBBON)
    book.close()
    return stream.getvalue()


def _add_config(book: xlsxwriter.Workbook) -> None:
    sheet = book.add_worksheet(link.CONFIG_SHEET)
    sheet.hide()
    sheet.set_column(0, 1, 34)
    for row, (key, value) in enumerate(link.CONFIG.items()):
        sheet.write_string(row, 0, key)
        if value:
            sheet.write_string(row, 1, value)


def _add_state(book: xlsxwriter.Workbook, kept: Mapping[str, state.Kept | None]) -> None:
    headers = {
        table["name"]: [column["name"] for column in table["columns"]]
        for sheet in book.worksheets()
        for table in sheet.tables
        if sheet.name not in (names.SETTINGS, *TABLES)
    }
    blocks = [state.block(state.STOP, [0]), state.headers_block(headers)]
    blocks += [state.block(name, state.pack(plan)) for name, plan in kept.items()]
    Canvas(book, blocks).write_hidden(state.SHEET)
