"""End targets and penalties that give stock away, lock it up, or follow a loss down."""

import math
from collections import defaultdict
from collections.abc import Iterator

from scxl.common.blanks import first_given
from scxl.common.problems import Problem
from scxl.common.wording import amount, listing
from scxl.inputs.checks.cautions.best_case import BestCase
from scxl.inputs.checks.cautions.phrases import needs_format_2, planned_lines, warn
from scxl.network import days
from scxl.network.describing import describe
from scxl.network.network import Network, StockPoint
from scxl.network.replacement import ReplacementCosts
from scxl.schema import rows

NEARLY = 0.999
"""A penalty that was rounded from the cost is not below it."""


def closing_stock_cautions(best_case: BestCase) -> Iterator[Problem]:
    yield from _cheap_penalties(best_case.network)
    yield from _locked_up(best_case)
    yield from _lowered_targets(best_case.network)


def _cheap_penalties(network: Network) -> Iterator[Problem]:
    """One warning for the setting, and one for the column of Inventory."""
    typed = [store.end_penalty for store in network.as_typed().inventory]
    if network.settings.flat_end_penalty is None and all(penalty is None for penalty in typed):
        return
    if not any(_target(store) for store in network.inventory):
        return
    cheap: dict[bool, list[tuple[rows.Inventory, float]]] = defaultdict(list)
    costs = ReplacementCosts(network).of_stores().tolist()
    for store, cost in zip(network.inventory, costs, strict=True):
        if _target(store) and _penalty(network, store) < NEARLY * cost < math.inf:
            cheap[store.end_penalty is None].append((store, cost))
    for from_settings, found in cheap.items():
        store, cost = max(found, key=lambda each: each[1] - _penalty(network, each[0]))
        others = f" The same holds for {len(found) - 1:,} more in Inventory." * (len(found) > 1)
        message = (
            f"An end penalty of {amount(_penalty(network, store))} is less than the {amount(cost)} "
            f"that a unit of {describe(store)} costs to replace, so a plan can gain by using that "
            f"stock up and not rebuilding it.{others} Raise it, or "
            f"{'' if from_settings else 'clear it and '}set End penalty in Settings to "
            f"'replacement'.{needs_format_2(network)}"
        )
        if from_settings:
            yield network.setting_problem("warning", "end_penalty", message)
        else:
            yield warn(network, store, "end_penalty", message)


def _locked_up(best_case: BestCase) -> Iterator[Problem]:
    """Goods whose hard targets leave too few for the orders, even at full capacity."""
    network = best_case.network
    locked = [s for s in network.inventory if s.initial and _target(s) and _is_hard(network, s)]
    if not locked:
        return
    short = defaultdict(float, {m: -most for m, most in _most_gained(best_case).items()})
    for _, order in planned_lines(network):
        short[order.material] += order.quantity * (order.scenario is None)
    for goods in best_case.pipeline:
        short[goods.material] -= goods.quantity
    for store, opening in zip(network.inventory, best_case.opening, strict=True):
        short[store.material] -= opening - _target(store) * _is_hard(network, store)
    if found := [s for s in locked if short[s.material] > 1e-9]:
        names = listing([f"{amount(_target(store))} of {describe(store)}" for store in found])
        message = (
            f"With End penalty blank, the plan must end with {names}, and too little can be "
            "bought or made to serve the orders as well. So orders go unserved while that stock "
            "lies idle, or there is no plan. Type an End penalty, or an End target below the "
            "Initial, which a blank one stands for."
        )
        yield warn(network, found[0], "end_penalty", message)


def _most_gained(best_case: BestCase) -> dict[str, float]:
    """By material: what the capacities let a plan buy and make over the whole horizon."""
    network = best_case.network
    gained: dict[str, float] = defaultdict(float)
    limits = best_case.capacities("Supply.capacity", network.supply)
    for offer, limit in zip(network.supply, limits, strict=True):
        gained[offer.material] += limit * network.settings.periods
    for process in best_case.processes:
        for material in process.makes:
            gained[material] += process.net[material] * process.capacity * network.settings.periods
    return gained


def _lowered_targets(network: Network) -> Iterator[Problem]:
    """Signs that Initial was lowered, where a blank end target has gone down with it."""
    drawn, signs = _drawn_at_once(network), []
    for store in network.inventory:
        opening, needed = store.initial or 0.0, drawn.get((store.node, store.material), 0.0)
        if store.end_target is not None or not _penalty(network, store):
            continue
        share = first_given(store.keep_share, network.settings.keep_share, 1.0)
        if needed > opening + 1e-6 * max(needed, 1):
            signs.append(
                (
                    store,
                    f"the {amount(needed)} that the accepted plan takes "
                    f"{days.on(network.settings, 1)}",
                )
            )
        elif (reserve := (store.safety_stock or 0.0) * share) > opening:
            signs.append((store, f"the {amount(reserve)} to be kept as safety stock"))
    if signs:
        store, sign = signs[0]
        others = f" The same holds for {len(signs) - 1:,} more in Inventory." * (len(signs) > 1)
        message = (
            f"End target is blank, so {describe(store)} aims to end at its Initial of "
            f"{amount(store.initial or 0)}, which is below {sign}.{others} Type an End target. If "
            "Initial was lowered for a loss, put it back and type a Disruptions row with What "
            f"'stock lost', which leaves the target where it was.{needs_format_2(network)}"
        )
        yield warn(network, store, "initial", message)


def _drawn_at_once(network: Network) -> dict[StockPoint, float]:
    """The least opening stock that period 1 of the accepted plan needs."""
    drawn: dict[StockPoint, float] = defaultdict(float)
    parts = defaultdict(list)
    for part in network.recipes:
        parts[part.recipe].append(part)
    # A yield above 1, or a change in it, may have given more than the recipe says.
    sure = all((line.yield_ or 1) <= 1 for line in network.production) and not any(
        row.what == "Production.yield" for row in network.disruptions
    )
    for action in network.accepted:
        if action.period == 1 and action.action == "ship":
            drawn[action.node, action.item] += action.quantity
            drawn[action.to or "", action.item] -= action.quantity
        elif action.period == 1 and action.action == "run":
            for part in parts[action.item]:
                known = sure or part.quantity < 0
                drawn[action.node, part.material] -= (
                    action.quantity * part.quantity if known else math.inf
                )
    for goods in network.pipeline:
        drawn[goods.node, goods.material] -= goods.quantity
    return drawn


def _target(store: rows.Inventory) -> float:
    return first_given(store.end_target, store.initial, 0.0)


def _penalty(network: Network, store: rows.Inventory) -> float:
    return first_given(store.end_penalty, network.settings.flat_end_penalty, math.inf)


def _is_hard(network: Network, store: rows.Inventory) -> bool:
    return _penalty(network, store) == math.inf
