"""A plan together with the baseline that it is measured against."""

import threading
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import suppress
from time import perf_counter

from scxl.common.problems import Refusal
from scxl.common.progress import Progress, Watcher
from scxl.network.disruptions import applies
from scxl.network.network import Network
from scxl.network.scenario import apply_scenario, scenario_name
from scxl.planning.replanner import Replanner
from scxl.results.frames import without_plan
from scxl.results.meeting.answers import with_answers
from scxl.results.result import Result
from scxl.schema.settings import BASELINE
from scxl.solve.handover import Handover
from scxl.solve.waiting import TICK

TOO_LATE = 0.9
"""A baseline that has waited for this share of the time limit would only hold up the results."""


def equals_baseline(network: Network, scenario: str) -> bool:
    """Whether the scenario has the baseline's disruptions, orders and pipeline, and no others."""
    return all(
        applies(row, scenario) == applies(row, BASELINE) for row in network.disruptions
    ) and all(
        (row.scenario == scenario) == (row.scenario == BASELINE)
        for table in (network.orders, network.pipeline)
        for row in table
    )


def answered(network: Network, result: Result, baseline: Result | None) -> Result:
    """With its Bridge, Actions and Calls."""
    if not result.has_plan:
        return result
    against = result if equals_baseline(network, result.scenario) else baseline
    return with_answers(apply_scenario(network, result.scenario), result, against)


def plan_with_baseline(
    network: Network,
    scenario: str | None = None,
    *,
    gap: float | None = None,
    time_limit: float | None = None,
    watcher: Watcher | None = None,
    explain: bool = True,
    known: Result | None = None,
) -> tuple[Result, Result | None]:
    """Solves both at once, so one time limit covers the two, unless the baseline is `known`.

    The baseline is None where it or the scenario has no plan, and is the scenario's own result
    where the two are the same.
    """
    planner = Replanner(gap=gap, time_limit=time_limit, explain=explain, reusable=False)
    planner.calm = True
    if known:
        planner.baseline = Future()
        planner.baseline.set_result(known)
        return answered(network, planner.plan(network, scenario, watcher), known), known
    if not _needs_baseline(network, scenario):
        result = answered(network, planner.plan(network, scenario, watcher), None)
        return result, result if result.has_plan else None
    began, stop, handover = perf_counter(), threading.Event(), Handover()

    def plan_baseline() -> Result:
        handover.ready.wait()
        spent = perf_counter() - began
        if stop.is_set() or spent > TOO_LATE * planner.limit_for(network):
            return without_plan("no_plan", [], BASELINE)
        beside = Replanner(gap=gap, time_limit=time_limit, reusable=False)
        beside.calm, beside.takes, beside.spent = True, handover, spent
        return beside.plan(network, BASELINE, lambda _: stop.is_set())

    with ThreadPoolExecutor(1) as pool:
        coming = planner.baseline = pool.submit(plan_baseline)
        planner.gives = handover
        try:
            result = planner.plan(network, scenario, watcher)
            with suppress(KeyboardInterrupt):
                while result.has_plan and not result.stopped and not coming.done():
                    progress = Progress(perf_counter() - began, task="Planning the baseline")
                    if watcher and watcher(progress):
                        break
                    wait([coming], TICK)
        finally:
            stop.set()
            handover.ready.set()
    baseline = coming.result()
    result = answered(network, result, baseline)
    return result, baseline if result.has_plan and baseline.has_plan else None


def _needs_baseline(network: Network, scenario: str | None) -> bool:
    try:
        return not equals_baseline(network, scenario_name(network, scenario))
    except Refusal:
        return False
