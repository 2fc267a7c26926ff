"""A solution as amounts and money, by table row and period."""

from functools import cached_property

import numpy as np

from scxl.common.arrays import Floats
from scxl.model.rules import flows, lanes, stability, stock
from scxl.network.layout import unit_costs
from scxl.network.usage import use_by
from scxl.results.orders import outcomes
from scxl.solve.solution import Solution

OVERLOAD = 1e-6
"""The share of a truck that is only the solver's rounding."""

FIXED_COST_OF = {"ship": "Arcs.fixed_cost", "run": "Production.setup_cost"}


class Plan:
    def __init__(self, solution: Solution) -> None:
        self.solution = solution
        self.scenario = solution.data.scenario
        self.network = self.scenario.network
        self.layout = solution.data.layout
        self.amounts = {
            name: solution.series(name, len(self.network.rows_of(table)))
            for name, table in {**flows.TABLE_OF, "stock": "Inventory"}.items()
        }
        self.outcomes = outcomes(solution)
        self.scrapped = solution.series("scrap", len(self.layout.stock_points))
        """By stock point and period."""
        self.forecast_sold = solution.series("sell_forecast", len(self.scenario.markets))
        self.used = use_by(self.scenario, self.amounts) + self.scenario["Resources.in_use"]
        """By resource and period."""

    def costs(self, name: str) -> Floats:
        """The whole cost of each purchase, shipment or run."""
        return np.asarray(self.amounts[name] * unit_costs(self.scenario)[name] + self._fixed(name))

    @cached_property
    def overtime(self) -> Floats:
        over = self.used - self.scenario["Resources.capacity"]
        allowed = (over > self.solution.dust) & (self.scenario["Resources.overtime"] > 0)
        return np.where(allowed, over, 0.0)

    @cached_property
    def loads(self) -> Floats:
        """By lane and period, in units of size."""
        loads = np.zeros(self.scenario["Lanes.capacity"].shape)
        for arc, (lane, size) in lanes.loading(self.scenario).items():
            loads[lane] += size * self.amounts["ship"][arc]
        return loads

    @cached_property
    def trucks(self) -> Floats:
        """By lane and period; 0 where a lane counts none."""
        size = self.scenario["Lanes.truck_size"]
        return np.maximum(np.ceil(self.loads / np.where(size > 0, size, np.inf) - OVERLOAD), 0)

    @cached_property
    def disposal_costs(self) -> Floats:
        rates = np.zeros(len(self.scrapped))
        rates[list(self.layout.disposal_costs)] = list(self.layout.disposal_costs.values())
        return self.scrapped * rates[:, None]

    @cached_property
    def resource_costs(self) -> tuple[Floats, Floats]:
        """By resource and period: the fixed cost, and the overtime."""
        fixed = (self.used > 0) * self.scenario["Resources.fixed_cost"]
        return fixed, self.overtime * self.scenario["Resources.overtime_cost"]

    @cached_property
    def money(self) -> dict[str, float]:
        """Revenue, each cost line, and profit."""
        scenario, amounts = self.scenario, self.amounts
        ship, held = amounts["ship"], amounts["stock"]
        in_transit = ship * scenario["Arcs.holding_cost"] * scenario["Arcs.lead_time"]
        target, end_penalty = scenario.end_terms()
        missing = np.maximum(stock.reserve(scenario) - held, 0)
        cancelled = sum(o.penalty for o in self.outcomes if o.status == "cancelled")
        costs = {
            "purchases": self.costs("buy").sum(),
            "production": (amounts["run"] * scenario["Production.cost"]).sum(),
            "setups": self._fixed("run").sum(),
            "freight": (ship * scenario["Arcs.cost"]).sum(),
            "fixed_costs": self._fixed("ship").sum() + self.resource_costs[0].sum(),
            "holding": (held * scenario["Inventory.holding_cost"]).sum() + in_transit.sum(),
            "late_penalties": sum(
                o.penalty - o.lost_penalty for o in self.outcomes if o.status != "cancelled"
            ),
            "cancel_penalties": cancelled,
            "end_penalties": _charged(np.abs(held[:, -1] - target), end_penalty),
            "shortfall_penalties": _charged(missing, scenario["Inventory.shortfall_penalty"]),
            "change_penalties": self._change_penalties(),
            "trucks": (self.trucks * scenario["Lanes.truck_cost"]).sum(),
            "overtime": self.resource_costs[1].sum(),
            "disposal": self.disposal_costs.sum(),
            "lost_penalties": sum(outcome.lost_penalty for outcome in self.outcomes),
        }
        revenue = sum(outcome.revenue for outcome in self.outcomes)
        revenue += (self.forecast_sold * scenario.forecast_price).sum()
        lines = {"revenue": revenue, **costs, "profit": revenue - sum(costs.values())}
        return {line: float(value) for line, value in lines.items()}

    def service(self) -> dict[str, float]:
        count = dict.fromkeys(("on time", "late", "cancelled", "unfilled", "short"), 0)
        ordered = punctual = delivered = cancelled = 0.0
        for outcome in self.outcomes:
            count[outcome.status] += 1
            quantity = outcome.order.quantity
            ordered += quantity
            punctual += quantity if outcome.status == "on time" else outcome.punctual
            delivered += outcome.delivered
            cancelled += quantity * (outcome.status == "cancelled")
        warehouses = {node.node for node in self.network.nodes if node.type == "warehouse"}
        stores = [k for k, row in enumerate(self.network.inventory) if row.node in warehouses]
        missing = {
            status: float(
                sum(o.order.quantity - o.delivered for o in self.outcomes if o.status == status)
            )
            for status in ("unfilled", "short")
        }
        return {
            "orders": len(self.outcomes),
            **{f"{status.replace(' ', '_')}_orders": n for status, n in count.items()},
            "on_time_share": count["on time"] / len(self.outcomes) if self.outcomes else 1.0,
            "fill_rate": punctual / ordered if ordered else 1.0,
            "late_quantity": delivered - punctual,
            "cancelled_quantity": cancelled,
            "unfilled_quantity": missing["unfilled"],
            "lost_quantity": missing["short"],
            "forecast_demand": float(self.scenario.forecast.sum()),
            "forecast_delivered": float(self.forecast_sold.sum()),
            "shipments": int(np.count_nonzero(self.amounts["ship"])),
            "warehouse_stock": float(self.amounts["stock"][stores].sum() / self.scenario.periods),
        }

    def _fixed(self, name: str) -> Floats:
        rate = self.scenario[FIXED_COST_OF[name]] if name in FIXED_COST_OF else 0.0
        return np.asarray((self.amounts[name] > 0) * rate)

    def _change_penalties(self) -> float:
        last = stability.last_accepted(self.network)
        moved = sum(
            np.abs(self.amounts[name] - accepted)[:, :last].sum()
            for name, accepted in stability.accepted_amounts(self.network).items()
        )
        return float(moved * (self.network.settings.change_penalty or 0.0))


def _charged(units: Floats, penalty: Floats) -> float:
    return float((units * np.where(np.isinf(penalty), 0.0, penalty)).sum())
