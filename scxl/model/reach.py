"""Prunes the purchases, shipments and runs that could never be more than zero."""

import numpy as np

from scxl.common.arrays import Bools
from scxl.network.layout import Layout
from scxl.network.scenario import Scenario

MOST_PASSES = 30
"""Each pass is valid on its own, so stopping early only leaves a few idle variables."""


class Reach:
    """Strikes out, until nothing changes, what has nothing to take or nowhere to put it.

    Starting from everything keeps loops that feed themselves within a period.
    """

    def __init__(self, scenario: Scenario, layout: Layout, allowed: dict[str, Bools]) -> None:
        self.layout = layout
        self.alive = dict(allowed)
        self.wanted = np.zeros(layout.given.shape, dtype=bool)
        self.wanted[[*layout.stores, *layout.disposal_costs]] = True
        for order in scenario.orders:
            self.wanted[layout.markets[order.market], order.first - 1] = True
        self.wanted = np.logical_or.accumulate(self.wanted, axis=1)
        self.wanted[layout.markets] |= scenario.forecast > 0
        self._legs = {name: self._leg_arrays(name) for name in allowed}
        for _ in range(MOST_PASSES):
            self.present, needed = self._ends_of_the_living()
            if not self._strike_out(needed):
                break

    def _leg_arrays(self, name: str) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Each leg's row, whether it gives, and its flat (stock point, period) by start."""
        activity, periods = self.layout.activities[name], self.layout.periods
        flat = [
            (k, leg.stock_point, leg.units > 0)
            for k, legs in enumerate(activity.legs)
            for leg in legs
        ]
        row, stock_point, gives = np.array(flat, dtype=np.int64).reshape(-1, 3).T
        ends = np.minimum(activity.ends[row], periods) - 1
        when = np.where(gives[:, None], ends, np.arange(periods))
        return row, gives.astype(bool)[:, None], stock_point[:, None] * periods + when

    def _ends_of_the_living(self) -> tuple[Bools, Bools]:
        present, needed = self.layout.given > 0, self.wanted.copy()
        for name, (row, gives, place) in self._legs.items():
            living = self.alive[name][row]
            present.ravel()[place[living & gives]] = True
            needed.ravel()[place[living & ~gives]] = True
        stores = self.layout.stores
        present[stores] = np.logical_or.accumulate(present[stores], axis=1)
        return present, needed

    def _strike_out(self, needed: Bools) -> bool:
        struck = False
        for name, (row, gives, place) in self._legs.items():
            stuck = ~np.where(gives, needed.ravel()[place], self.present.ravel()[place])
            if (yields := self.layout.activities[name].yields) is not None:
                stuck &= ~(gives & (yields[row] == 0))  # It makes nothing, so needs no outlet.
            leg, period = np.nonzero(stuck & self.alive[name][row])
            if len(leg):
                self.alive[name] = self.alive[name].copy()
                self.alive[name][row[leg], period] = False
                struck = True
        return struck
