from dataclasses import replace

import pytest

from scxl.network.expansion import spell_out
from scxl.schema.rows import Order
from tests.model.tangles2 import tangle2
from tests.studies.helpers import error_of, exact, planned_tangles, rows
from tests.studies.test_promise import answers, promise
from tests.support import network


def trader(**changes):
    """It can deliver 10 a period."""
    tables = {"format": 2, "periods": 4, "late_penalty": 1, "supply": "S B cost=2 capacity=10"}
    return network(**(tables | {"lanes": "S C", "sales": "C B price=10"} | changes))


def test_a_lane_and_a_group_row_serve_a_material_that_nobody_has_ordered():
    source = trader(lanes="S C lead_time=1 truck_size=4 truck_cost=5", sales="all all price=10")
    assert not source.arcs
    assert answers(promise(source))["earliest"] == (2, 80 - 3 * 5, 0)


def test_a_closed_customer_gets_it_when_it_opens():
    study = promise(trader(calendar=[{"node": "C", "start": 2, "end": 3}]), due=2)
    assert answers(study)["earliest"] == (4, 80, 0)
    assert rows(study, "Promise")[0]["periods_late"] == 2
    closed = trader(orders="C B 1 1", disruptions="'site closed' node=C start=3")
    assert "receives nothing from period 3" in error_of(promise(closed, due=3))


def test_a_customer_that_takes_orders_whole_waits_for_all_of_it():
    assert answers(promise(trader(), quantity=15))["earliest"][0] == 2
    whole = {"sales": "C B price=10 whole=yes"}
    assert answers(promise(trader(**whole), quantity=15))["earliest"][0] is None
    stocked = trader(**whole, lanes="S W; W C", inventory="W B holding_cost=1")
    assert answers(promise(stocked, quantity=15))["earliest"] == (2, 15 * 8 - 5, 0)


def test_the_new_order_is_not_lost_for_being_later_than_asked():
    source = trader(sales="C B price=10 max_late=0 lost_penalty=0")
    assert answers(promise(source, quantity=30))["earliest"] == (3, 240, 0)


@pytest.mark.parametrize("late_penalty", [1, None])
def test_an_order_that_is_pushed_past_its_last_period_is_short(late_penalty):
    source = trader(orders="C B 12 1 max_late=0 lost_penalty=3", late_penalty=late_penalty)
    study = promise(source, quantity=4)
    assert answers(study) == {"earliest": (1, -4 * 3, 1), "nobody waits": (2, 32, 0)}
    (pushed,) = rows(study, "PushedBack")
    assert pushed["before"] == "short, 10 of 12 delivered"
    assert pushed["after"] == "short, 6 of 12 delivered"


def test_an_order_that_may_not_be_lost_does_not_give_way_beyond_its_last_period():
    assert answers(promise(trader(orders="C B 20 1 max_late=1")))["earliest"] == (3, 80, 0)


def test_a_priority_gives_way_last():
    source = trader(orders="C B 5 1 order=key priority=1; C B 5 1 order=dear late_penalty=4")
    study = promise(source, quantity=5)
    assert answers(study) == {
        "earliest": (1, pytest.approx(40 - 20), 1),
        "nobody waits": (2, pytest.approx(40), 0),
    }
    assert [row["order"] for row in rows(study, "PushedBack")] == ["dear"]
    assert answers(promise(source))["earliest"] == (1, pytest.approx(80 - 25), 2)


def test_the_order_consumes_the_forecast_beside_orders_due_after_the_horizon():
    source = trader(forecast="C B 1 40 end=5", orders="C B 15 5")
    study = promise(source, quantity=5, due=2)
    # Each period's part falls from 5 to 4, and four of them are in the horizon.
    assert answers(study)["earliest"] == (2, pytest.approx((5 - 4) * 8), 0)
    assert "takes the place of 4 of forecast demand" in study.headline


def test_news_moves_the_other_orders_once_and_the_new_one_never():
    source = trader(orders="C B 10 1", disruptions="'order moved' value=1")
    assert answers(promise(source))["earliest"] == (1, 80, 0)
    assert answers(promise(source, due=2))["earliest"] == (2, 70, 1)
    withdrawn = trader(orders="C B 10 1", disruptions="'order withdrawn' node=C")
    assert answers(promise(withdrawn))["earliest"] == (1, 80, 0)


def check_tangles(seeds):
    """Typing the order as a firm one asks the same, if the date is the one asked for."""
    checked = 0
    for seed, _, source, base in planned_tangles(seeds, tangle2, accepted=[]):
        if any(
            r.what in ("Orders.due", "order withdrawn") and not r.ref for r in source.disruptions
        ):
            continue  # They would reach a typed order.
        due = source.settings.periods
        study = promise(source, customer="C1", quantity=4, due=due, price=30)
        if study.status == "invalid":
            assert "receives nothing" in error_of(study), seed
            continue
        order = Order(customer="C1", material="B", quantity=4, due=due, price=30)
        orders = (*source.orders, replace(order, firm=True, carried=True))
        typed = exact(
            replace(spell_out(replace(source, orders=orders)), inventory=source.inventory)
        )
        period, change, _ = answers(study)["earliest"]
        assert study.status == "optimal", seed
        assert (period == due) == typed.has_plan, seed
        if typed.has_plan:
            assert change == pytest.approx(typed.profit - base.profit, abs=1e-3), seed
            checked += 1
    return checked


def test_seeded_networks_agree_with_typing_the_order():
    assert check_tangles(range(10)) >= 2
