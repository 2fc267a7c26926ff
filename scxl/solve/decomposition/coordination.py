"""Dantzig-Wolfe decomposition: prices go to the blocks, and their proposals to the master.

Any prices give a bound, since each plan earns at most what its parts are worth at them.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from scxl.common.arrays import Bools, Floats
from scxl.solve.clock import Clock
from scxl.solve.decomposition.blocks import Proposal
from scxl.solve.decomposition.head_start import HeadStart
from scxl.solve.decomposition.master import TOLERANCE, Master, worth_of_core
from scxl.solve.decomposition.split import Split
from scxl.solve.incumbent import Incumbent

ROUGH_SMOOTHING, FINE_SMOOTHING = 0.5, 0.4
"""The weight of the best prices so far. The master's own swing too far to be used as they are."""
MOST_OF_GAIN = 0.85
"""The many proposals that promise the rest cost the full master more time than they save."""
NEXT_PLAN = 0.15
"""A plan is made of the mix each time that its gap has shrunk to this share."""
HEADROOM = 1.05
"""A levelled proposal draws at most this many times its mean."""
TRICKLE = 1e-3
"""The load under which the core sets its first prices."""
ROUGH_GAP, ROUGH_ROUNDS = 0.004, 30
FINEST_GAP = 1e-6
MOST_ROUNDS = 300
LAST_ROUNDS = 5
"""With time for fewer solves of the master than this, each gives a plan."""
RAISES, RAISE = 2, 30
"""How often the penalties for breaking shared rows are raised, and by what factor."""


class _Halt(Exception):
    """Time has run out, or a linear program has no solution."""


Recovery = Callable[[Split, Master, Clock], Floats | None]


class Coordinator:
    def __init__(self, split: Split, incumbent: Incumbent, clock: Clock, recover: Recovery) -> None:
        self.split, self.incumbent, self.clock, self.recover = split, incumbent, clock, recover
        self.prices: Floats = np.zeros(len(split.rows))
        self.bound = math.inf
        """The best so far, which those prices give."""
        self.master: Master | None = None
        self.head_start: HeadStart | None = None
        self._idled: set[int] = set()
        self._unhurried = clock

    def rounds(self, start: HeadStart | None, share: float) -> Iterator[None]:
        """Ends once the incumbent is settled, or more rounds would not settle it.

        After this `share` of the time left, it goes for a first solution by the shortest way.
        """
        split = self.split
        self._unhurried = Clock(share * self.clock.left)
        try:
            start = self._resumed(start) if start else self._first_proposals()
            proposals = start.proposals[: len(split.blocks)]
            if split.capacities.any():
                proposals = self._rough_mix(start)
            self.head_start = replace(start, proposals=proposals)
            yield from self._fine_mix(proposals)
        except _Halt:
            return

    def _first_proposals(self) -> HeadStart:
        """The list begins with one for each block."""
        split, clock = self.split, self.clock
        prices = self._core_prices(TRICKLE * split.draw, split.penalties)
        proposals, levelled = self._ask(prices), []
        if split.capacities.any():
            # Left alone, all would peak in one period, and each round would move that by one.
            found = split.each(lambda b: b.levelled(proposals[b.number], HEADROOM, clock))
            levelled = [own or usual for own, usual in zip(found, proposals, strict=True)]
        if levelled and self._unhurried.left:
            # Goods cost more under this load than under a trickle, but one shortage must not rule.
            ceilings = np.minimum(split.penalties, 1.5 * np.abs(prices) + split.penalties / 1e3)
            load = split.usage((proposal, 1.0) for proposal in levelled)
            proposals = [*proposals, *self._ask(self._core_prices(load, ceilings))]
        return HeadStart([block.basis for block in split.blocks], self.prices, proposals, levelled)

    def _resumed(self, start: HeadStart) -> HeadStart:
        split = self.split
        for block, basis in zip(split.blocks, start.bases, strict=True):
            block.basis = basis
        # The price of what was closed there would mislead here.
        self.prices = np.where(split.capacities, 0.0, start.prices)
        proposals = [*self._ask(self.prices), *start.fitting(start.proposals, split)]
        return HeadStart(start.bases, start.prices, proposals, start.fitting(start.levelled, split))

    def _core_prices(self, usage: Floats, ceilings: Floats) -> Floats:
        prices = self.split.prices_for(usage, ceilings, self.clock)
        if prices is None:
            raise _Halt
        if self.bound == math.inf:
            self.prices = prices
        return prices

    def _rough_mix(self, start: HeadStart) -> list[Proposal]:
        """Shares out the capacities, with goods at fixed prices. That master is far smaller."""
        split, levelled = self.split, start.levelled
        master = self._master(split.capacities, [*levelled, *start.proposals])
        rest = worth_of_core(split.core, master.given, without=master.kept)
        for _ in range(ROUGH_ROUNDS):
            self._solve(master)
            close = self._gap(master.value + rest) < ROUGH_GAP
            if close or not (self._unhurried.left and self._improve(master, ROUGH_SMOOTHING)):
                break
        self._solve(master)
        parts = master.mix()
        blends = [block.proposal(block.blend(parts[block.number])) for block in split.blocks]
        return [*blends, *(p for own in parts if len(own) > 1 for p, _ in own), *levelled]

    def _fine_mix(self, proposals: list[Proposal]) -> Iterator[None]:
        """The first proposals are one for each block."""
        incumbent, count = self.incumbent, len(self.split.blocks)
        # With one proposal each there is nothing to mix, which makes a first basis cheap.
        master = self._master(np.ones(len(self.prices), dtype=bool), proposals[:count])
        self._solve(master)
        self.master = master
        master.add(proposals[count:])
        enough, offered, raises = max(incumbent.target.gap / 10, FINEST_GAP), math.inf, 0
        for _ in range(MOST_ROUNDS):
            began = self.clock.elapsed
            self._solve(master)
            if master.breached and self._add_idle(master):
                self._solve(master)
            gap = self._gap(master.value)
            ending = self.clock.left < LAST_ROUNDS * (self.clock.elapsed - began)
            due = ending or gap <= max(NEXT_PLAN * offered, incumbent.target.gap)
            if due and not master.breached:
                offered = gap
                self._offer(master)
            yield
            if incumbent.settled:
                return
            if gap > enough and self._improve(master, FINE_SMOOTHING):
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

    def _improve(self, master: Master, smoothing: float) -> bool:
        """False if no block has anything to add, even at the master's own prices."""
        least = max(FINEST_GAP * abs(master.value) / master.blocks / 10, 10 * TOLERANCE)
        for weight in (smoothing, smoothing / 2, 0.0):
            proposals = self._ask(weight * self.prices + (1 - weight) * master.prices)
            gains = np.array([master.gain(p) for p in proposals])
            if gains.max() > least:
                best = np.argsort(-gains, kind="stable")[: np.count_nonzero(gains > least)]
                if master.kept.all():
                    total = np.cumsum(gains[best])
                    best = best[: np.searchsorted(total, MOST_OF_GAIN * total[-1]) + 1]
                master.add([proposals[k] for k in np.sort(best)])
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
        x = self.recover(self.split, master, self.clock)
        if x is not None:
            self.incumbent.merge((float(self.split.matrix.objective @ x), x), math.inf)
