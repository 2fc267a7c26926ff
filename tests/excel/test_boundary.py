"""What Excel does to values on their way in and out, on both platforms."""

import subprocess
import sys
from contextlib import suppress
from dataclasses import replace
from datetime import datetime, timedelta
from unittest.mock import Mock

import pytest

from scxl import examples
from scxl.common.cells import Area, CellError
from scxl.common.problems import Refusal
from scxl.excel import buttons
from scxl.excel.planner import Planner
from scxl.excel.platforms import Mac
from scxl.excel.reading import read_area, read_sheet
from scxl.workbook.blocks import Block
from scxl.workbook.content.schedule import GRID
from scxl.workbook.macros import state
from tests.excel import objects

AWKWARD = ["00123", "1-2", "=1+1", "MAR1", "1e5", "'quoted", "TRUE"]


def rows_like(desk, table, count):
    """A block for a study's table: a name, then numbers."""
    with desk.planner() as planner:
        header = tuple(state.unpack_headers(planner.column(state.HEADERS))[table])
    rows = [[f"row {k}", *[float(k)] * (len(header) - 1)] for k in range(1, count + 1)]
    return Block(table, table, 1, 1, rows, header, ("General",) * len(header))


def test_the_open_workbook_reads_as_the_network_that_it_was_made_from(either):
    assert either.read().network == examples.load("starter")


def test_numbers_are_read_as_a_saved_file_would_give_them(either):
    desk = either
    with (
        desk.typed(desk.cell("Supply", 1, "cost"), 0.00004, "[$$-409]#,##0.00"),
        desk.typed(desk.cell("Orders", 2, "order"), 123, "00000"),
        desk.typed(desk.cell("Orders", 3, "due"), 7, "YYYY-MM-DD"),
        desk.typed(desk.cell("Arcs", 2, "lead time"), 1.5, "[HH]:MM"),
        desk.typed(desk.setting("period"), "12 hours"),
    ):
        network = desk.read().network
    assert network.supply[0].cost == 0.00004
    assert (network.orders[1].order, network.orders[2].due) == ("00123", 7)
    assert network.arcs[1].lead_time == 3


@pytest.mark.parametrize(
    ("number", "shown", "read"),
    [
        (1.5, "[HH]", timedelta(hours=36)),
        (2, "YYYY-MM-DD HH:MM", 2),
        (123, '"SO-"0000', 123),
        (0.2, '0.0"%"', 0.2),
    ],
)
def test_a_format_means_what_it_does_in_a_saved_file(either, number, shown, read):
    with (
        either.typed(either.cell("Arcs", 1, "cost"), number, shown) as cell,
        either.planner() as planner,
    ):
        area = Area(cell.Row, cell.Column, cell.Row, cell.Column)
        assert read_area(planner.page("Arcs"), area).rows == [[read]]


def test_a_list_of_sheets_that_was_cut_short_is_not_believed(either, monkeypatch):
    run = Planner.run
    monkeypatch.setattr(Planner, "run", lambda *arguments: run(*arguments)[:255])
    with either.planner() as planner:
        planner.survey()
        assert planner.sheet_names == list(either.document.Sheets.ElementNames)


def test_errors_and_merged_cells_keep_their_places(either, monkeypatch):
    monkeypatch.setattr(Mac, "most_cells", 5)
    sheet = either.add_sheet(f"Mine on {either.platform}")
    sheet.Range("B2:D4").Value = [["a", "=NA()", 1], ["=1/0", '="x"+1', 2], ["#7", "", "=NA()"]]
    sheet.Range("B4:C4").uno.merge(True)
    with either.planner() as planner:
        grid = read_sheet(planner.page(sheet.Name))
    missing, unknown = CellError("#N/A"), {"mac": "#ERROR", "windows": "#VALUE!"}[either.platform]
    assert grid.rows == [
        ["a", missing, 1],
        [CellError("#DIV/0!"), CellError(unknown), 2],
        ["#7", None, missing],
    ]
    assert (grid.top, grid.left, grid.merged) == (2, 2, (Area(4, 2, 4, 3),))


def test_text_stays_text_and_dates_stay_dates(either):
    block, day = rows_like(either, "Outages", len(AWKWARD)), datetime(2027, 3, 1, 12)
    rows = [[text, day, *row[2:]] for text, row in zip(AWKWARD, block.rows, strict=True)]
    formats = ("General", "yyyy-mm-dd hh:mm", *["0.0"] * (len(block.header) - 2))
    either.write(replace(block, rows=rows, formats=formats))
    assert either.table("Outages").Range.rows()[1:] == rows
    assert either.cell("Outages", 7, "end").NumberFormat == "0.0"


@pytest.mark.parametrize("by", ["buttons", "advanced", "unseen"])
def test_a_filtered_table_is_not_scrambled(either, by, monkeypatch):
    either.write(rows_like(either, "Outages", 6))
    monkeypatch.setattr(either.sheet("Outages"), "filtered_by", by)
    either.sheet("Outages").filtered = {3, 4}
    block = rows_like(either, "Outages", 5)
    either.write(replace(block, rows=block.rows[::-1]))
    assert either.table("Outages").Range.rows()[1:] == block.rows[::-1]


def test_only_what_differs_is_written(desk):
    block = rows_like(desk, "Outages", 80)
    desk.write(block)
    desk.type(desk.cell("Outages", 2, "name"), "typed over")
    block.rows[70][1] = 0.5
    desk.write(block)
    assert [cells for sheet, _, cells in desk.excel.writes if sheet == "Outages"] == [
        "$A$3",
        "$B$72",
    ]
    assert desk.table("Outages").Range.rows()[1:] == block.rows


def test_a_number_that_is_no_date_in_a_date_cell_is_named(either):
    with (
        either.typed(either.cell("Orders", 1, "due"), 46447, "YYYY-MM-DD"),
        either.typed(either.cell("Orders", 2, "due"), 20270301, "YYYY-MM-DD"),
        either.planner() as planner,
    ):
        due = [row[4] for row in read_sheet(planner.page("Orders")).rows[5:7]]
        assert due == [datetime(2027, 3, 1), 20270301]
    with either.typed(either.cell("Orders", 2, "due"), 20270301, "YYYY-MM-DD"):
        assert "E7" in {problem.cell for problem in either.read().problems}


def test_struck_text_is_read_as_in_a_saved_file(either):
    row = either.sheet("Orders").Range("A7:E7").uno
    with either.typed(either.cell("Orders", 1, "quantity"), "'500 10") as cell:
        cursor = cell.uno.getCellByPosition(0, 0).createTextCursor()
        cursor.gotoStart(False)
        cursor.goRight(4, True)
        cursor.CharStrikeout = row.CharStrikeout = 1
        try:
            with either.planner() as planner:
                grid = read_sheet(planner.page("Orders"))
            problems = either.read().problems
        finally:
            row.CharStrikeout = 0
    whole_row = {(7, column) for column in range(1, 6)}
    if either.platform == "mac":  # It cannot tell which characters.
        assert grid.struck == {(6, 4), *whole_row}
    else:
        assert grid.struck == whole_row and grid.rows[5][3] == "10"
        assert [p.cell for p in problems if "struck through" in p.message] == ["A7"]


def test_other_excels_are_spared_even_if_scxl_fails_to_load():
    script = (
        "import atexit, sys, types;"
        "engine = sys.modules['xlwings._xlwindows'] = types.ModuleType('engine');"
        "engine.cleanup = atexit.register(lambda: print('taskkill'));"
        "sys.modules['xlwings'] = None;"
        "from scxl.excel.buttons import click"
    )
    ended = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert "import of xlwings halted" in ended.stderr and ended.stdout == ""


def test_a_shorter_or_empty_result_leaves_nothing_of_the_last(either):
    desk, mine = either, either.add_sheet(f"Totals on {either.platform}")
    desk.write(rows_like(desk, "Outages", 3))
    mine.Range("A1:B1").Value = [["=SUM(Outages[Value])", "=$Outages.J4"]]
    for count, total, third in ((8, 36, 3), (2, 3, 0), (0, 0, 0), (4, 10, 3)):
        desk.write(rows_like(desk, "Outages", count))
        assert desk.table("Outages").Range.height == 1 + max(count, 1)
        assert desk.sheet("Outages").UsedRange.height == 1 + count
        assert mine.Range("A1:B1").Value2 == ((total, third),)


@pytest.mark.parametrize(("platform", "name"), [("windows", "Stress"), ("mac", "Scenarios")])
def test_users_columns_totals_and_notes_survive_growth_and_shrinkage(desk, platform, name):
    desk.platform, sheet = platform, desk.sheet(name)
    desk.write(rows_like(desk, name, 2))
    desk.add_column(name, "Double", ["=2*B2", "=2*B3"])
    desk.table(name).ShowTotals = True
    sheet.Range("A6:B6").Value = [["my note", "=B2+100"]]

    desk.write(rows_like(desk, name, 9))
    assert [row["double"] for row in desk.records(name)] == list(range(2, 20, 2))
    desk.write(rows_like(desk, name, 3))
    assert [row["double"] for row in desk.records(name)] == [2, 4, 6]
    rest = [[cell for cell in row if cell] for row in sheet.UsedRange.plain_rows()[4:]]
    assert [row for row in rest if row] == [["Total"], ["my note", 101]]


def test_references_stay_with_their_column_as_a_study_changes_its_own(either):
    desk, mine = either, either.add_sheet(f"Moved on {either.platform}")

    def write(*scenarios):
        header = ("Action", "Node", "To", "Mode", "Item", *scenarios, "Difference", "Moved")
        row = [*"abcde", *map(len, scenarios), 70, 80]
        desk.write(Block("ActionDifferences", "ActionDifferences", 1, 1, [row], header))
        assert desk.sheet("ActionDifferences").UsedRange.rows() == [list(header), row]
        assert desk.headers("ActionDifferences") == list(header)

    write("baseline", "fire")
    mine.Range("A1").Value = [["=$ActionDifferences.H2"]]
    for scenarios in (("fire", "baseline", "1-2", "flood"), ("flood",)):
        write(*scenarios)
        assert mine.Range("A1").Value == 70


def test_a_filtered_schedule_grows_but_never_over_the_users_cells(either):
    with either.planner() as planner:
        page, area = planner.named(GRID)
        old = page.values(area)
    longer = Block(GRID, page.name, area.top, area.left, [*old[::-1], old[0]])
    below = either.sheet(page.name).Cells(area.bottom + 1, 2)
    with either.typed(below, "mine"), pytest.raises(Refusal, match=f"Schedule!B{below.Row}"):
        either.write(longer)
    either.sheet(page.name).filtered = {area.top + 1}
    either.write(longer)
    assert either.named(GRID).plain_rows() == longer.rows
    either.write(replace(longer, rows=old))
    assert either.named(GRID).plain_rows() == old and below.Value is None


def test_a_renamed_result_column_is_not_left_to_look_current(desk):
    block = rows_like(desk, "Outages", 1)
    with (
        desk.typed(desk.cell("Outages", 0, "value"), "Amount"),
        pytest.raises(Refusal, match="column 'Value' is missing"),
    ):
        desk.write(block)


def test_manual_calculation_stays_manual(either):
    either.excel.Calculation = objects.MANUAL
    try:
        either.write(rows_like(either, "Outages", 1))
        assert either.excel.Calculation == objects.MANUAL
    finally:
        either.excel.Calculation = objects.AUTOMATIC


@pytest.mark.parametrize("lost", [Planner.page, Planner.named])
def test_a_deleted_sheet_or_name_is_explained(either, lost):
    with either.planner() as planner, pytest.raises(Refusal, match="scxl new"):
        lost(planner, "gone")


@pytest.mark.parametrize(("number", "tries"), [(-1712, 2), (-1743, 1)])
def test_on_macos_a_busy_excel_is_asked_again_and_a_refusing_one_is_not(monkeypatch, number, tries):
    failure = RuntimeError()
    failure.errornumber = number
    caller = Mock(side_effect=[failure, "the workbook"])
    monkeypatch.setattr(buttons.xw.Book, "caller", caller)
    monkeypatch.setattr(buttons, "Planner", str)
    with suppress(RuntimeError):
        assert buttons._calling_planner() == "the workbook"
    assert caller.call_count == tries
