"""Reads an input, takes the first periods of its plan as done and reports the next input."""

from scxl.common.cells import Cell
from scxl.common.problems import Refusal, has_errors
from scxl.network import days
from scxl.network.network import Network
from scxl.planning.baseline import plan_with_baseline
from scxl.planning.limits import Limits
from scxl.results.frames import without_plan
from scxl.results.result import Result, Study
from scxl.storage.csvs import input_frames
from scxl.studies.hedge.following import roll_hedge
from scxl.studies.roll.next_input import roll_lengths, roll_network, rolled_away
from scxl.workflows.workspace import Workspace, read_checked


def run_roll(
    workspace: Workspace, periods: Cell, extend: Cell, scenario: str | None, limits: Limits
) -> Study:
    """Nothing is reported to the workspace unless the roll succeeds."""
    checked = read_checked(workspace, limits)
    result, problems = without_plan("invalid", ()), checked.problems
    try:
        if network := checked.network:
            roll_lengths(network, periods, extend)  # Before a solve that would be wasted.
            if (hedged := workspace.followed_hedge(network)) is not None:
                following, result = roll_hedge(network, hedged, scenario, periods, extend)
            else:
                following, result = None, _followed(workspace, network, scenario, limits)
            if result.has_plan and not result.stopped:
                following = following or roll_network(network, result, periods, extend=extend)
                study = Study(
                    "roll",
                    result.status,
                    input_frames(following),
                    _headline(network, following, result.scenario),
                    (*problems, *result.problems),
                    {**result.seconds, "read": checked.seconds},
                )
                return workspace.report_roll(network, following, study)
    except Refusal as refused:
        problems += refused.problems
    status = "invalid" if has_errors(problems) else "no_plan" if result.stopped else result.status
    seconds = {**result.seconds, "read": checked.seconds}
    problems += result.problems
    return Study("roll", status, {}, "Nothing was rolled.", problems, seconds, result.stopped)


def _followed(
    workspace: Workspace, network: Network, scenario: str | None, limits: Limits
) -> Result:
    if earlier := workspace.followed_plan(network, scenario):
        return earlier
    with workspace.watching() as watcher:
        return plan_with_baseline(network, scenario, watcher=watcher, explain=False, **limits)[0]


def _headline(network: Network, following: Network, scenario: str) -> str:
    horizon = days.through(following.settings, 1, following.settings.periods, year=True)
    sentences = (
        f"The next input plans {horizon}.",
        rolled_away(network, following, scenario),
        "Correct its Inventory and Pipeline to what really happened, then plan it.",
    )
    return " ".join(filter(None, sentences))
