"""With `end_penalty` `replacement`: stock is rebuilt, orders come first, and a loss costs."""

import math
import random
import re

import pytest

from tests.model.tangles2 import tangle2
from tests.model.worked import solved
from tests.support import network

STORE = "W B initial=10"
BOUGHT = {"supply": "S B cost=4", "arcs": "S W B cost=1; W C B", "inventory": STORE}
MADE = {
    "supply": "S A cost=4",
    "arcs": "S P A; P W B cost=1; W C B",
    "recipes": "R A -1; R B 1",
    "production": "P R cost=2",
    "inventory": STORE,
}
BY_LANE = BOUGHT | {"arcs": "W C B"}
CREW = MADE | {"usage": "Crew Production 1"}

# Each can bring 10 of B to W within four periods, for less than 30 a unit.
WAYS = {
    "bought": BOUGHT,
    "made": MADE,
    "free": BOUGHT | {"supply": "S B", "arcs": "S W B; W C B"},
    "a little at a time": BOUGHT
    | {"supply": "S B cost=4 capacity=2.5", "inventory": f"{STORE} holding_cost=0.5"},
    "free, a little at a time": BOUGHT
    | {
        "supply": "S B capacity=2.5",
        "arcs": "S W B; W C B",
        "inventory": f"{STORE} holding_cost=1",
    },
    "a poor yield": MADE | {"production": "P R cost=2 yield=0.5"},
    "a recycle": MADE | {"recipes": "R A -1; R B -1; R B 2", "production": "P R cost=2 yield=0.75"},
    "a by-product to scrap": MADE
    | {"recipes": "R A -1; R B 1; R Whey 9", "materials": "Whey disposal_cost=1"},
    "a by-product that piles up": MADE
    | {"recipes": "R A -1; R B 1; R Dust 0.01", "inventory": f"{STORE}; P Dust"},
    "a solvent in a closed loop": MADE
    | {
        "recipes": "R A -1; R Clean -1; R B 1; R Dirty 1; Still Dirty -1; Still Clean 1",
        "production": "P R cost=2; P Still cost=1",
        "inventory": f"{STORE}; P Clean initial=20",
    },
    "an input that is only under way": MADE
    | {"supply": "", "arcs": "P W B cost=1; W C B", "pipeline": "P A 10 1"}
    | {"inventory": f"{STORE}; P A"},
    "a setup, beside larger targets": MADE
    | {"production": "P R cost=2 setup_cost=50"}
    | {"inventory": f"{STORE}; W X initial=500; W Y initial=500"},
    "a truck that is not full": BY_LANE | {"lanes": "S W truck_size=40 truck_cost=80"},
    "lots": BOUGHT | {"supply": "S B cost=4 multiple=5"},
    "overtime": CREW | {"resources": "Crew capacity=1.25 overtime=1 overtime_cost=3"},
    "a crew with a fixed cost": CREW | {"resources": "Crew capacity=20 fixed_cost=40"},
    "closed at the end": BOUGHT
    | {"calendar": "node=W start=2", "inventory": f"{STORE} holding_cost=1"},
    "only air is in time": BOUGHT | {"arcs": "S W B lead_time=9; S W B mode=air cost=6; W C B"},
}


def company(tables, **more):
    defaults = {"format": 2, "periods": 4, "end_penalty": "replacement", "late_penalty": 0}
    return network(**defaults | {"orders": "C B 10 1 price=100"} | tables | more)


def closing(result, node="W", material="B"):
    stock = result.tables["ClosingStock"]
    rows = stock[(stock.node == node) & (stock.material == material)]
    return rows.closing.sum()


def delivered(result):
    return result.tables["Deliveries"].quantity.sum()


def stopped(tables):
    """News that leaves no way to bring more."""
    return "Production.capacity set 0" if "production" in tables else "Supply.capacity set 0"


@pytest.mark.parametrize("way", WAYS)
def test_stock_is_rebuilt(way):
    result = solved(company(WAYS[way]))
    assert (delivered(result), closing(result)) == pytest.approx((10, 10))


@pytest.mark.parametrize("way", WAYS)
def test_an_order_worth_more_than_its_replacement_gets_the_stock(way):
    news = stopped(WAYS[way])
    result = solved(company(WAYS[way], orders="C B 10 1 price=30", disruptions=news))
    assert (delivered(result), closing(result)) == pytest.approx((10, 0))


@pytest.mark.parametrize("way", [way for way in WAYS if way != "free"])
def test_losing_stock_lowers_profit(way):
    exposed = company(WAYS[way], disruptions="'stock lost' node=W item=B")
    assert solved(exposed).profit < solved(exposed, "baseline").profit


def test_the_penalty_by_hand():
    # It lands at 5. Add 5%, and four periods of holding at 0.5.
    (store,) = company(BOUGHT, inventory=f"{STORE} holding_cost=0.5").inventory
    assert store.end_penalty == pytest.approx(5 + 0.25 + 2)


def test_a_typed_penalty_is_kept():
    stores = company(BOUGHT, inventory=f"{STORE} end_penalty=1; W X").inventory
    assert [store.end_penalty for store in stores] == [1, 0.01]


@pytest.mark.parametrize(
    "tables",
    [
        # It lands at 5, and the customer could be served for 1 by another way.
        BOUGHT | {"supply": "S B cost=4; S2 B cost=1", "arcs": "S W B cost=1; W C B; S2 C B"},
        # By sea it lands at 4.
        WAYS["only air is in time"],
        # Nothing can get to W, and B costs from 4 to 24 elsewhere.
        BOUGHT | {"arcs": "S W2 B cost=20; W C B"},
    ],
    ids=["a cheaper way", "too slow", "cut off"],
)
def test_a_thin_margin_is_enough(tables):
    thin = company(tables, orders="C B 10 4 price=5.1", disruptions=stopped(tables))
    assert delivered(solved(thin)) == pytest.approx(10)


def test_an_order_worth_less_than_its_replacement_may_wait():
    poor = company(BOUGHT, orders="C B 10 4 price=4.9", disruptions=stopped(BOUGHT))
    assert delivered(solved(poor)) == 0


def test_a_thin_margin_on_other_goods_does_not_stop_the_rebuilding():
    tables = WAYS["a little at a time"]
    other = {column: f"{tables[column]}; {row}" for column, row in OTHER_GOODS.items()}
    result = solved(company(tables | other, orders="C B 10 1 price=100; C X 1 1 price=1.001"))
    assert closing(result) == pytest.approx(10)


OTHER_GOODS = {"supply": "S X cost=1", "arcs": "S C X"}


def test_a_by_product_is_sold_although_a_run_costs_more():
    tables = MADE | {"recipes": "R A -1; R B 1; R Dust 0.01", "arcs": f"{MADE['arcs']}; P C Dust"}
    orders = "C B 0 1 price=100; C Dust 5 1 price=2"
    result = solved(company(tables, inventory="P Dust initial=5", orders=orders))
    assert delivered(result) == pytest.approx(5)


def test_stock_that_nothing_can_replace_is_sold_and_its_loss_costs():
    tables = {"arcs": "W C B", "inventory": STORE, "orders": "C B 5 1 price=0.004"}
    exposed = company(tables, disruptions="'stock lost' node=W value=5")
    assert delivered(solved(exposed)) == pytest.approx(5)
    assert solved(exposed).profit < solved(exposed, "baseline").profit


def chain(seed):
    """Stages with stock between them, and what a unit costs to bring through them all."""
    chance = random.Random(seed)
    cost, stages = chance.uniform(1, 9), range(chance.randint(1, 3))
    tables = {"supply": f"S M0 cost={cost}", "arcs": "S P0 M0", "periods": 8}
    tables |= {"inventory": "", "recipes": "", "production": ""}
    for k in stages:
        ratio, kept = chance.choice((0.2, 1, 3)), chance.choice((0.8, 1))
        making, freight = chance.uniform(0, 5), chance.uniform(0, 2)
        cost = (cost * ratio + making) / kept + freight
        to = "C" if k == stages[-1] else f"P{k + 1}"
        tables["recipes"] += f";R{k} M{k} {-ratio}; R{k} M{k + 1} 1"
        tables["production"] += f";P{k} R{k} cost={making} yield={kept}"
        tables["arcs"] += f";P{k} {to} M{k + 1} cost={freight} lead_time={chance.randint(0, 1)}"
        tables["inventory"] += f";P{k} M{k} initial=900 holding_cost={chance.uniform(0, 0.5)}"
    price = cost * chance.choice((1.01, 1.2, 3))
    return tables | {"orders": f"C M{len(stages)} 10 8 price={price}"}


@pytest.mark.parametrize("seed", range(12))
def test_the_three_properties_on_a_seeded_chain(seed):
    tables = chain(seed)
    usual = solved(company(tables))
    assert delivered(usual) == pytest.approx(10)
    assert usual.tables["ClosingStock"].closing.to_numpy() == pytest.approx(900)
    assert delivered(solved(company(tables, disruptions="Supply.capacity set 0"))) == pytest.approx(
        10
    )
    cheap_to_hold = tables | {"inventory": re.sub(r"holding_cost=[^;]*", "", tables["inventory"])}
    exposed = company(cheap_to_hold, disruptions="'stock lost' node=P0 value=50")
    assert solved(exposed).profit < solved(exposed, "baseline").profit


def test_every_penalty_is_a_positive_number_on_tangled_networks():
    for seed in range(25):
        tables = tangle2(seed) | {"end_penalty": "replacement"}
        for row in tables["inventory"]:
            row.pop("end_penalty", None)
        assert all(0 < store.end_penalty < math.inf for store in network(**tables).inventory)
