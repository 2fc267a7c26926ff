"""The order in which plans and bounds are sought: the cheapest means first."""

import math
from collections.abc import Callable

import numpy as np

from scxl.common.arrays import Floats
from scxl.solve import sparse
from scxl.solve.clock import Clock
from scxl.solve.heuristics import swapping
from scxl.solve.heuristics.diving import STYLES, dive
from scxl.solve.heuristics.neighbourhoods import Improver
from scxl.solve.heuristics.rearranging import first_batches, rearrange
from scxl.solve.heuristics.rounding import round_all, round_by_windows
from scxl.solve.heuristics.slope_scaling import slope_plan
from scxl.solve.highs import Lp
from scxl.solve.incumbent import Incumbent
from scxl.solve.matrix import Matrix
from scxl.solve.race import branch_and_bound, race

Separator = Callable[[Floats], tuple[sparse.csr_array, Floats]]
FEW_DECISIONS = 300
"""HiGHS alone is quickest up to about this many."""
FEW_COLUMNS = 3_000
"""With trucks and lots, it is quickest only in a model this small."""
CUT_ROUNDS = 18
HASTY_ROUNDS, CAREFUL_ROUNDS = 4, 20
"""Of slope scaling: first to have any plan soon, then for one worth improving."""


def search(
    incumbent: Incumbent,
    lp: Lp,
    clock: Clock,
    known: Floats | None = None,
    separate: Separator | None = None,
    *,
    whole_numbers: bool = False,
) -> None:
    """`lp` is the relaxation of the incumbent's matrix; `known` is a plan to fall back on.

    `whole_numbers` says that there are trucks, lots, whole orders or setups.
    """
    matrix = incumbent.matrix
    if not lp.solve(clock):
        incumbent.tighten(-math.inf if lp.impossible else math.inf)
        return
    incumbent.tighten(lp.value)
    if known is not None and incumbent.target.met(
        float((matrix.objective * known).sum()), lp.value
    ):
        incumbent.offer(known, clock)
    if incumbent.settled:
        return

    strong, many = matrix, matrix.integer.sum() > FEW_DECISIONS
    if whole_numbers:
        many |= len(matrix.objective) > FEW_COLUMNS
        for style in STYLES if many else STYLES[:1]:
            # The ranks of priority have left the plan of the first style, or a better one.
            if not incumbent.settled and (incumbent.x is None or style is not STYLES[0]):
                repair = many and incumbent.x is None
                incumbent.offer(dive(matrix, lp, clock, style, repair=repair), clock)
        strong = _with_cuts(incumbent, lp, clock, separate)
    elif len(matrix.switches):
        strong = _first_plan_and_cuts(incumbent, lp, clock, separate)
    else:
        relaxed = lp.x
        incumbent.offer(round_all(lp, np.flatnonzero(matrix.integer), clock), clock)
        if not incumbent.settled:
            incumbent.offer(round_by_windows(matrix, relaxed, clock), clock)

    if many and incumbent.x is None:
        _any_plan(incumbent, strong, clock)
    few_batches = rearrange(incumbent, clock)
    if many and incumbent.x is not None and not incumbent.settled:
        improver = Improver(incumbent, strong, clock, whole_numbers=whole_numbers)
        improver.polish()
        if not few_batches:
            improver.first_pass()
        if not incumbent.settled and clock.left:
            race(incumbent, strong, clock, whole_numbers=whole_numbers, few_batches=few_batches)
    # A tighter tolerance is for a flow that slipped past its switch and left the gap open.
    for tolerance in (1e-6, 1e-9):
        if not incumbent.settled and clock.left:
            branch_and_bound(incumbent, strong, clock, tolerance=tolerance)


def _first_plan_and_cuts(
    incumbent: Incumbent, lp: Lp, clock: Clock, separate: Separator | None
) -> Matrix:
    incumbent.offer(slope_plan(incumbent.matrix, lp.x, HASTY_ROUNDS, clock), clock)
    first_batches(incumbent, clock)
    if swapping.suits(incumbent.matrix) and not incumbent.settled:
        swapping.swap(incumbent, clock)
    strong = _with_cuts(incumbent, lp, clock, separate)
    if not incumbent.settled and incumbent.matrix.objective[incumbent.matrix.switches.on].any():
        incumbent.offer(slope_plan(incumbent.matrix, lp.x, CAREFUL_ROUNDS, clock), clock)
    return strong


def _with_cuts(incumbent: Incumbent, lp: Lp, clock: Clock, separate: Separator | None) -> Matrix:
    strong = incumbent.matrix
    for _ in range(CUT_ROUNDS):
        if separate is None or incumbent.settled:
            break
        rows, upper = separate(lp.x)
        if not len(upper):
            break
        lower = np.full(len(upper), -math.inf)
        strong = strong.with_rows(rows, lower, upper)
        lp.add_rows(rows, lower, upper)
        if not lp.solve(clock):
            break
        incumbent.tighten(lp.value)
    return strong


def _any_plan(incumbent: Incumbent, strong: Matrix, clock: Clock) -> None:
    with clock.branch() as until_found:

        def stop_at_a_plan(_: float) -> None:
            if incumbent.x is not None:
                until_found.stop()

        branch_and_bound(incumbent, strong, until_found, stop_at_a_plan)
