"""What a workflow needs of its caller: a place to read the input from, and to report to."""

from contextlib import AbstractContextManager
from dataclasses import dataclass
from pathlib import Path
from time import perf_counter
from typing import Protocol

import pandas as pd

from scxl.common.problems import Problem, has_errors
from scxl.common.progress import Watcher
from scxl.inputs.checks.cautions import cautions
from scxl.network.account import Entry
from scxl.network.network import Network, Reading
from scxl.planning.limits import Limits, limit_problems
from scxl.results.result import Result, Study


class Workspace(Protocol):
    """Files and DataFrames for the API and the commands; the open workbook for the buttons."""

    def read(self) -> Reading:
        """The input. Its network may stand beside errors that are not the input's own."""

    def watching(self) -> AbstractContextManager[Watcher | None]: ...

    def kept_baseline(self, network: Network) -> Result | None:
        """The baseline of this very input, if it is known already."""

    def plan_on_show(self, network: Network, scenario: str) -> Result | None:
        """What a new plan would replace, if that is a plan of this very input."""

    def rows_on_show(self, table: str) -> int:
        """How many rows of a study's table a new run would replace."""

    def followed_plan(self, network: Network, scenario: str | None) -> Result | None:
        """The plan to roll; None to plan the input again. Raises Refusal."""

    def followed_hedge(self, network: Network) -> pd.DataFrame | None:
        """The table HedgePlans, if it is a hedge that is to be rolled. Raises Refusal."""

    def journal(self) -> Path | None:
        """Where a study notes what it has finished, so that it can resume."""

    def report_plan(
        self, network: Network | None, result: Result, baseline: Result | None
    ) -> Result: ...

    def report_study(self, network: Network | None, study: Study, *, spare: bool) -> Study:
        """With `spare`, what is on show stays."""

    def report_roll(self, network: Network, following: Network, study: Study) -> Study: ...


@dataclass(frozen=True)
class CheckedInput:
    """All that is known before a solve. `network` is None if any problem is an error."""

    network: Network | None
    problems: tuple[Problem, ...]
    seconds: float
    account: tuple[Entry, ...] = ()


def read_checked(workspace: Workspace, limits: Limits) -> CheckedInput:
    began = perf_counter()
    reading = workspace.read()
    doubts = cautions(reading.network) if reading.network else ()
    problems = (*reading.problems, *doubts, *limit_problems(**limits))
    network = None if has_errors(problems) else reading.network
    return CheckedInput(network, problems, perf_counter() - began, reading.account)
