"""Whole trucks and lots: the dairy case, and other draws of its figures."""

import csv
import json
import math
import random
from dataclasses import replace
from time import perf_counter, process_time

from benchmarks.runs import CASES, Bench, heading, row, run_module, shown, verdict
from scxl.common.progress import Progress
from scxl.inputs.reading import read
from scxl.network.expansion import expand
from scxl.network.network import Network
from scxl.planning.replanner import plan_network
from scxl.results.result import Result

FOLDER = CASES / "format-2"
LIMIT, FIRST_PLAN, NEAR = 20, 5, 0.01
COLUMNS = ("Network", "Scenario", "First plan s", "Its profit", "Profit", "Gap", "CPU s")


def dairy(bench: Bench) -> None:
    """Whole trucks and lots, with a key account, 20 s each; scxl alone."""
    network, limit = read(FOLDER / "dairy").network, 2 if bench.quick else LIMIT
    assert network is not None
    seeds = range(1, 1 + (0 if bench.quick else 2 if bench.seeds is None else bench.seeds))
    networks = {"dairy": network} | {f"seed {seed}": redrawn(network, seed) for seed in seeds}
    best, waits, shorts = _best_known(), [], []
    heading(f"dairy, {limit} s", COLUMNS)
    for label, each in networks.items():
        for scenario, known in best.items():
            wait, result = _timed(label, each, scenario, limit)
            waits.append(wait)
            if each is network:
                shorts.append(1 - (result.profit or -math.inf) / known)
    slowest = max(waits)
    verdict("A first plan within 5 s", slowest <= FIRST_PLAN, f"at worst {shown(slowest, '.1f')} s")
    _near_the_best("The case", max(shorts))
    if not bench.quick:
        options = ("--scenario", "flood", "--time-limit", limit, "--json")
        out = bench.folder / "plan.xlsx"
        output, seconds = run_module("scxl", "plan", FOLDER / "dairy", "--out", out, *options)
        short = 1 - json.loads(output)["profit"] / best["flood"]
        _near_the_best(f"`scxl plan` of the flood to a workbook, {seconds:.0f} s in all,", short)


def redrawn(network: Network, seed: int) -> Network:
    """The same company, with other orders, forecasts and costs of production."""
    draw, typed = random.Random(seed).randint, network.as_typed()
    return expand(
        replace(
            typed,
            orders=tuple(replace(line, quantity=draw(2, 8)) for line in typed.orders),
            forecast=tuple(replace(line, quantity=draw(7, 13)) for line in typed.forecast),
            production=tuple(replace(line, cost=draw(50, 80)) for line in typed.production),
        )
    )


def _timed(label: str, network: Network, scenario: str, limit: float) -> tuple[float, Result]:
    """Prints one run, and gives the seconds until its first plan."""
    began, cpu = perf_counter(), process_time()
    plans: list[tuple[float, float]] = []

    def watch(progress: Progress) -> None:
        if progress.profit is not None:
            plans.append((perf_counter() - began, progress.profit))

    result = plan_network(network, scenario, time_limit=limit, watcher=watch, explain=False)
    wait, first = plans[0] if plans else (perf_counter() - began, result.profit)
    wait = wait if result.has_plan else math.inf
    figures = (shown(wait, ".1f"), shown(first, ",.0f"), shown(result.profit, ",.0f"))
    row([label, scenario, *figures, shown(result.gap, ".2%"), f"{process_time() - cpu:.0f}"])
    return wait, result


def _best_known() -> dict[str, float]:
    rows = csv.DictReader((FOLDER / "expected.csv").read_text("utf-8").splitlines())
    return {r["command"].split()[-1]: float(r["profit"]) for r in rows if r["case"] == "dairy"}


def _near_the_best(what: str, short: float) -> None:
    reached = f"at worst {shown(short, '.2%')} under it"
    verdict(f"{what} within 1% of the best known profit", short <= NEAR, reached)
