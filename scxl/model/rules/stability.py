"""Staying close to the accepted plan: a freeze, and a charge for moving."""

from collections.abc import Mapping
from functools import partial

import numpy as np

from scxl.common.arrays import Floats
from scxl.model.constraints import ConstraintBuilder, total
from scxl.model.data import RuleContext, RuleData
from scxl.model.family import Family
from scxl.network.disruptions import whole_periods
from scxl.network.network import Network

KEPT = ("ship", "run")


def accepted_amounts(network: Network) -> dict[str, Floats]:
    """The accepted shipments and runs, by row and period."""
    keys: dict[str, list[tuple[str, str | None, str | None, str]]] = {
        "ship": [(arc.origin, arc.to, arc.mode, arc.material) for arc in network.arcs],
        "run": [(line.plant, None, None, line.recipe) for line in network.production],
    }
    periods = network.settings.periods
    amounts = {name: np.zeros((len(keys[name]), periods)) for name in KEPT}
    position = {(name, *key): k for name in KEPT for k, key in enumerate(keys[name])}
    for act in network.accepted:
        row = position.get((act.action, act.node, act.to, act.mode, act.item))
        if row is not None and 1 <= act.period <= periods:
            amounts[act.action][row, act.period - 1] += act.quantity
    return amounts


def last_accepted(network: Network) -> int:
    return min(max((act.period for act in network.accepted), default=0), network.settings.periods)


def frozen_periods(network: Network) -> int:
    return max(min(whole_periods(network.settings.freeze), last_accepted(network)), 0)


def prepare(context: RuleContext) -> RuleData:
    scenario, network = context.scenario, context.scenario.network
    penalty, frozen = network.settings.change_penalty or 0.0, frozen_periods(network)
    watched = np.arange(scenario.periods) < (last_accepted(network) if penalty else frozen)
    families = {"drift": Family.at([0] if frozen else [], frozen, upper=context.settled.drift)}
    amounts = accepted_amounts(network)
    for name, accepted in amounts.items():
        flow = context.families[name]
        possible = flow.spread(flow.upper, *accepted.shape) > 0
        families[f"{name}_more"] = Family.over(watched & possible, objective=-penalty)
        families[f"{name}_less"] = Family.over(watched & (accepted > 0), objective=-penalty)
    return RuleData(families, [partial(_changes, amounts=amounts, frozen=frozen)])


def _changes(model: ConstraintBuilder, amounts: Mapping[str, Floats], frozen: int) -> None:
    """Each amount is the accepted one, plus more, less less; the freeze limits their sum."""
    moves = []
    for name, accepted in amounts.items():
        more, less = model.variables[f"{name}_more"], model.variables[f"{name}_less"]
        factors = {name: 1, f"{name}_more": -1, f"{name}_less": 1}
        model.add_rule(
            f"{name}_change",
            {
                (k, t): total(model.terms((k, t), **factors)) == float(accepted[k, t - 1])
                for k, t in more | less
            },
        )
        moves += [move for (_, t), move in (*more.items(), *less.items()) if t <= frozen]
    model.define("freeze", "drift", lambda _: moves)
