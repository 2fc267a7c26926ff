"""A planner from release 1, with the user's own work in it, before and after the upgrade."""

import json
import shutil
from types import SimpleNamespace
from zipfile import ZipFile

import openpyxl
import pytest
from openpyxl.chart import BarChart, Reference
from openpyxl.comments import Comment
from openpyxl.worksheet.datavalidation import DataValidation
from pyopenvba import ExcelFile, VBAModuleKind

import scxl
from scxl.cli import app
from scxl.common.problems import Refusal
from scxl.inputs.reading import read
from scxl.schema.results import SUMMARY_ITEMS
from scxl.workbook.macros.build import planner_workbook
from scxl.workbook.upgrading import merging
from scxl.workbook.upgrading.book import Book, headings
from scxl.workflows.upgrade_workbook import upgrade_workbook
from tests.upgrade.planners import (
    PIXEL,
    REPORT,
    STORED,
    Workbench,
    stubbed_modules,
    used_planner,
    with_stubs,
)

pytestmark = pytest.mark.filterwarnings("ignore:Print area")


@pytest.fixture(scope="module")
def used(tmp_path_factory):
    old = used_planner(tmp_path_factory.mktemp("used") / "plan.xlsm")
    before = old.read_bytes()
    done = upgrade_workbook(old, modules=stubbed_modules())
    assert old.read_bytes() == before and done.saved == old.with_name("plan upgraded.xlsm")
    book = openpyxl.load_workbook(done.saved)
    return SimpleNamespace(old=old, new=done.saved, notes=done.notes, book=book)


def test_the_file_plans_with_the_same_profit_and_accepted_plan(used):
    before, after = (scxl.plan(path, gap=0) for path in (used.old, used.new))
    assert after.profit == pytest.approx(before.profit)
    assert after.profit != pytest.approx(2053.60, abs=1), "the formulas have changed the orders"
    assert {problem.table for problem in after.problems} <= {"Disruptions"}
    old, new = (read(path).network for path in (used.old, used.new))
    assert new.settings.version == 2 and new.accepted == old.accepted and len(new.accepted) == 1


def test_it_has_every_sheet_column_and_name_of_a_new_planner(used):
    fresh, new = Book(planner_workbook(None)), Book(used.new.read_bytes())
    for sheet in fresh.sheets:
        for table in sheet.tables:
            own = headings(new.sheet(sheet.name).table(sheet.name))
            assert set(headings(table).values()) <= set(own.values())
            top = int(new.sheet(sheet.name).table(sheet.name).get("ref").split(":")[0][1:])
            assert {k: new.sheet(sheet.name).text(top, k) for k in own} == own
    order = [sheet.name for sheet in fresh.sheets]
    assert [sheet.name for sheet in new.sheets if sheet.name in order] == order
    assert {n.get("name") for n in fresh.names} <= {n.get("name") for n in new.names}
    summary = used.book["Summary"]
    assert summary.cell(len(SUMMARY_ITEMS) + 1, 2).number_format != "General"
    assert "site closed" in [cell.value for cell in used.book["Disruptions"]["B"]]


def test_formulas_follow_what_moved_or_was_renamed(used):
    book = used.book
    assert [cell.value for cell in book["Report"]["A"]] == list(REPORT.values())
    assert [cell.value for cell in book["Orders"]["D"][5:9]] == [
        "='My prices'!A2",
        "=Uplift",
        "=SUM(Own_Materials[Weight])+18",
        "=MIN(22,SUM(OrderPlan[Quantity]))",
    ]
    assert book["Disruptions"]["O21"].value == "=ROW(A21)-ROW($A$19)"
    assert book.defined_names["Own_Forecast"].attr_text == "'Own Calendar'!$B$3"
    assert book["Supply"]["L6"].value == 77 and book["Promise an order"]["H4"].value == 7
    assert "G6" in [str(rule.sqref) for rule in book["Nodes"].data_validations.dataValidation]


def test_an_own_sheet_is_whole(used):
    sheet = used.book["My prices"]
    cell = sheet["A2"]
    assert (cell.value, cell.number_format, cell.font.b) == (16, '#,##0.000 "kr"', True)
    assert cell.comment.text == "Agreed by phone" and sheet.column_dimensions["A"].width > 33
    assert sheet.data_validations.dataValidation[0].formula1 == "Disruptions!$J$20:$J$21"
    assert len(sheet.conditional_formatting) == len(sheet.merged_cells.ranges) == 1
    assert sheet._charts[0].series[0].val.numRef.f == "'Own Calendar'!$B$2:$B$3"
    with ZipFile(used.new) as file:
        assert [file.read(n) for n in file.namelist() if n.endswith(".png")] == [PIXEL]


def test_what_was_renamed_is_listed_and_nothing_else(used):
    sheets = ["", "Nodes", "Own Calendar", "Own Calendar", "Pipeline", "Purchases"]
    assert sorted(note.table for note in used.notes) == sheets
    assert used.book.active.title == "Upgrade notes"
    listed = [cell.value for cell in used.book.active["C"]]
    assert all(note.message in listed for note in used.notes)
    assert [s.title for s in used.book if s.sheet_view.tabSelected] == ["Upgrade notes"]


def test_the_buttons_give_the_same_profit_before_and_after(used, opened, tmp_path):
    old = with_stubs(shutil.copy(used.old, tmp_path / "old.xlsm"))
    found = []
    for path in (old, used.new):
        desk = opened(path.read_bytes())
        desk.type(desk.setting("gap"), 0)
        assert desk.click("Replan") == [] and not desk.out_of_date
        desk.document.calculateAll()
        found.append((desk.figures["profit"], desk.shown("Report")))
    assert found[1] == (pytest.approx(found[0][0]), found[0][1])
    assert len(found[1][1]) >= len(REPORT)
    assert desk.records("Calls") and "upgrade" not in str(desk.records("Problems"))
    assert desk.records("Purchases")[0]["ownto"] == "Ann" and desk.records("Purchases")[0]["to"]
    desk.edit("Disruptions", 3, what="order withdrawn", ref="'00101")
    assert desk.out_of_date
    assert desk.click("Replan") == [] and not desk.out_of_date, desk.records("Problems")
    assert desk.figures["profit"] < found[0][0]
    assert "accepted" in desk.click("AcceptPlan")[0]
    assert desk.click("CompareScenarios") == [] and len(desk.records("Scenarios")) == 4
    assert "inputs now run" in desk.click("RollForward")[-1]


def test_what_cannot_be_carried_is_listed(tmp_path, capsys):
    bench = Workbench()
    bench.type("Dashboard", "P3", "Ask Bo")
    bench.type("Orders", "Z1", 1, 'INDIRECT("Disruptions!J12")')
    bench.type("Orders", "Z2", 1, 'MATCH("Group",Nodes!5:5,0)')
    bench.type("Orders", "Z3", 1, "VLOOKUP(1,Orders!A:Z,26,FALSE)")
    bench.type("Orders", "Z4", 1, "scxl.lists!AZ900")
    bench.type("Orders", "Z5", 1, 'SCXL_FIGURE("profit")')
    bench.type("Stock", "Z1", "x", "Start!B8")
    old = bench.save(tmp_path / "old.xlsm")
    with ExcelFile(old) as file:
        text = "Sub Mail()\r\nEnd Sub\r\n"
        file.vba_project().add_module("Mailing", text, kind=VBAModuleKind.standard)
        file.save()
    new = tmp_path / "new.xlsm"
    assert app.run(["new", str(new), "--from", str(old), "--json"]) == 0
    problems = json.loads(capsys.readouterr().out)["problems"]
    notes = {(p["table"], p["cell"]): p["message"] for p in problems}
    expected = {
        ("", ""): "macros, in 'Mailing', are not carried",
        ("Old Dashboard", ""): "with what you put there (P3)",
        ("Orders", "AD1"): "INDIRECT",
        ("Orders", "AD2"): "looks for the text",
        ("Orders", "AD3"): "counts its way",
        ("Orders", "AD4"): "#REF!",
        ("Orders", "AD5"): "reads the plan on show",
        ("Stock", "Z1"): "'Old Start', which is not updated",
    }
    assert {
        place for place, words in expected.items() if words not in notes.get(place, "")
    } == set()
    book = Book(new.read_bytes())
    kept = book.sheet("Old Dashboard")
    assert kept.text(3, 16) == "Ask Bo" and not list(kept.root.iter("f")) and kept.text(9, 2)
    assert book.sheet("Stock").formula(1, 26) == "'Old Start'!B8"


def test_format_2_typed_into_it_is_kept_with_its_formulas(tmp_path):
    def lanes(book):
        sheet = book.add_worksheet("lanes")
        sheet.write_row("A1", ["From", "To", "Mode", "Truck size", "Truck cost"])
        sheet.write_row("A2", [arc.origin, arc.to, arc.mode, 50])
        sheet.write_formula("E2", "=3+4", None, 7)
        sheet.autofilter("A1:E2")

    bench, arc = Workbench(), read(STORED / "planner.xlsm").network.arcs[0]
    bench.type("Settings", "B23", 2)
    bench.add_sheets(lanes)
    done = upgrade_workbook(bench.save(tmp_path / "old.xlsm"))
    sheet = Book(done.saved.read_bytes()).sheet("Lanes")
    assert not done.notes and sheet.formula(2, 5) == "3+4"
    assert "Lead time" in headings(sheet.table("Lanes")).values()
    assert read(done.saved).network.lanes[0].truck_cost == 7


def test_an_input_workbook_is_upgraded_and_the_upgrade_can_be_run_again(tmp_path):
    old = shutil.copy(STORED / "input.xlsx", tmp_path / "input.xlsx")
    (tmp_path / "input upgraded.xlsx").touch()
    first = upgrade_workbook(old).saved
    assert first.name == "input upgraded (2).xlsx"
    again = upgrade_workbook(first)
    assert not again.notes and read(again.saved).network == read(first).network


def test_nothing_is_saved_if_the_new_file_would_be_read_differently(tmp_path, monkeypatch):
    monkeypatch.setattr(merging, "_set_format", lambda fit, version: None)
    with pytest.raises(Refusal, match="Settings would be read differently"):
        upgrade_workbook(STORED / "input.xlsx", tmp_path / "new.xlsx")
    assert not list(tmp_path.iterdir())


def test_refusals_name_the_fix(tmp_path):
    bench = Workbench()
    bench.type("Orders", "B6", "Shoop")
    faulty = bench.save(tmp_path / "faulty.xlsm")
    for source, out, words in (
        (faulty, None, "Orders!B6"),
        (faulty, tmp_path / "new.xlsx", "End it in .xlsm"),
        (STORED / "planner.xlsm", faulty, "already exists"),
        (tmp_path, None, "scxl new NEW --from"),
        (tmp_path / "absent.xlsm", None, "There is no file"),
    ):
        with pytest.raises(Refusal, match=words):
            upgrade_workbook(source, out)
    assert list(tmp_path.iterdir()) == [faulty]


def test_notes_charts_and_rules_move_with_their_cells(tmp_path):
    book = openpyxl.load_workbook(STORED / "input.xlsx")
    sheet, chart = book["Disruptions"], BarChart()
    sheet["A12"].comment = Comment("Told by Bo", "Ann")
    chart.add_data(Reference(sheet, range_string="Disruptions!$J$12:$J$13"))
    sheet.add_chart(chart, "R12")
    sheet.merge_cells("R2:S2")
    sheet.add_data_validation(DataValidation("whole", "1", "9", sqref="K12:K13"))
    book.save(tmp_path / "old.xlsx")
    saved = upgrade_workbook(tmp_path / "old.xlsx").saved
    sheet = openpyxl.load_workbook(saved)["Disruptions"]
    assert sheet["A20"].comment.text == "Told by Bo" and str(sheet.merged_cells) == "T2:U2"
    (chart,) = sheet._charts
    assert (chart.anchor._from.col, chart.anchor._from.row) == (19, 19)
    assert chart.series[0].val.numRef.f == "'Disruptions'!$J$20:$J$21"
    assert "K20:K21" in [str(rule.sqref) for rule in sheet.data_validations.dataValidation]
    with ZipFile(saved) as file:
        (notes,) = [file.read(name) for name in file.namelist() if name.endswith(".vml")]
    assert b":Row>19<" in notes
