"""A solve beside the plan's own, in a thread of its own."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import Any

from scxl.common.problems import Refusal
from scxl.network.scenario import Scenario
from scxl.results.explain.variants import Variant, of_result, solved
from scxl.results.result import Result
from scxl.solve.clock import Clock
from scxl.solve.waiting import TICK


class SideSolve:
    def __init__(self, scenario: Callable[[], Scenario], gap: float) -> None:
        self.scenario, self.gap = scenario, gap
        self._running: tuple[Future[Variant | None], Clock] | None = None

    def start(self, seconds: float) -> None:
        if self._running is None:
            pool, clock = ThreadPoolExecutor(1, "scxl"), Clock(seconds)
            self._running = pool.submit(self._solve, clock), clock
            pool.shutdown(wait=False)

    def result(self, clock: Clock) -> Variant | None:
        """What it has found once it ends, or once this clock does."""
        self.start(clock.left)
        assert self._running is not None
        future = self._running[0]
        wait_until_done(future, clock)
        self.stop()
        return future.result()

    def stop(self) -> None:
        if self._running:
            self._running[1].stop()

    def _solve(self, clock: Clock) -> Variant | None:
        try:
            return solved(self.scenario(), self.gap, clock)
        except Refusal:
            return None


class PlannedElsewhere:
    """Stands in for a SideSolve whose scenario the caller plans, and starts and stops."""

    def __init__(self, coming: Future[Result]) -> None:
        self.coming = coming

    def start(self, seconds: float) -> None:
        pass

    def result(self, clock: Clock) -> Variant | None:
        wait_until_done(self.coming, clock)
        return of_result(self.coming.result()) if self.coming.done() else None

    def stop(self) -> None:
        pass


def wait_until_done(future: Future[Any], clock: Clock) -> None:
    while clock.left and not future.done():
        wait([future], min(TICK, clock.left))


def wait_off_the_clock(future: Future[Any], clock: Clock) -> None:
    """For a solve that the caller awaits anyway: only Stop ends the wait, and it costs no time."""
    while not clock.stopped and not future.done():
        clock.deadline += TICK
        wait([future], TICK)
