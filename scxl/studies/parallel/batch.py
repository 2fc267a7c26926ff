"""The work that sweeps and stress tests hand out."""

from collections.abc import Callable
from typing import Any, Protocol

from scxl.common.progress import Watcher
from scxl.studies.study_run import StudyRow

Solver = Callable[[Any, Watcher], StudyRow | None]
"""Turns one item into its row, or into None if the watcher stopped it."""

Keep = Callable[[int, StudyRow], None]
"""Takes the position of an item and its row, on the caller's thread."""


class Batch(Protocol):
    """Small enough to pickle: the model is built where the items are solved."""

    def solver(self) -> Solver:
        """A solver keeps its model, so it does best on items that follow one another."""
