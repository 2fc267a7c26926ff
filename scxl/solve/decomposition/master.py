"""The master program: the best mix of the blocks' proposals that keeps the shared rows."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from scxl.common.arrays import Bools, Floats, Ints
from scxl.solve import sparse
from scxl.solve.clock import Clock
from scxl.solve.decomposition.blocks import Proposal
from scxl.solve.highs import Lp
from scxl.solve.matrix import Matrix

BREACH = 1e-9
TOLERANCE = 1e-7
"""That of HiGHS: a column that would earn less than this earns nothing."""
PATIENCE = 4
"""The number of solves for which a proposal is kept without being used."""


def with_breaches(core: Matrix, penalties: Floats) -> Matrix:
    """Adds two columns for each row that has a penalty, which break it in either direction."""
    rows = np.flatnonzero(penalties)
    count = 2 * len(rows)
    entries = (np.repeat([1.0, -1.0], len(rows)), (np.tile(rows, 2), np.arange(count)))
    breaches = sparse.csr_array(entries, shape=(len(penalties), count))
    return replace(
        core,
        objective=np.concatenate([core.objective, -np.tile(penalties[rows], 2)]),
        lower=np.pad(core.lower, (0, count)),
        upper=np.pad(core.upper, (0, count), constant_values=math.inf),
        integer=np.pad(core.integer, (0, count)),
        rows=sparse.hstack([core.rows, breaches], format="csr"),
    )


def worth_of_core(core: Matrix, prices: Floats, without: Bools | None = None) -> float:
    """The most that the shared rows and the core's columns can be worth at these prices.

    `without` leaves out the columns of some rows, whose prices must be 0.
    """
    margins = core.objective - core.rows.T @ prices
    if without is not None:
        margins[core.rows[without].indices] = 0.0
    total = 0.0
    for rates, lower, upper in (
        (prices, core.row_lower, core.row_upper),
        (margins, core.lower, core.upper),
    ):
        limits = np.where(rates > 0, upper, lower)
        counted = np.isfinite(limits) | (np.abs(rates) > TOLERANCE)
        total += float(rates[counted] @ limits[counted])
    return total


class Master:
    """It may keep only some of the shared rows, and charge for the others at given prices."""

    def __init__(
        self, core: Matrix, penalties: Floats, blocks: int, kept: Bools, given: Floats
    ) -> None:
        self.kept, self.given, self.blocks = kept, np.where(kept, 0.0, given), blocks
        self._position = np.cumsum(kept) - 1
        own = replace(
            core,
            rows=core.rows[kept],
            row_lower=core.row_lower[kept],
            row_upper=core.row_upper[kept],
        )
        self.columns = np.arange(len(core.objective))
        """Those of the core that it has."""
        if not kept.all():
            self.columns = np.unique(own.rows.indices)
            fields = {name: getattr(core, name)[self.columns] for name in _BY_COLUMN}
            own = replace(own, rows=own.rows[:, self.columns], **fields)
        self._own_columns, self._own_rows = len(own.objective), len(own.row_lower)
        elastic = with_breaches(own, penalties[kept])
        self._breakable = np.flatnonzero(penalties[kept])
        self._first = len(elastic.objective)
        mixes = sparse.csr_array((blocks, self._first))
        self.lp = Lp(elastic)
        # An error in a weight is multiplied by all the amounts of its proposal.
        self.lp.highs.setOptionValue("primal_feasibility_tolerance", BREACH)
        self.lp.add_rows(mixes, np.ones(blocks), np.ones(blocks))
        self.proposals: list[Proposal] = []
        self._unused: Ints = np.zeros(0, dtype=np.int64)
        self.prices, self.hurdles = given, np.full(blocks, -math.inf)
        """Of the shared rows; and what a proposal of each block must be worth to be of use."""
        self.value = -math.inf

    def add(self, proposals: Sequence[Proposal]) -> None:
        if not proposals:
            return
        rows, factors = [], []
        for each in proposals:
            kept = self.kept[each.rows]
            rows.append(np.append(self._position[each.rows[kept]], self._own_rows + each.block))
            factors.append(np.append(each.usage[kept], 1.0))
        starts = np.cumsum([0, *map(len, rows)])
        shape = (len(proposals), self._own_rows + self.blocks)
        columns = sparse.csr_array((np.concatenate(factors), np.concatenate(rows), starts), shape)
        self.lp.add_columns(np.array([each.worth(self.given) for each in proposals]), columns)
        self.proposals += proposals
        self._unused = np.pad(self._unused, (0, len(proposals)))

    def solve(self, clock: Clock) -> bool:
        lp = self.lp
        warm = self.value > -math.inf
        if not (lp.solve_for(lp.objective, clock) if warm else lp.solve(clock)):
            return False
        duals = lp.row_duals()
        self.value, self.hurdles = lp.value, duals[self._own_rows :]
        self.prices = self.given.copy()
        self.prices[self.kept] = duals[: self._own_rows]
        idle = lp.column_duals()[self._first :] < -TOLERANCE
        self._unused = np.where(idle, self._unused + 1, 0)
        if (stale := self._unused > PATIENCE).any():
            lp.drop_columns(self._first + np.flatnonzero(stale))
            self.proposals = [p for p, gone in zip(self.proposals, stale, strict=True) if not gone]
            self._unused = self._unused[~stale]
        return True

    def gain(self, proposal: Proposal) -> float:
        """What the proposal would add at the master's prices."""
        return proposal.worth(self.prices) - float(self.hurdles[proposal.block])

    @property
    def breached(self) -> bool:
        return bool((self.lp.x[self._own_columns : self._first] > BREACH).any())

    def broken_rows(self) -> Bools:
        broken = np.zeros(self._own_rows, dtype=bool)
        breaches = self.lp.x[self._own_columns : self._first].reshape(2, -1)
        broken[self._breakable] = breaches.max(axis=0) > BREACH
        return broken

    def raise_penalties(self, factor: float) -> None:
        objective = self.lp.objective.copy()
        objective[self._own_columns : self._first] *= factor
        self.lp.set_objective(objective)

    @property
    def own_amounts(self) -> Floats:
        return self.lp.x[: self._own_columns]

    def mix(self) -> list[list[tuple[Proposal, float]]]:
        """For each block, the proposals in use and their weights."""
        weights = self.lp.x[self._first :]
        parts: list[list[tuple[Proposal, float]]] = [[] for _ in range(self.blocks)]
        for k in np.flatnonzero(weights > 0).tolist():
            parts[self.proposals[k].block].append((self.proposals[k], weights[k]))
        return parts


_BY_COLUMN = ("objective", "lower", "upper", "integer", "period", "line")
