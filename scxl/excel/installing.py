"""Setting up Excel's way to this Python, for one user. Nothing here imports xlwings, so that it
can also say what is wrong with xlwings."""

import ctypes
import os
import shlex
import shutil
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass, field
from importlib import metadata
from pathlib import Path

from scxl.common.problems import refusal
from scxl.common.system import files_are_limited
from scxl.storage.files import write_file
from scxl.workbook.macros.link import MAC_LAUNCHER, PYTHON_SETTING, xlwings_folder

WINDOWS, MAC = "win32", "darwin"
TRIAL_RUN = "from scxl.excel.trial_run import main; main()"


@dataclass(frozen=True)
class Computer:
    system: str = sys.platform
    home: Path = field(default_factory=Path.home)
    python: Path = Path(sys.executable)

    @property
    def has_excel_macros(self) -> bool:
        return self.system in (WINDOWS, MAC)

    @property
    def config(self) -> Path:
        """Where xlwings' VBA looks for the user's settings."""
        mac = "Library/Containers/com.microsoft.Excel/Data"
        return self.home / (mac if self.system == MAC else ".xlwings") / "xlwings.conf"

    @property
    def encoding(self) -> str:
        """In which VBA reads that file."""
        return "utf-8" if self.system == MAC else "mbcs" if sys.platform == WINDOWS else "cp1252"

    @property
    def launcher(self) -> Path:
        return self.home / MAC_LAUNCHER

    @property
    def applescript(self) -> Path:
        return self.home / "Library/Application Scripts/com.microsoft.Excel" / applescript().name


def install(computer: Computer) -> Iterator[str]:
    """Yields each step once it is done. Raises Refusal."""
    try:
        if computer.system == MAC:
            write_file(computer.launcher, launcher_script(computer.python))
            computer.launcher.chmod(0o755)
            write_file(computer.applescript, applescript().read_bytes())
            yield f"Put xlwings' AppleScript in {computer.applescript.parent}"
        else:
            yield _place_dlls(computer.python)
        _record(computer)
    except OSError as error:
        fix = (
            "Allow the terminal to access data from other apps, " if computer.system == MAC else ""
        )
        message = f"{error.filename} could not be written: {error.strerror}."
        raise refusal(f"{message} {fix or 'Make it writable, '}then run this again.") from error
    yield f"Pointed the planners at {computer.python}, in {computer.config}"


def recorded_python(computer: Computer) -> Path | None:
    for line in _config_lines(computer):
        if _is_ours(line):
            value = line.partition(b",")[2].strip().strip(b'"')
            return Path(value.decode(computer.encoding, "replace")) if value else None
    return None


def trial_run(python: Path) -> tuple[bool, str]:
    """Does what a click does, short of Excel, and says how it went. This also compiles the
    modules, which a click may not do and would otherwise wait for every time."""
    environment = dict(os.environ)
    if not files_are_limited():
        environment.pop("PYTHONDONTWRITEBYTECODE", None)
    try:
        done = subprocess.run(
            [str(python), "-c", TRIAL_RUN],
            capture_output=True,
            cwd=python.parent,
            env=environment,
            text=True,
            errors="replace",
            timeout=600,
            check=False,
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        return False, str(error)
    said = (done.stderr if done.returncode else done.stdout).strip().splitlines()
    return not done.returncode, said[-1] if said else f"It ended with code {done.returncode}."


def applescript() -> Path:
    return xlwings_folder() / f"xlwings-{metadata.version('xlwings')}.applescript"


def launcher_script(python: Path) -> bytes:
    return os.fsencode(f'#!/bin/sh\nexec {shlex.quote(str(python))} "$@"\n')


def missing_dlls(python: Path) -> list[str]:
    """xlwings' VBA looks beside the interpreter and one folder up. Excel may be 32 or 64 bit."""
    names = [f"xlwings{bits}-{metadata.version('xlwings')}.dll" for bits in (32, 64)]
    folders = (python.parent, python.parent.parent)
    return [name for name in names if not any((folder / name).is_file() for folder in folders)]


def shipped_dlls() -> dict[str, Path]:
    """Wherever the installer put them, which is elsewhere after `pip install --user`."""
    files = [Path(str(f.locate())) for f in metadata.files("xlwings") or () if f.suffix == ".dll"]
    return {file.name: file for file in files if file.is_file()}


def _place_dlls(python: Path) -> str:
    """Only the worksheet functions need them, so a failure does not stop the set-up."""
    shipped = shipped_dlls()
    for name in missing_dlls(python):
        try:
            shutil.copyfile(shipped[name], python.parent / name)
        except KeyError:
            fix = f"{name} is missing. Reinstall xlwings with pip."
        except OSError:
            fix = f"{python.parent} is read-only. Install scxl in a virtual environment."
        else:
            continue
        return f"The buttons will work, but not the worksheet functions: {fix}"
    return "xlwings' DLLs are in place"


def _record(computer: Computer) -> None:
    """Every other line of the file stays as it is, byte for byte."""
    ending = b"\n" if computer.system == MAC else b"\r\n"
    lines = [line for line in _config_lines(computer) if not _is_ours(line)]
    ours = f'"{PYTHON_SETTING}","'.encode() + _encoded(computer) + b'"'
    # First, since VBA fails on a malformed line that it meets before the one that it wants.
    write_file(computer.config.resolve(), ending.join([ours, *lines, b""]))


def _encoded(computer: Computer) -> bytes:
    path = str(computer.python)
    for spelling in (path, _short_name(path)):
        encoded = spelling.encode(computer.encoding, "replace")
        if encoded.decode(computer.encoding) == spelling:
            return encoded
    raise refusal(
        f"Excel's macros cannot spell the path {path} in this computer's language. Install scxl "
        r"in a virtual environment in a plainer folder, such as C:\Users\Public\scxl."
    )


def _short_name(path: str) -> str:
    if sys.platform == "win32":
        buffer = ctypes.create_unicode_buffer(1024)
        if ctypes.windll.kernel32.GetShortPathNameW(path, buffer, len(buffer)):
            return buffer.value
    return path


def _config_lines(computer: Computer) -> list[bytes]:
    try:
        text = computer.config.read_bytes()
    except FileNotFoundError:
        return []
    return [line for line in text.splitlines() if line.strip()]


def _is_ours(line: bytes) -> bool:
    return line.partition(b",")[0].strip().strip(b'"').upper() == PYTHON_SETTING.encode()
