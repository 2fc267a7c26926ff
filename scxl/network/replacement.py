"""What a unit of each stock costs to replace, and the end penalty that follows from it.

The penalty is a little more than it costs, in the baseline, to rebuild the target in time. But it
stays below what the unit would earn from any order that is worth more than its replacement.
"""

import heapq
import math
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

import numpy as np

from scxl.common.arrays import Floats
from scxl.network.landed_cost import Ways
from scxl.network.layout import Layout
from scxl.network.network import Network
from scxl.network.scenario import apply_scenario
from scxl.schema import rows
from scxl.schema.settings import BASELINE

MARK_UP = 0.05
LEAST = 0.01
"""The penalty on stock that is free to replace, or cannot be: it only breaks ties."""
LOT_QUANTILES = (0, 0.25, 0.5, 0.75)
"""Targets are costed in a few sizes, since each size takes a walk through the network."""


class ReplacementCosts:
    def __init__(self, network: Network) -> None:
        self.baseline = apply_scenario(network, BASELINE)
        self.layout = Layout(self.baseline)
        self._ways = Ways(self.baseline, self.layout)
        self._targets = targets = self.baseline.end_terms()[0]
        self._usual_lot = float(np.median(targets[targets > 0])) if targets.any() else 1.0
        self._usual_costs = self._ways.costs(self._usual_lot, full_trucks=True)
        self._main_bears_all = np.where(self._ways.is_main, 1.0, self._ways.shares)
        self._unknown = np.full(len(self.layout.stock_points), np.inf)

    @cached_property
    def landed(self) -> Floats:
        """By stock point, in usual lots and full trucks; infinite where nothing can be brought."""
        return self._ways.in_time(self._usual_costs, self._main_bears_all, self._unknown)

    def of_stores(self) -> Floats:
        """By Inventory row; infinite where nothing can be brought."""
        return self.landed[self.layout.stores]

    def penalties(self) -> Floats:
        ways, stores = self._ways, self.layout.stores
        bought = ways.at_all(self._usual_costs, ways.shares, self._unknown)
        cheapest, dearest = self._elsewhere(bought, min), self._elsewhere(bought, max)
        on_hand = self._on_hand()
        lowest = ways.at_all(self._usual_costs, ways.shares, on_hand + cheapest)
        rebuilding = self._rebuilding(on_hand + dearest * (1 + MARK_UP) + LEAST)
        rebuilding = np.where(np.isfinite(rebuilding), rebuilding, dearest[stores])
        floor = np.minimum(np.where(np.isfinite(lowest), lowest, cheapest)[stores], rebuilding)
        holding = self.baseline["Inventory.holding_cost"]
        # Scarce capacity may have to begin the rebuilding early.
        mark_up = np.where(rebuilding > 0, MARK_UP * rebuilding, LEAST)
        wanted = rebuilding + mark_up + holding[:, :-1].sum(axis=1)
        earned = np.minimum(self._least_as_sold(floor), self._least_as_made(floor, lowest))
        halfway = (np.where(earned > rebuilding, rebuilding, floor) + earned) / 2
        # Closing stock pays holding in the last period, which an empty store is spared.
        return np.asarray(np.minimum(wanted, halfway) + holding[:, -1])

    def _rebuilding(self, known: Floats) -> Floats:
        """By Inventory row: the cost of a unit, where its target is brought there on its own."""
        ways, lots = self._ways, np.where(self._targets > 0, self._targets, self._usual_lot)
        found, costs, landed = np.full(len(lots), np.inf), None, self._unknown
        for lot in np.unique(np.quantile(lots, LOT_QUANTILES, method="lower")).tolist():
            before, costs = costs, ways.costs(lot, full_trucks=False) + ways.surcharges(lot)
            if before is None or not np.array_equal(before, costs):
                landed = ways.in_time(costs, self._main_bears_all, known)
            found = np.where(lots >= lot, landed[self.layout.stores], found)
        return found

    def _elsewhere(self, costs: Floats, pick: Callable[[list[float]], float]) -> Floats:
        """By stock point: its material's cost at the places where it has one, or else 0."""
        found = defaultdict(list)
        for (_, material), cost in zip(self.layout.stock_points, costs.tolist(), strict=True):
            if math.isfinite(cost):
                found[material].append(cost)
        picked = {material: pick(own) for material, own in found.items()}
        return np.array([picked.get(material, 0.0) for _, material in self.layout.stock_points])

    def _on_hand(self) -> Floats:
        """By stock point: what it costs to use goods that are there and cannot be bought.

        Those that nothing leads to are free. Those in a closed loop, such as a solvent, cost the
        run that recovers them. Every other stock point is infinite.
        """
        ways, known, recovery = self._ways, self._unknown, self._unknown.copy()
        gives = ways.gives
        each = ways.lasting(self._usual_costs)[gives.way] / np.maximum(gives.units, 1e-9)
        np.minimum.at(recovery, gives.stock_point, each)
        fed, worth = np.isfinite(recovery), np.nan_to_num(recovery, posinf=0.0)
        there, points = self.layout.given.any(axis=1), np.arange(len(worth))
        consumed = np.isin(points, ways.takes.stock_point[ways.kind[ways.takes.way] == "run"])
        for kind in (~fed, consumed):
            lacking = np.isinf(ways.at_all(self._usual_costs, ways.shares, known))
            known = np.where(there & kind & lacking, worth, known)
        return known

    @cached_property
    def _prices(self) -> dict[int, Floats]:
        """By stock point of a customer: the prices of its orders and forecasts."""
        scenario, found = self.baseline, defaultdict(set)
        for order in scenario.orders:
            found[order.market].add(float(order.price[order.first - 1]))
        for market, period in np.argwhere(scenario.forecast > 0).tolist():
            found[market].add(float(scenario.forecast_price[market, period]))
        return {self.layout.markets[k]: np.array(list(own)) for k, own in found.items()}

    def _least_as_sold(self, floor: Floats) -> Floats:
        """By Inventory row: the least price, after freight, of the sales that top its floor."""
        ways, onward = self._ways, defaultdict(list)
        freights = ways.lasting(self._usual_costs)[ways.kind == "ship"].tolist()
        for (origin, to), cost in zip(self.layout.activities["ship"].legs, freights, strict=True):
            onward[origin.stock_point].append((to.stock_point, cost))
        least = np.full(len(floor), np.inf)
        for k, store in enumerate(self.layout.stores):
            reached = _freights_from(store, onward).items()
            nets = [self._prices[to] - cost for to, cost in reached if to in self._prices]
            net = np.concatenate([[np.inf], *nets])
            least[k] = net[net > floor[k] * (1 + 1e-9)].min()
        return least

    def _least_as_made(self, floor: Floats, lowest: Floats) -> Floats:
        """Likewise for the sales of what is made from it, whose inputs share the margin by cost."""
        ways, ratio, margin = self._ways, self._unknown.copy(), self._unknown.copy()
        for market, prices in self._prices.items():
            price = prices[prices > lowest[market] * (1 + 1e-9)].min(initial=np.inf)
            if math.isfinite(price):
                margin[market] = price - lowest[market]
                ratio[market] = price / lowest[market] if lowest[market] else np.inf
        ships = ways.kind == "ship"
        ratios, margins = (
            ways.upstream(np.minimum(own, ways.upstream(own, ships)), ways.kind == "run")
            for own in (ratio, margin)
        )
        stores = self.layout.stores
        free = np.where(np.isinf(margins), np.inf, np.minimum(margins * LEAST, 2 * LEAST))[stores]
        return np.where(floor > 0, np.where(floor > 0, floor, 1.0) * ratios[stores], free)


def with_replacement_penalties(network: Network) -> tuple[rows.Inventory, ...]:
    """The Inventory rows, with an end penalty in each that had none."""
    if all(store.end_penalty is not None for store in network.inventory):
        return network.inventory
    penalties = ReplacementCosts(network).penalties().tolist()
    return tuple(
        replace(store, end_penalty=float(f"{penalty:.6g}")) if store.end_penalty is None else store
        for store, penalty in zip(network.inventory, penalties, strict=True)
    )


def _freights_from(start: int, onward: dict[int, list[tuple[int, float]]]) -> dict[int, float]:
    """The least freight to each stock point that can be reached."""
    found: dict[int, float] = {}
    waiting = [(0.0, start)]
    while waiting:
        cost, point = heapq.heappop(waiting)
        if point not in found:
            found[point] = cost
            for to, freight in onward.get(point, ()):
                heapq.heappush(waiting, (cost + freight, to))
    return found
