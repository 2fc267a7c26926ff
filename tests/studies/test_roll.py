import random
from dataclasses import replace
from datetime import datetime

import pytest

from scxl.common.problems import Refusal
from scxl.network.scenario import apply_scenario
from scxl.studies.roll.next_input import roll_network, rolled_away
from scxl.studies.roll.past import tidy
from tests.studies.helpers import exact, planned_tangles, reread, shop
from tests.support import network


def rolled(source, periods, scenario=None, **options):
    return reread(roll_network(source, exact(source, scenario), periods, **options))


def earned_in(source, result, periods):
    """The profit of a plan's first periods, added up from its tables and its input."""
    scenario = apply_scenario(source, result.scenario)
    done = {
        name: [row for row in table.to_dict("records") if row["period"] <= periods]
        for name, table in result.tables.items()
        if "period" in table
    }
    earned = -sum(row["cost"] for name in ("Purchases", "Shipments", "Runs") for row in done[name])
    earned += orders_earned(scenario, result, done["Deliveries"], periods)
    stores = {(row.node, row.material): k for k, row in enumerate(source.inventory)}
    for row in done["Stock"]:
        holding, safety, share, penalty = (
            scenario[f"Inventory.{column}"][stores[row["node"], row["material"]], row["period"] - 1]
            for column in ("holding_cost", "safety_stock", "keep_share", "shortfall_penalty")
        )
        missing = safety * share - row["quantity"]
        earned -= holding * row["quantity"] + (penalty * missing if missing > 1e-6 else 0)
    for k, resource in enumerate(source.resources):
        used = {
            row["period"]
            for usage in source.usage
            for row in done["Shipments" if usage.table == "Arcs" else "Runs"]
            if usage.resource == resource.resource and _selects(usage, row)
        }
        earned -= sum(scenario["Resources.fixed_cost"][k, period - 1] for period in used)
    return earned


def _selects(usage, row):
    own = (row.get("from", row.get("plant")), row.get("to"), row.get("mode"))
    own += (row.get("material", row.get("recipe")),)
    wanted = (usage.node, usage.to, usage.mode, usage.item)
    return all(want in (None, has) for want, has in zip(wanted, own, strict=True))


def orders_earned(scenario, result, deliveries, periods):
    statuses = result.tables["OrderPlan"].set_index("line")["status"]
    earned = 0.0
    for order in scenario.orders:
        if statuses[order.line] == "cancelled":
            earned -= order.cancel_penalty * (order.first <= periods)
            continue
        owed = order.quantity
        for period, rate in zip(range(order.first, periods + 1), order.late_rates(), strict=False):
            here = (order.line, period)
            got = sum(row["quantity"] for row in deliveries if (row["line"], row["period"]) == here)
            owed -= got
            earned += got * order.price[period - 1] - (rate * owed if owed > 1e-6 else 0)
    return earned


def without_cancelling_the_rest(source, result, following, periods):
    """Makes part-delivered orders as binding as they were before the roll."""
    deliveries = result.tables["Deliveries"]
    begun = {
        source.orders[k - 1].order for k in deliveries["line"][deliveries["period"] <= periods]
    }
    orders = [replace(o, cancel_penalty=1e6) if o.order in begun else o for o in following.orders]
    return replace(following, orders=tuple(orders))


def check_no_news(seeds):
    checked = 0
    for seed, _, source, _ in planned_tangles(seeds, accepted=[]):
        named = [replace(order, order=f"N{k}") for k, order in enumerate(source.orders)]
        source = replace(source, orders=tuple(named))
        first = exact(source)
        periods = random.Random(seed).randint(1, source.settings.periods - 1)
        following = reread(roll_network(source, first, periods))
        rest = pytest.approx(first.profit - earned_in(source, first, periods), abs=1e-4)
        # Without the accepted plan, so that no freeze can hide a better one.
        again = exact(replace(following, accepted=()))
        assert again.has_plan, (seed, again.problems)
        if again.profit != rest:
            assert again.profit > rest.expected, seed
            following = without_cancelling_the_rest(source, first, following, periods)
            assert exact(replace(following, accepted=())).profit == rest, seed
        checked += 1
    return checked


def test_with_no_news_what_was_done_plus_the_rolled_plan_earns_what_the_first_plan_earned():
    assert check_no_news(range(24)) >= 12


def test_rolling_again_and_again_keeps_windows_and_ramps():
    source = shop(
        supply="S A cost=2 min_purchase=8 window=3 window_capacity=14",
        inventory="P A holding_cost=0.2; P B holding_cost=0.1",
        disruptions="Production.capacity multiply 0.2 start=2 end=4 ramp_in=2 ramp_out=2",
        cancel_penalty=None,
    )
    result = exact(source)
    expected, earned = result.profit, 0.0
    for _ in range(7):
        earned += earned_in(source, result, 1)
        source = reread(roll_network(source, result, 1))
        result = exact(source)
        assert earned + result.profit == pytest.approx(expected)


def test_windows_in_progress_keep_what_they_bought_and_what_they_still_must():
    source = network(
        periods=4,
        end_penalty=0,
        supply="S A cost=1 capacity=4 min_purchase=6 window=3 window_capacity=9",
        inventory="W A holding_cost=0.1",
        arcs="S W A; W C A",
        orders="C A 4 1 price=9",
    )
    following = rolled(source, 1)
    (window,) = following.open_windows
    assert (window.ends, window.bought, window.min_purchase, window.window_capacity) == (2, 4, 6, 9)
    assert exact(replace(following, accepted=())).tables["Purchases"]["quantity"].sum() >= 2


def test_closing_stock_becomes_initial_and_the_end_target_stays():
    source = network(
        periods=4,
        supply="S A cost=1",
        inventory="W A initial=10 holding_cost=1",
        arcs="S W A; W C A",
        orders="C A 6 1 price=5",
    )
    (store,) = rolled(source, 2).inventory
    assert (store.initial, store.end_target) == (4, 10)


def test_shipments_and_runs_under_way_go_to_the_pipeline():
    source = network(
        periods=5,
        supply="S A",
        recipes="Make A -1; Make B 2",
        production="P Make duration=3",
        arcs="S P A; P C B lead_time=1; S C A lead_time=2",
        orders="C B 8 5 price=5; C A 3 3 price=5",
        pipeline="P A 1 9",
    )
    pipeline = {(a.node, a.material, a.quantity, a.arrives) for a in rolled(source, 1).pipeline}
    assert pipeline == {("P", "B", 8, 3), ("C", "A", 3, 2), ("P", "A", 1, 8)}


def test_orders_are_reduced_dropped_or_kept_by_what_happened_to_them():
    source = network(
        periods=4,
        late_penalty=1,
        supply="S A capacity=5; S B capacity=0",
        arcs="S C A; S C B",
        sales="C A price=9; C B price=9 cancel_penalty=1",
        orders="C A 4 1 order=done; C A 12 2 order=part; C B 5 2 order=cancelled;"
        "C B 5 4 order=open; C A 1 9 order=beyond; C A 2 1 order=other scenario=rush",
    )
    orders = {o.order: (o.quantity, o.due, o.carried) for o in rolled(source, 2).orders}
    assert orders == {
        "part": (7, 0, True),
        "open": (5, 2, False),
        "beyond": (1, 7, False),
        "other": (2, -1, True),
    }


def test_an_overdue_order_keeps_the_quantity_and_penalty_of_the_period_it_fell_due():
    source = network(
        periods=4,
        late_penalty=1,
        supply="S A capacity=5",
        arcs="S C A",
        orders="C A 6 1 price=9 cancel_penalty=40",
        disruptions="Orders.quantity multiply 2; Sales.cancel_penalty add 10 end=1",
    )
    (order,) = apply_scenario(rolled(source, 1)).orders
    assert (order.quantity, order.cancel_penalty) == (7, 50)


def test_dates_stay_the_same_dates():
    fire = {"what": "Production.capacity", "change": "multiply", "value": 0.5}
    source = shop(
        start=datetime(2027, 1, 4),
        orders=[{"customer": "C", "material": "B", "quantity": 5, "due": datetime(2027, 1, 9)}],
        disruptions=[fire | {"start": datetime(2027, 1, 5), "end": 6}],
    )
    following = rolled(source, "3 days", extend="1 week")
    assert (following.settings.start, following.settings.periods) == (datetime(2027, 1, 7), 12)
    assert following.orders[0].due == 3
    assert (following.disruptions[0].start, following.disruptions[0].end) == (-1, 3)


def test_disruptions_that_are_over_or_have_lost_their_subject_leave_a_valid_input():
    source = network(
        periods=5,
        supply="S A; S B",
        arcs="S C A; S C B",
        orders="C A 5 1 price=9; C B 5 4 price=9",
        disruptions="Supply.capacity set 20 end=2 name=over;"
        "Supply.capacity multiply 0.5 name=idle; Orders.quantity multiply 2 item=A name=gone;"
        "Sales.price add 1 item=A name=price",
    )
    following = rolled(source, 2)
    assert {row.name: row.active for row in following.disruptions} == {"idle": False, "price": True}
    assert exact(following).profit == pytest.approx(45)
    assert "1 order line (delivered or cancelled) and 3 disruption" in rolled_away(
        source, following
    )


def test_minimums_that_only_a_disruption_made_possible_or_impossible_leave_a_valid_input():
    lifted = shop(
        production="P Make capacity=10 min_run=15", disruptions="Production.capacity set 20 end=2"
    )
    assert exact(rolled(lifted, 3)).has_plan
    barred = shop(
        supply="S A min_purchase=5 window=3 window_capacity=40",
        disruptions="Supply.window_capacity set 2 start=2 end=2",
    )
    assert exact(rolled(barred, 2)).tables["Purchases"]["period"].min() == 3


def test_the_planned_scenario_stays_in_settings_while_anything_is_left_of_it():
    source = shop(disruptions="Production.capacity set 20 end=3 scenario=overtime")
    assert rolled(source, 2, "overtime").settings.scenario == "overtime"
    assert exact(rolled(source, 3, "overtime")).scenario == "current"


def test_a_scenarios_order_becomes_a_fact_once_its_goods_have_left():
    source = shop(orders="C B 5 2 scenario=rush order=left; C B 5 6 scenario=rush order=later")
    following = rolled(source, 1, "rush")
    assert [order.scenario for order in following.orders] == [None, "rush"]
    assert exact(following, "baseline").has_plan


def test_the_rest_of_the_plan_is_accepted_so_replanning_changes_nothing():
    source = shop(orders="C B 10 2; C B 7 3; C B 12 6; C B 4 7", freeze=2, disruptions="")
    following = rolled(source, 3)
    assert {action.order for action in following.accepted} == {None, "line 1", "line 2"}
    assert exact(following).tables["Changes"].empty


def test_solver_dust_reaches_neither_orders_nor_the_pipeline():
    source = shop(disruptions="")
    result = exact(source)
    tables = {name: table.copy() for name, table in result.tables.items()}
    tables["Deliveries"]["quantity"] -= 1e-9
    tables["Shipments"]["quantity"] += 3e-6
    following = roll_network(source, replace(result, tables=tables), 2)
    assert [order.order for order in following.orders] == ["O3", "O4", "O5", "O6", "O7"]
    assert [arrival.quantity for arrival in following.pipeline] == [10]
    assert (tidy(39.9999999999), tidy(-1e-9), tidy(1 / 3)) == (40, 0, 1 / 3)


@pytest.mark.parametrize(
    ("periods", "extend", "words"),
    [
        (0, 0, "1 or more"),
        (8, 0, "no period to plan"),
        (9, 5, "Roll fewer"),
        ("soon", 0, "soon"),
        (None, 0, "missing"),
        (1, -1, "0 or more"),
    ],
)
def test_bad_lengths_are_refused(periods, extend, words):
    source = shop()
    with pytest.raises(Refusal, match=words):
        roll_network(source, exact(source), periods, extend=extend)


def test_there_must_be_a_plan():
    source = shop(orders="C B 99 2 firm=yes")
    with pytest.raises(Refusal, match="no plan to roll"):
        roll_network(source, exact(source), 1)
