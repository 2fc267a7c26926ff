"""The order in which plans and bounds are sought: the cheapest means first."""

import math
from collections.abc import Callable

import numpy as np

from scxl.inputs.disruptions import Floats
from scxl.solve import sparse
from scxl.solve.clock import Clock
from scxl.solve.highs import Lp
from scxl.solve.matrix import Matrix
from scxl.solve.neighbourhoods import Improver
from scxl.solve.race import branch_and_bound, race
from scxl.solve.record import Record
from scxl.solve.rounding import round_all, round_by_windows
from scxl.solve.slopes import slope_plan

Separator = Callable[[Floats], tuple[sparse.csr_array, Floats]]
FEW_DECISIONS = 300
"""HiGHS alone is quickest up to about this many."""
CUT_ROUNDS = 18
HASTY_ROUNDS, CAREFUL_ROUNDS = 4, 20
"""Of slope scaling: first to have any plan soon, then for one worth improving."""


def search(
    record: Record,
    lp: Lp,
    clock: Clock,
    known: Floats | None = None,
    separate: Separator | None = None,
) -> None:
    """`lp` is the relaxation of the record's matrix; `known` is a plan to fall back on."""
    matrix = record.matrix
    if not lp.solve(clock):
        record.tighten(-math.inf if lp.impossible else math.inf)
        return
    record.tighten(lp.value)
    if known is not None and record.target.met(float((matrix.gain * known).sum()), lp.value):
        record.offer(known, clock)
    if record.settled:
        return

    strong, many = matrix, matrix.binary.sum() > FEW_DECISIONS
    if len(matrix.switches):
        strong = _first_plan_and_cuts(record, lp, clock, separate)
    else:
        relaxed = lp.x
        record.offer(round_all(lp, np.flatnonzero(matrix.binary), clock), clock)
        if not record.settled:
            record.offer(round_by_windows(matrix, relaxed, clock), clock)

    if many and record.x is None:
        _any_plan(record, strong, clock)
    if many and record.x is not None and not record.settled:
        improver = Improver(record, strong, clock)
        improver.polish()
        improver.first_pass()
        if not record.settled and clock.left:
            race(record, strong, clock)
    # A tighter tolerance is for a flow that slipped past its switch and left the gap open.
    for tolerance in (1e-6, 1e-9):
        if not record.settled and clock.left:
            branch_and_bound(record, strong, clock, tolerance=tolerance)


def _first_plan_and_cuts(
    record: Record, lp: Lp, clock: Clock, separate: Separator | None
) -> Matrix:
    strong = record.matrix
    record.offer(slope_plan(record.matrix, lp.x, HASTY_ROUNDS, clock), clock)
    for _ in range(CUT_ROUNDS):
        if separate is None or record.settled:
            break
        rows, upper = separate(lp.x)
        if not len(upper):
            break
        lower = np.full(len(upper), -math.inf)
        strong = strong.with_rows(rows, lower, upper)
        lp.add_rows(rows, lower, upper)
        if not lp.solve(clock):
            break
        record.tighten(lp.value)
    if not record.settled and record.matrix.gain[record.matrix.switches.on].any():
        record.offer(slope_plan(record.matrix, lp.x, CAREFUL_ROUNDS, clock), clock)
    return strong


def _any_plan(record: Record, strong: Matrix, clock: Clock) -> None:
    with clock.branch() as until_found:

        def stop_at_a_plan(_: float) -> None:
            if record.x is not None:
                until_found.stop()

        branch_and_bound(record, strong, until_found, stop_at_a_plan)
