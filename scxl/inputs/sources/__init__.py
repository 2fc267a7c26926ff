"""Gets the cells out of files and DataFrames, without yet giving them a meaning."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from scxl.inputs.cells import Grid
from scxl.schema.columns import Column
from scxl.schema.problems import Problem, Refusal

Wanted = Callable[[str], Sequence[Column] | None]
"""The columns expected on the sheet of a name, or None if it is not to be opened."""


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


def refuse(message: str, table: str = "", cell: str = "") -> Refusal:
    return Refusal(Problem("error", table, cell, message))


def open_sheets(path: Path, wanted: Wanted) -> Sheets:
    """Raises Refusal if the path is neither a workbook nor a folder that can be read."""
    try:
        if path.is_dir():
            from scxl.inputs.sources.folder import folder_sheets

            return folder_sheets(path, wanted)
        if not path.is_file():
            raise refuse(f"There is no file or folder '{path}'. Check the name and the folder.")
        from scxl.inputs.sources.workbook import workbook_sheets

        return workbook_sheets(path, wanted)
    except OSError as error:
        raise refuse(
            f"'{error.filename or path}' cannot be read: {error.strerror or error}. If another "
            "program has it locked, close it there; otherwise check your access to it."
        ) from error
