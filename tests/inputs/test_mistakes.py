"""Each mistake gets its sheet, its cell and a fix; each cause gets one message."""

from datetime import date, timedelta

import pytest

from scxl.common.cells import CellError, Grid, Percent
from scxl.inputs import limits
from scxl.inputs.reading import read_disruptions
from tests.inputs.forms import changed, clean, network_of, only, put, reading, tables, with_settings

ARC = {"from": "mine", "to": "Works", "mode": "RAIL", "material": "Quartz"}
DRIVERS = [["resource", "capacity"], ["Drivers", 5]]
WINDOW = [["supplier", "material", "ends"], ["Mine", "Silicone", 2]]


def settings(**values):
    return with_settings(tables(), **values)


def delay(**cells):
    return changed("Disruptions", what="Arcs.lead_time", **{"change": "add", **cells})


@pytest.mark.parametrize(
    ("given", "cell", "words"),
    [
        (changed("Orders", quantity=-5), "Orders!D2", "cannot be negative"),
        (changed("Arcs", cost=-1), "Arcs!F2", "without limit"),
        (changed("Orders", quantity="n/a"), "Orders!D2", "not a number"),
        (changed("Arcs", capacity="-"), "Arcs!G2", "not a number"),
        (changed("Arcs", capacity=1e30), "Arcs!G2", "leave the cell blank"),
        (changed("Orders", quantity=date(2027, 1, 2)), "Orders!D2", "date or time"),
        (changed("Orders", price=CellError("#DIV/0!")), "Orders!F2", "#DIV/0!"),
        (changed("Orders", order="#N/A"), "Orders!A2", "shows the error #N/A"),
        (changed("Orders", customer=None), "Orders!B2", "Customer is blank"),
        (changed("Orders", firm="maybe"), "Orders!G2", "yes or no"),
        (changed("Arcs", 4, **ARC), "Arcs!A5", "duplicate of row 2"),
        (changed("Nodes", 5, node="SHOP", type="customer"), "Nodes!A6", "duplicate of row 5"),
        (
            changed("Recipes", 3, recipe="Refine", material="Quartz", quantity=-1),
            "Recipes!B4",
            "repeats row 2",
        ),
        (changed("Arcs", committed=6000), "Arcs!H2", "Capacity allows only 5,000"),
        (changed("Arcs", min_shipment=6000), "Arcs!H2", "Min shipment needs 6,000"),
        (changed("Production", min_run=2501), "Production!D2", "allows only 2,500"),
        (changed("Supply", min_purchase=8001, window=2), "Supply!E2", "allows only 8,000"),
        (changed("Supply", min_purchase=9, window_capacity=8), "Supply!E2", "Window capacity"),
        (changed("Inventory", safety_stock=9001), "Inventory!E2", "allows only 9,000"),
        (changed("Inventory", end_target=9001), "Inventory!E2", "allows only 9,000"),
        (changed("Inventory", keep_share=80), "Inventory!E2", "from 0 to 1"),
        (changed("Arcs", to="Mine"), "Arcs!B2", "nothing enters a supplier"),
        (changed("Arcs", **{"from": "Shop"}), "Arcs!A2", "nothing leaves a customer"),
        (changed("Orders", customer="Depot"), "Orders!B2", "needs a customer here"),
        (changed("Inventory", node="Shop"), "Inventory!A2", "plant or warehouse"),
        (changed("Supply", supplier="Works"), "Supply!A2", "Nodes!B3"),
        (changed("Disruptions", node="Depot"), "Disruptions!C2", "selects nothing"),
        (changed("Disruptions", mode="rail"), "Disruptions!H2", "does not apply to Production"),
        (changed("Disruptions", node="all"), "Disruptions!C2", "leave the cell blank"),
        (changed("Disruptions", end=2), "Disruptions!E2", "before it starts"),
        (changed("Disruptions", what="Inventory.initial"), "Disruptions!B2", "not one of"),
        (changed("Disruptions", value="-20%"), "Disruptions!G2", "80% or 0.8"),
        (changed("Disruptions", value="+20%"), "Disruptions!G2", "120% or 1.2"),
        (changed("Disruptions", change="add", value=Percent(0.2)), "Disruptions!G2", "'multiply'"),
        (changed("Disruptions", change="set", value="3 days"), "Disruptions!G2", "not a number"),
        (delay(change="multiply", value="3 days"), "Disruptions!G2", "not a number"),
        (delay(mode="rail"), "Disruptions!H2", "node 'Works' and mode 'rail'"),
        (
            tables(
                Resources=DRIVERS,
                Usage=[["resource", "table", "node", "amount"], ["Drivers", "Arcs", "Shop", 1]],
            ),
            "Usage!C2",
            "selects nothing",
        ),
        (tables(OpenWindows=WINDOW), "OpenWindows!B2", "Supply has no row"),
        (tables(Recipes=None), "Production!B2", "Recipes lists none"),
        (settings(periods=20270301), "Settings!B3", "from 1 to 10,000"),
        (settings(periods=0), "Settings!B3", "from 1 to 10,000"),
        (settings(periods=None), "Settings!B3", "Periods is blank"),
        (tables(Settings=[["setting", "value"]]), "Settings!A2", "no Periods"),
        (tables(Settings=[["setting", "value"], ["Peroids", 9]]), "Settings!A2", "'Periods'"),
        (settings(PERIODS=9), "Settings!A4", "already set in B2"),
        (settings(period="month"), "Settings!B4", "30 days or 4 weeks"),
        (settings(period=7), "Settings!B4", "12 hours"),
        (settings(start=5), "Settings!B3", "not a date"),
        (settings(gap=5), "Settings!B4", "percentage"),
        (settings(encoding="klingon"), "Settings!B4", "not an encoding"),
        (settings(format=3, novelty=1, period="month"), "Settings!B4", "needs scxl 3.0"),
    ],
)
def test_a_mistake_is_named_with_its_cell(given, cell, words):
    problem = only(given)
    assert problem.startswith(f"{cell}: ")
    assert words in problem


@pytest.mark.parametrize(
    ("given", "words"),
    [
        (changed("Disruptions", node="Gone", active="no"), "selects nothing"),
        (changed("Disruptions", end=2, active=False), "before it starts"),
        (changed("Disruptions", change="set", value=-1), "sets 0"),
        (changed("Inventory", initial=9001), "allows only 9,000"),
        (changed("Inventory", safety_stock=9001, shortfall_penalty=1), "allows only 9,000"),
        (changed("Arcs", capacity=0, min_shipment=5), "allows only 0"),
        (put(changed("Production", min_run=2600), "Disruptions", 1, value=2), "allows only 2,500"),
        (changed("Nodes", capacity=5), "Capacity in Supply"),
        (changed("Recipes", quantity=1.5), "consumes nothing"),
        (settings(Author="Ann"), "not a setting"),
    ],
)
def test_what_can_still_be_planned_is_a_warning(given, words):
    assert words in only(given, "warning")


@pytest.mark.parametrize(
    ("given", "value"),
    [
        (delay(value="1 week"), 7),
        (delay(value="-36 h"), -1.5),
        (delay(change="set", value=3), 3),
        (delay(change="multiply", value="150%"), 1.5),
        (
            changed(
                "Disruptions", what="Inventory.keep_share", node=None, change="set", value="5%"
            ),
            0.05,
        ),
    ],
)
def test_a_disruptions_value_is_read_by_what_it_changes(given, value):
    assert network_of(given).disruptions[0].value == value


def test_ordinary_ways_to_say_blank_yes_and_no():
    arc = network_of(changed("Arcs", capacity="Unlimited", cost=" - ")).arcs[0]
    assert (arc.capacity, arc.cost) == (None, None)
    cells = ("Yes", True, 1.0, "x", "NO", False, 0, None)
    firm = [network_of(changed("Orders", firm=cell)).orders[0].firm for cell in cells]
    assert firm == [True] * 4 + [False] * 4


def test_settings_match_loosely_and_blank_ones_are_unset():
    given = settings(
        **{"Time limit (minutes)": 2, "GAP": "0,5%", "Period": "12 Hours", "gap": None}
    )
    found = network_of(given).settings
    assert (found.time_limit, found.gap, found.period) == (120, 0.005, timedelta(hours=12))


def test_all_mistakes_come_at_once():
    given = changed("Orders", quantity="x", customer="Shpo", due="soon")
    put(put(given, "Arcs", 1, cost=-1, committed=6000), "Disruptions", 1, end=1)
    found = {(p.table, p.cell) for p in reading(with_settings(given, periods="many")).problems}
    assert found == {
        *(("Orders", cell) for cell in ("B2", "D2", "E2")),
        *(("Arcs", cell) for cell in ("F2", "H2")),
        ("Disruptions", "E2"),
        ("Settings", "B3"),
    }


@pytest.mark.parametrize(
    ("cells", "start"),
    [
        (lambda k: {"quantity": f"{k} kg"}, "2027-03-01"),
        (lambda k: {"customer": "Shpo"}, "2027-03-01"),
        (lambda k: {"customer": f"Shop {k}"}, "2027-03-01"),
        (lambda k: {"customer": "Depot"}, "2027-03-01"),
        (lambda k: {"material": "Silicon"}, "2027-03-01"),
        (lambda k: {"price": CellError("#REF!")}, "2027-03-01"),
        (lambda k: {"due": date(2027, 3, 1) + timedelta(k)}, None),
        (lambda k: {"due": 46447 + k}, None),
        (lambda k: {"due": date(2027, 3, 1) + timedelta(k)}, "next Monday"),
    ],
)
def test_one_cause_gives_one_message(cells, start):
    given = settings(start=start)
    given["Orders"] += [list(given["Orders"][1]) for _ in range(98)]
    for row in range(1, 101):
        put(given, "Orders", row, **cells(row))
    assert len(only(given)) < 500


def test_a_broken_row_raises_no_false_alarm_elsewhere():
    assert only(changed("Production", plant=None)).startswith("Production!A2")
    assert only(changed("Nodes", 2, node=CellError("#REF!"))).startswith("Nodes!A3")


def test_too_many_rows_or_too_large_a_model_is_refused(monkeypatch):
    given = settings(periods=limits.PERIODS)
    given["Arcs"] += [["Mine", "Works", f"mode {k}", "Quartz"] for k in range(500)]
    monkeypatch.setattr("scxl.inputs.checks.size.memory", lambda: 8e9)
    assert "GB of memory, and this computer has 8.0 GB" in only(given)
    monkeypatch.setattr("scxl.inputs.checks.size.memory", lambda: 64e9)
    assert reading(given).network is not None
    monkeypatch.setattr(limits, "ROWS", 300)
    assert only(given).startswith("Arcs: Arcs has more than 300 rows")


def test_more_disruptions_are_checked_against_the_network():
    rows = [["What", "Node", "Start", "Change", "Value"]]
    good = Grid("Try", [*rows, ["arcs.lead time", "MINE", date(2027, 3, 5), "add", "2 days"]])
    first, added = network_of(read_disruptions(clean(), good)).disruptions
    assert first == clean().disruptions[0]
    assert (added.what, added.node, added.start, added.value) == ("Arcs.lead_time", "Mine", 5, 2)
    bad = Grid("Try", [*rows, ["Supply.cost", "Works", 1, "add", 2]], top=7, left=2)
    assert only(read_disruptions(clean(), bad)).startswith("Disruptions!C8: This row selects")
