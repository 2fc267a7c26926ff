"""Every kind of workbook passes the validator of Microsoft's Open XML SDK."""

import json
import os
import subprocess
from io import BytesIO
from zipfile import ZipFile

import pytest

from scxl.cli.app import run
from scxl.studies.registry import STUDIES
from scxl.workbook.files import input_workbook, results_workbook
from tests.windows.tools import ROOT, TOOLS, needs_tools
from tests.workbook.books import awkward, infeasible

pytestmark = needs_tools("The Open XML SDK's validator")
SHIPPED = [ROOT / "planner.xlsm", *sorted(ROOT.glob("templates/[!~]*.xlsx"))]
STARTER, DAIRY = (str(ROOT / f"templates/{name}.xlsx") for name in ("starter", "dairy"))
SILICONE = str(ROOT / "scxl/examples/silicone")
OLD_PLANNER = str(ROOT / "tests/release1/stored/planner.xlsm")
COMMANDS = {
    "blank planner.xlsm": ["new"],
    "upgraded.xlsm": ["upgrade", OLD_PLANNER, "--out"],
    "rolled.xlsm": ["roll", STARTER, "--periods", "2", "--out"],
    "dated results.xlsx": ["plan", DAIRY, "--gap", "0.05", "--out"],
}
QUICK_STUDIES = {
    "promise": [STARTER, "--customer", "Shop", "--material", "Shelf", "--quantity", "8"],
    "compare": [STARTER],
    "sweep": [STARTER, "--vary", "Saw broken:value=0:10:3", "--vary", "Saw broken:end=4:7:2"],
    "stress": [STARTER, "--length", "2"],
}


def faults_of(path):
    # Without this, .NET wants a library of languages that a new machine lacks.
    variables = {**os.environ, "DOTNET_SYSTEM_GLOBALIZATION_INVARIANT": "1"}
    command = [TOOLS / "ooxml-validator", path, "Microsoft365"]
    done = subprocess.run(command, capture_output=True, env=variables, timeout=300)
    assert done.stdout, done.stderr
    report = json.loads(done.stdout)
    assert report["ok"] == (not report["errors"])
    return [f"{fault['path']}: {fault['description']}" for fault in report["errors"]]


@pytest.mark.parametrize("path", SHIPPED, ids=lambda path: path.name)
def test_a_shipped_workbook_is_valid(path):
    assert faults_of(path) == []


@pytest.mark.parametrize("name", COMMANDS)
def test_what_a_command_saves_is_valid(name, tmp_path):
    assert run([*COMMANDS[name], str(tmp_path / name)]) == 0
    assert faults_of(tmp_path / name) == []


@pytest.mark.parametrize("name", STUDIES)
def test_the_results_of_a_study_are_valid(name, tmp_path):
    out = tmp_path / "study.xlsx"
    assert run([name, *QUICK_STUDIES.get(name, [SILICONE]), "--out", str(out)]) == 0
    assert faults_of(out) == []


@pytest.mark.parametrize(
    "build",
    [
        pytest.param(lambda: input_workbook(awkward()[0]), id="input with awkward names"),
        pytest.param(lambda: results_workbook(*awkward()), id="results with awkward names"),
        pytest.param(lambda: results_workbook(*infeasible()), id="results without a plan"),
    ],
)
def test_an_unusual_workbook_is_valid(build, tmp_path):
    (tmp_path / "book.xlsx").write_bytes(build())
    assert faults_of(tmp_path / "book.xlsx") == []


def test_the_validator_finds_damage_to_a_sheet_a_table_and_a_chart(tmp_path):
    damage = {
        "xl/worksheets/sheet1.xml": (b"<sheetData>", b"<cols/><sheetData>"),
        "xl/tables/table1.xml": (b'<tableColumn id="1"', b'<tableColumn id="first"'),
        "xl/charts/chart1.xml": (b"<c:plotArea>", b"<c:plotArea><c:legend/>"),
    }
    whole = ZipFile(BytesIO(results_workbook(*awkward())))
    with ZipFile(tmp_path / "damaged.xlsx", "w") as damaged:
        for part in whole.namelist():
            damaged.writestr(part, whole.read(part).replace(*damage.get(part, (b"", b"")), 1))
    blamed = {fault.partition(":")[0] for fault in faults_of(tmp_path / "damaged.xlsx")}
    assert blamed == {f"/{part}" for part in damage}
