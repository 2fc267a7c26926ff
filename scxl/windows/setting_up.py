"""What a double-click on Set up does. Each run unpacks into a folder of its own, and the earlier
one goes only once the new one has made a plan, so a failed upgrade changes nothing."""

import compileall
import re
import shutil
import subprocess
import zlib
from itertools import count
from pathlib import Path
from zipfile import BadZipFile, ZipFile

from filelock import FileLock, Timeout

from scxl.common.version import __version__
from scxl.storage.files import write_file
from scxl.windows import desktop, layout
from scxl.windows.workbooks import hand_over

CONNECTED, REFUSED = 0, 2
"""Exit codes of `scxl install`. After a refusal scxl plans, but the buttons cannot start it."""
_PYWIN32 = ("win32", "win32/lib")


def set_up(unzipped: Path) -> int:
    program = layout.program_folder()
    print(f"Setting up scxl {__version__} in {program}. This may take a few minutes.\n")
    try:
        program.mkdir(parents=True, exist_ok=True)
        with FileLock(program / "set-up.lock", timeout=0):
            return _set_up(unzipped, program)
    except Timeout:
        print("Set up is already running in another window.")
    except (BadZipFile, zlib.error) as error:
        print(f"The download is damaged ({error}). Download and extract it again.")
    except OSError as error:
        print(f"Set up could not finish: {error}")
        print("Check that the disk has room, and run it again. For your IT department, there is")
        print(unzipped / "manual" / "it.md")
    return 1


def _set_up(unzipped: Path, program: Path) -> int:
    names = (f"{__version__}-{number}" for number in count(1))
    version = next(program / name for name in names if not (program / name).exists())
    try:
        _unpack(unzipped / layout.FILES, version)
        outcome = _scxl(version, "install")
    except BaseException:
        shutil.rmtree(version, ignore_errors=True)
        raise
    if outcome not in (CONNECTED, REFUSED):
        shutil.rmtree(version, ignore_errors=True)
        print("\nscxl was not set up. An earlier version, if you have one, works as before.")
        return 1
    write_file(program / layout.CURRENT, f"{version.name}\r\n".encode())
    _copy(unzipped / layout.FILES / layout.COMMAND, layout.command_folder())
    _copy(unzipped / layout.REMOVE, program)
    desktop.register()
    if outcome == CONNECTED:
        _remove_other_versions(version)
    planner = _fill_own_folder(unzipped, program) / layout.PLANNER
    print("\nChecking each link from the buttons to the solver:")
    sound = not _scxl(version, "doctor", planner)
    print(f"\nscxl is set up. Your planners and templates are in {planner.parent}")
    if sound:
        print("The planner now opens. Click Enable Content, then Re-plan.")
    else:
        print("The buttons may not work until each line marked FIX is mended. You can still")
        print(f"save a workbook and drop it on '{layout.DROP_FILES['plan']}' in that folder.")
    desktop.open_file(planner)
    return 0


def _unpack(files: Path, version: Path) -> None:
    shutil.copytree(files / layout.PYTHON, version, copy_function=shutil.copyfile)
    site = layout.SITE_PACKAGES
    with ZipFile(files / layout.PACKAGES) as packages:
        packages.extractall(version / site)
    layout.write_import_path(version, site, *(f"{site}/{folder}" for folder in _PYWIN32))
    # A click may not keep what it compiles. The trial plan compiles the libraries.
    compileall.compile_dir(version / site / "scxl", quiet=2)


def _scxl(version: Path, *arguments: str | Path) -> int:
    return subprocess.call([version / "python.exe", "-m", "scxl", *arguments])


def _remove_other_versions(version: Path) -> None:
    """One that is at work for a planner stays until the next set-up."""
    for other in version.parent.iterdir():
        if other != version and re.fullmatch(r"\d[\w.]+-\d+", other.name) and not _runs(other):
            shutil.rmtree(other, ignore_errors=True)


def _runs(version: Path) -> bool:
    """Windows lets nobody write to a program while it runs."""
    try:
        (version / "python.exe").open("r+b").close()
    except OSError as error:
        return not isinstance(error, FileNotFoundError)
    return False


def _fill_own_folder(unzipped: Path, program: Path) -> Path:
    def fill(folder: Path) -> Path:
        for name in layout.DROP_FILES.values():
            _copy(unzipped / name, folder)
        shipped = unzipped / layout.FILES / layout.WORKBOOKS
        for sentence in hand_over(shipped, folder, program / "workbooks.json"):
            print(sentence)
        return folder

    try:
        return fill(desktop.documents() / "scxl")
    except OSError as error:  # Defender can keep unknown programs out of Documents.
        print(f"Documents could not be written to: {error}")
        return fill(Path.home() / "scxl")


def _copy(file: Path, folder: Path) -> None:
    write_file(folder / file.name, file.read_bytes())
