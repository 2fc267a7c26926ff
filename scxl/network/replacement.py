"""What a unit of each stock costs to replace, and the end penalty that follows from it.

The cost is that of the cheapest way in the baseline to buy, make and ship a unit and have it there
when the horizon ends. The penalty is a little more, so that rebuilding pays even where it must
begin early, but it leaves every profitable order at least half its margin.
"""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from scxl.common.arrays import Floats, Ints
from scxl.network.lanes import lane_of_arcs
from scxl.network.layout import Layout, unit_costs
from scxl.network.network import Network
from scxl.network.scenario import Scenario, apply_scenario
from scxl.schema import rows
from scxl.schema.settings import BASELINE

MARK_UP = 0.05
LEAST = 0.01
"""The penalty on stock that is free to replace, or cannot be: it only breaks ties."""
MOST_PASSES = 30
"""Of steps that take no time, within one period."""

_TABLES = {"buy": "Supply", "ship": "Arcs", "run": "Production"}


class ReplacementCosts:
    def __init__(self, network: Network) -> None:
        self.baseline = apply_scenario(network, BASELINE)
        self.layout = Layout(self.baseline)
        ways = _Ways(self.baseline, self.layout)
        in_time, at_all = ways.cheapest(in_time=True), ways.cheapest(in_time=False)
        self.landed = np.where(np.isfinite(in_time), in_time, at_all)
        """By stock point; infinite where nothing can be brought."""
        self._at_all = at_all

    def of_stores(self) -> Floats:
        """By Inventory row; infinite where nothing can be brought."""
        return self.landed[self.layout.stores]

    def penalties(self) -> Floats:
        costs, stores = self.of_stores(), self.baseline.network.inventory
        dearest: dict[str, float] = defaultdict(float)
        for (_, material), k in self.layout.stock_points.items():
            if math.isfinite(self.landed[k]):
                dearest[material] = max(dearest[material], self.landed[k])
        costs = np.where(np.isfinite(costs), costs, [dearest[store.material] for store in stores])
        holding = self.baseline["Inventory.holding_cost"]
        wanted = MARK_UP * costs + holding[:, :-1].sum(axis=1)
        margin, least_price = self._thinnest_margin()
        extra = np.where(
            costs > 0, np.minimum(wanted, costs * margin / 2), min(LEAST, least_price / 2)
        )
        # Closing stock pays holding in the last period, which an empty store is spared.
        return costs + holding[:, -1] + extra

    def _thinnest_margin(self) -> tuple[float, float]:
        """Of the sales that earn more than they cost: the least share by which, the least price."""
        scenario = self.baseline
        sales = [(order.market, order.price[order.first - 1]) for order in scenario.orders]
        sales += [
            (k, scenario.forecast_price[k].min())
            for k in np.flatnonzero(scenario.forecast.any(axis=1)).tolist()
        ]
        gainful = [
            (price, cost)
            for market, price in sales
            if price > (cost := self._at_all[self.layout.markets[market]])
        ]
        margins = (price / cost - 1 for price, cost in gainful if cost)
        return min(margins, default=1e9), min((price for price, _ in gainful), default=math.inf)


def with_replacement_penalties(network: Network) -> tuple[rows.Inventory, ...]:
    """The Inventory rows, with an end penalty in each that had none."""
    if all(store.end_penalty is not None for store in network.inventory):
        return network.inventory
    penalties = ReplacementCosts(network).penalties().tolist()
    return tuple(
        replace(store, end_penalty=float(f"{penalty:.6g}")) if store.end_penalty is None else store
        for store, penalty in zip(network.inventory, penalties, strict=True)
    )


class _Ways:
    """Every purchase, shipment and run in one list, with what each takes and gives."""

    def __init__(self, scenario: Scenario, layout: Layout) -> None:
        self.scenario, self.layout = scenario, layout
        costs = _with_fixed_costs(scenario)
        self.cost = np.vstack(
            [
                np.where(scenario[f"{table}.capacity"] > 0, costs[name], np.inf)
                for name, table in _TABLES.items()
            ]
        )
        self.ends = np.vstack([layout.activities[name].ends for name in _TABLES])
        self.yields = np.ones(self.cost.shape)
        self.yields[len(self.cost) - len(scenario["Production.yield"]) :] = scenario[
            "Production.yield"
        ]
        net: dict[tuple[int, int], float] = defaultdict(float)
        for way, legs in enumerate(
            legs for name in _TABLES for legs in layout.activities[name].legs
        ):
            for leg in legs:
                net[way, leg.stock_point] += leg.units
        self.takes = _legs({key: -units for key, units in net.items() if units < 0})
        self.gives = _legs({key: units for key, units in net.items() if units > 0})

    def cheapest(self, *, in_time: bool) -> Floats:
        """By stock point, at the end of the horizon; or, ignoring time, at the last open rates."""
        if not in_time:
            last_open = self.cost.shape[1] - 1 - np.argmax(np.isfinite(self.cost)[:, ::-1], axis=1)
            cost, yields = (
                a[np.arange(len(a)), last_open][:, None] for a in (self.cost, self.yields)
            )
            return self._walk(cost, yields, np.ones(cost.shape, dtype=np.int64))
        return self._walk(self.cost, self.yields, self.ends)

    def _walk(self, cost: Floats, yields: Floats, ends: Ints) -> Floats:
        periods, stores = cost.shape[1], self.layout.stores
        best = np.full((len(self.layout.stock_points), periods + 1), np.inf)
        (taker, taken, needed), (giver, given, made) = self.takes, self.gives
        holding = self.scenario["Inventory.holding_cost"]
        for t in range(periods):
            if t:
                best[stores, t] = np.minimum(
                    best[stores, t], best[stores, t - 1] + holding[:, t - 1]
                )
            arrives, units = np.minimum(ends[giver, t], periods + 1) - 1, made * yields[giver, t]
            for _ in range(MOST_PASSES):
                before = best[:, t].copy()
                spent = cost[:, t] + np.bincount(taker, needed * before[taken], len(cost))
                each = np.divide(
                    spent[giver], units, out=np.full(len(units), np.inf), where=units > 0
                )
                np.minimum.at(best, (given, arrives), each)
                if np.array_equal(before, best[:, t]):
                    break
        return best[:, periods - 1]


def _legs(units: Mapping[tuple[int, int], float]) -> tuple[Ints, Ints, Floats]:
    way, stock_point = np.array(list(units), dtype=np.int64).reshape(-1, 2).T
    return way, stock_point, np.array(list(units.values()), dtype=float)


def _with_fixed_costs(scenario: Scenario) -> dict[str, Floats]:
    """A truck is taken to be full, and a setup or a dispatch to serve a usual target."""
    network, costs = scenario.network, unit_costs(scenario)
    targets = scenario.end_terms()[0]
    usual = float(np.median(targets[targets > 0])) if targets.any() else 1.0
    for name, fixed, least in (
        ("ship", "fixed_cost", "min_shipment"),
        ("run", "setup_cost", "min_run"),
    ):
        table = _TABLES[name]
        lot = np.minimum(
            np.maximum(scenario[f"{table}.{least}"], usual), scenario[f"{table}.capacity"]
        )
        costs[name] = costs[name] + scenario[f"{table}.{fixed}"] / np.where(lot > 0, lot, 1.0)
    size = scenario["Lanes.truck_size"]
    per_size = scenario["Lanes.truck_cost"] / np.where(size > 0, size, np.inf)
    for k, lane in lane_of_arcs(network).items():
        costs["ship"][k] += per_size[lane] * network.size_of(network.arcs[k].material)
    return costs
