"""The matrix of the joint model: those of its scenarios side by side, and its own rows below."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from scxl.common.arrays import Bools, Floats, Ints
from scxl.model.hedge.joint import JointModel
from scxl.solve import pyomo_arrays, sparse
from scxl.solve.matrix import Matrix, Switches
from scxl.solve.solver import ModelSolver

OWN = "scenario_"
"""Marks a scenario's family that has the name of one of the joint model's."""


class Stack:
    """Each scenario keeps its units. Columns go family by family, as the search expects."""

    def __init__(self, model: JointModel, solvers: Sequence[ModelSolver]) -> None:
        self.model, self.solvers = model, solvers
        self.unit, self.money = solvers[0].compiler.unit, solvers[0].compiler.money
        self.weights = [
            weight * solver.compiler.money / self.money
            for weight, solver in zip(model.tree.probabilities.tolist(), solvers, strict=True)
        ]
        """What each scenario's objective counts for in the joint one."""
        self._lay_out()
        self.matrix = self._matrix()

    def spread(self, parts: Sequence[Any], joint: Any = 0.0) -> Any:
        """One array over all columns, from one for each scenario's."""
        whole = np.empty(self.width, dtype=parts[0].dtype)
        for columns, part in zip((*self.columns, self.joint_columns), (*parts, joint), strict=True):
            whole[columns] = part
        return whole

    def widened(self, k: int, rows: sparse.csr_array) -> sparse.csr_array:
        """A scenario's rows over all columns."""
        data = (rows.data, self.columns[k][rows.indices], rows.indptr)
        return sparse.csr_array(data, shape=(rows.shape[0], self.width))

    def _lay_out(self) -> None:
        joint = self.model.joint.families
        self.columns: list[Ints] = [
            np.zeros(len(solver.matrix.objective), dtype=np.int64) for solver in self.solvers
        ]
        self.families: dict[str, slice] = {}
        end = 0
        for name in dict.fromkeys(n for solver in self.solvers for n in solver.matrix.families):
            first = end
            for solver, columns in zip(self.solvers, self.columns, strict=True):
                own = solver.matrix.families.get(name, slice(0, 0))
                columns[own] = np.arange(end, end := end + own.stop - own.start)
            self.families[OWN + name if name in joint else name] = slice(first, end)
        first = end
        for name, family in joint.items():
            self.families[name] = slice(end, end := end + len(family))
        self.joint_columns, self.width = np.arange(first, end), end

    def _matrix(self) -> Matrix:
        parts, joint = [solver.matrix for solver in self.solvers], self.model.joint
        variables = [v for name in joint.families for v in joint.variables[name].values()]
        lower, upper, integer = pyomo_arrays.read_variables(variables)
        scale = np.where(integer, 1.0, self.unit)
        integer = self.spread([part.integer for part in parts], integer)
        rows, row_lower, row_upper = self._joint_rows(variables, scale, integer)
        first_lines = np.cumsum([0, *(part.line.max(initial=0) + 1 for part in parts)])
        pairs = list(zip(parts, self.columns, strict=True))
        return Matrix(
            self.spread([w * part.objective for w, part in zip(self.weights, parts, strict=True)]),
            self.spread([part.lower for part in parts], lower / scale),
            self.spread([part.upper for part in parts], upper / scale),
            integer,
            self.spread([part.period for part in parts], 1),
            self.spread(
                [part.line + first for part, first in zip(parts, first_lines, strict=False)],
                first_lines[-1] + np.arange(len(variables)),
            ),
            sparse.vstack(
                [*(self.widened(k, part.rows) for k, part in enumerate(parts)), rows], format="csr"
            ),
            np.concatenate([*(part.row_lower for part in parts), row_lower]),
            np.concatenate([*(part.row_upper for part in parts), row_upper]),
            Switches(
                np.concatenate([columns[part.switches.on] for part, columns in pairs]),
                np.concatenate([columns[part.switches.amount] for part, columns in pairs]),
                np.concatenate([part.switches.minimum for part in parts]),
                np.concatenate([part.switches.big_m for part in parts]),
            ),
            self.families,
        )

    def _joint_rows(
        self, variables: Sequence[Any], scale: Floats, integer: Bools
    ) -> tuple[sparse.csr_array, Floats, Floats]:
        column_of = dict(zip(map(id, variables), self.joint_columns.tolist(), strict=True))
        for solver, columns in zip(self.solvers, self.columns, strict=True):
            for name, own in solver.matrix.families.items():
                identities = map(id, solver.model.variables[name].values())
                column_of.update(zip(identities, columns[own].tolist(), strict=True))
        rows, lower, upper, _ = pyomo_arrays.read_constraints(self.model.joint.pyomo, column_of)
        scales = self.spread([solver.compiler.scale for solver in self.solvers], scale)
        row_scale = np.where(abs(rows) @ ~integer == 0, 1.0, self.unit)
        rows.data *= scales[rows.indices] / np.repeat(row_scale, np.diff(rows.indptr))
        return rows, lower / row_scale, upper / row_scale
