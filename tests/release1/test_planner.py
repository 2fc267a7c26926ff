"""The planner that release 1 made still works, with its own macros and sheets.

Names of macros, cells and sheets are spelled out, since they are what that file holds.
"""

import inspect
import re
import shutil
import tomllib
from datetime import datetime
from importlib import import_module, metadata
from pathlib import Path

import pytest
from pyopenvba import ExcelFile, VBAModuleKind

from tests.excel import engines
from tests.excel.conftest import ROOT
from tests.excel.desk import STUBS

PLANNER = Path(__file__).parent / "stored" / "planner.xlsm"
MISSING = -2147352572
"""How COM passes an argument that was left out."""


def money(amount):
    return pytest.approx(amount, abs=0.005)


@pytest.fixture(scope="module")
def vba():
    with ExcelFile(PLANNER) as file:
        return file.vba_modules()


@pytest.fixture(scope="module")
def open_stored(opened, tmp_path_factory):
    """Opens a copy in which only xlwings' VBA is replaced: LibreOffice cannot compile it."""
    copy = shutil.copyfile(PLANNER, tmp_path_factory.mktemp("stored") / PLANNER.name)
    with ExcelFile(copy) as file:
        project = file.vba_project()
        project.delete_module("Dictionary")
        for stub in STUBS.iterdir():
            text = "\r\n".join([*stub.read_text().splitlines(), ""])
            if stub.stem == "xlwings":
                file.set_module(stub.stem, text)
            else:
                kind = VBAModuleKind.other if stub.suffix == ".cls" else VBAModuleKind.standard
                project.add_module(stub.stem, text, kind=kind)
        file.save()
    return lambda platform: opened(copy.read_bytes(), platform)


@pytest.fixture(scope="module")
def exact(open_stored):
    """For tests that leave the inputs as they are."""
    desk = open_stored("windows")
    desk.type(desk.setting("gap"), 0)
    return desk


def fill(desk, form, **values):
    for part, value in values.items():
        desk.type(f"scxl_{form}_{part}", value)


def click(desk, macro):
    """Later releases may say more, but nothing may fail or be refused."""
    said = " ".join(desk.click(macro))
    assert not re.search("could not|half written|Re-plan first", said), said
    return said


def column(desk, table, key, value):
    return {row[key]: row[value] for row in desk.records(table)}


def accepts(desk):
    assert "accepted" in click(desk, "AcceptPlan")
    for action, table in {"ship": "Shipments", "run": "Runs", "deliver": "Deliveries"}.items():
        kept = [row["quantity"] for row in desk.records("Accepted") if row["action"] == action]
        assert kept and sorted(kept) == sorted(row["quantity"] for row in desk.records(table))
    assert not desk.out_of_date


def rolls(desk):
    closing = {
        (row["node"], row["material"]): row["quantity"]
        for row in desk.records("Stock")
        if row["period"] == 3
    }
    fill(desk, "roll", periods=3, extend=2)
    click(desk, "RollForward")
    assert desk.setting("periods").Value == 9
    assert column(desk, "Settings", "setting", "value")["Start"] == datetime(2027, 3, 4)
    initial = {(row["node"], row["material"]): row["initial"] for row in desk.records("Inventory")}
    assert initial == pytest.approx(closing)
    assert "00101" not in column(desk, "Orders", "order", "quantity")
    assert len(list(desk.path.parent.glob("* before roll *.xlsm"))) == 1 and desk.out_of_date


def test_the_function_that_the_buttons_call_exists(vba):
    ((module, name),) = re.findall(r'"from ([\w.]+) import (\w+); \2\(', vba["Clicks"])
    assert (module, name) == ("scxl.excel.buttons", "click")
    inspect.signature(getattr(import_module(module), name)).bind("replan")


def test_the_worksheet_functions_exist_and_take_what_the_macros_pass(vba):
    engines.windows_engine()
    (module,) = re.findall(r'CallUDF\("([\w.]+)"', vba["SheetFunctions"])
    calls = dict(re.findall(r'Ask\("(\w+)", Array\((.*?)\)', vba["SheetFunctions"]))
    assert (module, *calls) == ("scxl.excel.functions", "figure", "order_status", "what_if")
    for name, arguments in calls.items():
        inspect.signature(getattr(import_module(module), name)).bind(*arguments.split(","))


def test_the_xlwings_that_the_macros_name_is_the_one_pinned(vba):
    named = re.findall(r'(?:xlwings\d\d-|XLWINGS_VERSION As String = ")([\d.]+\d)', vba["xlwings"])
    (version,) = set(named)
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    assert f"xlwings=={version}" in project["dependencies"]
    assert metadata.version("xlwings") == version


def test_the_stored_plan_answers_and_is_accepted_with_no_replan(open_stored):
    desk = open_stored("windows")
    assert not desk.out_of_date

    def ask(name, *arguments):
        with desk.planner():
            call = import_module("xlwings.udfs").call_udf
            caller = desk.sheet("Start").Cells(60, 1)
            return call("scxl.excel.functions", name, arguments, desk.book, caller)

    assert ask("figure", "profit") == [[money(2053.60)]]
    assert ask("order_status", "00103", MISSING) == [["late"]]
    accepts(desk)
    extra = desk.add_sheet("Questions").Range("A1:C2")
    extra.Value = [["What", "Change", "Value"], ["Sales.price", "add", 1]]
    assert dict(ask("what_if", extra, MISSING))["Profit"] == pytest.approx(2163.60, rel=0.001)


def test_the_stored_plan_is_rolled_with_no_replan(open_stored):
    desk = open_stored("mac")
    rolls(desk)
    desk.type(desk.setting("gap"), 0)
    click(desk, "Replan")
    assert desk.figures["profit"] == money(1887.30) and not desk.out_of_date


def test_replan_then_accept_then_roll(open_stored):
    desk = open_stored("windows")
    desk.type(desk.setting("gap"), 0)
    desk.macro("Driver", "PickOnRibbon", "rush")
    assert desk.out_of_date
    click(desk, "Replan")
    assert (desk.figures["scenario"], desk.figures["profit"]) == ("rush", money(2092.43))
    assert column(desk, "OrderPlan", "order", "delivered")["RUSH"] == money(12)
    assert desk.book.active == "Dashboard" and not desk.out_of_date
    accepts(desk)
    rolls(desk)


def test_check_data(exact):
    def errors():
        click(exact, "CheckData")
        return [row for row in exact.records("Problems") if row["severity"] == "error"]

    with exact.typed(exact.cell("Orders", 1, "customer"), "Shoop"):
        (error,) = errors()
    assert (error["table"], error["cell"]) == ("Orders", "B6") and "Shop" in error["message"]
    assert errors() == []


def test_promise(exact):
    fill(exact, "promise", customer="Web", material="Shelf", quantity=5, due=3, price=40)
    click(exact, "PromiseOrder")
    assert column(exact, "Promise", "option", "period")["earliest"] == 3
    assert column(exact, "Promise", "option", "profitchange")["earliest"] == money(48.99)
    assert exact.book.active == "Promise an order"


def test_compare(exact):
    click(exact, "CompareScenarios")
    profits = {"baseline": 2177.34, "current": 2053.60, "fog": 2053.60, "rush": 2092.43}
    assert column(exact, "Scenarios", "scenario", "profit") == money(profits)
    assert column(exact, "Compare", "item", "rush")["profit"] == money(2092.43)
    assert exact.book.active == "Compare scenarios"


def test_sweep(exact):
    fill(exact, "sweep1", name="Saw broken", column="value", first=0.25, last=1, count=2)
    fill(exact, "sweep2", name=None)
    click(exact, "RunSweep")
    assert [row["profit"] for row in exact.records("Sweep")] == money([2053.60, 2177.34])
    assert exact.book.active == "Sweep a grid"


def test_stress(exact):
    fill(exact, "stress", length="2 days")
    click(exact, "RunStress")
    assert column(exact, "Stress", "element", "profitloss")["Works"] == money(461.20)
    assert column(exact, "Outages", "name", "end")["Works"] == 2
    assert exact.book.active == "Stress test"


def test_results_keep_to_its_own_sheets_and_ranges_and_it_is_told_how_to_upgrade(exact):
    def layout():
        ranges = [exact.named(f"scxl_{name}").Address for name in ("facts", "costs", "at_risk")]
        return ranges, exact.table("Summary").Range.Address, exact.document.Sheets.Count

    before = layout()
    assert exact.click("Replan") == [] and layout() == before
    (note,) = [row["message"] for row in exact.records("Problems") if "upgrade" in row["message"]]
    assert "scxl new NEW.xlsm --from THIS.xlsm" in note
    assert exact.book.active == "Dashboard"


def test_format_2_typed_into_it(open_stored):
    desk = open_stored("windows")
    desk.type(desk.setting("gap"), 0)
    desk.type(desk.setting("format"), 2)
    arc = desk.records("Arcs")[0]
    desk.add_sheet("Lanes").Range("A1:E2").Value = [
        ["From", "To", "Mode", "Truck size", "Truck cost"],
        [arc["from"], arc["to"], arc["mode"] or "", 50, 7],
    ]
    desk.add_sheet("Trucks").Range("A1").Value = [["My own fleet"]]
    assert desk.click("Replan") == []
    figures = desk.figures
    assert figures["trucks"] > 0 and desk.shown("Trucks") == ["My own fleet"]
    bars = {label: cost for label, cost, _ in desk.named("scxl_costs").plain_rows()}
    assert sum(bars.values()) == pytest.approx(figures["revenue"] - figures["profit"], abs=0.05)
    (note,) = [row["message"] for row in desk.records("Problems") if "upgrade" in row["message"]]
    assert "Trucks" in note and "click Re-plan after each" in note
    accepts(desk)
    fill(desk, "roll", periods=3)
    before = desk.contents(["Settings", "Inventory", "Orders"])
    assert "scxl new NEW.xlsm" in desk.click("RollForward")[-1]
    assert desk.contents(["Settings", "Inventory", "Orders"]) == before
