"""Saving plans, studies and inputs: whole or not at all, and never over anything of the user's.

Each function raises Refusal for a path that it may not write, and OSError, with a message for the
user, where the disk fails it. `inputs` are the files and folders that the work was read from.
"""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from time import perf_counter

from scxl.common.problems import Problem
from scxl.network.network import Network
from scxl.results.frames import with_problems
from scxl.results.result import Outcome, Result, Study
from scxl.storage import files
from scxl.storage.csvs import csv_files, formula_warnings, input_frames
from scxl.storage.guard import INPUT_WORKBOOKS, RESULT_WORKBOOKS, guard_input, guard_results
from scxl.storage.placing import free_name_beside, place

_LOOK_LIKE_FILES = (".csv", ".ods", ".xls", ".xlsb", ".xlsm")


def is_workbook(out: Path) -> bool:
    return out.suffix.lower() in RESULT_WORKBOOKS


def save_plan(
    out: Path,
    network: Network | None,
    result: Result,
    baseline: Result | None = None,
    *,
    inputs: Sequence[Path] = (),
) -> Result:
    """An outcome without a plan is saved too, so that no older plan passes for the current one."""

    def workbook() -> bytes:
        from scxl.workbook.files import results_workbook

        return results_workbook(network, result, baseline)

    return _save(out, result, workbook, inputs)


def save_study(
    out: Path,
    network: Network | None,
    study: Study,
    *,
    inputs: Sequence[Path] = (),
    beside: bool = False,
) -> Study:
    """With `beside`, the earlier results stay and these go under a name next to them."""

    def workbook() -> bytes:
        from scxl.workbook.files import study_workbook

        return study_workbook(network, study)

    return _save(out, study, workbook, inputs, beside)


def save_input(
    out: Path,
    network: Network | None,
    result: Result | None = None,
    baseline: Result | None = None,
    *,
    inputs: Sequence[Path] = (),
) -> list[Problem]:
    """None is a blank input. An .xlsm opens on `result`. Returns warnings."""
    guard_input(out, inputs)
    real, suffix = Path(os.path.realpath(out)), out.suffix.lower()
    with _explained(out):
        if suffix not in INPUT_WORKBOOKS:
            frames = input_frames(network)
            files.write_folder(real, csv_files(frames))
            return _folder_warnings(out) + formula_warnings(frames)
        if suffix == ".xlsm":
            from scxl.workbook.macros.build import planner_workbook

            files.write_file(real, planner_workbook(network, result, baseline))
        else:
            from scxl.workbook.files import input_workbook

            files.write_file(real, input_workbook(network))
    return []


def save_workbook(out: Path, data: bytes, *, inputs: Sequence[Path] = ()) -> None:
    """A new input whose bytes are ready."""
    guard_input(out, inputs)
    with _explained(out):
        files.write_file(Path(os.path.realpath(out)), data)


def _save(
    out: Path,
    outcome: Outcome,
    workbook: Callable[[], bytes],
    inputs: Sequence[Path],
    beside: bool = False,
) -> Outcome:
    began = perf_counter()
    guard = partial(guard_results, tables=list(outcome.tables), inputs=inputs)
    with _explained(out):
        if beside:
            out = free_name_beside(out, is_workbook(out))
        if is_workbook(out):
            saved, notes = place(out, workbook(), guard)
        else:
            outcome = _warned(outcome, _folder_warnings(out) + formula_warnings(outcome.tables))
            saved, notes = place(out, csv_files(outcome.tables), guard)
    written = outcome.seconds.get("write", 0.0) + perf_counter() - began
    seconds = {**outcome.seconds, "write": written}
    return replace(_warned(outcome, notes), saved=saved, seconds=seconds)


def _folder_warnings(out: Path) -> list[Problem]:
    if out.suffix.lower() not in _LOOK_LIKE_FILES:
        return []
    message = f"'{out.name}' is a folder of CSV files. For a workbook, end the name in .xlsx."
    return [Problem("warning", "", "", message)]


@contextmanager
def _explained(out: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        message = (
            f"'{out}' could not be saved ({error.strerror or error}). Anything under that name is "
            "from an earlier run. Free some space or choose another place, and try again."
        )
        raise OSError(message) from error


def _warned(outcome: Outcome, warnings: Sequence[Problem]) -> Outcome:
    return with_problems(outcome, (*outcome.problems, *warnings)) if warnings else outcome
