"""Purchase agreements: totals over runs of consecutive periods."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from scxl.common.arrays import Floats, Ints
from scxl.model.constraints import ConstraintBuilder, LinearTerms
from scxl.model.data import RuleContext, RuleData
from scxl.model.family import Family, Key, limited_rows
from scxl.network.scenario import Scenario


def prepare(context: RuleContext) -> RuleData:
    scenario, network = context.scenario, context.scenario.network
    offer = {(row.supplier, row.material): k for k, row in enumerate(network.supply)}
    sellers = [offer.get((row.supplier, row.material)) for row in network.open_windows]
    length = scenario["Supply.window"].astype(np.int64)
    return RuleData(_families(scenario), [partial(_totals, length=length, sellers=sellers)])


def _families(scenario: Scenario) -> dict[str, Family]:
    periods, capacity = scenario.periods, scenario["Supply.window_capacity"]
    fits = np.arange(periods) + scenario["Supply.window"] <= periods
    agreed = limited_rows(capacity) | (scenario["Supply.min_purchase"] > 0)

    begun = scenario.network.open_windows
    bought = np.array([window.bought or 0.0 for window in begun])
    ends = np.array([window.ends for window in begun], dtype=np.int64)
    most = [np.inf if w.window_capacity is None else w.window_capacity for w in begun]
    still_due = np.where(bought > 0, np.maximum(open_minimums(scenario) - bought, 0), 0)
    still_allowed = np.maximum(most - bought, 0)
    return {
        "window": Family.over(fits & agreed, upper=capacity),
        "open_window": Family.at(np.arange(len(begun)), ends, still_due, still_allowed).only(
            (ends >= 1) & (ends <= periods)
        ),
    }


def open_minimums(scenario: Scenario) -> Floats:
    return np.array([window.min_purchase or 0.0 for window in scenario.network.open_windows])


def _totals(model: ConstraintBuilder, length: Ints, sellers: Sequence[int | None]) -> None:
    """A window's total is what is bought in its periods. `sellers` are open windows' rows."""
    buy = model.variables["buy"]

    def bought(row: int | None, first: int, last: int) -> LinearTerms:
        keys = ((row, period) for period in range(first, last + 1)) if row is not None else ()
        return [buy[key] for key in keys if key in buy]

    def window(key: Key) -> LinearTerms:
        row, first = key
        return bought(row, first, first + length[row, first - 1] - 1)

    model.define("purchase_window", "window", window)
    model.define("open_purchase_window", "open_window", lambda k: bought(sellers[k[0]], 1, k[1]))
