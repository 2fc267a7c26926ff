"""From the master's mix of proposals to a plan, with whole numbers where they are needed."""

import numpy as np

from scxl.common.arrays import Floats, Ints
from scxl.solve.clock import Clock
from scxl.solve.decomposition.blocks import ProductBlock
from scxl.solve.decomposition.master import Master
from scxl.solve.decomposition.partition import SHARED
from scxl.solve.decomposition.split import Split
from scxl.solve.heuristics.rounding import WHOLE, round_all
from scxl.solve.highs import QUICK, Lp, solve_mip
from scxl.solve.incumbent import DUST, violation

SPECK = 1e-4
"""In the solver's units, where a typical order is 16."""
MOST_MENDED = 100_000
"""The most columns of blocks that are rounded together with the core."""


def mix_of(split: Split, master: Master, _: Clock) -> Floats:
    """A solution of the relaxation."""
    x = np.zeros(len(split.matrix.objective))
    x[split.columns] = master.own_amounts
    for block, parts in zip(split.blocks, master.mix(), strict=True):
        x[block.columns] = block.blend(parts)
    return x


def plan_of(split: Split, master: Master, clock: Clock) -> Floats | None:
    """None where the mix cannot be rounded to a plan that keeps every row."""
    x, parts = mix_of(split, master, clock), master.mix()

    def settle(block: ProductBlock) -> bool:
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
    plan = None if left else _checked(split, x)
    specks = (x > DUST / 100) & (x < SPECK)
    if plan is not None and not specks.any():
        return plan
    # A speck comes from a tiny weight in the mix. With the core beside it, a block needs none.
    dusty = np.unique(split.partition.of_column[specks])
    left += [split.blocks[k].columns for k in dusty.tolist() if k != SHARED and settled[k]]
    mended = _mended(split, x, left, clock) if sum(map(len, left)) <= MOST_MENDED else None
    return plan if mended is None else mended


def _mended(split: Split, x: Floats, left: list[Ints], clock: Clock) -> Floats | None:
    """Solves the core again, together with the blocks that could not be rounded alone."""
    free = np.zeros(len(x), dtype=bool)
    free[np.concatenate([split.columns, *left])] = True
    part = split.matrix.part(free, x)
    lp = Lp(part)
    if not lp.solve(clock):
        return None
    found = round_all(lp, np.flatnonzero(part.integer), clock)
    found = solve_mip(part, clock, **QUICK).x if found is None else found
    if found is None:
        return None
    x[free] = found
    return _checked(split, x)


def _checked(split: Split, x: Floats) -> Floats | None:
    matrix = split.matrix
    x = np.clip(np.where(matrix.integer, np.round(x), x), matrix.lower, matrix.upper)
    return x if violation(matrix, x) <= 5 * DUST else None


def _fractional(values: Floats) -> bool:
    return bool((np.abs(values - np.round(values)) > WHOLE).any())
