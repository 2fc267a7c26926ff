"""From a relaxed solution to a plan, by settling the yes/no decisions a few at a time."""

import numpy as np

from scxl.inputs.disruptions import Floats
from scxl.model.family import Ints
from scxl.solve.clock import Clock
from scxl.solve.highs import Lp

WHOLE = 1e-9
ONE_BY_ONE = 12
"""With more undecided than this, several are rounded at once."""


def dive(lp: Lp, binaries: Ints, clock: Clock) -> Floats | None:
    """Leaves the decisions it took fixed in `lp`, which must be solved on entry."""
    while True:
        values = lp.x[binaries]
        distance = np.abs(values - np.round(values))
        undecided = np.flatnonzero(distance > WHOLE)
        if not len(undecided):
            return lp.x
        count = 1 if len(undecided) <= ONE_BY_ONE else len(undecided) // 3
        chosen = undecided[np.argsort(distance[undecided], kind="stable")[:count]]
        columns, nearest = binaries[chosen], np.round(values[chosen])
        for attempt in (nearest, np.zeros(count), np.ones(count)):
            lp.bound(columns, attempt, attempt)
            if lp.solve(clock):
                break
        else:
            return None
