"""The format, stated as plainly as possible: a backlog per order, no pruning, no cuts.

It has one large big-M, so it suits small networks only. `reference_input` reads the input for it.
"""

from collections import defaultdict

import pyomo.environ as pyo
from pyomo.contrib.solver.common.factory import SolverFactory
from pyomo.contrib.solver.common.results import TerminationCondition

from scxl.schema import rows
from tests.model.reference_input import Facts, given, whole

BIG = 2000
TRICKLE = 1e-4
"""A start must be of something, or its setup alone could make up a minimum use."""


def best_profit(network, scenario="current"):
    """None if no plan keeps the hard rules."""
    return _Reference(network, scenario).solve()


class _Reference:
    def __init__(self, network, scenario):
        self.facts = Facts(network, scenario)
        self.network, self.settings, self.value = (
            self.facts.typed,
            network.settings,
            self.facts.value,
        )
        self.last = network.settings.periods
        self.periods = range(1, self.last + 1)
        self.model = pyo.ConcreteModel()
        self.model.amounts = pyo.VarList(domain=pyo.NonNegativeReals)
        self.model.choices = pyo.VarList(domain=pyo.Binary)
        self.model.counts = pyo.VarList(domain=pyo.NonNegativeIntegers, bounds=(0, BIG))
        self.model.rules = pyo.ConstraintList()
        self.amount, self.require = self.model.amounts.add, self.model.rules.add
        self.nothing = self.amount()  # Keeps an empty sum an expression.
        self.require(self.nothing == 0)
        self.profit = self.drift = self.nothing
        self.net = defaultdict(lambda: self.nothing)  # By node, material and period.
        self.flow = {}  # By row and period.
        self.busy = {}  # Likewise: the periods in which it works or travels.
        self.missing = defaultdict(lambda: self.nothing)  # By priority.
        for row in self.facts.pipeline:
            if row.arrives <= self.last:
                self.net[row.node, row.material, row.arrives] += row.quantity
        for t in self.periods:
            self.ship(t)
            self.load(t)
            self.run(t)
            self.buy(t)
            self.scrap(t)
            self.share_resources(t)
        self.keep_agreements()
        self.hold()
        self.deliver()
        self.follow_accepted()
        for net in self.net.values():
            self.require(net == 0)

    def solve(self):
        """The freeze gives way as little as it must; then come the ranks, and lastly profit."""
        first = [self.drift] if self.settings.freeze and self.network.accepted else []
        for loss in first + [self.missing[rank] for rank in sorted(self.missing)]:
            best = self.maximum(-loss)
            if best is None:
                return None
            self.require(loss <= -best + 1e-6)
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

    def capacity(self, table, row, t, share):
        """`share` is how much of the period is open."""
        capacity = self.value(f"{table}.capacity", row, t)
        return None if capacity is None and share else (capacity or 0) * share

    def activity(self, table, row, t, share):
        amount = self.flow[row, t] = self.amount()
        self.at_most(amount, self.capacity(table, row, t, share))
        self.require(amount >= self.value(f"{table}.committed", row, t) * share)
        self.profit -= self.value(f"{table}.cost", row, t) * amount
        if multiple := self.value(f"{table}.multiple", row, t):
            self.require(amount == multiple * self.model.counts.add())
        return amount

    def arrival(self, arc, t):
        return self.facts.received(arc.to, t + whole(self.value("Arcs.lead_time", arc, t)))

    def ship(self, t):
        for arc in self.facts.arcs:
            arrives = self.arrival(arc, t)
            share = self.facts.open_share("ship", arc.origin, t) * (arrives <= self.last)
            sent = self.activity("Arcs", arc, t, share)
            self.busy[arc, t] = range(t, max(arrives, t + 1))
            self.profit -= self.value("Arcs.holding_cost", arc, t) * (arrives - t) * sent
            minimum = self.value("Arcs.min_shipment", arc, t)
            self.all_or_nothing(sent, minimum, self.value("Arcs.fixed_cost", arc, t))
            self.net[arc.origin, arc.material, t] -= sent
            self.net[arc.to, arc.material, arrives] += sent

    def load(self, t):
        facts = self.facts
        for lane in facts.lanes:
            arcs = [arc for arc in facts.arcs if facts.lane_of(arc) == lane]
            load = self.nothing + sum(facts.size(a.material) * self.flow[a, t] for a in arcs)
            share = facts.open_share("ship", lane.origin, t)
            self.at_most(load, self.capacity("Lanes", lane, t, share))
            if lane.truck_size is not None:
                trucks = self.model.counts.add()
                self.require(load <= self.value("Lanes.truck_size", lane, t) * trucks)
                self.profit -= self.value("Lanes.truck_cost", lane, t) * trucks

    def run(self, t):
        for line in self.network.production:
            duration = whole(self.value("Production.duration", line, t))
            finishes = self.facts.finished(line.plant, t, duration)
            share = self.facts.open_share("make", line.plant, t) * (finishes <= self.last)
            started = self.activity("Production", line, t, share)
            self.busy[line, t] = self.facts.open_from("make", line.plant, t)[: max(duration, 1)]
            minimum = self.value("Production.min_run", line, t)
            self.all_or_nothing(started, minimum, self.value("Production.setup_cost", line, t))
            for part in self.network.recipes:
                if part.recipe == line.recipe and part.quantity > 0:
                    made = part.quantity * self.value("Production.yield", line, t, 1)
                    self.net[line.plant, part.material, finishes] += made * started
                elif part.recipe == line.recipe:
                    self.net[line.plant, part.material, t] += part.quantity * started

    def buy(self, t):
        for offer in self.network.supply:
            stock_point = (offer.supplier, offer.material)
            arcs = [arc for arc in self.facts.arcs if (arc.origin, arc.material) == stock_point]
            in_time = not arcs or any(self.arrival(arc, t) <= self.last for arc in arcs)
            share = self.facts.open_share("ship", offer.supplier, t) * in_time
            self.net[*stock_point, t] += self.activity("Supply", offer, t, share)

    def scrap(self, t):
        for row in self.network.materials:
            for node in self.facts.nodes(None, "plant", "warehouse"):
                self.net[node, row.material, t] -= self.penalised(row.disposal_cost)

    def share_resources(self, t):
        for resource in self.network.resources:
            used, shares = self.nothing, [0]
            for usage, row in self.users(resource):
                starts = [k for k in range(1, t + 1) if t in self.busy[row, k]]
                used += usage.amount * sum(
                    self.flow[row, k] for k in (starts if usage.during else [t])
                )
                if usage.setup:
                    on = self.model.choices.add()
                    self.require(self.flow[row, t] <= BIG * on)
                    if self.value("Resources.min_use", resource, t):
                        self.require(self.flow[row, t] >= TRICKLE * on)
                    used += usage.setup * on
                site = ("ship", row.origin) if usage.table == "Arcs" else ("make", row.plant)
                shares.append(self.facts.open_share(*site, t))
            holds = [h for h in self.network.in_use if h.resource == resource.resource]
            held = sum(hold.amount for hold in holds if hold.start <= t <= hold.end)
            capacity = self.capacity("Resources", resource, t, max(shares) or 1)
            if capacity is not None:
                most = capacity * (1 + self.value("Resources.overtime", resource, t))
                held = min(held, most)
                overtime = self.penalised(self.value("Resources.overtime_cost", resource, t))
                self.at_most(used + held, most)
                self.at_most(used + held - overtime, capacity)
            minimum = self.value("Resources.min_use", resource, t)
            self.all_or_nothing(
                used + held, minimum, self.value("Resources.fixed_cost", resource, t)
            )

    def users(self, resource):
        for usage in self.network.usage:
            for row in self.facts.arcs if usage.table == "Arcs" else self.network.production:
                if usage.resource == resource.resource and self.facts.selects(
                    usage, usage.table, row
                ):
                    yield usage, row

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
        for store in self.facts.inventory:
            stock = store.initial
            for t in self.periods:
                before, stock = stock, self.amount()
                self.net[store.node, store.material, t] += before - stock
                stored[store.node, t] += self.facts.size(store.material) * stock
                free = stock - self.facts.held(store, t)
                self.require(free >= 0)
                self.at_most(stock, self.value("Inventory.capacity", store, t))
                self.profit -= self.value("Inventory.holding_cost", store, t) * stock
                share = self.value("Inventory.keep_share", store, t, settings.keep_share, 1)
                rate = self.value(
                    "Inventory.shortfall_penalty", store, t, settings.shortfall_penalty
                )
                reserve = share * self.value("Inventory.safety_stock", store, t)
                self.require(free + self.penalised(rate) >= reserve)
            rate = given(store.end_penalty, settings.end_penalty)
            self.require(stock == store.end_target + self.penalised(rate) - self.penalised(rate))
        for node in self.network.nodes:
            for t in self.periods:
                self.at_most(stored[node.node, t], self.value("Nodes.capacity", node, t))

    def deliver(self):
        taken = defaultdict(int)
        for order in self.facts.orders:
            if order.due <= self.last:
                for t, delivery in self.deliveries(order, self.sale(order)):
                    taken[self.sale(order), t] += delivery
        for row in self.network.forecast:
            for t, part in self.facts.forecast_parts(row).items():
                sold = self.amount()
                self.at_most(sold, part)
                self.profit += self.value("Sales.price", self.sale(row), t) * sold
                taken[self.sale(row), t] += sold
        for (sale, t), amount in taken.items():
            self.net[sale.customer, sale.material, t] -= amount
            share = self.facts.open_share("receive", sale.customer, t)
            self.at_most(amount, self.capacity("Sales", sale, t, share))

    def sale(self, row):
        sales = {(sale.customer, sale.material): sale for sale in self.facts.sales}
        blank = rows.Sales(customer=row.customer, material=row.material)
        return sales.get((row.customer, row.material), blank)

    def deliveries(self, order, sale):
        first, settings, quantity = max(order.due, 1), self.settings, order.quantity
        fees = (sale.cancel_penalty, settings.cancel_penalty)
        fee = self.value("Sales.cancel_penalty", order, first, *fees)
        if order.carried:
            fee = given(order.cancel_penalty, *fees)
        owed = missing = quantity
        if fee is not None and not order.firm:
            cancelled = self.model.choices.add()
            self.profit -= fee * cancelled
            owed = quantity * (1 - cancelled)
        max_late = None if order.firm else given(order.max_late, sale.max_late)
        final = self.last + 1 if max_late is None else max(order.due + whole(max_late), 1)
        rank = given(order.priority, sale.priority)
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
            rate = None if order.firm or rate is None else rate * factor
            if t >= final:
                rate = given(order.lost_penalty, sale.lost_penalty) if t == final else 0
            before, delivery, owed = owed, self.amount(), self.penalised(rate)
            self.at_most(delivery, 0 if t > final else None)
            if given(order.whole, sale.whole):
                self.require(delivery == quantity * self.model.choices.add())
            missing = missing - delivery
            if rank:
                self.missing[rank] += missing
            self.require(owed == before - delivery)
            self.profit += self.value("Sales.price", order, t, sale.price) * delivery
            yield t, delivery

    def follow_accepted(self):
        accepted = defaultdict(float)
        for act in self.network.accepted:
            accepted[act.action, act.node, act.to, act.mode, act.item, act.period] += act.quantity
        names = {a: ("ship", a.origin, a.to, a.mode, a.material) for a in self.facts.arcs}
        names |= {r: ("run", r.plant, None, None, r.recipe) for r in self.network.production}
        last = max((act.period for act in self.network.accepted), default=0)
        for row, name in names.items():
            for t in self.periods[: max(last, 0)]:
                moved = self.penalised(self.settings.change_penalty or 0)
                self.require(moved >= self.flow[row, t] - accepted[*name, t])
                self.require(moved >= accepted[*name, t] - self.flow[row, t])
                if t <= whole(self.settings.freeze):
                    self.drift += moved
