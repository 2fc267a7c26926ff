"""How goods can flow at best: capacities aside, and with every disruption that helps in force.

What cannot be done here cannot be done in any scenario, so a caution drawn from it is never wrong.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from heapq import heapify, heappop, heappush

import numpy as np

from scxl.network.closures import Closures
from scxl.network.disruptions import applies, changed, whole_periods
from scxl.network.lanes import lane_of_arcs
from scxl.network.network import Network, StockPoint
from scxl.network.one_offs import OneOffs
from scxl.network.selection import select
from scxl.schema import rows
from scxl.schema.news import SITE_CLOSED
from scxl.schema.tables import DISRUPTABLE

Labels = dict[StockPoint, float]
Limited = rows.Arc | rows.Supply | rows.Production
MOST_ROUNDS = 30
"""Each round looks one recipe further up, and gives a bound that holds if it is the last."""


@dataclass(frozen=True)
class Link:
    to: str
    time: float
    cost: float


@dataclass(frozen=True)
class Process:
    """A recipe at a plant."""

    plant: str
    time: float
    cost: float
    capacity: float
    needs: tuple[str, ...]
    net: Mapping[str, float]
    """Made less consumed, per unit run."""

    @property
    def makes(self) -> list[str]:
        return [material for material, quantity in self.net.items() if quantity > 0]


class BestCase:
    def __init__(self, network: Network) -> None:
        self.network = network
        every = _with_one_offs(network)
        self.dues = [
            [order.due for order in alike] for alike in zip(*(n.orders for n in every), strict=True)
        ]
        """By order: when it falls due in the various scenarios."""
        self.arrivals = list(zip(*(n.pipeline for n in every), strict=True))
        """By Pipeline row: what the various scenarios make of it."""
        self.pipeline = [
            replace(a[0], arrives=min(g.arrives for g in a), quantity=max(g.quantity for g in a))
            for a in self.arrivals
        ]
        self.opening = [
            max(store.initial or 0.0 for store in alike)
            for alike in zip(*(n.inventory for n in every), strict=True)
        ]
        self.links: dict[StockPoint, list[Link]] = defaultdict(list)
        arcs = network.arcs
        times, costs = self._of_arcs("lead_time"), self._of_arcs("cost")
        for k in self._open("Arcs.capacity", arcs):
            link = Link(arcs[k].to, whole_periods(times[k]), costs[k])
            self.links[arcs[k].origin, arcs[k].material].append(link)
        supply = network.supply
        costs = self.lowest("Supply.cost", supply)
        self.offers: Labels = {
            (supply[k].supplier, supply[k].material): costs[k]
            for k in self._open("Supply.capacity", supply)
        }
        self.processes = self._processes()

    def least(
        self,
        seeds: Iterable[tuple[StockPoint, float]],
        weight: Callable[[Link], float],
        outputs: Callable[[Process, Labels], Iterable[tuple[str, float]]],
    ) -> Labels:
        """A lower bound on a time or a cost at each point that goods can get to.

        It starts as if every recipe had its inputs, and raises the bounds round by round. Working
        up from the sources would miss a recycle that feeds itself within a period.
        """
        given = list(seeds)
        labels: Labels = {(s.plant, material): 0.0 for s in self.processes for material in s.needs}
        labels |= {(s.plant, material): 0.0 for s in self.processes for material in s.net}
        before: dict[str, dict[str, float]] = {}
        spread: dict[str, Labels] = {}
        for _ in range(MOST_ROUNDS):
            made = [
                ((s.plant, m), value) for s in self.processes for m, value in outputs(s, labels)
            ]
            starts = _by_material([*given, *made])
            if starts == before:
                return labels if spread else {}
            spread = {
                material: spread[material]
                if nodes == before.get(material)
                else self._spread(material, nodes, weight)
                for material, nodes in starts.items()
            }
            labels = {
                stock_point: value
                for found in spread.values()
                for stock_point, value in found.items()
            }
            before = starts
        return labels

    def extreme(
        self, what: str, among: Sequence[rows.Row], values: Iterable[float], *, highest: bool
    ) -> list[float]:
        """The lowest or highest that any choice of disruptions can make of each value."""
        found = np.fromiter(values, float)
        better = np.maximum if highest else np.minimum
        table = "Orders" if what == "Sales.price" else what.partition(".")[0]
        for row in self.network.disruptions:
            if row.active and row.what == what:
                picked = select(self.network, row, table, among)
                after = changed(row, found[picked], np.ones(len(picked)))
                found[picked] = better(found[picked], after)
        return [float(value) for value in found]

    def _of_arcs(self, column: str) -> list[float]:
        """A lane's own figure changes before its arcs take it."""
        network = self.network
        typed = [getattr(arc, column) or 0.0 for arc in network.arcs]
        of_lanes = self.lowest(f"Lanes.{column}", network.lanes)
        for k, lane in lane_of_arcs(network).items():
            if column in (arc := network.arcs[k]).sources:
                size = network.size_of(arc.material) if column == "cost" else 1.0
                typed[k] = min(typed[k], of_lanes[lane] * size)
        return self.extreme(f"Arcs.{column}", network.arcs, typed, highest=False)

    def lowest(self, what: str, among: Sequence[rows.Row]) -> list[float]:
        column = DISRUPTABLE[what].attribute
        return self.extreme(what, among, (getattr(r, column) or 0 for r in among), highest=False)

    def capacities(self, what: str, among: Sequence[Limited]) -> list[float]:
        limits = (math.inf if row.capacity is None else row.capacity for row in among)
        return self.extreme(what, among, limits, highest=True)

    def _open(self, what: str, among: Sequence[Limited]) -> list[int]:
        return [k for k, most in enumerate(self.capacities(what, among)) if most]

    def _processes(self) -> list[Process]:
        recipes = defaultdict(list)
        for line in self.network.recipes:
            recipes[line.recipe].append(line)
        runs = self.network.production
        times, costs = (
            self.lowest("Production.duration", runs),
            self.lowest("Production.cost", runs),
        )
        typed = (1.0 if run.yield_ is None else run.yield_ for run in runs)
        yields = self.extreme("Production.yield", runs, typed, highest=True)
        limits = self.capacities("Production.capacity", runs)
        processes = []
        for k in self._open("Production.capacity", runs):
            lines, time = recipes[runs[k].recipe], whole_periods(times[k])
            net: dict[str, float] = defaultdict(float)
            for line in lines:
                net[line.material] += line.quantity * (yields[k] if line.quantity > 0 else 1)
            # What comes back at once, and in full, need not be there to begin with.
            needs = [i.material for i in lines if i.quantity < 0 and (time or net[i.material] < 0)]
            processes.append(
                Process(runs[k].plant, time, costs[k], limits[k], tuple(needs), dict(net))
            )
        return processes

    def _spread(
        self, material: str, starts: Mapping[str, float], weight: Callable[[Link], float]
    ) -> Labels:
        """Dijkstra's shortest paths."""
        found: Labels = {}
        waiting = [(value, node) for node, value in starts.items()]
        heapify(waiting)
        while waiting:
            value, node = heappop(waiting)
            if (node, material) not in found:
                found[node, material] = value
                for link in self.links.get((node, material), ()):
                    heappush(waiting, (value + weight(link), link.to))
        return found


def _with_one_offs(network: Network) -> list[Network]:
    """Each scenario's dates, goods under way and opening stock; those left as typed stand once."""
    found = {}
    for name in network.scenarios:
        live = [row for row in network.disruptions if applies(row, name)]
        closures = Closures(network, [row for row in live if row.what == SITE_CLOSED])
        written = OneOffs(network, name, live, closures).network
        found[id(written)] = written
    return list(found.values())


def _by_material(seeds: Iterable[tuple[StockPoint, float]]) -> dict[str, dict[str, float]]:
    lowest: dict[str, dict[str, float]] = defaultdict(dict)
    for (node, material), value in seeds:
        if value < math.inf:
            lowest[material][node] = min(value, lowest[material].get(node, math.inf))
    return lowest
