"""A baseline that shares the model of the plan beside it."""

from unittest.mock import Mock

import pytest
from pandas.testing import assert_frame_equal

from scxl.planning.baseline import plan_with_baseline
from scxl.planning.replanner import plan_network
from scxl.solve import attempt
from tests.support import network

SHOP = {
    "periods": 4,
    "late_penalty": 1,
    "end_penalty": 0,
    "supply": "S A cost=1 capacity=10",
    "inventory": "W A holding_cost=0.1",
    "arcs": "S W A cost=1; W C A cost=1",
    "sales": "C A price=9",
    "orders": "C A 15 2; C A 15 3",
}


@pytest.mark.parametrize(
    ("news", "terms", "builds"),
    [
        ("what=Supply.capacity change=set value=4", {}, 1),
        ("what=Supply.cost change=add value=3", {}, 1),
        ("what=Supply.capacity change=set value=0 end=2", {}, 2),
        ("what=Arcs.fixed_cost change=set value=3", {}, 2),
        ("what=Arcs.lead_time node=S change=add value=1", {}, 2),
        ("what=Sales.price change=multiply value=100", {}, 2),
        ("what=Supply.capacity change=set value=4", {"sales": "C A price=9 priority=1"}, 2),
    ],
)
def test_the_baseline_is_the_one_that_is_planned_alone(monkeypatch, news, terms, builds):
    source = network(**SHOP | terms, disruptions=news, format=2)
    alone = plan_network(source, "baseline")
    build = Mock(wraps=attempt.build)
    monkeypatch.setattr(attempt, "build", build)
    result, baseline = plan_with_baseline(source, explain=False)
    assert build.call_count == builds and result.profit != baseline.profit == alone.profit
    for table in ("Purchases", "Shipments", "Stock", "Deliveries"):
        assert_frame_equal(baseline.tables[table], alone.tables[table])


def test_a_baseline_that_is_too_late_is_not_begun(monkeypatch):
    monkeypatch.setattr("scxl.planning.baseline.TOO_LATE", 0)
    source = network(**SHOP, disruptions="what=Supply.capacity change=set value=4")
    result, baseline = plan_with_baseline(source)
    assert result.has_plan and baseline is None and result.tables["Bridge"].empty
