"""Where markers and lines lie, in pixels from the bottom left of the plot."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from itertools import pairwise
from statistics import fmean

import numpy as np

from scxl.schema.rows import NODE_TYPES
from scxl.workbook.content.picture.gathering import Marker

WIDTH, HEIGHT = 1100, 295
CROWD = 4
"""With more markers than this in a column, a name no longer fits under one and over the next."""
MARGIN = 190
"""At the right, for names that stand beside their markers."""
_CLEARANCE = 13
"""From the middle of a marker to the end of a line."""
_BENDS = (0, *(side * size for size in (14, 28, 42, 60) for side in (-1, 1)))
_SWEEPS = 4

Position = tuple[float, float]
MarkerPair = tuple[Marker, Marker]


def named_beside(markers: Sequence[Marker]) -> list[Marker]:
    """The last column, if it is a crowd of customers: no line leaves it to cross their names."""
    last = max(marker.column for marker in markers)
    column = [marker for marker in markers if marker.column == last]
    customers = all(marker.first.type == "customer" for marker in column)
    return column if customers and sum(len(m.sites) for m in column) > CROWD else []


def place(markers: Sequence[Marker], links: Collection[MarkerPair]) -> dict[Marker, Position]:
    """Within its column, each marker lies near those that it is joined to."""
    columns: list[list[Marker]] = [[] for _ in range(max(m.column for m in markers) + 1)]
    for marker in sorted(markers, key=lambda m: NODE_TYPES.index(m.first.type)):
        columns[marker.column].append(marker)
    pitch = WIDTH / len(columns)
    if named_beside(markers):
        pitch = min(pitch, (WIDTH - MARGIN) / (len(columns) - 0.5))
    joined = defaultdict(list)
    for start, end in links:
        joined[start].append(end)
        joined[end].append(start)
    where: dict[Marker, Position] = {}

    def stand(column: Sequence[Marker]) -> None:
        for k, marker in enumerate(column):
            height = 0.96 * HEIGHT * (1 - (k + 0.5) / len(column))
            where[marker] = (marker.column + 0.5) * pitch, height

    def level(marker: Marker, side: int) -> float:
        near = [m for m in joined[marker] if (m.column - marker.column) * side > 0]
        return -round(fmean(where[m][1] for m in near or [marker]), 6)

    for column in columns:
        stand(column)
    tries = [dict(where)]
    for side in (-1, 1) * _SWEEPS:
        for column in columns[::-side]:
            levels = {marker: level(marker, side) for marker in column}
            column.sort(key=levels.__getitem__)
            stand(column)
        tries.append(dict(where))
    return min(tries, key=lambda tried: _crossings(tried, links))


def _crossings(where: Mapping[Marker, Position], links: Collection[MarkerPair]) -> int:
    """Of straight lines; those that only meet at a marker do not cross."""
    ends = np.array([[complex(*where[m]) for m in link] for link in links]).reshape(-1, 2)
    start, along = ends[:, :1], (ends[:, 1:] - ends[:, :1]).conj()
    straddles = (along * (ends[:, 0] - start)).imag * (along * (ends[:, 1] - start)).imag < -1e-3
    return int((straddles & straddles.T).sum())


def path(link: MarkerPair, where: Mapping[Marker, Position], *, two_way: bool) -> list[Position]:
    """Three points. The middle one keeps the line clear of other markers, and of the way back."""
    start, end = (complex(*where[marker]) for marker in link)
    others = np.array([complex(*at) for marker, at in where.items() if marker not in link])
    leftward = 1j * (end - start) / abs(end - start)
    bends = [bend for bend in _BENDS if bend > 0] if two_way else _BENDS
    middles = [(start + end) / 2 + bend * leftward for bend in bends]
    middles = [complex(m.real, min(max(m.imag, 2), HEIGHT - 2)) for m in middles]

    def room(middle: complex) -> float:
        nearest = _CLEARANCE + 2.0
        for a, b in pairwise((start, middle, end)):
            share = np.clip(((others - a) / (b - a)).real, 0, 1)
            nearest = np.abs(a + share * (b - a) - others).min(initial=nearest)
        return nearest

    middle = max(middles, key=room)
    first, last = (at + _CLEARANCE * (middle - at) / abs(middle - at) for at in (start, end))
    return [(point.real, point.imag) for point in (first, middle, last)]
