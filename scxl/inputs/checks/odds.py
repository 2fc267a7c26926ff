"""Checks Odds. Its faults stop a hedge, and no single plan."""

import math

from scxl.common.problems import Problem
from scxl.common.spelling import nearest, quoted
from scxl.common.wording import listing
from scxl.network.network import Network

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
