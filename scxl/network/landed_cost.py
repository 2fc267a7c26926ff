"""What it costs to buy, make and ship a unit to each stock point, the cheapest way."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from scxl.common.arrays import Bools, Floats, Ints
from scxl.network.lanes import lane_of_arcs
from scxl.network.layout import Layout, unit_costs
from scxl.network.scenario import Scenario
from scxl.network.usage import draws

MOST_PASSES = 30
"""Of steps that take no time, within one period."""

_TABLES = {"buy": "Supply", "ship": "Arcs", "run": "Production"}


@dataclass(frozen=True, eq=False)
class Legs:
    """What the ways take, or give: an entry for each way and stock point."""

    way: Ints
    stock_point: Ints
    units: Floats


class Ways:
    """Every purchase, shipment and run in one list. Costs are by way and starting period."""

    def __init__(self, scenario: Scenario, layout: Layout) -> None:
        self.scenario, self.layout = scenario, layout
        self.ends = np.vstack([layout.activities[name].ends for name in _TABLES])
        counts = [len(layout.activities[name].legs) for name in _TABLES]
        self.kind = np.repeat(list(_TABLES), counts)
        self._open = np.vstack([scenario[f"{table}.capacity"] > 0 for table in _TABLES.values()])
        self._last_open = scenario.periods - 1 - np.argmax(self._open[:, ::-1], axis=1)
        yields = np.ones(self.ends.shape)
        yields[self.kind == "run"] = scenario["Production.yield"]
        net: dict[tuple[int, int], list[float]] = defaultdict(lambda: [0.0, 0.0])
        for way, legs in enumerate(k for name in _TABLES for k in layout.activities[name].legs):
            for leg in legs:
                net[way, leg.stock_point][leg.units > 0] += abs(leg.units)
        ways, points = np.array(list(net), dtype=np.int64).reshape(-1, 2).T
        taken, made = np.reshape(list(net.values()), (-1, 2)).T
        gained = made[:, None] * yields[ways] - taken[:, None]  # A recycle counts net.
        gives, usually = made > taken, gained[np.arange(len(ways)), self._last_open[ways]]
        takes = ~gives & (usually < 0)
        self.takes = Legs(ways[takes], points[takes], -usually[takes])
        self.gives = Legs(ways[gives], points[gives], usually[gives])
        self._gained = gained[gives]
        self.shares = self._shares_of_value()
        """For each leg that gives: its share of the cost of a run with several outputs."""
        largest = np.zeros(len(self.kind))
        np.maximum.at(largest, self.gives.way, self.shares)
        self.is_main = self.shares >= largest[self.gives.way]

    def costs(self, lot: float, *, full_trucks: bool) -> Floats:
        """Of a unit, where each setup and dispatch serves a lot of this size."""
        scenario, costs = self.scenario, unit_costs(self.scenario)
        for name, fixed, least in (
            ("ship", "Arcs.fixed_cost", "Arcs.min_shipment"),
            ("run", "Production.setup_cost", "Production.min_run"),
        ):
            served = np.clip(scenario[least], lot, scenario[f"{_TABLES[name]}.capacity"])
            costs[name] = costs[name] + scenario[fixed] / np.where(served > 0, served, 1.0)
        holds = np.where(scenario["Lanes.truck_size"] > 0, scenario["Lanes.truck_size"], np.inf)
        for k, lane in lane_of_arcs(scenario.network).items():
            trucks = scenario.network.size_of(scenario.network.arcs[k].material) / holds[lane]
            trucks = trucks if full_trucks else np.ceil(trucks * lot) / lot
            costs["ship"][k] += scenario["Lanes.truck_cost"][lane] * trucks
        return np.where(self._open, np.vstack([costs[name] for name in _TABLES]), np.inf)

    def surcharges(self, lot: float) -> Floats:
        """What a unit may cost on top: overtime, opening a resource, and scrapping by-products."""
        scenario, extra = self.scenario, np.zeros(self.ends.shape)
        overtime = scenario["Resources.overtime_cost"] * (scenario["Resources.overtime"] > 0)
        first = {name: int(np.argmax(self.kind == name)) for name in _TABLES if len(self.kind)}
        for (name, row), own in draws(scenario).items():
            span = scenario["Arcs.lead_time" if name == "ship" else "Production.duration"][row]
            for resource, draw in own.items():
                busy = np.clip(span, 1, scenario.periods if draw.during else 1)
                use = draw.at_start + draw.during * busy + draw.setup / lot
                opening = scenario["Resources.fixed_cost"][resource] * busy / lot
                extra[first[name] + row] += overtime[resource] * use + opening
        scrap = [self.layout.disposal_costs.get(k, 0.0) for k in self.gives.stock_point.tolist()]
        waste = np.maximum(self.gives.units, 0) * scrap * ~self.is_main
        return np.asarray(extra + np.bincount(self.gives.way, waste, len(extra))[:, None])

    def lasting(self, costs: Floats) -> Floats:
        """Each way's cost in the last period in which it is open."""
        return np.asarray(costs[np.arange(len(costs)), self._last_open])

    def at_all(self, costs: Floats, shares: Floats, known: Floats) -> Floats:
        """By stock point, however long it takes. `known` is the worth of goods that are there."""
        units, ends = self.gives.units[:, None], np.ones((len(costs), 1), dtype=np.int64)
        return self._walk(self.lasting(costs)[:, None], shares, known, units, ends)

    def in_time(self, costs: Floats, shares: Floats, known: Floats) -> Floats:
        """By stock point, to have it there when the horizon ends; failing that, at all."""
        found = self._walk(costs, shares, known, self._gained, self.ends)
        return np.where(np.isfinite(found), found, self.at_all(costs, shares, known))

    def upstream(self, values: Floats, first_step: Bools) -> Floats:
        """By stock point: the least value of any that its goods can get to, by one of these ways
        and then any."""
        found = np.full(len(values), np.inf)
        is_open = self._open.any(axis=1)
        for _ in range(len(values)):
            passed_on, entered = (np.full(len(self.kind), np.inf) for _ in range(2))
            np.minimum.at(passed_on, self.gives.way, found[self.gives.stock_point])
            np.minimum.at(entered, self.gives.way, values[self.gives.stock_point])
            least = np.minimum(passed_on, np.where(first_step, entered, np.inf))
            before = found.copy()
            np.minimum.at(
                found, self.takes.stock_point, np.where(is_open, least, np.inf)[self.takes.way]
            )
            if np.array_equal(before, found):
                break
        return found

    def _walk(
        self, costs: Floats, shares: Floats, known: Floats, units: Floats, ends: Ints
    ) -> Floats:
        periods, stores, takes, gives = costs.shape[1], self.layout.stores, self.takes, self.gives
        best = np.repeat(known[:, None], periods + 1, axis=1)
        holding = self.scenario["Inventory.holding_cost"]
        for t in range(periods):
            if t:
                kept = best[stores, t - 1] + holding[:, t - 1]
                best[stores, t] = np.minimum(best[stores, t], kept)
            arrives = np.minimum(ends[gives.way, t], periods + 1) - 1
            for _ in range(MOST_PASSES):
                before = best[:, t].copy()
                inputs = np.bincount(takes.way, takes.units * before[takes.stock_point], len(costs))
                spent = (costs[:, t] + inputs)[gives.way]
                can = np.isfinite(spent) & (units[:, t] > 0)
                each = spent[can] * shares[can] / units[can, t]
                np.minimum.at(best, (gives.stock_point[can], arrives[can]), each)
                if np.array_equal(before, best[:, t]):
                    break
        return best[:, periods - 1]

    def _shares_of_value(self) -> Floats:
        """By what the outputs sell for; by quantity where none of them leads to a sale."""
        worth, gives = _selling_values(self.scenario), self.gives
        by_point = np.array([worth.get(material, 0.0) for _, material in self.layout.stock_points])
        units = np.maximum(gives.units, 0)
        values = units * by_point[gives.stock_point]
        values = np.where(np.bincount(gives.way, values)[gives.way] > 0, values, units)
        whole = np.bincount(gives.way, values)[gives.way]
        return np.asarray(values / np.where(whole > 0, whole, 1.0))


def _selling_values(scenario: Scenario) -> dict[str, float]:
    """By material: its best price or, if it has none, the most that is made of a unit sells for."""
    network = scenario.network
    worth: dict[str, float] = {}
    for rows in (network.sales, network.orders):
        for row in rows:
            if row.price:
                worth[row.material] = max(worth.get(row.material, 0.0), row.price)
    while True:
        output: dict[str, float] = defaultdict(float)
        for part in network.recipes:
            output[part.recipe] += max(part.quantity, 0) * worth.get(part.material, 0.0)
        inputs: dict[str, float] = {}
        for part in network.recipes:
            if part.quantity < 0 and output[part.recipe] and part.material not in worth:
                each = output[part.recipe] / -part.quantity
                inputs[part.material] = max(inputs.get(part.material, 0.0), each)
        if not inputs:
            return worth
        worth |= inputs
