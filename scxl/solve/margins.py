"""What goods and limits are worth at the margin, with a plan's yes/no decisions fixed."""

from dataclasses import replace

import numpy as np

from scxl.inputs.disruptions import Floats
from scxl.inputs.scenario import Scenario
from scxl.model import switches
from scxl.model.build import build, state
from scxl.model.family import Ints
from scxl.solve.clock import Clock
from scxl.solve.highs import Lp
from scxl.solve.job import Job, Solution

LIMITS = {
    "run": "Production.capacity",
    "ship": "Arcs.capacity",
    "buy": "Supply.capacity",
    "window": "Supply.window_capacity",
    "used": "Resources.capacity",
    "stock": "Inventory.capacity",
    "stored": "Nodes.capacity",
    "taken": "Sales.capacity",
}
"""The column that each family's upper bound comes from."""


class Margins:
    """Money is in the user's units. If time ran out, nothing is `known` and every worth is 0."""

    def __init__(self, job: Job, solution: Solution, clock: Clock, *, idle: bool) -> None:
        """`idle` says that the job's own relaxation may be used, basis and all."""
        self.scenario, self.clock = solution.statement.scenario, clock
        if _closed_somewhere(self.scenario) and not job.model.keeps_zeros:
            drift = float(solution.families["drift"].upper.sum())
            job = Job(
                build(state(self.scenario, through_closed=True, drift=drift), keep_zeros=True)
            )
        self.model, self.hand_over = job.model, job.hand_over
        lower, upper = _decided(job, solution)
        if idle and job.lp and job.matrix is job.core:
            self.lp = job.lp
            self.lp.set_bounds(lower, upper)
        else:
            self.lp = Lp(replace(job.core, lower=lower, upper=upper))
        self.known = self.lp.solve(clock)
        self._value, self._rate = self.lp.value, self.hand_over.money / self.hand_over.unit
        self._worth = self.lp.worth() * self._rate if self.known else np.zeros(len(lower))
        self._worth[self.lp.upper != job.core.upper] = 0.0
        self.goods = np.zeros(self.model.statement.layout.given.shape)
        """What one more unit is worth, by spot and period."""
        if self.known and len(self.model.pyomo.balance):
            spot, period = np.array(list(self.model.pyomo.balance)).T
            rows = self.lp.row_worth()[self.hand_over.rules["balance"]]
            self.goods[spot, period - 1] = -rows * self._rate

    def worth(self, name: str) -> Floats:
        """By row and period: at most what one more unit of a family's capacity earns."""
        worth = np.maximum(self._worth[self.hand_over.columns[name]], 0)
        return self.model.families[name].spread(worth, *self.scenario[LIMITS[name]].shape)

    def measure(self, name: str, row: int, periods: Ints) -> float | None:
        """What one more unit in each of these periods does earn; None if time ran out.

        A dual value can promise more than there is, as where two limits bind in a row.
        """
        family, unit = self.model.families[name], self.hand_over.unit
        chosen = (family.row == row) & np.isin(family.period, periods)
        columns = self.hand_over.columns[name].start + np.flatnonzero(chosen)
        lower, upper, step = self.lp.lower[columns], self.lp.upper[columns], min(1.0, 1 / unit)
        self.lp.bound(columns, lower, upper + step)
        solved = self.lp.solve(self.clock)
        self.lp.bound(columns, lower, upper)
        return (self.lp.value - self._value) * self._rate / step if solved else None


def _closed_somewhere(scenario: Scenario) -> bool:
    return any((scenario[what] == 0).any() for what in LIMITS.values())


def _decided(job: Job, solution: Solution) -> tuple[Floats, Floats]:
    """The bounds of the model without switches, narrowed to the solution's decisions."""
    model, hand_over = job.model, job.hand_over
    lower, upper = job.core.lower.copy(), job.core.upper.copy()
    cancelled = [k for k, _, _ in solution.nonzero("cancel")]
    columns = hand_over.columns["cancel"]
    lower[columns] = upper[columns] = np.isin(model.families["cancel"].row, cancelled)
    for name, need in switches.needed(model).items():
        planned = solution.series(name, len(model.scenario.rows_of(switches.KINDS[name].table)))
        on = model.families[name].pick(planned)[need.position] > 0
        switched = hand_over.columns[name].start + need.position
        lower[switched[on]] = np.maximum(lower[switched], need.minimum / hand_over.unit)[on]
        upper[switched[~on]] = 0.0
    return lower, upper
