"""A stress test can be narrowed, and what it skips is what it would have found."""

import pytest

from scxl.studies.stress.scope import Footprint
from scxl.studies.stress.study import UNUSED
from tests.model.tangles import tangle
from tests.model.tangles2 import tangle2
from tests.studies.helpers import error_of
from tests.studies.test_stress import CHAIN, ranking, stress
from tests.support import network

GROUPED = CHAIN | {"format": 2, "nodes": "W warehouse group=Depots; S supplier group=Vendors"}


@pytest.mark.parametrize(
    ("scope", "types"),
    [
        ({"type": "Supplier"}, ["supplier"]),
        ({"group": "depots"}, ["route", "route", "route", "stock", "warehouse"]),
        ({"type": "route", "group": "Vendors"}, ["route"]),
    ],
)
def test_it_is_narrowed_to_a_type_or_a_group(scope, types):
    found = ranking(stress(network(**GROUPED), **scope))
    assert sorted(row["type"] for row in found.values()) == types


def test_a_scope_that_is_misspelt_or_empty_is_refused():
    source = network(**GROUPED)
    assert "Did you mean 'Depots'?" in error_of(stress(source, group="Depotts"))
    assert "Choose from supplier" in error_of(stress(source, type="lorry"))
    assert "no outage of the type 'plant'" in error_of(stress(source, type="plant", group="Depots"))


@pytest.mark.parametrize(("make", "seed"), [(tangle, 1), (tangle2, 0)])
def test_skipping_changes_no_figure(monkeypatch, make, seed):
    source = network(**make(seed))
    quick = ranking(stress(source, length=2))
    monkeypatch.setattr(Footprint, "avoids", lambda *_: False)
    full = ranking(stress(source, length=2))
    assert sum(UNUSED in (row["note"] or "") for row in quick.values()) >= 5
    for name, row in full.items():
        for figure in ("status", "profit_loss", "time_to_survive"):
            assert quick[name][figure] == pytest.approx(row[figure], abs=1e-4), name
