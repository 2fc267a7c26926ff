"""Putting results in place of earlier ones, and losing neither a user's edits nor the results."""

import os
from collections.abc import Callable, Iterator, Mapping
from itertools import chain, count, islice
from pathlib import Path

from scxl.common.problems import Problem, Refusal
from scxl.storage import files, ownership

MOST_ATTEMPTS = 20


def place(
    out: Path, content: bytes | Mapping[str, bytes], guard: Callable[[Path], None]
) -> tuple[Path, list[Problem]]:
    """Saves a workbook or a folder's files; returns where, and what the user should be told."""
    guard(out)
    notes: list[Problem] = []
    if _saved(out, content, notes):
        return out, notes
    for other in islice(_numbered(out, isinstance(content, bytes)), MOST_ATTEMPTS):
        try:
            guard(other)
        except Refusal:
            continue
        if _saved(other, content, notes):
            message = (
                f"'{out}' is open in Excel or is read-only, so it still shows the earlier results. "
                f"The new ones are in '{other}'. Close it before the next run."
            )
            return other, [*notes, Problem("warning", "", "", message)]
    raise PermissionError(0, "it is open in another program, and no name beside it is free")


def free_name_beside(out: Path, is_file: bool) -> Path:
    return next(name for name in _numbered(out, is_file) if not os.path.lexists(name))


def _saved(out: Path, content: bytes | Mapping[str, bytes], notes: list[Problem]) -> bool:
    real = Path(os.path.realpath(out))
    try:
        if isinstance(content, bytes):
            return _saved_workbook(real, content, notes)
        return _saved_folder(real, content, notes)
    except PermissionError:
        if real.exists():
            return False
        raise


def _saved_workbook(path: Path, data: bytes, notes: list[Problem]) -> bool:
    if ownership.is_open(path):
        return False
    if path.exists() and ownership.is_resaved(path):
        notes.append(_keep_copy(path))
    files.write_file(path, data)
    return True


def _saved_folder(path: Path, content: Mapping[str, bytes], notes: list[Problem]) -> bool:
    old = ownership.listed(path)
    if any(ownership.is_open(path / name) for name in old):
        return False
    for name, digest in old.items():
        if ownership.digest((path / name).read_bytes()) != digest:
            notes.append(_keep_copy(path / name))
    # Last here, the manifest is the last to go and the first to arrive.
    whole = {**content, ownership.MANIFEST: ownership.manifest(content)}
    files.write_folder(path, whole, [*old, ownership.MANIFEST])
    return True


def _keep_copy(path: Path) -> Problem:
    first = path.with_stem(f"{path.stem} edited")
    copy = next(n for n in chain([first], _numbered(first, True)) if not os.path.lexists(n))
    files.write_file(copy, path.read_bytes())
    message = f"'{path.name}' had been edited since scxl wrote it. It is kept as '{copy.name}'."
    return Problem("warning", "", "", message)


def _numbered(path: Path, is_file: bool) -> Iterator[Path]:
    path = path if path.name not in ("", "..") else path.resolve()
    stem, suffix = (path.stem, path.suffix) if is_file else (path.name, "")
    return (path.with_name(f"{stem} ({number}){suffix}") for number in count(2))
