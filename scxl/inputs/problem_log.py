"""Collects what is wrong, so that one cause gives one message."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass

from scxl.common.problems import Problem, Severity
from scxl.common.spelling import nearest
from scxl.common.wording import listing
from scxl.inputs import limits
from scxl.network.account import Entry


class Mistake(ValueError):
    """A value that cannot be read. Mistakes with the same `cause` are reported together."""

    def __init__(self, message: str, cause: str = "unreadable") -> None:
        super().__init__(message)
        self.cause = cause


CausedProblems = Iterator[tuple[str, Problem]]
"""Problems, each after its cause."""
Message = str | Callable[[], str]
"""A function, where the words take a search that is only worth making if they are shown."""


@dataclass(frozen=True)
class _Entry:
    table: str
    cell: str
    message: Message


class ProblemLog:
    def __init__(self) -> None:
        self._groups: dict[tuple[Severity, bool, Hashable], list[_Entry]] = defaultdict(list)
        self.account: list[Entry] = []
        """What was read and what was not, whether or not that is a problem."""

    def add(
        self,
        severity: Severity,
        table: str,
        cell: str,
        message: Message,
        *,
        like: Hashable = None,
        once: Hashable = None,
    ) -> None:
        """Entries of a table that are `like` share a message if they are warnings, or many. Those
        with the same `once` always do, whatever their table: one change mends them all."""
        key = once or (table, like or len(self._groups))
        self._groups[severity, bool(once), key].append(_Entry(table, cell, message))

    def include(self, *problems: Problem, like: Hashable = None) -> None:
        for problem in problems:
            self.add(problem.severity, problem.table, problem.cell, problem.message, like=like)

    def gather(self, *checks: CausedProblems) -> None:
        """Rows that stand for one typed row give one message for its cell."""
        seen = set()
        for findings in checks:
            for cause, problem in findings:
                if not problem.cell or (cause, problem.table, problem.cell) not in seen:
                    self.include(problem, like=cause)
                seen.add((cause, problem.table, problem.cell))

    def cells_of(self, table: str) -> set[str]:
        """Those that have a message."""
        return {e.cell for group in self._groups.values() for e in group if e.table == table}

    def has_errors(self) -> bool:
        return any(severity == "error" for severity, *_ in self._groups)

    def problems(self) -> tuple[Problem, ...]:
        found = []
        for (severity, once, _), logged in self._groups.items():
            # The rows that a grid gives share their first cells.
            entries = list(dict.fromkeys(logged))
            together = once or severity == "warning" or len(entries) > limits.SHOWN_PER_CAUSE
            for first, *others in [entries] if together else [[entry] for entry in entries]:
                text = first.message if isinstance(first.message, str) else first.message()
                text += also(first.table, [(entry.table, entry.cell) for entry in others])
                found.append(Problem(severity, first.table, first.cell, text))
        return tuple(sorted(found, key=lambda problem: problem.severity))


def also(table: str, places: Sequence[tuple[str, str]]) -> str:
    cells = [cell if other == table else f"{other}!{cell}" for other, cell in places if cell]
    count = f" ({len(cells) + 1:,} in all)" if len(cells) > 8 else ""
    return f" The same goes for {listing(cells, 8)}{count}." if cells else ""


def suggestion(text: str, known: Sequence[str]) -> str:
    if match := nearest(text, known):
        return f"Did you mean '{match}'?"
    return f"Choose from {listing(known, 8)}." if known else ""
