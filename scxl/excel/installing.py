"""Setting up Excel's way to this Python, for one user. Nothing here imports xlwings, so that it
can also say what is wrong with xlwings."""

import ctypes
import os
import re
import shlex
import shutil
import subprocess
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from importlib import metadata
from pathlib import Path
from tempfile import TemporaryFile

from scxl.common.problems import refusal
from scxl.common.system import files_are_limited
from scxl.excel.environment import as_applescript_runs, excels_environment
from scxl.storage.files import write_file
from scxl.workbook.macros.link import MAC_LAUNCHER, PYTHON_SETTING, xlwings_folder

WINDOWS, MAC = "win32", "darwin"
TRIAL_RUN = "from scxl.excel.trial_run import main; main()"
_SPECIAL_TO_SHELL = re.compile(r"""[\s"'`$&|;<>()\\*?]""")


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


@dataclass(frozen=True)
class TrialOutcome:
    said: str
    fix: str = ""
    """Empty if the trial plan was made."""


def install(computer: Computer) -> Iterator[str]:
    """Yields each step once it is done. Raises Refusal."""
    if obstacle := launcher_obstacle(computer):
        raise refusal(f"{obstacle}. Save the workbook and run 'scxl plan' on it instead.")
    with _writing(computer):
        if computer.system == MAC:
            write_file(computer.launcher, launcher_script(computer.python))
            computer.launcher.chmod(0o755)
            write_file(computer.applescript, applescript().read_bytes())
            yield f"Put xlwings' AppleScript in {computer.applescript.parent}"
        else:
            yield _place_dlls(computer.python)
        # Ours is first, since VBA fails on a malformed line before the one that it wants.
        ours = f'"{PYTHON_SETTING}","'.encode() + _encoded(computer) + b'"'
        _write_config(computer, [ours, *_others_lines(computer)])
    yield f"Pointed the planners at {computer.python}, in {computer.config}"


def uninstall(computer: Computer) -> str:
    """Undoes `install`, unless the planners have been pointed at another Python since. xlwings'
    AppleScript stays, since other workbooks may use it. Raises Refusal."""
    with _writing(computer):
        python = recorded_python(computer)
        if python is None:
            return "The planners were not pointed at any Python."
        if python.is_file() and not same_environment(python, computer.python):
            return f"The planners go on using another Python, {python}."
        _write_config(computer, _others_lines(computer))
        computer.launcher.unlink(missing_ok=True)
    return f"The planners no longer start {python}."


def launcher_obstacle(computer: Computer) -> str:
    """xlwings' AppleScript hands the launcher's path to a shell without quotes."""
    found = computer.system == MAC and _SPECIAL_TO_SHELL.search(str(computer.launcher))
    if not found:
        return ""
    character = "a space" if found[0].isspace() else found[0]
    return f"Excel cannot start Python from a home folder with {character} in it, {computer.home}"


def same_environment(one: Path, other: Path) -> bool:
    """The files of two virtual environments may be links to one interpreter."""
    return one.parent.samefile(other.parent)


def recorded_python(computer: Computer) -> Path | None:
    for line in _config_lines(computer):
        if _is_ours(line):
            value = line.partition(b",")[2].strip().strip(b'"')
            return Path(value.decode(computer.encoding, "replace")) if value else None
    return None


def trial_run(computer: Computer, python: Path) -> TrialOutcome:
    """Does what a click does, short of Excel, and says how it went. This also compiles the
    modules, which a click may not do and would otherwise wait for every time."""
    command = [str(python), "-c", TRIAL_RUN]
    as_clicked = as_applescript_runs(command) if computer.system == MAC else command
    works, said = _run(as_clicked, python.parent, excels_environment(computer.home))
    if works:
        return TrialOutcome(said)
    if _run(command, python.parent, os.environ)[0]:
        return TrialOutcome(
            f"it works in this terminal, but not as Excel starts it ({said})",
            "Excel has neither this terminal's PYTHONPATH nor its activated conda environment. "
            "Install scxl with pip in a virtual environment, and run 'scxl install' from there.",
        )
    if is_from_zip(python):
        return TrialOutcome(
            said, "Run Set up again. If that fails too, show this to your IT department."
        )
    return TrialOutcome(said, "Install scxl again with pip.")


def is_from_zip(python: Path) -> bool:
    """The Windows zip has an embeddable Python, which has no pip."""
    return any(python.parent.glob("*._pth"))


def _run(command: Sequence[str], folder: Path, variables: Mapping[str, str]) -> tuple[bool, str]:
    """Whether it succeeded, and its last line."""
    environment = {**variables, "PYTHONDONTWRITEBYTECODE": "1" if files_are_limited() else ""}
    # Files, as in a click: a pipe stays open for as long as anything that the trial has started.
    with TemporaryFile("w+", errors="replace") as out, TemporaryFile("w+", errors="replace") as err:
        try:
            code = subprocess.call(
                command,
                stdin=subprocess.DEVNULL,
                stdout=out,
                stderr=err,
                cwd=folder,
                env=environment,
                timeout=600,
            )
        except (OSError, subprocess.TimeoutExpired) as error:
            return False, str(error)
        stream = err if code else out
        stream.seek(0)
        said = stream.read().strip().splitlines()
    return not code, said[-1] if said else f"It ended with code {code}."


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


@contextmanager
def _writing(computer: Computer) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        fix = (
            "Allow the terminal to access data from other apps, " if computer.system == MAC else ""
        )
        message = f"{error.filename} could not be written: {error.strerror}."
        raise refusal(f"{message} {fix or 'Make it writable, '}then run this again.") from error


def _others_lines(computer: Computer) -> list[bytes]:
    """The user's own settings, which stay as they are, byte for byte."""
    return [line for line in _config_lines(computer) if not _is_ours(line)]


def _write_config(computer: Computer, lines: Sequence[bytes]) -> None:
    ending = b"\n" if computer.system == MAC else b"\r\n"
    if lines or computer.config.is_symlink():
        write_file(computer.config.resolve(), ending.join([*lines, b""]))
    else:
        computer.config.unlink()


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
