"""How goods can flow at best: capacities aside, and with every disruption that helps in force.

What cannot be done here cannot be done in any scenario, so a caution drawn from it is never wrong.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from heapq import heapify, heappop, heappush

import numpy as np

from scxl.network.disruptions import changed, whole_periods
from scxl.network.network import Network, StockPoint
from scxl.network.selection import select
from scxl.schema import rows

Labels = dict[StockPoint, float]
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
    needs: tuple[str, ...]
    net: Mapping[str, float]
    """Made less consumed, per unit run."""

    @property
    def makes(self) -> list[str]:
        return [material for material, quantity in self.net.items() if quantity > 0]


class BestCase:
    def __init__(self, network: Network) -> None:
        self.network = network
        self.links: dict[StockPoint, list[Link]] = defaultdict(list)
        arcs = network.arcs
        times, costs = self._lowest("Arcs.lead_time", arcs), self._lowest("Arcs.cost", arcs)
        for k in self._open("Arcs.capacity", arcs):
            link = Link(arcs[k].to, whole_periods(times[k]), costs[k])
            self.links[arcs[k].origin, arcs[k].material].append(link)
        supply = network.supply
        costs = self._lowest("Supply.cost", supply)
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

    def _lowest(self, what: str, among: Sequence[rows.Row]) -> list[float]:
        column = what.partition(".")[2]
        return self.extreme(what, among, (getattr(r, column) or 0 for r in among), highest=False)

    def _open(
        self, what: str, among: Sequence[rows.Arc | rows.Supply | rows.Production]
    ) -> list[int]:
        limits = (math.inf if row.capacity is None else row.capacity for row in among)
        return [k for k, most in enumerate(self.extreme(what, among, limits, highest=True)) if most]

    def _processes(self) -> list[Process]:
        recipes = defaultdict(list)
        for line in self.network.recipes:
            recipes[line.recipe].append(line)
        runs = self.network.production
        times, costs = (
            self._lowest("Production.duration", runs),
            self._lowest("Production.cost", runs),
        )
        processes = []
        for k in self._open("Production.capacity", runs):
            lines, time = recipes[runs[k].recipe], whole_periods(times[k])
            net: dict[str, float] = defaultdict(float)
            for line in lines:
                net[line.material] += line.quantity
            # What comes back at once, and in full, need not be there to begin with.
            needs = [i.material for i in lines if i.quantity < 0 and (time or net[i.material] < 0)]
            processes.append(Process(runs[k].plant, time, costs[k], tuple(needs), dict(net)))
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


def _by_material(seeds: Iterable[tuple[StockPoint, float]]) -> dict[str, dict[str, float]]:
    lowest: dict[str, dict[str, float]] = defaultdict(dict)
    for (node, material), value in seeds:
        if value < math.inf:
            lowest[material][node] = min(value, lowest[material].get(node, math.inf))
    return lowest
