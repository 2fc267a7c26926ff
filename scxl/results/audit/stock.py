"""Goods are neither created nor lost, and stock keeps its rules."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from scxl.results.audit.books import NOISE, Books, by_period
from scxl.results.audit.findings import differs, exceeds, name_of
from scxl.results.audit.plan import keys_of
from scxl.results.audit.terms import UNLIMITED, Floats, Ints, first_given

Site = tuple[str, str]
"""A node and a material."""


def check_balances(books: Books) -> None:
    """One balance serves every node: suppliers gain by purchases, customers lose by deliveries."""
    horizon, inventory = books.terms.horizon, books.network.inventory
    gained: dict[Site, Floats] = defaultdict(lambda: np.zeros(horizon))
    lost: dict[Site, Floats] = defaultdict(lambda: np.zeros(horizon))
    for site, quantities in _gains(books):
        gained[site] += quantities
    for site, quantities in _losses(books):
        lost[site] += quantities
    stores = [(row.node, row.material) for row in inventory]
    sites = list(dict.fromkeys([*stores, *gained, *lost]))
    gains, losses = (np.array([by[s] for s in sites]).reshape(-1, horizon) for by in (gained, lost))
    stock = np.zeros((len(sites), horizon + 1))
    stock[: len(stores), 0] = [row.initial or 0 for row in inventory]
    stock[: len(stores), 1:] = books.held
    scale = np.maximum(books.scale(material for _, material in sites), NOISE * stock[:, 1:])
    come, go = gains, losses + np.diff(stock)
    books.flag(
        "Stock",
        "what comes in does not balance what goes out or stays",
        differs(come, go, np.maximum(scale, losses)),
        lambda site, period: f"{' / '.join(sites[site])}, period {period + 1}",
        come,
        go,
    )


def check_stock(books: Books) -> None:
    terms, network, held = books.terms, books.network, books.held
    scale = books.scale(row.material for row in network.inventory)
    most = terms.of("Inventory.capacity", UNLIMITED)
    over, place = exceeds(held, most, scale), by_period(network.inventory)
    books.flag("Stock", "Inventory.capacity is exceeded", over, place, held, most)
    books.figures["holding"] += float((terms.of("Inventory.holding_cost") * held).sum())
    _check_nodes(books)
    _check_safety_stock(books, scale)
    _check_closing_stock(books, scale[:, 0])


def _gains(books: Books) -> Iterator[tuple[Site, Floats]]:
    terms, network = books.terms, books.network
    for offer, bought in zip(network.supply, books.bought, strict=True):
        yield (offer.supplier, offer.material), bought
    for arc, arrived in zip(network.arcs, _delayed(books.shipped, terms.lead_time), strict=True):
        yield (arc.to, arc.material), arrived
    yield from _ingredients(books, _delayed(books.started, terms.duration), +1)
    for row in network.pipeline:
        yield (row.node, row.material), row.quantity * (terms.periods == max(row.arrives, 1))


def _losses(books: Books) -> Iterator[tuple[Site, Floats]]:
    for arc, shipped in zip(books.network.arcs, books.shipped, strict=True):
        yield (arc.origin, arc.material), shipped
    yield from _ingredients(books, books.started, -1)
    yield from received(books).items()


def received(books: Books) -> dict[Site, Floats]:
    """What each customer takes of each material, by period."""
    deliveries = books.plan.deliveries
    sites: dict[Site, int] = {}
    site_of = [sites.setdefault((o.customer, o.material), len(sites)) for o in books.terms.orders]
    taken = np.zeros((len(sites), books.terms.horizon))
    cells = np.array(site_of, dtype=np.int64)[deliveries.owner], deliveries.period - 1
    np.add.at(taken, cells, deliveries.quantity)
    return dict(zip(sites, taken, strict=True))


def _ingredients(books: Books, runs: Floats, sign: int) -> Iterator[tuple[Site, Floats]]:
    parts = defaultdict(list)
    for part in books.network.recipes:
        if sign * part.quantity > 0:
            parts[part.recipe].append(part)
    for row, quantities in zip(books.network.production, runs, strict=True):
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


def _check_nodes(books: Books) -> None:
    nodes, position = books.network.nodes, keys_of(books.network.nodes)
    total = np.zeros((len(nodes), books.terms.horizon))
    for row, held in zip(books.network.inventory, books.held, strict=True):
        total[position[row.node,]] += held
    most = books.terms.of("Nodes.capacity", UNLIMITED)
    over = exceeds(total, most, books.scale_of(total))
    books.flag("Stock", "Nodes.capacity is exceeded", over, by_period(nodes), total, most)
    warehouses = [node.type == "warehouse" for node in nodes]
    books.figures["warehouse_stock"] = float(total[warehouses].sum()) / books.terms.horizon


def _check_safety_stock(books: Books, scale: Floats) -> None:
    terms, settings, held = books.terms, books.network.settings, books.held
    share = terms.of("Inventory.keep_share", first_given(settings.keep_share, 1))
    least = terms.of("Inventory.safety_stock") * share
    penalty = terms.of("Inventory.shortfall_penalty", first_given(settings.shortfall_penalty))
    under, place = (
        np.isnan(penalty) & exceeds(least, held, scale),
        by_period(books.network.inventory),
    )
    books.flag("Stock", "Inventory.safety_stock is not kept", under, place, held, least)
    books.charge("shortfall_penalties", penalty, np.maximum(least - held, 0), scale)


def _check_closing_stock(books: Books, scale: Floats) -> None:
    inventory, default = books.network.inventory, books.network.settings.end_penalty
    closing = books.held[:, -1]
    target = np.array([first_given(row.end_target, row.initial, 0.0) for row in inventory])
    penalty = np.array([first_given(row.end_penalty, default) for row in inventory])
    missed = np.isnan(penalty) & differs(closing, target, scale)
    rule = "Inventory.end_target is missed"
    books.flag("Stock", rule, missed, lambda i: name_of(inventory[i]), closing, target)
    books.charge("end_penalties", penalty, np.abs(closing - target), np.maximum(scale, target))
