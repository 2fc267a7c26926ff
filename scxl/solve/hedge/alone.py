"""One scenario of the joint model, solved by itself: with foresight, or after a given start."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from scxl.common.arrays import Floats
from scxl.model.hedge.decisions import DecisionIndex
from scxl.solve import big_m
from scxl.solve.clock import Clock
from scxl.solve.cuts import LotSizing
from scxl.solve.hedge.staged import StagedSearch
from scxl.solve.highs import Lp
from scxl.solve.incumbent import DUST
from scxl.solve.matrix import Matrix
from scxl.solve.solver import ModelSolver


@dataclass(frozen=True, eq=False)
class Start:
    """What another scenario's plan has decided before a period, in the user's units."""

    decisions: DecisionIndex
    amounts: Floats
    before: int


class Alone:
    def __init__(self, solver: ModelSolver, decisions: DecisionIndex, gap: float) -> None:
        self.solver, self.decisions, self.matrix = solver, decisions, solver.matrix
        usual = solver.begin(gap)
        self.target, self.costs = usual.target, usual.costs
        self.cuts = LotSizing(solver.compiler, self.matrix) if len(self.matrix.switches) else None
        every = np.arange(len(self.matrix.objective))
        self._columns = np.concatenate([every[self.matrix.families[n]] for n in decisions.families])
        self._lp: Lp | None = None

    def profit(self, x: Floats) -> float:
        return float(self.matrix.objective @ x) * self.solver.compiler.money

    def amount(self, family: str, x: Floats) -> Floats:
        return x[self.matrix.families[family]] * self.solver.compiler.unit

    def best_of(self, plans: Sequence[Floats]) -> Floats:
        """By the freeze, then the ranks of priority, then profit."""

        def merit(x: Floats) -> tuple[float, ...]:
            drift, served = (x[self.matrix.families[name]] for name in ("drift", "served"))
            return (*np.round([*-drift, *served], 5), self.profit(x))

        return max(plans, key=merit)

    def start_of(self, x: Floats, before: int) -> Start:
        amounts = np.where(x < DUST, 0.0, x) * self.solver.compiler.scale
        return Start(self.decisions, amounts[self._columns], before)

    def search(self, matrix: Matrix) -> StagedSearch:
        """Of this scenario's matrix under other bounds. One may run at a time."""
        if (
            self._lp is None or self.cuts
        ):  # A cut holds for any bounds, but slows every later solve.
            self._lp = Lp(self.matrix)
        whole = self.solver.has_whole_numbers
        return StagedSearch(
            matrix, self.target, self.costs, self.cuts, whole_numbers=whole, lp=self._lp
        )

    def after(self, start: Start) -> Matrix | None:
        """With those decisions made. None if one of them cannot be made in this scenario."""
        theirs, own = start.decisions, self.decisions
        early = np.flatnonzero(theirs.period < start.before)
        mine = np.flatnonzero(own.period < start.before)
        _, there, here = np.intersect1d(
            theirs.number[early], own.number[mine], assume_unique=True, return_indices=True
        )
        lacking = np.delete(early, there)
        if start.amounts[lacking[theirs.decided[lacking]]].any():
            return None
        amounts = np.where(own.decided[mine], 0.0, np.nan)
        amounts[here] = start.amounts[early[there]]
        # To hold a stock as well as what makes it would only invite rounding errors.
        amounts[~(own.decided[mine] | self.matrix.integer[self._columns[mine]])] = np.nan
        columns = self._columns[mine[~np.isnan(amounts)]]
        values = amounts[~np.isnan(amounts)] / self.solver.compiler.scale[columns]
        lower, upper = self.matrix.lower.copy(), self.matrix.upper.copy()
        held = np.clip(values, lower[columns], upper[columns])
        if (np.abs(held - values) > 5 * DUST).any():
            return None
        lower[columns] = upper[columns] = held
        return replace(self.matrix, lower=lower, upper=upper)

    def most_profit(self, clock: Clock) -> float:
        """A bound that rests on no big-M, no priority and no freeze."""
        lp = Lp(self.solver.core)
        return lp.value * self.solver.compiler.money if lp.solve(clock) else math.inf

    def most_on_time(self, clock: Clock) -> float:
        """Likewise for the quantity that is delivered when it is due."""
        objective = np.zeros(len(self.solver.core.objective))
        objective[self.matrix.families["punctual"]] = 1.0
        lp = Lp(replace(self.solver.core, objective=objective))
        return lp.value * self.solver.compiler.unit if lp.solve(clock) else math.inf

    def big_ms_hold(self, least_profit: float, clock: Clock) -> bool:
        """Whether its big-M values, if guessed, allow every plan that earns this much."""
        solver, switches = self.solver, self.matrix.switches
        if solver.proven:
            return True
        compiler, floor = solver.compiler, least_profit / solver.compiler.money
        implied = big_m.implied(compiler, solver.core)
        most = big_m.proven(compiler, solver.core, implied, switches.amount, floor, clock)
        return bool((most[switches.amount] <= switches.big_m * big_m.MARGIN).all())
