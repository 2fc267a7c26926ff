"""The accepted plan as a solution, so that it can be kept where it is still good enough."""

import math
from collections import Counter
from dataclasses import replace

import numpy as np

from scxl.inputs.disruptions import Floats
from scxl.model import stability
from scxl.solve.clock import Clock
from scxl.solve.highs import solve_mip
from scxl.solve.job import Job
from scxl.solve.matrix import Matrix
from scxl.solve.record import DUST, Record, Target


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
            if x is not None and not Target(0, target.floor).met(record.value, job.matrix.gain @ x):
                record.offer(x, briefly)
    return None if record.x is None else record


def _holding(job: Job, fixed: dict[str, Floats]) -> Matrix:
    matrix, hand_over = job.matrix, job.hand_over
    lower, upper = matrix.lower.copy(), matrix.upper.copy()
    for name, values in fixed.items():
        columns = hand_over.columns[name]
        scaled = values / hand_over.scale[columns]
        lower[columns] = np.maximum(lower[columns], scaled - DUST / 100 * (name != "cancel"))
        upper[columns] = np.minimum(upper[columns], scaled)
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
    scenario, entries = job.model.scenario, job.model.statement.book.entries
    position = {(o.name, o.row.customer, o.row.material): k for k, o in enumerate(scenario.orders)}
    given: dict[str, dict[tuple[int | None, int], float]] = {"deliver": {}, "deliver_own": {}}
    for act in scenario.network.accepted:
        k = position.get((act.order or "", act.node, act.item), -1)
        if act.action == "deliver" and k in entries:
            shared = act.period >= entries[k].joins
            parts = given["deliver" if shared else "deliver_own"]
            key = (entries[k].backlog if shared else k, act.period)
            parts[key] = parts.get(key, 0.0) + act.quantity
    return {
        name: np.array([parts.get(key, 0.0) for key in job.model.families[name].indices()])
        for name, parts in given.items()
    }
