"""A planner's sheets, with the macros and the two hidden sheets that they need."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from io import BytesIO

import xlsxwriter

from scxl.network.network import Network
from scxl.results.result import Result, Study
from scxl.schema.settings import FORMAT_VERSION
from scxl.schema.tables import TABLES
from scxl.workbook import names
from scxl.workbook.blocks import Block
from scxl.workbook.canvas import Canvas, new_book
from scxl.workbook.macros import link, project, state
from scxl.workbook.planner import add_planner_sheets


def build_planner(
    network: Network | None,
    result: Result | None,
    baseline: Result | None,
    *,
    made: datetime,
    studies: Sequence[Study] = (),
    modules: Mapping[str, str] | None = None,
) -> bytes:
    stream = BytesIO()
    book = new_book(stream, kind="input")
    add_planner_sheets(book, network, result, baseline, made=made, studies=studies)
    _add_config(book)
    kept = {name: state.block(name, []) for name in (state.PLAN, state.BASELINE)}
    if network and result and result.has_plan:
        kept[state.PLAN] = state.kept_block(state.PLAN, network, result, made)
        if baseline and baseline.has_plan and not baseline.stopped:
            kept[state.BASELINE] = state.kept_block(state.BASELINE, network, baseline, made)
    for study in studies:
        name = state.STUDIES[study.kind]
        kept[name] = state.block(name, state.pack(state.Kept(study.kind, study, made)))
    edition = state.edition_block(network.settings.version if network else FORMAT_VERSION)
    _add_state(book, [edition, *kept.values()])
    project.name_documents(book)
    sheet_names = [sheet.name for sheet in book.worksheets()]
    vba = project.vba_project(sheet_names, modules or project.modules())
    book.add_vba_project(BytesIO(vba), is_stream=True)
    project.add_ribbon(book)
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


def _add_state(book: xlsxwriter.Workbook, kept: Iterable[Block]) -> None:
    headers = {
        table["name"]: [column["name"] for column in table["columns"]]
        for sheet in book.worksheets()
        for table in sheet.tables
        if sheet.name not in (names.SETTINGS, *TABLES)
    }
    blocks = [
        state.block(state.STOP, [0]),
        state.headers_block(headers),
        state.waiting_block({}),
        *kept,
    ]
    Canvas(book, blocks).write_hidden(state.SHEET)


def planner_workbook(
    network: Network | None, result: Result | None = None, baseline: Result | None = None
) -> bytes:
    """An .xlsm file that holds the network, or is blank, and opens on the result."""
    return build_planner(network, result, baseline, made=datetime.now().replace(microsecond=0))
