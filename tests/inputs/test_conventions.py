"""What 1,250 and 03/04/2027 mean."""

from datetime import date, datetime

from scxl.inputs.reading import read
from tests.inputs.forms import (
    changed,
    folder,
    network_of,
    only,
    put,
    reading,
    tables,
    with_settings,
)


def two_orders(column, first, second):
    return put(changed("Orders", **{column: first}), "Orders", 2, **{column: second})


def quantity(outcome):
    return network_of(outcome).orders[0].quantity


def test_the_column_settles_a_number():
    assert quantity(two_orders("quantity", "1,250", "2,400.5")) == 1250
    assert quantity(two_orders("quantity", "1,250", "2,5")) == 1.25
    assert quantity(two_orders("quantity", "1.250", "1.000.000")) == 1250


def test_the_sheet_settles_a_number_quietly_and_another_sheet_with_a_warning():
    same_sheet = changed("Orders", quantity="1.250", price="12,5")
    assert (quantity(same_sheet), reading(same_sheet).problems) == (1250, ())
    other_sheet = put(changed("Orders", quantity="1.250"), "Arcs", 1, cost="0,5")
    assert quantity(other_sheet) == 1250
    assert "going by Arcs!F2" in only(other_sheet, "warning")


def test_ambiguous_numbers_give_one_message_and_a_setting_settles_them():
    given = put(two_orders("quantity", "1,250", "2,400"), "Arcs", 1, capacity="5,000")
    problem = only(given)
    assert problem.startswith("Orders!D2: '1,250' is ambiguous")
    assert "Decimal mark" in problem
    assert "D3 and Arcs!G2" in problem
    assert quantity(with_settings(given, decimal_mark="point")) == 1250
    assert quantity(with_settings(given, **{"Decimal mark": "Comma"})) == 1.25


def test_evidence_both_ways_settles_nothing():
    given = put(two_orders("price", "1,5", "2.5"), "Orders", 1, quantity="1,250")
    error, warning = reading(given).problems
    assert "ambiguous" in error.message
    assert "mixes two ways" in warning.message


def test_a_point_in_a_comma_separated_file_is_a_decimal_point(tmp_path):
    given = changed("Supply", cost="1.125")
    outcome = read(folder(tmp_path, given))
    assert (outcome.network.supply[0].cost, outcome.problems) == (1.125, ())
    overruled = read(folder(tmp_path, with_settings(given, decimal_mark="comma")))
    assert "going by Settings" in only(overruled, "warning")


def test_a_file_with_another_delimiter_is_no_evidence(tmp_path):
    orders = "customer;material;quantity;due\nShop;Silicone;1.250;4\n"
    assert "ambiguous" in only(read(folder(tmp_path, tables(Orders=orders))))


def test_the_column_or_the_setting_settles_a_date():
    def due(given):
        return network_of(given).orders[0].due

    assert due(two_orders("due", "03/04/2027", "25/03/2027")) == 34
    assert due(two_orders("due", "03/04/2027", "03/25/2027")) == 4
    open_question = two_orders("due", "03/04/2027", "03/03/2027")
    assert only(open_question).startswith("Orders!E2: '03/04/2027' is ambiguous")
    assert due(with_settings(open_question, date_order="day first")) == 34
    assert due(with_settings(open_question, date_order="Month-first")) == 4


def test_a_start_that_nothing_settles_is_ambiguous():
    assert only(with_settings(tables(), start="01/03/2027")).startswith("Settings!B3: '01/03/2027'")


def test_the_orders_settle_the_start():
    given = with_settings(changed("Orders", due="25/03/2027"), start="01/03/2027")
    assert network_of(given).settings.start == datetime(2027, 3, 1)
    assert only(given, "warning").startswith("Settings!B3")


def test_a_two_digit_year_that_may_come_first_is_refused():
    assert "four of its digits" in only(changed("Orders", due="27/03/04"))
    assert network_of(changed("Orders", due="27/03/27")).orders[0].due == 27


def test_dates_that_excel_half_converted_get_a_warning():
    given = two_orders("due", datetime(2027, 4, 3), "25/03/2027")
    assert "swapped day and month" in only(given, "warning")


def test_mixed_currencies_get_a_warning():
    assert "EUR, USD" in only(two_orders("price", "$12", "14 €"), "warning")
    assert reading(two_orders("price", "$12", "14 USD")).problems == ()


def test_dates_and_spans_are_kept_as_typed():
    network = network_of(put(changed("Orders", due="4 Mar 2027"), "Arcs", 1, lead_time="36 h"))
    assert network.orders[0].typed == {"due": date(2027, 3, 4)}
    assert (network.arcs[0].lead_time, network.arcs[0].typed) == (1.5, {"lead_time": "36 h"})
