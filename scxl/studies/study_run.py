"""What every study does around its own work: report progress, stop when asked, and conclude."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from time import perf_counter
from typing import Any

import pandas as pd

from scxl.common.blanks import first_given
from scxl.common.problems import Problem, Refusal
from scxl.common.progress import Progress, Watcher
from scxl.network.network import Network
from scxl.planning.replanner import plan_network
from scxl.results.frames import frame, problems_frame
from scxl.results.result import Result, Status, Study
from scxl.schema.results import ResultTable
from scxl.schema.settings import STUDY_GAP, Settings
from scxl.studies.fields import with_columns

StudyRow = dict[str, Any]
BETWEEN_REPORTS = 0.1
NOTHING_FINISHED = "Stopped before anything was finished."


class StudyRun:
    """One run of a study. Once `stopped` is true it stays so, and the study winds up."""

    def __init__(self, kind: str, tables: Sequence[ResultTable], watcher: Watcher | None) -> None:
        self.kind, self.tables, self.watcher = kind, tables, watcher
        self.task = "Planning"
        self.done = 0
        self.total: int | None = None
        self.stopped = False
        self.problems: list[Problem] = []
        self.began = perf_counter()

    def run(self, work: Callable[[], Study]) -> Study:
        try:
            return work()
        except Refusal as refusal:
            self.problems += refusal.problems
            return self.conclude("invalid")
        except KeyboardInterrupt:
            self.stopped = True
            return self.conclude("no_plan", NOTHING_FINISHED)

    def report(self, solve: Progress | None = None) -> bool:
        """Tells the watcher how far the study is. True means stop."""
        if self.watcher and not self.stopped:
            now = replace(
                solve or Progress(0),
                seconds=perf_counter() - self.began,
                done=None if self.total is None else self.done,
                total=self.total,
                task=self.task,
            )
            self.stopped = bool(self.watcher(now))
        return self.stopped

    def plan(
        self,
        network: Network,
        scenario: str,
        gap: float | None,
        time_limit: float | None,
        *,
        explain_failure: bool = True,
        decided: Callable[[Progress], bool] = lambda _: False,
    ) -> Result:
        """`decided` ends this one solve early, and not the study."""
        ended_early = False

        def watcher(progress: Progress) -> bool:
            nonlocal ended_early
            ended_early = ended_early or decided(progress)
            return self.report(progress) or ended_early

        def attempt(explain: bool) -> Result:
            result = plan_network(
                network,
                scenario,
                gap=gap,
                time_limit=time_limit,
                watcher=watcher,
                explain=explain,
            )
            self.stopped |= result.stopped and not ended_early
            return result

        result = attempt(False)
        if result.status == "infeasible" and explain_failure and not self.stopped:
            explained = attempt(True)
            return explained if explained.status == "infeasible" else result
        return result

    def warn(self, message: str) -> None:
        self.problems.append(Problem("warning", "", "", message))

    def status_of(self, statuses: Iterable[str]) -> Status:
        """A row with no plan is an answer too; only unfinished work makes a study `feasible`."""
        found = set(statuses)
        if not found - {"no_plan"}:
            return "no_plan"
        unfinished = self.total is not None and self.done < self.total
        return "feasible" if unfinished or found & {"feasible", "no_plan"} else "optimal"

    def without_start(self, base: Result, subject: str) -> Study:
        """The end of a study whose point of reference has no plan."""
        if base.stopped and base.status == "no_plan":
            return self.conclude("no_plan", NOTHING_FINISHED)
        self.problems += base.problems
        return self.conclude(base.status, f"There is no plan even without {subject}.")

    def conclude(
        self, status: Status, headline: str = "", tables: Mapping[str, pd.DataFrame] | None = None
    ) -> Study:
        problems = tuple(dict.fromkeys(self.problems))
        empty = {t.name: frame(with_columns(t, ()), {}) for t in self.tables}
        filled = {**empty, **(tables or {}), "Problems": problems_frame(problems)}
        seconds = {"solve": perf_counter() - self.began}
        return Study(self.kind, status, filled, headline, problems, seconds, self.stopped)


def study_gap(gap: float | None, settings: Settings) -> float:
    return first_given(gap, settings.gap, STUDY_GAP)


def slack(result: Result) -> float:
    """How much more than this plan the best one may earn."""
    if result.profit is None or result.bound is None:
        return float("inf")
    return max(result.bound - result.profit, 0.0)


def out_of_reach(progress: Progress, profit: float, floor: float = 0.0) -> bool:
    """Whether a solve's bound has fallen below a profit. Its gap is over `floor` at least."""
    if progress.profit is None or progress.gap is None:
        return False
    return progress.profit + progress.gap * max(abs(progress.profit), floor) < profit


def rounding(profit: float) -> float:
    """Profits closer than this are the same."""
    return 1e-6 + 1e-9 * abs(profit)


def why_no_plan(result: Result) -> str:
    errors = [str(problem) for problem in result.problems if problem.severity == "error"]
    if result.status == "no_plan" and not errors:
        return "No plan was found in time. Raise the time limit."
    return " ".join(errors[:3])


def figures_of(result: Result, names: Sequence[str]) -> StudyRow:
    """A row of plain values that any study table, and JSON, can hold."""
    if not result.has_plan:
        return {"status": result.status, "note": why_no_plan(result)}
    figures = result.figures
    numbers = {name: figures[name] for name in names if name in figures}
    kept = {name: float(value) for name, value in numbers.items() if pd.notna(value)}
    return {"status": result.status, **kept}


def money(value: float, settings: Settings) -> str:
    digits = 0 if abs(value) >= 100 or round(value, 2) == round(value) else 2
    return f"{round(value, digits) + 0.0:,.{digits}f} {settings.currency or ''}".strip()
