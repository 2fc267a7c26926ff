"""Shares the sites out among as many markers as can be read, the trouble first."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from scxl.schema import rows
from scxl.workbook.content.picture.steps import steps_of
from scxl.workbook.content.picture.trouble import DrawnRoute, Trouble

MOST_MARKERS, MOST_LINES = 40, 600
"""The chart of every release has room for so many names and lines."""
MOST_ROWS = 7
_MOST_CUSTOMER_ROWS = 10
"""In a column of their own, with each name beside its marker."""
_MOST_COLUMNS, _MOST_MIDDLE_COLUMNS = 10, 7
_CALM_LINES, _BUSY_LINES = 45, 90
"""Beyond the first, only trouble is worth another marker; beyond the second, only its heart."""
_COARSE_MARKERS = 26
"""The rest are kept for setting the trouble apart."""
_FEW_ENDS, _SAMPLE = 12, 3


@dataclass(frozen=True, eq=False)
class Marker:
    """Its sites are of one type, and alike in being disrupted, downstream or at risk."""

    column: int
    sites: Sequence[rows.Node]

    @property
    def first(self) -> rows.Node:
        return self.sites[0]


def gather(
    nodes: Sequence[rows.Node], routes: Sequence[DrawnRoute], trouble: Trouble
) -> list[Marker]:
    """Every site is in exactly one marker. Columns are numbered from 0, with no gaps."""
    step = steps_of(nodes, routes)
    heights = Counter(step.values())
    fits = len(heights) <= _MOST_COLUMNS and max(heights.values()) <= MOST_ROWS
    if fits and len(nodes) <= MOST_MARKERS and len(routes) <= MOST_LINES:
        return [Marker(step[node.node], [node]) for node in nodes]
    # Two middle columns always fit: with both ends they make 20 markers at most.
    for middle in range(_MOST_MIDDLE_COLUMNS, 1, -1):
        gathering = _Gathering(nodes, routes, _coarsest(nodes, step, trouble, middle))
        markers = gathering.markers
        if len(markers) <= _COARSE_MARKERS and gathering.lines(markers) <= _CALM_LINES:
            break
    gathering.set_apart(trouble)
    gathering.fill_up(trouble)
    return gathering.markers


def _coarsest(
    nodes: Sequence[rows.Node], step: Mapping[str, int], trouble: Trouble, middle: int
) -> list[Marker]:
    """Suppliers stand first and customers last, with at most `middle` columns between."""
    ends = {"supplier": -1, "customer": middle}
    between = sorted({step[node.node] for node in nodes if node.type not in ends})
    squeezed = {old: k * middle // len(between) for k, old in enumerate(between)}
    stage = {n.node: ends[n.type] if n.type in ends else squeezed[step[n.node]] for n in nodes}
    column = {old: k for k, old in enumerate(sorted(set(stage.values())))}

    def likeness(node: rows.Node) -> Hashable:
        name = node.node
        state = "disrupted" if name in trouble.sites else name in trouble.downstream
        return stage[name], node.type, state, name in trouble.at_risk

    return [Marker(column[stage[part[0].node]], part) for part in _parts(nodes, likeness)]


def _parts(
    sites: Iterable[rows.Node], key: Callable[[rows.Node], Hashable]
) -> list[list[rows.Node]]:
    parts = defaultdict(list)
    for site in sites:
        parts[key(site)].append(site)
    return list(parts.values())


class _Gathering:
    """Markers that are split for as long as there is room."""

    def __init__(
        self, nodes: Sequence[rows.Node], routes: Sequence[DrawnRoute], markers: list[Marker]
    ) -> None:
        self.markers = markers
        self.position = {node.node: k for k, node in enumerate(nodes)}
        pairs = [(self.position[origin], self.position[to]) for origin, to in routes]
        self.ends = np.array(pairs, dtype=np.int64).reshape(-1, 2)
        self.neighbours: dict[str, list[str]] = defaultdict(list)
        for origin, to in routes:
            self.neighbours[origin].append(to)
            self.neighbours[to].append(origin)

    def lines(self, markers: Sequence[Marker]) -> int:
        number = np.zeros(len(self.position), dtype=np.int64)
        for k, marker in enumerate(markers):
            number[[self.position[site.node] for site in marker.sites]] = k
        joined = np.zeros((len(markers), len(markers)), dtype=bool)
        joined[tuple(number[self.ends].T)] = True
        return int(joined.sum() - joined.trace())

    def set_apart(self, trouble: Trouble) -> None:
        """Disrupted sites, the ends of disrupted routes, then the customers most at risk."""
        for marker in self._groups(lambda name: name in trouble.sites):
            busiest = sorted(marker.sites, key=lambda site: -len(self.neighbours[site.node]))
            if not self._open(marker, MOST_LINES):
                self._take(marker, [[site] for site in busiest[:_SAMPLE]], _BUSY_LINES)
        ends = {name for route in trouble.routes for name in route}
        for marker in self._groups():
            own = [site for site in marker.sites if site.node in ends]
            apart = len(ends) <= _FEW_ENDS and len(own) <= self._room(marker)
            if own and apart:
                self._take(marker, [[site] for site in own], MOST_LINES)
            elif own:
                self._take(marker, [own], _BUSY_LINES)
        for marker in self._groups(lambda name: name in trouble.at_risk):
            worst = sorted(marker.sites, key=lambda site: -trouble.at_risk[site.node])
            self._take(marker, [[site] for site in worst], MOST_LINES)
        for marker in self._groups(lambda name: name in trouble.downstream):
            self._open(marker, _BUSY_LINES)

    def fill_up(self, trouble: Trouble) -> None:
        """What feeds the trouble, small groups in full, the user's groups, then like routes."""
        for marker in self._groups():
            near = [
                site
                for site in marker.sites
                if not trouble.sites.isdisjoint(self.neighbours[site.node])
            ]
            if near:
                self._take(marker, [near], _CALM_LINES)
        for marker in self._groups():
            self._open(marker, _CALM_LINES)
        for marker in self._groups():
            self._divide(marker, lambda site: (site.group or ())[:1])
        for marker in self._groups():
            self._divide(marker, self._joined_to())

    def _joined_to(self) -> Callable[[rows.Node], Hashable]:
        marker_of = {site.node: marker for marker in self.markers for site in marker.sites}
        return lambda site: frozenset(marker_of[name] for name in self.neighbours[site.node])

    def _groups(self, wanted: Callable[[str], bool] = bool) -> list[Marker]:
        """The smallest first."""
        groups = [m for m in self.markers if len(m.sites) > 1 and wanted(m.first.node)]
        return sorted(groups, key=lambda marker: len(marker.sites))

    def _room(self, marker: Marker) -> int:
        """For more markers in its column."""
        most = _MOST_CUSTOMER_ROWS if marker.first.type == "customer" else MOST_ROWS
        height = sum(other.column == marker.column for other in self.markers)
        return min(most - height, MOST_MARKERS - len(self.markers))

    def _open(self, marker: Marker, most_lines: int) -> bool:
        """A marker for each of its sites, or no change."""
        fits = len(marker.sites) - 1 <= self._room(marker)
        return fits and self._split(marker, [[site] for site in marker.sites], most_lines)

    def _divide(self, marker: Marker, key: Callable[[rows.Node], Hashable]) -> None:
        parts = sorted(_parts(marker.sites, key), key=len, reverse=True)
        if len(parts) - 1 > self._room(marker):
            # A sliver of a large group tells nothing.
            parts = [part for part in parts if len(part) > max(1, len(marker.sites) / 10)]
        self._take(marker, parts, _CALM_LINES)

    def _take(self, marker: Marker, parts: Sequence[list[rows.Node]], most_lines: int) -> None:
        """Takes the first parts out of it, as many as fit."""
        for count in range(min(len(parts), self._room(marker)), 0, -1):
            taken = {site.node for part in parts[:count] for site in part}
            rest = [site for site in marker.sites if site.node not in taken]
            if self._split(marker, [*parts[:count], rest], most_lines):
                return

    def _split(self, marker: Marker, parts: Sequence[list[rows.Node]], most_lines: int) -> bool:
        k = self.markers.index(marker)
        new = [Marker(marker.column, part) for part in parts if part]
        markers = [*self.markers[:k], *new, *self.markers[k + 1 :]]
        if fits := self.lines(markers) <= most_lines:
            self.markers = markers
        return fits
