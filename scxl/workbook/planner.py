"""The sheets of the planner, to which the macros are added."""

from collections.abc import Iterable
from datetime import datetime

from xlsxwriter import Workbook

from scxl import examples
from scxl.network.network import Network
from scxl.results.result import Result, Study
from scxl.studies.registry import STUDIES
from scxl.workbook import names, tabs
from scxl.workbook.canvas import Canvas
from scxl.workbook.content import plan_blocks, study_blocks
from scxl.workbook.content.events import all_events_block
from scxl.workbook.content.studies import unrun_blocks
from scxl.workbook.entry import input_blocks, tables_of
from scxl.workbook.sheets.dashboard import add_dashboard
from scxl.workbook.sheets.forms import add_roll
from scxl.workbook.sheets.freshness import add_freshness
from scxl.workbook.sheets.inputs import add_inputs, add_kept_inputs
from scxl.workbook.sheets.lists import add_lists
from scxl.workbook.sheets.results import add_meeting_sheets, add_results
from scxl.workbook.sheets.start import add_start
from scxl.workbook.sheets.studies import add_study


def add_planner_sheets(
    book: Workbook,
    network: Network | None,
    result: Result | None,
    baseline: Result | None,
    *,
    made: datetime,
    studies: Iterable[Study] = (),
) -> None:
    """It opens on the Dashboard if there is a result, and otherwise on Start.

    The sheets of any `studies` show them as already run.
    """
    blocks = [*plan_blocks(network, result, baseline, made=made), all_events_block()]
    blocks += [block for kind in STUDIES for block in unrun_blocks(kind)]
    for study in studies:
        blocks += [b for b in study_blocks(network, study, made=made) if b.name != names.PROBLEMS]
    inputs = {block.name: block for block in input_blocks(network)}
    canvas = Canvas(book, blocks, live=True, hidden=tabs.hidden_in_planner(inputs, blocks))
    tables = tables_of(network)
    add_start(canvas, examples.about(network), tables)
    scenario = network.settings.scenario if network else None
    add_dashboard(canvas, has_plan=bool(result and result.has_plan), scenario=scenario or "")
    add_meeting_sheets(canvas)
    add_inputs(canvas, inputs, network)
    add_results(canvas)
    for kind in STUDIES:
        add_study(canvas, kind, network)
    add_roll(canvas)
    add_kept_inputs(canvas, inputs, tables)
    canvas.write_hidden(names.STUDY_DATA)
    add_lists(canvas, inputs, tables)
    add_freshness(canvas, inputs.values(), tables, planned=result is not None)
    canvas.sheet(names.DASHBOARD if result else names.START).activate()
