"""Reads a reason as a user would, and tests what it says with separate solves."""

import re
from dataclasses import replace
from functools import cache

import pytest

from scxl.network import days
from scxl.network.scenario import apply_scenario
from scxl.planning.replanner import plan_network
from scxl.schema.rows import Arc, Disruption, Inventory, Material, Node, Supply
from scxl.schema.tables import SELECTORS

PLENTY = 5_000
NUMBER = r"(-?[\d,]*\.?\d+(?:e-?\d+)?)"
_LIMIT_ALONE = re.compile(
    r"\. ((?!Besides)[^.:;]*(?:is at its limit|kept for its end target)[^.]*)"
)
"""After the cause, and not as one of several things together."""
_ROWS = {
    "Arcs": r"(?P<item>\w+) from (?P<node>\w+) to (?P<to>\w+)(?: by (?P<mode>\w+))?",
    "Lanes": r"(?P<node>\w+) to (?P<to>\w+)(?: by (?P<mode>\w+))?",
    "Supply": r"(?P<item>\w+) from (?P<node>\w+)",
    "Production": r"(?P<item>\w+) at (?P<node>\w+)",
    "Inventory": r"(?P<item>\w+) at (?P<node>\w+)",
    "Sales": r"(?P<item>\w+) for (?P<node>\w+)",
    "Resources": r"(?P<item>\w+)",
    "Nodes": r"(?P<node>\w+)",
}
# The words around a row, and the figures that must go for that cause to go.
_CAPACITIES = {
    "shipping of {}": "Arcs.capacity",
    "the lane from {}": "Lanes.capacity",
    "supply of {}": "Supply.capacity",
    "the purchase window for {}": "Supply.window_capacity",
    "production of {}": "Production.capacity",
    "(?<!total )storage of {}": "Inventory.capacity",
    "total storage at {}": "Nodes.capacity",
    "intake of {}": "Sales.capacity",
    "the resource {}(?= is (?:at|out of|limited)| and| are)": "Resources.capacity",
}
_TERMS = {
    r"shipping {} (?:in|on) [^.]* minimum of": "Arcs.min_shipment",
    r"running {} (?:in|on) [^.]* minimum of": "Production.min_run",
    r"buying {} (?:in|on) [^.]* minimum of": "Supply.min_purchase",
    r"shipping {} (?:in|on) [^.]* fixed cost": "Arcs.fixed_cost",
    r"running {} (?:in|on) [^.]* fixed cost": "Production.setup_cost",
    r"using {} (?:in|on) [^.]* minimum of": "Resources.min_use",
    r"using {} (?:in|on) [^.]* fixed cost": "Resources.fixed_cost",
    r"the minimum shipment of {}": "Arcs.min_shipment",
    r"the minimum run of {}": "Production.min_run",
    r"the minimum purchase of {}": "Supply.min_purchase",
    r"minimum use of {}": "Resources.min_use",
    r"the fixed cost of {}": "Resources.fixed_cost",
    r"(?:shipping|shipments of) {} [^.]*multiples": "Arcs.multiple",
    r"(?:running|runs of) {} [^.]*multiples": "Production.multiple",
    r"(?:buying|purchases of) {} [^.]*multiples": "Supply.multiple",
    r"shipping \w+ from {} (?:in|on) [^.]* another truck": "Lanes.truck_cost",
    r"would take overtime on {}": "Resources.overtime_cost",
    r"the stock of {} includes a safety": "Inventory.safety_stock",
    r"shipments of {} are committed": "Arcs.committed",
    r"runs of {} are committed": "Production.committed",
    r"purchases of {} are committed": "Supply.committed",
}


def number(text):
    return float(text.replace(",", ""))


def fare(result, line):
    """The share never delivered, then how late the rest is. Less is better."""
    if not result.has_plan:
        return None
    orders, parts = result.tables["OrderPlan"], result.tables["Deliveries"]
    orders, parts = orders[orders["line"] == line], parts[parts["line"] == line]
    if orders.empty:
        return None
    quantity, due = orders["quantity"].iloc[0] or 1, orders["due"].iloc[0]
    missing = (orders["quantity"].iloc[0] - parts["quantity"].sum()) / quantity
    late = (parts["quantity"] * (parts["period"] - due)).sum() / quantity
    return round(missing, 4) + 0.0, round(late, 4) + 0.0


def better(one, other):
    return one is not None and other is not None and one < other


class Judge:
    """Of the scenario `current`, in which every row of Disruptions has a name."""

    def __init__(self, source, gap=0):
        self.source, self.gap = source, gap
        self.result = plan_network(source, gap=gap)
        self.baseline = plan_network(source, "baseline", gap=gap, explain=False)
        self.scenario = apply_scenario(source)
        self.without = cache(lambda names: self.solve(self._without(names)))

    def solve(self, source):
        return plan_network(source, gap=self.gap, explain=False)

    def missed(self):
        orders = self.result.tables["OrderPlan"]
        return orders[orders["status"] != "on time"].to_dict("records")

    def named(self, order):
        names = {row.name for row in self.source.disruptions}
        return frozenset(name for name in names if re.search(rf"\b{name}\b", order["reason"]))

    def helps(self, order, result):
        return better(fare(result, order["line"]), fare(self.result, order["line"]))

    def check_facts(self, order):
        """Raises where the reason says something that is not so."""
        reason, line = order["reason"], order["line"]
        if fare(self.baseline, line) is not None:
            assert bool(self.named(order)) == self.helps(order, self.baseline)
        if self.named(order):
            assert re.match(r"[^.]* because of ", reason)
        if re.search("No route|No plan has it on time", reason):
            assert not self._firm(line).has_plan
        if found := re.search(rf"{NUMBER} is (?:still owed|lost)", reason):
            assert number(found[1]) == _about(order["quantity"] - order["delivered"])
        if found := re.search(rf"Cancelling it costs {NUMBER}", reason):
            assert number(found[1]) == _about(order["penalty"])
        if found := re.search(rf"on time would cost (?:about )?{NUMBER} a unit", reason):
            self._check_cost(order, number(found[1]))
        if "no penalty" in reason:
            assert order["penalty"] == 0
        if "earns the same" in reason:
            assert self._firm(line).profit == _about(self.result.profit)
        self._check_limits(reason)
        for limit in _LIMIT_ALONE.findall(reason):
            assert self.helps(order, self.solve(self._lifted(order | {"reason": limit}))), limit

    def removal_helps(self, order):
        """None where there is nothing to remove: the order was overdue from the start."""
        reason = order["reason"]
        if names := self.named(order):
            each = (self.helps(order, self.without(frozenset([name]))) for name in names)
            return self.helps(order, self.without(names)) or all(each)
        if reason.startswith("It was already overdue"):
            return None
        return self.helps(order, self.solve(self._lifted(order)))

    def _check_cost(self, order, a_unit):
        line, firm = order["line"], self._firm(order["line"])
        demand = next(each for each in self.scenario.orders if each.line == line)
        parts = self.result.tables["Deliveries"].query(f"line == {line}")
        earned = sum(parts["quantity"] * demand.price[parts["period"] - 1]) - order["penalty"]
        gain = order["quantity"] * demand.price[demand.first - 1] - earned
        units = order["quantity"] - parts["quantity"][parts["period"] == demand.first].sum()
        assert firm.profit < self.result.profit
        assert a_unit == _about((self.result.profit - firm.profit + gain) / units)
        if found := re.search(rf"late penalty is {NUMBER} a unit", order["reason"]):
            assert number(found[1]) == _about(order["penalty"] / units)

    def _check_limits(self, reason):
        """A line, route or supply that is said to be at its limit is so in the plan's tables."""
        settings = self.source.settings
        for period in range(1, settings.periods + 1) if settings.start else ():
            date = re.escape(days.named(settings, period))
            reason = re.sub(rf"(?:on|in|(?:at times )?from) {date}", f"in period {period}", reason)
        for words, table, columns in (
            ("production of", "Production", ("Runs", "plant", "recipe")),
            ("shipping of", "Arcs", ("Shipments", "from", "material")),
            ("supply of", "Supply", ("Purchases", "supplier", "material")),
        ):
            size = rf"is at its limit of {NUMBER}(?: to {NUMBER})? in (?:\d+ )?periods? (?:from )?"
            if found := re.search(rf"{words} {_ROWS[table]} {size}(\d+)", reason, re.IGNORECASE):
                rows, (*_, least, most, period) = self.result.tables[columns[0]], found.groups()
                own = (rows[columns[1]] == found["node"]) & (rows[columns[2]] == found["item"])
                if table == "Arcs":
                    own &= (rows["to"] == found["to"]) & (rows["mode"] == (found["mode"] or ""))
                used = rows["quantity"][own & (rows["period"] == int(period))].sum()
                assert number(least) - 0.01 <= used <= number(most or least) + 0.01

    def _firm(self, line):
        return self.solve(_with_order(self.source, line, firm=True))

    def _without(self, names):
        rows = tuple(row for row in self.source.disruptions if row.name not in names)
        return replace(self.source, disruptions=rows)

    def _lifted(self, order):
        """The input as a user would change it who acts on every cause that is named."""
        reason = re.sub(
            "(?:together:|;|Besides,) (.)", lambda m: f". {m[1].upper()}", order["reason"]
        )
        source, news = self.source, []
        terms = {words: (what, PLENTY) for words, what in _CAPACITIES.items()}
        terms |= {words: (what, 0) for words, what in _TERMS.items()}
        terms["the yield of {}"] = ("Production.yield", 1)
        for words, (what, value) in terms.items():
            table = what.partition(".")[0]
            for found in re.finditer(words.format(_ROWS[table]), reason, re.IGNORECASE):
                selectors = {name: found[name] for name in SELECTORS[table]}
                news.append(Disruption(what=what, change="set", value=value, **selectors))
        for material, node in re.findall(r"No fresh (\w+) reaches (\w+)", reason):
            source = _with_supply(source, node, material)
        if "No route" in reason:
            source = _with_supply(source, order["customer"], order["material"])
        if found := re.search(r"No Inventory row lets (\w+) hold (\w+)", reason):
            store = Inventory(node=found[1], material=found[2])
            source = replace(source, inventory=(*source.inventory, store))
        for item, node in re.findall(r"stock of (\w+) at (\w+) [^.]*end target", reason):
            stores = [
                replace(row, end_penalty=0) if (row.node, row.material) == (node, item) else row
                for row in source.inventory
            ]
            source = replace(source, inventory=tuple(stores))
        for name in re.findall(r"also gives (\w+)", reason):
            scrap = Material(material=name, size=source.size_of(name), disposal_cost=0)
            source = replace(source, materials=(*source.materials, scrap))
        if "frozen" in reason or "changing the plan" in reason:
            source = replace(source, accepted=())
        if "By the Calendar" in reason:
            source = replace(source, calendar=())
        if "Work under way" in reason:
            source = replace(source, in_use=())
        if "for its setup" in reason:
            source = replace(source, usage=tuple(replace(u, setup=None) for u in source.usage))
        if "is taken for as long" in reason:
            source = replace(source, usage=tuple(replace(u, during=False) for u in source.usage))
        if "An order of" in reason:
            source = replace(source, orders=tuple(replace(o, whole=False) for o in source.orders))
        if "priority" in reason:
            source = replace(
                source,
                orders=tuple(replace(row, priority=None) for row in source.orders),
                sales=tuple(replace(row, priority=None) for row in source.sales),
            )
        if re.search(
            "on time would cost|earns the same|price is higher|no penalty|price and penalty", reason
        ):
            source = _with_order(source, order["line"], late_penalty=1e4, lost_penalty=1e4)
            source = _with_order(source, order["line"], cancel_penalty=1e6)
            source = replace(source, late_profiles=())
        return replace(source, disruptions=(*source.disruptions, *news))


def _about(value):
    return pytest.approx(value, abs=0.006, rel=2e-3)


def _with_order(source, line, **cells):
    orders = list(source.orders)
    orders[line - 1] = replace(orders[line - 1], **cells)
    return replace(source, orders=tuple(orders))


def _with_supply(source, node, material):
    """Out of the reach of news that names no node."""
    name = f"Nearby{len(source.nodes)}"
    figures = {"Arcs.lead_time": 0, "Arcs.capacity": PLENTY, "Supply.capacity": PLENTY}
    resets = (Disruption(what=w, change="set", value=v, node=name) for w, v in figures.items())
    return replace(
        source,
        disruptions=(*source.disruptions, *resets),
        nodes=(*source.nodes, Node(node=name, type="supplier")),
        supply=(*source.supply, Supply(supplier=name, material=material, capacity=PLENTY)),
        arcs=(*source.arcs, Arc(origin=name, to=node, material=material)),
    )
