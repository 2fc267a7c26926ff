"""Lets lots, trucks and whole orders be rearranged as batches: none, or at least one."""

from dataclasses import replace

import numpy as np

from scxl.common.arrays import Ints
from scxl.solve import sparse
from scxl.solve.matrix import Matrix, Switches

COUNTS = ("buy_lots", "ship_lots", "run_lots", "trucks", "deliver_whole")


def counts(matrix: Matrix) -> Ints:
    """The columns of lots, trucks and whole orders, but for lots whose amount has a switch."""
    every = np.arange(len(matrix.objective))
    found = np.concatenate([every[matrix.families.get(name, slice(0))] for name in COUNTS])
    ties = matrix.rows[matrix.row_lower == matrix.row_upper]
    switched = np.diff(ties[:, matrix.switches.amount].indptr) > 0
    return np.setdiff1d(found, ties[switched].indices)


def with_lot_switches(matrix: Matrix) -> Matrix:
    """One more column for each count, as its switch. It stands in no row and costs nothing."""
    lots, switches = counts(matrix), matrix.switches
    more, ones = (0, len(lots)), np.ones(len(lots))
    return replace(
        matrix,
        objective=np.pad(matrix.objective, more),
        lower=np.pad(matrix.lower, more),
        upper=np.append(matrix.upper, ones),
        integer=np.pad(matrix.integer, more, constant_values=True),
        period=np.append(matrix.period, matrix.period[lots]),
        line=np.pad(matrix.line, more),
        rows=sparse.hstack(
            [matrix.rows, sparse.csr_array((matrix.rows.shape[0], len(lots)))], format="csr"
        ),
        switches=Switches(
            np.append(switches.on, len(matrix.objective) + np.arange(len(lots))),
            np.append(switches.amount, lots),
            np.append(switches.minimum, ones),
            np.append(switches.big_m, matrix.upper[lots]),
        ),
    )
