"""The calm plan: within the gap, as few shipments and runs as can be found differ from a reference.

Every step is limited by work and not by time, so the same plan comes out unless the clock ends it.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from scxl.common.arrays import Floats
from scxl.solve import sparse
from scxl.solve.clock import Clock
from scxl.solve.closeness import Calming, changed, earning
from scxl.solve.decomposition.calming import calmer_by_blocks
from scxl.solve.incumbent import DUST, GapTarget, make_exact
from scxl.solve.matrix import Matrix
from scxl.solve.nearing import Nearing
from scxl.solve.solver import ModelSolver

MOST_COLUMNS = 40_000
"""Beyond this, the thorough way takes several times as long as the search did."""
SPENT = 0.99
"""The share of the gap that may be used, so that rounding never shows a plan outside it."""


@dataclass(frozen=True, eq=False)
class Reference:
    """The plan to stay close to."""

    amounts: Mapping[str, Floats]
    """By family, row and period, in the user's units."""
    periods: int
    """It says nothing of the periods after these."""


def calmer_plans(
    solver: ModelSolver, x: Floats, bound: float, reference: Reference, clock: Clock
) -> Iterator[Floats]:
    """Each changes fewer rows than the last, serves no order worse than `x` does, and is within
    the gap of `bound`, or else earns as much as `x`. The bound is in the solver's money."""
    assert solver.incumbent is not None
    wanted = np.full(len(x), np.nan)
    for name, amounts in reference.amounts.items():
        family, columns = solver.model.families[name], solver.compiler.columns[name]
        scaled = family.pick(amounts) / solver.compiler.scale[columns]
        wanted[columns] = np.where(family.period <= reference.periods, scaled, np.nan)
    fewest = changed(x, wanted).sum()
    if not fewest:
        return
    profit, target_for = solver.matrix.objective, solver.incumbent.target_for
    before = float(profit @ x)
    least = min(before, _least_profit(target_for(before, x), bound))
    serving = _serving_as_well(solver, x)
    plans: Iterator[Floats | None]
    if solver.partition:
        plans = calmer_by_blocks(serving, solver.partition, x, wanted, before - least, clock)
    elif len(x) > MOST_COLUMNS:
        found = Nearing(clock).nearer(serving, x, wanted, before - least)
        plans = iter([] if found is None else [make_exact(serving, found, clock)])
    else:
        allowed = earning(serving, x, least)
        plans = (make_exact(allowed, y, clock) for y in Calming(allowed, wanted, clock).plans(x))
    for exact in plans:
        if exact is None or (rows := changed(exact, wanted).sum()) >= fewest:
            continue
        # What a loss is measured against depends on the plan.
        value = float(profit @ exact)
        if value >= before - DUST or target_for(value, exact).met(value, bound):
            fewest = rows
            yield exact


def _least_profit(target: GapTarget, bound: float) -> float:
    """The gap is measured against the plan's own profit, which may be smaller than the bound."""
    if bound == math.inf:
        return bound
    gap = SPENT * target.gap
    return bound - gap * max(target.size(bound) / (1 + gap), target.floor)


def _serving_as_well(solver: ModelSolver, x: Floats) -> Matrix:
    """By each period, every order has had at least what `x` gives it. So has each rank, then."""
    matrix, columns = solver.matrix, solver.compiler.columns
    lower, upper = matrix.lower.copy(), matrix.upper.copy()
    # A backlog is filled oldest first: while the same orders join it, owing less harms none.
    for name in ("cancel", "join"):
        lower[columns[name]] = upper[columns[name]] = x[columns[name]]
    upper[columns["owed"]] = x[columns["owed"]]
    own, start = solver.model.families["deliver_own"], columns["deliver_own"].start
    so_far = [
        start + np.flatnonzero((own.row == own.row[k]) & (own.period <= own.period[k]))
        for k in np.flatnonzero(x[columns["deliver_own"]] > 0)
    ]
    held = replace(matrix, lower=lower, upper=upper)
    if not so_far:
        return held
    ends = np.cumsum([0, *map(len, so_far)])
    rows = sparse.csr_array(
        (np.ones(ends[-1]), np.concatenate(so_far), ends), (len(so_far), len(x))
    )
    return held.with_rows(rows, rows @ x, np.full(len(so_far), math.inf))
