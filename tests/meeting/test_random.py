"""Bridge, Actions and Calls are true of the plans of seeded networks, in both formats."""

from collections import Counter, defaultdict
from dataclasses import replace
from decimal import Decimal

import pytest

from scxl.common.wording import amount
from scxl.planning.baseline import answered
from scxl.planning.replanner import plan_network
from scxl.results.changes import accepted_actions
from scxl.results.frames import frame_of_rows
from scxl.results.meeting.actions import actions
from scxl.schema.results import PLAN_TABLES
from tests.model.tangles import tangle
from tests.model.tangles2 import tangle2
from tests.support import network

SEEDS = range(24)
BLOWS = ("Supply.capacity", "Arcs.capacity", "Production.capacity")


def struck(tables, seed):
    """A tangle's own news seldom changes its plan, so an outage is added."""
    blow = {"what": BLOWS[seed % 3], "change": "set", "value": 0, "end": 1 + seed % 2}
    soft = {"late_penalty": 2, "end_penalty": 9, "shortfall_penalty": 1}
    return soft | tables | {"disruptions": [*tables["disruptions"], blow], "accepted": []}


@pytest.fixture(scope="module", params=[tangle, tangle2])
def plans(request):
    found = []
    for seed in SEEDS:
        net = network(**struck(request.param(seed), seed))
        result, baseline = (
            plan_network(net, s, gap=0.01, explain=False) for s in (None, "baseline")
        )
        if result.has_plan and baseline.has_plan:
            found.append((net, answered(net, result, baseline), baseline))
    assert len(found) > len(SEEDS) / 3
    return found


def rows(result, table):
    return result.tables[table].to_dict("records")


def work(result):
    """Read from the tables, without the code under test."""
    found = defaultdict(float)
    for r in rows(result, "Shipments"):
        action = "buy" if r["from"].startswith("S") else "ship"
        found[action, r["from"], r["to"], r["mode"], r["material"], r["period"]] = r["quantity"]
    for r in rows(result, "Runs"):
        found["run", r["plant"], "", "", r["recipe"], r["period"]] = r["quantity"]
    for r in rows(result, "Trucks"):
        found["trucks", r["from"], r["to"], r["mode"], "", r["period"]] = r["trucks"]
    for r in rows(result, "ResourceUse"):
        found["overtime", "", "", "", r["resource"], r["period"]] = r["overtime"]
    for r in rows(result, "Disposals"):
        found["scrap", r["node"], "", "", r["material"], r["period"]] = r["quantity"]
    return found


def replayed(start, table):
    done, touched = defaultdict(float, start), Counter()
    for r in table.to_dict("records"):
        old = (r["action"], r["from"], r["to"], r["was_mode"], r["item"], r["was"])
        new = (r["action"], r["from"], r["to"], r["mode"], r["item"], r["starts"])
        if r["was"]:
            done[old] -= r["removed"]
            touched[old] += 1
        if r["starts"]:
            done[new] = r["added"] + done[new] * (r["change"] != "set")
            touched[new] += 1
        assert done[new if r["starts"] else old] == pytest.approx(r["total"], abs=1e-5)
        if r["total"]:
            assert amount(r["total"]) in r["sentence"]
    assert set(touched.values()) <= {1}
    assert table["period"].is_monotonic_increasing
    return done


def assert_same(one, other):
    keys = {*one, *other}
    assert {k: one[k] for k in keys} == pytest.approx({k: other[k] for k in keys}, abs=1e-4)


def test_the_bridge_adds_up_to_the_cent(plans):
    moved = set()
    for _, result, baseline in plans:
        bridge = rows(result, "Bridge")
        money = {row["item"]: Decimal(str(row["amount"])) for row in bridge}
        assert all(value == round(value, 2) for value in money.values())
        sums = {
            kind: sum(money[row["item"]] for row in bridge if row["kind"] == kind)
            for kind in ("cash", "stock", "notional")
        }
        assert money["baseline_profit"] + sum(sums.values()) == money["profit"]
        assert money["cash_and_stock"] == sums["cash"] + sums["stock"]
        for kind, total in sums.items():
            assert money[f"{kind}_change"] == total
            assert result.figures[f"{kind}_change"] == float(total)
        assert float(money["profit"]) == pytest.approx(result.profit, abs=0.005001)
        assert float(money["baseline_profit"]) == pytest.approx(baseline.profit, abs=0.005001)
        cash = [
            f["profit"] + f["end_penalties"] + f["shortfall_penalties"] + f["change_penalties"]
            for f in (result.figures, baseline.figures)
        ]
        assert float(sums["cash"]) == pytest.approx(cash[0] - cash[1], abs=0.010001)
        moved |= {item for item, value in money.items() if value}
    assert {"revenue", "customer_penalties", "stock_used_up", "stock_left_over"} <= moved


def test_actions_turn_the_baseline_into_the_plan(plans):
    for _, result, baseline in plans:
        assert_same(replayed(work(baseline), result.tables["Actions"]), work(result))
    seen = {row["change"] for _, result, _ in plans for row in rows(result, "Actions")}
    assert seen == {"new", "more", "less", "drop", "move"}


def test_actions_turn_the_accepted_plan_into_the_plan(plans):
    for net, result, baseline in plans:
        if accepted := accepted_actions(baseline.tables):
            against = answered(replace(net, accepted=accepted), result, None)
            assert against.figures["actions_against"] == "accepted plan"
            # What the accepted plan scrapped is not recorded, so the list has all scrapping.
            start = {key: value for key, value in work(baseline).items() if key[0] != "scrap"}
            assert_same(replayed(start, against.tables["Actions"]), work(result))


def test_with_no_reference_actions_are_all_that_is_done_by_a_period(plans):
    for net, result, _ in plans:
        table = frame_of_rows(PLAN_TABLES["Actions"], actions(net, result.tables, until=2))
        early = defaultdict(float, {key: q for key, q in work(result).items() if key[-1] <= 2})
        assert_same(replayed({}, table), early)


def test_purchases_go_where_their_shipments_do(plans):
    for _, result, _ in plans:
        for bought in rows(result, "Purchases"):
            key = (bought["supplier"], bought["material"], bought["period"])
            own = [
                r
                for r in rows(result, "Shipments")
                if (r["from"], r["material"], r["period"]) == key
            ]
            assert sum(r["quantity"] for r in own) == pytest.approx(bought["quantity"], abs=1e-5)
            assert set(bought["to"].split(", ")) == {r["to"] for r in own}
            assert bought["arrives"] == max(r["arrives"] for r in own)


def test_calls_are_the_lines_that_are_not_on_time(plans):
    for _, result, _ in plans:
        calls = rows(result, "Calls")
        affected = {r["line"]: r for r in rows(result, "OrderPlan") if r["status"] != "on time"}
        assert sorted(call["line"] for call in calls) == sorted(affected)
        assert result.tables["Calls"]["customer"].is_monotonic_increasing
        for call in calls:
            order = affected[call["line"]]
            parts = [r for r in rows(result, "Deliveries") if r["line"] == call["line"]]
            assert (call["promised"], call["new"]) == (order["due"], order["completed"])
            delivered = sum(r["quantity"] for r in parts)
            assert delivered + call["undelivered"] == pytest.approx(order["quantity"], abs=1e-5)
            early = [r for r in parts if r["period"] != call["new"]]
            assert bool(call["meanwhile"]) == bool(early)
    assert sum(len(result.tables["Calls"]) for _, result, _ in plans) > 20
