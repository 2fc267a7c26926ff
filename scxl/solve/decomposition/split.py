"""A model cut into its blocks and its core: the shared rows, and the columns of no block."""

from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import TypeVar

import numpy as np

from scxl.common.arrays import Bools, Floats
from scxl.common.system import cores
from scxl.solve.clock import Clock
from scxl.solve.decomposition.blocks import ProductBlock, Proposal, blocks_of
from scxl.solve.decomposition.master import with_breaches
from scxl.solve.decomposition.partition import SHARED, Partition
from scxl.solve.highs import Lp
from scxl.solve.matrix import Matrix

Answer = TypeVar("Answer")
PENALTY = 30
"""Breaking a shared row first costs this many times a high price, for each unit of goods."""


class Split:
    def __init__(self, matrix: Matrix, partition: Partition) -> None:
        self.matrix, self.partition = matrix, partition
        self.blocks = blocks_of(matrix, partition)
        self.rows = np.flatnonzero(partition.of_row == SHARED)
        self.columns = own = np.flatnonzero(partition.of_column == SHARED)
        """Those of the core."""
        shared = matrix.rows[self.rows]
        self.core = Matrix(
            *(matrix.objective[own], matrix.lower[own], matrix.upper[own], matrix.integer[own]),
            *(matrix.period[own], matrix.line[own], shared[:, own]),
            *(matrix.row_lower[self.rows], matrix.row_upper[self.rows]),
        )
        in_block = partition.of_column[shared.indices] != SHARED
        row = np.repeat(np.arange(len(self.rows)), np.diff(shared.indptr))[in_block]
        self.draw: Floats = np.bincount(row, shared.data[in_block], len(self.rows)).astype(float)
        """On each shared row, if every column of the blocks were 1."""
        largest = np.zeros(len(self.rows))
        np.maximum.at(largest, row, np.abs(shared.data[in_block]))
        rates = np.abs(matrix.objective[~matrix.integer])
        high = np.quantile(rates[rates > 0], 0.99) if rates.any() else 1.0
        self.penalties = PENALTY * high / np.where(largest > 0, largest, np.inf)
        """For breaking each shared row; 0 where no block is in it, and it may not be broken."""
        self.capacities = self._joined_to(~partition.is_balance[self.rows] & (self.penalties > 0))
        """The shared rows that limit the blocks, rather than supply them with goods."""

    def each(
        self, work: Callable[[ProductBlock], Answer], among: Sequence[ProductBlock] = ()
    ) -> list[Answer]:
        """On all cores. A block's answer does not depend on the order."""
        if cores() == 1:
            return list(map(work, among or self.blocks))
        with ThreadPoolExecutor(cores(), "scxl") as pool:
            return list(pool.map(work, among or self.blocks))

    def _joined_to(self, rows: Bools) -> Bools:
        """With the rows that share a column of the core with them, such as those of overtime."""
        pattern = abs(self.core.rows)
        while ((more := rows | (pattern @ (pattern.T @ rows) > 0)) != rows).any():
            rows = more
        return rows

    def usage(self, mix: Iterable[tuple[Proposal, float]]) -> Floats:
        total = np.zeros(len(self.rows))
        for proposal, weight in mix:
            total[proposal.rows] += weight * proposal.usage
        return total

    def prices_for(self, usage: Floats, ceilings: Floats, clock: Clock) -> Floats | None:
        """What the core would charge for one more unit, if the blocks drew so much on it."""
        core = self.core
        drawn = replace(core, row_lower=core.row_lower - usage, row_upper=core.row_upper - usage)
        lp = Lp(with_breaches(drawn, ceilings))
        return lp.row_duals() if lp.solve(clock) else None
