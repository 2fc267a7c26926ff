"""The calm plan of a split network, sought for some dozens of products at a time."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from scxl.common.arrays import Floats
from scxl.solve.clock import Clock
from scxl.solve.closeness import SMALL_MOVE, changed
from scxl.solve.decomposition.partition import SHARED, Partition
from scxl.solve.decomposition.parts import Parts
from scxl.solve.highs import Lp
from scxl.solve.incumbent import DUST, violation, with_decisions
from scxl.solve.matrix import Matrix

GROUP_COLUMNS = 60_000
"""The products of a group can trade capacity, but its time grows faster than its size."""
WEIGHTS = 0.25 * 2.0 ** np.arange(12)
"""Of the solver's money against a unit moved. A row that holds profit up would triple the time."""


def calmer_by_blocks(
    allowed: Matrix, partition: Partition, x: Floats, wanted: Floats, spare: float, clock: Clock
) -> Iterator[Floats]:
    """Plans that earn at most `spare` less than `x`."""
    owner, count = partition.of_column, -(-len(x) // GROUP_COLUMNS)
    groups = replace(partition, of_column=np.where(owner == SHARED, SHARED, owner % count))
    parts, least = Parts(allowed, groups, x), float(allowed.objective @ x) - spare
    step = len(WEIGHTS) // 3
    for group in range(len(parts.own)):
        columns = parts.of_block(group)
        share = (float(allowed.objective @ parts.x) - least) / (len(parts.own) - group)
        part, before, aim = parts.part(columns), parts.x[columns], wanted[columns]
        found, tries = _towards(part, before, aim, max(share, 0.0), WEIGHTS[step:], clock)
        if not clock.left:
            return
        step = max(step + tries - 2, 0)
        if changed(found, aim).sum() < changed(before, aim).sum():
            parts.put(columns, found)
            plan = np.clip(parts.x, allowed.lower, allowed.upper)
            if violation(allowed, plan) <= 5 * DUST:
                yield plan


def _towards(
    matrix: Matrix, x: Floats, wanted: Floats, spare: float, weights: Floats, clock: Clock
) -> tuple[Floats, int]:
    """Each amount may only come closer. Returns how many weights it took to stay within `spare`."""
    held, free = with_decisions(matrix, x), np.isnan(wanted)
    move = np.where(changed(x, wanted), wanted - x, 0.0)
    lower = np.where(free, held.lower, np.minimum(np.maximum(held.lower, x + move), x))
    upper = np.where(free, held.upper, np.maximum(np.minimum(held.upper, x + move), x))
    movable, found = lower < upper, x.copy()
    # A row counts once whatever its size, so a small move is worth most for each unit.
    closeness = (16 * np.sign(move) / (np.abs(move) + SMALL_MOVE))[movable]
    part = replace(held, lower=lower, upper=upper).part(movable, x)
    lp = Lp(part)
    for tries, weight in enumerate(weights.tolist(), start=1):
        lp.set_objective(part.objective + closeness / weight)
        if not lp.solve(clock):
            break
        if part.objective @ (x[movable] - lp.x) <= spare + DUST:
            found[movable] = lp.x
            return found, tries
    return x, 1
