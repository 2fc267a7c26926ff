"""The workspace of the API and the commands: files or DataFrames in, and files out."""

import os
from collections.abc import Iterable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from pathlib import Path
from time import perf_counter

import pandas as pd

from scxl.common.problems import Problem, Refusal
from scxl.common.progress import Watcher
from scxl.inputs.reading import Source, read
from scxl.network.network import Network, Reading
from scxl.planning.limits import Limits
from scxl.results.result import Result, Study
from scxl.storage import saving
from scxl.storage.earlier import Earlier, followed, hedge_decisions, with_accepted
from scxl.storage.guard import guard_input, guard_results
from scxl.storage.result_tables import saved_row_count
from scxl.workflows.new_input import save_new_input

FilePath = str | os.PathLike[str]


class FileWorkspace:
    """`tables` names the result tables that go to `out`; with none, a new input goes there."""

    def __init__(
        self,
        source: Source,
        out: FilePath | None,
        tables: Iterable[str],
        watcher: Watcher | None,
        *,
        accepted: Earlier | None = None,
        results: Earlier | None = None,
        limits: Limits | None = None,
    ) -> None:
        self.source, self.tables, self.watcher = source, list(tables), watcher
        self.accepted, self.results, self.limits = accepted, results, limits or {}
        self.inputs = [Path(p) for p in (source, accepted) if isinstance(p, str | os.PathLike)]
        self.out = None if out is None else Path(os.path.expanduser(out))  # noqa: PTH111
        """None where nothing is to be saved, or may be."""

    def read(self) -> Reading:
        reading = read(self.source)
        network, problems = reading.network, reading.problems
        if network and self.accepted is not None:
            try:
                network = with_accepted(network, self.accepted)
            except Refusal as refused:
                problems += refused.problems
        no_input = network is None and not any(problem.table for problem in problems)
        return Reading(network, problems + self._guard_out(no_input), reading.account)

    def watching(self) -> AbstractContextManager[Watcher | None]:
        return nullcontext(self.watcher)

    def kept_baseline(self, network: Network) -> Result | None:
        return None

    def plan_on_show(self, network: Network, scenario: str) -> Result | None:
        try:
            return followed(network, self.out, scenario) if self.out else None
        except Refusal:
            return None

    def rows_on_show(self, table: str) -> int:
        return saved_row_count(self.out, table) if self.out else 0

    def followed_plan(self, network: Network, scenario: str | None) -> Result | None:
        return None if self.results is None else followed(network, self.results, scenario)

    def followed_hedge(self, network: Network) -> pd.DataFrame | None:
        return None if self.results is None else hedge_decisions(self.results)

    def journal(self) -> Path | None:
        if self.out is None:
            return None
        real = self.out.resolve()
        real.parent.mkdir(parents=True, exist_ok=True)
        return real.with_name(f".{real.name}.scxl-journal")

    def report_plan(
        self, network: Network | None, result: Result, baseline: Result | None
    ) -> Result:
        if self.out is None:
            return result
        return saving.save_plan(self.out, network, result, baseline, inputs=self.inputs)

    def report_study(self, network: Network | None, study: Study, *, spare: bool) -> Study:
        if self.out is None or (spare and study.tables[self.tables[0]].empty):
            return study
        return saving.save_study(self.out, network, study, inputs=self.inputs, beside=spare)

    def report_roll(self, network: Network, following: Network, study: Study) -> Study:
        began = perf_counter()
        notes = save_new_input(self.out, following, self.watcher, **self.limits) if self.out else []
        seconds = {**study.seconds, "write": perf_counter() - began}
        return replace(study, problems=(*study.problems, *notes), seconds=seconds, saved=self.out)

    def _guard_out(self, no_input: bool) -> tuple[Problem, ...]:
        """Asked before the work starts, so that none is wasted."""
        out, self.out = self.out, None
        if out is None or (self.tables and no_input and not os.path.lexists(out)):
            return ()  # A missing or wrong file, and no earlier results to withdraw.
        try:
            if self.tables:
                guard_results(out, self.tables, self.inputs)
            else:
                guard_input(out, self.inputs)
        except Refusal as refused:
            return refused.problems
        self.out = out
        return ()
