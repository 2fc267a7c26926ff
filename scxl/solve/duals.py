"""Dual values: what one more unit of goods or capacity earns, with a plan's integers fixed."""

import copy
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from scxl.common.arrays import Floats
from scxl.model import switches
from scxl.model.build import build, model_data
from scxl.network.scenario import Scenario
from scxl.solve.clock import Clock
from scxl.solve.decomposition.prices import PricedLp
from scxl.solve.highs import Lp
from scxl.solve.solution import Solution
from scxl.solve.solver import ModelSolver

LIMITS = {
    "run": "Production.capacity",
    "ship": "Arcs.capacity",
    "buy": "Supply.capacity",
    "window": "Supply.window_capacity",
    "used": "Resources.capacity",
    "regular": "Resources.capacity",
    "loaded": "Lanes.capacity",
    "stock": "Inventory.capacity",
    "stored": "Nodes.capacity",
    "taken": "Sales.capacity",
}
"""The column that each family's upper bound comes from."""


class DualValues:
    """Money is in the user's units. If time ran out, nothing is `known` and every value is 0."""

    def __init__(
        self, solver: ModelSolver, solution: Solution, clock: Clock, *, idle: bool
    ) -> None:
        """`idle` says that the solver's own relaxation may be used, basis and all."""
        self.scenario, self.clock = solution.data.scenario, clock
        if _closed_somewhere(self.scenario) and not solver.model.keeps_zeros:
            solver = ModelSolver(
                build(
                    model_data(self.scenario, through_closed=True, settled=solution.data.settled),
                    keep_zeros=True,
                )
            )
        self.solver, self.model, self.compiler = solver, solver.model, solver.compiler
        lower, upper = _decided(solver, solution)
        self.lp: Lp | PricedLp
        solved = solver.matrix is solver.core and solver.lp and solver.lp.value > -np.inf
        if idle and (own := solver.lp if solved else solver.priced):
            self.lp = own
            self.lp.set_bounds(lower, upper)
        else:
            self.lp = Lp(replace(solver.core, lower=lower, upper=upper))
        self.known = self.lp.solve(clock)
        self._value, self._rate = self.lp.value, self.compiler.money / self.compiler.unit
        self._duals = self.lp.column_duals() * self._rate if self.known else np.zeros(len(lower))
        self._integer = solver.core.integer
        self._of_counts = self._duals * self._integer
        self._duals[(self.lp.upper != solver.core.upper) | solver.core.integer] = 0.0
        self.estimated = isinstance(self.lp, PricedLp)
        """True for a plan made product by product, whose prices are only as good as its gap."""
        if self.estimated:  # Such prices may put a rent on a limit that the plan does not reach.
            planned = np.concatenate([solution.values[name] for name in self.compiler.columns])
            room = solver.core.upper * self.compiler.scale[: len(lower)] - planned[: len(lower)]
            self._duals[(room > solution.dust) & (self._duals > 0)] = 0.0
        self.goods = np.zeros(self.model.data.layout.given.shape)
        """What one more unit is worth, by stock point and period."""
        if self.known:
            stock_point, period = self.compiler.balance_keys.T
            rows = self.compiler.rules["balance"]
            rate = self.compiler.money / self.compiler.row_scale[rows]
            self.goods[stock_point, period - 1] = -self.lp.row_duals()[rows] * rate

    def measuring(self, clock: Clock, *, apart: bool) -> "DualValues":
        """The same values, to be measured by this clock. `apart` gives them a linear program of
        their own, so that another thread can go on with this one."""
        other = copy.copy(self)
        other.clock = clock
        if apart and self.known and isinstance(self.lp, Lp):
            other.lp = Lp(replace(self.solver.core, lower=self.lp.lower, upper=self.lp.upper))
            other.lp.take_short_steps()
            other.lp.start_from(self.lp)
        return other

    def release(self) -> None:
        """Frees the solver. The values stay, but nothing more can be measured."""
        del self.lp

    @property
    def is_exact(self) -> bool:
        """Whether the plan's whole linear program is solved, and can be solved again."""
        return self.known and not self.estimated and hasattr(self, "lp")

    def of_capacity(self, name: str) -> Floats:
        """By row and period: at most what one more unit of a family's capacity earns."""
        duals = np.maximum(self._duals[self.compiler.columns[name]], 0)
        return self.model.families[name].spread(duals, *self.scenario[LIMITS[name]].shape)

    def of_lots(self, name: str) -> Floats:
        """By row and period: at most what a unit earns as part of one more lot."""
        lots, multiple = f"{name}_lots", self.scenario[LIMITS[name].replace("capacity", "multiple")]
        per_lot = np.maximum(self._of_counts[self.compiler.columns[lots]], 0) * self.compiler.unit
        worth = self.model.families[lots].spread(per_lot, *multiple.shape)
        return worth / np.where(multiple > 0, multiple, 1.0)

    def measure(self, more: Mapping[tuple[str, int], Floats]) -> float | None:
        """What it does earn to raise bounds, by family and row, by so much in each period.

        None if time ran out, or a count that must rise cannot. A dual value can promise more than
        there is, as where two limits bind in a row.
        """
        step = np.zeros(len(self.lp.upper))
        for (name, row), units in more.items():
            family = self.model.families[name]
            own = np.flatnonzero(family.row == row)
            step[self.compiler.columns[name].start + own] = units[family.period[own] - 1]
        columns = np.flatnonzero(step)
        lower, upper = self.lp.lower[columns], self.lp.upper[columns]
        step = step[columns] / self.compiler.scale[columns]
        self.lp.bound(columns, lower + step * self._integer[columns], upper + step)
        solved = self.lp.solve(self.clock)
        self.lp.bound(columns, lower, upper)
        return (self.lp.value - self._value) * self.compiler.money if solved else None


def _closed_somewhere(scenario: Scenario) -> bool:
    return any((scenario[what] == 0).any() for what in LIMITS.values())


def _decided(solver: ModelSolver, solution: Solution) -> tuple[Floats, Floats]:
    """The bounds of the model without switches, narrowed to the solution's decisions."""
    model, compiler = solver.model, solver.compiler
    lower, upper = solver.core.lower.copy(), solver.core.upper.copy()
    for name, need in switches.needed(model).items():
        planned = solution.series(name, len(model.scenario.rows_of(switches.SWITCHED[name].table)))
        on = model.families[name].pick(planned)[need.position] > 0
        switched = compiler.columns[name].start + need.position
        lower[switched[on]] = np.maximum(lower[switched], need.minimum / compiler.unit)[on]
        upper[switched[~on]] = 0.0
    setups, resources = compiler.columns["setup_use"], len(model.scenario.network.resources)
    set_up = model.families["setup_use"].pick(solution.series("setup_use", resources))
    lower[setups] = upper[setups] = set_up / compiler.unit
    for name, columns in compiler.columns.items():
        whole = np.flatnonzero(solver.core.integer[columns])
        if len(whole):
            # By key, as this model may have variables that the plan's did not.
            planned_at = {(row, period): value for row, period, value in solution.nonzero(name)}
            keys = model.families[name].indices()
            counts = [planned_at.get(keys[k], 0.0) for k in whole]
            lower[columns.start + whole] = upper[columns.start + whole] = counts
    return lower, upper
