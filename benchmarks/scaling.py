"""Time against periods and against network size, for the paper's groups of extensions."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator

from benchmarks.networks import Extensions, Shape, generate
from benchmarks.runs import COLUMNS, ROOT, Bench, Run, heading, row

GAP, LIMIT = 0.03, 10
PERIODS = (15, 30, 60, 120, 240)
REGIONS, NODES_PER_REGION, PERIODS_OF_REGIONS = (1, 2, 4, 8), 15, 30

_LIGHT = Extensions(durations=True, shortfall=True)
_FIXED = replace(_LIGHT, fixed_costs=True)
_AGREED = replace(_FIXED, agreements="simple")
LINES = {
    "No fixed costs, as printed": ("baseline", _LIGHT),
    "No fixed costs": ("scxl", _LIGHT),
    "Fixed costs": ("scxl", _FIXED),
    "Fixed costs, agreements": ("scxl", _AGREED),
    "Fixed costs, agreements, end penalty": ("scxl", replace(_AGREED, end_penalty=True)),
}
COLOURS = ("#8c8c8c", "#0072b2", "#009e73", "#e69f00", "#d55e00")


def scaling(bench: Bench) -> None:
    """Draws docs/images/scaling.png."""
    count = 2 if bench.quick else None
    by_periods = {periods: Shape(periods) for periods in PERIODS[:count]}
    by_nodes = {NODES_PER_REGION * n: Shape(PERIODS_OF_REGIONS, n) for n in REGIONS[:count]}
    panels = {
        f"Periods ({NODES_PER_REGION} nodes)": by_periods,
        f"Nodes ({PERIODS_OF_REGIONS} periods)": by_nodes,
    }
    figure = Figure(figsize=(10, 4.6), layout="constrained")
    for axes, (label, shapes) in zip(
        figure.subplots(1, 2, sharey=True), panels.items(), strict=True
    ):
        heading(f"{label}, gap {GAP:.0%}, {LIMIT} s", COLUMNS)
        for name, colour in zip(LINES, COLOURS, strict=True):
            _draw(axes, name, colour, list(shapes), _measure(bench, name, shapes))
        axes.set(xscale="log", yscale="log", xlabel=label)
        axes.set_xticks(list(shapes), map(str, shapes))
        axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axes.yaxis.set_major_formatter("{x:g}")
        axes.minorticks_off()
        axes.grid(color="#e5e5e5")
    figure.axes[0].set_ylabel("Seconds to build and solve")
    figure.suptitle(f"Time to a proven gap of {GAP:.0%}; a hollow point stopped at {LIMIT} s")
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    path = (bench.folder if bench.quick else ROOT / "docs" / "images") / "scaling.png"
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path, dpi=110)
    print(f"\nDrawn in {path.name}.")


def _measure(bench: Bench, name: str, shapes: Mapping[int, Shape]) -> list[Run]:
    engine, extensions = LINES[name]
    runs = []
    for size, shape in shapes.items():
        source = bench.store(generate(replace(shape, extensions=extensions), seed=1))
        runs.append(bench.measure(engine, source, GAP, LIMIT))
        row(runs[-1].cells(f"{name}: {size}"))
    return runs


def _draw(axes: Axes, name: str, colour: str, sizes: Sequence[int], runs: Sequence[Run]) -> None:
    times = [run.time for run in runs]
    axes.plot(sizes, times, "--" if runs[0].engine == "baseline" else "-", color=colour, label=name)
    fills = [colour if run.reached(GAP) else "white" for run in runs]
    axes.scatter(sizes, times, facecolors=fills, edgecolors=colour, zorder=3)
