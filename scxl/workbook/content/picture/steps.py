"""How far along the chain each site lies."""

from collections import defaultdict, deque
from collections.abc import Mapping, Sequence
from graphlib import TopologicalSorter

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from scxl.schema import rows
from scxl.workbook.content.picture.trouble import DrawnRoute


def steps_of(nodes: Sequence[rows.Node], routes: Sequence[DrawnRoute]) -> dict[str, int]:
    """From 0. Every route leads to a later step, unless it is part of a loop."""
    loop, depth = _loops(nodes, routes), _depths(nodes, routes)
    fed_by: dict[str, list[str]] = {node.node: [] for node in nodes}
    for origin, to in routes:
        if loop[origin] != loop[to] or depth[origin] < depth[to]:
            fed_by[to].append(origin)
    step: dict[str, int] = {}
    for name in TopologicalSorter(fed_by).static_order():
        step[name] = max((step[origin] + 1 for origin in fed_by[name]), default=0)
    return step


def _loops(nodes: Sequence[rows.Node], routes: Sequence[DrawnRoute]) -> Mapping[str, int]:
    """Sites share a number if goods can go from each to the other."""
    position = {node.node: k for k, node in enumerate(nodes)}
    ends = np.array([(position[a], position[b]) for a, b in routes], dtype=np.int32).reshape(-1, 2)
    graph = coo_array((np.ones(len(ends)), tuple(ends.T)), shape=(len(nodes), len(nodes)))
    return dict(zip(position, connected_components(graph, connection="strong")[1], strict=True))


def _depths(nodes: Sequence[rows.Node], routes: Sequence[DrawnRoute]) -> Mapping[str, int]:
    """The fewest routes from a source."""
    feeds, fed = defaultdict(list), {to for _, to in routes}
    for origin, to in routes:
        feeds[origin].append(to)
    names = [node.node for node in sorted(nodes, key=lambda n: rows.NODE_TYPES.index(n.type))]
    depth: dict[str, int] = {}
    # A loop that nothing feeds has no source, so any site not reached yet starts a search.
    for starts in ([name for name in names if name not in fed], *([name] for name in names)):
        queue = deque(name for name in starts if name not in depth)
        depth.update(dict.fromkeys(queue, 0))
        while queue:
            name = queue.popleft()
            for to in feeds[name]:
                if to not in depth:
                    depth[to] = depth[name] + 1
                    queue.append(to)
    return depth
