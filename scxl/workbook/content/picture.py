"""The network as points and lines, for a scatter chart whose axes both run from 0 to 1."""

from collections import Counter, defaultdict, deque
from collections.abc import Iterable
from math import hypot
from statistics import fmean

from scxl.network.disruptions import strength
from scxl.network.network import Network
from scxl.network.scenario import Scenario
from scxl.network.selection import select
from scxl.schema import rows
from scxl.schema.news import ONE_OFF, SITE_CLOSED
from scxl.schema.settings import BASELINE
from scxl.workbook import names
from scxl.workbook.blocks import Block, Value
from scxl.workbook.content.words import clipped, padded

ROUTES = "scxl_routes"
"""Columns: x, y of a route as usual, y of a disrupted one. A blank row ends each route."""
SITES = "scxl_sites"
"""Columns: x, then y under its node type, or in a last column if it is disrupted."""
LABELS = "scxl_site_names"
"""Columns: name, x, y."""
MOST_ROUTES, ROWS_PER_ROUTE, MOST_SITES, MOST_LABELS = 600, 4, 600, 40
_ROUTES_LEFT, _SITES_LEFT, _LABELS_LEFT = 21, 25, 32
_LETTER, _LINE = 0.0052, 0.06
"""The room that a label's letter and its line take up."""
_CROWD = 6
"""With more sites than this in a column, names do not fit between them."""
_OVER, _UNDER, _BESIDE = 0.035, -0.11, -0.035
"""From a site to the foot of its label."""
_MARKER, _ASPECT = 0.011, 3.8
"""The clearance around a site, as a share of the width, and the width over the height."""

DrawnRoute = tuple[str, str]
Position = tuple[float, float]


def disruptions_of(scenario: Scenario) -> dict[tuple[str, int], list[rows.Disruption]]:
    """The events that set this scenario apart from the baseline."""
    events = {
        target: [
            row
            for row in acting
            if row.scenario != BASELINE
            and (row.what in ONE_OFF or strength(row, scenario.network.settings).any())
        ]
        for target, acting in scenario.events.items()
    }
    return {target: acting for target, acting in events.items() if acting}


def new_orders(scenario: Scenario) -> list[rows.Order]:
    return [order.row for order in scenario.orders if order.row.scenario not in (None, BASELINE)]


def new_arrivals(scenario: Scenario) -> list[rows.Arrival]:
    own = scenario.name != BASELINE
    return [goods for goods in scenario.given.pipeline if own and goods.scenario == scenario.name]


def picture_blocks(network: Network | None, scenario: Scenario | None) -> tuple[list[Block], str]:
    """Also gives a caption that says what the picture leaves out."""
    hit_sites, hit_routes = _disrupted(scenario) if scenario else (set(), set())
    nodes = network.nodes if network else ()
    routes = list(dict.fromkeys((arc.origin, arc.to) for arc in network.arcs)) if network else []
    place = _layout(nodes, routes)
    sites = sorted(nodes, key=lambda node: (node.node not in hit_sites, node.type == "customer"))
    routes.sort(key=lambda route: route not in hit_routes)
    lines = [
        row
        for route in routes[:MOST_ROUTES]
        for row in _line(place[route[0]], place[route[1]], route in hit_routes)
    ]
    points = [_point(node, place[node.node], node.node in hit_sites) for node in sites[:MOST_SITES]]
    labels = _labels([node.node for node in sites[:MOST_SITES]], place, routes)
    caption = "Goods move from left to right."
    caption += " Red marks what is disrupted." if hit_sites or hit_routes else ""
    caption += " Names are shown where there is room." if len(labels) < len(sites) else ""
    if len(sites) > MOST_SITES or len(routes) > MOST_ROUTES:
        caption += f" At most {MOST_SITES} sites and {MOST_ROUTES} routes are drawn."
    return [
        Block(ROUTES, names.CHART_DATA, 1, _ROUTES_LEFT, lines or padded([], 1, 3)),
        Block(SITES, names.CHART_DATA, 1, _SITES_LEFT, points or padded([], 1, 6)),
        Block(LABELS, names.CHART_DATA, 1, _LABELS_LEFT, labels or padded([], 1, 3)),
    ], caption if nodes else "No network to show."


def _disrupted(scenario: Scenario) -> tuple[set[str], set[DrawnRoute]]:
    network = scenario.network
    hit: list[rows.Row] = [*new_orders(scenario), *new_arrivals(scenario)]
    events = disruptions_of(scenario)
    closures = {row.node for acting in events.values() for row in acting if row.what == SITE_CLOSED}
    for name in closures:
        closed = network.groups.names("node", name or rows.EVERYTHING)
        hit += [node for node in network.nodes if node.node in closed]
    for what, position in events:
        hit.append(scenario.rows_of(what.partition(".")[0])[position])
    resources = {row.resource for row in hit if isinstance(row, rows.Resource)}
    for usage in network.usage:
        if usage.resource in resources:
            users = network.rows_of(usage.table)
            hit += [users[k] for k in select(scenario.network, usage, usage.table, users)]
    fields = ("node", "supplier", "plant", "customer")
    sites = {getattr(row, field) for row in hit for field in fields if hasattr(row, field)}
    routes = {(row.origin, row.to) for row in hit if isinstance(row, rows.Arc | rows.Lane)}
    arrivals = [row for row in hit if isinstance(row, rows.Arrival)]
    return sites, routes | {(goods.origin, goods.node) for goods in arrivals if goods.origin}


def _layout(nodes: Iterable[rows.Node], routes: Iterable[DrawnRoute]) -> dict[str, Position]:
    """Columns by steps from a source; within one, each site lies near those that feed it."""
    kind = {node.node: rows.NODE_TYPES.index(node.type) for node in nodes}
    feeds, fed_by = defaultdict(list), defaultdict(list)
    for origin, to in routes:
        feeds[origin].append(to)
        fed_by[to].append(origin)
    depths, columns = _depths(kind, feeds, fed_by), defaultdict(list)
    crowded = max(Counter(depths.values()).values(), default=0) > _CROWD
    for name, depth in depths.items():
        # In a crowd, customers get columns of their own.
        apart = crowded and depth and rows.NODE_TYPES[kind[name]] == "customer"
        columns[depth - 0.5 if apart else depth].append(name)
    place: dict[str, Position] = {}

    def height(name: str) -> tuple[float, int]:
        above = [place[origin][1] for origin in fed_by[name] if origin in place]
        return -round(fmean(above), 6) if above else 0.0, kind[name]

    for column, step in enumerate(sorted(columns)):
        members = sorted(columns[step], key=height)
        for k, name in enumerate(members):
            x, y = (column + 0.7) / (len(columns) + 0.2), 0.95 * (1 - (k + 0.5) / len(members))
            place[name] = (round(x, 4), round(y, 4))
    return place


def _depths(
    kind: dict[str, int], feeds: dict[str, list[str]], fed_by: dict[str, list[str]]
) -> dict[str, int]:
    depth: dict[str, int] = {}
    sources = [name for name in kind if not fed_by[name]]
    # A loop that nothing feeds has no source, so any site not reached yet starts a search.
    for starts in (sources, *([name] for name in sorted(kind, key=kind.__getitem__))):
        queue = deque(name for name in starts if name not in depth)
        depth.update(dict.fromkeys(queue, 0))
        while queue:
            name = queue.popleft()
            for to in feeds[name]:
                if to not in depth:
                    depth[to] = depth[name] + 1
                    queue.append(to)
    return depth


def _line(start: Position, end: Position, disrupted: bool) -> list[list[Value]]:
    """A route that does not lead rightward is bent, to keep clear of sites and other routes."""
    (x0, y0), (x1, y1) = start, end
    x, y = (x0 + x1) / 2, (y0 + y1) / 2
    if x1 == x0:
        x += 0.03 if y1 > y0 else -0.03
    elif x1 < x0:
        y = max(y - 0.06, 0.0)
    path = [_clear_of(start, (x, y)), (round(x, 5), round(y, 5)), _clear_of(end, (x, y))]
    drawn: list[list[Value]] = [[a, None, b] if disrupted else [a, b, None] for a, b in path]
    return [*drawn, [None, None, None]]


def _clear_of(site: Position, toward: Position) -> Position:
    """Where a line ends, short of the site's marker."""
    across, up = toward[0] - site[0], toward[1] - site[1]
    share = _MARKER / max(hypot(across, up / _ASPECT), 2 * _MARKER)
    return round(site[0] + share * across, 5), round(site[1] + share * up, 5)


def _point(node: rows.Node, place: Position, disrupted: bool) -> list[Value]:
    x, y = place
    kind = None if disrupted else node.type
    return [x, *(y if kind == column else None for column in (*rows.NODE_TYPES, None))]


def _labels(
    sites: list[str], place: dict[str, Position], routes: list[DrawnRoute]
) -> list[list[Value]]:
    """A name stands on the side of its site that has fewer lines; in a crowd, to its left."""
    upward: dict[str, int] = defaultdict(int)
    for route in routes:
        for site, other in (route, route[::-1]):
            rise = place[other][1] - place[site][1]
            upward[site] += (rise > 0) - (rise < 0)
    in_column = Counter(x for x, _ in place.values())
    shown: list[tuple[str, float, float]] = []
    for name in sites:
        text, (x, y) = clipped(name, 28), place[name]
        if in_column[x] > _CROWD:
            x, y = max(x - _MARKER - _LETTER * len(text) / 2, 0.0), max(y + _BESIDE, 0.0)
        else:
            y += _UNDER if upward[name] > 0 and y + _UNDER > 0 else _OVER
        clear = all(
            abs(y - b) >= _LINE or abs(x - a) >= _LETTER * (len(text) + len(other)) / 2
            for other, a, b in shown
        )
        if clear and len(shown) < MOST_LABELS:
            shown.append((text, x, y))
    return [[text, round(x, 4), round(y, 4)] for text, x, y in shown]
