"""What scxl tells users about their data."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

Severity = Literal["error", "warning"]


@dataclass(frozen=True)
class Problem:
    """One row of the Problems table. `cell` is like `D7`, or empty when no cell is to blame."""

    severity: Severity
    table: str
    cell: str
    message: str

    def __str__(self) -> str:
        place = f"{self.table}!{self.cell}" if self.cell else self.table
        return f"{place}: {self.message}" if place else self.message


class Refusal(Exception):
    """Work cannot go on until the user has mended these problems."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


def has_errors(problems: Iterable[Problem]) -> bool:
    return any(problem.severity == "error" for problem in problems)


def refusal(message: str, table: str = "", cell: str = "") -> Refusal:
    """A Refusal with one error."""
    return Refusal(Problem("error", table, cell, message))
