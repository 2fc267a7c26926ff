"""Where and when each purchase, shipment and run takes and gives goods."""

from dataclasses import dataclass

import numpy as np

from scxl.common.arrays import Floats, Ints
from scxl.network.network import StockPoint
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
        self.activities = {
            "buy": Activity(buys, self._after(np.zeros((len(buys), self.periods)))),
            "ship": Activity(ships, self._after(scenario["Arcs.lead_time"])),
            "run": Activity(runs, self._after(scenario["Production.duration"])),
        }

        arrivals = [
            (stock_point(goods.node, goods.material), max(goods.arrives, 1), goods.quantity)
            for goods in network.pipeline
            if goods.arrives <= self.periods
        ]
        self.pipeline = np.zeros((len(self.stock_points), self.periods))
        for place, period, quantity in arrivals:
            self.pipeline[place, period - 1] += quantity
        self.given = self.pipeline.copy()
        """What turns up whatever the plan: the pipeline, and the initial stock in period 1."""
        self.given[self.stores, 0] += [store.initial or 0.0 for store in network.inventory]

    def _stock_point(self, node: str, material: str) -> int:
        return self.stock_points.setdefault((node, material), len(self.stock_points))

    def _after(self, spans: Floats) -> Ints:
        return spans.astype(np.int64) + np.arange(1, self.periods + 1)
