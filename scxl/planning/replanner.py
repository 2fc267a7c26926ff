"""Plans one scenario, or one after another on a model that is kept."""

from concurrent.futures import Future
from dataclasses import replace

from scxl.common.blanks import first_given
from scxl.common.problems import Problem, Refusal, has_errors
from scxl.common.progress import Progress, Watcher
from scxl.network.network import Network
from scxl.network.scenario import Scenario, apply_scenario
from scxl.planning.calming import calm
from scxl.planning.conclusion import conclude, gap_of
from scxl.planning.explainer import Explainer
from scxl.planning.limits import limit_problems
from scxl.results.frames import without_plan
from scxl.results.result import Result
from scxl.schema.settings import PLAN_GAP, TIME_LIMIT
from scxl.solve.attempt import Attempt
from scxl.solve.clock import Clock
from scxl.solve.handover import Handover
from scxl.solve.solver import ModelSolver
from scxl.solve.waiting import wait_for

STOPPED = Problem("error", "", "", "Planning was stopped on request, before there was any plan.")


def plan_network(
    network: Network,
    scenario: str | None = None,
    *,
    gap: float | None = None,
    time_limit: float | None = None,
    watcher: Watcher | None = None,
    explain: bool = True,
    baseline: Future[Result] | None = None,
    calm: bool = False,
) -> Result:
    """An audited plan, or the reasons why there is none. Bad data never raises.

    The reasons compare it with the baseline, which is solved for them unless it is given.
    A `calm` plan stays close to the accepted plan, or else to the baseline that is given.
    """
    planner = Replanner(gap=gap, time_limit=time_limit, explain=explain, reusable=False)
    planner.baseline, planner.calm = baseline, calm
    return planner.plan(network, scenario, watcher)


class Replanner:
    """Plans one network after another, changing only what differs in the model it keeps."""

    def __init__(
        self,
        *,
        gap: float | None = None,
        time_limit: float | None = None,
        explain: bool = False,
        reusable: bool = True,
    ) -> None:
        self.gap, self.time_limit, self.explain, self.reusable = gap, time_limit, explain, reusable
        self.baseline: Future[Result] | None = None
        self.calm = False
        self.gives: Handover | None = None
        self.takes: Handover | None = None
        self.spent = 0.0
        """Seconds of the time limit that are gone before it begins."""
        self._last: ModelSolver | None = None

    def plan(
        self, network: Network, scenario: str | None = None, watcher: Watcher | None = None
    ) -> Result:
        settings = network.settings
        gap = first_given(self.gap, settings.gap, PLAN_GAP)
        try:
            if has_errors(faults := tuple(limit_problems(self.gap, self.time_limit))):
                raise Refusal(*faults)
            clock = Clock(self.limit_for(network) - self.spent)
            applied = apply_scenario(network, scenario)
            if has_errors(applied.problems):
                raise Refusal(*applied.problems)
            return self._plan(applied, gap, clock, watcher)
        except Refusal as refusal:
            return without_plan("invalid", refusal.problems, scenario or "", settings)

    def limit_for(self, network: Network) -> float:
        return first_given(self.time_limit, network.settings.time_limit, TIME_LIMIT)

    def _plan(
        self, scenario: Scenario, gap: float, clock: Clock, watcher: Watcher | None
    ) -> Result:
        attempt = Attempt(scenario, gap, clock, reusable=self.reusable)
        attempt.build_seconds = clock.elapsed
        attempt.gives, attempt.takes = self.gives or attempt.gives, self.takes or attempt.takes
        explainer = Explainer(scenario, gap, self.baseline) if self.explain else None
        try:
            return self._search(attempt, explainer, watcher)
        finally:
            if explainer:
                explainer.stop()

    def _search(
        self, attempt: Attempt, explainer: Explainer | None, watcher: Watcher | None
    ) -> Result:
        scenario, clock = attempt.scenario, attempt.clock
        last, self._last = self._last, None

        def report() -> bool | None:
            if explainer and attempt.solver and not attempt.solver.by_blocks:
                explainer.keep_up(clock)
            standing, progress = attempt.standing(), Progress(clock.elapsed)
            if standing.x is not None:
                proven = gap_of(standing.profit, standing.bound, standing.size)
                progress = replace(progress, profit=standing.profit, gap=proven)
            return watcher(progress) if watcher else False

        stopped = wait_for(lambda: attempt.run(last), clock, report)
        if attempt.standing().x is not None:
            attempt.gives.ready.set()
        if self.reusable and not clock.stopped:
            self._last = attempt.solver
        if self.calm and not stopped:
            stopped = self._calm(attempt, watcher)
        solved = clock.elapsed
        standing = attempt.standing()
        if stopped and standing.x is None and not standing.infeasible:
            result = without_plan("no_plan", [STOPPED], scenario.name, scenario.network.settings)
            stopped_later = False
        else:
            result, stopped_later = self._conclude(attempt, explainer, watcher)
        seconds = {
            "build": attempt.build_seconds,
            "solve": solved - attempt.build_seconds,
            "write": clock.elapsed - solved,
        }
        return replace(result, seconds=seconds, stopped=stopped or stopped_later)

    def _calm(self, attempt: Attempt, watcher: Watcher | None) -> bool:
        def report() -> bool | None:
            progress = Progress(attempt.clock.elapsed, task="Keeping changes few")
            return watcher and watcher(progress)

        return calm(attempt, self.baseline, report)

    def _conclude(
        self, attempt: Attempt, explainer: Explainer | None, watcher: Watcher | None
    ) -> tuple[Result, bool]:
        if explainer is None:
            return conclude(attempt, None), False
        clock = attempt.clock
        explaining = explainer.begin(clock)
        results: list[Result] = []

        def report() -> bool | None:
            return watcher and watcher(Progress(clock.elapsed, task="Finding the reasons"))

        stopped = wait_for(
            lambda: results.append(conclude(attempt, explainer)), explaining, report, grace=None
        )
        return results[0], stopped
