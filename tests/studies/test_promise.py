from dataclasses import replace
from datetime import datetime

import pytest

from scxl.schema.rows import Order
from scxl.studies.promise.study import promise_order
from tests.studies.helpers import error_of, exact, planned_tangles, rows, shop
from tests.support import network


def promise(source, **options):
    asked = {"customer": "C", "material": "B", "quantity": 10, "gap": 0}
    return promise_order(source, **(asked | options))


def answers(study):
    return {
        row["option"]: (row["period"], row["profit_change"], row["pushed_back"])
        for row in rows(study, "Promise")
    }


def test_an_order_that_fits_pushes_nobody_back():
    study = promise(shop(disruptions=""), due=8)
    assert answers(study) == {"earliest": (8, 80, 0), "nobody waits": (8, 80, 0)}
    assert study.tables["PushedBack"].empty
    assert study.status == "optimal"
    assert "No other order is pushed back" in study.headline


def test_both_the_earliest_date_and_the_earliest_that_hurts_nobody_are_given():
    study = promise(shop(disruptions="", cancel_penalty=None), price=20)
    # The plant is full until period 6, so 10 units are owed for six periods.
    assert answers(study)["earliest"][:2] == (2, pytest.approx(180 - 60))
    assert answers(study)["nobody waits"] == (8, pytest.approx(180), 0)
    pushed = rows(study, "PushedBack")
    assert len(pushed) == answers(study)["earliest"][2]
    assert pushed[0]["order"] == "O2"
    assert (pushed[0]["before"], pushed[0]["quantity_delayed"]) == ("on time", 10)
    assert pushed[0]["after"].startswith("late by")


@pytest.mark.parametrize("unit", [1e-2, 1e7 / 3])
def test_the_answer_does_not_depend_on_the_unit(unit):
    source = shop(
        disruptions="",
        cancel_penalty=None,
        production=f"P Make capacity={10 * unit}",
        orders=";".join(f"C B {10 * unit} {due}" for due in range(2, 8)),
    )
    found = answers(promise(source, quantity=10 * unit, price=20))
    assert found["earliest"][:2] == (2, pytest.approx(120 * unit))
    assert found["nobody waits"] == (8, pytest.approx(180 * unit), 0)


def test_parts_may_arrive_before_the_date():
    source = network(periods=6, supply="S B", arcs="S C B capacity=4", orders="C B 1 6 price=1")
    assert answers(promise(source, due=2, price=3))["earliest"] == (4, 30, 0)


def test_the_date_holds_even_at_a_loss():
    source = network(
        periods=6,
        supply="S B",
        arcs="S C B mode=sea lead_time=4; S C B mode=air lead_time=1 fixed_cost=1e6",
        orders="C B 1 6 price=1",
    )
    assert answers(promise(source, price=2))["earliest"] == (2, pytest.approx(20 - 1e6), 0)


def test_firm_orders_and_a_freeze_never_give_way():
    firm = shop(disruptions="", orders="C B 10 2 firm=yes; C B 10 3 firm=yes")
    assert answers(promise(firm))["earliest"][0] == 4
    frozen = shop(
        disruptions="", orders="C B 5 7", freeze=3, accepted="run P Make 6 5; ship P B 6 5 to=C"
    )
    assert answers(promise(frozen))["earliest"][0] == 5


def test_equally_good_plans_push_nobody_back():
    """Lateness is free here, so a solver may deliver the other orders at any time."""
    source = shop(late_penalty=0, disruptions="", production="P Make", inventory="P B")
    study = promise(source, due=4)
    assert answers(study)["earliest"] == (4, 80, 0)


def test_only_the_orders_that_must_give_way_are_listed():
    source = network(
        periods=6,
        late_penalty=0,
        supply="S B; S D",
        arcs="S C B capacity=10; S C D capacity=5",
        orders="C B 60 1 price=9 order=rival;"
        + ";".join(f"C D 5 {due} price=9 order=D{due}" for due in (1, 1, 2, 2, 3)),
    )
    study = promise(source, price=20)
    assert [row["order"] for row in rows(study, "PushedBack")] == ["rival"]
    assert rows(study, "PushedBack")[0]["after"] == "unfilled, 50 of 60 delivered"
    assert answers(study)["nobody waits"][0] is None


def test_a_disrupted_late_penalty_does_not_loosen_the_date():
    source = shop(disruptions="Sales.late_penalty multiply 0 end=5", cancel_penalty=None)
    # Of the six periods in which 10 units are owed, only 6 and 7 cost anything.
    assert answers(promise(source))["earliest"][:2] == (2, pytest.approx(80 - 20))


def check_tangles(seeds):
    """Typing the order as a firm one asks the same, if the date is the one asked for."""
    checked = 0
    for seed, _, source, base in planned_tangles(seeds, accepted=[]):
        due = source.settings.periods
        study = promise(source, customer="C1", quantity=4, due=due, price=30)
        order = Order(customer="C1", material="B", quantity=4, due=due, price=30)
        order = replace(order, firm=True, carried=True)
        typed = exact(replace(source, orders=(*source.orders, order)))
        period, change, _ = answers(study)["earliest"]
        assert study.status == "optimal", seed
        assert (period == due) == typed.has_plan, seed
        if typed.has_plan:
            assert change == pytest.approx(typed.profit - base.profit, abs=1e-4), seed
            gentle = answers(study)["nobody waits"]
            assert gentle[0] is None or gentle[1] <= change + 1e-4, seed
            checked += 1
    return checked


def test_seeded_networks_agree_with_typing_the_order():
    assert check_tangles(range(6)) >= 2


def test_an_order_that_cannot_be_complete_says_how_much_can():
    study = promise(shop(disruptions=""), quantity=100)
    assert answers(study) == {"earliest": (None, None, None)}
    assert "At most 70 can be" in study.headline
    assert study.status == "optimal"


def test_a_change_smaller_than_the_gaps_is_called_so():
    lumpy = ";".join(f"C B {quantity} 1 price=10" for quantity in (13, 17, 19, 23, 29))
    source = network(
        periods=2, cancel_penalty=0, supply="S B capacity=50", arcs="S C B", orders=lumpy
    )
    study = promise(source, quantity=1, due=2, price=0.5, gap=0.3)
    assert "smaller than the gaps" in study.headline


def test_names_and_dates_are_taken_as_typed():
    source = shop(disruptions="", start=datetime(2027, 1, 4))
    study = promise(source, customer=" c", material="b", quantity="10", due="2027-01-11")
    assert rows(study, "Promise")[0]["date"] == datetime(2027, 1, 11)
    assert "on Mon 11 Jan" in study.headline


def test_a_stop_keeps_the_date_that_was_found():
    study = promise(shop(), watcher=lambda progress: "pushes nobody" in progress.task)
    assert (study.stopped, study.status) == (True, "feasible")
    assert list(answers(study)) == ["earliest"]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"customer": "P"}, "Choose from C"),
        ({"material": None}, "material is missing"),
        ({"quantity": -1}, "or more"),
        ({"quantity": "lots"}, "lots"),
        ({"price": -1}, "0 or more"),
        ({"due": 9}, "after the horizon"),
    ],
)
def test_bad_arguments_say_the_fix(options, words):
    assert words in error_of(promise(shop(), **options))
