"""One product's own linear program, and the plans that it proposes at given prices."""

import math
from dataclasses import dataclass, replace

import numpy as np
from highspy import HighsBasis

from scxl.common.arrays import Floats, Ints
from scxl.solve import sparse
from scxl.solve.clock import Clock
from scxl.solve.decomposition.partition import SHARED, Partition, members
from scxl.solve.heuristics.rounding import round_each
from scxl.solve.highs import Lp
from scxl.solve.matrix import Matrix

BOX = 100
"""Prices can make a block unbounded, so what it draws is held to this many times its figures."""
NOISE = 1e-11


@dataclass(frozen=True, eq=False)
class Proposal:
    """A plan for one block that keeps the block's own rules."""

    block: int
    columns: Ints
    amounts: Floats
    """Of those of the block's columns that are not zero."""
    profit: float
    rows: Ints
    usage: Floats
    """What it adds to those of the shared rows that it touches."""

    def worth(self, prices: Floats) -> float:
        return self.profit - float(prices[self.rows] @ self.usage)


class ProductBlock:
    def __init__(
        self, number: int, columns: Ints, rows: Ints, own: Matrix, links: sparse.csr_array
    ):
        """`links` has a row for each of its columns, with that column's part in the shared rows."""
        self.number, self.columns, self.rows, self.matrix = number, columns, rows, own
        self.ports = np.flatnonzero(np.diff(links.indptr))
        """The columns that are in a shared row."""
        self.shared_rows, place = np.unique(links.indices, return_inverse=True)
        self._factors, self._place = links.data, place
        self._column = np.repeat(np.arange(len(columns)), np.diff(links.indptr))
        figures = np.concatenate([own.row_lower, own.row_upper, own.lower, own.upper[self.ports]])
        self._box = BOX * (1 + np.abs(figures[np.isfinite(figures)]).sum())
        self._boxed = self.ports[:0]
        self._priced = own
        """With the objective of the last prices, and the bounds that `limit` has set."""
        self.basis: HighsBasis | None = None
        self._last: tuple[Floats, Proposal, float] | None = None

    def limit(self, lower: Floats, upper: Floats) -> None:
        upper = upper.copy()
        upper[self._boxed] = self._box
        self._priced = replace(self._priced, lower=lower, upper=upper)

    def propose(self, prices: Floats, clock: Clock) -> tuple[Proposal, float] | None:
        """Its best plan at these prices, and the most that any of its plans is worth at them."""
        own = prices[self.shared_rows]
        if self._last and np.array_equal(own, self._last[0]):
            return self._last[1:]
        if not (lp := self.solved_at(prices, clock)):
            return None
        boxed_in = (lp.x[self._boxed] > self._box * (1 - 1e-6)).any()
        self._last = own, self.proposal(lp.x), math.inf if boxed_in else lp.value
        return self._last[1:]

    def solved_at(self, prices: Floats, clock: Clock) -> Lp | None:
        charges = self._factors * prices[self.shared_rows][self._place]
        objective = self.matrix.objective - np.bincount(self._column, charges, len(self.columns))
        self._priced = replace(self._priced, objective=objective)
        lp = self._loaded(self._priced)
        if not (lp.solve(clock) if self.basis is None else lp.solve_for(objective, clock)):
            if len(self._boxed) or not clock.left:
                return None
            self._boxed = self.ports[np.isinf(lp.upper[self.ports])]
            self.limit(lp.lower, lp.upper)
            if not (lp := self._loaded(self._priced)).solve(clock):
                return None
        self.basis = lp.highs.getBasis()
        return lp

    def idle(self, clock: Clock) -> Proposal | None:
        """Its best plan that draws nothing on the others beyond its commitments."""
        least = self.matrix.lower[self.ports]
        lp = self._drawing(least, least)
        return self.proposal(lp.x) if lp.solve(clock) else None

    def levelled(self, of: Proposal, factor: float, clock: Clock) -> Proposal | None:
        """Its best plan that draws in no period more than `factor` times the mean of this one."""
        x = self.blend([(of, 1.0)])
        line = np.unique(self.matrix.line[self.ports], return_inverse=True)[1]
        mean = (np.bincount(line, x[self.ports]) / np.bincount(line))[line]
        lower, upper = self._priced.lower[self.ports], self._priced.upper[self.ports]
        lp = self._drawing(lower, np.clip(factor * mean, lower, upper))
        return self.proposal(lp.x) if lp.solve(clock) else None

    def rounded(self, x: Floats, clock: Clock) -> Floats | None:
        """The best plan with whole numbers that draws on the others exactly what `x` does."""
        lp = self._drawing(x[self.ports], x[self.ports])
        if not lp.solve(clock):
            return None
        return round_each(lp, np.flatnonzero(self.matrix.integer), clock)

    def within(self, lower: Floats, upper: Floats) -> Lp:
        """Its program at the last prices with other bounds, ready to be solved."""
        return self._loaded(replace(self._priced, lower=lower, upper=upper))

    def blend(self, parts: list[tuple[Proposal, float]]) -> Floats:
        x, total = np.zeros(len(self.columns)), sum(weight for _, weight in parts)
        for proposal, weight in parts:
            x[proposal.columns] += weight / total * proposal.amounts
        return x

    def proposal(self, x: Floats) -> Proposal:
        x = np.where(x > NOISE, x, 0.0)
        usage = np.bincount(self._place, self._factors * x[self._column], len(self.shared_rows))
        columns, drawn = np.flatnonzero(x), np.abs(usage) > NOISE
        profit = float(self.matrix.objective @ x)
        return Proposal(
            self.number,
            columns,
            x[columns],
            profit,
            self.shared_rows[drawn],
            usage[drawn].astype(float),
        )

    def _drawing(self, least: Floats, most: Floats) -> Lp:
        lower, upper = self._priced.lower.copy(), self._priced.upper.copy()
        lower[self.ports], upper[self.ports] = least, most
        return self.within(lower, upper)

    def _loaded(self, matrix: Matrix) -> Lp:
        """Only the basis is kept between solves: a solver takes 2 MB, and loads in 1 ms."""
        lp = Lp(matrix)
        lp.take_short_steps()
        if self.basis is not None:
            lp.highs.setBasis(self.basis)
        return lp


def blocks_of(matrix: Matrix, split: Partition) -> list[ProductBlock]:
    count = len(split.sizes)
    columns, rows = (members(labels, count) for labels in (split.of_column, split.of_row))
    position = np.zeros(len(matrix.objective), dtype=np.int32)
    for own in columns:
        position[own] = np.arange(len(own))
    links = sparse.csr_array(matrix.rows[split.of_row == SHARED].T)
    blocks = []
    for number, (own, rules) in enumerate(zip(columns, rows, strict=True)):
        wide = matrix.rows[rules]
        narrow = (wide.data, position[wide.indices], wide.indptr)
        part = Matrix(
            *(matrix.objective[own], matrix.lower[own], matrix.upper[own], matrix.integer[own]),
            *(matrix.period[own], matrix.line[own]),
            sparse.csr_array(narrow, shape=(len(rules), len(own))),
            *(matrix.row_lower[rules], matrix.row_upper[rules]),
        )
        blocks.append(ProductBlock(number, own, rules, part, links[own]))
    return blocks
