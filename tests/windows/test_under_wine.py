"""The zip's whole life on Windows Python: built, set up, used, upgraded and removed.

The tests share one computer, and the last removes scxl from it, so run them in order.
"""

import json
import re
import subprocess
import sys
import time
from zipfile import ZipFile

import openpyxl
import pefile
import pytest

import scxl
from scxl.windows import desktop, layout
from tests.windows.tools import ROOT, needs_tools
from tests.windows.wine import Wine

pytestmark = needs_tools("The Windows zip under Wine")
OWN_PATH = r"%USERPROFILE%\tools"
OWN_SETTING = b'"SHOW CONSOLE","True"\r\n'
WHILE_LOCKED = """
import subprocess, sys, win32file
as_excel = win32file.GENERIC_READ | win32file.GENERIC_WRITE, win32file.FILE_SHARE_READ
held = win32file.CreateFile(sys.argv[1], *as_excel, None, win32file.OPEN_EXISTING, 0, None)
sys.exit(subprocess.call([sys.executable, "-m", "scxl", *sys.argv[2:]]))
"""
# The sweep's own process waits for the other to start, or a quick one would do all the work.
COUNTING_WORKERS = """
import sys, threading
from scxl.cli.app import run
from scxl.studies.parallel import local, worker
ask, alone, helped = worker.Worker.ask, local._Lanes.solve_in_process, threading.Event()
def counted(self, request):
    if answer := ask(self, request):
        helped.set()
    return answer
worker.Worker.ask = counted
local._Lanes.solve_in_process = lambda self: (helped.wait(300), alone(self))
code = run(sys.argv[1:])
sys.exit(code or not helped.is_set())
"""


@pytest.fixture(scope="module")
def wine(tmp_path_factory):
    computer = Wine(tmp_path_factory.mktemp("wine"))
    try:
        computer.boot()
        yield computer
    finally:
        computer.shut_down()


@pytest.fixture(scope="module")
def unzipped(wine, tmp_path_factory):
    work = tmp_path_factory.mktemp("build")
    python = wine.embeddable_python(work / "python.zip")
    command = ["-m", "scxl.windows.build", "--python", python, "--out", work / "scxl.zip"]
    subprocess.run([sys.executable, *command], check=True, cwd=ROOT)
    folder = wine.home / "Downloads" / "Téléchargé à côté (1)"
    with ZipFile(work / "scxl.zip") as archive:
        archive.extractall(folder)
    return folder


@pytest.fixture(scope="module")
def first_set_up(wine, unzipped):
    """What it printed, for a user with a PATH and xlwings settings of their own."""
    wine.set(r"HKCU\Environment", "Path", OWN_PATH, "REG_EXPAND_SZ")
    (wine.home / ".xlwings").mkdir()
    (wine.home / ".xlwings/xlwings.conf").write_bytes(OWN_SETTING)
    assert "Set up first" in wine.double_click(unzipped / "Plan a workbook.cmd", expect=1)
    return wine.double_click(unzipped / layout.SET_UP)


@pytest.fixture
def starter(wine, first_set_up, request):
    path = wine.home / "Réseaux d'été" / request.node.name[:30] / "mon réseau.xlsx"
    path.parent.mkdir(parents=True)
    path.write_bytes((wine.own_folder / "templates/starter.xlsx").read_bytes())
    return path


def profit_in(path):
    rows = openpyxl.load_workbook(path, read_only=True, data_only=True)["Summary"].values
    return next(row[1] for row in rows if row[0] == "profit")


def add_excel(wine):
    """All that doctor knows of Excel, and a stand-in that notes each workbook that is opened."""
    log, program = wine.drive / "opened.txt", wine.drive / "excel.cmd"
    program.write_bytes(b"@echo %~nx1>>C:\\opened.txt\r\n")
    wine.set(r"HKCR\Excel.Application\CLSID", "", "{00024500-0000-0000-C000-000000000046}")
    wine.set(r"HKCR\Workbook\shell\open\command", "", r'cmd.exe /c C:\excel.cmd "%1"')
    for suffix in (".xlsx", ".xlsm"):
        wine.set(rf"HKCR\{suffix}", "", "Workbook")

    def was_opened(ending):
        for _ in range(600):
            if log.exists() and ending.encode() in log.read_bytes():
                return True
            time.sleep(0.1)
        return False

    return was_opened


def test_set_up_without_excel_says_so_and_leaves_the_workbooks(wine, first_set_up):
    assert "FIX Excel: not found" in first_set_up and "Ready" not in first_set_up
    assert first_set_up.count("FIX ") == first_set_up.count("FIX Excel") + 1  # And the last words.
    assert "ok  Python: scxl" in first_set_up and "ok  Workbook" in first_set_up
    for name in ("planner.xlsm", "templates/dairy.xlsx"):
        assert (wine.own_folder / name).read_bytes() == (ROOT / name).read_bytes()
    assert (wine.own_folder / layout.BLANK_PLANNER).is_file()
    ours = f'"SCXL_PYTHON","{wine.path(wine.python())}"\r\n'.encode("cp1252")
    assert (wine.home / ".xlwings/xlwings.conf").read_bytes() == ours + OWN_SETTING


def test_set_up_needs_no_rights(wine, first_set_up):
    """Wine would allow anything, so this looks at where scxl's name has appeared."""
    assert "scxl" in wine.run("reg", "query", rf"HKCU\{desktop.APP_KEY}")
    for key in (r"HKLM\Software\Microsoft", r"HKLM\System\CurrentControlSet\Control"):
        wine.run("reg", "export", key, wine.drive / "machine.reg", "/y")
        assert "scxl" not in (wine.drive / "machine.reg").read_text("utf-16")
    assert all(path.is_relative_to(wine.home) for path in wine.drive.rglob("*scxl*"))


def test_no_library_needs_a_runtime_that_only_wine_is_sure_to_have(wine, first_set_up):
    binaries = [p for p in wine.python().parent.rglob("*") if p.suffix.lower() in (".pyd", ".dll")]
    needed = set()
    for path in binaries:
        with pefile.PE(path, fast_load=True) as image:
            image.parse_data_directories([pefile.DIRECTORY_ENTRY["IMAGE_DIRECTORY_ENTRY_IMPORT"]])
            needed |= {e.dll.decode().lower() for e in getattr(image, "DIRECTORY_ENTRY_IMPORT", ())}
    runtimes = {name for name in needed if re.match("msvcp|vcruntime|vcomp|concrt|mfc", name)}
    assert runtimes and runtimes <= {path.name.lower() for path in binaries}


def test_a_dropped_workbook_is_planned_as_on_linux(wine, unzipped, starter):
    printed = wine.double_click(unzipped / "Plan a workbook.cmd", starter)
    saved = starter.with_name("mon réseau-plan.xlsx")
    assert wine.path(saved) in printed
    assert profit_in(saved) == pytest.approx(scxl.plan(starter).profit)


def test_a_save_over_a_locked_file_goes_beside_it(wine, starter):
    locked = starter.with_name("plan.xlsx")
    profit = scxl.plan(starter, out=locked).profit
    before = locked.read_bytes()
    plan = ("plan", starter, "--out", locked)
    assert "is open in Excel" in wine.run(wine.python(), "-c", WHILE_LOCKED, locked, *plan)
    assert locked.read_bytes() == before
    assert profit_in(starter.with_name("plan (2).xlsx")) == pytest.approx(profit)


def test_a_sweep_on_two_workers_gives_what_one_gives_on_linux(wine, starter):
    vary = "Saw broken:value=0:10:6"
    sweep = ("sweep", starter, "--vary", vary, "--workers", "2", "--json")
    report = json.loads(wine.run(wine.python(), "-c", COUNTING_WORKERS, *sweep))
    assert "ended early" not in str(report["problems"])
    expected = scxl.sweep(starter, vary=[vary], workers=1).tables["Sweep"]["profit"]
    assert [row["profit"] for row in report["rows"]] == pytest.approx(list(expected))


def test_a_new_terminal_finds_the_command_and_its_exit_code(wine, first_set_up):
    assert scxl.__version__ in wine.run("cmd", "/c", "scxl", "--version")
    assert "no such.xlsx" in wine.run("cmd", "/c", "scxl", "check", "no such.xlsx", expect=2)


def test_the_command_line_of_a_click_reaches_scxl(wine, first_set_up):
    """As xlwings' VBA spells it. With no Excel to answer, scxl must say so in a sentence."""
    code = (
        r"import xlwings.utils;xlwings.utils.prepare_sys_path(\"false;;;;;;\"); "
        "import sys; sys.tracebacklimit = 0; from scxl.excel.buttons import click; click('replan')"
    )
    folder = "%LOCALAPPDATA%\\Programs\\scxl\\" + wine.python().parent.name
    (wine.drive / "click.cmd").write_text(
        f'@C: & cd "{folder}" & "{folder}\\python.exe" -B -c "{code}" --wb="my planner.xlsm" '
        '--from_xl=1 --app="C:\\Office\\Microsoft Excel" --hwnd="1" 2> "C:\\click.log"\r\n'
    )
    wine.double_click(wine.drive / "click.cmd", expect=1)
    said = (wine.drive / "click.log").read_text("cp1252")
    assert "could not reach this workbook" in said and "Traceback" not in said


def test_a_damaged_download_changes_nothing(wine, unzipped, first_set_up):
    packages, before = unzipped / layout.FILES / layout.PACKAGES, wine.python()
    whole = packages.read_bytes()
    with ZipFile(packages) as archive:
        entry = next(each for each in archive.infolist() if each.filename.endswith(".pyd"))
    middle = entry.header_offset + entry.compress_size // 2
    packages.write_bytes(whole[:middle] + bytes(64) + whole[middle + 64 :])
    try:
        assert "is damaged" in wine.double_click(unzipped / layout.SET_UP, expect=1)
    finally:
        packages.write_bytes(whole)
    assert list(wine.program.glob("*/python.exe")) == [before] == [wine.python()]


def test_set_up_again_upgrades_and_opens_the_users_own_planner(wine, unzipped, first_set_up):
    was_opened, old, planner = add_excel(wine), wine.python(), wine.own_folder / layout.PLANNER
    planner.write_bytes(own := (ROOT / "tests/release1/stored/planner.xlsm").read_bytes())
    printed = wine.double_click(unzipped / layout.SET_UP)
    assert "FIX" not in printed and "Your planner.xlsm stays as it is" in printed
    assert planner.read_bytes() == own and was_opened("planner.xlsm")
    assert not old.parent.exists() and wine.python().is_file()
    assert wine.path(wine.python()) in (wine.home / ".xlwings/xlwings.conf").read_text("cp1252")

    wine.double_click(wine.own_folder / "Upgrade a planner.cmd", planner)
    assert planner.read_bytes() == own and was_opened("planner upgraded.xlsm")
    upgraded = scxl.plan(planner.with_name("planner upgraded.xlsm"))
    assert upgraded.profit == pytest.approx(scxl.plan(planner).profit)


def test_remove_leaves_only_what_is_the_users(wine, first_set_up):
    workbooks = sorted(wine.own_folder.rglob("*.xls?"))
    assert "scxl is removed" in wine.double_click(wine.program / layout.REMOVE)
    # Wine holds a running .cmd file open, so its folder may stay, empty.
    assert not list(wine.program.glob("*"))
    assert sorted(wine.own_folder.rglob("*.xls?")) == workbooks
    assert (wine.home / ".xlwings/xlwings.conf").read_bytes() == OWN_SETTING
    path = wine.run("reg", "query", r"HKCU\Environment", "/v", "Path")
    assert path.split()[-2:] == ["REG_EXPAND_SZ", OWN_PATH]
    wine.run("reg", "query", rf"HKCU\{desktop.APP_KEY}", expect=1)
