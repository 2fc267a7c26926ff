"""The buttons on a planner in format 2."""

from dataclasses import replace
from datetime import datetime
from importlib import import_module

import pytest

from scxl.planning.replanner import plan_network
from scxl.studies.roll.next_input import roll_network
from scxl.workbook import names
from tests.excel import engines
from tests.excel.desk import stubbed_planner
from tests.support import network


def company():
    source = network(
        format=2,
        periods=10,
        start=datetime(2027, 3, 1),
        gap=0,
        late_penalty=1,
        end_penalty="replacement",
        nodes=[{"node": "W", "type": "warehouse", "group": "North, Cold"}],
        materials="B group=Drinks size=2",
        supply="S A cost=1 capacity=20",
        recipes="R A -1; R B 1",
        production="P R capacity=10 duration=3",
        resources="Kiln capacity=25",
        usage="Kiln Production 1 during=yes",
        arcs="S P A",
        lanes="P North mode=van lead_time=1 truck_size=20 truck_cost=3; North C mode=rail cost=1",
        inventory="North Drinks initial=20 holding_cost=0.1",
        calendar="activity=make days='Sat, Sun'",
        sales="all all price=30",
        pipeline="W B 5 2 ref=MSC1",
        orders="C B 6 1 order=X1; C B 12 6 order=X2",
        forecast="C B 1 60 end=10",
        disruptions="'demand up by' value=10% name=Sale; 'stock held' value=50% end=4 name=Check; "
        "'shipment late' value=3 ref=MSC1 name=Vessel; Supply.cost add 1 start=6 name=Dearer",
    )
    typed = [replace(row, extra={"Note": row.name}) for row in source.as_typed().disruptions]
    return replace(source, typed_rows={**source.typed_rows, "Disruptions": tuple(typed)})


@pytest.fixture(scope="module")
def firm(opened):
    return opened(stubbed_planner(company()))


def column_of_lists(desk, kind):
    columns = zip(*desk.sheet(names.LISTS).UsedRange.plain_rows(), strict=True)
    return next([c for c in cells[1:] if c] for cells in columns if cells[0] == f"({kind})")


def test_the_lists_follow_groups_as_they_are_typed(firm):
    assert column_of_lists(firm, "material") == ["B", "A"]
    with firm.typed(firm.cell("Nodes", 2, "group"), "Cold,  Key accounts"):
        offered = column_of_lists(firm, "customer_or_group")
    assert sorted(offered) == ["C", "Cold", "Key accounts", "North", "all"]


@pytest.mark.parametrize(
    ("sheet", "header", "value"),
    [
        ("Lanes", "truck cost", 4),
        ("Materials", "size", 3),
        ("Calendar", "days", "Sun"),
        ("Forecast", "quantity", 61),
        ("InUse", "amount", 1),
        ("Orders", "priority", 1),
    ],
)
def test_an_edit_on_a_new_sheet_dates_the_plan(firm, sheet, header, value):
    assert not firm.out_of_date
    with firm.typed(firm.cell(sheet, 1, header), value):
        assert firm.out_of_date


def test_a_cell_shown_as_a_percentage_is_read_as_one(firm):
    for shown, is_share in (("0%", True), ("General", False)):
        with firm.typed(firm.cell("Disruptions", 2, "value"), 0.25, shown):
            held = firm.read().network.as_typed().disruptions[1]
        assert (held.value, held.is_share) == (0.25, is_share)


def test_a_what_if_takes_plain_words(firm):
    engines.windows_engine()
    extra = firm.add_sheet("Questions").Range("A1:C2")
    extra.Value = [["What", "Node", "Value"], ["stock lost", "North", 0.5]]
    extra(2, 3).NumberFormat = "0%"
    with firm.planner():
        call = import_module("xlwings.udfs").call_udf
        arguments = (extra, "baseline")
        answer = dict(call("scxl.excel.functions", "what_if", arguments, firm.book, extra(9, 1)))
    initial, target = (firm.cell("Inventory", 1, name) for name in ("initial", "end target"))
    with firm.typed(initial, 10), firm.typed(target, 20):
        halved = plan_network(firm.read().network, "baseline")
    assert answer["Profit"] == pytest.approx(halved.profit)


def test_a_study_runs(firm):
    assert firm.click("CompareScenarios") == []
    profits = {row["scenario"]: row["profit"] for row in firm.records("Scenarios")}
    assert profits["current"] == pytest.approx(firm.figures["profit"])


def test_check_data_says_the_news_of_every_scenario_and_leaves_the_plan(firm):
    before = firm.contents(["Events", "Summary", names.CHART_DATA])
    with firm.typed(firm.cell("Disruptions", 4, "scenario"), "Worse"):
        firm.click("CheckData")
    said = {row["event"]: row["scenario"] for row in firm.records(names.ALL_EVENTS)}
    assert said.keys() == {"Sale", "Check", "Vessel", "Dearer"} and said["Dearer"] == "Worse"
    assert firm.contents(["Events", "Summary", names.CHART_DATA]) == before
    assert not firm.out_of_date


def test_a_deleted_sheet_of_this_release_is_an_error(firm):
    firm.sheet("Trucks").uno.Name = "Lorries"
    firm.book.look_again()
    try:
        (said,) = firm.click("Replan")
    finally:
        firm.sheet("Lorries").uno.Name = "Trucks"
        firm.book.look_again()
    assert "'Trucks' has been deleted or renamed" in said


def test_replan_accept_and_roll_keep_the_rows_as_typed(firm):
    value = firm.cell("Disruptions", 2, "value")
    firm.type(value, 0.25)
    value.NumberFormat = "0%"
    assert firm.click("Replan") == [] and not firm.out_of_date
    assert firm.records("Trucks") and firm.records("ForecastPlan")
    assert firm.records(names.ALL_EVENTS) == []
    assert "accepted" in firm.click("AcceptPlan")[0]
    before = firm.read().network
    expected = roll_network(before, plan_network(before), 2)
    firm.type(names.ROLL_PERIODS, 2)
    assert "now run from" in firm.click("RollForward")[-1]
    assert len(firm.records("Lanes")) == 2 and len(firm.records("Arcs")) == 1
    news = [(row["name"], row["note"]) for row in firm.records("Disruptions")]
    assert news == [
        ("Sale", "Sale"),
        ("Forecast under way", None),
        ("Check", "Check"),
        ("Dearer", "Dearer"),
    ]
    after = firm.read().network
    assert (after.disruptions, after.in_use) == (expected.disruptions, expected.in_use)
    assert after.in_use and firm.out_of_date
    assert firm.click("Replan") == []
    assert firm.figures["profit"] == pytest.approx(plan_network(expected).profit)


@pytest.mark.parametrize("dated", [False, True])
def test_a_forecast_grid_dates_the_plan_and_is_rolled_as_a_grid(firm, dated):
    settings, grid = firm.read().network.settings, firm.table("Forecast").Range
    headings = [f"'{settings.date_of(k):%Y-%m-%d}" if dated else f"'{k}" for k in (-1, 1, 4)]
    more = grid.width - 5  # A roll may have added a column.
    grid.Value = [
        ["Customer", "Material", *headings, *["Note"] * more],
        ["C", "B", 5, 9, 6, *[""] * more],
    ]
    assert firm.out_of_date and firm.click("Replan") == []
    with firm.typed(grid(2, 5), 7):
        assert firm.out_of_date
    assert "accepted" in firm.click("AcceptPlan")[0]
    before = firm.read().network
    expected = roll_network(before, plan_network(before), 1)
    firm.type(names.ROLL_PERIODS, 1)
    assert "now run from" in firm.click("RollForward")[-1]
    after = firm.read().network
    assert after.places["Forecast"].across
    assert [(row.start, row.last) for row in after.forecast] == [(-2, 0), (1, 2), (3, 5)]
    assert after.forecast[1:] == expected.forecast and after.forecast[1].quantity != 9
