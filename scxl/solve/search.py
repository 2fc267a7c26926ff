"""The order in which plans and bounds are sought."""

import math

import numpy as np

from scxl.inputs.disruptions import Floats
from scxl.solve.clock import Clock
from scxl.solve.dive import dive
from scxl.solve.highs import Lp, solve_mip
from scxl.solve.record import Record


def search(record: Record, lp: Lp, clock: Clock, known: Floats | None = None) -> None:
    matrix = record.matrix
    if not lp.solve(clock):
        if lp.impossible:
            record.tighten(-math.inf)
        return
    record.tighten(lp.value)
    if not len(matrix.switches):
        record.offer(dive(lp, np.flatnonzero(matrix.binary), clock), clock)
    for tolerance in (1e-6, 1e-9):
        if record.settled:
            return
        outcome = solve_mip(
            matrix,
            clock,
            start=record.x,
            on_plan=lambda x: record.offer(x, clock),
            on_bound=record.tighten,
            mip_rel_gap=record.target.gap,
            mip_abs_gap=record.target.slack(0),
            mip_feasibility_tolerance=tolerance,
        )
        record.offer(outcome.x, clock)
        record.tighten(outcome.bound)
