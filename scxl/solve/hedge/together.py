"""All scenarios of the joint model, solved together."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from scxl.common.arrays import Floats
from scxl.model.build import build
from scxl.model.garbage import collection_paused
from scxl.model.hedge.joint import JointModel, ServiceLevel
from scxl.model.hedge.scenarios import ordered, scenario_data
from scxl.model.rules.priority import ranks
from scxl.network.scenario_tree import ScenarioTree
from scxl.solve import sparse
from scxl.solve.clock import Clock
from scxl.solve.hedge.alone import Alone
from scxl.solve.hedge.stacking import Stack
from scxl.solve.hedge.staged import StagedSearch
from scxl.solve.highs import Lp
from scxl.solve.incumbent import GapTarget
from scxl.solve.matrix import Matrix
from scxl.solve.ranks import EXACT
from scxl.solve.solver import ModelSolver


class Together:
    """A joint plan is one vector; its `parts` are those of the scenarios."""

    def __init__(
        self, tree: ScenarioTree, service: ServiceLevel | None, gap: float, clock: Clock
    ) -> None:
        """Raises TimeoutError if the clock runs out before the model is built."""
        self.tree, self.service, solvers = tree, service, []
        with collection_paused():
            for data in scenario_data(tree, for_service=service is not None):
                if not clock.left:
                    raise TimeoutError
                solvers.append(ModelSolver(build(data)))
                # The usual proof of a big-M assumes that this scenario's profit is all that counts.
                solvers[-1].add_switches(clock, prove=False)
            self.model = JointModel(tree, [solver.model for solver in solvers], service)
            self.stack = Stack(self.model, solvers)
        pairs = zip(solvers, self.model.decisions, strict=True)
        self.alone = [Alone(solver, decisions, gap) for solver, decisions in pairs]
        self.money = self.stack.money
        order_value = tree.probabilities @ [scenario.order_value for scenario in tree.scenarios]
        self.target = GapTarget(gap, float(order_value) / 10 / self.money)

    def keeping(self, level: float | None) -> Matrix:
        """The matrix with at least this fill rate to be reached, or with none."""
        matrix = self.stack.matrix
        lower, upper, served = matrix.lower.copy(), matrix.upper.copy(), matrix.families["served"]
        if self.service is None:
            return matrix
        if level is None:
            lower[matrix.families["reaches"]], upper[served.start] = 1.0, 0.0
        else:
            lower[served.start] = level * self.model.typical_quantity / self.stack.unit
        families = {**matrix.families, "served": slice(served.start + 1, served.stop)}
        return replace(matrix, lower=lower, upper=upper, families=families)

    def search(self, matrix: Matrix, *, exact: bool = False) -> StagedSearch:
        """`exact` is for an objective other than profit."""
        stack = self.stack
        costs = [w * own.costs for w, own in zip(stack.weights, self.alone, strict=True)]
        separate = self._cuts if len(matrix.switches) else None
        whole = any(own.solver.has_whole_numbers for own in self.alone)
        lp = Lp(matrix)
        lp.take_short_steps()  # Exact edge weights take as long to work out as the whole solve.
        target, spent = (EXACT, None) if exact else (self.target, stack.spread(costs))
        return StagedSearch(matrix, target, spent, separate, whole_numbers=whole, lp=lp)

    def parts(self, x: Floats) -> list[Floats]:
        return [x[columns] for columns in self.stack.columns]

    def joined(self, parts: Sequence[Floats], *, with_service: bool) -> Floats:
        """With the joint model's own variables worked out."""
        x, families, unit = self.stack.spread(parts), self.stack.families, self.stack.unit
        served, drift = dict.fromkeys(self.model.ranks, 0.0), 0.0
        for own, part, weight in zip(self.alone, parts, self.tree.probabilities, strict=True):
            drift += own.amount("drift", part).sum()
            own_ranks = ranks(own.solver.model.scenario)
            for rank, amount in zip(own_ranks, own.amount("served", part), strict=True):
                served[rank] += weight * amount
        level = []
        if self.service:
            reached = self.level(parts) * with_service
            level = [reached * self.model.typical_quantity]
            x[families["reaches"]] = self.fill_rates(parts) >= reached - 1e-12
        x[families["served"]] = np.array([*level, *served.values()]) / unit
        x[families["drift"]] = drift / unit
        return np.asarray(x)

    def fill_rates(self, parts: Sequence[Floats]) -> Floats:
        """Only where a service level is asked for."""
        totals = [ordered(scenario) for scenario in self.tree.scenarios]
        every = zip(self.alone, parts, totals, strict=True)
        return np.array([o.amount("punctual", x)[0] / n if n else 1.0 for o, x, n in every])

    def most_fill_rates(self, clock: Clock) -> Floats:
        """No plan gives a scenario more, even with foresight."""
        totals = [ordered(scenario) for scenario in self.tree.scenarios]
        every = zip(self.alone, totals, strict=True)
        return np.array([min(own.most_on_time(clock) / n, 1) if n else 1.0 for own, n in every])

    def level(self, parts: Sequence[Floats]) -> float:
        """The fill rate that is reached with the confidence asked for, up to the one asked for."""
        assert self.service is not None
        return self.service.reached(self.fill_rates(parts), self.tree.probabilities)

    def big_ms_hold(self, profit: float, clock: Clock) -> bool:
        """Whether the big-M values allow every joint plan that is expected to earn this much."""
        if all(own.solver.proven for own in self.alone):
            return True
        odds, most = self.tree.probabilities, [own.most_profit(clock) for own in self.alone]
        if not np.isfinite(most).all():
            return False
        spare = float(odds @ most) - profit
        return all(
            own.big_ms_hold(best - spare / weight if weight else -np.inf, clock)
            for own, best, weight in zip(self.alone, most, odds.tolist(), strict=True)
        )

    def _cuts(self, x: Floats) -> tuple[sparse.csr_array, Floats]:
        found = {
            k: own.cuts(part)
            for k, (own, part) in enumerate(zip(self.alone, self.parts(x), strict=True))
            if own.cuts
        }
        rows = [self.stack.widened(k, own) for k, (own, _) in found.items()]
        return sparse.vstack(rows, format="csr"), np.concatenate(
            [most for _, most in found.values()]
        )
