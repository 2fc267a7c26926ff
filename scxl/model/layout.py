"""Where and when each purchase, shipment and run takes and gives goods."""

from dataclasses import dataclass

import numpy as np

from scxl.inputs.disruptions import Floats
from scxl.inputs.scenario import Scenario
from scxl.model.family import Ints

Spot = tuple[str, str]
"""A node and a material."""


@dataclass(frozen=True)
class Leg:
    """Units that a row gives to a spot when it ends or, if negative, takes when it starts."""

    spot: int
    units: float


@dataclass(frozen=True, eq=False)
class Activity:
    legs: list[list[Leg]]
    ends: Ints
    """For each row and starting period, the period in which its goods appear."""


class Layout:
    def __init__(self, scenario: Scenario) -> None:
        network, self.periods = scenario.network, scenario.periods
        self.spots: dict[Spot, int] = {}
        spot = self._spot
        self.stores = [spot(store.node, store.material) for store in network.inventory]
        self.markets = [spot(sale.customer, sale.material) for sale in scenario.markets]
        recipes: dict[str, list[tuple[str, float]]] = {}
        for part in network.recipes:
            if part.quantity:
                recipes.setdefault(part.recipe, []).append((part.material, part.quantity))

        buys = [[Leg(spot(offer.supplier, offer.material), 1.0)] for offer in network.supply]
        ships = [
            [Leg(spot(arc.origin, arc.material), -1.0), Leg(spot(arc.to, arc.material), 1.0)]
            for arc in network.arcs
        ]
        runs = [
            [Leg(spot(line.plant, part), units) for part, units in recipes.get(line.recipe, ())]
            for line in network.production
        ]
        self.activities = {
            "buy": Activity(buys, self._after(np.zeros((len(buys), self.periods)))),
            "ship": Activity(ships, self._after(scenario["Arcs.lead_time"])),
            "run": Activity(runs, self._after(scenario["Production.duration"])),
        }

        arrivals = [
            (spot(goods.node, goods.material), max(goods.arrives, 1), goods.quantity)
            for goods in network.pipeline
            if goods.arrives <= self.periods
        ]
        self.pipeline = np.zeros((len(self.spots), self.periods))
        for place, period, quantity in arrivals:
            self.pipeline[place, period - 1] += quantity
        self.given = self.pipeline.copy()
        """What turns up whatever the plan: the pipeline, and the initial stock in period 1."""
        self.given[self.stores, 0] += [store.initial or 0.0 for store in network.inventory]

    def matches(self, other: "Layout") -> bool:
        return (
            self.spots == other.spots
            and self.stores == other.stores
            and np.array_equal(self.given, other.given)
            and all(
                mine.legs == theirs.legs and np.array_equal(mine.ends, theirs.ends)
                for mine, theirs in zip(
                    self.activities.values(), other.activities.values(), strict=True
                )
            )
        )

    def _spot(self, node: str, material: str) -> int:
        return self.spots.setdefault((node, material), len(self.spots))

    def _after(self, spans: Floats) -> Ints:
        return spans.astype(np.int64) + np.arange(1, self.periods + 1)
