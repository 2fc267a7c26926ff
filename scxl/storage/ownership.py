"""Which files are results that scxl wrote, which have been edited since, and which are open."""

import hashlib
import json
import zipfile
from collections.abc import Mapping
from pathlib import Path

from defusedxml import ElementTree

from scxl.inputs.sources.damage import DAMAGE

MANIFEST = ".scxl"
"""In a folder of results: the name and the digest of each file that scxl wrote there."""
_WRITER_VERSION = "12.0000"
"""What XlsxWriter puts in AppVersion. Excel and LibreOffice put their own there when they save."""
_LARGEST_PART = 1_000_000


def is_results_workbook(path: Path) -> bool:
    return _properties(path, "custom").get("scxl") == "results"


def is_resaved(workbook: Path) -> bool:
    return _properties(workbook, "app").get("AppVersion") != _WRITER_VERSION


def manifest(files: Mapping[str, bytes]) -> bytes:
    return json.dumps({name: digest(data) for name, data in files.items()}, indent=1).encode()


def listed(folder: Path) -> dict[str, str]:
    """The digest of each file that scxl wrote in the folder and that is still there."""
    try:
        written = dict(json.loads((folder / MANIFEST).read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}
    present = {entry.name for entry in folder.iterdir() if entry.is_file()}
    return {name: value for name, value in written.items() if name in present}


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def is_open(path: Path) -> bool:
    """Windows locks an open file. Elsewhere Excel and LibreOffice leave a note beside it."""
    if not path.is_file():
        return False
    notes = (f"~${path.name}", f".~lock.{path.name}#")
    if any(path.with_name(note).exists() for note in notes):
        return True
    try:
        path.open("r+b").close()
    except PermissionError:
        return True
    return False


def _properties(path: Path, part: str) -> dict[str, str]:
    try:
        with zipfile.ZipFile(path) as package, package.open(f"docProps/{part}.xml") as file:
            root = ElementTree.fromstring(file.read(_LARGEST_PART))
    except PermissionError:
        raise  # Locked, which says nothing of what it holds.
    except DAMAGE:
        return {}
    return {
        child.get("name") or child.tag.rpartition("}")[2]: "".join(child.itertext()).strip()
        for child in root
    }
