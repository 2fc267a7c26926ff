"""Turns lanes into arcs, and drops those of them that no goods could use."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

from scxl.network.group_rows import material_names, materials_among, nodes_among, spelled_out
from scxl.network.network import Network, StockPoint
from scxl.network.selection import select
from scxl.schema import rows

_SENDERS, _RECEIVERS = ("supplier", "plant", "warehouse"), ("plant", "warehouse", "customer")


def routes_of(network: Network, lane: rows.Lane) -> Iterator[tuple[str, str, str | None]]:
    """The from, to and mode of each lane that a typed row stands for."""
    for origin in nodes_among(network, lane.origin, _SENDERS):
        for to in nodes_among(network, lane.to, _RECEIVERS):
            if origin != to:
                yield origin, to, lane.mode


def single_lanes(network: Network) -> tuple[rows.Lane, ...]:
    return spelled_out(network.lanes, lambda lane: routes_of(network, lane))


def lane_of_arcs(network: Network) -> dict[int, int]:
    """By position: the lane whose capacity and trucks an arc counts toward, if any."""
    lanes = {(lane.origin, lane.to, lane.mode): k for k, lane in enumerate(network.lanes)}
    routes = enumerate((arc.origin, arc.to, arc.mode) for arc in network.arcs) if lanes else ()
    return {k: lanes[route] for k, route in routes if route in lanes}


def arcs_with_lanes(network: Network, *, usable_only: bool) -> tuple[rows.Arc, ...]:
    """The typed arcs, then those that the network's single lanes stand for."""
    if not network.lanes:
        return network.arcs
    arcs = list(network.arcs)
    for k, position in lane_of_arcs(network).items():
        arcs[k] = _with_figures(network, arcs[k], network.lanes[position])
    typed = {(arc.origin, arc.to, arc.mode, arc.material) for arc in arcs}
    every = material_names(network)
    carried = {
        name: materials_among(network, name, every)
        for name in {lane.materials for lane in network.lanes}
    }
    offered = [(lane, material) for lane in network.lanes for material in carried[lane.materials]]
    if usable_only:
        links = [(a.origin, a.to, a.material) for a in arcs]
        links += [(lane.origin, lane.to, material) for lane, material in offered]
        supplied, wanted = _reach(network, links)
        offered = [(n, m) for n, m in offered if (n.origin, m) in supplied and (n.to, m) in wanted]
    for lane, material in offered:
        if (lane.origin, lane.to, lane.mode, material) not in typed:
            source = {"": ("Lanes", lane.row)}
            arc = rows.Arc(
                origin=lane.origin, to=lane.to, mode=lane.mode, material=material, sources=source
            )
            arcs.append(_with_figures(network, arc, lane))
    return tuple(arcs)


def _with_figures(network: Network, arc: rows.Arc, lane: rows.Lane) -> rows.Arc:
    cost = None if lane.cost is None else lane.cost * network.size_of(arc.material)
    offered = {"lead_time": lane.lead_time, "cost": cost}
    taken: dict[str, Any] = {name: v for name, v in offered.items() if getattr(arc, name) is None}
    sources = {name: lane.sources.get(name, ("Lanes", lane.row)) for name in taken}
    return replace(arc, sources={**arc.sources, **sources}, **taken)


def _reach(
    network: Network, links: Iterable[tuple[str, str, str]]
) -> tuple[set[StockPoint], set[StockPoint]]:
    """Where goods can be in some scenario, and from where they can get to a use."""
    onward, back = defaultdict(list), defaultdict(list)
    for origin, to, material in links:
        onward[origin, material].append((to, material))
        back[to, material].append((origin, material))
    parts = defaultdict(list)
    for part in network.recipes:
        parts[part.recipe].append(part)
    runs = [(line.plant, part) for line in network.production for part in parts[line.recipe]]
    found = {
        k
        for row in network.disruptions
        if row.what == "Inventory.initial"
        for k in select(network, row, "Inventory")
    }
    sources = [
        *((offer.supplier, offer.material) for offer in network.supply),
        *((s.node, s.material) for k, s in enumerate(network.inventory) if s.initial or k in found),
        *((goods.node, goods.material) for goods in network.pipeline),
        *((plant, part.material) for plant, part in runs if part.quantity > 0),
    ]
    sites = [node.node for node in network.nodes if node.type in ("plant", "warehouse")]
    uses = [
        *((order.customer, order.material) for order in network.orders),
        *((row.customer, row.material) for row in network.forecast),
        *((store.node, store.material) for store in network.inventory),
        *((plant, part.material) for plant, part in runs if part.quantity < 0),
        *(
            (site, m.material)
            for m in network.materials
            if m.disposal_cost is not None
            for site in sites
        ),
    ]
    return _spread(sources, onward), _spread(uses, back)


def _spread(
    starts: list[StockPoint], links: Mapping[StockPoint, list[StockPoint]]
) -> set[StockPoint]:
    reached, waiting = set(starts), list(starts)
    while waiting:
        fresh = set(links.get(waiting.pop(), ())) - reached
        reached |= fresh
        waiting += fresh
    return reached
