"""Runs each plan in a process of its own, and prints the figures as Markdown."""

import csv
import json
import math
import subprocess
import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from time import perf_counter

from scxl.network.network import Network
from scxl.storage.saving import save_input

ROOT = Path(__file__).resolve().parent.parent
CASES = ROOT / "tests" / "cases"
STAGES = ("read", "build", "solve", "write")
COLUMNS = ("Network", "Model", *(f"{s.title()} s" for s in STAGES), "Peak MB", "Profit", "Gap")


@dataclass(frozen=True)
class Run:
    engine: str
    profit: float | None
    bound: float | None
    floor: float
    """The least size that a gap is measured against."""
    seconds: dict[str, float]
    megabytes: float | None
    whole_process: float

    @property
    def time(self) -> float:
        """Build plus solve."""
        return self.seconds["build"] + self.seconds["solve"]

    @property
    def gap(self) -> float:
        if self.profit is None or self.bound is None:
            return math.inf
        return max(self.bound - self.profit, 0) / max(abs(self.profit), self.floor)

    def reached(self, gap: float) -> bool:
        return self.gap <= gap + 1e-6

    def cells(self, label: str) -> list[str]:
        """Under COLUMNS."""
        return [
            label,
            self.engine,
            *(shown(self.seconds.get(stage), ".2f") for stage in STAGES),
            shown(self.megabytes, ",.0f"),
            "no plan" if self.profit is None else f"{self.profit:,.0f}",
            shown(self.gap, ".3%"),
        ]


@dataclass(frozen=True)
class Bench:
    """What every suite is given."""

    folder: Path
    seeds: int | None
    quick: bool
    """Cuts sizes and limits, to check that the suites run. Its figures mean nothing."""

    def store(self, network: Network) -> Path:
        """As a folder of CSV files, like the shared cases."""
        path = next(p for n in count() if not (p := self.folder / f"input-{n}").exists())
        save_input(path, network)
        return path

    def measure(self, engine: str, source: Path, gap: float, limit: float) -> Run:
        limit = min(limit, 2) if self.quick else limit
        output, seconds = run_module("benchmarks.worker", engine, source, gap, limit)
        return Run(engine, **json.loads(output.splitlines()[-1]), whole_process=seconds)


def run_module(*arguments: object) -> tuple[str, float]:
    """What the process prints, and how long it takes."""
    command, began = [sys.executable, "-m", *map(str, arguments)], perf_counter()
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)
    if done.returncode:
        raise RuntimeError(f"{' '.join(command)} failed:\n{done.stdout}\n{done.stderr}")
    return done.stdout, perf_counter() - began


def known_results() -> dict[str, tuple[float, float]]:
    """Each case's best known profit and proven bound."""
    rows = csv.DictReader((CASES / "expected.csv").read_text("utf-8").splitlines())
    return {row["case"]: (float(row["best_profit"]), float(row["upper_bound"])) for row in rows}


def shown(value: float | None, pattern: str) -> str:
    return "–" if value is None or not math.isfinite(value) else format(value, pattern)


def heading(title: str, columns: Sequence[str]) -> None:
    print(f"\n## {title}\n")
    row(columns)
    row("---" for _ in columns)


def row(cells: Iterable[str]) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def verdict(target: str, met: bool, reached: str) -> None:
    print(f"\n{target}: **{'met' if met else 'missed'}** ({reached}).", flush=True)
