"""What the results workbook says, read from the values stored in the file."""

from dataclasses import replace
from datetime import datetime

import pytest

from scxl.common.problems import Problem
from scxl.results.frames import without_plan
from scxl.schema.results import PLAN_TABLES
from scxl.workbook.content import picture, plan_blocks, problem_blocks, series, tables
from scxl.workbook.content.facts import AT_RISK, FACTS
from scxl.workbook.files import results_workbook
from tests.support import network
from tests.workbook.books import (
    AWKWARD,
    MADE,
    awkward,
    example,
    infeasible,
    opened,
    planned,
    records,
    shown,
)


def blocks_of(source, result, baseline):
    return {block.name: block for block in plan_blocks(source, result, baseline, made=MADE)}


def curves(blocks, name, entry):
    """The caption, then room, plan, baseline and minimum."""
    _, caption, *rows = next(row for row in blocks[name].rows if row[0] == entry)
    return caption, *(series.points_of(blocks[series.CURVES].rows[row - 1][0]) for row in rows)


def test_each_sheet_holds_its_table_in_full():
    _, result, _ = plans = example("silicone")
    book = opened(results_workbook(*plans), quickly=True)
    for name in ("OrderPlan", "Deliveries", "Shipments", "Runs", "Purchases", "Stock"):
        frame, rows = result.tables[name], records(book[name])
        assert list(rows[0]) == [field.label for field in PLAN_TABLES[name].columns(dated=True)]
        assert [row["Quantity"] for row in rows] == pytest.approx(
            list(frame["quantity"]), rel=1e-14
        )
    second = next(book["Stock"].iter_rows(min_row=3))
    assert [cell.value for cell in second[2:4]] == [2, datetime(2027, 3, 1, 12)]
    assert second[3].number_format == "d mmm yyyy hh:mm"
    summary = {row["Item"]: row["Value"] for row in records(book["Summary"])}
    assert summary["profit"] == pytest.approx(result.profit)


def test_the_dashboard_tells_the_starters_story():
    values = shown(opened(results_workbook(*example("starter")))["Dashboard"])
    assert "1 of 3 orders will not be on time: 1 late." in values
    first = values.index("Profit (USD)")
    assert values[first + 4 : first + 8] == pytest.approx([520, 20, 2 / 3, 1])
    late = values.index("A-2")
    assert values[late : late + 6] == ["A-2", "Shop", "Shelf", "10", "Period 5", "late by 1 period"]


def test_the_schedule_and_the_charts_show_the_starters_plan():
    blocks = blocks_of(*example("starter"))
    made = [10, None, 5, None, 5, None, 10, None]
    assert ["Make", "Workshop", None, None, "Make shelf", 30, *made] in blocks["scxl_schedule"].rows
    caption, room, plan, usual, _ = curves(blocks, "scxl_production", "Make shelf at Workshop")
    assert caption == "Make shelf at Workshop. Limit from 0 to 10."
    assert (plan, usual) == ([value or 0 for value in made], [10, 0, 0, 10, 0, 0, 10, 0])
    assert room == [0, 10, 5, 0, 5, 10, 0, 10]
    assert [row[2] for row in blocks[series.TIMELINE].rows[::30]] == [0, 0, 0, 0, 5, 0, 0, 0]


def test_a_long_horizon_is_averaged_and_loses_no_cancelled_quantity():
    source = network(
        periods=480, cancel_penalty=1, supply="S A capacity=6", arcs="S C A",
        orders="C A 6 1 price=2; C A 9 480",
    )  # fmt: skip
    blocks = blocks_of(*planned(source))
    assert curves(blocks, "scxl_purchases", "A from S")[2][:2] == [3, 0]
    assert sum(row[3] for row in blocks[series.TIMELINE].rows) == 9
    assert "Each point covers 2 periods." in dict(blocks[FACTS].rows)["curves_note"]


def test_an_unlimited_capacity_is_not_drawn_as_a_limit():
    source = network(
        periods=3, supply="S A", arcs="S C A", orders="C A 4 1 price=1",
        disruptions="Arcs.capacity set 0 start=2 end=2",
    )  # fmt: skip
    blocks = blocks_of(*planned(source))
    assert curves(blocks, "scxl_purchases", "A from S")[:2] == ("A from S. No limit.", [0, 0, 0])
    caption, room, *_ = curves(blocks, "scxl_shipments", "A from S to C")
    assert ("cut off at the top" in caption, room) == (True, [1, 0, 5])


@pytest.mark.parametrize(
    ("scenario", "sites", "routes"),
    [("baseline", 0, 0), ("reactor failure", 1, 0), ("sea delay", 0, 1), ("driver shortage", 0, 3)],
)
def test_the_picture_marks_what_the_scenario_disrupts(scenario, sites, routes):
    blocks = blocks_of(example("silicone")[0], without_plan("no_plan", (), scenario), None)
    points = blocks[picture.SITES].rows
    assert len({(x, *filter(None, ys)) for x, *ys in points}) == 15
    assert sum(row[5] is not None for row in points) == sites
    assert sum(row[2] is not None for row in blocks[picture.ROUTES].rows) == 3 * routes


def test_a_loop_that_nothing_feeds_is_drawn():
    source = network(periods=1, arcs="W1 W2 A; W2 W1 A; W2 C A")
    assert len(blocks_of(source, None, None)[picture.LABELS].rows) == 3


def test_names_stay_text():
    book = opened(results_workbook(*awkward()), values=False)
    cells = [row[0] for row in book["OrderPlan"].iter_rows(min_row=2)]
    assert [(c.value, c.data_type, c.hyperlink) for c in cells] == [(n, "s", None) for n in AWKWARD]
    dashboard = opened(results_workbook(*awkward()))["Dashboard"]
    assert {c.value for row in dashboard for c in row if c.data_type == "s"} >= set(AWKWARD[:5])


def test_without_a_plan_the_dashboard_says_why_and_has_no_empty_chart():
    _, result, _ = plans = infeasible()
    sheet = opened(results_workbook(*plans))["Dashboard"]
    assert "No plan can keep all the hard rules." in shown(sheet)
    assert any(result.problems[0].message[:60] in text for text in shown(sheet))
    assert len(sheet._charts) == 1


def test_an_input_that_could_not_be_read_gets_its_problems():
    problem = Problem("error", "Arcs", "D7", "Type a number.")
    book = opened(results_workbook(None, without_plan("invalid", [problem]), None))
    assert list(records(book["Problems"])[0].values()) == ["error", "Arcs", "D7", "Type a number."]
    assert "Arcs!D7: Type a number." in shown(book["Dashboard"])


def test_the_dashboard_claims_no_more_than_is_known():
    source, result, baseline = example("starter")

    def facts(result, baseline):
        return dict(blocks_of(source, result, baseline)[FACTS].rows)

    assert facts(result, None)["cost"] == "–"
    assert facts(result, without_plan("infeasible", ()))["cost_note"] == "the baseline has no plan"
    early = facts(replace(result, status="feasible", bound=560.0, gap=0.077), baseline)
    assert "Not proven best" in early["detail"] and "7.70%" in early["detail"]
    assert "gap" in early["cost_note"]
    assert facts(baseline, None)["headline"] == "Every order is delivered on time."


def test_blocks_keep_their_places_and_headers_from_one_run_to_the_next():
    def layout(*plans):
        return {(b.name, b.sheet, b.top, b.left, b.header) for b in blocks_of(*plans).values()}

    blank = layout(None, None, None)
    assert blank == layout(*example("silicone")) == layout(*awkward()) == layout(*infeasible())
    assert len(blocks_of(*example("silicone"))[AT_RISK].rows) == 6


def test_errors_are_listed_before_warnings():
    problems = [Problem("warning", "", "", "a"), Problem("error", "Arcs", "B2", "b")]
    assert [row[0] for row in problem_blocks(problems)[0].rows] == ["error", "warning"]


def test_rows_that_do_not_fit_a_sheet_are_reported(monkeypatch):
    monkeypatch.setattr(tables, "LAST_ROW", 7)
    blocks = blocks_of(*example("starter"))
    assert len(blocks["Stock"].rows) == 7
    assert any("Stock has 8 rows" in row[3] for row in blocks["Problems"].rows)


def test_bottlenecks_are_charted_with_their_condition_where_there_are_any():
    (chart,) = opened(results_workbook(*example("starter")))["Bottlenecks"]._charts
    assert "yes/no decisions fixed" in chart.title.tx.rich.p[0].r[0].t
    assert not opened(results_workbook(*infeasible()))["Bottlenecks"]._charts
