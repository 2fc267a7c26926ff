"""Checks Odds. Its faults stop a hedge, and no single plan."""

import math

from scxl.common.problems import Problem
from scxl.common.spelling import nearest, quoted
from scxl.common.wording import listing
from scxl.network.network import Network
from scxl.schema.settings import BASELINE, CURRENT

ROUNDING = 1e-6
"""Thirds that are typed to six places add up."""


def odds_problems(network: Network) -> list[Problem]:
    found, known = [], network.scenarios
    for row in network.odds:
        if row.scenario not in known:
            close = nearest(row.scenario, known)
            hint = (
                f"Did you mean {quoted(close)}?" if close else f"Choose from {listing(known, 12)}."
            )
            message = (
                f"No scenario is named {quoted(row.scenario)} in Disruptions, Orders or Pipeline. "
                f"{hint} The case in which nothing more happens is 'current'."
            )
            found.append(network.problem("error", row, "scenario", message))
        if row.known is not None and row.known < 1:
            message = (
                "Known lies before the plan begins, so this scenario counts as known from the "
                "start, and needs no hedge. Check the date and its year, or leave it blank."
            )
            found.append(network.problem("warning", row, "known", message))
    total = math.fsum(row.probability for row in network.odds)
    if network.odds and abs(total - 1) > ROUNDING * len(network.odds):
        last = network.odds[-1]
        rest = last.probability + 1 - total
        example = f", such as this one to {100 * rest:.6g}%" if rest > 0 else ""
        message = (
            f"The probabilities add up to {100 * total:.8g}%, and must add up to 100%. "
            f"Change one{example}{', or add the scenario that is missing' * (total < 1)}."
        )
        found.append(network.problem("error", last, "probability", message))
    return found


def left_out(network: Network) -> list[Problem]:
    """For a hedge: a warning if the input has scenarios that Odds does not list."""
    listed = {BASELINE, CURRENT, *(row.scenario for row in network.odds)}
    names = [quoted(name) for name in network.scenarios if name not in listed]
    if not names:
        return []
    message = (
        f"The hedge leaves out {listing(names, 6)}. If any such scenario may come true, give it a "
        "row in Odds."
    )
    return [network.problem("warning", network.odds[-1], "scenario", message)]


def news_passed_over(network: Network, planned: str) -> list[Problem]:
    """For a plan that follows an accepted one: a warning if it has none of the news in Odds."""
    names = [row.scenario for row in network.odds]
    if not (names and network.accepted) or planned != CURRENT or planned in names:
        return []
    message = (
        f"This plan is for the scenario '{CURRENT}', so it has none of the news of "
        f"{listing([quoted(name) for name in names])}, which Odds expects. Plan one of those, or "
        "hedge again."
    )
    return [network.setting_problem("warning", "scenario", message)]
