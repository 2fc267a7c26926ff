import pytest

from tests.model.tangles2 import tangle2
from tests.studies.helpers import exact, planned_tangles, rows
from tests.studies.test_stress import by_hand, ranking, stress
from tests.support import network

IMPORTER = {
    "format": 2,
    "periods": 8,
    "late_penalty": 1,
    "end_penalty": "replacement",
    "supply": "S A cost=2",
    "inventory": "W A initial=20",
    "lanes": "S W lead_time=9 mode=sea; W C",
    "pipeline": "W A 20 2 from=S ref=V1",
    "orders": ";".join(f"C A 10 {due} price=10" for due in range(2, 6)),
}


def survival(element, **changes):
    tables = {"format": 2, "periods": 6, "end_penalty": "replacement", "supply": "S A capacity=5"}
    tables |= {"inventory": "W A initial=10", "lanes": "S W; W C"}
    only = {"type": "supplier"} if element == "S" else {}
    return ranking(stress(network(**(tables | changes)), **only))[element]["time_to_survive"]


def test_an_overseas_supplier_costs_most_when_its_goods_are_late():
    study = stress(network(**IMPORTER), length=4)
    found = ranking(study)
    assert {name: row["time_to_survive"] for name, row in found.items()} == {
        "S": 8,
        "S to W by sea": 8,
        "W": 1,
        "W to C": 1,
        "stock at W": None,
        "goods under way from S": 2,  # The stock covers periods 2 and 3.
    }
    assert found["S"]["profit_loss"] == 0
    assert found["goods under way from S"]["profit_loss"] == pytest.approx(10 * 2 + 10 * 1)
    assert found["stock at W"]["note"] == "Service cannot be kept without it."
    assert "Losing stock at W costs the most" in study.headline
    for element, row in found.items():
        assert exact(by_hand(IMPORTER, study, element)).profit == pytest.approx(row["profit"])


def test_a_closed_plant_ships_nothing_either():
    tables = {"recipes": "Make A 1", "production": "P Make", "inventory": "P A initial=10"}
    tables |= {"lanes": "P C", "supply": "", "orders": "C A 5 3 price=1", "late_penalty": 1}
    assert survival("P", **tables) == 2


def test_a_lane_with_no_mode_keeps_its_trucks_beside_a_rival():
    lanes = "S W; W C truck_size=40 truck_cost=7; W C mode=air cost=5"
    tables = IMPORTER | {"lanes": lanes}
    found = ranking(stress(network(**tables), length=8))
    assert found["W to C by air"]["profit"] == pytest.approx(exact(network(**tables)).profit)
    assert found["W to C by no mode"]["profit_loss"] == pytest.approx(40 * 5 - 4 * 7)


@pytest.mark.parametrize(
    ("changes", "periods"),
    [
        ({"orders": "C A 20 4 late_penalty=1"}, 2),
        ({"orders": "C A 20 4 max_late=0 lost_penalty=0"}, 2),
        ({"orders": "C A 20 4 max_late=1 lost_penalty=0 late_penalty=0"}, 2),
        # With no outage the 40 are cancelled, as they cannot all come by period 2.
        ({"orders": "C A 40 1 max_late=1 late_penalty=1 cancel_penalty=1; C A 20 4"}, 2),
        # The 40 are late in full anyway, so only the 15 count.
        ({"orders": "C A 40 3 whole=yes late_penalty=1; C A 15 4 late_penalty=1"}, 3),
        # Serving the priority first would leave the other order late with no outage too.
        ({"orders": "C A 30 0 priority=1 late_penalty=1; C A 20 4 late_penalty=1"}, 2),
        ({"forecast": "C A 1 18 end=6"}, 3),  # The stock covers 3 a period for so long.
        ({"orders": "C A 20 4", "disruptions": "'stock held' node=W value=5 end=4"}, 1),
        ({"orders": "C A 20 3", "disruptions": "'order moved' value=1"}, 2),
        ({"orders": "C A 20 4", "disruptions": "'stock lost' node=W value=5"}, 1),
    ],
)
def test_time_to_survive_without_a_supplier_of_5_a_period_and_with_10_in_stock(changes, periods):
    assert survival("S", **changes) == periods


def test_a_delay_that_overfills_a_store_is_found_though_a_longer_one_does_not():
    tables = {"inventory": "W A capacity=5", "pipeline": "W A 10 2", "supply": "S A"}
    assert survival("goods under way to W", **tables, orders="C A 10 2") == 0


def test_format_1_keeps_its_rows_and_says_what_it_leaves_out():
    tables = {"periods": 3, "supply": "S A", "arcs": "S W A; W C A", "pipeline": "W A 5 2"}
    study = stress(network(**tables, inventory="W A initial=1", orders="C A 5 2 price=3"))
    assert {row["what"] for row in rows(study, "Outages")} == {"Supply.capacity", "Arcs.capacity"}
    assert "format 2 tests their delay too" in study.headline


def check_tangles(seeds, every=1):
    checked = 0
    for seed, tables, _, _ in planned_tangles(seeds, tangle2, accepted=[]):
        for table in ("arcs", "lanes"):
            tables[table] = [{"mode": "van"} | route for route in tables[table]]
        study = stress(network(**tables), length=2)
        assert study.status == "optimal", seed
        for element, row in list(ranking(study).items())[::every]:
            typed = exact(by_hand(tables, study, element))
            assert typed.status == row["status"], (seed, element)
            assert typed.profit == pytest.approx(row["profit"], abs=1e-3), (seed, element)
            assert (row["time_to_survive"] is None) == (row["type"] == "stock"), (seed, element)
            checked += 1
    return checked


def test_seeded_networks_agree_with_typing_each_outage():
    assert check_tangles([1], every=3) >= 4
