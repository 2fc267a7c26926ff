"""Writing a file or a folder whole or not at all: it is made under a hidden name, then renamed."""

import ctypes
import glob
import os
import secrets
import shutil
import sys
import time
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

DRAFT = ".scxl-draft"
ABANDONED_AFTER = 3600
"""Seconds after which a draft is taken to be left by a process that was killed."""


def write_file(path: Path, data: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with _draft(path.parent, path.name) as draft:
        _write(draft, data)
        _copy_mode(path, draft)
        draft.replace(path)


def write_folder(path: Path, files: Mapping[str, bytes], old: Collection[str] = ()) -> None:
    """Puts `files` in place of the `old` ones, and leaves anything else in the folder alone.

    The folder is replaced in one step where it can be. Otherwise the old files go first, in their
    order, and the new ones arrive in reverse order: with the first file there, the rest are too.
    """
    path.parent.mkdir(parents=True, exist_ok=True)
    whole = _can_replace(path, old)
    with _draft(path.parent if whole else path, path.name) as draft:
        draft.mkdir()
        for name, data in files.items():
            _write(draft / name, data)
        if whole and _replaced(path, draft):
            return
        for name in old:
            (path / name).unlink(missing_ok=True)
        for name in reversed(list(files)):
            (draft / name).replace(path / name)


def contents(folder: Path) -> list[str]:
    """The names in a folder, less what file browsers and killed runs leave there."""
    litter = (".DS_Store", "Thumbs.db", DRAFT)
    return sorted(entry.name for entry in folder.iterdir() if not entry.name.endswith(litter))


def try_writing(folder: Path) -> None:
    """Raises OSError unless a file can be made in the folder."""
    with _draft(folder, "trial") as draft:
        draft.touch()


@contextmanager
def _draft(folder: Path, name: str) -> Iterator[Path]:
    stem = f".{name[:40]}."
    for left in folder.glob(f"{glob.escape(stem)}*{DRAFT}"):
        with suppress(OSError):
            if time.time() - left.stat().st_ctime > ABANDONED_AFTER:
                _remove(left)
    draft = folder / f"{stem}{secrets.token_hex(4)}{DRAFT}"
    try:
        yield draft
    finally:
        _remove(draft)


def _write(path: Path, data: bytes) -> None:
    with path.open("xb") as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())  # A full disk or a network share may object no sooner than this.


def _remove(path: Path) -> None:
    shutil.rmtree(path, ignore_errors=True)
    with suppress(OSError):
        path.unlink()


def _copy_mode(old: Path, new: Path) -> None:
    with suppress(OSError):
        shutil.copymode(old, new)


def _can_replace(path: Path, old: Collection[str]) -> bool:
    if not path.exists():
        return True
    in_use = path.samefile(os.curdir) or os.path.ismount(path)
    return not in_use and os.access(path.parent, os.W_OK) and set(contents(path)) <= set(old)


def _replaced(path: Path, draft: Path) -> bool:
    """Afterwards the old folder, if it is anywhere, is at `draft`."""
    if not path.exists():
        draft.rename(path)
        return True
    _copy_mode(path, draft)
    if _exchanged(draft, path):
        return True
    aside = draft.with_name(f"{draft.name}{DRAFT}")
    try:
        path.rename(aside)
    except OSError:
        return False  # Windows does not rename a folder that a program is looking at.
    try:
        draft.rename(path)
    except BaseException:
        aside.rename(path)
        raise
    _remove(aside)
    return True


def _exchanged(one: Path, other: Path) -> bool:
    """Swaps two names in one step, where the system and the disk can."""
    if sys.platform == "win32":
        return False
    library = ctypes.CDLL(None)
    first, second = os.fsencode(one), os.fsencode(other)
    swap, from_working_folder = 2, -100
    if sys.platform == "linux" and hasattr(library, "renameat2"):
        return not library.renameat2(from_working_folder, first, from_working_folder, second, swap)
    return hasattr(library, "renamex_np") and not library.renamex_np(first, second, swap)
