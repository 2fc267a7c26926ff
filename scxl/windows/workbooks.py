"""Giving the user the planners and templates, and never replacing one that they have changed."""

import hashlib
import json
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from scxl.common.version import __version__
from scxl.storage.files import write_file


def hand_over(shipped: Path, folder: Path, record: Path) -> Iterator[str]:
    """Copies the workbooks into `folder`, and yields a sentence for each that is kept instead.
    `record` holds the digests of those handed over last time."""
    try:
        earlier = json.loads(record.read_bytes())
    except (FileNotFoundError, ValueError):
        earlier = {}
    digests = {}
    for source in sorted(shipped.rglob("*.xls?")):
        name, data = source.relative_to(shipped).as_posix(), source.read_bytes()
        path, digests[name] = folder / name, _digest(data)
        if not path.exists():
            # A new file also lacks the mark of a download, for which Excel would block its macros.
            write_file(path, data)
        elif not _renewed(path, data, earlier.get(name)):
            yield f"Your {path.name} stays as it is."
            beside = path.with_stem(f"{path.stem} {__version__}")
            if digests[name] != earlier.get(name) and not beside.exists():
                write_file(beside, data)
                yield f"    The new one is beside it, as {beside.name}."
    write_file(record, json.dumps(digests).encode())


def _renewed(path: Path, data: bytes, unchanged: str | None) -> bool:
    """False if the user has changed it or has it open."""
    with suppress(OSError):
        present = path.read_bytes()
        if present == data:
            return True
        if _digest(present) == unchanged and not path.with_name(f"~${path.name}").exists():
            write_file(path, data)
            return True
    return False


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()
