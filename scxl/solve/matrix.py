"""The Pyomo model as the arrays that HiGHS takes."""

from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np
from pyomo.core import Constraint

from scxl.common.arrays import Bools, Floats, Ints
from scxl.model.core import Model
from scxl.solve import sparse


def _no_columns() -> Ints:
    return np.zeros(0, dtype=np.int64)


@dataclass(frozen=True, eq=False)
class Switches:
    """Pairs of columns: `minimum × on <= amount <= ceiling × on`."""

    on: Ints = field(default_factory=_no_columns)
    amount: Ints = field(default_factory=_no_columns)
    minimum: Floats = field(default_factory=lambda: np.zeros(0))
    big_m: Floats = field(default_factory=lambda: np.zeros(0))

    def __len__(self) -> int:
        return len(self.on)


@dataclass(frozen=True, eq=False)
class Matrix:
    """Maximise gain·x, with lower <= x <= upper and row_lower <= rows·x <= row_upper."""

    objective: Floats
    lower: Floats
    upper: Floats
    binary: Bools
    period: Ints
    line: Ints
    """Equal for the columns that are one quantity in different periods."""
    rows: sparse.csr_array
    row_lower: Floats
    row_upper: Floats
    switches: Switches = field(default_factory=Switches)

    def with_rows(self, rows: sparse.csr_array, lower: Floats, upper: Floats) -> Self:
        return replace(
            self,
            rows=sparse.vstack([self.rows, rows], format="csr"),
            row_lower=np.concatenate([self.row_lower, lower]),
            row_upper=np.concatenate([self.row_upper, upper]),
        )

    def without(self, columns: Ints) -> "Matrix":
        """Drops these columns and every row that holds one."""
        kept = np.ones(len(self.objective), dtype=bool)
        kept[columns] = False
        clear = np.diff(self.rows[:, columns].indptr) == 0
        rest = replace(
            self,
            rows=self.rows[clear],
            row_lower=self.row_lower[clear],
            row_upper=self.row_upper[clear],
        )
        return rest.part(kept, np.zeros(len(kept)))

    def part(self, free: Bools, rest: Floats) -> "Matrix":
        """The problem in the free columns, with the others held at their values in `rest`."""
        kept = self.rows[:, np.flatnonzero(free)]
        touched = np.diff(kept.indptr) > 0
        settled = (self.rows @ np.where(free, 0.0, rest))[touched]
        position = np.cumsum(free) - 1
        both = free[self.switches.on] & free[self.switches.amount]
        return Matrix(
            self.objective[free],
            self.lower[free],
            self.upper[free],
            self.binary[free],
            self.period[free],
            self.line[free],
            kept[touched],
            self.row_lower[touched] - settled,
            self.row_upper[touched] - settled,
            Switches(
                position[self.switches.on[both]],
                position[self.switches.amount[both]],
                self.switches.minimum[both],
                self.switches.big_m[both],
            ),
        )


class MatrixCompiler:
    """Reads a model's arrays, in units that suit the solver's absolute tolerances.

    Pyomo's own compiler takes any expression. Ours are flat sums, which read several times faster.
    """

    def __init__(self, model: Model) -> None:
        self.model = model
        self.columns: dict[str, slice] = {}
        self.rules: dict[str, slice] = {}
        orders = np.array([order.quantity for order in model.scenario.orders if order.quantity])
        typical = min(np.median(orders) / 16, orders.min() * 4) if len(orders) else 1.0
        self.unit = _power_of_two(max(typical, orders.max(initial=0) / 1e8))
        """One of the solver's units of quantity, in the user's."""
        rates = np.concatenate(
            [f.objective for name, f in model.families.items() if name != "cancel"]
        )
        self.money = _power_of_two(_typical_cost(rates) * self.unit)

    def matrix(self) -> Matrix:
        model = self.model
        variables = [v for name in model.families for v in model.variables[name].values()]
        ends = np.cumsum([len(family) for family in model.families.values()]).tolist()
        self.columns = dict(zip(model.families, map(slice, [0, *ends], ends), strict=False))
        binary = np.zeros(len(variables), dtype=bool)
        for columns in self.columns.values():
            binary[columns] = any(v.is_binary() for v in variables[columns][:1])
        self.scale = np.where(binary, 1.0, self.unit)
        rows, row_lower, row_upper = self._constraints(variables)
        rows.data *= self.scale[rows.indices] / self.unit
        period = np.concatenate([family.period for family in model.families.values()])
        lines = [f.row * len(ends) + k for k, f in enumerate(model.families.values())]
        line = np.unique(np.concatenate(lines), return_inverse=True)[1]
        objective, lower, upper = self.bounds_and_objective()
        row_bounds = (row_lower / self.unit, row_upper / self.unit)
        return Matrix(objective, lower, upper, binary, period, line, rows, *row_bounds)

    def bounds_and_objective(self) -> tuple[Floats, Floats, Floats]:
        """From the families, which the Pyomo variables and objective were made from."""
        objective, lower, upper = (
            np.concatenate([getattr(family, side) for family in self.model.families.values()])
            for side in ("objective", "lower", "upper")
        )
        return objective * self.scale / self.money, lower / self.scale, upper / self.scale

    def values(self, x: Floats) -> dict[str, Floats]:
        """A solution by family, in the user's units."""
        amounts = x * self.scale
        return {name: amounts[columns] for name, columns in self.columns.items()}

    def _constraints(self, variables: list[Any]) -> tuple[sparse.csr_array, Floats, Floats]:
        column_of = {id(variable): k for k, variable in enumerate(variables)}
        columns, factors, starts = [], [], [0]
        lower: list[float] = []
        upper: list[float] = []
        self.rules = {}
        for rule in self.model.pyomo.component_objects(Constraint, active=True):
            first = len(lower)
            for constraint in rule.values(sort=False):
                least, body, most = constraint.to_bounded_expression()
                for term in body.args:
                    factor, variable = (1, term) if id(term) in column_of else term.args
                    factors.append(factor)
                    columns.append(column_of[id(variable)])
                starts.append(len(columns))
                lower.append(-np.inf if least is None else least)
                upper.append(np.inf if most is None else most)
            self.rules[rule.name] = slice(first, len(lower))
        data = (np.array(factors, dtype=float), np.array(columns, dtype=np.int32), starts)
        rows = sparse.csr_array(data, shape=(len(lower), len(variables)))
        rows.sum_duplicates()
        rows.eliminate_zeros()
        return rows, np.array(lower, dtype=float), np.array(upper, dtype=float)


def _typical_cost(objectives: Floats) -> float:
    """From prices or small costs, as penalties are often typed very large to mean never."""
    costs, prices = -objectives[objectives < 0], objectives[objectives > 0]
    if len(prices):
        return float(np.median(prices) / 32)
    return float(np.quantile(costs, 0.25)) if len(costs) else 1.0


def _power_of_two(size: float) -> float:
    """Scaling by one loses no digits."""
    return float(2.0 ** np.round(np.log2(size)))
