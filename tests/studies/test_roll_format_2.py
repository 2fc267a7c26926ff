import random
from dataclasses import replace
from datetime import date, datetime

import pytest

import scxl
from scxl.common.problems import Refusal
from scxl.inputs.reading import read
from scxl.inputs.writing import to_cells
from scxl.network.scenario import apply_scenario
from scxl.storage.csvs import input_frames
from scxl.studies.roll.next_input import roll_network, rolled_away
from tests.model.tangles2 import tangle2
from tests.studies.helpers import exact, planned_tangles, reread, shop
from tests.studies.test_roll import orders_earned, rolled, without_cancelling_the_rest
from tests.support import network

MONDAY = datetime(2027, 3, 1)


def earned_in(source, result, periods):
    """The profit of a plan's first periods."""
    scenario = apply_scenario(source, result.scenario)
    done = {
        name: [row for row in table.to_dict("records") if row["period"] <= periods]
        for name, table in result.tables.items()
        if "period" in table
    }
    paid = ("Purchases", "Shipments", "Runs", "Trucks", "ResourceUse", "Disposals")
    earned = -sum(row["cost"] for name in paid for row in done[name])
    earned += orders_earned(scenario, result, done["Deliveries"], periods)
    markets = {(row.customer, row.material): k for k, row in enumerate(scenario.markets)}
    for row in done["ForecastPlan"]:
        market = markets[row["customer"], row["material"]]
        earned += row["delivered"] * scenario.forecast_price[market, row["period"] - 1]
    stores = {(row.node, row.material): k for k, row in enumerate(source.inventory)}
    for row in done["Stock"]:
        holding, safety, share, penalty, held = (
            scenario[f"Inventory.{name}"][stores[row["node"], row["material"]], row["period"] - 1]
            for name in ("holding_cost", "safety_stock", "keep_share", "shortfall_penalty", "held")
        )
        missing = safety * share - (row["quantity"] - held)
        earned -= holding * row["quantity"] + (penalty * missing if missing > 1e-6 else 0)
    return earned


def check_no_news(seeds):
    checked = 0
    for seed, _, source, first in planned_tangles(seeds, tangle2, accepted=[]):
        periods = random.Random(seed).randint(1, source.settings.periods - 1)
        made = roll_network(source, first, periods)
        following = reread(made)
        assert following == made, seed
        rest = pytest.approx(first.profit - earned_in(source, first, periods), abs=1e-3)
        again = exact(replace(following, accepted=()))
        assert again.has_plan, (seed, again.problems)
        if again.profit != rest:
            assert again.profit > rest.expected, seed
            following = without_cancelling_the_rest(source, first, following, periods)
            assert exact(replace(following, accepted=())).profit == rest, seed
        for name in following.scenarios:
            problems = apply_scenario(following, name).problems
            was_sound = not any(
                p.severity == "error" for p in apply_scenario(source, name).problems
            )
            assert not (was_sound and any(p.severity == "error" for p in problems)), seed
        checked += 1
    return checked


def test_with_no_news_what_was_done_plus_the_rolled_plan_earns_what_the_first_plan_earned():
    assert check_no_news([*range(30), 162]) >= 12


def company(**changes):
    """Most of format 2 at once, over two weeks."""
    tables = {
        "format": 2,
        "periods": 12,
        "start": MONDAY,
        "late_penalty": 1,
        "end_penalty": "replacement",
        "nodes": "W1 warehouse group=Depots; W2 warehouse group=Depots",
        "materials": "B group=Goods size=0.5",
        "supply": "S A cost=2",
        "recipes": "Make A -1; Make B 1",
        "production": "P Make duration=3 yield=0.8 cost=1",
        "resources": "Kiln capacity=30 overtime=0.5 overtime_cost=1",
        "usage": "Kiln Production 1 during=yes",
        "inventory": "Depots Goods initial=10 holding_cost=0.1; P B holding_cost=0.2",
        "arcs": "S P A",
        "lanes": "P Depots lead_time=1 cost=0.3 mode=truck; Depots C lead_time=1 cost=0.4",
        "calendar": [{"activity": "make", "days": "Sat, Sun"}],
        "sales": "C Goods price=15",
        "pipeline": "W1 B 8 2 ref=V1",
        "orders": "C B 9 2 order=O1; C B 14 4 order=O2 max_late=1 lost_penalty=2;"
        "C B 6 7 order=O3; C B 5 9 order=O4 priority=1; C B 4 10 order=O5",
        "forecast": "C B 2 90 end=13",
        "disruptions": "'stock lost' node=W1 value=4 name=Fire; 'stock held' node=Depots "
        "value=50% end=5; 'shipment late' ref=V1 value=3; 'order moved' ref=O3 value=1;"
        "'order withdrawn' ref=O5; 'site closed' node=C start=4 end=5; 'demand up by' value=20%",
    }
    return network(**(tables | changes))


@pytest.mark.parametrize("suffix", ["", ".xlsx"])
def test_rolling_again_and_again_through_files_keeps_the_profit(tmp_path, suffix):
    source = input_frames(company())
    expected, earned = exact(company()).profit, 0.0
    for step in range(3 if suffix else 5):
        result = scxl.plan(source, gap=0)
        assert earned + result.profit == pytest.approx(expected)
        earned += earned_in(read(source).network, result, 2)
        study = scxl.roll(source, 2, results=result, out=tmp_path / f"{step}{suffix}")
        assert study.status == "optimal", study.problems
        source = study.saved


def test_lanes_group_rows_and_plain_words_stay_as_they_were_typed():
    source = company()
    before, after = to_cells(source), to_cells(rolled(source, 1))
    assert [after[name] for name in ("Lanes", "Arcs", "Sales", "Calendar")] == [
        before[name] for name in ("Lanes", "Arcs", "Sales", "Calendar")
    ]
    assert after["Inventory"][0] == before["Inventory"][0]
    assert [(row["what"], row["value"]) for row in after["Disruptions"][:4]] == [
        ("stock held", 3),
        ("stock held", 5),
        ("site closed", None),
        ("demand up by", "20%"),
    ]


def test_only_a_stock_that_its_group_row_no_longer_describes_gets_a_row_of_its_own():
    source = network(
        format=2,
        periods=3,
        end_penalty=0,
        inventory="all A initial=5",
        arcs="W1 C A; W2 C A capacity=0",
        orders="C A 2 1 price=9",
    )
    typed = rolled(source, 1).as_typed().inventory
    assert [(r.node, r.initial, r.end_target) for r in typed] == [("all", 5, None), ("W1", 3, 5)]


def test_replacement_penalties_stay_as_they_were_in_the_plan():
    source = company()
    penalties = {row.node: row.end_penalty for row in source.inventory}
    typed = rolled(source, 7).as_typed()
    assert {row.node: row.end_penalty for row in typed.inventory} == penalties | {"Depots": None}
    assert typed.settings.end_penalty == "replacement"


def test_one_off_news_is_written_into_the_data_and_the_roll_says_so():
    source = company(
        pipeline=[
            {"node": "W1", "material": "B", "quantity": 8, "ref": "V1"}
            | {"arrives": date(2027, 3, 2)}
        ]
    )
    following = roll_network(source, exact(source), 1)
    cells = to_cells(following)
    assert cells["Pipeline"][0]["arrives"] == date(2027, 3, 5)
    assert {row["order"]: row["due"] for row in cells["Orders"]} == {
        "O1": 1,
        "O2": 3,
        "O3": 7,
        "O4": 8,
    }
    assert rolled_away(source, following) == (
        "Left behind: 1 order line (delivered, cancelled, lost or withdrawn). Written into the "
        "data, and so gone from Disruptions: 'Fire', 'shipment late', 'order moved' and 'order "
        "withdrawn'."
    )


def test_other_scenarios_keep_their_news_unless_it_would_act_on_top_of_its_rival():
    source = shop(
        format=2,
        pipeline="P B 5 3 ref=V1; P B 1 1 scenario=air",
        orders="C B 5 6 order=O1; C B 5 5 order=O2 scenario=severe",
        disruptions="'shipment late' ref=V1 value=1 scenario=mild;"
        "'shipment late' ref=V1 value=4 scenario=severe; 'order moved' value=1;"
        "Orders.due set 8 ref=O1 scenario=severe",
    )
    following = reread(roll_network(source, exact(source, "mild"), 2))
    severe = apply_scenario(following, "severe").network
    assert [order.due for order in severe.orders] == [6, 4]
    assert [goods.arrives for goods in severe.pipeline if goods.ref == "V1"] == [2]
    words = rolled_away(source, following, "mild")
    assert "1 disruption row (other scenarios' versions" in words
    assert "1 Pipeline row (of other scenarios" in words


def test_a_run_under_way_keeps_its_kiln_its_yield_and_its_pauses():
    source = network(
        format=2,
        periods=6,
        start=datetime(2027, 3, 5),  # A Friday.
        supply="S A",
        recipes="Make A -1; Make B 1",
        production="P Make duration=3 yield=0.8",
        resources="Kiln capacity=10",
        usage="Kiln Production 1 during=yes",
        calendar=[{"activity": "make", "days": "Sat, Sun"}],
        arcs="S P A; P C B",
        orders="C B 8 6 price=5",
    )
    following = rolled(source, 1)
    (run,) = following.pipeline
    assert (run.quantity, run.arrives, run.work_left, run.origin) == (8, 5, 2, "P")
    assert run.ref == "Make at P 2027-03-05"
    assert [(row.start, row.end, row.amount) for row in following.in_use] == [(3, 4, 10)]
    assert rolled(following, 3).pipeline[0].work_left == 1


def test_a_shipment_under_way_can_be_named_in_the_next_news():
    following = rolled(shop(format=2, disruptions=""), 1)
    (goods,) = following.pipeline
    assert (goods.ref, goods.origin, goods.mode) == ("P to C by truck #1", "P", "truck")


def test_the_calendar_goes_on_into_added_periods():
    calendar = [{"activity": "make", "days": "Sun"}, {"start": 10, "end": 10}, {"end": 1}]
    following = rolled(shop(format=2, start=MONDAY, calendar=calendar), 3, extend=7)
    is_open = apply_scenario(following).closures.is_open("make", ["P"])[0]
    assert [t for t, works in enumerate(is_open, 1) if not works] == [4, 7, 11]
    assert len(following.calendar) == 2


def test_an_order_that_waits_for_a_closed_customer_is_not_overdue_after_the_roll():
    source = shop(format=2, orders="C B 5 2", disruptions="'site closed' node=C start=2 end=4")
    (order,) = apply_scenario(rolled(source, 3)).orders
    assert (order.row.due, order.row.carried) == (2, False)


def test_what_is_lost_is_dropped_and_what_may_still_come_is_carried():
    source = network(
        format=2,
        periods=4,
        late_penalty=1,
        supply="S A capacity=1",
        arcs="S C A",
        orders="C A 9 1 price=9 max_late=1 lost_penalty=1; C A 9 2 max_late=1 lost_penalty=0",
    )
    (order,) = apply_scenario(rolled(source, 2)).orders
    assert (order.quantity, order.last) == (9, 1)


def forecasting(**changes):
    tables = {"format": 2, "periods": 4, "supply": "S A", "arcs": "S C A", "sales": "C A price=1"}
    tables |= {"forecast": "C A 1 100 end=5", "orders": "C A 30 1; C A 20 4"}
    return network(**(tables | changes))


def test_delivered_orders_still_consume_their_forecast():
    (row,) = rolled(forecasting(), 2).forecast
    assert (row.start, row.end, row.quantity) == (1, 3, 3 * 10 + 20)


@pytest.mark.parametrize(
    ("changes", "part"),
    [
        ({"disruptions": "Forecast.quantity multiply 2"}, 30),
        ({"disruptions": "Forecast.quantity set 60"}, 2),
        ({"disruptions": "Forecast.quantity multiply 2 end=1"}, 30),
        ({"disruptions": "Forecast.quantity multiply 2 start=2"}, 10),
        ({"disruptions": "'demand up by' value=50%"}, 15),
        (
            {
                "disruptions": "'demand up by' value=50%",
                "forecast": "C A 1 100 end=5; C A 1 60 end=5",
            },
            18,
        ),
    ],
)
def test_news_acts_on_a_forecast_once_however_often_it_is_rolled(changes, part):
    source = forecasting(**changes)
    for _ in range(3):
        source = rolled(source, 1)
        assert apply_scenario(source).forecast[0] == pytest.approx(part)


def test_overlapping_forecasts_that_cannot_be_restated_are_refused():
    source = forecasting(
        forecast="C A 1 9 end=5; C A 1 9 end=3", disruptions="Forecast.quantity set 60"
    )
    with pytest.raises(Refusal, match="overlap"):
        rolled(source, 1)


def test_a_material_that_only_past_rows_named_stays_known_to_its_lane():
    source = network(
        format=2, periods=3, lanes="W C materials=A", pipeline="W A 5 1", orders="C A 5 1 price=1"
    )
    assert [row.material for row in rolled(source, 1).materials] == ["A"]


def test_format_1_rolls_to_format_1():
    following = rolled(shop(), 1)
    assert following.settings.format is None
    assert [(goods.ref, goods.origin) for goods in following.pipeline] == [(None, None)]
