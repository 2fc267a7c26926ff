"""Compiles a Pyomo model to a Matrix, in units that suit the solver's absolute tolerances."""

import copy
from dataclasses import replace
from typing import Any

import numpy as np

from scxl.common.arrays import Bools, Floats, Ints
from scxl.model.core import Model
from scxl.model.data import ModelData
from scxl.solve import pyomo_arrays
from scxl.solve.matrix import Matrix


class MatrixCompiler:
    """Amounts are counted in `unit` and profit in `money`; integer columns are never scaled."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.columns: dict[str, slice] = {}
        self.rules: dict[str, slice] = {}
        self.unit = self.money = 1.0
        """One of the solver's units of quantity, and of money, in the user's."""
        self.follows_families = False
        """False if a rule has set a bound that its family does not have."""
        self.balance_keys: Ints = np.zeros((0, 2), dtype=np.int64)
        """The stock point and period of each row of the balance."""
        self._variables: list[Any] = []

    def matrix(self) -> Matrix:
        """Raises UnsupportedModel rather than leave out anything that the model says."""
        model, families = self.model, self.model.families
        pyomo_arrays.check_components(model.pyomo, set(families))
        self._variables = [v for name in families for v in model.variables[name].values()]
        ends = np.cumsum([len(family) for family in families.values()]).tolist()
        self.columns = dict(zip(families, map(slice, [0, *ends], ends), strict=False))
        lower, upper, integer = pyomo_arrays.read_variables(self._variables)
        self.follows_families = all(
            np.array_equal(read, np.concatenate([getattr(f, side) for f in families.values()]))
            for read, side in ((lower, "lower"), (upper, "upper"))
        )
        self._choose_units(integer)
        self.scale = np.where(integer, 1.0, self.unit)
        column_of = self._column_of()
        rows, row_lower, row_upper, self.rules = pyomo_arrays.read_constraints(
            model.pyomo, column_of
        )
        balances = [key for key, row in model.pyomo.balance.items() if row.active]
        self.balance_keys = np.array(balances, dtype=np.int64).reshape(-1, 2)
        # A row of integers alone counts no goods, and dividing it could hide a whole step.
        counts_only = (abs(rows) @ ~integer == 0) & (np.diff(rows.indptr) > 0)
        self.row_scale = np.where(counts_only, min(self.unit, 1.0), self.unit)
        rows.data *= self.scale[rows.indices] / np.repeat(self.row_scale, np.diff(rows.indptr))
        period = np.concatenate([family.period for family in families.values()])
        lines = [family.row * len(ends) + k for k, family in enumerate(families.values())]
        return Matrix(
            self._objective(column_of),
            lower / self.scale,
            upper / self.scale,
            integer,
            period,
            np.unique(np.concatenate(lines), return_inverse=True)[1],
            rows,
            row_lower / self.row_scale,
            row_upper / self.row_scale,
            families=self.columns,
        )

    def restated(self, matrix: Matrix, data: ModelData) -> Matrix:
        """Moves the model to data with the same constraints, and reads again what has changed."""
        moved, repriced = self.model.restate(data)
        columns = np.concatenate([self.columns[name].start + moved[name] for name in moved])
        least, most, _ = pyomo_arrays.read_variables([self._variables[k] for k in columns])
        lower, upper, scale = matrix.lower.copy(), matrix.upper.copy(), self.scale[columns]
        lower[columns], upper[columns] = least / scale, most / scale
        objective = self._objective(self._column_of()) if repriced else matrix.objective
        return replace(matrix, objective=objective, lower=lower, upper=upper)

    def release(self) -> None:
        """After this the model can neither be read again nor restated."""
        if self._variables:
            self._variables = []
            self.model.release()

    def twin(self, matrix: Matrix, data: ModelData) -> "tuple[MatrixCompiler, Matrix] | None":
        """For data with the same constraints. None if a rule has set figures of its own, or if
        a model of its own would have other variables or units."""
        own, twin = self.model, copy.copy(self)
        twin.model = Model(data, keeps_zeros=own.keeps_zeros)
        for name, family in data.families.items():
            kept = twin.model.families[name] = family if own.keeps_zeros else family.without_zeros()
            if not kept.has_keys_of(own.families[name]):
                return None
        twin._choose_units(matrix.integer)
        if (twin.unit, twin.money) != (self.unit, self.money):
            return None
        if not (self.follows_families and np.array_equal(self._figures()[2], matrix.objective)):
            return None
        lower, upper, objective = twin._figures()
        return twin, replace(matrix, lower=lower, upper=upper, objective=objective)

    def values(self, x: Floats) -> dict[str, Floats]:
        """A solution by family, in the user's units."""
        amounts = x * self.scale
        return {name: amounts[columns] for name, columns in self.columns.items()}

    def _figures(self) -> tuple[Floats, Floats, Floats]:
        lower, upper, objective = (
            np.concatenate([getattr(family, name) for family in self.model.families.values()])
            for name in ("lower", "upper", "objective")
        )
        return lower / self.scale, upper / self.scale, objective * self.scale / self.money

    def _column_of(self) -> dict[int, int]:
        return dict(zip(map(id, self._variables), range(len(self._variables)), strict=True))

    def _objective(self, column_of: dict[int, int]) -> Floats:
        return pyomo_arrays.read_objective(self.model.pyomo, column_of) * self.scale / self.money

    def _choose_units(self, integer: Bools) -> None:
        amounts = {name: f for name, f in self.model.families.items() if not f.integer}
        scenario = self.model.scenario
        orders = np.array([order.quantity for order in scenario.orders if order.quantity])
        orders = orders if len(orders) else scenario.forecast[scenario.forecast > 0]
        typical = min(np.median(orders) / 16, orders.min() * 4) if len(orders) else 1.0
        self.unit = _power_of_two(max(typical, orders.max(initial=0) / 1e8))
        if any(integer[self.columns[name]].any() for name in amounts):
            self.unit = 1.0  # All amounts share one unit, and these are whole only in the user's.
        rates = np.concatenate([family.objective for family in amounts.values()])
        self.money = _power_of_two(_typical_cost(rates) * self.unit)


def _typical_cost(coefficients: Floats) -> float:
    """From prices or small costs, as penalties are often typed very large to mean never."""
    costs, prices = -coefficients[coefficients < 0], coefficients[coefficients > 0]
    if len(prices):
        return float(np.median(prices) / 32)
    return float(np.quantile(costs, 0.25)) if len(costs) else 1.0


def _power_of_two(size: float) -> float:
    """Scaling by one loses no digits."""
    return float(2.0 ** np.round(np.log2(size)))
