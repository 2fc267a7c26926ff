"""The planner beside release 1's: what a click asks of Excel, and how long an edit takes."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path
from statistics import median
from time import perf_counter
from typing import Any

from benchmarks.company import release_1
from benchmarks.runs import CASES, ROOT, Bench, heading, row, verdict
from tests.excel import office

MOST_CALLS = 1000
COUNTS = ("calls", "written", "cleared", "read")
OWN_SHEET = "More news, with a sheet of the user's own"
EDITS = {"A quantity": "D2000", "A customer": "B2000", "An order number": "A2000"}
LONG_NAME = "A customer whose name is as long as a legal name can be, Ltd"


def click(bench: Bench) -> None:
    """Calls and cells of a Re-plan of silicone, beside release 1. Needs LibreOffice."""
    heading("A Re-plan of planner.xlsm", ("Click", "Version", *map(str.title, COUNTS)))
    old, new = (_clicks(bench, code) for code in (release_1(bench.folder), ROOT))
    for name in new:
        for version, counts in (("Release 1", old[name]), ("scxl", new[name])):
            row([name, version, *(f"{counts.get(key, 0):,}" for key in COUNTS)])
    usual = [name for name in new if name != OWN_SHEET]
    calls = max(new[name]["calls"] for name in usual)
    verdict(f"At most {MOST_CALLS:,} calls", calls <= MOST_CALLS, f"{calls:,}")
    for key in ("written", "read"):
        share = max(new[name][key] / old[name][key] for name in usual)
        verdict(f"A third of the cells {key}", share <= 1 / 3, f"{share:.0%}")


def edit(bench: Bench) -> None:
    """Recalculation after one edit among 5,040 orders, beside release 1. Needs LibreOffice."""
    heading("One edit among 5,040 orders", ("Edit", "Release 1 s", "scxl s", "Ratio"))
    with office.running(bench.folder / "profile") as running:
        old, new = (_edits(bench, running, code) for code in (release_1(bench.folder), ROOT))
    ratios = {name: old[name] / new[name] for name in new}
    for name, ratio in ratios.items():
        row([name, f"{old[name]:.2f}", f"{new[name]:.3f}", f"{ratio:.0f}"])
    least = min(ratios.values())
    verdict("A tenth of release 1's time", least >= 10, f"1/{least:.0f}")


def _run(code: Path, *arguments: object) -> str:
    """Python finds scxl in `code`, and the rest here."""
    command = [sys.executable, "-m", *map(str, arguments)]
    environment = {**os.environ, "PYTHONPATH": str(ROOT)}
    return subprocess.check_output(command, cwd=code, env=environment, text=True)


def _clicks(bench: Bench, code: Path) -> Any:
    folder = bench.folder / f"clicks-{code.name}"
    folder.mkdir()
    planner = shutil.copy(code / "planner.xlsm", folder)
    return json.loads(_run(code, "benchmarks.clicking", planner, OWN_SHEET).splitlines()[-1])


def _edits(bench: Bench, running: office.Office, code: Path) -> dict[str, float]:
    path = bench.folder / f"edits-{code.name}.xlsm"
    source = CASES / ("silicone" if bench.quick else "silicone-wide")
    _run(code, "scxl", "new", path, "--from", source)
    document = running.open(path, macros=False)
    document.calculateAll()
    orders = document.Sheets.getByName("Orders")
    fingerprint = document.NamedRanges.getByName("scxl_inputs_now").ReferredCells

    def timed(address: str) -> float:
        cell, times = orders.getCellRangeByName(address.replace("000", "00", bench.quick)), []
        for digit in "123":
            ((old,),), before = cell.DataArray, fingerprint.Value
            began = perf_counter()
            cell.DataArray = ((f"{old}{digit}" if isinstance(old, str) else old + 1,),)
            document.calculate()
            after = fingerprint.Value
            times.append(perf_counter() - began)
            assert after != before, "The edit was not noticed."
        return median(times)

    seconds = {name: timed(address) for name, address in EDITS.items()}
    orders.getCellRangeByName("B10").String = LONG_NAME
    seconds["A customer, beside one long name"] = timed(EDITS["A customer"])
    document.close(True)
    return seconds
