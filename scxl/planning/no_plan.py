"""Why a search ended with neither a plan nor a proof that there is none."""

import math

from scxl.common.problems import Problem
from scxl.common.wording import listing
from scxl.solve.attempt import Attempt
from scxl.solve.solver import ModelSolver

DECISIONS = {
    "minimums, fixed costs or setups": ("ship_on", "run_on", "used_on", "window_on"),
    "whole trucks": ("trucks",),
    "whole lots": ("buy_lots", "ship_lots", "run_lots"),
    "whole orders": ("deliver_whole",),
}
"""What an analyst can leave out, and its families of variables."""
SMALLER = "Allow more time in Settings, or plan fewer periods or products."


def no_plan_problem(attempt: Attempt) -> Problem:
    message = f"Planning stopped before any plan was found. {_cause(attempt)}"
    return attempt.scenario.network.setting_problem("error", "time_limit", message)


def _cause(attempt: Attempt) -> str:
    solver = attempt.solver
    if attempt.finished and not attempt.out_of_time:
        return (
            "The search ended early, with no proof that there is none. Look for figures that are "
            "very far apart in size, and for hard rules that leave almost no room."
        )
    if solver is None or solver.incumbent is None:
        return f"The time ran out while the model was being prepared. {SMALLER}"
    if solver.by_blocks:
        return f"The time ran out before the plans of all products fitted together. {SMALLER}"
    decisions = _decisions(solver)
    if decisions and solver.incumbent.bound < math.inf:
        return (
            f"The time ran out while looking for one that keeps to the {listing(decisions)}. "
            "Allow more time in Settings, or leave some of those out."
        )
    count = len(solver.core.objective)
    return f"The time ran out in the first pass over the model's {count:,} quantities. {SMALLER}"


def _decisions(solver: ModelSolver) -> list[str]:
    families = solver.model.families
    return [
        words
        for words, names in DECISIONS.items()
        if any(name in families and len(families[name]) for name in names)
    ]
