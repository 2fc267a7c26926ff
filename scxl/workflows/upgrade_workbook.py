"""Saves a workbook under a new name with today's sheets, and with all that the user put in it."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from scxl.common.problems import Problem, Refusal, has_errors, refusal
from scxl.common.spelling import quoted
from scxl.common.wording import listing
from scxl.inputs.reading import read
from scxl.inputs.sources.damage import DAMAGE
from scxl.inputs.sources.opening import open_sheets
from scxl.inputs.sources.package import SAVE_AS, is_other_workbook
from scxl.network.network import Network
from scxl.schema.tables import TABLES
from scxl.storage import ownership, saving
from scxl.storage.guard import INPUT_WORKBOOKS, guard_input
from scxl.storage.placing import free_name_beside
from scxl.workbook.files import input_workbook
from scxl.workbook.macros import project, state
from scxl.workbook.macros.build import planner_workbook
from scxl.workbook.upgrading.book import Book
from scxl.workbook.upgrading.macros import own_macros, renew_macros
from scxl.workbook.upgrading.merging import Merger
from scxl.workflows.upgrade import in_latest_format

_BY_VALUES = (
    "'scxl new NEW.xlsx --from' with the name of this file copies its rows alone, as values."
)


class Upgrade(NamedTuple):
    saved: Path
    lines: list[str]
    """What was done, and what to do next."""
    notes: list[Problem]
    """What was renamed or left behind, or needs a look."""


def is_planner(path: Path) -> bool:
    if not _is_workbook(path):
        return False
    return any(grid.name == state.SHEET for grid in open_sheets(path, lambda _: None).grids)


def upgrade_workbook(
    source: Path, out: Path | None = None, modules: Mapping[str, str] | None = None
) -> Upgrade:
    """Raises Refusal, and saves nothing, unless the new file reads as the same network.

    `modules` stand in for the planner's macros.
    """
    out = _destination(source, out)
    reading = read(source)
    if reading.network is None:
        first = f"'{source.name}' was not upgraded. Mend these errors in it, save it and try again."
        errors = (problem for problem in reading.problems if problem.severity == "error")
        raise Refusal(Problem("error", "", "", first), *errors)
    network, obstacles = in_latest_format(_without_own_columns(reading.network))
    has_buttons = out.suffix.lower() == ".xlsm"
    fresh = Book(planner_workbook(network) if has_buttons else input_workbook(network))
    lines = _lines(source, network, has_buttons)
    try:
        book = Book(source.read_bytes())
        left = list(_left_behind(source, book))
        merger = Merger(book, fresh, reading.network)
        merger.merge(network.settings.version)
        notes = [*obstacles, *left, *merger.notes.problems()]
        merger.finish(lines, notes)
        if has_buttons:
            renew_macros(book, fresh, modules or project.modules())
        data = book.saved()
    except DAMAGE as error:
        raise refusal(
            f"'{source.name}' holds something that the upgrade cannot read ({str(error)[:100]}). "
            f"Open it in Excel, save it and try again. Failing that, {_BY_VALUES}"
        ) from error
    _check_same(data, network, source)
    saving.save_workbook(out, data, inputs=[source])
    return Upgrade(out, lines, notes)


def _is_workbook(path: Path) -> bool:
    return path.is_file() and not is_other_workbook(path)


def _destination(source: Path, out: Path | None) -> Path:
    if source.is_dir():
        raise refusal(f"'{source}' is a folder. To upgrade it, run: scxl new NEW --from FOLDER")
    if source.is_file() and not _is_workbook(source):
        raise refusal(f"'{source.name}' is not an .xlsx or .xlsm workbook. {SAVE_AS}")
    open_sheets(source, lambda _: None)  # Says what is wrong with a file that is no workbook.
    suffix = ".xlsm" if source.suffix.lower() == ".xlsm" or is_planner(source) else ".xlsx"
    if out is None:
        out = source.with_name(f"{source.stem} upgraded{suffix}")
        out = free_name_beside(out, is_file=True) if out.exists() else out
    if out.suffix.lower() not in INPUT_WORKBOOKS[INPUT_WORKBOOKS.index(suffix) :]:
        raise refusal(f"'{out}' is no name for this workbook. End it in {suffix}.")
    guard_input(out, [source])
    return out


def _without_own_columns(network: Network) -> Network:
    """They stay where they are, and play no part in what is built or compared."""

    def plain(rows: Any) -> tuple[Any, ...]:
        return tuple(replace(row, extra={}) if row.extra else row for row in rows)

    tables: dict[str, Any] = {t.attribute: plain(network.rows_of(n)) for n, t in TABLES.items()}
    typed = {name: plain(rows) for name, rows in network.typed_rows.items()}
    return replace(network, typed_rows=typed, **tables)


def _lines(source: Path, network: Network, has_buttons: bool) -> list[str]:
    lines = [
        f"Upgraded from '{source.name}' on {date.today():%Y-%m-%d}. That file is as it was.",
        f"The inputs are in format {network.settings.version}, and read as the same network.",
    ]
    step = (
        "Open it and click Re-plan: the Dashboard and the new result sheets are empty until then."
    )
    return [*lines, step] if has_buttons else lines


def _left_behind(source: Path, book: Book) -> Iterator[Problem]:
    messages = []
    if ownership.is_open(source):
        messages.append(
            f"'{source.name}' is open. Changes that were not saved are not in the copy."
        )
    if book.package.linked(book.part, "vbaProject"):
        try:
            own = [quoted(name) for name in own_macros(source)]
        except Exception:  # pyOpenVBA has no one error for a project that it cannot read.
            messages.append("The old macros could not be read. Any of your own are not carried.")
        else:
            if own:
                messages.append(
                    f"Your own macros, in {listing(own, len(own))}, are not carried, and formulas "
                    "that call them will show #NAME?. Open both workbooks, press Alt+F11, and copy "
                    "them across."
                )
    for link in book.package.links("", "origin"):
        book.package.unlink("", link.id)
        messages.append("The digital signature is not carried. Sign the new workbook again.")
    return (Problem("warning", "", "", message) for message in messages)


def _check_same(data: bytes, network: Network, source: Path) -> None:
    with TemporaryDirectory() as folder:
        path = Path(folder, source.name)
        path.write_bytes(data)
        again = read(path)
    if again.network is None or has_errors(again.problems):
        cause = next(str(problem) for problem in again.problems if problem.severity == "error")
    else:
        found = _without_own_columns(again.network)
        differ = [name for name in TABLES if found.rows_of(name) != network.rows_of(name)]
        differ += ["Settings"] * (found.settings != network.settings)
        if not differ:
            return
        cause = f"{listing(differ)} would be read differently."
    raise refusal(f"'{source.name}' was not upgraded, and nothing was saved. {cause} {_BY_VALUES}")
