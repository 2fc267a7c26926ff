"""Dantzig-Wolfe decomposition: prices go to the blocks, and their proposals to the master.

Any prices give a bound, since each plan earns at most what its parts are worth at them.
"""

import math
from collections.abc import Sequence

import numpy as np

from scxl.common.arrays import Bools, Floats
from scxl.solve.clock import Clock
from scxl.solve.decomposition.blocks import Proposal
from scxl.solve.decomposition.master import TOLERANCE, Master, worth_of_core
from scxl.solve.decomposition.recovery import plan_of
from scxl.solve.decomposition.split import Split
from scxl.solve.incumbent import Incumbent

SMOOTHING = 0.7
"""The weight of the best prices so far. The master's own swing too far to be used as they are."""
HEADROOM = 1.05
"""A levelled proposal draws at most this many times its mean."""
TRICKLE = 1e-3
"""The load under which the core sets its first prices."""
ROUGH_GAP, ROUGH_ROUNDS = 0.002, 30
FINEST_GAP = 1e-6
MOST_ROUNDS = 300
RAISES, RAISE = 2, 30
"""How often the penalties for breaking shared rows are raised, and by what factor."""


class _Halt(Exception):
    """Time has run out, or a linear program has no solution."""


class Coordinator:
    def __init__(self, split: Split, incumbent: Incumbent, clock: Clock) -> None:
        self.split, self.incumbent, self.clock = split, incumbent, clock
        self.prices: Floats = np.zeros(len(split.rows))
        self.bound = math.inf
        """The best so far, which those prices give."""
        self.master: Master | None = None
        self._idled: set[int] = set()

    def run(self) -> None:
        """Ends once the incumbent is settled, or more rounds would not settle it."""
        try:
            split = self.split
            proposals = self._ask(self._core_prices(TRICKLE * split.draw, split.penalties))
            capacities = ~split.partition.is_balance[split.rows] & (split.penalties > 0)
            if capacities.any():
                proposals = self._rough_mix(self._joined_to(capacities), proposals)
            self._fine_mix(proposals)
        except _Halt:
            return

    def _core_prices(self, usage: Floats, ceilings: Floats) -> Floats:
        prices = self.split.prices_for(usage, ceilings, self.clock)
        if prices is None:
            raise _Halt
        if self.bound == math.inf:
            self.prices = prices
        return prices

    def _rough_mix(self, capacities: Bools, first: list[Proposal]) -> list[Proposal]:
        """Shares out the capacities, with goods at fixed prices. That master is far smaller."""
        split, clock = self.split, self.clock
        # Left alone, all blocks would peak in one period, and each round would move that by one.
        found = split.each(lambda block: block.levelled(first[block.number], HEADROOM, clock))
        levelled = [own or usual for own, usual in zip(found, first, strict=True)]
        # Goods cost more under this load than under a trickle, but one shortage must not rule.
        ceilings = np.minimum(split.penalties, 1.5 * np.abs(self.prices) + split.penalties / 1e3)
        load = split.usage((proposal, 1.0) for proposal in levelled)
        second = self._ask(self._core_prices(load, ceilings))
        master = self._master(capacities, [*levelled, *first, *second])
        rest = worth_of_core(split.core, master.given, without=master.kept)
        for _ in range(ROUGH_ROUNDS):
            self._solve(master)
            if self._gap(master.value + rest) < ROUGH_GAP or not self._improve(master):
                break
        self._solve(master)
        parts = master.mix()
        blends = [block.proposal(block.blend(parts[block.number])) for block in split.blocks]
        return [*blends, *(p for own in parts if len(own) > 1 for p, _ in own), *levelled]

    def _joined_to(self, rows: Bools) -> Bools:
        """With the rows that share a column of the core with them, such as those of overtime."""
        pattern = abs(self.split.core.rows)
        while ((more := rows | (pattern @ (pattern.T @ rows) > 0)) != rows).any():
            rows = more
        return rows

    def _fine_mix(self, proposals: list[Proposal]) -> None:
        """The first proposals are one for each block."""
        incumbent, count = self.incumbent, len(self.split.blocks)
        # With one proposal each there is nothing to mix, which makes a first basis cheap.
        master = self._master(np.ones(len(self.prices), dtype=bool), proposals[:count])
        self._solve(master)
        self.master = master
        master.add(proposals[count:])
        enough, offered, raises = max(incumbent.target.gap / 10, FINEST_GAP), math.inf, 0
        for _ in range(MOST_ROUNDS):
            self._solve(master)
            if master.breached and self._add_idle(master):
                self._solve(master)
            gap = self._gap(master.value)
            if not master.breached and (gap <= 0.7 * offered or gap <= incumbent.target.gap):
                offered = gap
                self._offer(master)
            if incumbent.settled:
                return
            if gap > enough and self._improve(master):
                continue
            if not master.breached:
                self._offer(master)
                return
            if (raises := raises + 1) > RAISES:
                return
            master.raise_penalties(RAISE)

    def _master(self, kept: Bools, proposals: Sequence[Proposal]) -> Master:
        split = self.split
        master = Master(split.core, split.penalties, len(split.blocks), kept, self.prices)
        master.add(proposals)
        return master

    def _solve(self, master: Master) -> None:
        if not master.solve(self.clock):
            raise _Halt

    def _gap(self, value: float) -> float:
        return (self.bound - value) / max(self.incumbent.target.size(value), TOLERANCE)

    def _improve(self, master: Master) -> bool:
        """False if no block has anything to add, even at the master's own prices."""
        least = max(FINEST_GAP * abs(master.value) / master.blocks / 10, 10 * TOLERANCE)
        for weight in (SMOOTHING, SMOOTHING / 2, 0.0):
            proposals = self._ask(weight * self.prices + (1 - weight) * master.prices)
            gains = np.array([master.gain(p) for p in proposals])
            if gains.max() > least:
                master.add([p for p, gain in zip(proposals, gains, strict=True) if gain > least])
                return True
        return False

    def _ask(self, prices: Floats) -> list[Proposal]:
        answers = self.split.each(lambda block: block.propose(prices, self.clock))
        found = [answer for answer in answers if answer]
        if len(found) < len(answers):
            raise _Halt
        bound = worth_of_core(self.split.core, prices) + math.fsum(most for _, most in found)
        if bound < self.bound:
            self.bound, self.prices = bound, prices
            self.incumbent.tighten(bound)
        return [proposal for proposal, _ in found]

    def _add_idle(self, master: Master) -> bool:
        """Lets the blocks in a broken row draw nothing, which usually gives a plan at once."""
        broken = master.broken_rows()
        blocks = [
            block
            for block in self.split.blocks
            if block.number not in self._idled and broken[block.shared_rows].any()
        ]
        if not blocks:
            return False
        self._idled.update(block.number for block in blocks)
        master.add([p for p in self.split.each(lambda b: b.idle(self.clock), blocks) if p])
        return True

    def _offer(self, master: Master) -> None:
        x = plan_of(self.split, master, self.clock)
        if x is not None:
            self.incumbent.merge((float(self.split.matrix.objective @ x), x), math.inf)
