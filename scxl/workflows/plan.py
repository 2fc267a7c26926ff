"""Reads an input, plans one scenario and reports the plan."""

from dataclasses import replace

from scxl.common.problems import Problem
from scxl.inputs.checks.odds import news_passed_over
from scxl.network.network import Network
from scxl.planning.baseline import plan_with_baseline
from scxl.planning.limits import Limits
from scxl.planning.windfall import windfall
from scxl.results.account import with_account
from scxl.results.frames import with_problems, without_plan
from scxl.results.result import Result
from scxl.workflows.workspace import Workspace, read_checked

BETTER_ON_SHOW = Problem(
    "warning",
    "",
    "",
    "Planning was stopped early. The earlier results are a better plan of the same input, so they "
    "are kept.",
)


def run_plan(workspace: Workspace, scenario: str | None, limits: Limits) -> Result:
    """A run that is stopped before it has anything better leaves what is on show as it is."""
    checked = read_checked(workspace, limits)
    network = checked.network
    if network is None:
        result, baseline = without_plan("invalid", (), scenario or ""), None
    else:
        result, baseline = _plan(workspace, network, scenario, limits)
    doubts = windfall(network, result, baseline) if network else []
    doubts += news_passed_over(network, result.scenario) if network else []
    every = (*checked.problems, *result.problems, *doubts)
    problems = sorted(every, key=lambda p: p.severity != "error")
    result = with_account(with_problems(result, problems), checked.account)
    result = replace(result, seconds={**result.seconds, "read": checked.seconds})
    if network and result.stopped:
        if result.status == "no_plan":
            return result
        shown = workspace.plan_on_show(network, result.scenario) if result.has_plan else None
        if shown and (shown.profit or 0.0) > (result.profit or 0.0):
            return with_problems(result, (*result.problems, BETTER_ON_SHOW))
    return workspace.report_plan(network, result, baseline)


def _plan(
    workspace: Workspace, network: Network, scenario: str | None, limits: Limits
) -> tuple[Result, Result | None]:
    known = workspace.kept_baseline(network)
    with workspace.watching() as watcher:
        return plan_with_baseline(network, scenario, watcher=watcher, known=known, **limits)
