"""Checks a suspected limit on the plan's own linear program, at a fraction of a solve's cost.

That stands for a solve only where cancellations are the only yes/no decisions.
"""

import math
from collections.abc import Container
from functools import cached_property
from typing import NamedTuple

import numpy as np

from scxl.common.arrays import Floats, Ints
from scxl.model import switches
from scxl.model.rules import priority, stability
from scxl.results.explain.fulfilment import fulfilment_of
from scxl.results.explain.obstacles import Obstacle
from scxl.results.explain.rules import AMPLE, END_TARGET, FORECAST, SCARCE, InputRule
from scxl.results.explain.trials import OutOfTime
from scxl.results.explain.variants import Variant
from scxl.results.orders import OrderOutcome, outcomes
from scxl.solve.big_m import plausible
from scxl.solve.clock import Clock
from scxl.solve.duals import LIMITS, DualValues
from scxl.solve.highs import Lp
from scxl.solve.incumbent import DUST

_LIFTABLE = {*LIMITS.values(), END_TARGET, FORECAST, SCARCE}
_NO_ROWS: Ints = np.zeros(0, dtype=np.int64)


class _Lift(NamedTuple):
    rule: InputRule
    periods: tuple[int, ...]


class QuickTrials:
    def __init__(self, duals: DualValues, lines: Container[int], clock: Clock) -> None:
        """`lines` are those of the orders that it will be asked about."""
        self.lines = lines
        self.duals, self.scenario, self.clock = duals, duals.scenario, clock
        self.solver, self.columns = duals.solver, duals.compiler.columns
        self._known: dict[_Lift | None, Variant | None] = {}

    @cached_property
    def suits(self) -> bool:
        """False where lifting a limit could change setups, lots, trucks or what was settled."""
        core, network = self.solver.core, self.scenario.network
        return self.duals.is_exact and not (
            core.integer.sum() > core.integer[self.columns["cancel"]].sum()
            or switches.any_in(self.scenario)
            or priority.ranks(self.scenario)
            or stability.frozen_periods(network)
        )

    def helps(self, outcome: OrderOutcome, obstacle: Obstacle) -> bool | None:
        """Whether lifting it, in the periods that it names, gives a plan that earns more and serves
        the order better. None if that cannot be tried in this way. Raises OutOfTime."""
        rules, line = obstacle.rules, outcome.order.line
        if not self.suits or len(rules) != 1 or rules[0].what not in _LIFTABLE:
            return None
        held, freed = self._without(None), self._without(_Lift(rules[0], obstacle.periods))
        if held is None or freed is None:
            return None
        # Forecast sales earn money, so there is less of it without them.
        earns_more = rules[0].what == FORECAST or freed.profit > held.profit + DUST
        rivals = (fulfilment_of(outcome), held.fulfilments[line])
        if earns_more and all(freed.helps(line, rival) for rival in rivals):
            return True
        # The model has no way on for goods that could never have been there.
        return None if rules[0].what == SCARCE else False

    def _without(self, lift: _Lift | None) -> Variant | None:
        if lift not in self._known:
            if not self.clock.left:
                raise OutOfTime
            lp, core = self.duals.lp, self.solver.core
            assert isinstance(lp, Lp)
            lower, upper = lp.lower.copy(), lp.upper.copy()
            rows, most = self._rows_freed(lift.rule) if lift else (_NO_ROWS, np.zeros(0))
            lp.set_bounds(lower, self._lifted(lift, upper) if lift else upper)
            lp.bound_rows(rows, np.full(len(rows), -math.inf), most)
            found = self._replanned(lp)
            lp.set_bounds(lower, upper)
            lp.bound_rows(rows, core.row_lower[rows], core.row_upper[rows])
            if found is None and not self.clock.left:
                raise OutOfTime
            self._known[lift] = found
        return self._known[lift]

    def _replanned(self, lp: Lp) -> Variant | None:
        """Its profit is in the solver's money."""
        cancels = np.arange(len(lp.lower))[self.columns["cancel"]]
        lp.bound(cancels, 0.0, lp.upper[cancels])
        if not lp.solve(self.clock):
            return None
        profit, whole = lp.value, np.ceil(lp.x[cancels] - DUST)
        if (np.abs(whole - lp.x[cancels]) > DUST).any():
            lp.bound(cancels, whole, whole)
            if not lp.solve(self.clock):
                return None
        served = outcomes(self.solver.solution(lp.x), self.lines)
        return Variant(profit, fulfilments={o.order.line: fulfilment_of(o) for o in served})

    def _rows_freed(self, rule: InputRule) -> tuple[Ints, Floats]:
        """The rows that lose their lower side, and the upper sides that they then have."""
        compiler, rows = self.solver.compiler, _NO_ROWS
        if rule.what == END_TARGET:
            rows = np.array(rule.positions) + compiler.rules["end_target"].start
            return rows, np.full(len(rows), math.inf)
        if rule.place:  # More may leave it than arrives.
            stock_point = self.solver.model.data.layout.stock_points[rule.place]
            own = np.flatnonzero(compiler.balance_keys[:, 0] == stock_point)
            rows = own + compiler.rules["balance"].start
        return rows, self.solver.core.row_upper[rows]

    def _lifted(self, lift: _Lift, held: Floats) -> Floats:
        """The upper bounds."""
        rule, upper, families = lift.rule, held.copy(), self.solver.model.families
        if rule.what == FORECAST:
            own = np.isin(families["sell_forecast"].row, rule.positions)
            upper[self.columns["sell_forecast"]][own] = 0.0
        ample = AMPLE * plausible(self.scenario) / self.solver.compiler.unit
        for name in (name for name, what in LIMITS.items() if what == rule.what):
            family, bounds = families[name], upper[self.columns[name]]
            own = np.isin(family.row, rule.positions) & np.isin(family.period, lift.periods)
            bounds[own] = np.maximum(bounds[own], ample)
        return upper
