"""Brings a plan close to the accepted plan, or else to the baseline, in the time that is left."""

from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import replace

from scxl.common.arrays import Floats
from scxl.model.rules.stability import KEPT, accepted_amounts, last_accepted
from scxl.network.network import Network
from scxl.planning.side_solve import wait_until_done
from scxl.results.changes import accepted_actions
from scxl.results.result import Result
from scxl.solve.attempt import Attempt
from scxl.solve.calm import Reference, calmer_plans
from scxl.solve.waiting import wait_for

SHARE = 0.5
"""Of the time that the search has left; the rest is for the reasons."""
CUT_SHORT = (
    "Time ran out before the plan was brought close to the {}, so it may change more than it "
    "needs to. Allow more time."
)


def calm(
    attempt: Attempt, baseline: Future[Result] | None, report: Callable[[], bool | None]
) -> bool:
    """Leaves the attempt with its calm plan. True if the user stopped it."""
    network, standing = attempt.scenario.network, attempt.standing()
    solver, x = standing.solver, standing.x
    if solver is None or x is None or not (network.accepted or baseline):
        return False
    found: list[Floats] = []
    with attempt.clock.branch(SHARE) as clock:

        def work() -> None:
            if baseline and not network.accepted:
                wait_until_done(baseline, clock)
            if clock.left and (reference := _reference(network, baseline)):
                bound = standing.bound / solver.compiler.money
                for calmer in calmer_plans(solver, x, bound, reference, clock):
                    found[:] = [calmer]

        stopped = wait_for(work, clock, report)
        if not clock.left and not stopped:
            message = CUT_SHORT.format("accepted plan" if network.accepted else "baseline")
            attempt.problems.append(network.setting_problem("warning", "time_limit", message))
    attempt.calm_plan = found[-1] if found else None
    return stopped


def _reference(network: Network, baseline: Future[Result] | None) -> Reference | None:
    if network.accepted:
        return Reference(accepted_amounts(network), last_accepted(network))
    if baseline is None or not baseline.result().has_plan:
        return None
    followed = replace(network, accepted=accepted_actions(baseline.result().tables, KEPT))
    return Reference(accepted_amounts(followed), network.settings.periods)
