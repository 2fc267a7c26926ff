"""Finds where a model is only loosely joined: a block of columns for each product.

Any labelling of the columns gives a valid split, since a row that holds two labels is shared.
The data only decide how good the split is.
"""

from dataclasses import dataclass

import numpy as np

from scxl.common.arrays import Bools, Ints
from scxl.network.layout import Layout
from scxl.solve import sparse
from scxl.solve.compiler import MatrixCompiler
from scxl.solve.matrix import Matrix

SHARED = -1
"""The label of what belongs to no one product."""
MOST_BLOCKS = 2_500
"""Each block is a row of the master, so beyond this products share one."""
SPREADS = 4
"""How many rows a column can lie from a balance: a delivery, its backlog, a cancellation."""


@dataclass(frozen=True, eq=False)
class Partition:
    of_column: Ints
    of_row: Ints
    """The block of each, or SHARED."""
    is_balance: Bools
    """By row."""

    @property
    def sizes(self) -> Ints:
        """The number of columns in each block."""
        return np.bincount(self.of_column[self.of_column != SHARED])


def partition(compiler: MatrixCompiler, matrix: Matrix) -> Partition:
    balances = compiler.rules["balance"]
    of_row = np.full(len(matrix.row_lower), SHARED)
    of_row[balances] = _products(compiler.model.data.layout)[compiler.balance_keys[:, 0]]
    is_balance = np.zeros(len(of_row), dtype=bool)
    is_balance[balances] = True
    columns = sparse.csr_array(matrix.rows.T)
    of_column = _extremes(columns, of_row)[1]
    for _ in range(SPREADS):
        least, most = _extremes(matrix.rows, of_column)
        spread = _extremes(columns, np.where((least == most) & ~is_balance, most, SHARED))[1]
        of_column = np.where(of_column == SHARED, spread, of_column)
    own = of_column != SHARED
    of_column[own] = np.unique(of_column[own], return_inverse=True)[1] % MOST_BLOCKS
    least, most = _extremes(matrix.rows, of_column + 1)
    return Partition(
        of_column, np.where((least == most) & (most > 0), most - 1, SHARED), is_balance
    )


def members(labels: Ints, count: int) -> list[Ints]:
    """The positions that have each block's label."""
    order = np.argsort(labels, kind="stable")
    return np.split(order, np.searchsorted(labels[order], np.arange(count)))[1:]


def _products(layout: Layout) -> Ints:
    """For each stock point, the one product that its goods can be sold as, or SHARED."""
    materials = np.unique([material for _, material in layout.stock_points], return_inverse=True)[1]
    pairs = [
        (taken.stock_point, made.stock_point)
        for activity in layout.activities.values()
        for legs in activity.legs
        for made in legs
        if made.units > 0
        for taken in legs
        if taken.units < 0
    ]
    source, target = np.array(pairs, dtype=np.int64).reshape(-1, 2).T
    least, most = np.full(len(materials), len(materials)), np.full(len(materials), SHARED)
    least[layout.markets] = most[layout.markets] = materials[layout.markets]
    while (least[target] < least[source]).any() or (most[target] > most[source]).any():
        np.minimum.at(least, source, least[target])
        np.maximum.at(most, source, most[target])
    return np.where(least == most, most, SHARED)


def _extremes(rows: sparse.csr_array, labels: Ints) -> tuple[Ints, Ints]:
    """The lowest and highest label in each row, passing over SHARED. The highest may be that."""
    filled = np.flatnonzero(np.diff(rows.indptr))
    held, beyond = labels[rows.indices], labels.max(initial=0) + 1
    least, most = np.full(rows.shape[0], beyond), np.full(rows.shape[0], SHARED)
    if len(filled):
        starts = rows.indptr[filled]
        least[filled] = np.minimum.reduceat(np.where(held == SHARED, beyond, held), starts)
        most[filled] = np.maximum.reduceat(held, starts)
    return least, most
