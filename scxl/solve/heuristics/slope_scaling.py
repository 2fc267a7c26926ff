"""A first plan where there are fixed costs and minimums, from linear programs alone.

Each fixed cost is spread over the quantity that last used it, so small flows grow dear and merge
into large ones. Amounts that still fall short of their minimum are then closed or raised.
"""

import numpy as np

from scxl.common.arrays import Floats, Ints
from scxl.solve.clock import Clock
from scxl.solve.heuristics.rounding import round_all
from scxl.solve.highs import Lp
from scxl.solve.incumbent import DUST
from scxl.solve.matrix import Matrix

MOST_RETREATS = 40


def slope_plan(matrix: Matrix, relaxed: Floats, rounds: int, clock: Clock) -> Floats | None:
    switches = matrix.switches
    kept = np.ones(len(matrix.objective), dtype=bool)
    kept[switches.on] = False
    plain = matrix.without(switches.on)
    lp, amounts = Lp(plain), (np.cumsum(kept) - 1)[switches.amount]
    lp.bound(amounts, plain.lower[amounts], np.minimum(plain.upper[amounts], switches.big_m))
    fixed_cost = -matrix.objective[switches.on]
    load = _loads(relaxed[switches.amount], relaxed[switches.on])

    for _ in range(rounds if fixed_cost.any() else 1):
        objective = plain.objective.copy()
        objective[amounts] -= fixed_cost / np.maximum(load, switches.minimum)
        lp.set_objective(objective)
        if not lp.solve(clock):
            return None
        before, load = load, np.where(lp.x[amounts] > DUST, lp.x[amounts], load)
        if np.allclose(before, load):
            break

    if not _meet_minimums(lp, amounts, switches.minimum, clock):
        return None
    if round_all(lp, np.flatnonzero(plain.integer), clock) is None:
        return None
    if not _meet_minimums(lp, amounts, switches.minimum, clock):
        return None
    x = np.zeros(len(kept))
    x[kept], x[switches.on] = lp.x, lp.x[amounts] > DUST
    return x


def _loads(flow: Floats, on: Floats) -> Floats:
    """What the relaxation carries per switch paid for; a typical load where it carries nothing."""
    used = flow > DUST
    load = flow / np.maximum(on, DUST)
    return np.where(used, load, np.median(load[used]) if used.any() else 1.0)


def _meet_minimums(lp: Lp, amounts: Ints, minimum: Floats, clock: Clock) -> bool:
    """Settles the clearest cases first; fewer at a time, then the other way, if no plan is left."""
    retreats, most = 0, len(amounts)
    while retreats < MOST_RETREATS:
        flow = lp.x[amounts]
        short = np.flatnonzero((flow > DUST) & (flow < minimum - 2 * DUST))
        if not len(short):
            return True
        share = flow[short] / minimum[short]
        count = min(most, len(short) if len(short) <= 4 else len(short) // 2)
        chosen = np.argsort(-np.abs(share - 0.5), kind="stable")[:count]
        columns, least = amounts[short[chosen]], minimum[short[chosen]]
        lower, upper = lp.lower[columns], lp.upper[columns]
        nearer = share[chosen] > 0.5
        for raised in (nearer, ~nearer) if count == 1 else (nearer,):
            lp.bound(columns, np.where(raised, least, lower), np.where(raised, upper, 0.0))
            if lp.solve(clock):
                most *= 2
                break
        else:
            if count == 1 or not clock.left:
                return False
            lp.bound(columns, lower, upper)
            retreats, most = retreats + 1, max(count // 4, 1)
    return False
