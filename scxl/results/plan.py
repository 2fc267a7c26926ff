"""A solution as amounts and money, by table row and period."""

from functools import cached_property

import numpy as np

from scxl.common.arrays import Floats
from scxl.model.rules import flows, resources, stability, stock
from scxl.results.orders import outcomes
from scxl.solve.solution import Solution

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

    def costs(self, name: str) -> Floats:
        """The whole cost of each purchase, shipment or run."""
        return np.asarray(
            self.amounts[name] * flows.unit_costs(self.scenario)[name] + self._fixed(name)
        )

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
            "fixed_costs": self._fixed("ship").sum() + self._resource_costs(),
            "holding": (held * scenario["Inventory.holding_cost"]).sum() + in_transit.sum(),
            "late_penalties": sum(o.penalty for o in self.outcomes if o.status != "cancelled"),
            "cancel_penalties": cancelled,
            "end_penalties": _charged(np.abs(held[:, -1] - target), end_penalty),
            "shortfall_penalties": _charged(missing, scenario["Inventory.shortfall_penalty"]),
            "change_penalties": self._change_penalties(),
        }
        revenue = sum(outcome.revenue for outcome in self.outcomes)
        lines = {"revenue": revenue, **costs, "profit": revenue - sum(costs.values())}
        return {line: float(value) for line, value in lines.items()}

    def service(self) -> dict[str, float]:
        count = dict.fromkeys(("on time", "late", "cancelled", "unfilled"), 0)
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
        short = (o.order.quantity - o.delivered for o in self.outcomes if o.status == "unfilled")
        return {
            "orders": len(self.outcomes),
            **{f"{status.replace(' ', '_')}_orders": n for status, n in count.items()},
            "on_time_share": count["on time"] / len(self.outcomes) if self.outcomes else 1.0,
            "fill_rate": punctual / ordered if ordered else 1.0,
            "late_quantity": delivered - punctual,
            "cancelled_quantity": cancelled,
            "unfilled_quantity": float(sum(short)),
            "shipments": int(np.count_nonzero(self.amounts["ship"])),
            "warehouse_stock": float(self.amounts["stock"][stores].sum() / self.scenario.periods),
        }

    def _fixed(self, name: str) -> Floats:
        rate = self.scenario[FIXED_COST_OF[name]] if name in FIXED_COST_OF else 0.0
        return np.asarray((self.amounts[name] > 0) * rate)

    def _resource_costs(self) -> float:
        rate = self.scenario["Resources.fixed_cost"]
        used = np.zeros(rate.shape, dtype=bool)
        for (name, row), taken in resources.uses(self.scenario).items():
            used[list(taken)] |= self.amounts[name][row] > 0
        return float(rate[used].sum())

    def _change_penalties(self) -> float:
        last = stability.last_accepted(self.network)
        moved = sum(
            np.abs(self.amounts[name] - accepted)[:, :last].sum()
            for name, accepted in stability.accepted_amounts(self.network).items()
        )
        return float(moved * (self.network.settings.change_penalty or 0.0))


def _charged(units: Floats, penalty: Floats) -> float:
    return float((units * np.where(np.isinf(penalty), 0.0, penalty)).sum())
