"""What every function of the API does around its own work: read, check the request, save."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from numbers import Real
from pathlib import Path
from time import perf_counter
from typing import Any

from scxl.common.problems import Problem, Refusal, has_errors
from scxl.common.progress import Watcher
from scxl.inputs.checks.scenarios import load
from scxl.inputs.reading import Source
from scxl.network.describing import stretch
from scxl.network.network import Network
from scxl.results.frames import problems_frame
from scxl.results.result import Result, Study
from scxl.schema.results import PLAN_TABLES
from scxl.schema.studies import STUDY_TABLES
from scxl.storage import saving
from scxl.storage.csvs import input_frames
from scxl.storage.earlier import with_accepted
from scxl.storage.guard import guard_input, guard_results

Place = str | os.PathLike[str]


class Job:
    """Gathers every problem that can be known before a solve. After an error `network` is None;
    `out` is None where nothing is to be saved."""

    def __init__(
        self,
        source: Source,
        out: Place | None,
        kind: Any,
        gap: float | None = None,
        time_limit: float | None = None,
        accepted: Place | Result | None = None,
    ) -> None:
        began = perf_counter()
        self.kind = kind
        self.limits: dict[str, Any] = {"gap": gap, "time_limit": time_limit}
        self.inputs = [Path(p) for p in (source, accepted) if isinstance(p, str | os.PathLike)]
        reading = load(source)
        self.network, self.problems = reading.network, reading.problems
        no_input = reading.network is None and not any(p.table for p in reading.problems)
        self.problems += tuple(_limit_problems(gap, time_limit))
        if accepted is not None and reading.network:
            with self.noting_refusal():
                self.network = with_accepted(reading.network, accepted)
        self.out: Path | None = None
        if out is not None:
            with self.noting_refusal():
                self.out = self._guarded(Path(os.path.expanduser(out)), no_input)  # noqa: PTH111
        if has_errors(self.problems):
            self.network = None
        self.seconds = perf_counter() - began

    @contextmanager
    def noting_refusal(self) -> Iterator[None]:
        try:
            yield
        except Refusal as refusal:
            self.problems += refusal.problems

    def study(self, work: Callable[..., Study], **arguments: Any) -> Study:
        from scxl.studies.study_run import StudyRun

        if self.network:
            study = work(self.network, **self.limits, **arguments)
        else:
            study = StudyRun(self.kind, None).conclude("invalid")
        problems = (*self.problems, *study.problems)
        study = replace(
            study,
            problems=problems,
            tables={**study.tables, "Problems": problems_frame(problems)},
            seconds={**study.seconds, "read": self.seconds},
        )
        if self.out is None:
            return study
        return saving.save_study(self.out, self.network, study, inputs=self.inputs)

    def rolled(
        self, network: Network, result: Result, following: Network, watcher: Watcher | None
    ) -> Study:
        from scxl.studies.roll.next_input import rolled_away

        began = perf_counter()
        notes = save_new_input(self.out, following, watcher, **self.limits) if self.out else []
        horizon = stretch(following.settings, range(1, following.settings.periods + 1))
        sentences = (
            f"The next input covers {horizon}.",
            rolled_away(network, following),
            "Correct its Inventory and Pipeline to what really happened, then plan it.",
        )
        return Study(
            "roll",
            result.status,
            input_frames(following),
            " ".join(filter(None, sentences)),
            (*self.problems, *result.problems, *notes),
            {**result.seconds, "read": self.seconds, "write": perf_counter() - began},
            result.stopped,
            saved=self.out,
        )

    def unrolled(self, result: Result) -> Study:
        status = "no_plan" if result.stopped else result.status
        status = "invalid" if has_errors(self.problems) else status
        problems = (*self.problems, *result.problems)
        seconds = {**result.seconds, "read": self.seconds}
        return Study("roll", status, {}, "Nothing was rolled.", problems, seconds, result.stopped)

    def journal(self) -> Path | None:
        """Where a sweep notes its finished points."""
        if self.out is None or self.network is None:
            return None
        real = self.out.resolve()
        real.parent.mkdir(parents=True, exist_ok=True)
        return real.with_name(f".{real.name}.scxl-journal")

    def _guarded(self, out: Path, no_input: bool) -> Path | None:
        if self.kind == "roll":
            guard_input(out, self.inputs)
            return out
        names = [table.name for table in STUDY_TABLES.get(self.kind, PLAN_TABLES.values())]
        if no_input and not os.path.lexists(out):
            return None  # A missing or wrong file, and no earlier results to withdraw.
        guard_results(out, names, self.inputs)
        return out


def _limit_problems(gap: float | None, time_limit: float | None) -> Iterator[Problem]:
    given = (("gap", gap, "0.001 for 0.1%"), ("time limit", time_limit, "60 for a minute"))
    for name, value, example in given:
        if value is not None and not (isinstance(value, Real) and value >= 0):
            yield Problem(
                "error", "", "", f"The {name} is {value!r}. Give 0 or more, as {example}."
            )
    if isinstance(gap, Real) and gap >= 1:
        message = f"A gap of {gap:g} is {gap:.0%}, which a poor plan meets. 1% is written 0.01."
        yield Problem("warning", "", "", message)


def save_new_input(
    out: Path, network: Network | None, watcher: Watcher | None = None, **limits: Any
) -> list[Problem]:
    """A workbook with buttons opens on its plan, so that one is solved first."""
    if network is None or out.suffix.lower() != ".xlsm":
        return saving.save_input(out, network)
    from scxl.planning.baseline import plan_with_baseline
    from scxl.workbook.files import as_laid_out

    network = as_laid_out(network)
    result, baseline = plan_with_baseline(network, watcher=watcher, **limits)
    warnings = saving.save_input(out, network, result, baseline)
    if not result.has_plan:
        message = (
            f"'{out.name}' opens without a plan ({result.status}). Its Problems sheet says why."
        )
        warnings.append(Problem("warning", "", "", message))
    return warnings
