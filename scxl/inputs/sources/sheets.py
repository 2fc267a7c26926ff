"""The sheets of one input, whatever it came from."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from scxl.common.cells import Grid
from scxl.common.problems import Problem, Refusal
from scxl.schema.columns import Column

Wanted = Callable[[str], Sequence[Column] | None]
"""The columns expected on the sheet of a name, or None if it is not to be opened.

A file in a folder that is not a CSV file is asked for by its whole name."""


@dataclass
class Sheets:
    grids: list[Grid]
    """Every sheet; those that are not wanted have no rows."""
    noun: str = "sheet"
    date1904: bool = False
    problems: list[Problem] = field(default_factory=list)
    unreadable: list[str] = field(default_factory=list)
    """Sheets whose cells could not be had; `problems` says why."""

    def add(self, name: str, load: Callable[[], Grid] | None) -> None:
        grid = Grid(name, ())
        try:
            grid = load() if load else grid
        except Refusal as refusal:
            self.problems += [new for new in refusal.problems if new not in self.problems]
            self.unreadable.append(name)
        self.grids.append(grid)
