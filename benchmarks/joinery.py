"""Minimums with no fixed cost: a workshop with 16 orders. All its figures are invented."""

import csv
import math
import random
from pathlib import Path
from time import perf_counter, process_time

from benchmarks.runs import Bench, heading, row, shown, verdict
from scxl.common.progress import Progress
from scxl.inputs.reading import read
from scxl.network.network import Network
from scxl.planning.replanner import plan_network

Sheets = dict[str, list[dict[str, object]]]
GOODS = ("Bench", "Stool", "Desk", "Shelf")
BOUGHT = {"Board": (30, 2, 350), "Rod": (8, 6, 1), "Pad": (18, 12, 180), "Bolt": (1, 1, 2500)}
"""Cost, lead time and minimum."""
PARTS = {
    "Leg": {"Rod": 1},
    "Top": {"Board": 1},
    "Bench": {"Leg": 4, "Pad": 2, "Bolt": 8},
    "Stool": {"Leg": 3, "Pad": 1, "Bolt": 3},
    "Desk": {"Leg": 4, "Top": 1, "Bolt": 8},
    "Shelf": {"Top": 2, "Bolt": 12},
}
STORES = ("Hub", "Shop 1", "Shop 2")
BEST_KNOWN = {1: 97_393, 2: 95_599, 3: 79_466, 4: 78_830, 5: 88_645}
TARGETS = ((5, 0.99), (15, 0.97))
"""Seconds, and the share of the best known profit to have by then."""
COLUMNS = ("Seed", "First plan s", "At 5 s", "At 15 s", "Best known", "Gap", "CPU s")


def joinery(bench: Bench) -> None:
    """A minimum on almost every route, 15 s each; scxl alone."""
    count = 1 if bench.quick else len(BEST_KNOWN) if bench.seeds is None else max(bench.seeds, 1)
    limit = 2 if bench.quick else TARGETS[-1][0]
    heading(f"joinery, {limit} s", COLUMNS)
    shares = [_timed(seed, workshop(bench.folder, seed), limit) for seed in range(1, count + 1)]
    for k, (seconds, share) in enumerate(TARGETS):
        worst = min(each[k] for each in shares[: len(BEST_KNOWN)])
        target = f"{share:.0%} of the best known profit in {seconds} s"
        verdict(target, worst >= share, f"at worst {shown(worst, '.1%')}")


def workshop(parent: Path, seed: int) -> Network:
    """Three levels of parts, cheap stock and a broken saw, read from a new folder in `parent`."""
    folder = parent / f"joinery-{seed}"
    folder.mkdir()
    for name, rows in (_chain() | _drawn(seed)).items():
        with (folder / f"{name}.csv").open("w", newline="", encoding="utf-8") as file:
            writer = csv.DictWriter(file, list(dict.fromkeys(key for each in rows for key in each)))
            writer.writeheader()
            writer.writerows(rows)
    network = read(folder).network
    assert network is not None
    return network


def _timed(seed: int, network: Network, limit: float) -> list[float]:
    """Prints one run, and gives its share of the best known profit at each target's time."""
    began, cpu = perf_counter(), process_time()
    plans: list[tuple[float, float]] = []

    def watch(progress: Progress) -> None:
        if progress.profit is not None:
            plans.append((perf_counter() - began, progress.profit))

    result = plan_network(network, time_limit=limit, watcher=watch, explain=False)
    if result.profit is not None:
        plans.append((min(perf_counter() - began, limit), result.profit))
    profits = [max((p for at, p in plans if at <= by), default=-math.inf) for by, _ in TARGETS]
    best, first = BEST_KNOWN.get(seed, math.nan), plans[0][0] if plans else None
    money = (shown(figure, ",.0f") for figure in (*profits, best))
    used = f"{process_time() - cpu:.0f}"
    row([str(seed), shown(first, ".1f"), *money, shown(result.gap, ".1%"), used])
    return [profit / best for profit in profits]


def _rows(columns: str, *values: tuple[object, ...]) -> list[dict[str, object]]:
    return [dict(zip(columns.split(), each, strict=False)) for each in values]


def _chain(days: int = 90) -> Sheets:
    arcs: list[tuple[object, ...]] = [
        (f"{m} vendor", "Works", m, lead, least) for m, (_, lead, least) in BOUGHT.items()
    ]
    for good in GOODS:
        arcs.append(("Works", "Hub", good, 1, 25))
        for k in (1, 2):
            arcs += [("Hub", f"Shop {k}", good, k), (f"Shop {k}", f"Buyers {k}", good)]
    recipes = [
        (part, material, -used)
        for part, uses in PARTS.items()
        for material, used in ({part: -1} | uses).items()
    ]
    hours = [("Saw", "Leg", 0.3), ("Sander", "Top", 0.5), *(("Bench row", g, 1) for g in GOODS)]
    shut = ("Resources.capacity", "set", 0)
    return {
        "Settings": _rows(
            "setting value", ("periods", days), ("late_penalty", 1), ("end_penalty", 0)
        ),
        "Nodes": _rows(
            "node type",
            *((f"{material} vendor", "supplier") for material in BOUGHT),
            ("Works", "plant"),
            *((store, "warehouse") for store in STORES),
            *((f"Buyers {k}", "customer") for k in (1, 2)),
        ),
        "Supply": _rows(
            "supplier material cost", *((f"{m} vendor", m, terms[0]) for m, terms in BOUGHT.items())
        ),
        "Arcs": _rows("from to material lead_time min_shipment", *arcs),
        "Recipes": _rows("recipe material quantity", *recipes),
        "Production": _rows("plant recipe", *(("Works", part) for part in PARTS)),
        "Resources": _rows("resource capacity", ("Saw", 8), ("Sander", 8), ("Bench row", 8)),
        "Usage": _rows("resource item amount table", *((*each, "Production") for each in hours)),
        "Disruptions": _rows(
            "name what change value item start end scenario",
            ("Saw broken", *shut, "Saw", 3, 18),
            *(("Weekend", *shut, "", t, t + 1, "baseline") for t in range(2, days, 7)),
        ),
    }


def _drawn(seed: int) -> Sheets:
    chance = random.Random(seed)
    draw, pick = chance.randint, chance.choice
    stock = [("Works", material, draw(10, 60), 0.01) for material in (*BOUGHT, "Leg", "Top")]
    stock += [(node, good, draw(0, 5), 0.1) for node in ("Works", *STORES) for good in GOODS]
    orders = [
        (
            *(f"J-{k}", f"Buyers {draw(1, 2)}", pick(GOODS), 5 * draw(1, 7)),
            *(pick((2, 3, 30, 55, 75)), 10 * draw(22, 45)),
        )
        for k in range(1, 17)
    ]
    return {
        "Inventory": _rows("node material initial holding_cost", *stock),
        "Orders": _rows("order customer material quantity due price", *orders),
    }
