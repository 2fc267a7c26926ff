"""The accepted plan as a solution, so that it can be kept where it is still good enough."""

import math
from collections import Counter, defaultdict
from dataclasses import replace

import numpy as np

from scxl.common.arrays import Floats
from scxl.model.rules import stability
from scxl.solve.clock import Clock
from scxl.solve.highs import solve_mip
from scxl.solve.incumbent import GapTarget, Incumbent
from scxl.solve.matrix import Matrix
from scxl.solve.solver import ModelSolver


def accepted_plan(solver: ModelSolver, target: GapTarget, clock: Clock) -> Incumbent | None:
    """None unless its shipments and runs can still be followed to the letter."""
    network = solver.model.scenario.network
    if not network.accepted:
        return None
    held = {"cancel": _cancellations(solver)}
    for name, accepted in stability.accepted_amounts(network).items():
        held[name] = solver.model.families[name].pick(accepted)
        if not math.isclose(held[name].sum(), accepted.sum()):
            return None
    incumbent = Incumbent(solver.matrix, target)
    with clock.branch(share=0.25) as briefly:
        # The accepted deliveries go first, so that they win a tie.
        for fixed in (held | _deliveries(solver), held):
            x = solve_mip(_holding(solver, fixed), briefly).x
            value = -math.inf if x is None else float((solver.matrix.objective * x).sum())
            if not GapTarget(0, target.floor).met(incumbent.value, value):
                incumbent.offer(x, briefly)
    return None if incumbent.x is None else incumbent


def _holding(solver: ModelSolver, fixed: dict[str, Floats]) -> Matrix:
    """NaN leaves a variable free."""
    matrix, compiler = solver.matrix, solver.compiler
    lower, upper = matrix.lower.copy(), matrix.upper.copy()
    for name, values in fixed.items():
        columns = compiler.columns[name]
        scaled = values / compiler.scale[columns]
        lower[columns] = np.fmax(lower[columns], scaled)
        upper[columns] = np.fmin(upper[columns], scaled)
    return replace(matrix, lower=lower, upper=upper)


def _cancellations(solver: ModelSolver) -> Floats:
    scenario = solver.model.scenario
    waiting = Counter(
        (act.order, act.node, act.item, act.period, round(act.quantity, 6))
        for act in scenario.network.accepted
        if act.action == "cancel"
    )
    chosen = []
    for k in solver.model.families["cancel"].row.tolist():
        order, row = scenario.orders[k], scenario.orders[k].row
        key = (order.name, row.customer, row.material, row.due, round(order.quantity, 6))
        chosen.append(waiting[key] > 0)
        waiting[key] -= 1
    return np.array(chosen, dtype=float)


def _deliveries(solver: ModelSolver) -> dict[str, Floats]:
    scenario, pools, families = (
        solver.model.scenario,
        solver.model.data.pools,
        solver.model.families,
    )
    position = {(o.name, o.row.customer, o.row.material): k for k, o in enumerate(scenario.orders)}
    given: dict[tuple[str, int | None, int], float] = defaultdict(float)
    for act in scenario.network.accepted:
        k = position.get((act.order or "", act.node, act.item), -1)
        if act.action != "deliver" or k not in pools.entries:
            continue
        entry = pools.entries[k]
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
    backlogs = (pools.entries[k].backlog or 0 for k in families["join"].row.tolist())
    held["join"][[not pools.backlogs[backlog].cleared for backlog in backlogs]] = np.nan
    return held
