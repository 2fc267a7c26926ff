"""Priorities in a split network: each unit-period that a rank misses is charged a steep price."""

from dataclasses import replace

import numpy as np

from scxl.common.arrays import Floats
from scxl.model.rules import priority
from scxl.solve.compiler import MatrixCompiler
from scxl.solve.matrix import Matrix

LAST, STEP, MOST = 100.0, 10.0, 1e5
"""For the last rank, in the solver's money, where a typical unit sells for 32; the factor from
each rank to the one before it; and the most for the first."""


class Rewards:
    """Does nothing where no order has a priority."""

    def __init__(self, compiler: MatrixCompiler, core: Matrix) -> None:
        scenario = compiler.model.scenario
        ranks, served = priority.ranks(scenario), compiler.columns["served"]
        self.columns = np.arange(served.start, served.stop)
        self.rates = np.geomspace(min(LAST * STEP ** (len(ranks) - 1), MOST), LAST, len(ranks))
        self.ideal = priority.on_time(scenario) / compiler.unit
        self._rows = compiler.rules["priority_service"]
        self._deliveries = core.rows[self._rows].maximum(0)

    def steering(self, matrix: Matrix) -> Matrix:
        """Its objective is profit less the charge. No row joins the products by their service."""
        if not len(self.columns):
            return matrix
        objective, lower, upper = matrix.objective.copy(), matrix.lower.copy(), matrix.upper.copy()
        objective[: self._deliveries.shape[1]] += self._deliveries.T @ self.rates
        objective[self.columns] = -self.rates
        lower[self.columns] = upper[self.columns] = self.ideal
        rows = matrix.rows.copy()
        rows.data[rows.indptr[self._rows.start] : rows.indptr[self._rows.stop]] = 0.0
        rows.eliminate_zeros()
        return replace(matrix, objective=objective, lower=lower, upper=upper, rows=rows)

    def plan_of(self, x: Floats) -> Floats:
        """From a solution of the steering matrix."""
        x = x.copy()
        x[self.columns] = self._deliveries @ x[: self._deliveries.shape[1]]
        return x

    def charge(self, plan: Floats) -> float:
        """Add it to a bound of the steering matrix, for one on all plans that serve as well."""
        return float(self.rates @ np.maximum(self.ideal - plan[self.columns], 0))

    def all_on_time(self, plan: Floats) -> bool:
        return bool((plan[self.columns] >= self.ideal * (1 - 1e-10) - 1e-7).all())
