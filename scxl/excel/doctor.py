"""Each link of the chain from a button to the solver, checked in turn."""

import os
import re
import subprocess
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from importlib import import_module, metadata
from pathlib import Path

from scxl.excel.installing import (
    MAC,
    WINDOWS,
    Computer,
    applescript,
    launcher_obstacle,
    launcher_script,
    missing_dlls,
    recorded_python,
    same_environment,
    trial_run,
)

INSTALL = "Run 'scxl install'."
WITHOUT_MACROS = "Ask your IT department, or save the workbook and run 'scxl plan' on it."
_MACRO_SECURITY = r"Software\{}Microsoft\Office\16.0\Excel\Security"
_DEFENDER = r"SOFTWARE\{}Microsoft\Windows Defender\Windows Defender Exploit Guard\ASR\Rules"
_NO_CHILD_PROCESSES = "D4F940AB-401B-4EFC-AADC-AD5F3C50688A"


@dataclass(frozen=True)
class Finding:
    link: str
    state: str
    fix: str = ""
    """Empty if the link is sound."""


def examine(computer: Computer, workbook: Path | None = None) -> Iterator[Finding]:
    if computer.has_excel_macros:
        yield from examine_excel(computer)
        yield from _set_up(computer)
    else:
        yield _python(computer, computer.python)
    if workbook:
        yield from _workbook(computer, workbook)


def examine_excel(computer: Computer) -> Iterator[Finding]:
    """The links that `install` cannot mend: Excel itself, and what it is allowed to do."""
    return (_mac_excel if computer.system == MAC else _windows_excel)(computer)


def _set_up(computer: Computer) -> Iterator[Finding]:
    try:
        python = recorded_python(computer)
    except OSError as error:
        state = f"{computer.config} cannot be read: {error.strerror}"
        yield Finding("Set-up", state, "Allow the terminal to read it, then run this again.")
        return
    if python is None:
        yield Finding("Set-up", f"{computer.config} names no Python for scxl", INSTALL)
    elif not python.is_file():
        yield Finding("Set-up", f"the planners start {python}, which is gone", INSTALL)
    elif not same_environment(python, computer.python):
        state = f"the planners start {python}, not this Python"
        yield Finding("Set-up", state, f"To use {computer.python}, run 'scxl install'.")
    else:
        yield Finding("Set-up", f"the planners start {python}")
    python = python if python and python.is_file() else computer.python
    if computer.system == MAC:
        runs = os.access(computer.launcher, os.X_OK)
        if obstacle := launcher_obstacle(computer):
            yield Finding("Launcher", obstacle, WITHOUT_MACROS)
        else:
            yield _file("Launcher", computer.launcher, launcher_script(python) if runs else None)
        yield _file("AppleScript", computer.applescript, applescript().read_bytes())
        yield _python(computer, computer.launcher if runs else python)
    else:
        missing = " and ".join(missing_dlls(python))
        state = f"the worksheet functions lack {missing}" if missing else "beside Python"
        yield Finding("xlwings' DLLs", state, INSTALL if missing else "")
        yield _python(computer, python)


def _file(link: str, path: Path, content: bytes | None) -> Finding:
    if path.is_file() and path.read_bytes() == content:
        return Finding(link, str(path))
    return Finding(link, f"{path} is missing or out of date", INSTALL)


def _python(computer: Computer, python: Path) -> Finding:
    trial = trial_run(computer, python)
    return Finding("Python", trial.said, trial.fix)


def _windows_excel(computer: Computer) -> Iterator[Finding]:
    if _registry("HKEY_CLASSES_ROOT", r"Excel.Application\CLSID", "") is None:
        yield Finding("Excel", "not found", "Install desktop Excel. The web version has no macros.")
    else:
        yield Finding("Excel", "installed")
    user, machine = "HKEY_CURRENT_USER", "HKEY_LOCAL_MACHINE"
    imposed, chosen = (
        _registry(user, _MACRO_SECURITY.format(policy), "VBAWarnings")
        for policy in ("Policies\\", "")
    )
    if (imposed or chosen) in ("3", "4"):
        ask = (
            "In Excel, under File > Options > Trust Center > Macro Settings, choose to disable "
            "macros with notification."
        )
        yield Finding(
            "Macros", "unsigned macros are turned off", WITHOUT_MACROS if imposed else ask
        )
    else:
        yield Finding("Macros", "allowed, once you click Enable Content")
    rules = [
        _registry(machine, _DEFENDER.format(p), _NO_CHILD_PROCESSES) for p in ("Policies\\", "")
    ]
    if "1" in rules:
        yield Finding("Policy", "Defender forbids Excel to start programs", WITHOUT_MACROS)
    elif _registry(user, r"Software\Policies\Microsoft\Windows\System", "DisableCMD") in ("1", "2"):
        yield Finding("Policy", "the command prompt, which starts Python, is off", WITHOUT_MACROS)
    else:
        yield Finding("Policy", "none found that forbids Excel to start Python")


def _registry(root: str, key: str, name: str) -> str | None:
    winreg = import_module("winreg")
    with suppress(OSError), winreg.OpenKey(getattr(winreg, root), key) as opened:
        return str(winreg.QueryValueEx(opened, name)[0])
    return None


def _mac_excel(computer: Computer) -> Iterator[Finding]:
    folders = (Path("/Applications"), computer.home / "Applications")
    if any((folder / "Microsoft Excel.app").exists() for folder in folders):
        yield Finding(
            "Excel", "installed. At the first click, let it be controlled when macOS asks"
        )
    else:
        yield Finding("Excel", "not in Applications", "Install desktop Excel.")
    setting = ""
    with suppress(OSError):
        command = ["defaults", "read", "com.microsoft.office", "VisualBasicMacroExecutionState"]
        setting = subprocess.run(command, capture_output=True, text=True, check=False).stdout
    if setting.strip() == "DisabledWithoutWarnings":
        fix = "In Excel, under Preferences > Security, choose to disable macros with notification."
        yield Finding("Macros", "turned off", fix)
    else:
        yield Finding("Macros", "allowed, once you click Enable Macros")


def _workbook(computer: Computer, path: Path) -> Iterator[Finding]:
    renew = f'Make a planner from it: scxl upgrade "{path}" --out NEW.xlsm'
    if not path.is_file():
        yield Finding("Workbook", f"there is no file {path}", "Check the path.")
    elif (version := _xlwings_version(path)) is None:
        yield Finding("Workbook", "it has none of scxl's macros", renew)
    elif version != metadata.version("xlwings"):
        yield Finding("Workbook", f"its macros are for xlwings {version}", renew)
    else:
        yield Finding("Workbook", "its macros match this installation")
    if computer.system == WINDOWS:
        with suppress(OSError):
            if re.search(rb"ZoneId=[34]", Path(f"{path}:Zone.Identifier").read_bytes()):
                fix = "Right-click the file, choose Properties and tick Unblock."
                yield Finding("Workbook", "it was downloaded, so Windows blocks its macros", fix)


def _xlwings_version(path: Path) -> str | None:
    from pyopenvba import ExcelFile

    try:
        with ExcelFile(path) as file:
            modules = file.vba_modules()
    except Exception:  # Whatever else the file is, it is not a planner.
        return None
    found = re.search(r'XLWINGS_VERSION As String = "(.*?)"', modules.get("xlwings", ""))
    return found[1] if found and "PythonLink" in modules else None
