"""Goods are neither created nor lost."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from scxl.audit.findings import differs
from scxl.audit.ledger import NOISE, Ledger
from scxl.audit.listings import keys_of
from scxl.common.arrays import Floats, Ints
from scxl.network.network import StockPoint


def check_balances(ledger: Ledger) -> None:
    """One balance serves every node: suppliers gain by purchases, customers lose by deliveries."""
    horizon, inventory = ledger.terms.horizon, ledger.network.inventory
    gained: dict[StockPoint, Floats] = defaultdict(lambda: np.zeros(horizon))
    lost: dict[StockPoint, Floats] = defaultdict(lambda: np.zeros(horizon))
    for stock_point, quantities in _gains(ledger):
        gained[stock_point] += quantities
    for stock_point, quantities in _losses(ledger):
        lost[stock_point] += quantities
    stores = [(row.node, row.material) for row in inventory]
    stock_points = list(dict.fromkeys([*stores, *gained, *lost]))
    gains, losses = (
        np.array([by[s] for s in stock_points]).reshape(-1, horizon) for by in (gained, lost)
    )
    stock = np.zeros((len(stock_points), horizon + 1))
    stock[: len(stores), 0] = ledger.terms.opening
    stock[: len(stores), 1:] = ledger.held
    scale = np.maximum(ledger.scale(material for _, material in stock_points), NOISE * stock[:, 1:])
    come, go = gains, losses + np.diff(stock)
    ledger.flag(
        "Stock",
        "what comes in does not balance what goes out or stays",
        differs(come, go, np.maximum(scale, losses)),
        lambda stock_point, period: f"{' / '.join(stock_points[stock_point])}, period {period + 1}",
        come,
        go,
    )


def _gains(ledger: Ledger) -> Iterator[tuple[StockPoint, Floats]]:
    terms, network = ledger.terms, ledger.network
    for offer, bought in zip(network.supply, ledger.bought, strict=True):
        yield (offer.supplier, offer.material), bought
    for arc, arrived in zip(network.arcs, _delayed(ledger.shipped, terms.lead_time), strict=True):
        yield (arc.to, arc.material), arrived
    yielded = ledger.started * terms.of("Production.yield", 1)
    yield from _ingredients(ledger, _delayed(yielded, terms.duration), +1)
    for row in terms.pipeline:
        yield (row.node, row.material), row.quantity * (terms.periods == row.arrives)


def _losses(ledger: Ledger) -> Iterator[tuple[StockPoint, Floats]]:
    for arc, shipped in zip(ledger.network.arcs, ledger.shipped, strict=True):
        yield (arc.origin, arc.material), shipped
    yield from _ingredients(ledger, ledger.started, -1)
    yield from ledger.received.items()
    scrapped = ledger.plan.disposals.spread(ledger.terms.horizon)
    for (node, material), i in keys_of(ledger.plan.disposals.owners).items():
        yield (str(node), str(material)), scrapped[i]


def _ingredients(ledger: Ledger, runs: Floats, sign: int) -> Iterator[tuple[StockPoint, Floats]]:
    parts = defaultdict(list)
    for part in ledger.network.recipes:
        if sign * part.quantity > 0:
            parts[part.recipe].append(part)
    for row, quantities in zip(ledger.network.production, runs, strict=True):
        for part in parts[row.recipe]:
            yield (row.plant, part.material), abs(part.quantity) * quantities


def _delayed(quantities: Floats, span: Ints) -> Floats:
    """What ends in each period. An end after the horizon is reported elsewhere."""
    horizon = quantities.shape[1]
    owner, start = np.nonzero(quantities)
    ended = np.zeros((len(quantities), horizon + 1))
    end = np.minimum(start + span[owner, start], horizon)
    np.add.at(ended, (owner, end), quantities[owner, start])
    return ended[:, :horizon]
