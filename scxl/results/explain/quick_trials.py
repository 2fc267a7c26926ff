"""Checks a suspected limit on the plan's own linear program, at a fraction of a solve's cost.

The plan's yes/no decisions stay as they are, but a cancelled order may be taken back.
"""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from scxl.common.arrays import Floats, Ints
from scxl.model import switches
from scxl.model.rules import priority, stability
from scxl.results.explain.fulfilment import fulfilment_of
from scxl.results.explain.limits import open_shares
from scxl.results.explain.rules import AMPLE, END_TARGET, FORECAST, InputRule
from scxl.results.explain.trials import OutOfTime
from scxl.results.explain.variants import Variant
from scxl.results.orders import OrderOutcome, outcomes
from scxl.solve.big_m import plausible
from scxl.solve.clock import Clock
from scxl.solve.duals import LIMITS, DualValues
from scxl.solve.highs import Lp
from scxl.solve.incumbent import DUST

_LIFTABLE = {*LIMITS.values(), END_TARGET, FORECAST}


class QuickTrials:
    def __init__(self, duals: DualValues, clock: Clock) -> None:
        self.duals, self.scenario, self.clock = duals, duals.scenario, clock
        self.solver, self.columns = duals.solver, duals.compiler.columns
        self._known: dict[InputRule | None, Variant | None] = {}

    @cached_property
    def conclusive(self) -> bool:
        """Whether a limit that does not help here would not help in a solve of its own either."""
        core, cancels = self.solver.core, self.columns["cancel"]
        return not (
            core.integer.sum() > core.integer[cancels].sum()
            or self._has_switches
            or priority.ranks(self.scenario)
            or stability.frozen_periods(self.scenario.network)
        )

    def helps(self, outcome: OrderOutcome, rules: Sequence[InputRule]) -> bool | None:
        """Whether lifting the rules gives a plan that earns more and serves the order better.
        None if that cannot be tried in this way. Raises OutOfTime."""
        usable = self.duals.known and not self.duals.estimated
        if not usable or len(rules) != 1 or rules[0].what not in _LIFTABLE:
            return None
        held, freed, line = self._without(None), self._without(rules[0]), outcome.order.line
        if held is None or freed is None:
            return None
        # Forecast sales earn money, so there is less of it without them.
        earns_more = rules[0].what == FORECAST or freed.profit > held.profit + DUST
        rivals = (fulfilment_of(outcome), held.fulfilments[line])
        return earns_more and all(freed.helps(line, rival) for rival in rivals)

    @cached_property
    def _has_switches(self) -> bool:
        return bool(switches.needed(self.solver.model))

    def _without(self, rule: InputRule | None) -> Variant | None:
        if rule not in self._known:
            if not self.clock.left:
                raise OutOfTime
            lp, core = self.duals.lp, self.solver.core
            assert isinstance(lp, Lp)
            lower, upper, rows = lp.lower.copy(), lp.upper.copy(), self._rows_freed(rule)
            lp.set_bounds(lower, self._lifted(rule, upper))
            lp.bound_rows(rows, np.full(len(rows), -math.inf), np.full(len(rows), math.inf))
            found = self._replanned(lp)
            lp.set_bounds(lower, upper)
            lp.bound_rows(rows, core.row_lower[rows], core.row_upper[rows])
            if found is None and not self.clock.left:
                raise OutOfTime
            self._known[rule] = found
        return self._known[rule]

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
        x = np.pad(lp.x, (0, len(self.solver.compiler.scale) - len(lp.x)))
        served = outcomes(self.solver.solution(x))
        return Variant(profit, fulfilments={o.order.line: fulfilment_of(o) for o in served})

    def _rows_freed(self, rule: InputRule | None) -> Ints:
        stores = rule.positions if rule and rule.what == END_TARGET else ()
        first = self.solver.compiler.rules["end_target"].start
        return np.array([first + k for k in stores], dtype=np.int64)

    def _lifted(self, rule: InputRule | None, held: Floats) -> Floats:
        upper, families = held.copy(), self.solver.model.families
        if rule is None:
            return upper
        if rule.what == FORECAST:
            own = np.isin(families["sell_forecast"].row, rule.positions)
            upper[self.columns["sell_forecast"]][own] = 0.0
        ample = AMPLE * plausible(self.scenario) / self.solver.compiler.unit
        for name in (name for name, what in LIMITS.items() if what == rule.what):
            family, bounds = families[name], upper[self.columns[name]]
            own = np.isin(family.row, rule.positions) & (family.pick(self._shares[rule.what]) > 0)
            if self._has_switches:  # What is switched off may have a minimum or a fixed cost.
                own &= bounds > 0
            bounds[own] = np.maximum(bounds[own], ample)
        return upper

    @cached_property
    def _shares(self) -> dict[str, Floats]:
        return open_shares(self.scenario)
