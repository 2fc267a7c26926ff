"""The calm plan of a split network, sought for some dozens of products at a time."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from scxl.common.arrays import Floats
from scxl.solve.clock import Clock
from scxl.solve.decomposition.partition import SHARED, Partition
from scxl.solve.decomposition.parts import Parts
from scxl.solve.incumbent import DUST, violation
from scxl.solve.matrix import Matrix
from scxl.solve.nearing import Nearing

GROUP_COLUMNS = 60_000
"""The products of a group can trade capacity, but its time grows faster than its size."""


def calmer_by_blocks(
    allowed: Matrix, partition: Partition, x: Floats, wanted: Floats, spare: float, clock: Clock
) -> Iterator[Floats]:
    """Plans that earn at most `spare` less than `x`."""
    owner, count = partition.of_column, -(-len(x) // GROUP_COLUMNS)
    groups = replace(partition, of_column=np.where(owner == SHARED, SHARED, owner % count))
    parts, least = Parts(allowed, groups, x), float(allowed.objective @ x) - spare
    nearing = Nearing(clock)
    for group in range(len(parts.own)):
        columns = parts.of_block(group)
        share = (float(allowed.objective @ parts.x) - least) / (len(parts.own) - group)
        found = nearing.nearer(parts.part(columns), parts.x[columns], wanted[columns], share)
        if found is not None:
            parts.put(columns, found)
            plan = np.clip(parts.x, allowed.lower, allowed.upper)
            if violation(allowed, plan) <= 5 * DUST:
                yield plan
        if not clock.left:
            return
