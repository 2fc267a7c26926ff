"""Workbooks without macros, as the bytes of an .xlsx file."""

from collections.abc import Callable, Iterable
from datetime import datetime
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory

from scxl import examples
from scxl.inputs.reading import read
from scxl.network.network import Network
from scxl.results.result import Result, Study
from scxl.workbook import names, tabs
from scxl.workbook.blocks import Block
from scxl.workbook.canvas import Canvas, new_book
from scxl.workbook.content import plan_blocks, study_blocks
from scxl.workbook.entry import input_blocks, tables_of
from scxl.workbook.sheets.dashboard import add_dashboard
from scxl.workbook.sheets.inputs import add_inputs, add_kept_inputs
from scxl.workbook.sheets.lists import add_lists
from scxl.workbook.sheets.results import add_meeting_sheets, add_problems, add_results
from scxl.workbook.sheets.start import add_start
from scxl.workbook.sheets.studies import add_study

__all__ = ["as_laid_out", "input_workbook", "new_book", "results_workbook", "study_workbook"]


def results_workbook(network: Network | None, result: Result, baseline: Result | None) -> bytes:
    dated = bool(network and network.settings.start)

    def draw(canvas: Canvas) -> None:
        add_dashboard(canvas, has_plan=result.has_plan)
        add_meeting_sheets(canvas)
        add_results(canvas)

    blocks = plan_blocks(network, result, baseline, made=datetime.now(), date_columns=dated)
    hidden = tabs.hidden_in_results(blocks, has_plan=result.has_plan)
    return _workbook("results", blocks, draw, hidden)


def study_workbook(network: Network | None, study: Study) -> bytes:
    def draw(canvas: Canvas) -> None:
        add_study(canvas, study.kind, network)
        add_problems(canvas)
        canvas.write_hidden(names.STUDY_DATA)

    return _workbook("results", study_blocks(network, study, made=datetime.now()), draw)


def input_workbook(network: Network | None) -> bytes:
    """None gives a blank one."""
    inputs = {block.name: block for block in input_blocks(network)}

    def draw(canvas: Canvas) -> None:
        add_start(canvas, examples.about(network), tables_of(network))
        add_inputs(canvas, inputs, network)
        add_kept_inputs(canvas, inputs, tables_of(network))
        add_lists(canvas, inputs, tables_of(network))

    return _workbook("input", (), draw, tabs.hidden_inputs(inputs))


def as_laid_out(network: Network) -> Network:
    """The same network with the cells it has in our workbooks, for a plan that is to name them."""
    with TemporaryDirectory() as folder:
        path = Path(folder, "input.xlsx")
        path.write_bytes(input_workbook(network))
        return read(path).network or network


def _workbook(
    kind: str, blocks: Iterable[Block], draw: Callable[[Canvas], None], hidden: Iterable[str] = ()
) -> bytes:
    stream = BytesIO()
    with new_book(stream, kind) as book:
        draw(Canvas(book, blocks, hidden=hidden))
    return stream.getvalue()
