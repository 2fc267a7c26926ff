"""Purchase agreements: totals over runs of consecutive periods."""

import numpy as np

from scxl.common.arrays import Floats
from scxl.model.core import Key, LinearTerms, Model
from scxl.model.family import Family, limited_rows
from scxl.network.scenario import Scenario


def families(scenario: Scenario) -> dict[str, Family]:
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


def constrain(model: Model) -> None:
    """A window's total is what is bought in its periods."""
    network, buy = model.scenario.network, model.variables["buy"]
    length = model.scenario["Supply.window"].astype(int)
    offer = {(row.supplier, row.material): k for k, row in enumerate(network.supply)}

    def bought(row: int | None, first: int, last: int) -> LinearTerms:
        keys = ((row, period) for period in range(first, last + 1)) if row is not None else ()
        return [buy[key] for key in keys if key in buy]

    def window(key: Key) -> LinearTerms:
        row, first = key
        return bought(row, first, first + length[row, first - 1] - 1)

    sellers = [offer.get((row.supplier, row.material)) for row in network.open_windows]
    model.define("purchase_window", "window", window)
    model.define("open_purchase_window", "open_window", lambda k: bought(sellers[k[0]], 1, k[1]))
