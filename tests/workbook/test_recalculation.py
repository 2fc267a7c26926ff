"""The formulas, calculated by LibreOffice."""

import math
from contextlib import contextmanager
from datetime import datetime

import pytest

from scxl.schema.tables import TABLES
from scxl.studies.registry import STUDIES
from scxl.workbook import names
from scxl.workbook.files import results_workbook
from tests.excel import office
from tests.workbook.books import awkward, example, opened, planner, study

pytestmark = pytest.mark.skipif(bool(office.why_not()), reason=str(office.why_not()))
BOOKS = {
    "silicone": lambda: planner(*example("silicone")),
    "awkward names": lambda: planner(*awkward(), studies=map(study, STUDIES)),
    "results": lambda: results_workbook(*example("starter")[:2], None),
}


@pytest.fixture(scope="module")
def calculated(tmp_path_factory):
    folder = tmp_path_factory.mktemp("calculated")

    @contextmanager
    def document_of(data):
        path = tmp_path_factory.mktemp("book") / "book.xlsx"
        path.write_bytes(data)
        document = running.open(path)
        document.calculateAll()
        try:
            yield document
        finally:
            document.close(True)

    with office.running(folder) as running:
        yield document_of


@pytest.fixture(scope="module")
def starter(calculated):
    with calculated(planner(*example("starter"))) as document:
        yield document


def cell(document, place):
    if "!" not in place:
        return document.NamedRanges.getByName(place).ReferredCells.getCellByPosition(0, 0)
    sheet, address = place.split("!")
    return document.Sheets.getByName(sheet).getCellRangeByName(address)


@contextmanager
def typed(document, changes):
    before = {place: cell(document, place).getDataArray() for place in changes}
    for place, value in changes.items():
        cell(document, place).setDataArray(((value,),))
    try:
        yield
    finally:
        for place, values in before.items():
            cell(document, place).setDataArray(values)


def grid(document, sheet):
    cursor = document.Sheets.getByName(sheet).createCursor()
    cursor.gotoEndOfUsedArea(False)
    end = cursor.RangeAddress
    whole = cursor.Spreadsheet.getCellRangeByPosition(0, 0, end.EndColumn, end.EndRow)
    return whole.getDataArray()


def says(document, sheet, words):
    return any(words in str(value) for row in grid(document, sheet) for value in row)


def entries(document, kind):
    columns = zip(*grid(document, names.LISTS), strict=True)
    return [name for name in next(c for c in columns if c[0] == f"({kind})")[1:] if name]


def agree(stored, calculated):
    if isinstance(stored, int | float) and isinstance(calculated, float):
        return math.isclose(stored, calculated, rel_tol=1e-12)
    return isinstance(stored, datetime) or calculated == ("" if stored is None else stored)


@pytest.mark.parametrize("kind", BOOKS)
def test_every_stored_value_is_what_its_formula_gives(kind, calculated):
    data = BOOKS[kind]()
    differences, compared = [], 0
    with calculated(data) as document:
        for sheet in opened(data, quickly=True):
            if sheet.title in TABLES or sheet.title in ("Stock", "Shipments", "Runs", "Deliveries"):
                continue
            for row, (kept, found) in enumerate(
                zip(sheet.values, grid(document, sheet.title), strict=False)
            ):
                for stored, value in zip(kept, found, strict=False):
                    compared += stored is not None
                    if not agree(stored, value):
                        differences.append((sheet.title, row + 1, stored, value))
    assert compared > 1000
    assert differences[:5] == []


@pytest.mark.parametrize(
    "changes",
    [
        {"Orders!D6": 10.001},
        {"Orders!A7": "B-2"},
        {"Orders!E6": 5, "Orders!E7": 2},
        {"Nodes!C7": 0},
        {"Orders!F2500": 3},
        {"Forecast!F5": "W1", "Forecast!F6": 3},
        {"Arcs!G6": ""},
        {"Disruptions!C20": "Workshap"},
        {"Disruptions!B21": "Supply.cost"},
        {"Pipeline!A6": "Shop"},
        {"Settings!B6": 9},
    ],
    ids=str,
)
def test_any_edit_dates_the_results_until_it_is_taken_back(changes, starter):
    with typed(starter, changes):
        for sheet in (names.DASHBOARD, "Shipments", names.SCHEDULE):
            assert says(starter, sheet, "inputs have changed")
    assert not says(starter, names.DASHBOARD, "inputs have changed")


def test_the_users_own_columns_and_an_accepted_plan_do_not_date_the_results(starter):
    with typed(starter, {"Orders!Q6": "call them", "Accepted!A6": "ship"}):
        assert not says(starter, names.DASHBOARD, "inputs have changed")


def test_the_picker_follows_settings(starter):
    with typed(starter, {names.SCENARIO: "baseline"}):
        assert cell(starter, names.SCENARIO_PICKER).String == "baseline"
    assert cell(starter, names.SCENARIO_PICKER).String == "current"


def test_drop_downs_take_in_new_names(starter):
    changes = {"Nodes!A9": "Depot", "Nodes!B9": "warehouse", "Arcs!D8": "Nail"}
    with typed(starter, changes | {"Disruptions!O21": "strike"}):
        assert entries(starter, "store") == ["Workshop", "Depot"]
        assert entries(starter, "customer") == ["Shop"]
        assert entries(starter, "item") == ["all", "Plank", "Shelf", "Nail", "Make shelf"]
        assert entries(starter, "scenario") == ["current", "baseline", "strike"]


def test_a_drop_down_redraws_its_chart_and_a_lost_choice_falls_back(starter):
    def plotted():
        charts = starter.Sheets.getByName(names.DASHBOARD).Charts
        chart = charts.getByIndex(charts.Count - 1).EmbeddedObject
        area = chart.FirstDiagram.CoordinateSystems[0].ChartTypes[0]
        return list(area.DataSeries[0].DataSequences[0].Values.getData()[::30])

    with typed(starter, {"scxl_shipments_choice": "Plank from Mill to Workshop by truck"}):
        assert plotted() == [20, 0, 10, 0, 10, 0, 20, 0]
        assert says(starter, names.DASHBOARD, "by truck. Limit 60.")
    with typed(starter, {"scxl_shipments_choice": "a route since deleted"}):
        assert plotted() == [10, 0, 0, 5, 5, 0, 10, 0]


def test_a_problem_gets_a_link_and_is_counted_on_the_dashboard(starter):
    assert says(starter, names.PROBLEMS, "No problems found.")
    with typed(starter, {"Problems!A2": "error", "Problems!B2": "Arcs", "Problems!C2": "D7"}):
        assert cell(starter, "Problems!E2").String == "Go there"
        assert says(starter, names.DASHBOARD, "1 error on the Problems sheet")
