"""Each kind of disruption, worked out by hand."""

from dataclasses import replace

import pytest

from scxl.network.expansion import expand
from scxl.schema.rows import Disruption
from scxl.schema.tables import DISRUPTABLE, TABLES
from tests.model.rules import RULES
from tests.model.worked import DIRECT, MADE, solved, worked
from tests.support import case, network

TAP = {
    "periods": 8,
    "late_penalty": 0,
    "supply": "S A capacity=12",
    "arcs": "S C A",
    "orders": "C A 1000 1 price=1",
}
"""All that can be had is sold, so the deliveries show the capacity in each period."""


@pytest.mark.parametrize(
    ("rows", "capacity"),
    [
        ("set 0 start=1 end=2", [0, 0, 12, 12, 12, 12, 12, 12]),  # Immediate.
        ("multiply 0.5 start=3 end=4", [12, 12, 6, 6, 12, 12, 12, 12]),  # Scheduled.
        ("add -5 start=6", [12, 12, 12, 12, 12, 7, 7, 7]),  # Permanent.
        # In by thirds, out by quarters.
        ("set 0 start=2 end=4 ramp_in=2 ramp_out=3", [12, 8, 4, 0, 3, 6, 9, 12]),
        ("set 0 end=2 ramp_in=3", [0, 0, 12, 12, 12, 12, 12, 12]),  # No start: full strength.
        ("set 0 start=0 end=3 ramp_in=3", [6, 3, 0, 12, 12, 12, 12, 12]),  # Under way already.
        ("add -99 start=7 ramp_in=1", [12, 12, 12, 12, 12, 12, 6, 0]),  # Never below 0.
        ("add 4 end=2; multiply 0.5 start=2 end=3", [16, 8, 6, 12, 12, 12, 12, 12]),
        ("multiply 0.5 start=2 end=3; add 4 end=2", [16, 10, 6, 12, 12, 12, 12, 12]),
        ("set 0 active=no", [12] * 8),
    ],
)
def test_how_a_disruption_acts_over_time(rows, capacity):
    disruptions = [f"Supply.capacity {row}" for row in rows.split(";")]
    assert delivered(network(**TAP, disruptions=disruptions)) == pytest.approx(capacity)


@pytest.mark.parametrize("change", ["set 0", "multiply 0"])
def test_an_unlimited_capacity_stays_unlimited_during_a_ramp(change):
    row = f"Arcs.capacity {change} start=2 end=4 ramp_in=1 ramp_out=2"
    assert delivered(network(**TAP, disruptions=row)) == pytest.approx([12, 12, 0, 0] + [12] * 4)


@pytest.mark.parametrize(
    ("scenario", "profit"),
    # 8 × 12, less 1 in every run, 2 outside the baseline and 4 in Fire, whose order earns 9 more.
    [("baseline", 95), ("current", 93), ("Fire", 98)],
)
def test_scenarios_choose_their_rows(scenario, profit):
    rows = ("-1 scenario=baseline", "-2", "-4 scenario=Fire")
    tables = TAP | {"orders": f"{TAP['orders']}; C A 1 1 price=10 scenario=Fire"}
    disrupted = network(**tables, disruptions=[f"Supply.capacity add {row} end=1" for row in rows])
    assert solved(disrupted, scenario).profit == pytest.approx(profit)


_TWO = DIRECT | {"periods": 2, "orders": "C A 10 1 price=10; C A 10 2 price=10"}
SWITCHED = {
    # Leaving in period 1 takes until period 4, so the goods wait and leave in 2: 100 − 2 × 10.
    "a later shipment overtakes a delayed one": worked(
        80,
        "",
        DIRECT,
        periods=4,
        late_penalty=1,
        arcs="S C A lead_time=1",
        disruptions="Arcs.lead_time add 2 end=1",
        orders="C A 10 1 price=10",
    ),
    # 0.6 × 3 = 1.8 rounds up to 2, where 1 × 3 would be 3: 100 − 2 × 10.
    "a span rounds up last": worked(
        80,
        "",
        MADE,
        periods=4,
        late_penalty=1,
        production="P AB duration=0.6",
        disruptions="Production.duration multiply 3",
        orders="C B 10 1 price=10",
    ),
    # Freight and holding in transit are at period 1's rates: 100 − 10 × (1 + 2 × 0.5).
    "freight is paid as it leaves": worked(
        80,
        "",
        DIRECT,
        periods=3,
        arcs="S C A lead_time=2 cost=1 holding_cost=0.5",
        disruptions="Arcs.cost set 9 start=2; Arcs.holding_cost set 9 start=2",
        orders="C A 10 3 price=10",
    ),
    # What leaves in period 1 still arrives after the route has closed.
    "goods under way are not stopped": worked(
        100,
        "",
        DIRECT,
        periods=2,
        arcs="S C A lead_time=1",
        disruptions="Arcs.capacity set 0 start=2",
        orders="C A 10 2 price=10",
    ),
    # The price goes by the period of delivery, so the first order waits for it: 20 × 15 − 10.
    "a price rise": worked(290, "", _TWO, late_penalty=1, disruptions="Sales.price add 5 start=2"),
    # Nothing comes; 10 are owed at 1, then 20 at 4.
    "a steeper late penalty": worked(
        -90,
        "",
        _TWO,
        late_penalty=1,
        disruptions="Supply.capacity set 0; Sales.late_penalty multiply 4 start=2",
    ),
    # Each order pays the penalty of the period in which it is first owed: 5 + 20.
    "a steeper cancel penalty": worked(
        -25,
        "",
        _TWO,
        cancel_penalty=5,
        disruptions="Supply.capacity set 0; Sales.cancel_penalty multiply 4 start=2",
    ),
    # Only the order due in period 2 doubles: 100 + 200.
    "a surge in demand": worked(300, "", _TWO, disruptions="Orders.quantity multiply 2 start=2"),
    # Both are first owed in period 1, but the carried one keeps its 10: 100 + 200.
    "a carried order keeps its quantity": worked(
        300,
        "",
        DIRECT,
        disruptions="Orders.quantity multiply 2",
        orders="C A 10 0 price=10 carried=yes; C A 10 0 price=10",
    ),
    # C has no Sales row, and takes 4 in period 1: 200 − 6.
    "a customer who takes less": worked(
        194, "", _TWO, late_penalty=1, disruptions="Sales.capacity set 4 node=C end=1"
    ),
    # Only the air route to C1 closes: 200 − 10 × 3.
    "selecting rows": worked(
        170,
        "",
        supply="S A",
        arcs="S C1 A mode=air; S C1 A mode=sea cost=3; S C2 A mode=air",
        disruptions="Arcs.capacity set 0 node=S to=C1 mode=air item=A",
        orders="C1 A 10 1 price=10; C2 A 10 1 price=10",
    ),
}


@pytest.mark.parametrize("name", SWITCHED)
def test_a_disruption_worked_by_hand(name):
    SWITCHED[name].check()


@pytest.mark.parametrize("what", [what for what in DISRUPTABLE if what != "Orders.quantity"])
def test_a_disruption_for_good_acts_like_the_typed_value(what):
    """Halves and then doubles the column in the case that is worked out for it."""
    rule = "Forecast.end" if what == "Forecast.quantity" else what  # That one cannot be blank.
    example = next(example for example in RULES.values() if rule in example.rules)
    table, column = what.partition(".")[0], DISRUPTABLE[what].attribute

    def halved(row):
        value = getattr(row, column, None)
        return replace(row, **{column: value / 2}) if value else row

    whole = example.network().as_typed()
    # An order's own terms are changed along with those in Sales.
    reached = ("Sales", "Orders") if table == "Sales" else (table,)
    half = replace(
        whole, **{TABLES[t].attribute: tuple(map(halved, whole.rows_of(t))) for t in reached}
    )
    twice = Disruption(
        what=what, change="multiply", value=2, node="C" if table == "Sales" else None
    )
    assert not example.agrees(solved(expand(half)))
    assert example.agrees(solved(expand(replace(half, disruptions=(twice,)))))


def test_a_delay_never_creates_goods():
    delayed = case("sea-delay")
    result = solved(delayed)
    shipments, stock = result.tables["Shipments"], result.tables["Stock"]
    at_sea = shipments[shipments["mode"] == "sea"]
    assert set(at_sea["arrives"] - at_sea["period"]) == {12, 18}
    closing = stock[stock["period"] == delayed.settings.periods]
    far = "Warehouse 2"
    opening = sum(store.initial for store in delayed.inventory if store.node == far)
    came, went = (shipments.loc[shipments[end] == far, "quantity"].sum() for end in ("to", "from"))
    assert closing.loc[closing["node"] == far, "quantity"].sum() == pytest.approx(
        opening + came - went
    )


def delivered(network):
    by_period = solved(network).tables["Deliveries"].groupby("period")["quantity"].sum()
    return by_period.reindex(range(1, network.settings.periods + 1), fill_value=0).tolist()
