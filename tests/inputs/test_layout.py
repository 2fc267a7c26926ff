"""Where the table stands on its sheet, and what stands around it."""

from datetime import date

import pytest

from scxl.common.cells import Area, CellError, Grid, TableArea
from tests.inputs.forms import changed, clean, network_of, only, put, reading, tables, with_settings

HEADER, FIRST, SECOND = tables()["Orders"]
BODY = [FIRST, SECOND]


def orders(rows, **details):
    return tables(Orders=Grid("Orders", rows, **details))


@pytest.mark.parametrize(
    "rows",
    [
        [["Orders"], ["One row per order line."], [], HEADER, *BODY],
        [["Customer:", "all"], ["Exported", date(2027, 1, 1)], HEADER, *BODY],
        [[None, None, None, "units", "period or date", "money per unit"], HEADER, *BODY],
        [["Example: a rush order", *FIRST[1:]], ["Example: another", *FIRST[1:]], HEADER, *BODY],
        [HEADER, [], FIRST, [" ", "", None], SECOND, [None] * 9],
        [[None, None, *row[:2], None, *row[2:]] for row in (HEADER, *BODY)],
        [row[::-1] for row in (HEADER, *BODY)],
        [
            ["ORDER", " Customer *", "Material\n", "Quantity (kg)", "due [day]", "Price (€) *"],
            *BODY,
        ],
        [HEADER, *BODY, ["Total", None, None, 3650.5]],
        [HEADER, *BODY, [None, "Grand total:", None, 99, 29, 26.5]],
        [HEADER, FIRST, [None, "Shop Total", None, 1250], SECOND, [None, None, None, "3.650,5"]],
        [HEADER, *BODY, [0] * 6, [None] * 5 + [CellError("#N/A")]],
        [HEADER, ["-----"] * 6, FIRST, HEADER, SECOND, ["```"]],
    ],
)
def test_an_ordinary_layout_gives_the_same_network(rows):
    outcome = reading(orders(rows))
    assert (outcome.network, outcome.problems) == (clean(), ())


@pytest.mark.parametrize(
    ("rows", "start"),
    [
        ([HEADER, [None, None, None, "kg", "date", "EUR"], *BODY], "Orders!A2: This row is taken"),
        ([HEADER, *BODY, ["Total", None, None, 1250]], "Orders!A4: This row is taken for a total"),
        ([HEADER, [*FIRST, 3], SECOND], "Orders!G1: This column has figures but no heading"),
        ([HEADER, *BODY, [], ["Source: the ERP export"]], "Orders!A5: 'Source: the ERP export' is"),
    ],
)
def test_what_may_be_data_is_skipped_only_with_a_warning(rows, start):
    assert only(orders(rows), "warning").startswith(start)
    assert network_of(orders(rows)) == clean()


def test_rows_and_cells_are_those_of_the_sheet():
    network = network_of(orders([["Title"], HEADER, FIRST, [], SECOND], top=4, left=3))
    assert [network.cell(order, "due") for order in network.orders] == ["G6", "G8"]
    assert network.places["Orders"].header_row == 5
    assert network.setting_cells == {"periods": "B2", "start": "B3"}


def test_a_customer_called_total_is_a_customer():
    given = put(changed("Nodes", 5, node="Total", type="customer"), "Orders", 2, order=None)
    put(given, "Orders", 2, customer="Total", quantity=1250)
    assert network_of(given).orders[1].customer == "Total"
    assert only(put(given, "Orders", 2, due=None)).startswith("Orders!E3: Due is blank")
    assert "Material is blank" in only(put(given, "Orders", 2, due=9, material=None, quantity=7))


def test_a_last_resource_called_total_is_a_total_only_if_it_adds_up():
    rows = [["resource", "capacity"], ["Drums", 5], ["Drivers", 7]]
    assert len(network_of(tables(Resources=[*rows, ["Total", 12]])).resources) == 2
    assert len(network_of(tables(Resources=[*rows[:2], ["Total", 5]])).resources) == 1
    assert len(network_of(tables(Resources=[*rows, ["Total", 30]])).resources) == 3


def test_an_incomplete_row_is_never_dropped():
    for row in (["SO-3"], [None, None, None, 77]):
        outcome = reading(orders([HEADER, *BODY, [], row]))
        assert {"B5", "C5", "E5"} <= {problem.cell for problem in outcome.problems}
        assert outcome.network is None


def test_an_excel_table_keeps_out_its_totals_and_what_stands_beside_it():
    aside = [None, "order", "customer", "quantity"]
    rows = [HEADER + aside, [*FIRST, None, "x", "y", 1], ["Count", 1, 1, 1250, 4], SECOND]
    table = TableArea("Orders", Area(1, 1, 3, 6), has_totals=True)
    outcome = reading(orders(rows, tables=(table,)))
    assert (outcome.network, outcome.problems) == (clean(), ())


def test_rows_and_columns_that_touch_an_excel_table_count():
    table = TableArea("Orders", Area(1, 1, 2, 5))
    assert network_of(orders([HEADER, *BODY], tables=(table,))) == clean()


def test_a_second_table_beside_the_first_is_not_read_silently():
    rows = [[*row, None, *row] for row in (HEADER, *BODY)]
    assert only(orders(rows), "warning").startswith("Orders!H1: 'order' stands apart")


def test_a_merged_cell_holds_for_every_row_that_it_spans():
    rows = [["Open orders"], HEADER, FIRST, ["SO-2", None, None, *SECOND[3:]]]
    merged = (Area(1, 1, 1, 6), Area(3, 2, 4, 2), Area(3, 3, 4, 3))
    assert network_of(orders(rows, merged=merged)) == clean()


def test_a_record_two_rows_tall_counts_once():
    merged = tuple(Area(top, k, top + 1, k) for k in range(1, 7) for top in (1, 3))
    assert network_of(orders([HEADER, [], FIRST, [], SECOND], merged=merged)) == clean()


def test_a_header_of_two_rows_with_merged_cells_is_one_header():
    rows = [[*HEADER[:4], "Terms"], [None] * 4 + HEADER[4:], *BODY]
    merged = (*(Area(1, k, 2, k) for k in range(1, 5)), Area(1, 5, 1, 6))
    assert network_of(orders(rows, merged=merged)) == clean()


def test_data_above_the_header_or_under_another_header_is_an_error():
    sorted_in = reading(orders([*BODY, HEADER]))
    assert sorted_in.network is None
    assert [problem.cell for problem in sorted_in.problems] == ["A1", "A2"]
    swapped = [[*row[:3], row[4], row[3], row[5]] for row in (HEADER, [*SECOND[:3], 7, 8, 9])]
    assert only(orders([HEADER, FIRST, *swapped])).startswith("Orders!A3: This is a second header")


def test_the_users_columns_are_kept():
    network = network_of(changed("Disruptions", Note="Call Ann", Owner=7))
    assert network.disruptions[0].extra == {"Note": "Call Ann", "Owner": 7}


def test_a_table_may_have_no_rows_but_a_required_one_needs_its_header():
    assert network_of(orders([HEADER, [None] * 6])).orders == ()
    assert network_of(tables(Pipeline=[])).pipeline == ()
    assert "Orders has no header" in only(orders([]))
    assert "Orders has no header" in only(orders(BODY))


@pytest.mark.parametrize(
    ("heading", "severity", "words"),
    [
        ("Capacty", "error", "Did you mean 'Capacity'?"),
        ("capacities", "error", "Did you mean 'Capacity'?"),
        ("Max capacity", "warning", "Did you mean 'Capacity'?"),
        ("cap", "warning", "Did you mean 'Capacity'?"),
        ("Price", "warning", "Arcs has no column 'Price'"),
        ("Cost", "error", "second Cost column"),
        ("Cost (old)", "warning", "only F1 is read"),
    ],
)
def test_a_heading_that_is_nearly_ours_is_never_ignored(heading, severity, words):
    given = tables()
    given["Arcs"][0][6] = heading
    problem = only(given, severity)
    assert problem.startswith("Arcs!G1: ")
    assert words in problem


@pytest.mark.parametrize("heading", ["Quantty", "Order quantity", "Qty", "Amount"])
def test_a_missing_column_gives_one_message(heading):
    problem = only(orders([[*HEADER[:3], heading, *HEADER[4:]], *BODY]))
    assert "'Quantity'" in problem


def test_sheet_names_match_loosely_and_near_misses_are_reported():
    def renamed(old, new):
        return {new if name == old else name: rows for name, rows in tables().items()}

    assert network_of(renamed("Orders", " ORDERS_")) == clean()
    assert "Did you mean 'Recipes'" in only(renamed("Recipes", "Recipe"))
    assert "Did you mean 'Nodes'" in only(renamed("Nodes", "Nodse"))
    assert "Did you mean 'Inventory'" in only(renamed("Inventory", "Inventory 2027"), "warning")
    assert "'Orders (2)' is not read" in only(tables(**{"Orders (2)": BODY}), "warning")
    assert "Rename or delete one" in only(tables(orders=[HEADER]))
    own = dict.fromkeys(["Notes", "OrderPlan", "Stock", "Promise an order", "Start", "Runs"], BODY)
    assert reading(tables(**own)).problems == ()


def test_every_missing_sheet_is_named_in_one_message():
    assert "Settings, Orders, Nodes and Arcs are missing" in only({"Budget": BODY})
    assert only(tables(Nodes=None)).startswith("Nodes: The sheet Nodes is missing")
    assert "results of a plan" in only({"Summary": [], "OrderPlan": []})


def test_a_unit_of_time_in_a_heading_is_honoured():
    given = with_settings(tables(), period="week")
    given["Arcs"][0][4] = "Lead time (days)"
    assert only(given, "warning").startswith("Arcs!E1: Lead time is marked 'days'")
    assert network_of(given).arcs[0].lead_time == pytest.approx(2 / 7)
    assert reading(with_settings(given, period="day")).problems == ()


@pytest.mark.parametrize("note", ["per week", "t/month", "000s", "%"])
def test_a_unit_that_is_not_converted_gets_a_warning(note):
    given = tables()
    given["Arcs"][0][6] = f"Capacity ({note})"
    assert "read as they stand" in only(given, "warning")


def test_a_share_under_a_percent_heading():
    for cell in (80, 0.8, "80%"):
        given = changed("Inventory", **{"Keep share (%)": cell})
        assert network_of(given).inventory[0].keep_share == 0.8
