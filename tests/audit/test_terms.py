"""The audit and the planner each work out a scenario's figures, and must come to the same.

An audit that is too lax passes every valid plan, so only this comparison would show it.
"""

import numpy as np
import pytest

from scxl.audit.terms.scenario import Terms, reduced
from scxl.network.scenario import apply_scenario
from tests.model.tangles2 import tangle2
from tests.support import network


def disagreements(given, name):
    planner, terms = apply_scenario(given, name), Terms(given, name)
    horizon, periods = terms.horizon, terms.periods
    pairs = {
        "opening": (terms.opening, [row.initial or 0 for row in planner.network.inventory]),
        "on hold": (terms.on_hold, planner["Inventory.held"]),
        "lines": (terms.lines, [order.line for order in planner.orders]),
        "due": ([o.due for o in terms.orders], [order.row.due for order in planner.orders]),
        "freight": (terms.of("Arcs.cost"), planner["Arcs.cost"]),
        "yield": (terms.of("Production.yield", 1), planner["Production.yield"]),
        "forecast": (terms.forecast.sum(axis=0), planner.forecast.sum(axis=0)),
        "pipeline": [
            [sum(g.quantity for g in goods if max(g.arrives, 1) == t) for t in periods]
            for goods in (terms.pipeline, planner.network.pipeline)
        ],
    }
    for what, own in (("Arcs.lead_time", terms.lead_time), ("Production.duration", terms.duration)):
        is_open = terms.open_share(what.split(".")[0]) > 0
        pairs[what] = [np.minimum(periods + s, horizon + 1) * is_open for s in (own, planner[what])]
    for table in ("Arcs", "Lanes", "Supply", "Production"):
        what = f"{table}.capacity"
        pairs[what] = reduced(terms.of(what, np.inf), terms.open_share(table)), planner[what]
    return [
        what
        for what, (ours, theirs) in pairs.items()
        if np.shape(ours) != np.shape(theirs) or not np.allclose(ours, theirs)
    ]


@pytest.mark.parametrize("seed", range(60))
def test_both_read_a_seeded_network_alike(seed):
    given = network(**tangle2(seed))
    assert [disagreements(given, name) for name in ("baseline", "current")] == [[], []]
