"""Where and when each purchase, shipment and run takes and gives goods."""

from dataclasses import dataclass

import numpy as np

from scxl.common.arrays import Floats, Ints
from scxl.network.network import Network, StockPoint
from scxl.network.scenario import Scenario


@dataclass(frozen=True)
class Leg:
    """Units that a row gives a stock point as it ends or, if negative, takes as it starts."""

    stock_point: int
    units: float


@dataclass(frozen=True, eq=False)
class Activity:
    legs: list[list[Leg]]
    ends: Ints
    """For each row and starting period, the period in which its goods appear."""
    yields: Floats | None = None
    """Likewise what multiplies those goods; None where that is always 1."""


class Layout:
    def __init__(self, scenario: Scenario) -> None:
        network, self.periods = scenario.network, scenario.periods
        self.stock_points: dict[StockPoint, int] = {}
        stock_point = self._stock_point
        self.stores = [stock_point(store.node, store.material) for store in network.inventory]
        self.markets = [stock_point(sale.customer, sale.material) for sale in scenario.markets]
        recipes: dict[str, list[tuple[str, float]]] = {}
        for part in network.recipes:
            if part.quantity:
                recipes.setdefault(part.recipe, []).append((part.material, part.quantity))

        buys = [[Leg(stock_point(offer.supplier, offer.material), 1.0)] for offer in network.supply]
        ships = [
            [
                Leg(stock_point(arc.origin, arc.material), -1.0),
                Leg(stock_point(arc.to, arc.material), 1.0),
            ]
            for arc in network.arcs
        ]
        runs = [
            [
                Leg(stock_point(line.plant, part), units)
                for part, units in recipes.get(line.recipe, ())
            ]
            for line in network.production
        ]
        yields = scenario["Production.yield"]
        self.activities = {
            "buy": Activity(buys, self._after(np.zeros((len(buys), self.periods)))),
            "ship": Activity(ships, self._after(scenario["Arcs.lead_time"])),
            "run": Activity(
                runs,
                self._after(scenario["Production.duration"]),
                yields if (yields != 1).any() else None,
            ),
        }

        arrivals = [
            (stock_point(goods.node, goods.material), max(goods.arrives, 1), goods.quantity)
            for goods in network.pipeline
            if goods.arrives <= self.periods and goods.scenario in (None, scenario.name)
        ]
        self.disposal_costs = self._disposal_costs(network)
        """By stock point, where goods may be scrapped."""
        self.pipeline = np.zeros((len(self.stock_points), self.periods))
        for place, period, quantity in arrivals:
            self.pipeline[place, period - 1] += quantity
        self.given = self.pipeline.copy()
        """What turns up whatever the plan: the pipeline, and the initial stock in period 1."""
        self.given[self.stores, 0] += [store.initial or 0.0 for store in network.inventory]

    def _disposal_costs(self, network: Network) -> dict[int, float]:
        costs = {row.material: row.disposal_cost for row in network.materials}
        sites = {node.node for node in network.nodes if node.type in ("plant", "warehouse")}
        return {
            k: cost
            for (node, material), k in self.stock_points.items()
            if node in sites and (cost := costs.get(material)) is not None
        }

    def _stock_point(self, node: str, material: str) -> int:
        return self.stock_points.setdefault((node, material), len(self.stock_points))

    def _after(self, spans: Floats) -> Ints:
        return spans.astype(np.int64) + np.arange(1, self.periods + 1)


def unit_costs(scenario: Scenario) -> dict[str, Floats]:
    """By activity, row and starting period."""
    in_transit = scenario["Arcs.holding_cost"] * scenario["Arcs.lead_time"]
    return {
        "buy": scenario["Supply.cost"],
        "ship": scenario["Arcs.cost"] + in_transit,
        "run": scenario["Production.cost"],
    }
