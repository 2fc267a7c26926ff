import pytest

from scxl.network.scenario import apply_scenario
from scxl.studies.stress.study import stress_network
from scxl.studies.stress.survival import service_network
from tests.studies.helpers import error_of, exact, planned_tangles, rows, shop
from tests.support import network

CHAIN = {
    "periods": 10,
    "late_penalty": 1,
    "end_penalty": 3,
    "supply": "S A cost=2 capacity=10",
    "recipes": "Make A -1; Make B 1",
    "production": "P Make capacity=10 cost=1",
    "inventory": "P A initial=20; W B initial=30",
    "arcs": "S P A; P W B mode=truck; P W B mode=air cost=4; W C B",
    "orders": ";".join(f"C B 10 {due} price=10" for due in range(2, 11)),
}


def stress(source, **options):
    return stress_network(source, **({"gap": 0, "workers": 1} | options))


def ranking(study):
    return {row["element"]: row for row in rows(study, "Stress")}


def by_hand(tables, study, element, **changes):
    """The input with the element's rows of Outages typed under its own disruptions."""
    typed = [
        {column: value for column, value in row.items() if value not in ("", None)} | changes
        for row in rows(study, "Outages")
        if row["name"] == element
    ]
    return network(**(tables | {"disruptions": [*tables.get("disruptions", ()), *typed]}))


def missed(source, base):
    """The least quantity that is late, cancelled or unfilled, read from the plan's tables."""
    result = exact(service_network(apply_scenario(source), base))
    if not result.has_plan:
        return float("inf")
    orders, deliveries = result.tables["OrderPlan"], result.tables["Deliveries"]
    punctual = deliveries["period"] == deliveries["line"].map(orders.set_index("line")["due"])
    return orders["quantity"].sum() - deliveries["quantity"][punctual].sum()


@pytest.fixture(scope="module")
def chain():
    return stress(network(**CHAIN), length=7)


def test_every_site_and_route_is_ranked_by_profit_lost(chain):
    table = chain.tables["Stress"]
    assert list(table)[:3] == ["element", "profit_loss", "time_to_survive"]
    assert table["profit_loss"].is_monotonic_decreasing
    assert {name: row["time_to_survive"] for name, row in ranking(chain).items()} == {
        "S": 6,  # 50 in stock cover periods 2 to 6.
        "S to P": 6,
        "P": 4,  # The 30 at the warehouse cover periods 2 to 4.
        "P to W by truck": 10,
        "P to W by air": 10,
        "W": 1,
        "W to C": 1,
    }
    assert chain.status == "optimal"
    assert "Losing W costs the most" in chain.headline


@pytest.mark.parametrize(
    ("element", "typed"),
    [
        ("S", ["Supply.capacity multiply 0 node=S"]),
        ("P", ["Production.capacity multiply 0 node=P"]),
        ("W", ["Arcs.capacity set 0 node=W", "Arcs.capacity set 0 to=W"]),
        ("P to W by truck", ["Arcs.capacity set 0 node=P to=W mode=truck"]),
    ],
)
def test_results_agree_with_typing_the_outage(chain, element, typed):
    def outage(length, **changes):
        disruptions = [f"{row} start=1 end={length}" for row in typed]
        return exact(network(**(CHAIN | changes), disruptions=disruptions))

    row = ranking(chain)[element]
    loss = exact(network(**CHAIN)).profit - outage(7).profit
    assert loss > 0
    assert row["profit_loss"] == pytest.approx(loss)
    survived = row["time_to_survive"]
    assert outage(survived, late_penalty=None).status == "optimal"
    assert survived == 10 or outage(survived + 1, late_penalty=None).status == "infeasible"


def check_tangles(seeds, every=1):
    checked = 0
    for seed, tables, _, base in planned_tangles(seeds, accepted=[]):
        tables["arcs"] = [{"mode": "van"} | arc for arc in tables["arcs"]]
        source = network(**tables)
        study, best = stress(source, length=2), missed(source, base)
        for element, row in list(ranking(study).items())[::every]:
            typed = exact(by_hand(tables, study, element))
            assert typed.status == row["status"], (seed, element)
            if typed.has_plan:
                loss = pytest.approx(base.profit - typed.profit, abs=1e-4)
                assert row["profit_loss"] == loss, (seed, element)
            survived = row["time_to_survive"]
            if survived:
                assert missed(by_hand(tables, study, element, end=survived), base) <= best + 1e-5
            if survived < tables["periods"]:
                assert missed(by_hand(tables, study, element, end=survived + 1), base) > best + 1e-5
                checked += 1
    return checked


def test_seeded_networks_agree_by_hand_at_the_time_to_survive_and_one_period_more():
    assert check_tangles([1], every=3) >= 1


def test_time_to_survive_ignores_cost_and_end_stock_and_allows_what_was_missed_anyway():
    source = network(
        periods=6,
        late_penalty=0.01,
        supply="S A capacity=5",
        inventory="W A initial=10",
        arcs="S W A; W C A cost=100 lead_time=1",
        orders="C A 5 1 price=1; C A 5 3 price=1; C A 5 4 price=1; C A 5 6 price=1",
    )
    assert ranking(stress(source, length=1))["S"]["time_to_survive"] == 4


def test_an_order_that_may_not_be_late_counts_whole_when_it_is_cancelled():
    source = network(
        periods=4,
        cancel_penalty=0,
        supply="S A capacity=5",
        inventory="W A",
        arcs="S W A; W C A",
        orders="C A 10 4 price=1",
    )
    assert ranking(stress(source))["S"]["time_to_survive"] == 2


def test_a_minimum_that_only_costs_limit_does_not_stop_the_search():
    source = network(
        periods=4,
        end_penalty=1,
        late_penalty=1,
        supply="S A cost=1",
        inventory="W A initial=5",
        arcs="S W A min_shipment=20; W C A",
        orders="C A 5 1 price=9; C A 5 3 price=9",
    )
    assert ranking(stress(source))["S"]["time_to_survive"] == 2


def test_an_outage_with_no_plan_is_a_row_that_ranks_first():
    study = stress(network(**(CHAIN | {"orders": "C B 10 2 firm=yes price=5"})), length=3)
    first = rows(study, "Stress")[:3]
    assert [row["status"] for row in first] == ["infeasible", "infeasible", "optimal"]
    assert first[0]["profit_loss"] is None
    assert first[0]["note"]
    assert study.status == "optimal"


def test_an_outage_lifts_the_commitments_that_it_makes_impossible():
    study = stress(network(**(CHAIN | {"supply": "S A cost=2 committed=1"})), length=2)
    assert {row["status"] for row in rows(study, "Stress")} == {"optimal"}
    lifted = {row["name"] for row in rows(study, "Outages") if row["what"] == "Supply.committed"}
    assert lifted == {"S", "S to P"}


def test_a_route_with_no_mode_is_knocked_out_without_its_rivals():
    study = stress(shop(arcs="S P A; P C B lead_time=1; P C B lead_time=1 mode=air cost=1"))
    row = ranking(study)["P to C by no mode"]
    assert (row["time_to_survive"], row["profit_loss"]) == (8, pytest.approx(15))
    assert "blank mode" in study.problems[0].message


def test_workers_give_the_same_rows(chain):
    shared = stress(network(**CHAIN), length="1 week", workers=2)
    figures = ["element", "profit_loss", "time_to_survive"]
    assert (
        shared.tables["Stress"][figures].round(6).equals(chain.tables["Stress"][figures].round(6))
    )


def test_a_stop_keeps_the_finished_rows():
    source = network(**(CHAIN | {"periods": 60}))
    study = stress(source, watcher=lambda progress: (progress.done or 0) >= 1)
    assert (study.stopped, study.status) == (True, "feasible")
    assert 1 <= len(study.tables["Stress"]) < 7


def test_without_a_plan_to_start_from_the_study_says_so():
    assert stress(shop(orders="C B 99 2 firm=yes")).status == "infeasible"


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"length": 0}, "1 or more"),
        ({"length": "a while"}, "a while"),
        ({"workers": 0}, "1 or more"),
        ({"scenario": "curent"}, "Did you mean 'current'"),
    ],
)
def test_bad_arguments_say_the_fix(options, words):
    assert words in error_of(stress(shop(), **options))
