"""Changes against the accepted plan, the freeze and the change penalty."""

from dataclasses import replace

import pytest

from scxl.planning.replanner import plan_network
from scxl.results.changes import accepted_actions
from tests.solve.networks import tangle
from tests.support import case, network

# The accepted plan uses the dear road (3 a unit) where rail (1 a unit) would now do.
TABLES = {
    "periods": 2,
    "late_penalty": 9,
    "supply": "S A",
    "arcs": "S C A mode=road cost=3; S C A mode=rail cost=1",
    "orders": "C A 10 1 price=20; C A 10 2 price=20",
    "accepted": "ship S A 1 10 to=C mode=road; ship S A 2 10 to=C mode=road",
}


def planned(**changes):
    return plan_network(network(**{**TABLES, **changes}), gap=0)


def shipped(result):
    table = result.tables["Shipments"]
    return sorted(zip(table["period"], table["mode"], table["quantity"].round(6), strict=True))


def accepting(source, result):
    return replace(source, accepted=accepted_actions(result.tables))


def test_changes_lists_what_differs():
    changes = planned().tables["Changes"].query("action == 'ship'")
    assert list(zip(changes["period"], changes["mode"], changes["change"], strict=True)) == [
        (1, "rail", 10),
        (1, "road", -10),
        (2, "rail", 10),
        (2, "road", -10),
    ]


def test_a_freeze_keeps_the_first_periods_only():
    result = planned(freeze=1)
    assert shipped(result) == [(1, "road", 10), (2, "rail", 10)]
    assert result.profit == pytest.approx(400 - 30 - 10)
    assert not result.problems


@pytest.mark.parametrize(
    ("penalty", "mode", "profit"), [(0.5, "rail", 400 - 20 - 40 * 0.5), (1.5, "road", 400 - 60)]
)
def test_a_move_is_made_only_if_it_pays_its_penalty(penalty, mode, profit):
    result = planned(change_penalty=penalty)
    assert shipped(result) == [(1, mode, 10), (2, mode, 10)]
    assert result.profit == pytest.approx(profit)


def test_a_disruption_overrides_the_freeze_and_the_results_say_so():
    result = planned(freeze=1, disruptions="Arcs.capacity set 6 mode=road end=1")
    assert shipped(result) == [(1, "road", 6), (2, "rail", 14)]
    (noted,) = result.tables["Changes"].query("note != ''").to_dict("records")
    assert (noted["period"], noted["mode"], noted["planned"]) == (1, "road", pytest.approx(6))
    assert "can no longer be followed" in result.problems[0].message


def test_a_conflict_is_not_blamed_on_the_freeze():
    result = planned(freeze=1, supply="S A capacity=4", orders="C A 10 1 firm=yes")
    assert result.status == "infeasible"
    assert "is firm, but is short by 6" in result.problems[0].message


def test_replanning_with_nothing_changed_changes_nothing():
    checked = 0
    for source in (case("silicone"), *map(tangle, range(10))):
        first = plan_network(source, explain=False)
        for settings in ({}, {"freeze": 2}, {"change_penalty": 0.1}) if first.has_plan else ():
            bound = replace(source, settings=replace(source.settings, **settings))
            again = plan_network(accepting(bound, first), explain=False)
            assert again.tables["Changes"].empty, settings
            assert again.profit == pytest.approx(first.profit), settings
        checked += first.has_plan
    assert checked >= 5


def test_a_loose_gap_does_not_loosen_the_freeze():
    def moved(gap):
        changes = plan_network(tangle(46), gap=gap, explain=False).tables["Changes"]
        return changes.query("note != ''")["change"].abs().sum()

    assert moved(0.2) == pytest.approx(moved(0))
    assert moved(0) > 0
