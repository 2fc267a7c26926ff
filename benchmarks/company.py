"""Many products: the whole command, with CSV output and reasons, beside release 1."""

import compileall
import json
import os
import shutil
import subprocess
import sys
import tarfile
from dataclasses import dataclass
from pathlib import Path
from time import perf_counter

from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator

from benchmarks import companies
from benchmarks.runs import ROOT, Bench, heading, row, shown

RELEASE_1 = "f3d787c"
COLUMNS = ("Products", "Version", "Asked for", "Whole command s", "CPU s", "Peak MB", "Profit")
CASES = ((50, 0.001, 60), (200, 0.001, 900), (500, 0.001, 60), (500, 0.01, 120), (2000, 0.01, 900))
"""Products, gap and time limit."""
NOT_FOR_RELEASE_1 = {(500, 60), (2000, 900)}
"""It has no plan for 500 in twice that time, and refuses 2,000."""
SILICONE_CASES = (("silicone", 5), ("silicone-wide", 3), ("silicone-long", 1))
"""Each with its number of runs, of which the median is shown."""
RANKS = {"Retailer 1": 1, "Retailer 2": 1, "Retailer 3": 2}
TERMS = {
    "A minimum run of 200": ("Production", "min_run", lambda _: 200),
    "Lots of 25": ("Production", "multiple", lambda _: 25),
    "A setup cost of 100": ("Production", "setup_cost", lambda _: 100),
    "Three key accounts": ("Sales", "priority", lambda sale: RANKS.get(sale["customer"], "")),
}
COLOURS = {"Release 1": "#8c8c8c", "scxl": "#0072b2"}


@dataclass(frozen=True)
class Command:
    products: int
    version: str
    seconds: float
    processor_seconds: float
    megabytes: float
    profit: float | None
    gap: float | None

    def cells(self) -> list[str]:
        seconds = (f"{each:,.1f}" for each in (self.seconds, self.processor_seconds))
        outcome = "no plan" if self.profit is None else f"{self.profit:,.0f}"
        return [*seconds, f"{self.megabytes:,.0f}", outcome, shown(self.gap, ".2%")]


def company(bench: Bench) -> None:
    """50 to 2,000 products beside release 1; draws docs/images/products.png. Not on Windows."""
    versions = {"Release 1": release_1(bench.folder), "scxl": ROOT}
    heading("company: scxl plan, from start to exit", (*COLUMNS, "Gap"))
    runs = []
    for products, gap, limit in ((4, 0.001, 20), (8, 0.001, 20)) if bench.quick else CASES:
        source = bench.folder / f"company-{products}"
        companies.write(companies.company(1, products), source)
        for version, code in versions.items():
            if code == ROOT or (products, limit) not in NOT_FOR_RELEASE_1:
                runs.append(run := _command(products, version, code, source, gap, limit))
                row([f"{products:,}", version, f"{gap:.1%} in {limit} s", *run.cells()])
    draw(runs, (bench.folder if bench.quick else ROOT / "docs" / "images") / "products.png")


def release_1(folder: Path) -> Path:
    """Its code and its planner, taken from git."""
    archive, code = folder / "release-1.tar", folder / "release-1"
    command = ["git", "archive", "-o", str(archive), RELEASE_1, "scxl", "planner.xlsm"]
    subprocess.run(command, cwd=ROOT, check=True)
    with tarfile.open(archive) as packed:
        packed.extractall(code, filter="data")
    return code


def silicone_commands(bench: Bench) -> None:
    """The whole command on three silicone cases, beside release 1. Not on Windows."""
    versions = {"Release 1": release_1(bench.folder), "scxl": ROOT}
    heading("silicone: scxl plan, from start to exit", ("Case", "Version", *COLUMNS[3:], "Gap"))
    for name, repeats in SILICONE_CASES[: 1 if bench.quick else None]:
        source = Path(shutil.copytree(ROOT / "tests" / "cases" / name, bench.folder / name))
        runs: dict[str, list[Command]] = {version: [] for version in versions}
        for _ in range(1 if bench.quick else repeats):
            for version, code in versions.items():
                runs[version].append(_command(0, version, code, source, 0.001, 60))
        for version, own in runs.items():
            median = sorted(own, key=lambda run: run.seconds)[len(own) // 2]
            row([name, version, *median.cells()])


def company_terms(bench: Bench) -> None:
    """200 products with minimums, lots, setups or priorities; scxl alone. Not on Windows."""
    products, limit = (4, 2) if bench.quick else (200, 60)
    heading(f"company of {products} products, {limit} s", ("With", *COLUMNS[3:], "Gap"))
    for name, (table, column, value) in TERMS.items():
        tables, source = companies.company(1, products), bench.folder / column
        tables["Settings"].append({"setting": "format", "value": 2})
        tables[table] = [each | {column: value(each)} for each in tables[table]]
        companies.write(tables, source)
        row([name, *_command(products, "scxl", ROOT, source, 0.001, limit).cells()])


def _command(
    products: int, version: str, code: Path, source: Path, gap: float, limit: float
) -> Command:
    compileall.compile_dir(code / "scxl", quiet=1)  # As pip does when it installs.
    out = f"{source}-{version}-{limit}"
    options = ["--gap", str(gap), "--time-limit", str(limit), "--out", out, "--json"]
    command, began = [sys.executable, "-m", "scxl", "plan", str(source), *options], perf_counter()
    environment = {**os.environ, "PYTHONPATH": str(code)}
    with subprocess.Popen(command, cwd=code, env=environment, stdout=subprocess.PIPE) as process:
        assert process.stdout is not None
        printed = json.loads(process.stdout.read())
        usage = os.wait4(process.pid, 0)[2]
    seconds, megabytes = perf_counter() - began, usage.ru_maxrss / 1024
    megabytes /= 1024 if sys.platform == "darwin" else 1
    used = usage.ru_utime + usage.ru_stime
    return Command(products, version, seconds, used, megabytes, printed["profit"], printed["gap"])


def draw(runs: list[Command], path: Path) -> None:
    """The last run of each size that gave a plan."""
    figure = Figure(figsize=(9, 3.8), layout="constrained")
    panels = {"seconds": "Seconds", "megabytes": "Peak memory, MB"}
    for axes, (figures, label) in zip(figure.subplots(1, 2), panels.items(), strict=True):
        for version, colour in COLOURS.items():
            own = {
                run.products: getattr(run, figures)
                for run in runs
                if run.version == version and run.profit is not None
            }
            axes.plot(list(own), list(own.values()), "o-", color=colour, label=version)
        axes.set(xscale="log", yscale="log", xlabel="Products", ylabel=label)
        sizes = sorted({run.products for run in runs})
        axes.set_xticks(sizes, [f"{size:,}" for size in sizes])
        axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axes.yaxis.set_major_formatter("{x:,g}")
        axes.minorticks_off()
        axes.grid(color="#e5e5e5")
    figure.axes[0].legend()
    figure.suptitle("The whole command, with CSV output and reasons")
    figure.savefig(path, dpi=110)
    print(f"\nDrawn in {path.name}.")
