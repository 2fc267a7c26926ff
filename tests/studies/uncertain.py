"""Small seeded networks whose news is uncertain."""

import random

from tests.model.tangles import tangle
from tests.model.tangles2 import tangle2
from tests.support import network

NAMES = ("a", "b", "c")


def uncertain(seed, known=None):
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
            news.append(row | {"start": start, "end": start + chance.randint(0, 2), "scenario": name})
    for name, length in zip(NAMES, (0, 1, 9), strict=True):
        site = {"what": "site closed", "node": ("P1", "W1", "C1", "S1")[seed % 4]}
        news.append(site | {"start": 2, "end": 2 + length, "scenario": name})
    odds = [{"scenario": name, "probability": p} for name, p in zip(NAMES, (0.3, 0.5, 0.2), strict=True)]
    for row in odds if known else chance.sample(odds, chance.random() < 0.2):
        row["known"] = known or chance.randint(2, 3)
    return network(**tables | {"disruptions": news, "odds": odds})
