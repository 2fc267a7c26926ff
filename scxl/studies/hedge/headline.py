"""A hedge's answer in a few sentences, and what to bear in mind."""

import math

import numpy as np

from scxl.common.problems import Problem
from scxl.common.wording import listing, sentence
from scxl.model.hedge.joint import ServiceLevel
from scxl.model.rules.priority import ranks
from scxl.network import days
from scxl.planning.hedging.search import HedgeSearch
from scxl.studies.hedge.comparison import Comparison
from scxl.studies.study_run import money, rounding

MISSED = "This plan does not meet the service level that you asked for."
GUESSED = (
    "This plan is valid, but it is not proven how close to the best it is: a minimum or a fixed "
    "cost applies to a quantity that nothing limits. Type a capacity in each row that has one."
)
CUT_SHORT = (
    "Time ran out before every other way of planning was worked out, so the comparison has gaps. "
    "Allow more time."
)
UNSETTLED = "Time ran out before it was proven that no plan serves the priorities better."


def headline(comparison: Comparison, service: ServiceLevel | None) -> str:
    tree, found = comparison.tree, comparison.found
    settings = tree.network.settings
    sentences = [f"The hedged plan is expected to earn {money(found.profit or 0, settings)}."]
    if len(tree) == 1:
        sentences.append("With one scenario in Odds, there is nothing to hedge.")
    elif tree.shared_periods == tree.periods:
        sentences.append("Nothing tells the scenarios apart within the horizon.")
    elif tree.shared_periods == 0:
        sentences.append("The first news comes at once, so no step is common to all the cases.")
    else:
        sentences.append(f"The first news comes {days.on(settings, tree.shared_periods + 1)}.")
    if service:
        sentences.append(_service(comparison, service))
    if len(tree) > 1 and (parts := [*_hedging(comparison), *_knowing(comparison)]):
        # The other ways of planning keep no service level, so like is set against like.
        aside = "without that level, " * (found.without_service != found.profit)
        sentences.append(sentence(aside + "; ".join(parts)))
    return " ".join(sentences)


def _noise(comparison: Comparison) -> float:
    return 100 * rounding(comparison.found.without_service)


def _hedging(comparison: Comparison) -> list[str]:
    found, tree, best = comparison.found, comparison.tree, comparison.best_single
    if best is None:
        all_stuck = comparison.is_complete and all(own.stuck for own in found.singles.values())
        return ["every plan for a single scenario leaves no valid plan in another"] * all_stuck
    single = f"planning for '{tree.names[best]}'"
    worth = found.without_service - (comparison.expected(found.singles[best]) or 0.0)
    size = money(abs(worth), tree.network.settings)
    if abs(worth) <= _noise(comparison):
        return [f"hedging earns no more than {single}"]
    if worth > 0:
        rank = ", the best single plan" * comparison.is_complete
        return [f"hedging is worth {size} over {single}{rank}"]
    first = ", but profit does not come first here" * any(map(ranks, tree.scenarios))
    return [f"{single} would earn {size} more{first}"]


def _knowing(comparison: Comparison) -> list[str]:
    if (foresight := comparison.expected(comparison.found.foresight)) is None:
        return []
    gain = foresight - comparison.found.without_service
    more = f"be worth {money(gain, comparison.tree.network.settings)} more"
    return [f"knowing today would {more if gain > _noise(comparison) else 'add no profit'}"]


def _blur(comparison: Comparison) -> float:
    """How far the gaps may move the headline's differences, where that is a large part of them."""
    found, best = comparison.found, comparison.best_single
    others = [found.foresight, *([] if best is None else [found.singles[best]])]
    profits = [profit for own in others if (profit := comparison.expected(own)) is not None]
    blur = found.hedged.slack + max(own.slack for own in others)
    least = min((abs(profit - found.without_service) for profit in profits), default=math.inf)
    return blur if max(least / 2, _noise(comparison)) < blur < math.inf else 0.0


def _reached(comparison: Comparison, service: ServiceLevel) -> float:
    rates = np.array([own.fill_rate for own in comparison.found.hedged.by_scenario.values()])
    return service.reached(rates, comparison.tree.probabilities)


def _service(comparison: Comparison, service: ServiceLevel) -> str:
    found, reached = comparison.found, _reached(comparison, service)
    cost = found.without_service - (found.profit or 0.0)
    free = cost <= _noise(comparison)
    nothing = "nothing" if found.gap == 0 else "nothing, within the gap"
    costs = nothing if free else money(cost, comparison.tree.network.settings)
    asked = f"A fill rate of {_percent(service.fill_rate)}"
    asked += f" with {_percent(service.confidence)} confidence"
    if service.is_met(reached):
        return f"{asked} costs {costs}."
    most = (
        f"{np.floor(1000 * reached + 1e-4) / 10:g}%"  # Rounded down, so that it can be asked for.
    )
    if found.level_proven:
        return (
            f"{asked} cannot be met: this plan has the best that can, {most}, which costs {costs}."
        )
    return f"{asked} was not reached in this search: the plan has {most}, which costs {costs}."


def _percent(share: float) -> str:
    return f"{100 * share:.6g}%"


def cautions(search: HedgeSearch, comparison: Comparison, *, stopped: bool) -> list[Problem]:
    tree, service, found = search.tree, search.service, []
    network, late = tree.network, []
    if service and not service.is_met(_reached(comparison, service)):
        found.append(Problem("warning", "", "", MISSED))
    if len(tree) > 1 and (blur := _blur(comparison)):
        message = (
            "Each plan is only within its gap of the best, so the differences between them may be "
            f"out by about {money(blur, network.settings)}. A smaller gap sharpens them."
        )
        found.append(network.setting_problem("warning", "gap", message))
    if search.big_ms_hold is False:
        found.append(Problem("warning", "", "", GUESSED))
    if search.answer and not search.answer.ranks_proven:
        late.append(UNSETTLED)
    late += [] if comparison.is_complete else [CUT_SHORT]
    found += [network.setting_problem("warning", "time_limit", m) for m in late if not stopped]
    for branch in tree.branches():
        first, *twins = branch.members
        if twins and branch.last == tree.periods:
            names = listing([f"'{tree.names[k]}'" for k in twins])
            message = (
                f"Nothing within the horizon tells {names} apart from '{tree.names[first]}', so "
                "they get the same plan. Check their rows in Disruptions."
            )
            found.append(network.problem("warning", network.odds[twins[0]], "scenario", message))
    return found
