"""A hedge's answer in a few sentences, and what to bear in mind."""

import numpy as np

from scxl.common.problems import Problem
from scxl.common.wording import listing
from scxl.model.hedge.joint import ServiceLevel
from scxl.model.rules.priority import ranks
from scxl.network import days
from scxl.planning.hedging.search import HedgeSearch
from scxl.studies.hedge.comparison import Comparison
from scxl.studies.study_run import money, rounding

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
    tree, settings = comparison.tree, comparison.tree.network.settings
    opening = f"The hedged plan is expected to earn {money(comparison.found.profit or 0, settings)}"
    if len(tree) == 1:
        sentences = [f"{opening}. With one scenario in Odds, there is nothing to hedge."]
    elif tree.shared_periods == tree.periods:
        sentences = [f"{opening}. Nothing tells the scenarios apart within the horizon."]
    elif tree.shared_periods == 0:
        sentences = [f"{opening}. The first news comes at once, so no step suits every case."]
    else:
        news = days.on(settings, tree.shared_periods + 1)
        sentences = [f"{opening}, and is the same in every case until the first news {news}."]
    sentences += _worth(comparison) if len(tree) > 1 else []
    return " ".join([*sentences, *([_service(comparison, service)] if service else [])])


def _worth(comparison: Comparison) -> list[str]:
    """Both are without any service level, which the other ways of planning do not keep."""
    found, tree = comparison.found, comparison.tree
    hedged, settings, parts, doubt = found.without_service, tree.network.settings, [], False
    noise = 100 * rounding(hedged)
    if (best := comparison.best_single) is not None:
        single, scores = f"planning for '{tree.names[best]}'", found.singles[best]
        worth = hedged - (comparison.expected(scores) or 0.0)
        rank = ", the best single plan" * comparison.is_complete
        if worth > noise:
            parts.append(f"hedging is worth {money(worth, settings)} over {single}{rank}")
        elif worth < -noise:
            first = " that comes second to the priorities" * any(map(ranks, tree.scenarios))
            parts.append(f"{single} would earn {money(-worth, settings)} more in profit{first}")
        else:
            parts.append(f"hedging earns no more than {single}")
        doubt = noise < worth <= scores.slack
    elif all(scores.stuck for scores in found.singles.values()) and comparison.is_complete:
        parts.append("every plan for a single scenario leaves no valid plan in another")
    if (foresight := comparison.expected(found.foresight)) is not None:
        gain = foresight - hedged
        more = f"be worth {money(gain, settings)} more" if gain > noise else "add no profit"
        parts.append(f"knowing today would {more}")
    if not parts:
        return []
    text = ("without the service level, " if hedged != found.profit else "") + "; ".join(parts)
    return [
        f"{text[0].upper()}{text[1:]}.",
        *["The gaps are larger than what hedging adds."] * doubt,
    ]


def _reached(comparison: Comparison, service: ServiceLevel) -> float:
    rates = np.array([own.fill_rate for own in comparison.found.hedged.by_scenario.values()])
    return service.reached(rates, comparison.tree.probabilities)


def _service(comparison: Comparison, service: ServiceLevel) -> str:
    found, reached = comparison.found, _reached(comparison, service)
    cost = found.without_service - (found.profit or 0.0)
    free = cost <= 100 * rounding(found.without_service)
    costs = "nothing" if free else money(cost, comparison.tree.network.settings)
    asked = f"A fill rate of {_percent(service.fill_rate)}"
    asked += f" with {_percent(service.confidence)} confidence"
    if service.is_met(reached):
        return f"{asked} costs {costs}."
    most = (
        f"{np.floor(1000 * reached + 1e-4) / 10:g}%"  # Rounded down, so that it can be asked for.
    )
    if found.ranks_proven:
        return (
            f"{asked} cannot be met: this plan has the best that can, {most}, which costs {costs}."
        )
    return f"{asked} was not reached in the time: this plan has {most}, which costs {costs}."


def _percent(share: float) -> str:
    return f"{100 * share:.6g}%"


def cautions(search: HedgeSearch, comparison: Comparison, *, stopped: bool) -> list[Problem]:
    tree, service, found = search.tree, search.service, []
    network, late = tree.network, []
    if service and not service.is_met(_reached(comparison, service)):
        found.append(Problem("warning", "", "", _service(comparison, service)))
    if search.big_ms_hold is False:
        found.append(Problem("warning", "", "", GUESSED))
    if not comparison.found.ranks_proven and any(map(ranks, tree.scenarios)):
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
