import pytest

from scxl.studies.compare.study import compare_network
from scxl.studies.fields import fields_of
from scxl.studies.registry import STUDIES
from tests.studies.helpers import exact, rows, shop
from tests.support import network

FIRE = "Production.capacity multiply 0.5 start=2 end=4"
OVERTIME = "Production.capacity add 5 start=2 end=4"


@pytest.fixture(scope="module")
def source():
    orders = ";".join(f"C B 10 {due} order=O{due}" for due in range(2, 6))
    return shop(
        disruptions=f"{FIRE}; {OVERTIME} scenario=overtime",
        orders=f"{orders}; C B 3 8 order=extra scenario=rush",
    )


@pytest.fixture(scope="module")
def study(source):
    return compare_network(source, gap=0)


def test_each_column_is_that_scenarios_own_summary(source, study):
    table = study.tables["Compare"].set_index("item")
    assert list(table) == ["baseline", "current", "overtime", "rush"]
    for name in table:
        figures = exact(source, name).figures
        for item in ("profit", "purchases", "late_penalties", "fill_rate"):
            assert table[name][item] == pytest.approx(figures[item])
    # After the fire 5, 10, 15 and 5 units are owed; the rush order earns 8 a unit.
    changes = [row["profit_change"] for row in rows(study, "Scenarios")]
    assert changes == pytest.approx([0, -35, 0, -35 + 3 * 8])
    assert study.headline.startswith("'overtime' earns the most")


def test_only_orders_whose_outcome_differs_are_listed(study):
    listed = {row["order"]: row for row in rows(study, "OrderDifferences")}
    assert list(listed) == ["O3", "O4", "O5", "extra"]
    assert (listed["O3"]["overtime"], listed["O3"]["current"]) == ("on time", "late by 1 period")
    assert (listed["extra"]["baseline"], listed["extra"]["rush"]) == ("not ordered", "on time")


def test_actions_are_ranked_by_how_much_they_differ():
    source = shop(
        arcs="S P A; P C B lead_time=1 mode=truck; P C B lead_time=1 mode=air cost=1",
        disruptions="Arcs.capacity set 3 mode=truck start=2 end=3",
    )
    actions = rows(compare_network(source, gap=0), "ActionDifferences")
    assert {(a["mode"], a["baseline"], a["current"], a["difference"]) for a in actions} == {
        ("truck", 60, 46, 14),
        ("air", 0, 14, 14),
    }


def test_a_difference_smaller_than_the_gaps_is_called_so():
    source = network(
        periods=1,
        cancel_penalty=0,
        supply="S B capacity=50",
        arcs="S C B",
        orders=";".join(f"C B {quantity} 1 price=10" for quantity in (13, 17, 19, 23, 29)),
        disruptions="Supply.cost add 0.01",
    )
    loose, tight = (compare_network(source, gap=gap) for gap in (0.3, 0))
    assert "smaller than the gaps" in loose.headline
    assert "'baseline' is smaller than the gaps" in rows(loose, "Scenarios")[1]["note"]
    assert "gaps" not in tight.headline


def test_a_scenario_with_no_plan_is_a_column_and_a_warning():
    study = compare_network(shop(orders="C B 10 2; C B 99 2 firm=yes scenario=big"))
    assert [row["status"] for row in rows(study, "Scenarios")][-1] == "infeasible"
    assert study.status == "optimal"
    assert {problem.severity for problem in study.problems} == {"warning"}
    assert "no plan for 'big'" in study.headline


def test_a_scenario_may_be_named_like_a_column():
    study = compare_network(shop(disruptions=f"{FIRE} scenario=Item"))
    for table in STUDIES["compare"].tables[1:4]:
        names = [field.name for field in fields_of(table, study.tables[table.name])]
        assert "Item (scenario)" in names


def test_with_nothing_to_compare_it_says_how_to_add_a_scenario():
    assert "Scenario column" in compare_network(shop(disruptions="")).headline


@pytest.mark.parametrize("interrupt", [False, True])
def test_a_stop_keeps_the_finished_scenarios(source, interrupt):
    def watcher(progress):
        if interrupt and progress.done == 2:
            raise KeyboardInterrupt
        return progress.done == 2

    study = compare_network(source, watcher=watcher)
    assert (study.stopped, study.status) == (True, "feasible")
    assert list(study.tables["Compare"]) == ["item", "baseline", "current"]


def test_lost_moved_and_withdrawn_orders_scrap_and_forecast_sales_are_compared():
    source = network(
        format=2,
        periods=3,
        end_penalty=0,
        materials="A disposal_cost=1",
        inventory="W A initial=20 holding_cost=2",
        arcs="W C A",
        sales="C A price=9 max_late=0 lost_penalty=3",
        forecast="C A 1 12",
        orders="C A 10 1 order=O1; C A 1 2 order=O2; C A 1 2 order=O3; C A 1 2 order=O4",
        disruptions="Arcs.capacity set 4 end=1; 'order withdrawn' ref=O2;"
        "'order moved' ref=O3 value=1; 'order moved' ref=O4 value=5",
    )
    study = compare_network(source, gap=0)
    assert {row["order"]: row["current"] for row in rows(study, "OrderDifferences")} == {
        "O1": "short, 4 of 10 delivered",
        "O2": "withdrawn",
        "O3": "on time, due in period 3",
        "O4": "due after the horizon",
    }
    actions = {r["action"]: (r["baseline"], r["current"]) for r in rows(study, "ActionDifferences")}
    assert actions == {"ship": (15, 5), "scrap": (5, 15), "sell forecast": (2, 0)}
    items = {row["item"]: row["current"] for row in rows(study, "Compare")}
    assert (items["lost_penalties"], items["disposal"], items["short_orders"]) == (18, 15, 1)


@pytest.mark.parametrize(("version", "unit"), [(1, "periods"), (2, "days")])
def test_a_delay_is_in_days_where_format_2_has_dates(version, unit):
    source = network(
        format=version,
        periods=4,
        start="2027-03-01",
        late_penalty=1,
        supply="S A",
        arcs="S C A",
        orders="C A 5 1 price=9",
        disruptions="Supply.capacity set 0 end=2",
    )
    (row,) = rows(compare_network(source, gap=0), "OrderDifferences")
    assert row["current"] == f"late by 2 {unit}"
