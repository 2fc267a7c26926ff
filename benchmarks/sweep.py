"""The paper's study of a reactor failure: its severity against its duration."""

import os
from dataclasses import replace
from statistics import mean

import pandas as pd

from benchmarks.networks import EVENT
from benchmarks.runs import CASES, Bench, heading, row, run_module, shown, verdict
from scxl.inputs.reading import read
from scxl.schema.settings import STUDY_GAP, TIME_LIMIT

SEVERITY, END = f"{EVENT}:value", f"{EVENT}:end"
SOURCE = CASES / "silicone"


def sweep(bench: Bench) -> None:
    """A 101 by 101 grid, with sampled points planned again on their own."""
    side, samples = (6, 2) if bench.quick else (101, 12)
    out = bench.folder / "sweep"
    axes = ("--vary", f"{SEVERITY}=0:1:{side}", "--vary", f"{END}=10:110:{side}")
    _, seconds = run_module("scxl", "sweep", SOURCE, *axes, "--gap", STUDY_GAP, "--out", out)
    grid = pd.read_csv(out / "Sweep.csv")
    each, baseline = (
        seconds / len(grid),
        _check_samples(bench, grid.sample(samples, random_state=1)),
    )

    # The baseline plans on one core, so the ratio is also given core for core.
    cores = os.cpu_count() or 1
    columns = ("Points", "Solved to the gap", "Whole process s", "Per point s", "Baseline s")
    heading(f"The sweep, on {cores} cores", (*columns, "Ratio", "Ratio per core"))
    solved, ratio = int((grid["status"] == "optimal").sum()), baseline / each
    times = (f"{seconds:.0f}", f"{each:.3f}", f"{baseline:.2f}")
    row([f"{len(grid):,}", f"{solved:,}", *times, f"{ratio:.1f}", f"{ratio / cores:.1f}"])
    verdict("A tenth of the baseline's time per scenario", ratio >= 10, f"1/{ratio:.1f}")
    met = seconds <= 1800 and solved == len(grid)
    verdict("Every point within 30 minutes", met, f"{seconds / 60:.1f} minutes")


def _check_samples(bench: Bench, points: pd.DataFrame) -> float:
    """Returns the baseline's mean time to build and solve one."""
    network = read(SOURCE).network
    assert network is not None
    columns = ("Value", "End", "In the sweep", "On its own", "Baseline", "Difference", "Baseline s")
    heading(f"Sampled points, gap {STUDY_GAP:.1%}", columns)
    times, differences = [], []
    for value, end, swept in points[[SEVERITY, END, "profit"]].to_numpy().tolist():
        failure = tuple(replace(d, value=value, end=int(end)) for d in network.disruptions)
        source = bench.store(replace(network, disruptions=failure))
        alone, plain = (
            bench.measure(e, source, STUDY_GAP, TIME_LIMIT) for e in ("scxl", "baseline")
        )
        assert alone.profit is not None
        differences.append(abs(swept - alone.profit) / min(swept, alone.profit))
        times.append(plain.time)
        profits = (shown(profit, ",.0f") for profit in (swept, alone.profit, plain.profit))
        row([f"{value:g}", f"{end:g}", *profits, f"{differences[-1]:.3%}", f"{plain.time:.2f}"])
    met = all(difference <= STUDY_GAP for difference in differences)
    verdict("Within the gap of separate plans", met, f"at worst {max(differences):.3%}")
    return mean(times)
