"""The accepted plan as a solution, so that it can be kept where it is still good enough."""

import math
from collections import Counter, defaultdict
from dataclasses import replace

import numpy as np

from scxl.inputs.disruptions import Floats
from scxl.model import stability
from scxl.solve.clock import Clock
from scxl.solve.highs import solve_mip
from scxl.solve.job import Job
from scxl.solve.matrix import Matrix
from scxl.solve.record import Record, Target


def accepted_plan(job: Job, target: Target, clock: Clock) -> Record | None:
    """None unless its shipments and runs can still be followed to the letter."""
    network = job.model.scenario.network
    if not network.accepted:
        return None
    held = {"cancel": _cancellations(job)}
    for name, accepted in stability.accepted_amounts(network).items():
        held[name] = job.model.families[name].pick(accepted)
        if not math.isclose(held[name].sum(), accepted.sum()):
            return None
    record = Record(job.matrix, target)
    with clock.branch(share=0.25) as briefly:
        # The accepted deliveries go first, so that they win a tie.
        for fixed in (held | _deliveries(job), held):
            x = solve_mip(_holding(job, fixed), briefly).x
            worth = -math.inf if x is None else float((job.matrix.gain * x).sum())
            if not Target(0, target.floor).met(record.value, worth):
                record.offer(x, briefly)
    return None if record.x is None else record


def _holding(job: Job, fixed: dict[str, Floats]) -> Matrix:
    """NaN leaves a variable free."""
    matrix, hand_over = job.matrix, job.hand_over
    lower, upper = matrix.lower.copy(), matrix.upper.copy()
    for name, values in fixed.items():
        columns = hand_over.columns[name]
        scaled = values / hand_over.scale[columns]
        lower[columns] = np.fmax(lower[columns], scaled)
        upper[columns] = np.fmin(upper[columns], scaled)
    return replace(matrix, lower=lower, upper=upper)


def _cancellations(job: Job) -> Floats:
    scenario = job.model.scenario
    waiting = Counter(
        (act.order, act.node, act.item, act.period, round(act.quantity, 6))
        for act in scenario.network.accepted
        if act.action == "cancel"
    )
    chosen = []
    for k in job.model.families["cancel"].row.tolist():
        order, row = scenario.orders[k], scenario.orders[k].row
        key = (order.name, row.customer, row.material, row.due, round(order.quantity, 6))
        chosen.append(waiting[key] > 0)
        waiting[key] -= 1
    return np.array(chosen, dtype=float)


def _deliveries(job: Job) -> dict[str, Floats]:
    scenario, book, families = job.model.scenario, job.model.statement.book, job.model.families
    position = {(o.name, o.row.customer, o.row.material): k for k, o in enumerate(scenario.orders)}
    given: dict[tuple[str, int | None, int], float] = defaultdict(float)
    for act in scenario.network.accepted:
        k = position.get((act.order or "", act.node, act.item), -1)
        if act.action != "deliver" or k not in book.entries:
            continue
        entry = book.entries[k]
        if act.period < entry.joins:
            given["deliver_own", k, act.period] += act.quantity
        else:
            given["deliver", entry.backlog, act.period] += act.quantity
            given["join", k, entry.joins] += act.quantity
    held = {
        name: np.array([given[name, *key] for key in families[name].indices()])
        for name in ("deliver", "deliver_own", "join")
    }
    # What joins a backlog that need not be cleared may stay undelivered, so it is left free.
    backlogs = (book.entries[k].backlog or 0 for k in families["join"].row.tolist())
    held["join"][[not book.backlogs[backlog].cleared for backlog in backlogs]] = np.nan
    return held
