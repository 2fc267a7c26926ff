"""The whole picture, before it is written into cells."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from scxl.network.network import Network
from scxl.network.scenario import Scenario
from scxl.workbook.content.picture.gathering import Marker, gather
from scxl.workbook.content.picture.placing import MarkerPair, Position, path, place
from scxl.workbook.content.picture.trouble import DrawnRoute, Trouble


@dataclass(frozen=True)
class Drawing:
    where: Mapping[Marker, Position]
    links: Mapping[MarkerPair, Sequence[DrawnRoute]]
    """Each line, with the routes that it stands for."""
    paths: Mapping[MarkerPair, Sequence[Position]]
    within: Sequence[DrawnRoute]
    """The routes that have no line, as both their ends are in one marker."""


def draw(network: Network, scenario: Scenario | None, trouble: Trouble) -> Drawing:
    routes = _routes(network, scenario, trouble)
    markers = gather(network.nodes, routes, trouble)
    marker_of = {site.node: marker for marker in markers for site in marker.sites}
    links: dict[MarkerPair, list[DrawnRoute]] = defaultdict(list)
    within: list[DrawnRoute] = []
    for route in routes:
        start, end = marker_of[route[0]], marker_of[route[1]]
        (within if start is end else links[start, end]).append(route)
    where = place(markers, links)
    paths = {link: path(link, where, two_way=link[::-1] in links) for link in links}
    return Drawing(where, dict(links), paths, within)


def _routes(network: Network, scenario: Scenario | None, trouble: Trouble) -> list[DrawnRoute]:
    """Goods under way, and news, may take a route that has no arc."""
    own = (None, scenario.name if scenario else None)
    routes = [(arc.origin, arc.to) for arc in network.arcs]
    routes += [(g.origin, g.node) for g in network.pipeline if g.origin and g.scenario in own]
    sites = {node.node for node in network.nodes}
    every = dict.fromkeys([*routes, *sorted(trouble.routes)])
    return [(a, b) for a, b in every if a != b and a in sites and b in sites]
