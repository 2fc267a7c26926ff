"""The format, stated as plainly as possible: a backlog per order, no pruning, no cuts.

It has one large big-M and works out disruptions a number at a time, so it suits small networks
only. It takes nothing from scxl but the input's rows.
"""

import math
from collections import defaultdict

import pyomo.environ as pyo
from pyomo.contrib.solver.common.factory import SolverFactory
from pyomo.contrib.solver.common.results import TerminationCondition

from scxl.schema import rows
from scxl.schema.tables import SELECTORS

BIG = 2000


def best_profit(network, scenario="current"):
    """None if no plan keeps the hard rules."""
    return _Reference(network, scenario).solve()


def given(*values):
    return next((value for value in values if value is not None), None)


def whole(span):
    return math.ceil(round(span or 0, 9))


def selects(selection, table, row):
    return all(
        getattr(selection, selector) in (None, getattr(row, attribute))
        for selector, attribute in SELECTORS[table].items()
    )


def disrupted(value, event, t):
    if event.end is not None and t > event.end:
        share = max(1 - (t - event.end) / (whole(event.ramp_out) + 1), 0)
    elif event.start is None:
        share = 1
    else:
        share = min(max(t - event.start + 1, 0) / (whole(event.ramp_in) + 1), 1)
    if value is None:
        closes = event.change == "set" or (event.change, event.value) == ("multiply", 0)
        return event.value if closes and share == 1 and event.what.endswith("capacity") else None
    changed = {"set": event.value, "multiply": value * event.value, "add": value + event.value}
    return value + share * (max(changed[event.change], 0) - value)


class _Reference:
    def __init__(self, network, scenario):
        self.network, self.settings, self.scenario = network, network.settings, scenario
        self.last = network.settings.periods
        self.periods = range(1, self.last + 1)
        self.model = pyo.ConcreteModel()
        self.model.amounts = pyo.VarList(domain=pyo.NonNegativeReals)
        self.model.choices = pyo.VarList(domain=pyo.Binary)
        self.model.rules = pyo.ConstraintList()
        self.amount, self.require = self.model.amounts.add, self.model.rules.add
        self.nothing = self.amount()  # Keeps an empty sum an expression.
        self.require(self.nothing == 0)
        self.profit = self.drift = self.nothing
        self.net = defaultdict(lambda: self.nothing)  # By node, material and period.
        self.flow = {}  # By row and period.
        for row in network.pipeline:
            if row.arrives <= self.last:
                self.net[row.node, row.material, max(row.arrives, 1)] += row.quantity
        for t in self.periods:
            self.ship(t)
            self.run(t)
            self.buy(t)
            self.share_resources(t)
        self.keep_agreements()
        self.hold()
        self.deliver()
        self.follow_accepted()
        for net in self.net.values():
            self.require(net == 0)

    def solve(self):
        """The freeze gives way by as few units as it must; then profit is maximised."""
        if self.settings.freeze and self.network.accepted:
            drift = self.maximum(-self.drift)
            if drift is None:
                return None
            self.require(self.drift <= -drift + 1e-8)
        return self.maximum(self.profit)

    def maximum(self, goal):
        self.model.del_component("goal")
        self.model.goal = pyo.Objective(expr=goal, sense=pyo.maximize)
        results = SolverFactory("highs").solve(
            self.model,
            rel_gap=0,
            load_solutions=False,
            raise_exception_on_nonoptimal_result=False,
            solver_options={"mip_feasibility_tolerance": 1e-8},
        )
        if results.termination_condition == TerminationCondition.convergenceCriteriaSatisfied:
            return results.incumbent_objective
        assert "nfeasible" in results.termination_condition.name
        return None

    def value(self, what, row, t, *fallbacks):
        """None stands for an unlimited capacity or a blank penalty."""
        table, column = what.split(".")
        value = given(getattr(row, column), *fallbacks)
        if value is None and not column.endswith(("capacity", "penalty")):
            value = 0
        everywhere = ("baseline",) if self.scenario == "baseline" else ("baseline", None)
        for event in self.network.disruptions:
            live = event.active and event.scenario in (*everywhere, self.scenario)
            if live and event.what == what and selects(event, table, row):
                value = disrupted(value, event, t)
        return value

    def at_most(self, amount, limit):
        # A vast limit never binds here, and misleads HiGHS at so tight a tolerance.
        if limit is not None and limit < 1e6:
            self.require(self.nothing + amount <= limit)

    def all_or_nothing(self, amount, minimum, fixed_cost=0):
        if minimum or fixed_cost:
            on = self.model.choices.add()
            self.require(amount >= minimum * on)
            self.require(amount <= BIG * on)
            self.profit -= fixed_cost * on

    def penalised(self, penalty):
        """An amount by which a rule is broken."""
        amount = self.amount()
        if penalty is None:
            self.require(amount == 0)
        else:
            self.profit -= penalty * amount
        return amount

    def activity(self, table, row, t, in_time):
        amount = self.flow[row, t] = self.amount()
        self.at_most(amount, self.value(f"{table}.capacity", row, t))
        self.require(amount >= (self.value(f"{table}.committed", row, t) if in_time else 0))
        self.at_most(amount, None if in_time else 0)
        self.profit -= self.value(f"{table}.cost", row, t) * amount
        return amount

    def arrival(self, arc, t):
        return t + whole(self.value("Arcs.lead_time", arc, t))

    def ship(self, t):
        for arc in self.network.arcs:
            arrives = self.arrival(arc, t)
            sent = self.activity("Arcs", arc, t, arrives <= self.last)
            self.profit -= self.value("Arcs.holding_cost", arc, t) * (arrives - t) * sent
            minimum = self.value("Arcs.min_shipment", arc, t)
            self.all_or_nothing(sent, minimum, self.value("Arcs.fixed_cost", arc, t))
            self.net[arc.origin, arc.material, t] -= sent
            self.net[arc.to, arc.material, arrives] += sent

    def run(self, t):
        for line in self.network.production:
            finishes = t + whole(self.value("Production.duration", line, t))
            started = self.activity("Production", line, t, finishes <= self.last)
            minimum = self.value("Production.min_run", line, t)
            self.all_or_nothing(started, minimum, self.value("Production.setup_cost", line, t))
            for part in self.network.recipes:
                if part.recipe == line.recipe:
                    when = finishes if part.quantity > 0 else t
                    self.net[line.plant, part.material, when] += part.quantity * started

    def buy(self, t):
        for offer in self.network.supply:
            stock_point = (offer.supplier, offer.material)
            arcs = [arc for arc in self.network.arcs if (arc.origin, arc.material) == stock_point]
            in_time = not arcs or any(self.arrival(arc, t) <= self.last for arc in arcs)
            self.net[*stock_point, t] += self.activity("Supply", offer, t, in_time)

    def share_resources(self, t):
        for resource in self.network.resources:
            used = self.nothing + sum(
                usage.amount * self.flow[row, t]
                for usage in self.network.usage
                for row in self.network.rows_of(usage.table)
                if usage.resource == resource.resource and selects(usage, usage.table, row)
            )
            self.at_most(used, self.value("Resources.capacity", resource, t))
            minimum = self.value("Resources.min_use", resource, t)
            self.all_or_nothing(used, minimum, self.value("Resources.fixed_cost", resource, t))

    def keep_agreements(self):
        for offer in self.network.supply:
            for t in self.periods:
                window = range(t, t + max(whole(self.value("Supply.window", offer, t, 1)), 1))
                if window[-1] <= self.last:
                    bought = sum(self.flow[offer, k] for k in window)
                    self.all_or_nothing(bought, self.value("Supply.min_purchase", offer, t))
                    self.at_most(bought, self.value("Supply.window_capacity", offer, t))
            for begun in self.network.open_windows:
                same = (begun.supplier, begun.material) == (offer.supplier, offer.material)
                if same and begun.ends in self.periods:
                    bought = sum(self.flow[offer, k] for k in range(1, begun.ends + 1))
                    self.all_or_nothing(bought + (begun.bought or 0), begun.min_purchase)
                    self.at_most(bought + (begun.bought or 0), begun.window_capacity)

    def hold(self):
        settings, stored = self.settings, defaultdict(int)
        for store in self.network.inventory:
            stock = store.initial or 0
            for t in self.periods:
                before, stock = stock, self.amount()
                self.net[store.node, store.material, t] += before - stock
                stored[store.node, t] += stock
                self.at_most(stock, self.value("Inventory.capacity", store, t))
                self.profit -= self.value("Inventory.holding_cost", store, t) * stock
                share = self.value("Inventory.keep_share", store, t, settings.keep_share, 1)
                rate = self.value(
                    "Inventory.shortfall_penalty", store, t, settings.shortfall_penalty
                )
                reserve = share * self.value("Inventory.safety_stock", store, t)
                self.require(stock + self.penalised(rate) >= reserve)
            rate = given(store.end_penalty, settings.end_penalty)
            target = given(store.end_target, store.initial, 0)
            self.require(stock == target + self.penalised(rate) - self.penalised(rate))
        for node in self.network.nodes:
            for t in self.periods:
                self.at_most(stored[node.node, t], self.value("Nodes.capacity", node, t))

    def deliver(self):
        sales = {(row.customer, row.material): row for row in self.network.sales}
        taken = defaultdict(int)
        for order in self.network.orders:
            if order.scenario in (None, self.scenario) and order.due <= self.last:
                blank = rows.Sales(customer=order.customer, material=order.material)
                sale = sales.get((order.customer, order.material), blank)
                for t, delivery in self.deliveries(order, sale):
                    taken[sale, t] += delivery
        for (sale, t), amount in taken.items():
            self.net[sale.customer, sale.material, t] -= amount
            self.at_most(amount, self.value("Sales.capacity", sale, t))

    def deliveries(self, order, sale):
        first, settings = max(order.due, 1), self.settings
        quantity = self.value("Orders.quantity", order, first)
        fees = (sale.cancel_penalty, settings.cancel_penalty)
        fee = self.value("Sales.cancel_penalty", order, first, *fees)
        if order.carried:
            quantity, fee = order.quantity, given(order.cancel_penalty, *fees)
        owed = quantity
        if fee is not None and not order.firm:
            cancelled = self.model.choices.add()
            self.profit -= fee * cancelled
            owed = quantity * (1 - cancelled)
        profile = order.late_profile or sale.late_profile
        steps = [
            (s.periods_late, s.factor) for s in self.network.late_profiles if s.profile == profile
        ]
        for t in range(first, self.last + 1):
            rate = self.value(
                "Sales.late_penalty", order, t, sale.late_penalty, settings.late_penalty
            )
            _, factor = max(
                (step for step in steps if step[0] <= t - order.due + 1), default=(0, 1)
            )
            before, delivery = owed, self.amount()
            owed = self.penalised(None if order.firm or rate is None else rate * factor)
            self.require(owed == before - delivery)
            self.profit += self.value("Sales.price", order, t, sale.price) * delivery
            yield t, delivery

    def follow_accepted(self):
        accepted = defaultdict(float)
        for act in self.network.accepted:
            accepted[act.action, act.node, act.to, act.mode, act.item, act.period] += act.quantity
        names = {a: ("ship", a.origin, a.to, a.mode, a.material) for a in self.network.arcs}
        names |= {r: ("run", r.plant, None, None, r.recipe) for r in self.network.production}
        last = max((act.period for act in self.network.accepted), default=0)
        for row, name in names.items():
            for t in self.periods[: max(last, 0)]:
                moved = self.penalised(self.settings.change_penalty or 0)
                self.require(moved >= self.flow[row, t] - accepted[*name, t])
                self.require(moved >= accepted[*name, t] - self.flow[row, t])
                if t <= whole(self.settings.freeze):
                    self.drift += moved
