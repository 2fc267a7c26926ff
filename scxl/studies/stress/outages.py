"""What a stress test knocks out, as rows of Disruptions that a user could type."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from scxl.network.network import Network
from scxl.network.plain_words import translate
from scxl.network.scenario import Scenario
from scxl.network.selection import select
from scxl.schema.news import SITE_CLOSED, STOCK_LOST
from scxl.schema.rows import Arc, Arrival, Disruption, Node
from scxl.studies.restating import route_name, unused_name

Route = tuple[str, str, str | None]


LATE = "shipment late"


@dataclass(frozen=True)
class Outage:
    element: str
    type: str
    rows: tuple[Disruption, ...]
    """As they would be typed, but for their length."""
    may_ease: bool = False
    """Whether it lifts a commitment, or holds up goods for which there may be no room."""

    @property
    def only_restricts(self) -> bool:
        """Whether a plan that copes with it would do without it too."""
        return all(row.what.endswith(".capacity") for row in self.rows)

    @property
    def has_length(self) -> bool:
        return self.type != "stock"

    def during(self, length: int, scenario: str) -> tuple[Disruption, ...]:
        lasting: dict[str, Any] = {"start": 1, "end": length} if self.has_length else {}
        if self.type == "delay":
            lasting = {"value": float(length)}
        return tuple(replace(row, scenario=scenario, **lasting) for row in self.rows)

    def striking(self, network: Network, length: int, scenario: str) -> Network:
        """Its rows come last, so that no other row can undo them."""
        rows = (row for typed in self.during(length, scenario) for row in translate(network, typed))
        return replace(network, disruptions=(*network.disruptions, *rows))


def with_named_modes(network: Network) -> tuple[Network, list[Route]]:
    """A blank mode selects every mode, so a route without one gets one where it has rivals."""
    rivalled = {(arc.origin, arc.to) for arc in network.arcs if arc.mode}
    nameless = {(arc.origin, arc.to) for arc in network.arcs if not arc.mode} & rivalled
    mode = unused_name("no mode", (arc.mode for arc in network.arcs))
    arcs = [
        replace(arc, mode=mode) if not arc.mode and (arc.origin, arc.to) in nameless else arc
        for arc in network.arcs
    ]
    lanes = [
        replace(lane, mode=mode) if not lane.mode and (lane.origin, lane.to) in nameless else lane
        for lane in network.lanes
    ]
    accepted = [
        replace(act, mode=mode) if not act.mode and (act.node, act.to) in nameless else act
        for act in network.accepted
    ]
    named = replace(network, arcs=tuple(arcs), lanes=tuple(lanes), accepted=tuple(accepted))
    return named, [(*ends, mode) for ends in sorted(nameless)]


def outages(scenario: Scenario) -> list[Outage]:
    """Format 1 has no words for a closed site, lost stock or late goods."""
    network = scenario.network
    sites = [site for site in network.nodes if site.type != "customer"]
    routes = [
        _outage(
            scenario,
            route_name(origin, to, mode),
            "route",
            [_zero("Arcs.capacity", node=origin, to=to, mode=mode)],
        )
        for origin, to, mode in dict.fromkeys((a.origin, a.to, a.mode) for a in network.arcs)
    ]
    if network.settings.version == 1:
        return [*(_without_capacity(scenario, site) for site in sites), *routes]
    closed = (_closed(scenario, site) for site in sites)
    return [*closed, *routes, *_lost_stocks(network), *_delays(scenario)]


def _without_capacity(scenario: Scenario, site: Node) -> Outage:
    if site.type == "supplier":
        closed = [_zero("Supply.capacity", node=site.node)]
    elif any(line.plant == site.node for line in scenario.network.production):
        closed = [_zero("Production.capacity", node=site.node)]
    else:
        closed = [_zero("Arcs.capacity", node=site.node), _zero("Arcs.capacity", to=site.node)]
    return _outage(scenario, site.node, site.type, closed)


def _closed(scenario: Scenario, site: Node) -> Outage:
    name = site.node
    commitments = [_zero(f"{t}.committed", node=name) for t in ("Supply", "Production", "Arcs")]
    commitments.append(_zero("Arcs.committed", to=name))
    commitments += [
        _zero("Supply.committed", node=arc.origin, item=arc.material)
        for arc in scenario.network.arcs
        if arc.to == name
    ]
    waiting = [goods for goods in _under_way(scenario) if goods.node == name]
    may_ease = any(_binds(scenario, row) for row in commitments) or _lack_room(scenario, waiting)
    row = Disruption(name=name, what=SITE_CLOSED, node=name)
    return Outage(name, site.type, (row,), may_ease)


def _lost_stocks(network: Network) -> Iterator[Outage]:
    for node in dict.fromkeys(store.node for store in network.inventory if store.initial):
        name = f"stock at {node}"
        yield Outage(name, "stock", (Disruption(name=name, what=STOCK_LOST, node=node),))


def _delays(scenario: Scenario) -> Iterator[Outage]:
    """By supplier where Pipeline names one, and else by destination."""
    suppliers = {site.node for site in scenario.network.nodes if site.type == "supplier"}
    coming = _under_way(scenario)
    ends = (goods.origin if goods.origin in suppliers else goods.node for goods in coming)
    for node in dict.fromkeys(ends):
        name = f"goods under way {'from' if node in suppliers else 'to'} {node}"
        late = [g for g in coming if node == (g.origin if node in suppliers else g.node)]
        row = Disruption(name=name, what=LATE, node=node)
        yield Outage(name, "delay", (row,), _lack_room(scenario, late))


def _under_way(scenario: Scenario) -> list[Arrival]:
    pipeline = scenario.network.pipeline
    return [goods for goods in pipeline if goods.quantity and goods.arrives <= scenario.periods]


def _lack_room(scenario: Scenario, arrivals: Sequence[Arrival]) -> bool:
    """Whether any of these goods go where they cannot stay in any quantity."""
    network = scenario.network
    limits = zip(network.nodes, scenario["Nodes.capacity"], strict=True)
    limited = {site.node for site, room in limits if np.isfinite(room).any()}
    roomy = {
        (store.node, store.material)
        for store, room in zip(network.inventory, scenario["Inventory.capacity"], strict=True)
        if np.isinf(room).all() and store.node not in limited
    }
    return any((goods.node, goods.material) not in roomy for goods in arrivals)


def _zero(
    what: str,
    node: str | None = None,
    to: str | None = None,
    mode: str | None = None,
    item: str | None = None,
) -> Disruption:
    return Disruption(what=what, node=node, to=to, mode=mode, item=item, change="set", value=0.0)


def _outage(scenario: Scenario, element: str, kind: str, closed: list[Disruption]) -> Outage:
    closed = [row for row in closed if _selected(scenario, row)]
    lifted = [row for row in _commitments(scenario, closed) if _binds(scenario, row)]
    rows = tuple(replace(row, name=element) for row in (*closed, *lifted))
    return Outage(element, kind, rows, may_ease=bool(lifted))


def _commitments(scenario: Scenario, closed: list[Disruption]) -> Iterator[Disruption]:
    """Those that the closure itself makes impossible to keep."""
    shut: set[int] = set()
    for row in closed:
        yield replace(row, what=row.what.replace(".capacity", ".committed"))
        if row.what == "Supply.capacity":
            yield replace(row, what="Arcs.committed")
        elif row.what == "Arcs.capacity":
            shut.update(_selected(scenario, row))
    arcs = scenario.network.arcs
    cut_off = {_source(arcs[k]) for k in shut}
    cut_off -= {_source(arc) for k, arc in enumerate(arcs) if k not in shut}
    for supplier, material in sorted(cut_off):
        yield _zero("Supply.committed", node=supplier, item=material)


def _source(arc: Arc) -> tuple[str, str]:
    return arc.origin, arc.material


def _selected(scenario: Scenario, row: Disruption) -> list[int]:
    table = row.what.partition(".")[0]
    return select(scenario.network, row, table, scenario.rows_of(table))


def _binds(scenario: Scenario, row: Disruption) -> bool:
    return bool(scenario[row.what][_selected(scenario, row)].any())
