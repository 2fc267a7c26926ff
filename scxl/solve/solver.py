"""Takes one model through the solver: compiles it, links its switches and searches."""

import copy
import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from scxl.common.arrays import Floats, Ints
from scxl.common.problems import Problem, Refusal
from scxl.model import switches
from scxl.model.core import Model
from scxl.model.data import ModelData
from scxl.model.garbage import collection_paused
from scxl.network.describing import describe
from scxl.schema.columns import label
from scxl.solve import big_m
from scxl.solve.clock import Clock
from scxl.solve.compiler import MatrixCompiler
from scxl.solve.cuts import LotSizing
from scxl.solve.decomposition.choice import loose_partition
from scxl.solve.decomposition.prices import PricedLp
from scxl.solve.highs import Lp, solve_mip
from scxl.solve.incumbent import DUST, GapTarget, Incumbent
from scxl.solve.matrix import Matrix, Switches
from scxl.solve.search import search
from scxl.solve.solution import Solution

LOOSE = 100
"""A big-M this many times the plausible size is worth a proof of a smaller one."""
WHOLE_NUMBERS = ("trucks", "buy_lots", "ship_lots", "run_lots", "deliver_whole", "setup_use")
"""The families that slope scaling and plain rounding cannot plan."""
RUNNING_COSTS = ("buy", "ship", "run", "stock", "trucks", "overtime", "scrap")
"""With the switches: the families whose cost is no penalty."""
TRIAL_SHARE = 0.9
"""Of the time left. A trial ends at its first plan, which matters more than any proof."""
HUGE = 1e7
"""In the solver's units, where a typical order is 16."""


class ModelSolver:
    def __init__(self, model: Model, *, by_blocks: bool = False) -> None:
        """`by_blocks` is for a model that is too large to be solved whole."""
        self.model = model
        self.compiler = MatrixCompiler(model)
        with collection_paused():
            self.core = self.matrix = self.compiler.matrix()
        self.partition = loose_partition(self.compiler, self.core) if by_blocks else None
        self.lp: Lp | None = None
        self.priced: PricedLp | None = None
        self.incumbent: Incumbent | None = None
        self.proven = True
        """False while big-M values are guessed, which makes any bound worthless."""
        self.trial: Incumbent | None = None
        """The search under guessed big-M values, whose plan holds under the proven ones too."""
        self._limits = self.core.upper
        self._guess = math.inf

    @property
    def by_blocks(self) -> bool:
        return self.partition is not None

    @property
    def has_whole_numbers(self) -> bool:
        return any(len(self.model.families[name]) for name in WHOLE_NUMBERS)

    def hold_service(self, least: Floats) -> None:
        """From now on each rank is served at least so well, in the solver's units."""
        columns = np.arange(len(self.core.objective))[self.compiler.columns["served"]]
        self.model.hold_service(least * self.compiler.unit)
        self.core.lower[columns] = self.matrix.lower[columns] = least
        if self.lp:
            self.lp.bound(columns, least, math.inf)

    def adopt(self, matrix: Matrix, x: Floats, clock: Clock) -> None:
        """Offers a plan of a matrix that differs only in its big-M values."""
        assert self.incumbent is not None
        own, shared = np.zeros(len(self.matrix.objective)), len(self.core.objective)
        own[:shared] = x[:shared]
        on = np.zeros(shared)
        on[matrix.switches.amount] = x[matrix.switches.on]
        own[self.matrix.switches.on] = on[self.matrix.switches.amount]
        self.incumbent.offer(own, clock)

    def move_to(self, data: ModelData) -> bool:
        """Takes on other bounds and costs, keeping the basis. False if more than those differ."""
        if self.matrix is not self.core or self.lp is None:
            return False
        if not (self.compiler.follows_families and self.model.data.has_constraints_of(data)):
            return False
        self.core = self.matrix = self.compiler.restated(self.core, data)
        self.lp.set_objective(self.core.objective)
        self.lp.set_bounds(self.core.lower, self.core.upper)
        self.incumbent = None
        return True

    def twin(self, data: ModelData) -> "ModelSolver | None":
        """A solver for other bounds and costs, which shares the rows of this one."""
        if self.matrix is not self.core or not self.model.data.has_constraints_of(data):
            return None
        if not (stated := self.compiler.twin(self.core, data)):
            return None
        twin = copy.copy(self)
        twin.compiler, twin.core = stated
        twin.model, twin.matrix = twin.compiler.model, twin.core
        twin.lp = twin.priced = twin.incumbent = None
        return twin

    def add_switches(self, clock: Clock, *, for_profit: bool = True, prove: bool = True) -> None:
        """Raises Refusal where no big-M can be derived. Without `prove` it is guessed instead."""
        needed = switches.needed(self.model, with_costs=for_profit)
        if not needed:
            return
        wanted = np.concatenate([self._amounts(name, need) for name, need in needed.items()])
        upper = big_m.implied(self.compiler, self.core)
        guess = min(big_m.plausible(self.model.scenario) / self.compiler.unit, HUGE)
        self._limits = upper
        if (upper[wanted] <= LOOSE * guess).all():
            self._link(needed, upper)
        elif for_profit and prove and not self.by_blocks:
            self._link_with_proof(needed, wanted, guess, clock)
        else:
            self._link(needed, np.minimum(upper, LOOSE * guess))
            self.proven = self.by_blocks  # The bound of a split rests on no big-M.

    def _link_with_proof(
        self, needed: Mapping[str, switches.Switched], wanted: Ints, guess: float, clock: Clock
    ) -> None:
        """A plan found under guessed big-M values proves how large a best plan's flows can be."""
        began = clock.elapsed
        for size in (guess, LOOSE * guess):
            self._link(needed, np.minimum(self._limits, size))
            trial = self.trial = self._trial(clock)
            if trial.x is not None:
                break
        self._guess = size
        # A proof takes about as long again, and one that overruns would cost us the plan.
        if clock.left < clock.elapsed - began:
            self.proven = False
            return
        with clock.branch(share=0.5) as proving:
            upper = big_m.proven(
                self.compiler, self.core, self._limits, wanted, trial.value, proving
            )
            self.proven = proving.left > 0
        if not self.proven:
            return
        upper[upper > HUGE * HUGE / LOOSE] = math.inf
        if trial.x is None and trial.bound > -math.inf and np.isinf(upper[wanted]).any():
            self.proven = False  # The trial ran out of time, which is no fault of the input.
            return
        self._link(needed, upper)
        if np.isfinite(upper[wanted]).all():
            return
        # With those switches left out, no plan at all is the one answer that can be trusted.
        if trial.x is not None or self._trial(clock).bound > -math.inf:
            raise Refusal(*self._capacities_needed(needed, upper))

    def begin(self, gap: float, floor: float | None = None) -> Incumbent:
        """A `floor` is for an objective other than profit."""
        least = self.model.scenario.order_value / 10 / self.compiler.money
        self.incumbent = Incumbent(self.matrix, GapTarget(gap, least if floor is None else floor))
        if floor is None:
            costs = self.incumbent.costs = np.zeros(len(self.matrix.objective))
            for name, columns in self.compiler.columns.items():
                if name in RUNNING_COSTS or name.endswith("_on"):
                    costs[columns] = -self.matrix.objective[columns]
        return self.incumbent

    def search(self, clock: Clock, fallback: Incumbent | None = None) -> None:
        assert self.incumbent is not None
        self.lp = self.lp or Lp(self.matrix)
        cuts = LotSizing(self.compiler, self.matrix) if len(self.matrix.switches) else None
        known = fallback.x if fallback else None
        search(self.incumbent, self.lp, clock, known, cuts, whole_numbers=self.has_whole_numbers)
        if self._guess < math.inf and not self.incumbent.settled:
            # Under a vast big-M, flows slip past their switches. A guess gives a plan, not a bound.
            upper, amounts = self.matrix.upper.copy(), self.matrix.switches.amount
            upper[amounts] = np.minimum(upper[amounts], self._guess)
            tight = solve_mip(
                replace(self.matrix, upper=upper), clock, mip_rel_gap=self.incumbent.target.gap
            )
            self.incumbent.offer(tight.x, clock)

    def solution(self, x: Floats) -> Solution:
        dust = DUST * self.compiler.unit
        digits = 6 - math.floor(math.log10(self.compiler.unit))
        values = {}
        for name, raw in self.compiler.values(np.where(x < DUST, 0.0, x)).items():
            neat = np.round(raw, digits)
            values[name] = np.where(np.abs(neat - raw) < dust / 100, neat, raw)
        return Solution(self.model.data, dict(self.model.families), values, dust)

    def _amounts(self, name: str, need: switches.Switched) -> Ints:
        return np.asarray(self.compiler.columns[name].start + need.position)

    def _link(self, needed: Mapping[str, switches.Switched], upper: Floats) -> None:
        amounts = {name: self._amounts(name, need) for name, need in needed.items()}
        with collection_paused():
            big_ms = {name: upper[amounts[name]] * self.compiler.unit for name in needed}
            linked = switches.constrain(self.model, needed, big_ms)
            self.model.set_objective()
            matrix = self.compiler.matrix()
        every = np.arange(len(matrix.objective))
        on = np.concatenate([every[self.compiler.columns[f"{name}_on"]] for name in needed])
        amount = np.concatenate([amounts[name][linked[name]] for name in needed])
        least = np.concatenate([needed[name].minimum[linked[name]] for name in needed])
        least = least / self.compiler.unit
        pairs = Switches(on, amount, least, np.maximum(upper[amount], least))
        # HiGHS loses accuracy over a capacity such as 1e9 that was typed to mean unlimited.
        vast = np.flatnonzero(np.isfinite(self.core.upper) & (self.core.upper > HUGE))
        matrix.upper[vast] = np.maximum(self._limits[vast], np.minimum(matrix.upper[vast], HUGE))
        self.matrix = replace(matrix, switches=pairs)

    def _trial(self, clock: Clock) -> Incumbent:
        incumbent = Incumbent(self.matrix, GapTarget(gap=math.inf, floor=1.0))
        with clock.branch(TRIAL_SHARE) as briefly:
            search(incumbent, Lp(self.matrix), briefly, whole_numbers=self.has_whole_numbers)
        return incumbent

    def _capacities_needed(
        self, needed: Mapping[str, switches.Switched], upper: Floats
    ) -> list[Problem]:
        network, found = self.model.scenario.network, []
        for name, need in needed.items():
            kind = switches.SWITCHED[name]
            unlimited = need.position[np.isinf(upper[self._amounts(name, need)])]
            for position in np.unique(self.model.families[name].row[unlimited]):
                row = network.rows_of(kind.table)[position]
                size = "a" if getattr(row, kind.capacity) is None else "a smaller"
                message = (
                    f"{describe(row)} has a minimum or a fixed cost, but no capacity or cost in "
                    f"the network limits its quantity. Type {size} {label(kind.capacity).lower()} "
                    "for it: the most that could ever be needed."
                )
                found.append(network.problem("error", row, kind.capacity, message))
        return found
