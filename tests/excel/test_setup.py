"""`scxl install` and `scxl doctor`, on home folders that stand for Windows and macOS."""

import os
import subprocess
import sys
import sysconfig
import venv
from contextlib import nullcontext
from importlib import metadata
from pathlib import Path
from types import SimpleNamespace

import pytest
import typer

from scxl.cli import setup
from scxl.common.problems import Refusal
from scxl.excel import doctor, installing
from scxl.excel.installing import (
    MAC,
    WINDOWS,
    Computer,
    TrialOutcome,
    install,
    recorded_python,
    trial_run,
    uninstall,
)
from tests.excel.conftest import ROOT

DLLS = [f"xlwings{bits}-{metadata.version('xlwings')}.dll" for bits in (32, 64)]


def touch(path):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(path.name.encode())
    return path


@pytest.fixture
def registry(monkeypatch):
    values = {(r"Excel.Application\CLSID", ""): "{0002}"}

    def query(key, name):
        if (key, name) not in values:
            raise FileNotFoundError(key)
        return values[key, name], 4

    roots = dict.fromkeys(["HKEY_CLASSES_ROOT", "HKEY_CURRENT_USER", "HKEY_LOCAL_MACHINE"])
    winreg = SimpleNamespace(OpenKey=lambda _, key: nullcontext(key), QueryValueEx=query, **roots)
    monkeypatch.setitem(sys.modules, "winreg", winreg)
    return values


@pytest.fixture
def windows(home, monkeypatch, registry):
    shipped = {name: touch(home / "Roaming" / name) for name in DLLS}
    monkeypatch.setattr(installing, "shipped_dlls", lambda: shipped)
    monkeypatch.setattr(doctor, "trial_run", lambda *_: TrialOutcome("solves"))
    return Computer(WINDOWS, home, touch(home / "Zoë's env" / "Scripts" / "python.exe"))


def faults(computer, workbook=None):
    return {each.link: each.fix for each in doctor.examine(computer, workbook) if each.fix}


def test_install_keeps_the_users_settings_and_mends_what_doctor_finds(windows):
    theirs = b'"INTERPRETER_WIN","C:\\Caf\xe9\\python.exe"\r\n"SHOW CONSOLE","True"\r\n'
    touch(windows.config).write_bytes(theirs + b'"scxl_python","C:\\old\\python.exe"\r\n')
    assert faults(windows) == {"Set-up": doctor.INSTALL, "xlwings' DLLs": doctor.INSTALL}
    for _ in range(2):
        list(install(windows))
    ours = f'"SCXL_PYTHON","{windows.python}"\r\n'.encode("cp1252")
    assert windows.config.read_bytes() == ours + theirs
    assert faults(windows) == {}


def test_a_missing_dll_costs_only_the_worksheet_functions(windows, monkeypatch):
    monkeypatch.setattr(installing, "shipped_dlls", dict)
    assert "not the worksheet functions" in next(iter(list(install(windows))))
    assert recorded_python(windows) == windows.python


def test_a_path_that_vba_cannot_spell_is_refused(windows, home):
    with pytest.raises(Refusal, match="plainer folder"):
        list(install(Computer(WINDOWS, home, touch(home / "计划" / "python.exe"))))
    assert not windows.config.exists()


@pytest.mark.parametrize(
    ("key", "name", "value", "link"),
    [
        (doctor._MACRO_SECURITY.format("Policies\\"), "VBAWarnings", 4, "Macros"),
        (doctor._DEFENDER.format("Policies\\"), doctor._NO_CHILD_PROCESSES, "1", "Policy"),
    ],
)
def test_where_macros_are_forbidden_doctor_points_to_scxl_plan(
    windows, registry, key, name, value, link
):
    list(install(windows))
    registry[key, name] = value
    assert faults(windows) == {link: doctor.WITHOUT_MACROS}


def test_doctor_notices_another_python_and_checks_a_workbook(windows, home):
    list(install(windows))
    other = Computer(WINDOWS, home, touch(home / "other" / "python.exe"))
    assert list(faults(other, ROOT / "planner.xlsm")) == ["Set-up"]
    assert "scxl upgrade" in faults(windows, ROOT / "templates" / "blank.xlsx")["Workbook"]
    downloaded = home / "planner.xlsm"
    downloaded.write_bytes((ROOT / "planner.xlsm").read_bytes())
    Path(f"{downloaded}:Zone.Identifier").write_text("[ZoneTransfer]\nZoneId=3\n")
    assert "Unblock" in faults(windows, downloaded)["Workbook"]


def test_on_macos_a_launcher_starts_a_python_whose_path_has_spaces(home, monkeypatch):
    (home / "Applications" / "Microsoft Excel.app").mkdir(parents=True)
    (home / "Ann's env").symlink_to(sys.prefix)
    mac = Computer(MAC, home, home / "Ann's env" / Path(sys.executable).relative_to(sys.prefix))
    list(install(mac))
    assert faults(mac) == {}
    said = subprocess.check_output([mac.launcher, "-c", "import sys; print(sys.argv[1])", "a b"])
    assert said == b"a b\n"
    monkeypatch.setattr(doctor, "trial_run", lambda *_: TrialOutcome("solves"))
    mac.applescript.write_text("of another version")
    assert faults(mac) == {"AppleScript": doctor.INSTALL}


def test_a_home_folder_that_the_applescript_would_split_is_refused(home, monkeypatch):
    monkeypatch.setattr(doctor, "trial_run", lambda *_: TrialOutcome("solves"))
    mac = Computer(MAC, home / "Second disk" / "ann")
    with pytest.raises(Refusal, match="with a space in it"):
        list(install(mac))
    assert not mac.home.exists() and faults(mac)["Launcher"] == doctor.WITHOUT_MACROS


def test_a_python_that_does_not_start_is_reported(home):
    trial = trial_run(Computer(WINDOWS, home), touch(home / "python"))
    assert "Permission denied" in trial.said and "pip" in trial.fix
    touch(home / "python313._pth")
    assert trial_run(Computer(WINDOWS, home), home / "python").fix.startswith("Run Set up")


def test_a_python_that_needs_the_terminals_variables_fails_as_it_would_in_excel(home, monkeypatch):
    venv.create(home / "bare", symlinks=True)
    python, needed = home / "bare/bin/python", [str(ROOT), sysconfig.get_path("purelib")]
    monkeypatch.setattr(installing, "TRIAL_RUN", "import scxl, filelock; print('loads')")
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join(needed))
    for system in (WINDOWS, MAC):
        trial = trial_run(Computer(system, home), python)
        assert "No module named 'scxl'" in trial.said and "PYTHONPATH" in trial.fix
    (home / ".bash_profile").write_text(f"export PYTHONPATH='{os.pathsep.join(needed)}'\n")
    assert trial_run(Computer(MAC, home), python) == TrialOutcome("loads")


def test_uninstall_removes_only_its_own_line_and_only_for_its_own_python(windows, home):
    list(install(windows))
    other = Computer(WINDOWS, home, touch(home / "other" / "python.exe"))
    assert "another Python" in uninstall(other) and recorded_python(windows) == windows.python
    assert "no longer" in uninstall(windows) and not windows.config.exists()
    assert "not pointed" in uninstall(windows)
    touch(windows.config).write_bytes(theirs := b'"SHOW CONSOLE","True"\r\n')
    list(install(windows))
    uninstall(windows)
    assert windows.config.read_bytes() == theirs


def test_install_is_not_ready_without_excel(windows, registry, monkeypatch, capsys):
    monkeypatch.setattr(installing, "Computer", lambda: windows)
    monkeypatch.setattr(installing, "trial_run", lambda *_: TrialOutcome("solves"))
    registry.clear()
    setup.install()
    printed = capsys.readouterr().out
    assert "FIX Excel: not found" in printed and "Ready" not in printed
    assert recorded_python(windows) == windows.python


def test_install_never_points_the_planners_at_a_broken_python(windows, home, monkeypatch):
    list(install(windows))
    broken = Computer(WINDOWS, home, touch(home / "broken" / "python.exe"))
    monkeypatch.setattr(installing, "Computer", lambda: broken)
    with pytest.raises(typer.Exit):
        setup.install()
    assert recorded_python(windows) == windows.python


def test_the_commands_print_each_link_with_its_fix(windows, monkeypatch, capsys):
    monkeypatch.setattr(installing, "Computer", lambda: windows)
    monkeypatch.setattr(installing, "trial_run", lambda *_: TrialOutcome("solves"))
    with pytest.raises(typer.Exit):
        setup.doctor()
    assert "FIX Set-up" in capsys.readouterr().out
    setup.install()
    setup.doctor()
    printed = capsys.readouterr().out
    assert "Ready." in printed and "FIX" not in printed
