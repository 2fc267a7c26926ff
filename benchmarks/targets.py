"""One suite for each speed target of a single plan."""

import json
import math
from collections.abc import Sequence
from pathlib import Path
from statistics import median

from benchmarks.networks import COMBINATIONS, Shape, generate
from benchmarks.runs import (
    CASES,
    COLUMNS,
    STAGES,
    Bench,
    Run,
    heading,
    known_results,
    row,
    run_module,
    shown,
    verdict,
)
from scxl.schema.settings import PLAN_GAP, TIME_LIMIT

Pair = tuple[Run, Run]
"""The baseline's run and scxl's."""


def optima(bench: Bench) -> None:
    """Both models give the known optima of the short cases."""
    known = {name: best for name, (best, _) in known_results().items() if name.startswith("short-")}
    pairs = _race(bench, "Known optima, gap 0", {name: CASES / name for name in known}, gap=0)
    errors = [
        abs(_profit(run) / best - 1)
        for pair, best in zip(pairs, known.values(), strict=True)
        for run in pair
    ]
    verdict("Each within 1e-6 of the optimum", max(errors) <= 1e-6, f"at worst {max(errors):.0e}")


def silicone(bench: Bench) -> None:
    """The size of the paper's study, at a gap of 0.1%."""
    _three_times_as_fast(_race_shape(bench, "silicone", seeds=5))


def wide(bench: Bench) -> None:
    """Ten linked networks."""
    pairs = _race_shape(bench, "silicone-wide", seeds=2)
    _three_times_as_fast(pairs)
    _under_two_gigabytes(pairs)


def long(bench: Bench) -> None:
    """1,800 periods."""
    pairs = _race_shape(bench, "silicone-long", seeds=1)
    gap, time = max(ours.gap for _, ours in pairs), max(ours.time for _, ours in pairs)
    met = all(ours.reached(PLAN_GAP) for _, ours in pairs) and time <= TIME_LIMIT
    verdict("Gap 0.1% within 60 s", met, f"at worst {shown(gap, '.3%')} and {time:.1f} s")
    _under_two_gigabytes(pairs)


def fixed(bench: Bench) -> None:
    """Fixed costs and minimum shipments on every arc."""
    best, _ = known_results()["silicone-fixed"]
    ((_, early),) = _race(bench, "silicone-fixed in 30 s", _sources(bench, "silicone-fixed", 0), 30)
    short = 1 - _profit(early) / best
    verdict("Within 0.3% of the best known profit", short <= 0.003, _under(short))
    gap = max(ours.gap for _, ours in _race_shape(bench, "silicone-fixed", seeds=1))
    verdict("A proven gap under 1.5% in 60 s", gap < 0.015, f"at worst {shown(gap, '.3%')}")


def everything(bench: Bench) -> None:
    """All five extensions at once."""
    _, bound = known_results()["silicone-all"]
    (_, ours), *_ = _race_shape(bench, "silicone-all", seeds=1)
    short = 1 - _profit(ours) / bound
    verdict("The case within 3% of its known bound", short <= 0.03, _under(short))


def combinations(bench: Bench) -> None:
    """The paper's 48 combinations of extensions, 10 s each; scxl alone."""
    heading("The combinations of extensions, 120 periods, 10 s", COLUMNS)
    runs = []
    for extensions in COMBINATIONS[:: 23 if bench.quick else 1]:
        source = bench.store(generate(Shape(extensions=extensions), seed=1))
        runs.append(bench.measure("scxl", source, PLAN_GAP, 10))
        row(runs[-1].cells(str(extensions)))
    gaps = [run.gap for run in runs if math.isfinite(run.gap)]
    slowest = max(run.time for run in runs)
    verdict(
        "An audited plan and its gap for each, at most a second over the limit",
        len(gaps) == len(runs) and slowest <= 11,
        f"{len(gaps)} of {len(runs)}; at worst {max(gaps, default=0):.2%} and {slowest:.1f} s",
    )


def command(bench: Bench) -> None:
    """`scxl plan` on the silicone workbook, from start to exit."""
    book, out = bench.folder / "silicone.xlsx", bench.folder / "plan.xlsx"
    run_module("scxl", "new", book, "--example", "silicone")
    columns = ("Run", *(f"{stage.title()} s" for stage in STAGES), "Whole process s", "Baseline s")
    heading("scxl plan on the silicone workbook", (*columns, "Ratio"))
    times = []
    for number in range(1, 2 if bench.quick else 6):
        # The baseline's process reads and solves the paper's network, and writes nothing.
        plain = bench.measure("baseline", CASES / "silicone", PLAN_GAP, TIME_LIMIT).whole_process
        output, seconds = run_module("scxl", "plan", book, "--out", out, "--json")
        stages = [json.loads(output)["seconds"][stage] for stage in STAGES]
        row([str(number), *(f"{s:.2f}" for s in (*stages, seconds, plain, plain / seconds))])
        times.append(seconds)
    verdict("Within 5 s", median(times) <= 5, f"median {median(times):.2f} s")


def _sources(bench: Bench, name: str, seeds: int) -> dict[str, Path]:
    """The shared case, then other networks of its shape."""
    others = {f"seed {s}": bench.store(generate(name, s)) for s in range(1, seeds + 1)}
    return {name: CASES / name} | others


def _race_shape(bench: Bench, name: str, seeds: int) -> list[Pair]:
    sources = _sources(bench, name, seeds if bench.seeds is None else bench.seeds)
    return _race(bench, f"{name}, gap 0.1%, 60 s", sources)


def _race(
    bench: Bench,
    title: str,
    sources: dict[str, Path],
    limit: float = TIME_LIMIT,
    gap: float = PLAN_GAP,
) -> list[Pair]:
    """A ratio marked > is one where the baseline ran out of time; there is none if scxl did."""
    heading(title, (*COLUMNS, "Ratio"))
    pairs = []
    for label, source in sources.items():
        plain, ours = (bench.measure(engine, source, gap, limit) for engine in ("baseline", "scxl"))
        ratio = shown(plain.time / ours.time if ours.reached(gap) else None, ".1f")
        row([*plain.cells(label), ""])
        row([*ours.cells(label), f"> {ratio}" if ours.reached(gap) > plain.reached(gap) else ratio])
        pairs.append((plain, ours))
    return pairs


def _profit(run: Run) -> float:
    return -math.inf if run.profit is None else run.profit


def _under(share: float) -> str:
    if math.isinf(share):
        return "no plan"
    return f"{abs(share):.3%} {'under' if share > 0 else 'above'} it"


def _three_times_as_fast(pairs: Sequence[Pair]) -> None:
    case, *seeds = (plain.time / ours.time * ours.reached(PLAN_GAP) for plain, ours in pairs)
    typical = median(seeds or [case])
    reached = f"{case:.1f} on the case" + (f", median {typical:.1f} on the seeds" if seeds else "")
    verdict("At least 3 times as fast", min(case, typical) >= 3, reached)


def _under_two_gigabytes(pairs: Sequence[Pair]) -> None:
    if peaks := [ours.megabytes for _, ours in pairs if ours.megabytes]:
        verdict("Under 2 GB", max(peaks) < 2000, f"{max(peaks):,.0f} MB")
