"""What the results show of format 2's rules."""

from dataclasses import replace

import pandas as pd
import pytest

from scxl.planning.replanner import plan_network
from scxl.results.frames import summary_frame
from scxl.schema.results import COST_LINES
from scxl.storage.earlier import followed
from scxl.storage.saving import save_plan
from scxl.workbook.content import events, facts, picture, plan_blocks, schedule, series
from scxl.workbook.content.costs import cost_rows
from scxl.workbook.files import results_workbook
from tests.support import network
from tests.workbook.books import MADE, opened, shown


def small(**changes):
    tables = {
        "periods": 4,
        "late_penalty": 1,
        "end_penalty": 0,
        "materials": "A size=2",
        "supply": "S A capacity=4",
        "lanes": "S W capacity=12 truck_size=6 truck_cost=1; W C",
        "inventory": "W A",
        "sales": "C A price=10",
        "orders": "C A 10 1 order=X max_late=1 lost_penalty=3",
        "forecast": "C A 4 100",
    }
    return network(format=2, **tables | changes)


def blocks(source):
    return {b.name: b.rows for b in plan_blocks(source, plan_network(source), None, made=MADE)}


def test_a_short_order_is_counted_and_is_owed_only_until_it_is_lost():
    found = blocks(small())
    said = dict(found[facts.FACTS])
    assert said["headline"] == "1 of 1 order will not be on time: 1 short."
    assert "2 lost" in said["late_note"] and "8.0% of the forecast" in said["on_time_note"]
    by_period = {row[1]: row[2:4] for row in found[series.TIMELINE]}
    assert by_period == {1: [6, 0], 2: [0, 2], 3: [0, 0], 4: [0, 0]}


def test_the_dashboard_says_what_priorities_cost():
    orders = "C A 4 1 price=1 priority=1 late_penalty=0; C A 4 1 late_penalty=5"
    said = dict(blocks(small(orders=orders, forecast=[]))[facts.FACTS])
    assert said["profit_note"].endswith("; priorities cost 20")


def test_the_schedule_has_trucks_and_forecast_and_a_lane_limits_its_arcs():
    found = blocks(small())
    totals = {row[0]: row[5] for row in found[schedule.GRID]}
    assert (totals["Trucks"], totals["Forecast"], totals["Deliver"]) == (8, 8, 8)
    assert any("Limit 6" in row[1] for row in found["scxl_shipments"])


@pytest.mark.parametrize(
    ("news", "sites"),
    [("'site closed' node=W start=3", 1), ("'shipment late' value=9 start=7", 0)],
)
def test_the_picture_marks_a_closed_site_and_nothing_that_news_does_not_reach(news, sites):
    found = blocks(small(disruptions=news, pipeline="W A 1 2"))
    assert sum(row[5] is not None for row in found[picture.SITES]) == sites


def test_an_order_moved_in_from_beyond_the_horizon_is_news():
    source = small(orders="C A 1 9", disruptions="'order moved' value=-6 start=9 name=Early")
    assert "Planned with: Early." in dict(blocks(source)[facts.FACTS])["detail"]


@pytest.mark.parametrize("unpaid", [0, 1, 3, 8, 11])
def test_the_cost_bars_hold_every_line_once(unpaid):
    costs = {line.name: 2**k * (k >= unpaid) for k, line in enumerate(COST_LINES)}
    result = replace(plan_network(small()), tables={"Summary": summary_frame(costs)})
    bars = cost_rows(result, None)
    assert len(bars) == 8 and sum(cost or 0 for _, cost, _ in bars) == sum(costs.values())
    assert any("trucks" in (label or "").lower() for label, _, _ in bars)


def test_the_dashboard_gives_whole_sentences_and_empty_tables_are_hidden():
    source = small()
    result = plan_network(source)
    told = pd.DataFrame({"event": "Storm", "sentence": [f"Day {k} is lost." for k in range(7)]})
    result = replace(result, tables={**result.tables, "Events": told})
    book = opened(results_workbook(source, result, None))
    texts = shown(book["Dashboard"])
    assert f"The first {events.MOST_LINES} of 7. The Events sheet has them all." in texts
    assert any("Storm: Day 4 is lost." in str(text) for text in texts)
    assert (book["Trucks"].sheet_state, book["Disposals"].sheet_state) == ("visible", "hidden")


@pytest.mark.parametrize("name", ["saved", "saved.xlsx"])
def test_saved_results_pass_the_audit_with_their_new_tables(name, tmp_path):
    source = small()
    result = save_plan(tmp_path / name, source, plan_network(source))
    again = followed(source, result.saved, None).tables
    assert list(again["Trucks"]["trucks"]) == list(result.tables["Trucks"]["trucks"]) != []
