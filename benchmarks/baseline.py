"""The formulation of Ovalle et al. as printed, solved through Pyomo's `highs` interface.

The letters are the paper's. It has a variable for each end of a shipment and of a run, keeps
period 0 and the variables that are fixed at zero, and takes its big-M values from capacities.
It covers the paper's columns only, and like the paper it needs lead times that stay constant.
"""

from collections import defaultdict
from dataclasses import dataclass
from time import perf_counter
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.contrib.solver.common.factory import SolverFactory

from scxl.network.network import Network
from scxl.network.scenario import Scenario, apply_scenario
from scxl.network.scenario_tree import ScenarioTree


@dataclass(frozen=True)
class Answer:
    profit: float | None
    bound: float | None
    seconds: dict[str, float]


def plan_as_printed(network: Network, gap: float, time_limit: float) -> Answer:
    """Stops on scxl's gap, which is at least that share of a tenth of the orders' value."""
    began = perf_counter()
    scenario = apply_scenario(network)
    return _solved(_Printed(scenario).model, scenario, began, gap, time_limit)


def hedge_as_printed(network: Network, gap: float, time_limit: float) -> Answer:
    """A copy of that model for each scenario, with equal decisions until they are told apart."""
    began, tree = perf_counter(), ScenarioTree(network)
    model, copies = pyo.ConcreteModel(), [_Printed(scenario).model for scenario in tree.scenarios]
    for k, copy in enumerate(copies):
        copy.profit.deactivate()
        model.add_component(f"scenario_{k}", copy)
    model.alike = pyo.ConstraintList()
    for a, b, apart in tree.pairs():
        for name in ("B", "P_in", "F_in", "D"):
            for (row, t), decision in copies[a].component(name).items():
                if t < apart:
                    model.alike.add(decision == copies[b].component(name)[row, t])
        for k, order in enumerate(tree.scenarios[a].orders):
            if order.first < apart:
                model.alike.add(copies[a].y[k] == copies[b].y[k])
    profits = zip(tree.probabilities.tolist(), copies, strict=True)
    expected = pyo.quicksum(odds * copy.profit.expr for odds, copy in profits)
    model.profit = pyo.Objective(expr=expected, sense=pyo.maximize)
    return _solved(model, tree.scenarios[0], began, gap, time_limit)


def _solved(model: Any, scenario: Scenario, began: float, gap: float, time_limit: float) -> Answer:
    built = perf_counter()
    results = SolverFactory("highs").solve(
        model,
        rel_gap=gap,
        abs_gap=gap * scenario.order_value / 10,
        time_limit=max(time_limit - (built - began), 0.1),
        load_solutions=False,
        raise_exception_on_nonoptimal_result=False,
    )
    if results.incumbent_objective is not None:
        results.solution_loader.load_vars()
    seconds = {"build": built - began, "solve": perf_counter() - built}
    return Answer(results.incumbent_objective, results.objective_bound, seconds)


class _Printed:
    def __init__(self, scenario: Scenario) -> None:
        self.scenario, self.network = scenario, scenario.network
        self.last = scenario.periods
        self.periods = range(1, self.last + 1)
        self.model = pyo.ConcreteModel()
        self.model.rules = pyo.ConstraintList()
        self.require = self.model.rules.add
        self.profit: list[Any] = []
        self.net_inflow: dict[tuple[str, str], list[tuple[float, Any, int]]] = defaultdict(list)
        for part in (self.transport, self.production, self.purchases, self.orders, self.inventory):
            part()
        self.balances()
        self.model.profit = pyo.Objective(expr=pyo.quicksum(self.profit), sense=pyo.maximize)

    def series(self, what: str) -> list[list[float]]:
        """Indexed by row and period, with nothing in period 0."""
        padded: list[list[float]] = np.pad(self.scenario[what], ((0, 0), (1, 0))).tolist()
        return padded

    def variable(self, name: str, upper: list[list[float]], domain: Any = pyo.Reals) -> Any:
        variable = pyo.Var(
            range(len(upper)),
            range(self.last + 1),
            domain=domain,
            bounds=lambda _, i, t: (0, upper[i][t]),
        )
        self.model.add_component(name, variable)
        return variable

    def binary(self, name: str, count: int) -> Any:
        return self.variable(name, [[0.0] + [1.0] * self.last] * count, pyo.Binary)

    def charge(self, rates: list[list[float]], variable: Any) -> None:
        self.profit += [
            -row[t] * variable[i, t] for i, row in enumerate(rates) for t in self.periods
        ]

    def delayed(self, name: str, start: Any, spans: list[list[float]]) -> Any:
        end = self.variable(name, [[0] + [np.inf] * self.last] * len(spans))
        for i, span in enumerate(spans):
            for t in self.periods:
                done = t + int(span[t])
                self.require(start[i, t] == (end[i, done] if done <= self.last else 0))
                if t <= span[t]:
                    self.require(end[i, t] == 0)
        return end

    def transport(self) -> None:
        most = self.series("Arcs.capacity")
        f_in = self.variable("F_in", most)
        f_out = self.delayed("F_out", f_in, self.series("Arcs.lead_time"))
        self.charge(self.series("Arcs.cost"), f_out)
        for a, arc in enumerate(self.network.arcs):
            self.net_inflow[arc.origin, arc.material].append((-1, f_in, a))
            self.net_inflow[arc.to, arc.material].append((1, f_out, a))
        if self.scenario["Arcs.fixed_cost"].any():
            x, least = self.binary("x", len(most)), self.series("Arcs.min_shipment")
            self.charge(self.series("Arcs.fixed_cost"), x)
            for a, t in x:
                self.require(least[a][t] * x[a, t] <= f_in[a, t])
                self.require(f_in[a, t] <= most[a][t] * x[a, t])

    def production(self) -> None:
        p_in = p_out = self.variable("P_in", self.series("Production.capacity"))
        if self.scenario["Production.duration"].any():
            p_out = self.delayed("P_out", p_in, self.series("Production.duration"))
        self.charge(self.series("Production.cost"), p_in)
        for r, run in enumerate(self.network.production):
            for part in self.network.recipes:
                if part.recipe == run.recipe:
                    side = p_out if part.quantity > 0 else p_in
                    self.net_inflow[run.plant, part.material].append((part.quantity, side, r))

    def purchases(self) -> None:
        most = self.series("Supply.capacity")
        b = self.variable("B", most)
        self.charge(self.series("Supply.cost"), b)
        for s, offer in enumerate(self.network.supply):
            self.net_inflow[offer.supplier, offer.material].append((1, b, s))
        if self.scenario["Supply.min_purchase"].any():
            w, least = self.binary("w", len(most)), self.series("Supply.min_purchase")
            for s, window in enumerate(self.series("Supply.window")):
                for t in range(1, self.last - int(window[1]) + 2):
                    bought = sum(b[s, t + k] for k in range(int(window[t])))
                    self.require(least[s][t] * w[s, t] <= bought)
                    self.require(bought <= most[s][t] * w[s, t])

    def orders(self) -> None:
        markets, orders = self.scenario.markets, self.scenario.orders
        d = self.variable("D", self.series("Sales.capacity"))
        u = self.variable("U", [[0] + [np.inf] * self.last] * len(markets))
        y = self.model.y = pyo.Var(range(len(orders)), domain=pyo.Binary)
        ordered: dict[tuple[int, int], Any] = defaultdict(float)
        for o, order in enumerate(orders):
            ordered[order.market, order.first] += order.quantity * (1 - y[o])
            self.profit.append(-order.cancel_penalty * y[o])
        for c, sale in enumerate(markets):
            self.net_inflow[sale.customer, sale.material].append((-1, d, c))
            for t in self.periods:
                self.require(u[c, t] == u[c, t - 1] - d[c, t] + ordered[c, t])
                self.profit.append(sale.price * d[c, t] - sale.late_penalty * u[c, t])

    def inventory(self) -> None:
        most = self.series("Inventory.capacity")
        stock = self.variable("I", most)
        self.charge(self.series("Inventory.holding_cost"), stock)
        deviation = self.model.deviation = pyo.Var(range(len(most)), bounds=(0, None))
        for n, store in enumerate(self.network.inventory):
            stock[n, 0].setub(None)
            self.require(stock[n, 0] == store.initial)
            if store.end_penalty is None:
                self.require(stock[n, self.last] == store.initial)
            else:
                self.require(deviation[n] >= store.initial - stock[n, self.last])
                self.require(deviation[n] >= stock[n, self.last] - store.initial)
                self.profit.append(-store.end_penalty * deviation[n])
        if self.scenario["Inventory.safety_stock"].any():
            self.shortfall(stock, most)

    def shortfall(self, stock: Any, most: list[list[float]]) -> None:
        least = self.series("Inventory.safety_stock")
        k = self.model.K = pyo.Var(range(len(most)), self.periods, bounds=(None, 0))
        z, penalty = self.binary("z", len(most)), self.series("Inventory.shortfall_penalty")
        for n, t in k:
            above = stock[n, t] - least[n][t]
            self.require(k[n, t] <= above)
            self.require(k[n, t] >= above + (least[n][t] - most[n][t]) * (1 - z[n, t]))
            self.require(k[n, t] >= -least[n][t] * z[n, t])
            self.profit.append(penalty[n][t] * k[n, t])

    def balances(self) -> None:
        stock = self.model.I
        stores = {(store.node, store.material): n for n, store in enumerate(self.network.inventory)}
        for site, terms in self.net_inflow.items():
            n = stores.get(site)
            for t in self.periods:
                growth = 0 if n is None else stock[n, t] - stock[n, t - 1]
                self.require(growth == sum(sign * variable[i, t] for sign, variable, i in terms))
