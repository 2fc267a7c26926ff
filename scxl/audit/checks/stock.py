"""Goods are neither created nor lost, and stock keeps its rules."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from scxl.audit.findings import differs, exceeds, name_of
from scxl.audit.ledger import NOISE, Ledger, by_period
from scxl.audit.listings import keys_of
from scxl.audit.terms import UNLIMITED, first_given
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
    stock[: len(stores), 0] = [row.initial or 0 for row in inventory]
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


def check_stock(ledger: Ledger) -> None:
    terms, network, held = ledger.terms, ledger.network, ledger.held
    scale = ledger.scale(row.material for row in network.inventory)
    most = terms.of("Inventory.capacity", UNLIMITED)
    over, place = exceeds(held, most, scale), by_period(network.inventory)
    ledger.flag("Stock", "Inventory.capacity is exceeded", over, place, held, most)
    ledger.figures["holding"] += float((terms.of("Inventory.holding_cost") * held).sum())
    _check_nodes(ledger)
    _check_safety_stock(ledger, scale)
    _check_closing_stock(ledger, scale[:, 0])


def _gains(ledger: Ledger) -> Iterator[tuple[StockPoint, Floats]]:
    terms, network = ledger.terms, ledger.network
    for offer, bought in zip(network.supply, ledger.bought, strict=True):
        yield (offer.supplier, offer.material), bought
    for arc, arrived in zip(network.arcs, _delayed(ledger.shipped, terms.lead_time), strict=True):
        yield (arc.to, arc.material), arrived
    yield from _ingredients(ledger, _delayed(ledger.started, terms.duration), +1)
    for row in network.pipeline:
        yield (row.node, row.material), row.quantity * (terms.periods == max(row.arrives, 1))


def _losses(ledger: Ledger) -> Iterator[tuple[StockPoint, Floats]]:
    for arc, shipped in zip(ledger.network.arcs, ledger.shipped, strict=True):
        yield (arc.origin, arc.material), shipped
    yield from _ingredients(ledger, ledger.started, -1)
    yield from received(ledger).items()


def received(ledger: Ledger) -> dict[StockPoint, Floats]:
    """What each customer takes of each material, by period."""
    deliveries = ledger.plan.deliveries
    stock_points: dict[StockPoint, int] = {}
    stock_point_of = [
        stock_points.setdefault((o.customer, o.material), len(stock_points))
        for o in ledger.terms.orders
    ]
    taken = np.zeros((len(stock_points), ledger.terms.horizon))
    cells = np.array(stock_point_of, dtype=np.int64)[deliveries.owner], deliveries.period - 1
    np.add.at(taken, cells, deliveries.quantity)
    return dict(zip(stock_points, taken, strict=True))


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


def _check_nodes(ledger: Ledger) -> None:
    nodes, position = ledger.network.nodes, keys_of(ledger.network.nodes)
    total = np.zeros((len(nodes), ledger.terms.horizon))
    for row, held in zip(ledger.network.inventory, ledger.held, strict=True):
        total[position[row.node,]] += held
    most = ledger.terms.of("Nodes.capacity", UNLIMITED)
    over = exceeds(total, most, ledger.scale_of(total))
    ledger.flag("Stock", "Nodes.capacity is exceeded", over, by_period(nodes), total, most)
    warehouses = [node.type == "warehouse" for node in nodes]
    ledger.figures["warehouse_stock"] = float(total[warehouses].sum()) / ledger.terms.horizon


def _check_safety_stock(ledger: Ledger, scale: Floats) -> None:
    terms, settings, held = ledger.terms, ledger.network.settings, ledger.held
    share = terms.of("Inventory.keep_share", first_given(settings.keep_share, 1))
    least = terms.of("Inventory.safety_stock") * share
    penalty = terms.of("Inventory.shortfall_penalty", first_given(settings.shortfall_penalty))
    under, place = (
        np.isnan(penalty) & exceeds(least, held, scale),
        by_period(ledger.network.inventory),
    )
    ledger.flag("Stock", "Inventory.safety_stock is not kept", under, place, held, least)
    ledger.charge("shortfall_penalties", penalty, np.maximum(least - held, 0), scale)


def _check_closing_stock(ledger: Ledger, scale: Floats) -> None:
    inventory, default = ledger.network.inventory, ledger.network.settings.flat_end_penalty
    closing = ledger.held[:, -1]
    target = np.array([first_given(row.end_target, row.initial, 0.0) for row in inventory])
    penalty = np.array([first_given(row.end_penalty, default) for row in inventory])
    missed = np.isnan(penalty) & differs(closing, target, scale)
    rule = "Inventory.end_target is missed"
    ledger.flag("Stock", rule, missed, lambda i: name_of(inventory[i]), closing, target)
    ledger.charge("end_penalties", penalty, np.abs(closing - target), np.maximum(scale, target))
