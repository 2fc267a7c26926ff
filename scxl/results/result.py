"""What planning returns: plain data, whatever the outcome."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, TypeVar

import pandas as pd

from scxl.common.problems import Problem

Status = Literal["optimal", "feasible", "invalid", "infeasible", "no_plan"]


@dataclass(frozen=True, eq=False)
class Result:
    """The outcome of planning one scenario.

    `tables` holds every result table by name. Without a plan, all but Summary and Problems are
    empty, and `profit`, `bound` and `gap` are None.
    """

    status: Status
    scenario: str
    tables: Mapping[str, pd.DataFrame] = field(repr=False)
    profit: float | None = None
    bound: float | None = None
    gap: float | None = None
    problems: tuple[Problem, ...] = ()
    seconds: Mapping[str, float] = field(default_factory=dict)
    stopped: bool = False
    """True if the user stopped the work."""
    saved: Path | None = None
    """Where it was written: `out`, or a name beside it if that was open in Excel."""

    @property
    def has_plan(self) -> bool:
        return self.status in ("optimal", "feasible")

    @property
    def figures(self) -> dict[str, Any]:
        """The Summary table as a dictionary."""
        summary = self.tables["Summary"]
        return dict(zip(summary["item"], summary["value"], strict=True))


@dataclass(frozen=True, eq=False)
class Study:
    """The outcome of a study, or of `roll`: tables by name."""

    kind: str
    status: Status
    tables: Mapping[str, pd.DataFrame] = field(repr=False)
    headline: str = ""
    """The answer in a sentence or two."""
    problems: tuple[Problem, ...] = ()
    seconds: Mapping[str, float] = field(default_factory=dict)
    stopped: bool = False
    """True if the user stopped the work; the tables hold the rows that were finished."""
    saved: Path | None = None
    """Where it was written, if anywhere."""
    profit: float | None = None
    """Of a hedge: the expected profit. Its `bound` and `gap` are as those of a plan."""
    bound: float | None = None
    gap: float | None = None


Outcome = TypeVar("Outcome", Result, Study)
