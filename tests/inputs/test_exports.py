"""What exports say beside their figures: units, statuses, and rows that are not what they seem."""

from datetime import date

import pytest

import scxl
from scxl.common.cells import CellError
from scxl.inputs.checks.cautions import cautions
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

HEADER = ["table", "sheet", "heading", "column", "keep"]


def renamed(given, table, **headings):
    given[table][0] = [headings.get(name, name) for name in given[table][0]]
    return given


def with_mapping(given, *rows):
    return with_settings(given | {"Mapping": [HEADER, *rows]}, format=2)


def mapped(table, column, heading):
    given = renamed(tables(), table, **{column: heading})
    return with_mapping(given, [table, None, heading, column])


def with_column(heading, first, second):
    return put(changed("Orders", **{heading: first}), "Orders", 2, **{heading: second})


@pytest.mark.parametrize("cell", ["2 jours", "2 dni", "2-3", "ca. 2 Tage", "20/ea", "4 Stk."])
def test_unread_figures_are_known_with_a_word_beside_them(cell):
    given = renamed(tables(), "Arcs", lead_time="TT")
    for row in given["Arcs"][1:]:
        row[4] = cell
    assert "'TT' is not read, while Arcs has no Lead time" in only(given, "warning")


@pytest.mark.parametrize("heading", ["Transit weeks", "TRANSIT_WKS", "Laufzeit (Wochen)"])
def test_a_mapped_heading_gives_its_unit_of_time(heading):
    outcome = reading(mapped("Arcs", "lead_time", heading))
    assert "are read as" in only(outcome, "warning")
    assert network_of(outcome).arcs[0].lead_time == 14


def test_format_1_only_warns_of_a_unit_in_another_language():
    outcome = reading(renamed(tables(), "Arcs", lead_time="Lead time (Wochen)"))
    assert "read as they stand" in only(outcome, "warning")
    assert network_of(outcome).arcs[0].lead_time == 2


@pytest.mark.parametrize(
    ("given", "words"),
    [
        (mapped("Orders", "price", "Price per 100"), "marked 'per 100'"),
        (mapped("Production", "capacity", "Menge pro Monat"), "marked 'pro Monat'"),
        (renamed(tables(), "Production", capacity="Capacity %"), "marked '%'"),
        (with_settings(changed("Supply", cost="3 EUR"), currency="usd"), "Settings says USD"),
        (renamed(changed("Supply", cost="$3"), "Orders", price="Price (€)"), "Orders is in EUR"),
        (with_column("Devise", "EUR", "CHF"), "currencies are not converted"),
        (
            renamed(
                renamed(tables(), "Orders", quantity="Quantity (kg)"),
                "Inventory",
                initial="Initial (t)",
            ),
            "Silicone is in kg here, and in t under Initial",
        ),
        (changed("Inventory", DLC=date(2027, 5, 1)), "shelf life"),
        (with_column("SHIPPED_QTY", 0, 400), "all of 'Quantity' is planned"),
        (with_column("Open qty", 1250, 400), "all of 'Quantity' is planned"),
        (with_column("due", 0, date(2027, 3, 9)), "Orders!E2: Due is 0 among dates"),
        (changed("Disruptions", scenario="(Leer)"), "in no run"),
        (tables(Inventory=None, Stock=tables()["Inventory"]), "'Stock' is not read"),
        (with_column("Status", "Open", "On hold"), "If they are not owed"),
    ],
)
def test_one_warning_where_the_plan_may_be_wrong(given, words):
    assert words in only(given, "warning")


@pytest.mark.parametrize(
    "given",
    [
        with_settings(changed("Supply", cost="$3"), currency="CAD"),
        with_settings(with_column("Currency", "EUR", "EUR"), currency="€"),
        mapped("Arcs", "lead_time", "Transit days"),
        mapped("Supply", "capacity", "Min or max qty"),
        put(mapped("Orders", "quantity", "Open qty"), "Orders", 1, Shipped=4),
        with_column("Status", "Order received", "Partially delivered"),
        with_column("State", "Ohio", "Utah"),
        with_column("Customer PO", "PO-1", "PO-2"),
        tables(Stock=[["node"]]),
    ],
)
def test_and_none_where_it_is_not(given):
    assert reading(given).problems == ()


@pytest.mark.parametrize(
    ("heading", "over", "owed"),
    [
        ("Status", "90 - Fully delivered", "Shipped 5 of 9"),
        ("Status", "Closed - short", "Picking complete"),
        ("Status", "Cancelled", "Received"),
        ("Statut", "Annulé", "En cours"),
        ("OPEN_FLAG", "N", "Y"),
        ("Absagegrund", "Z1", None),
    ],
)
def test_the_proposed_keep_leaves_out_only_what_is_over(heading, over, owed):
    given = with_mapping(with_column(heading, over, owed))
    outcome = reading(given)
    assert f"says '{over}' in 1 row" in only(outcome, "warning")
    [row] = [entry for entry in outcome.account if entry.finding == "proposed mapping"]
    outcome = reading(with_mapping(given, ["Orders", None, row.heading, None, row.keep]))
    assert ([o.order for o in network_of(outcome).orders], outcome.problems) == (["SO-2"], ())


def test_a_roll_keeps_the_rows_that_are_kept_for_being_blank(tmp_path):
    given = with_mapping(with_column("Why", "Z1", None), ["Orders", None, "Why", None, "(blank)"])
    scxl.roll(folder(tmp_path / "in", given), 1, out=tmp_path / "next")
    assert [order.order for order in network_of(read(tmp_path / "next")).orders] == ["SO-2"]


@pytest.mark.parametrize("status", ["Backorder", CellError("#N/A")])
def test_keep_drops_no_row_in_silence_that_may_be_open(status):
    keep = ["Orders", None, "Status", None, "open"]
    problem = only(with_mapping(with_column("Status", "open", status), keep), "warning")
    assert problem.startswith("Orders!G3") and "is not in Keep" in problem


def test_an_export_that_lost_a_mapped_heading_says_what_is_read_instead():
    given = mapped("Orders", "due", "Req")
    given["Mapping"].append(["Orders", None, "Open qty", "quantity"])
    assert "so 'quantity' is read instead" in only(given, "warning")


def test_a_mapped_heading_that_stands_twice():
    given = renamed(put(mapped("Orders", "due", "Date"), "Orders", 1, x=9), "Orders", x="Date")
    assert "Orders!G1: 'Date' also heads E1" in only(given, "warning")


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([["material", "Past due", 4, 5], ["Silicone", 7, 1, 2]], "B1: 'Past due' is neither"),
        (
            [["material", "Key figure", 4], ["Silicone", "Demand", 9], ["Silicone", "Stock", 3]],
            "Rows 2 and 3 both count as orders",
        ),
    ],
)
def test_a_grid_with_more_than_orders(rows, words):
    assert words in only(tables(Orders=rows), "warning")


def test_a_month_with_a_short_year_is_blamed_at_its_heading():
    grid = [["customer", "material", "Mar-27"], ["Shop", "Silicone", 9]]
    assert only(with_settings(tables(Forecast=grid), format=2)).startswith("Forecast!C1: 'Mar-27'")


def test_dates_in_the_wrong_year():
    given = put(changed("Disruptions", start=date(2026, 3, 3)), "Orders", 1, due=date(2072, 3, 4))
    told = " ".join(map(str, cautions(network_of(given))))
    assert "Disruptions!D2: This starts on Tue 3 Mar 2026" in told
    assert "order SO-1. Check Due." in told  # No horizon may be long enough for it.


@pytest.mark.parametrize(
    ("ordered", "due"), [("Order date", date(2027, 3, 9)), ("Zamówiono", "02/03/2027")]
)
def test_orders_are_found_by_their_values_and_fall_due_on_the_later_date(ordered, due):
    rows = [["Klient", "Towar", "Ilość", ordered, "Dostawa"]]
    rows += [["Shop", "Silicone", 5, "15/02/2027", due]]
    account = reading(with_mapping(tables(Orders=None, Lista=rows))).account
    proposed = [(e.sheet, e.heading, e.column) for e in account if e.finding == "proposed mapping"]
    assert proposed[-2:] == [("Lista", "Ilość", "quantity"), ("Lista", "Dostawa", "due")]
