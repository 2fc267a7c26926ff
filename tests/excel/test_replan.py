"""From the macro of a button, through xlwings' own engines, to a live document and back."""

import json
import re
import subprocess
import sys
import time
from types import SimpleNamespace
from unittest.mock import Mock

import pytest

from scxl import examples
from scxl.excel import buttons, editing, watching
from scxl.excel.home import log_path, only_worker
from scxl.excel.platforms import escape_is_down_in
from scxl.schema.results import PLAN_TABLES
from scxl.schema.tables import TABLES
from scxl.workbook import names
from scxl.workbook.macros import state
from scxl.workflows import plan as planning
from tests.excel import engines, objects
from tests.excel.desk import stubbed_planner

INPUTS = (names.SETTINGS, *TABLES)
ABOUT_INPUT = {names.PROBLEMS, "DataRead"}
PLAN = (*PLAN_TABLES.keys() - ABOUT_INPUT, names.SCHEDULE, names.CHART_DATA, state.SHEET)
AS_USUAL = (objects.AUTOMATIC, True, True, False)


@pytest.fixture(scope="module")
def silicone(opened):
    return opened(stubbed_planner(examples.load("silicone")))


def test_an_unsaved_disruption_gives_the_profit_of_scxl_plan(silicone, tmp_path, monkeypatch):
    desk, first = silicone, silicone.figures["profit"]
    # The baseline is kept, so none is solved beside the plan.
    monkeypatch.setattr("scxl.planning.baseline.Handover", Mock(side_effect=AssertionError))
    with desk.typed(desk.cell("Disruptions", 1, "value"), "=1/20"):
        assert desk.out_of_date
        inputs, before = desk.contents(INPUTS), desk.shown(names.DASHBOARD)
        assert desk.click("Replan") == []
        saved = desk.save(tmp_path / "saved.xlsx")
        command = [sys.executable, "-m", "scxl", "plan", saved, "--json", "--out", tmp_path / "out"]
        planned = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)

        profit, after = desk.figures["profit"], desk.shown(names.DASHBOARD)
        assert profit == pytest.approx(planned["profit"], rel=1e-9) != pytest.approx(first)
        assert _mentions(after, profit) and not _mentions(before, profit)
        assert not [cell for cell in after if type(cell) is int], "an error value is on show"
        assert not desk.out_of_date and desk.book.active == names.DASHBOARD
        assert desk.contents(INPUTS) == inputs
        assert desk.settings_of_excel == AS_USUAL
        assert len(desk.excel.writes) < 80 < len(desk.records("Shipments"))


def test_esc_stops_a_long_solve_and_keeps_the_best_plan(silicone, monkeypatch):
    desk, row = silicone, len(silicone.records("Disruptions")) + 1
    monkeypatch.setattr(watching, "BETWEEN_LOOKS", 0)
    monkeypatch.setattr(desk.excel, "on_status", lambda text: "gap" in str(text) and _press_esc())
    desk.edit("Disruptions", row, what="Arcs.fixed_cost", change="set", value=40)
    with desk.typed(desk.setting("gap"), 0):
        messages = desk.click("Replan")
    desk.edit("Disruptions", row, what=None, change=None, value=None)

    assert messages == []
    progress = r"Planning: \d+ s, profit [-\d,]+, gap [\d.]+%\. Press Esc to stop"
    assert any(re.match(progress, str(status)) for status in desk.excel.statuses)
    assert desk.figures["status"] == "feasible" and desk.figures["fixed_costs"] > 0


@pytest.mark.parametrize(("in_front", "stops"), [(engines.EXCEL_PROCESS, True), (99, False)])
def test_esc_counts_only_while_excel_is_in_front(desk, monkeypatch, in_front, stops):
    monkeypatch.setattr(engines.keyboard, "escape", True)
    monkeypatch.setattr(engines.keyboard, "in_front", in_front)
    with desk.planner() as planner:
        assert escape_is_down_in(planner.app.pid) is stops


def test_on_macos_users_type_and_click_while_python_works(opened, monkeypatch, capfd):
    solve, sleep = planning.plan_with_baseline, time.sleep

    def busy(_):
        raise objects.ComError("Excel is in cell edit mode")

    def press_enter(_):
        desk.excel.before_write = lambda _: None
        sleep(0)

    def interrupted(network, scenario, **more):
        assert desk.click("Replan") == [] and desk.excel.writes == []
        print("a library's warning", file=sys.__stderr__)
        desk.edit("Orders", 1, quantity=9)
        desk.excel.before_write = busy
        return solve(network, scenario, **more)

    desk = opened(platform="mac")
    monkeypatch.setattr(planning, "plan_with_baseline", interrupted)
    monkeypatch.setattr(editing.time, "sleep", press_enter)
    desk.edit("Sales", 1, price=31)  # The baseline changes with this, so it is solved again.
    assert desk.click("Replan") == []

    profit = next(row for row in desk.records("Summary") if row["item"] == "profit")
    assert (profit["value"], profit["baseline"]) == pytest.approx((550, 570))
    assert desk.out_of_date, "the edit made during the solve was not planned"
    desk.edit("Orders", 1, quantity=10)
    assert not desk.out_of_date
    assert capfd.readouterr().err == "" and "warning" in log_path().read_text()


def test_a_killed_click_leaves_no_lock(home):
    script = (
        "import os, pathlib, sys; from scxl.excel.home import only_worker;"
        "pathlib.Path.home = lambda: pathlib.Path(sys.argv[1]);"
        "lock = only_worker(7); print(lock.__enter__(), flush=True); input()"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", script, home], **pipes) as first:
        assert first.stdout.readline().strip() == b"True"
        with only_worker(7) as alone:
            assert not alone
        first.kill()
    with only_worker(7) as alone:
        assert alone


def test_a_lock_that_cannot_be_made_does_not_hold_up_a_click(home):
    log_path().with_name("excel-9.lock").mkdir()
    with only_worker(9) as alone:
        assert alone


def test_an_error_cell_is_named_and_the_old_plan_is_kept_as_out_of_date(desk):
    plan = desk.contents(PLAN)
    with desk.typed(desk.cell("Arcs", 2, "capacity"), "=1/0") as cell:
        assert desk.click("Replan") == []
        (problem,) = desk.records("Problems")
        assert (problem["table"], problem["cell"]) == ("Arcs", cell.Address.replace("$", ""))
        assert "#DIV/0!" in problem["message"] and "Go there" in desk.shown("Problems")
        assert desk.out_of_date and desk.book.active == names.PROBLEMS
        assert desk.contents(PLAN) == plan
        assert "rows used" in desk.shown("DataRead")
    assert desk.click("CheckData") == ["No problems were found in the inputs."]
    assert desk.records("Problems") == [] and not desk.out_of_date


def test_no_plan_for_inputs_that_look_unchanged_still_dates_the_old_one(desk):
    with (
        desk.typed(desk.cell("Orders", 2, "firm"), "yes"),
        desk.typed(names.INPUTS_PLANNED, desk.named(names.INPUTS_NOW).Value),
    ):
        assert not desk.out_of_date
        desk.click("Replan")
        assert desk.out_of_date and desk.figures["profit"] == pytest.approx(520)
        assert "error" in {problem["severity"] for problem in desk.records("Problems")}


def test_the_button_withholds_a_plan_that_fails_its_audit(desk, faulty_solver):
    plan = desk.contents(PLAN)
    with desk.typed(desk.cell("Disruptions", 1, "value"), 5):
        assert desk.click("Replan") == []
        assert "fails its audit" in desk.records("Problems")[0]["message"]
        assert desk.contents(PLAN) == plan and desk.out_of_date


def test_a_stop_before_the_first_plan_changes_no_sheet(desk, endless_solver, monkeypatch):
    shown = desk.contents([*PLAN_TABLES, names.CHART_DATA])
    endless_solver()
    monkeypatch.setattr(desk.excel, "on_status", lambda text: "Esc" in str(text) and _press_esc())
    (message,) = desk.click("Replan")
    assert "Stopped" in message and "as they were" in message
    assert desk.contents([*PLAN_TABLES, names.CHART_DATA]) == shown and not desk.out_of_date


def test_a_protected_sheet_is_named_before_anything_is_solved(either, monkeypatch):
    monkeypatch.setattr(planning, "plan_with_baseline", Mock(side_effect=AssertionError))
    with either.protected("Shipments"):
        (message,) = either.click("Replan")
    assert "'Shipments' is protected" in message and "Unprotect" in message
    assert {sheet for sheet, _, _ in either.excel.writes} == {state.SHEET}


def test_a_failure_half_way_through_writing_leaves_the_last_plan_whole(either):
    desk, failed = either, []

    def fail_once(cells):
        if cells.Worksheet.Name == names.CHART_DATA and not failed:
            failed.append(cells)
            raise objects.ComError("Out of memory")

    plan = desk.contents(PLAN)
    with desk.typed(desk.cell("Disruptions", 1, "value"), 5):
        desk.excel.before_write = fail_once
        (message,) = desk.click("Replan")
    assert ("Shipments", "resize") in {write[:2] for write in desk.excel.writes}
    assert desk.contents(PLAN) == plan and not desk.out_of_date
    assert desk.settings_of_excel == AS_USUAL
    assert "as they were" in message and "Traceback" not in message
    assert "Out of memory" in log_path().read_text()


@pytest.mark.parametrize("system", ["win32", "darwin"])
def test_a_workbook_that_cannot_be_reached_ends_in_a_sentence(monkeypatch, system):
    monkeypatch.setattr(buttons, "sys", SimpleNamespace(platform=system))
    monkeypatch.setattr(buttons, "subprocess", Mock())
    monkeypatch.setattr(buttons.xw.Book, "caller", Mock(side_effect=OSError(-1743, "Not allowed")))
    with pytest.raises(SystemExit, match="Python could not reach this workbook") as ended:
        buttons.click("replan")
    assert ("System Settings" in str(ended.value)) == (system == "darwin")


def _press_esc():
    engines.keyboard.escape = True
    time.sleep(0.2)
    engines.keyboard.escape = False


def _mentions(cells, number):
    near = [cell for cell in cells if isinstance(cell, float) and abs(cell - number) < 0.01]
    return bool(near) or any(f"{number:,.0f}" in cell for cell in cells if isinstance(cell, str))
