"""The buttons for studies, for accepting a plan and for rolling forward."""

import subprocess
import sys
from dataclasses import replace
from datetime import datetime

import pytest

from scxl import examples
from scxl.excel import watching
from scxl.results.result import Result
from scxl.schema.tables import TABLES
from scxl.studies.registry import STUDIES
from scxl.studies.roll.next_input import roll_network
from scxl.workbook import names
from scxl.workbook.macros import state
from tests.excel import objects
from tests.excel.conftest import ROOT

INPUTS = (names.SETTINGS, *TABLES)
MONDAY = datetime(2027, 1, 4)


@pytest.fixture(scope="module")
def study(opened):
    return opened(platform="mac")


def fill_sweep(desk, *axes):
    for form, axis in zip(STUDIES["sweep"].form, (*axes, [None] * 6), strict=False):
        for field, value in zip(form, axis, strict=True):
            desk.type(field.name, value)


def test_promise_reads_its_form(study):
    for part, value in {"customer": "Shop", "material": "Shelf", "quantity": 5, "due": 3}.items():
        study.type(f"scxl_promise_{part}", value)
    assert study.click("PromiseOrder") == []
    earliest = study.records("Promise")[0]
    assert (earliest["period"], earliest["profitchange"]) == (3, pytest.approx(5 * (30 - 12)))
    assert study.book.active == STUDIES["promise"].sheet
    assert study.sheet(study.book.active).Visible and not study.sheet("Promise").Visible


def test_compare_has_a_column_for_each_scenario(study):
    assert study.click("CompareScenarios") == []
    profit = next(row for row in study.records("Compare") if row["item"] == "profit")
    assert profit == {"item": "profit", "baseline": 540, "current": 520}


@pytest.mark.parametrize(
    ("axis", "advice"),
    [
        (["Saw broken", "value", 0, None, 3, None], "Fill in the last"),
        (["Saw broken", "value", 0, "=NA()", 3, None], "shows #N/A"),
        (["Saw broke", "value", 0, 10, 3, "linear"], "Did you mean 'Saw broken'?"),
    ],
)
def test_a_mistake_in_a_form_is_told_beside_the_form(study, axis, advice):
    fill_sweep(study, axis)
    study.book.active = names.DASHBOARD
    (message,) = study.click("RunSweep")
    assert advice in message and study.book.active == STUDIES["sweep"].sheet


def test_a_stopped_sweep_keeps_its_rows_and_the_next_click_finishes_it(study, monkeypatch, home):
    def stop_once_begun(status):
        if " of 60 done" in str(status) and " 0 of" not in status:
            study.macro("Clicks", "StopWork")

    monkeypatch.setattr(watching, "BETWEEN_LOOKS", 0)
    monkeypatch.setattr("scxl.studies.sweep.study.worker_count", lambda *_: 1)
    fill_sweep(study, ["Saw broken", "value", 0, 10, 12, None], ["Saw broken", "end", 4, 8, 5, ""])
    monkeypatch.setattr(study.excel, "on_status", stop_once_begun)
    assert study.click("RunSweep") == []
    assert 0 < len(study.records("Sweep")) < 60
    assert "Click Stop" in study.excel.statuses[1]

    study.excel.on_status = lambda _: None
    assert study.click("RunSweep") == []
    assert not any(" 0 of 60" in str(status) for status in study.excel.statuses)
    rows = study.records("Sweep")
    assert study.headers("Sweep")[:3] == ["Saw broken:value", "Saw broken:end", "Status"]
    assert (len(rows), rows[0]["profit"], rows[-1]["profit"]) == (60, 520, 540)
    assert not list(home.glob(".scxl/*.journal"))

    study.excel.on_status = stop_once_begun
    (message,) = study.click("RunSweep")
    assert "as they were" in message and study.records("Sweep") == rows


def test_a_study_with_workers_runs_under_python_dash_c_in_silence(study, libreoffice, home):
    study.type("scxl_stress_length", "2 days")
    study.macro("Clicks", "RunStress")
    (command,) = study.commands()
    connect = (
        "import pathlib, sys; from tests.excel import engines, objects, office;"
        "import scxl.studies.stress.study as stress; stress.worker_count = lambda *_: 2;"
        "document = office.Office(sys.argv[1]).find(pathlib.Path(sys.argv[2]));"
        "engines.call_from(objects.Application(document), 'mac');"
    )
    done = subprocess.run(
        [sys.executable, "-u", "-c", connect + command, libreoffice.pipe, study.path],
        capture_output=True,
        cwd=ROOT,
        env={"HOME": str(home)},
        check=True,
    )
    assert done.stderr == b""
    assert {"Mill", "Workshop"} <= {row["element"] for row in study.records("Stress")}
    assert {row["end"] for row in study.records("Outages")} == {2}


@pytest.mark.parametrize("macro", ["AcceptPlan", "RollForward"])
def test_a_plan_that_is_out_of_date_is_neither_accepted_nor_rolled(desk, macro):
    with desk.typed(desk.cell("Orders", 1, "quantity"), 9):
        (message,) = desk.click(macro)
    assert "Click Re-plan first" in message and len(desk.excel.writes) == 1


def test_a_roll_that_is_declined_or_fails_changes_no_input(desk):
    def fail_once(cells):
        if cells.Worksheet.Name == "Accepted":
            desk.excel.before_write = lambda _: None
            raise objects.ComError("Out of memory")

    inputs = desk.contents(INPUTS)
    desk.excel.answer = "no"
    assert len(desk.click("RollForward")) == 1 == len(desk.excel.writes)
    desk.excel.answer, desk.excel.before_write = "yes", fail_once
    assert "as they were" in desk.click("RollForward")[-1]
    assert "Orders" in {sheet for sheet, _, _ in desk.excel.writes}
    assert desk.contents(INPUTS) == inputs and not desk.out_of_date


def test_accept_then_roll_keeps_formulas_dates_and_notes(opened):
    desk = opened()
    desk.type(desk.setting("start"), MONDAY)
    desk.edit("Orders", 2, due=datetime(2027, 1, 8), quantity="=5+5")
    desk.edit("Orders", 3, due=f"=$Settings.{desk.setting('start').Address}+7")
    desk.cell("Orders", 3, "due").NumberFormat = "YYYY-MM-DD"
    desk.add_column("Orders", "Note", ["done soon", "'00123", "call first"])
    desk.edit("Inventory", 1, capacity=f"={desk.cell('Inventory', 1, 'initial').Address}+5")
    desk.edit("Supply", 1, cost="=6/2")
    assert desk.click("Replan") == []
    assert "accepted" in desk.click("AcceptPlan")[0]
    assert desk.sheet("Accepted").Visible and not desk.out_of_date
    shipped = [row["quantity"] for row in desk.records("Accepted") if row["action"] == "ship"]
    assert sorted(shipped) == sorted(row["quantity"] for row in desk.records("Shipments"))

    before = desk.read().network
    shown = state.unpack([cell for (cell,) in desk.named(state.PLAN).rows()], Result).result
    desk.type(names.ROLL_PERIODS, "3 days")
    desk.sheet("Orders").filtered = {7}
    copies = {}
    desk.excel.before_write = lambda cells: copies.setdefault(
        cells.Worksheet.Name, list(desk.path.parent.glob("Ann's plan before roll *.xlsm"))
    )
    _, message = desk.click("RollForward")

    assert desk.read().network == roll_network(before, shown, 3)
    assert [(row["order"], row["due"], row["note"]) for row in desk.records("Orders")] == [
        ("A-2", datetime(2027, 1, 8), "00123"),
        ("A-3", datetime(2027, 1, 11), "call first"),
    ]
    assert desk.table("Orders").Range.height == 3
    assert desk.cell("Orders", 1, "quantity").Formula == "=5+5"
    assert desk.cell("Supply", 1, "cost").Formula == "=6/2"
    assert desk.cell("Inventory", 1, "capacity").Formula == "5", "it would have moved"
    assert not desk.cell("Inventory", 1, "end target").Hidden
    (copy,) = copies[names.SETTINGS]  # It was there before the first input changed.
    assert str(copy) in message and "1 order line" in message
    assert desk.out_of_date and "Re-plan first" in desk.click("RollForward")[0]


def test_what_the_baseline_does_not_depend_on_leaves_its_key_alone():
    network = examples.load("starter")
    (event,), order = network.disruptions, network.orders[0]
    same = [
        replace(network, disruptions=(replace(event, value=3, row=40),)),
        replace(network, orders=(*network.orders, replace(order, scenario="rush"))),
        replace(network, settings=replace(network.settings, scenario="baseline")),
        replace(network, orders=(replace(order, quantity=10), *network.orders[1:])),
    ]
    other = [
        replace(network, disruptions=(replace(event, scenario="baseline"),)),
        replace(network, orders=(replace(order, quantity=10.001), *network.orders[1:])),
        replace(network, settings=replace(network.settings, gap=0.1)),
        replace(network, arcs=(replace(network.arcs[0], capacity=None), *network.arcs[1:])),
    ]
    key = state.inputs_key(network, "baseline")
    assert {state.inputs_key(each, "baseline") for each in same} == {key}
    assert len({key, *(state.inputs_key(each, "baseline") for each in other)}) == 1 + len(other)
    assert state.inputs_key(same[0], "current") != state.inputs_key(network, "current")
