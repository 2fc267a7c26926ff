"""Silicone's reactor failure, hedged over several lengths.

`python -m benchmarks.hedge ENGINE INPUT GAP LIMIT` is one measured run, printed as JSON.
"""

import json
import sys
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter, process_time
from typing import Any

import numpy as np

import scxl
from benchmarks.baseline import hedge_as_printed
from benchmarks.runs import CASES, Bench, heading, row, run_module, shown, verdict
from benchmarks.worker import peak_megabytes
from scxl.inputs.reading import read
from scxl.network.network import Network
from scxl.schema.rows import Odds
from scxl.schema.settings import STUDY_GAP
from scxl.studies.hedge.comparison import NOT_WORKED_OUT

TARGETS = {3: 10, 20: 60}
"""By number of scenarios: the seconds allowed."""
MOST_MEGABYTES = 2048
LIMIT = 120
"""Twice the longer target, so that the time limit cuts short nothing that meets it."""
COLUMNS = (
    "Scenarios",
    "Model",
    "Solves",
    "Seconds",
    "CPU s",
    "Write s",
    "Peak MB",
    "Profit",
    "Gap",
)


def hedge(bench: Bench) -> None:
    """Silicone over 3 and 20 lengths of its reactor failure."""
    targets, runs = {2: 10} if bench.quick else TARGETS, {}
    heading(f"Hedging silicone, gap {STUDY_GAP:.1%}", COLUMNS)
    for count in targets:
        source = bench.store(with_lengths(count))
        for engine, solves in (("scxl", "hedge and comparison"), ("baseline", "hedge alone")):
            limit = 2 if bench.quick else LIMIT
            output, _ = run_module("benchmarks.hedge", engine, source, STUDY_GAP, limit)
            run = runs[count, engine] = json.loads(output.splitlines()[-1])
            times = (shown(run[name], ".1f") for name in ("seconds", "cpu", "write"))
            sizes = (shown(run[name], ",.0f") for name in ("megabytes", "profit"))
            row([str(count), engine, solves, *times, *sizes, shown(run["gap"], ".3%")])
    for count, seconds in targets.items():
        run, plain = runs[count, "scxl"], runs[count, "baseline"]
        met = run["complete"] and run["seconds"] <= seconds
        met &= (run["megabytes"] or 0) < MOST_MEGABYTES
        reached = f"{run['seconds']:.1f} s, against the baseline's {plain['seconds']:.1f} s"
        verdict(f"{count} scenarios in {seconds} s, under 2 GB", met, reached)


def with_lengths(count: int) -> Network:
    """Equally likely failures that last from 20 to 100 of the 120 periods."""
    network = read(CASES / "silicone").network
    assert network is not None
    lengths = {f"{end} periods": end for end in np.linspace(20, 100, count).astype(int).tolist()}
    return replace(
        network,
        settings=replace(network.settings, format=2, scenario=None),
        disruptions=tuple(
            replace(failure, end=end, scenario=name, typed={})
            for name, end in lengths.items()
            for failure in network.disruptions
        ),
        odds=tuple(Odds(scenario=name, probability=1 / count) for name in lengths),
    )


def _with_scxl(source: str, gap: float, limit: float) -> dict[str, Any]:
    with TemporaryDirectory() as folder:
        study = scxl.hedge(source, gap=gap, time_limit=limit, out=Path(folder, "hedge"))
    cut_short = (study.tables["HedgeOutcomes"]["note"] == NOT_WORKED_OUT).any()
    figures = {"profit": study.profit, "gap": study.gap, "write": study.seconds["write"]}
    return figures | {"complete": study.status == "optimal" and not cut_short}


def _with_baseline(source: str, gap: float, limit: float) -> dict[str, Any]:
    network = read(source).network
    assert network is not None
    found = hedge_as_printed(network, gap, limit)
    proven = found.bound / found.profit - 1 if found.profit and found.bound else None
    return {"profit": found.profit, "gap": proven, "write": None}


def main(engine: str, source: str, gap: str, limit: str) -> None:
    began, worked = perf_counter(), process_time()
    run = {"scxl": _with_scxl, "baseline": _with_baseline}[engine](source, float(gap), float(limit))
    times = {"seconds": perf_counter() - began, "cpu": process_time() - worked}
    print(json.dumps({**run, **times, "megabytes": peak_megabytes()}))


if __name__ == "__main__":
    main(*sys.argv[1:])
