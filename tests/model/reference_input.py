"""What an input means, for the reference model: groups, lanes, closures and news.

It starts from the rows as typed and works a number at a time. From scxl it takes only the
`Table.column` rows that plain words stand for, and the penalties that `replacement` works out.
"""

import math
from dataclasses import replace
from datetime import timedelta
from functools import cache

from scxl.schema import rows
from scxl.schema.tables import SELECTORS, TABLES

DAY = timedelta(days=1)
FAR = 60
"""A period beyond every horizon and forecast of the tests."""


def given(*values):
    return next((value for value in values if value is not None), None)


def whole(span):
    return math.ceil(round(span or 0, 9))


def changed(value, event):
    options = {"set": event.value, "multiply": value * event.value, "add": value + event.value}
    return options[event.change]


def between(row, t):
    return given(row.start, t) <= t <= given(row.end, t)


def disrupted(value, event, t):
    if event.end is not None and t > event.end:
        share = max(1 - (t - event.end) / (whole(event.ramp_out) + 1), 0)
    elif event.start is None:
        share = 1
    else:
        share = min(max(t - event.start + 1, 0) / (whole(event.ramp_in) + 1), 1)
    if value is None:
        closes = event.change == "set" or (event.change, event.value) == ("multiply", 0)
        limits = closes and share == 1 and event.what.endswith("capacity")
        return max(event.value, 0) if limits else None
    return value + share * (max(changed(value, event), 0) - value)


def part_of(stock, event):
    return stock * event.value if event.is_share else min(given(event.value, stock), stock)


class Facts:
    """One scenario of a network. Its tables have a row for each thing, with the news written in."""

    def __init__(self, network, scenario):
        typed = self.typed = network.as_typed()
        self.settings, self.scenario, self.last = typed.settings, scenario, typed.settings.periods
        everywhere = ("baseline",) if scenario == "baseline" else ("baseline", None, scenario)
        self.events = [e for e in network.disruptions if e.active and e.scenario in everywhere]
        self.materials = sorted(
            {
                row.material
                for table in TABLES
                for row in typed.rows_of(table)
                if hasattr(row, "material") and not self.is_material_group(row.material)
            }
        )
        self.open_share = cache(self._open_share)
        self.sales = self.spelled("Sales", self.stock_points("customer"))
        self.lanes = self.spelled("Lanes", self.routes)
        self.arcs = [*typed.arcs, *self.lane_arcs()]
        stores = self.spelled("Inventory", self.stock_points("plant", "warehouse"))
        if self.settings.end_penalty == "replacement":
            found = {(row.node, row.material): row.end_penalty for row in network.inventory}
            stores = [
                replace(s, end_penalty=given(s.end_penalty, found[s.node, s.material]))
                for s in stores
            ]
        self.inventory = [self.after_losses(store) for store in stores]
        here = (None, scenario)
        self.pipeline = [self.arrival(row) for row in typed.pipeline if row.scenario in here]
        self.orders = [self.order(row) for row in typed.orders if row.scenario in here]

    # Groups and lanes.

    def is_material_group(self, name):
        groups = [group for row in self.typed.materials for group in row.group or ()]
        return name in groups or (name == "all" and self.settings.version > 1)

    def covers(self, name, kind, member):
        """Whether a name in a cell stands for this node, material, recipe or resource."""
        if name in (None, member):
            return True
        if kind in ("mode", "order", "ref") or self.settings.version == 1:
            return False
        if kind == "recipe":
            made = [p.material for p in self.typed.recipes if p.recipe == member and p.quantity > 0]
            by_group = self.is_material_group(name)
            return name == "all" or (
                by_group and any(self.covers(name, "material", m) for m in made)
            )
        groups = {row.node: row.group for row in self.typed.nodes}
        if kind in ("material", "resource"):
            groups = {row.material: row.group for row in self.typed.materials}
        return name == "all" or name in (groups.get(member) or ())

    def selects(self, selection, table, row):
        origin = getattr(selection, "origin", None)
        return (not origin or self.covers(origin, "node", row.origin)) and all(
            self.covers(getattr(selection, selector, None), attribute, getattr(row, attribute))
            for selector, attribute in SELECTORS[table].items()
        )

    def nodes(self, name, *types):
        among = [node.node for node in self.typed.nodes if node.type in types]
        return [node for node in among if self.covers(name, "node", node)]

    def goods(self, name):
        return [m for m in self.materials if self.covers(name, "material", m)]

    def stock_points(self, *types):
        column = "customer" if "customer" in types else "node"
        return lambda row: [
            {column: node, "material": material}
            for node in self.nodes(getattr(row, column), *types)
            for material in self.goods(row.material)
        ]

    def routes(self, lane):
        return [
            {"origin": origin, "to": to, "mode": lane.mode}
            for origin in self.nodes(lane.origin, "supplier", "plant", "warehouse")
            for to in self.nodes(lane.to, "plant", "warehouse", "customer")
            if origin != to
        ]

    def spelled(self, table, names_of):
        """Each row overwrites what it fills: group rows from the top down, then the others."""
        merged = {}
        for own in (False, True):
            for row in self.typed.rows_of(table):
                for names in names_of(row):
                    if (replace(row, **names) == row) == own:
                        filled = {c: v for c, v in vars(row).items() if v is not None}
                        merged.setdefault(tuple(names.values()), {}).update(filled | names)
        return [TABLES[table].row_class(**cells) for cells in merged.values()]

    def lane_arcs(self):
        for lane in self.lanes:
            own = [arc.material for arc in self.typed.arcs if self.lane_of(arc) == lane]
            for material in self.goods(lane.materials):
                if material not in own:
                    yield rows.Arc(
                        origin=lane.origin, to=lane.to, mode=lane.mode, material=material
                    )

    def lane_of(self, arc):
        route = (arc.origin, arc.to, arc.mode)
        return next((n for n in self.lanes if (n.origin, n.to, n.mode) == route), None)

    def size(self, material):
        return given(*(row.size for row in self.typed.materials if row.material == material), 1)

    # Closures.

    def _open_share(self, activity, node, t):
        """The share of a period's working days on which the node is open."""
        closings = [row for row in self.typed.calendar if row.activity in (None, activity)]
        closings += [event for event in self.events if event.what == "site closed"]
        closings = [row for row in closings if self.covers(row.node, "node", node)]
        if self.settings.period <= DAY or not self.settings.start:
            return float(not any(between(row, t) and self.on_days(row, t) for row in closings))
        begins = self.settings.date_of(t).date()
        days = {begins + k * DAY for k in range(self.settings.period // DAY)}
        shut = set()
        for row in closings:
            named = {day for day in days if day.weekday() in (row.days or range(7))}
            if isinstance(row, rows.Closure) and row.days and given(row.start, row.end) is None:
                days -= named
            elif between(row, t):
                first, last = row.dates
                shut |= {day for day in named if (first or day) <= day <= (last or day)}
        return len(days - shut) / max(len(days), 1)

    def on_days(self, row, t):
        return not row.days or self.settings.date_of(t).weekday() in row.days

    def open_from(self, activity, node, t):
        return [k for k in range(t, FAR) if self.open_share(activity, node, k)]

    def received(self, node, t):
        return min(self.open_from("receive", node, t), default=FAR)

    def finished(self, plant, t, duration):
        """When the outputs appear, of a run that starts in t."""
        works = self.open_from("make", plant, t)[:duration]
        return FAR if len(works) < duration else max(works, default=t - 1) + 1

    # News.

    def value(self, what, row, t, *fallbacks):
        """None stands for an unlimited capacity or a blank penalty."""
        table, column = what.split(".")
        value = given(getattr(row, "yield_" if column == "yield" else column), *fallbacks)
        lane = self.lane_of(row) if what in ("Arcs.lead_time", "Arcs.cost") else None
        if value is None and lane:
            value = self.value(f"Lanes.{column}", lane, t)
            value *= self.size(row.material) if column == "cost" else 1
        if value is None and not column.endswith(("capacity", "penalty")):
            value = 0
        for event in self.news(table, row, what):
            value = disrupted(value, event, t) if self.on_days(event, t) else value
        return value

    def news(self, table, row, *whats):
        return [e for e in self.events if e.what in whats and self.selects(e, table, row)]

    def reaches(self, event, t):
        return between(event, t) and self.on_days(event, t)

    def moved(self, what, row):
        table, column = what.split(".")
        when = getattr(row, column)
        for event in self.news(table, row, what):
            period = max(whole(when), 1) if table == "Pipeline" else whole(when)
            when = changed(when, event) if self.reaches(event, period) else when
        return whole(when)

    def arrival(self, row):
        quantity, when = row.quantity, self.moved("Pipeline.arrives", row)
        if row.work_left is None:
            arrives = self.received(row.node, max(when, 1))
        else:
            arrives = max(when, self.finished(row.node, 1, row.work_left))
        for event in self.news("Pipeline", row, "Pipeline.quantity"):
            if self.reaches(event, arrives):
                quantity = max(changed(quantity, event), 0)
        return replace(row, arrives=arrives, quantity=quantity)

    def order(self, row):
        due = self.moved("Orders.due", row)
        due = self.received(row.customer, due) if due >= 1 else due
        quantity = row.quantity if row.carried else self.value("Orders.quantity", row, max(due, 1))
        if any(self.reaches(e, due) for e in self.news("Orders", row, "order withdrawn")):
            quantity = 0
        return replace(row, due=due, quantity=quantity)

    def after_losses(self, store):
        stock = store.initial or 0
        for event in self.news("Inventory", store, "stock lost", "Inventory.initial"):
            stock = max(changed(stock, event), 0) if event.change else stock - part_of(stock, event)
        return replace(store, initial=stock, end_target=given(store.end_target, store.initial, 0))

    def held(self, store, t):
        holds = [e for e in self.news("Inventory", store, "stock held") if t <= given(e.end, t)]
        return min(sum(part_of(store.initial, event) for event in holds), store.initial)

    def forecast_parts(self, row):
        """By period of the horizon: what the orders leave of a Forecast row."""
        stretch = range(row.start, given(row.end, row.start) + 1)
        left = self.value("Forecast.quantity", row, max(row.start, 1)) - sum(
            order.quantity
            for order in self.orders
            if (order.customer, order.material) == (row.customer, row.material)
            and order.due in stretch
        )
        periods = [t for t in stretch if self.open_share("receive", row.customer, t)]
        return {t: max(left, 0) / len(periods) for t in periods if 1 <= t <= self.last}
