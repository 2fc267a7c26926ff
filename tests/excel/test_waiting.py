"""Results for hidden sheets wait until they are needed, and never pass for current meanwhile."""

from datetime import datetime

import pytest

from scxl.excel import waiting
from scxl.workbook import names
from scxl.workbook.content.schedule import GRID
from scxl.workbook.macros import state
from tests.excel import objects

TABLES = ("OrderPlan", "Deliveries", "Shipments", "Runs", "Purchases", "Stock")
AWKWARD = "=1|~b 'x"


@pytest.fixture(scope="module")
def own(opened):
    desk = opened()
    desk.type(desk.setting("start"), datetime(2027, 3, 1))
    desk.edit("Orders", 1, order="'00123")
    desk.edit("Orders", 2, order=f"'{AWKWARD}")
    return desk


@pytest.fixture(autouse=True)
def small_tables_wait_too(monkeypatch):
    monkeypatch.setattr(waiting, "LEAST_CELLS", 1)


def waits(desk):
    return {place.partition("!")[0] for place, _ in desk.named(state.WAITING).rows() if place}


def results(desk):
    ranges = [*(desk.table(name).Range for name in TABLES), desk.named(GRID)]
    return [row for cells in ranges for row in cells.rows()]


@pytest.mark.parametrize(("platform", "quantity"), [("windows", 3), ("mac", 9)])
def test_filled_sheets_hold_what_writing_them_would_have(own, platform, quantity, monkeypatch):
    own.platform = platform
    own.edit("Orders", 1, quantity=quantity)
    assert own.click("Replan") == [] and not own.out_of_date
    assert waits(own) >= {*TABLES, names.SCHEDULE}
    for name in TABLES:
        (marks,) = own.records(name)
        assert set(marks.values()) == {waiting.NOT_FILLED, objects.error_code("#N/A")}
    assert own.macro("Driver", "StatusOfCell", "Orders", "A7")[0] == "late"

    own.macro("WaitingRows", "FillAllSheets")
    filled = results(own)
    assert not waits(own) and [row["order"] for row in own.records("OrderPlan")][:2] == [
        "00123",
        AWKWARD,
    ]
    monkeypatch.setattr(waiting, "LEAST_CELLS", 10**6)
    own.click("Replan")
    assert results(own) == filled
    assert not {write[0] for write in own.excel.writes} & set(TABLES)


def test_a_failed_replan_leaves_the_last_plan_waiting(own, monkeypatch):
    def fail_once(cells):
        if cells.Worksheet.Name == names.CHART_DATA:
            own.excel.before_write = lambda _: None
            raise objects.ComError("Out of memory")

    own.click("Replan")
    with own.typed(own.cell("Orders", 1, "quantity"), 1):
        own.excel.before_write = fail_once
        assert "as they were" in own.click("Replan")[0]
    own.macro("WaitingRows", "FillAllSheets")
    assert own.records("OrderPlan")[0]["delivered"] == own.cell("Orders", 1, "quantity").Value


def test_a_sheet_is_filled_once_it_is_needed_and_from_then_on_written(own):
    own.click("Replan")
    before, note = waits(own), own.sheet("Orders").Range("T6")
    own.macro("Driver", "PickSheet", "Stock")
    own.sheet("Runs").Visible = True
    own.macro("WaitingRows", "FillVisibleSheets")
    own.type(note, "=SUM(Purchases[Quantity])")
    assert note.Value == objects.error_code("#N/A")
    own.macro("Driver", "AfterTyping", "Orders", "T6")
    assert note.Value == sum(row["quantity"] for row in own.records("Purchases")) > 0
    assert before - waits(own) == {"Stock", "Runs", "Purchases"}

    own.add_column("Deliveries", "Mine", ["a note"])
    own.click("Replan")
    assert before - waits(own) == {"Stock", "Runs", "Purchases", "Deliveries"}
    own.add_sheet("Pivots")
    own.click("Replan")
    assert not waits(own) and len(own.records("Shipments")) > 1
