"""Small networks whose news is uncertain."""

import random

from scxl.studies.hedge.study import hedge_network
from tests.model.tangles import tangle
from tests.model.tangles2 import tangle2
from tests.support import network

NAMES = ("a", "b", "c")


def uncertain(seed, known=None, closing=True):
    """The news of a tangle, dealt out to three scenarios, and mostly starting after period 1."""
    chance = random.Random(seed)
    tables = tangle2(seed) if seed % 3 else tangle(seed) | {"format": 2}
    last, news = tables["periods"], []
    for row in tables["disruptions"]:
        if row["what"].startswith(("stock", "Inventory.initial")) or chance.random() < 0.15:
            news.append(row)
            continue
        start = chance.randint(2, max(last, 2))
        for name in chance.sample(NAMES, chance.randint(1, 3)):
            news.append(
                row | {"start": start, "end": start + chance.randint(0, 2), "scenario": name}
            )
    for name, length in zip(NAMES, (0, 1, 9), strict=True):
        site = {"what": "site closed", "node": ("P1", "W1", "C1", "S1")[seed % 4]}
        news.append(site | {"start": 2, "end": 2 + length * closing, "scenario": name})
    odds = [
        {"scenario": name, "probability": p} for name, p in zip(NAMES, (0.3, 0.5, 0.2), strict=True)
    ]
    for row in odds if known else chance.sample(odds, chance.random() < 0.2):
        row["known"] = known or chance.randint(2, 3)
    return network(**tables | {"disruptions": news, "odds": odds})


def strike(**changes):
    """The cheap supplier is out for 3 periods or for good. The dear one needs 3 periods' notice."""
    tables = {
        "format": 2,
        "periods": 5,
        "late_penalty": 5,
        "supply": "S1 A cost=2; S2 A cost=6",
        "arcs": "S1 C A; S2 C A lead_time=3",
        "orders": "C A 10 5 price=10",
        "disruptions": "Supply.capacity set 0 node=S1 end=3 scenario=short;"
        "Supply.capacity set 0 node=S1 scenario=long",
        "odds": "short 0.5; long 0.5",
    }
    return network(**(tables | changes))


def hedged(source, **level):
    return hedge_network(source, gap=0, time_limit=900, **level)
