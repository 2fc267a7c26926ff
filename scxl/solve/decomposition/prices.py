"""The dual values that a split has found, so that explaining need not solve the whole model."""

import math

import numpy as np
from numpy.typing import ArrayLike

from scxl.common.arrays import Floats, Ints
from scxl.solve.clock import Clock
from scxl.solve.decomposition.blocks import ProductBlock
from scxl.solve.decomposition.master import Master
from scxl.solve.decomposition.partition import SHARED
from scxl.solve.decomposition.split import Split
from scxl.solve.highs import Lp

REOPENING_ROUNDS = 4


class PricedLp:
    """Stands in for the `Lp` of the whole model, with the shared rows at the prices of the bound.

    Those are as near the true dual values as the gap allows, so all its figures are estimates.
    """

    def __init__(self, split: Split, master: Master, prices: Floats) -> None:
        self.split, self.prices = split, prices
        self.lower, self.upper = split.matrix.lower.copy(), split.matrix.upper.copy()
        self.value = 0.0
        """The gain since the first solve."""
        self._row_duals: Floats | None = None
        self._first = self.lower, self.upper
        self._worths: list[float] = []
        self._mixed: dict[Master, float] = {}
        self._masters = [master]
        if split.capacities.any():  # With goods at their prices, a solve takes next to no time.
            core, blocks = split.core, len(split.blocks)
            self._masters.insert(0, Master(core, split.penalties, blocks, split.capacities, prices))
            self._masters[0].add(master.proposals)

    def bound(self, columns: Ints, lower: ArrayLike, upper: ArrayLike) -> None:
        self.lower[columns], self.upper[columns] = lower, upper

    def set_bounds(self, lower: Floats, upper: Floats) -> None:
        self.lower, self.upper, self._row_duals = lower.copy(), upper.copy(), None

    def solve(self, clock: Clock) -> bool:
        if self._row_duals is None:
            return self._price(clock)
        moved = (self.lower != self._first[0]) | (self.upper != self._first[1])
        self.value = 0.0
        for number in np.unique(self.split.partition.of_column[moved]).tolist():
            if number == SHARED:
                self.value += self._remixed(np.flatnonzero(moved[self.split.columns]), clock)
            else:
                lp = self._solved(self.split.blocks[number], clock)
                self.value += (lp.value if lp else math.nan) - self._worths[number]
        return not math.isnan(self.value)

    def row_duals(self) -> Floats:
        assert self._row_duals is not None
        return self._row_duals

    def column_duals(self) -> Floats:
        matrix = self.split.matrix
        return np.asarray(matrix.objective - matrix.rows.T @ self.row_duals())

    def _price(self, clock: Clock) -> bool:
        duals = np.zeros(len(self.split.matrix.row_lower))
        duals[self.split.rows] = self.prices

        def price(block: ProductBlock) -> float:
            if not (lp := self._solved(block, clock)):
                return math.nan
            duals[block.rows] = lp.row_duals()
            return lp.value

        self._worths, self.value = self.split.each(price), 0.0
        if np.isnan(self._worths).any():
            return False
        self._row_duals, self._first = duals, (self.lower.copy(), self.upper.copy())
        return True

    def _solved(self, block: ProductBlock, clock: Clock) -> Lp | None:
        block.limit(self.lower[block.columns], self.upper[block.columns])
        return block.solved_at(self.prices, clock)

    def _remixed(self, moved: Ints, clock: Clock) -> float:
        """What a master gains with the core's new bounds, from the proposals that it has."""
        own = self.split.columns
        master = next(each for each in self._masters if np.isin(moved, each.columns).all())
        reopened = np.flatnonzero((self._first[1][own] == 0) & (self.upper[own] > 0))
        if len(reopened):
            rows = np.unique(self.split.core.rows[:, reopened].nonzero()[0])
            self._propose_for(master, rows, clock)
        if len(reopened) or master not in self._mixed:
            self._mixed[master] = self._mix(master, *self._first, clock)
        return self._mix(master, self.lower, self.upper, clock) - self._mixed[master]

    def _mix(self, master: Master, lower: Floats, upper: Floats, clock: Clock) -> float:
        lp, own = master.lp, self.split.columns[master.columns]
        lp.bound(np.arange(len(own)), lower[own], upper[own])
        return lp.value if lp.solve(clock) else math.nan

    def _propose_for(self, master: Master, rows: Ints, clock: Clock) -> None:
        """No proposal so far uses what was closed, so the blocks in those rows are asked again."""
        users = [block for block in self.split.blocks if np.isin(block.shared_rows, rows).any()]
        prices, duals = self.prices.copy(), np.zeros(len(self.prices))
        for block in users:
            block.limit(self._first[0][block.columns], self._first[1][block.columns])
        for _ in range(REOPENING_ROUNDS if users else 0):
            if math.isnan(self._mix(master, self.lower, self.upper, clock)):
                return
            duals[master.kept] = master.lp.row_duals()[: master.kept.sum()]
            prices[rows] = duals[rows]
            answers = self.split.each(lambda block: block.propose(prices, clock), users)
            master.add([answer[0] for answer in answers if answer])
