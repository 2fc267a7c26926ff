"""Finding one's way: tabs, links, dates, the bridge and the printed pages."""

from dataclasses import replace
from functools import cache
from io import BytesIO
from xml.etree import ElementTree
from zipfile import ZipFile

import pytest

from scxl import examples
from scxl.common.problems import Problem
from scxl.planning.baseline import plan_with_baseline
from scxl.results.frames import with_problems
from scxl.studies.registry import STUDIES
from scxl.workbook import names
from scxl.workbook.content import bridge, facts, plan_blocks
from scxl.workbook.content.events import all_events_block
from scxl.workbook.entry import input_blocks
from scxl.workbook.files import input_workbook, results_workbook
from scxl.workbook.style import GREY, RED
from scxl.workbook.tabs import RESULTS, hidden_in_planner
from tests.support import network
from tests.workbook.books import MADE, opened, planner, records, shown, study

SCENARIO = "R&G 5 &P"


@cache
def outage(**changes):
    tables = {
        "periods": 6,
        "start": "2027-03-01",
        "late_penalty": 1,
        "end_penalty": 7,
        "supply": "S A cost=2 capacity=5",
        "arcs": "S W A; W C A",
        "inventory": "W A initial=3",
        "orders": "C A 10 2 price=20 order=X; C A 18 6 price=20 order=Y",
        "disruptions": [
            {"what": "Supply.capacity", "change": "set", "value": 0, "end": 1, "scenario": SCENARIO}
        ],
    }
    source = network(**{name: value for name, value in (tables | changes).items() if value})
    return source, *plan_with_baseline(source, SCENARIO)


@cache
def book(kind):
    builders = {
        "blank planner": planner,
        "planner": lambda: planner(*outage(), studies=[study("compare")]),
        "blank template": lambda: input_workbook(None),
        "template": lambda: input_workbook(examples.load("starter")),
        "results": lambda: results_workbook(*outage()),
    }
    return opened(builders[kind]())


def tabs(workbook):
    return [sheet.title for sheet in workbook if sheet.sheet_state == "visible"]


def hidden_headers(sheet):
    spans = [range(d.min, d.max + 1) for d in sheet.column_dimensions.values() if d.hidden]
    return [sheet.cell(1, column).value for span in spans for column in span]


@pytest.mark.parametrize("name", ["silicone", "dairy"])
def test_a_planner_of_a_full_network_opens_with_a_dozen_tabs(name):
    inputs = {block.name: block for block in input_blocks(examples.load(name))}
    hidden = hidden_in_planner(inputs, [*plan_blocks(*outage(), made=MADE), all_events_block()])
    assert len({"Start", *inputs, *RESULTS} - hidden) == 12 and "Inventory" not in hidden


def test_openpyxl_takes_the_print_areas():
    assert book("planner")["Calls"].print_area.startswith("'Calls'!$A$1:")


def test_each_workbook_opens_with_the_sheets_in_use():
    first = ["Disruptions", "Orders", "Settings", "Nodes"]
    usual = [*first, "Lanes", "Supply", "Inventory", "Recipes", "Production", "Sales"]
    assert tabs(book("blank template")) == ["Start", *usual]
    assert tabs(book("blank planner")) == ["Start", "Dashboard", *usual]
    meeting = ["Dashboard", "Calls", "Actions"]
    assert tabs(book("planner")) == ["Start", *meeting, *first, "Arcs", "Supply", "Inventory"]
    assert tabs(book("results"))[:5] == [*meeting, "Bridge", "OrderPlan"]
    assert len(tabs(book("results"))) <= 12 and "Stock" in book("results").sheetnames
    assert {study.sheet for study in STUDIES.values()} <= set(book("planner").sheetnames)


@pytest.mark.parametrize("kind", ["blank planner", "planner", "template", "results"])
def test_no_link_leads_to_another_sheet_that_is_hidden(kind):
    workbook = book(kind)
    cells = [c for sheet in workbook for c in sheet._cells.values() if c.hyperlink and c.value]
    assert len(cells) > 5
    for cell in cells:
        sheet, _, address = cell.hyperlink.location.rpartition("!")
        if cell.value in tabs(workbook):
            assert sheet.strip("'") == cell.value
        else:
            assert "planner" in kind and cell.value in workbook.sheetnames
            assert (sheet.strip("'"), address) == (cell.parent.title, cell.coordinate)
            assert cell.hyperlink.tooltip == names.LINK_TIP


def test_problems_is_red_and_up_only_with_rows_and_brings_the_sheets_that_it_names():
    source, result, baseline = outage()
    doubted = with_problems(result, [Problem("warning", "Pipeline", "A6", "Look.")])
    workbook = opened(planner(source, doubted, baseline))
    assert {"Problems", "Pipeline"} <= set(tabs(workbook))
    colours = [b["Problems"].sheet_properties.tabColor.rgb[2:] for b in (workbook, book("planner"))]
    assert colours == [RED[1:], GREY[1:]]


def test_dates_and_days_are_shown_while_headers_and_values_stay():
    dated, undated = book("planner"), opened(planner(*outage(start=None)))
    assert hidden_headers(dated["OrderPlan"]) == ["Due", "Completed"]
    assert hidden_headers(undated["OrderPlan"]) == ["Due date", "Completed date"]
    assert records(dated["OrderPlan"])[0]["Periods late"] == 1
    assert '" days"' in dated["OrderPlan"]["K2"].number_format
    assert "day" not in undated["OrderPlan"]["K2"].number_format
    said = [str(value) for value in shown(dated["Dashboard"])]
    assert "late by 1 day" in said and "late by 1 period" in shown(undated["Dashboard"])
    assert any("6 days from 1 Mar 2027" in text for text in said)
    (item,) = [cell for cell in dated["Summary"]["A"] if cell.value == "on_time_share"]
    assert item.number_format == ';;;"Share of lines on time"'


@pytest.mark.parametrize("kind", ["planner", "results"])
@pytest.mark.parametrize("name", names.HANDOUTS)
def test_a_handout_prints_one_page_wide_with_its_scenario_on_every_page(kind, name):
    stream = {"planner": planner, "results": results_workbook}[kind](*outage())
    xml = sheet_xml(stream, book(kind).sheetnames.index(name) + 1)
    header = xml.findtext(".//{*}oddHeader")
    assert f"{name}: " in header and "&RScenario: R&&G 5 &&P" in header and "Made " in header
    assert "Page &P of &N" in xml.findtext(".//{*}oddFooter")
    setup = xml.find("{*}pageSetup")
    assert (setup.get("fitToWidth", "1"), setup.get("fitToHeight")) == ("1", "0")
    assert book(kind)[name].print_title_rows == "$1:$1"


@pytest.mark.parametrize(("name", "last"), [("Calls", "Reason"), ("Disruptions", "Value")])
def test_what_matters_on_a_wide_sheet_is_in_view_on_a_laptop(name, last):
    sheet = book("planner")[name]
    column = [text.removesuffix(" *") for text in sheet.tables[name].column_names].index(last) + 1
    pixels = sum(
        7 * each.width * len(range(each.min, min(each.max, column) + 1))
        for each in sheet.column_dimensions.values()
        if not each.hidden
    )
    assert pixels * sheet.sheet_view.zoomScale / 100 < 1220


def sheet_xml(data, number):
    with ZipFile(BytesIO(data)) as package:
        return ElementTree.fromstring(package.read(f"xl/worksheets/sheet{number}.xml"))


def test_the_printed_dashboard_has_no_type_under_seven_points_on_letter_paper():
    sheet = book("planner")["Dashboard"]
    area = sheet[sheet.print_area.rpartition("!")[2].replace("$", "")]
    height = sum(sheet.row_dimensions[row[0].row].height or 15 for row in area)
    margins, width = sheet.page_margins, (12 * 96 + 32) * 0.75
    shrunk = min(
        72 * (8.5 - margins.left - margins.right) / width,
        72 * (11 - margins.top - margins.bottom) / height,
    )
    cells = [c for row in area[1:] for c in row if c.value and c.number_format != ";;;"]
    assert {"X", "The network"} <= {cell.value for cell in cells}
    assert min(cell.font.sz for cell in cells) * shrunk >= 7


def test_the_cost_on_the_dashboard_leaves_notional_penalties_out():
    source, result, baseline = outage()
    said = dict(next(b.rows for b in plan_blocks(*outage(), made=MADE) if b.name == facts.FACTS))
    amounts = bridge.bridge_amounts(result)
    assert said["cost_label"] == "Cost in cash and stock"
    assert said["cost"] == -amounts["cash_and_stock"] < baseline.profit - result.profit
    assert said["cost_note"] == f"notional penalties add {-amounts['notional_change']:.0f}"
    old = {b.name: b.rows for b in plan_blocks(source, result, baseline, made=MADE, release=1)}
    assert facts.COSTS in old and bridge.BRIDGE not in old


@pytest.mark.parametrize("steps", [0, 6, 7, 9])
def test_the_dashboards_bridge_holds_every_cash_step_once(steps):
    result = outage()[1]
    table = result.tables["Bridge"].copy()
    amounts = [(-2.0) ** k * (k < steps) for k in range(9)]
    table.loc[table["kind"] == "cash", "amount"] = amounts
    rows = bridge.bridge_block(replace(result, tables={"Bridge": table})).rows
    cash = [amount for _, amount, kind in rows if kind == "step"]
    assert (len(cash), sum(cash)) == (min(steps, 6), sum(amounts))
    assert [row for row in rows if row[0]][-1][:2] == ["Profit in this plan", result.profit]


def test_lines_of_one_order_are_one_order_at_risk():
    plans = outage(orders="C A 10 1 price=20 order=X; C A 10 1 price=20 order=X")
    said = dict(next(b.rows for b in plan_blocks(*plans, made=MADE) if b.name == facts.FACTS))
    assert (said["at_risk"], said["at_risk_note"]) == (1, "2 lines, for 1 customer")
