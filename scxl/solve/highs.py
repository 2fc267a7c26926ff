"""The two ways HiGHS is called: a linear program that is kept warm, and a one-off MIP."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
from numpy.typing import ArrayLike

from scxl.common.arrays import Floats, Ints
from scxl.common.problems import Problem, Refusal
from scxl.solve import sparse
from scxl.solve.clock import Clock
from scxl.solve.matrix import Matrix

Option = bool | int | float | str
_Status = highspy.HighsModelStatus
_SOLVED = (_Status.kOptimal, _Status.kModelEmpty)
_IMPOSSIBLE = (_Status.kInfeasible, _Status.kUnboundedOrInfeasible)
_STOPPED = (_Status.kTimeLimit, _Status.kInterrupt, _Status.kObjectiveBound)
QUICK: dict[str, Any] = {
    "mip_max_nodes": 1,  # A limit on work, not on time, so that every run takes the same steps.
    "mip_allow_restart": False,
    "mip_detect_symmetry": False,
    "mip_find_analytic_centre": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_pscost_minreliable": 0,
    "mip_rel_gap": 0.0,
}
"""The options for a small search that is one step of a heuristic."""
FAR_APART = 1e7
"""With costs this far apart, a restart of HiGHS can cut off the best plan: a false bound."""
_DUAL, _PRIMAL = 1, 4
_DEVEX = 1
TOO_FAR_APART = (
    "Some figures are too far apart in size for the solver. Use larger units for the largest "
    "quantities, leave unlimited capacities blank, and make a rule hard with a blank penalty."
)


def _load(matrix: Matrix, *, integer: bool, **options: Option) -> highspy.Highs:
    """HiGHS minimises here, so every objective value changes sign on the way out."""
    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    # The search runs its own threads, in an order that keeps results repeatable.
    usual: dict[str, Option] = {"output_flag": False, "threads": 1, "small_matrix_value": 1e-12}
    for name, value in (usual | options).items():
        highs.setOptionValue(name, value)
    rows = matrix.rows
    status = highs.passModel(
        *(rows.shape[1], rows.shape[0], rows.nnz),
        *(int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMinimize), 0.0),
        *(-matrix.objective, matrix.lower, matrix.upper, matrix.row_lower, matrix.row_upper),
        *(rows.indptr.astype(np.int32), rows.indices.astype(np.int32), rows.data),
        (matrix.integer & integer).astype(np.int32),
    )
    if status == highspy.HighsStatus.kError:
        raise Refusal(Problem("error", "", "", TOO_FAR_APART))
    return highs


def _run(highs: highspy.Highs, clock: Clock) -> highspy.HighsModelStatus:
    # A callback on each simplex iteration would cost more than the iteration, so a stop
    # is passed on as a time limit, which HiGHS reads as it goes.
    with clock.on_stop(lambda: highs.setOptionValue("time_limit", 0.0)):
        if not clock.left:
            return _Status.kTimeLimit
        highs.setOptionValue("time_limit", highs.getRunTime() + clock.left)
        if highs.run() == highspy.HighsStatus.kError:
            # Other code has already given this thread a HiGHS pool of another size.
            highs.setOptionValue("threads", 0)
            highs.run()
    return highs.getModelStatus()


class Lp:
    """A matrix with its integers relaxed. Each solve starts from the basis of the last."""

    def __init__(self, matrix: Matrix) -> None:
        self.highs = _load(matrix, integer=False)
        self.objective, self.lower, self.upper = (
            values.copy() for values in (matrix.objective, matrix.lower, matrix.upper)
        )
        empty = np.diff(matrix.rows.indptr) == 0
        missed = np.maximum(matrix.row_lower, -matrix.row_upper)
        self._contradictory = bool((missed[empty] > 1e-7).any())
        self.x: Floats = np.zeros(len(self.objective))
        self.value = -math.inf
        self.impossible = False

    def solve(self, clock: Clock) -> bool:
        """False if it is `impossible`, unbounded, or out of time."""
        self.impossible = self._contradictory or bool((self.lower > self.upper + 1e-9).any())
        if self.impossible:
            return False
        status = _run(self.highs, clock)
        if status not in (*_SOLVED, *_IMPOSSIBLE, *_STOPPED, _Status.kUnbounded):
            self.highs.clearSolver()  # A worn basis is the usual cause of numerical trouble.
            status = _run(self.highs, clock)
        self.impossible = status in _IMPOSSIBLE
        if status not in _SOLVED:
            return False
        self.x = np.array(self.highs.getSolution().col_value, dtype=float)
        self.value = float((self.objective * self.x).sum())
        return True

    def solve_for(self, objective: Floats, clock: Clock) -> bool:
        """Solves for another objective. The last solution is still valid, so it goes on from it."""
        self.set_objective(objective)
        self.highs.setOptionValue("simplex_strategy", _PRIMAL)
        solved = self.solve(clock)
        self.highs.setOptionValue("simplex_strategy", _DUAL)
        return solved or self.solve(clock)

    def solve_above(self, floor: float, clock: Clock) -> bool:
        """False also if the value cannot exceed `floor`, which often shows long before the end."""
        self.highs.setOptionValue("objective_bound", -floor)
        solved = self.solve(clock)
        self.highs.setOptionValue("objective_bound", math.inf)
        return solved and self.value > floor

    def take_short_steps(self) -> None:
        """Cheaper pricing, for many solves that each end near their start. Call it before any."""
        self.highs.setOptionValue("simplex_dual_edge_weight_strategy", _DEVEX)

    def start_from(self, other: "Lp") -> None:
        """Takes the basis of a program with the same rows. Any further columns start at zero."""
        basis, more = other.highs.getBasis(), len(self.objective) - len(other.objective)
        if more:
            basis.col_status = [*basis.col_status, *[highspy.HighsBasisStatus.kLower] * more]
        self.highs.setBasis(basis)

    def column_duals(self) -> Floats:
        """What one more unit of each variable's binding bound earns, at most."""
        return -np.array(self.highs.getSolution().col_dual, dtype=float)

    def row_duals(self) -> Floats:
        """What one more unit on each row's right-hand side earns."""
        return -np.array(self.highs.getSolution().row_dual, dtype=float)

    def bound(self, columns: Ints, lower: ArrayLike, upper: ArrayLike) -> None:
        self.lower[columns], self.upper[columns] = lower, upper
        self.highs.changeColsBounds(
            len(columns), columns.astype(np.int32), self.lower[columns], self.upper[columns]
        )

    def bound_rows(self, rows: Ints, lower: Floats, upper: Floats) -> None:
        for row, least, most in zip(rows.tolist(), lower.tolist(), upper.tolist(), strict=True):
            self.highs.changeRowBounds(row, least, most)

    def set_bounds(self, lower: Floats, upper: Floats) -> None:
        moved = np.flatnonzero((lower != self.lower) | (upper != self.upper))
        self.bound(moved, lower[moved], upper[moved])

    def set_objective(self, objective: Floats) -> None:
        moved = np.flatnonzero(objective != self.objective)
        self.objective = objective.copy()
        self.highs.changeColsCost(len(moved), moved.astype(np.int32), -objective[moved])

    def add_rows(self, rows: sparse.csr_array, lower: Floats, upper: Floats) -> None:
        starts, columns = rows.indptr[:-1].astype(np.int32), rows.indices.astype(np.int32)
        self.highs.addRows(len(lower), lower, upper, rows.nnz, starts, columns, rows.data)

    def add_columns(self, objective: Floats, columns: sparse.csr_array) -> None:
        """`columns` has a row for each. They run from zero up, and start at zero."""
        zeros, unlimited = np.zeros(len(objective)), np.full(len(objective), math.inf)
        starts, rows = columns.indptr[:-1].astype(np.int32), columns.indices.astype(np.int32)
        self.highs.addCols(
            len(zeros), -objective, zeros, unlimited, columns.nnz, starts, rows, columns.data
        )
        self.objective, self.x = np.append(self.objective, objective), np.append(self.x, zeros)
        self.lower, self.upper = np.append(self.lower, zeros), np.append(self.upper, unlimited)

    def drop_columns(self, columns: Ints) -> None:
        self.highs.deleteCols(len(columns), columns.astype(np.int32))
        self.objective, self.lower, self.upper, self.x = (
            np.delete(each, columns) for each in (self.objective, self.lower, self.upper, self.x)
        )


@dataclass(frozen=True, eq=False)
class MipOutcome:
    x: Floats | None
    bound: float
    """Minus infinity if there is no solution at all."""
    finished: bool


def solve_mip(
    matrix: Matrix,
    clock: Clock,
    *,
    start: Floats | None = None,
    on_plan: Callable[[Floats], object] | None = None,
    on_bound: Callable[[float, int], object] | None = None,
    **options: Option,
) -> MipOutcome:
    if not matrix.integer.any():
        lp = Lp(matrix)
        if lp.solve(clock):
            return MipOutcome(lp.x, lp.value, finished=True)
        return MipOutcome(None, -math.inf if lp.impossible else math.inf, lp.impossible)

    costs = np.abs(matrix.objective[matrix.objective != 0])
    if len(costs) and costs.max() > FAR_APART * costs.min():
        options["mip_allow_restart"] = False
    highs = _load(matrix, integer=True, **options)
    if start is not None:
        highs.setSolution(len(start), np.arange(len(start), dtype=np.int32), start)

    def report(event: highspy.HighsCallbackEvent) -> None:
        if on_bound:
            on_bound(-event.data_out.mip_dual_bound, event.data_out.mip_node_count)
        if not clock.left:
            event.interrupt()

    def pass_on(event: highspy.HighsCallbackEvent) -> None:
        if on_plan:
            on_plan(np.array(event.data_out.mip_solution))

    highs.cbMipInterrupt += report
    if on_plan:
        highs.cbMipImprovingSolution += pass_on
    status = _run(highs, clock)
    if status in _IMPOSSIBLE:
        return MipOutcome(None, -math.inf, finished=True)
    info = highs.getInfo()
    found = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    x = np.array(highs.getSolution().col_value, dtype=float) if found else None
    trusted = info.valid and status in (*_SOLVED, *_STOPPED, _Status.kSolutionLimit)
    return MipOutcome(x, -info.mip_dual_bound if trusted else math.inf, status in _SOLVED)
