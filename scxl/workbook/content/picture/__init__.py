"""The network as points and lines, for a scatter chart whose axes both run from 0 to 1."""

from collections.abc import Sequence

from scxl.common.wording import counted
from scxl.network.network import Network
from scxl.network.scenario import Scenario
from scxl.results.result import Result
from scxl.schema.rows import NODE_TYPES
from scxl.workbook import names
from scxl.workbook.blocks import Block, Value
from scxl.workbook.content.picture.drawing import Drawing, draw
from scxl.workbook.content.picture.gathering import MOST_LINES, MOST_MARKERS
from scxl.workbook.content.picture.labels import labels_of
from scxl.workbook.content.picture.placing import HEIGHT, WIDTH, Position
from scxl.workbook.content.picture.trouble import (
    Trouble,
    disruptions_of,
    new_arrivals,
    new_orders,
    trouble_of,
)
from scxl.workbook.content.words import padded

__all__ = [
    "MOST_LINES",
    "MOST_MARKERS",
    "disruptions_of",
    "new_arrivals",
    "new_orders",
    "picture_blocks",
]

ROUTES = "scxl_routes"
"""Columns: x, then y of a line as usual, disrupted or downstream. A blank row ends each line."""
SITES = "scxl_sites"
"""Columns: x, then y under its node type, or as disrupted, or as having orders at risk."""
LABELS = "scxl_site_names"
"""Columns: name, x, y."""
ROWS_PER_LINE = 4
_ROUTES_LEFT, _SITES_LEFT, _LABELS_LEFT = 21, 25, 32


def picture_blocks(
    network: Network | None, scenario: Scenario | None, result: Result | None, release: int
) -> tuple[list[Block], str]:
    """Also gives a caption that says what is shown.

    Release 1's chart lacks the last column of ROUTES and of SITES, so there the names say it all.
    """
    amber = release > 1
    strokes = ("usual", "disrupted", *["downstream"] * amber)
    shapes = (*NODE_TYPES, "disrupted", *["at risk"] * amber)
    lines: list[list[Value]] = []
    points: list[list[Value]] = []
    texts: list[list[Value]] = []
    caption = "No network to show."
    if network and network.nodes:
        trouble = trouble_of(scenario, result)
        drawing = draw(network, scenario, trouble)
        lines, points = _lines(drawing, trouble, strokes), _points(drawing, trouble, shapes)
        named = labels_of(drawing, trouble, starred=not amber)
        texts = [[text, *_scaled((x, y))] for text, x, y in named.values()]
        said = [*_said_of_trouble(network, trouble, amber), *_said_of_groups(drawing, trouble)]
        caption = " ".join([_direction(drawing), *said])
    return [
        Block(name, names.CHART_DATA, 1, left, rows or padded([], 1, width))
        for name, left, rows, width in (
            (ROUTES, _ROUTES_LEFT, lines, 1 + len(strokes)),
            (SITES, _SITES_LEFT, points, 1 + len(shapes)),
            (LABELS, _LABELS_LEFT, texts, 3),
        )
    ], caption


def _scaled(position: Position) -> Position:
    return round(position[0] / WIDTH, 5), round(position[1] / HEIGHT, 5)


def _row(position: Position, looks: Sequence[str], columns: Sequence[str]) -> list[Value]:
    """Takes the first look that has a column: programs disagree on which of two is in front."""
    (x, y), look = _scaled(position), next(look for look in looks if look in columns)
    return [x, *(y if column == look else None for column in columns)]


def _lines(drawing: Drawing, trouble: Trouble, columns: Sequence[str]) -> list[list[Value]]:
    rows: list[list[Value]] = []
    for link, routes in drawing.links.items():
        marked = {"disrupted": trouble.routes, "downstream": trouble.onward}
        looks = [*(look for look, own in marked.items() if not own.isdisjoint(routes)), "usual"]
        rows += [_row(point, looks, columns) for point in drawing.paths[link]]
        rows.append([None] * (1 + len(columns)))
    return rows


def _points(drawing: Drawing, trouble: Trouble, columns: Sequence[str]) -> list[list[Value]]:
    marked = {"disrupted": trouble.sites, "at risk": trouble.at_risk.keys()}
    return [
        _row(at, [*(k for k, own in marked.items() if m.first.node in own), m.first.type], columns)
        for m, at in drawing.where.items()
    ]


def _direction(drawing: Drawing) -> str:
    back = sum(len(own) for (a, b), own in drawing.links.items() if a.column >= b.column)
    exception = f", except on {counted(back, 'route')}" if back else ""
    return f"Goods move from left to right{exception}."


def _said_of_trouble(network: Network, trouble: Trouble, amber: bool) -> Sequence[str]:
    said = ["Red is disrupted."] if trouble.sites or trouble.routes else []
    if trouble.downstream - trouble.sites:
        customers = {node.node for node in network.nodes if node.type == "customer"}
        share = f"{len(customers & trouble.downstream):,} of {counted(len(customers), 'customer')}"
        said.append(f"Downstream{'' if amber else ' (*)'}, but not necessarily late: {share}.")
    if trouble.at_risk:
        said.append("In brackets: order lines not on time, whatever the cause.")
    return said


def _said_of_groups(drawing: Drawing, trouble: Trouble) -> Sequence[str]:
    if not drawing.within:
        return []
    red = sum(route in trouble.routes for route in drawing.within)
    inside = counted(len(drawing.within), "route") + f" ({red:,} disrupted)" * bool(red)
    return [f"Not drawn: {inside} within groups."]
