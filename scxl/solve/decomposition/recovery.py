"""From the master's mix of proposals to a plan, with whole numbers where they are needed."""

from collections import defaultdict

import numpy as np

from scxl.common.arrays import Floats
from scxl.solve.clock import Clock
from scxl.solve.decomposition.blocks import Block, Proposal
from scxl.solve.decomposition.master import Master
from scxl.solve.decomposition.split import Split
from scxl.solve.heuristics.rounding import WHOLE, round_all
from scxl.solve.highs import QUICK, Lp, solve_mip
from scxl.solve.incumbent import DUST, violation

MOST_MENDED = 100_000
"""The most columns of blocks that are rounded together with the core."""


def plan_of(split: Split, master: Master, clock: Clock) -> Floats | None:
    """None where the mix cannot be rounded to a plan that keeps every row."""
    matrix = split.matrix
    x = np.zeros(len(matrix.objective))
    x[split.columns] = master.own_amounts
    parts: dict[int, list[Proposal]] = defaultdict(list)
    for proposal, weight in master.mix():
        x[split.blocks[proposal.block].columns[proposal.columns]] += weight * proposal.amounts
        parts[proposal.block].append(proposal)

    def settle(block: Block) -> bool:
        """A mix splits deliveries for no reason, so it is solved again even if it is whole."""
        own = x[block.columns]
        whole = not _fractional(own[block.matrix.integer])
        if whole and len(parts[block.number]) == 1:
            return True
        better = block.rounded(own, clock)
        if better is not None:
            x[block.columns] = better
        return whole or better is not None

    settled = split.each(settle)
    left = [block.columns for block, done in zip(split.blocks, settled, strict=True) if not done]
    if left or _fractional(x[split.columns][split.core.integer]):
        if sum(map(len, left)) > MOST_MENDED:
            return None
        free = np.zeros(len(x), dtype=bool)
        free[np.concatenate([split.columns, *left])] = True
        part = matrix.part(free, x)
        lp = Lp(part)
        mended = round_all(lp, np.flatnonzero(part.integer), clock) if lp.solve(clock) else None
        mended = solve_mip(part, clock, **QUICK).x if mended is None else mended
        if mended is None:
            return None
        x[free] = mended
    x = np.clip(np.where(matrix.integer, np.round(x), x), matrix.lower, matrix.upper)
    return x if violation(matrix, x) <= DUST else None


def _fractional(values: Floats) -> bool:
    return bool((np.abs(values - np.round(values)) > WHOLE).any())
