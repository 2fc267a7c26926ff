"""Whether something may be saved at a path. Asked before the work starts, and again at the end."""

import os
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from scxl.common.problems import Refusal, refusal
from scxl.common.wording import listing
from scxl.storage import files, ownership

RESULT_WORKBOOKS = (".xlsx",)
INPUT_WORKBOOKS = (".xlsx", ".xlsm")


def guard_results(out: Path, tables: Collection[str], inputs: Iterable[Path] = ()) -> None:
    """Raises Refusal unless results may be saved at `out`, in place of earlier ones at most."""
    with _reachable(out, inputs):
        if not out.exists():
            return
        if out.suffix.lower() in RESULT_WORKBOOKS:
            _guard_workbook(out)
        else:
            _guard_folder(out, tables)


def guard_input(out: Path, inputs: Iterable[Path] = ()) -> None:
    """Raises Refusal unless `out` is new or an empty folder: an input replaces nothing."""
    with _reachable(out, inputs):
        wants_folder = out.suffix.lower() not in INPUT_WORKBOOKS
        if out.exists() and not (wants_folder and out.is_dir() and not files.contents(out)):
            raise _refusal(out, "already exists, and a new input never replaces anything")


def _guard_workbook(out: Path) -> None:
    if not out.is_file():
        raise _refusal(out, "is a folder, so a workbook cannot be saved under that name")
    try:
        ours = ownership.is_results_workbook(out)
    except PermissionError:
        return  # Locked: it is left as it is, and the results are saved beside it.
    if not ours:
        raise _refusal(out, "is not a results workbook that scxl wrote, so it is not overwritten")


def _guard_folder(out: Path, tables: Collection[str]) -> None:
    if not out.is_dir():
        raise _refusal(out, "is a file, and a name that does not end in .xlsx stands for a folder")
    wanted = {f"{table}.csv".casefold() for table in tables}
    ours = ownership.listed(out)
    theirs = [n for n in files.contents(out) if n.casefold() in wanted and n not in ours]
    if theirs:
        raise _refusal(out, f"holds {listing(theirs)}, which scxl did not write there")


@contextmanager
def _reachable(out: Path, inputs: Iterable[Path]) -> Iterator[None]:
    try:
        real = Path(os.path.realpath(out))
        for source in inputs:
            _guard_source(out, source)
        yield
        places = (real, *real.parents) if real.is_dir() else real.parents
        nearest = next((folder for folder in places if folder.exists()), real.parent)
        files.try_writing(nearest)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise _refusal(out, f"cannot be written ({cause})") from error


def _guard_source(out: Path, source: Path) -> None:
    """Compares files, not names, so that links and letter case hide nothing."""
    if not (out.exists() and os.path.exists(source)):  # noqa: PTH110 (never raises)
        return
    members = [file for file in source.glob("*.[cC][sS][vV]") if file.exists()]
    for file in (source, *members):
        if out.samefile(file):
            raise _refusal(out, "is an input of this command, and no command changes its input")
        holders = (file.absolute().parent.resolve(), *file.resolve().parents)
        if any(out.samefile(folder) for folder in holders):
            raise _refusal(out, "holds an input of this command")


def _refusal(out: Path, reason: str) -> Refusal:
    return refusal(f"'{out}' {reason}. Choose another place to save to.")
