"""Small seeded networks in format 2, which between them use every column and kind of news."""

import random
from datetime import datetime, timedelta

from scxl.schema.news import ONE_OFF, WORDS
from scxl.schema.tables import DISRUPTABLE, TABLES
from tests.model.tangles import MARKETS, STORES, Tangler

GROUPS = {
    "Vendors": ("S1", "S2"),
    "Works": ("P1", "P2"),
    "Depots": ("W1", "W2"),
    "Shops": ("C1", "C2"),
    "North": ("P1", "W1", "C1"),
}
SIZES = {"A": [0.5, 2], "B": [0.5, 1.5], "C": [0.25, 2]}
WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
HOURS = {"day": 24, "week": 168, "12 hours": 12}
NEW_FIGURES = [w for w in DISRUPTABLE if w not in Tangler.figures]
NEWS = list(dict.fromkeys((*WORDS, *ONE_OFF)))


def tangle2(seed, longest=5):
    """Tables for `tests.support.network`."""
    return _CompanyTangler(random.Random(seed), longest).tables


class _CompanyTangler(Tangler):
    """Dresses a format 1 network in what format 2 adds."""

    def __init__(self, chance, longest):
        super().__init__(chance, longest)
        self.length = self.pick(["day"] * 6 + ["week", "12 hours"])
        self.start = datetime(2027, 3, self.chance.randint(1, 7))
        self.tables |= {"format": 2, "start": self.start, "period": self.length}
        self.tables |= self.some(0.25, end_penalty=["replacement"])
        self.soften()
        for add in (self.lanes, self.making, self.selling, self.calendar, self.news, self.groups):
            add()

    def soften(self):
        """Closures and lots seldom leave a plan beside hard rules."""
        defaults = {"late_penalty": 2, "cancel_penalty": 90, "end_penalty": 9}
        if self.chance.random() < 0.9:
            self.tables = defaults | {"shortfall_penalty": 1} | self.tables
        if self.chance.random() < 0.7:
            tables = self.tables
            tables["pipeline"] = [row for row in tables["pipeline"] if row["node"] in STORES]
            tables["disruptions"] = [r for r in tables["disruptions"] if "commit" not in r["what"]]

    def rarely(self, **columns):
        """For whole numbers, of which many make a slow search."""
        return {} if self.unused else self.some(self.density / 3, **columns)

    def day(self, period):
        """The period's number or, where it is a week, often a day within it."""
        if self.length != "week" or self.chance.random() < 0.3:
            return period
        return self.start + timedelta(days=7 * (period - 1) + self.chance.randint(0, 6))

    def stretch(self, longest=1):
        start = self.when(before=1)
        return {"start": start, "end": start + self.chance.randint(0, longest)}

    def closed_stretch(self):
        ends = [self.day(period) for period in self.stretch().values()]
        start, end = ends if len({*map(type, ends)}) > 1 else sorted(ends)
        return {"start": start, "end": end}

    def weekdays(self):
        """One or two days, of which the first is in the horizon."""
        first = (self.start + timedelta(hours=HOURS[self.length] * (self.when() - 1))).weekday()
        return ", ".join(WEEKDAYS[(first + k) % 7] for k in range(self.pick([1, 1, 2])))

    def lanes(self):
        self.tables["materials"] = [
            {"material": material}
            | ({"group": "Goods"} if material != "A" else {})
            | self.some(0.4, size=sizes, disposal_cost=(0, 4))
            for material, sizes in SIZES.items()
        ]
        arc = self.pick(self.tables["arcs"])
        routes = [{c: arc[c] for c in ("from", "to", "mode") if c in arc}]
        ends = [("Works", "W1"), ("W1", "Shops"), ("Vendors", "P1"), ("Works", "Works")]
        ends += [("P2", "North"), ("W2", "W1"), ("S2", "Depots")]
        routes += [
            {"from": origin, "to": to, "mode": f"rail{k}"} for k, (origin, to) in enumerate(ends)
        ]
        self.tables["lanes"] = [
            route
            | self.some(0.4, materials=["Goods", "B", "all"])
            | self.some(0.6, lead_time=[0, 0.4, 1, 2], cost=(0, 2), capacity=(5, 25))
            | self.trucks()
            for route in self.few(routes[:1], 0, 1) + self.few(routes[1:], 0, 2)
        ]

    def trucks(self):
        if self.unused or self.chance.random() < 0.5:
            return {}
        return {"truck_size": self.pick([4, 7.5, 12])} | self.some(0.9, truck_cost=(1, 20))

    def making(self):
        for table in ("arcs", "supply", "production"):
            for row in self.tables[table]:
                row |= self.rarely(multiple=[1, 2.5, 4])
        for row in self.tables["production"]:
            row |= self.some(**{"yield": [0.5, 0.9, 1.1]})
        for row in self.tables["resources"]:
            row |= self.some(0.6, overtime=[0.25, 1], overtime_cost=(0, 4))
        for row in self.tables["usage"]:
            row |= self.some(0.5, during=["yes"])
            row |= {} if self.unused else self.some(0.3, setup=(1, 4))
        self.tables["in_use"] = [
            {"resource": row["resource"], "amount": self.pick((1, 8))} | self.stretch(2)
            for row in self.tables["resources"]
            if self.chance.random() < self.density
        ]
        for k, row in enumerate(self.tables["pipeline"]):
            row |= {"ref": f"V{k}"} | self.seldom(scenario=["other", "current", "baseline"])
            if row["node"][0] == "P" and self.chance.random() < 0.4:
                row["work_left"] = self.pick([1, 2])
            else:
                row |= self.some(0.5, mode=["sea"], **{"from": ["S1", "S2"]})

    def selling(self):
        ranked = self.chance.random() < 0.3
        for row in (*self.tables["sales"], *self.tables["orders"]):
            if self.chance.random() < self.density:
                row |= {"max_late": self.pick([0, 0.5, 1, 2])} | self.some(
                    0.9, lost_penalty=(0, 20)
                )
            row |= self.rarely(whole=["yes", "yes", "no"])
            row |= self.some(0.3 * ranked, priority=[1, 2, 5])
        self.tables["forecast"] = [
            {"customer": customer, "material": material, "quantity": self.pick((2, 40))}
            | self.stretch(3)
            for customer, material in self.few(MARKETS, 0, 3)
        ]
        for row in self.tables["forecast"]:
            if row["start"] == row["end"]:
                del row["end"]

    def calendar(self):
        self.tables["calendar"] = [
            self.some(0.8, activity=["make", "ship", "receive"])
            | self.some(0.8, node=[*STORES, "S1", "S2", "C1", "C2", *GROUPS])
            | self.pick([{"days": self.weekdays()}, self.closed_stretch()])
            | (self.some(0.2, days=[self.weekdays()]))
            for _ in range(self.pick([0, 1, 1, 2, 3]))
        ]

    def news(self):
        rows = [self.new_figure(what) for what in self.few(NEW_FIGURES, 0, 3)]
        rows += [self.story(what) for what in self.few(NEWS, 0, 4)]
        for row in filter(None, rows):
            place = self.chance.randint(0, len(self.tables["disruptions"]))
            self.tables["disruptions"].insert(place, row)

    def row_with(self, table, column=None):
        rows = [r for r in self.tables[TABLES[table].attribute] if not column or r.get(column)]
        return self.pick(rows) if rows else None

    def on_days(self):
        return {} if self.length == "week" else self.some(0.2, days=[self.weekdays()])

    def new_figure(self, what):
        table, column = what.split(".")
        if (row := self.row_with(table, column)) is None:
            return None
        event = self.event(column)
        if column in ("multiple", "truck_size", "yield", "overtime"):
            event |= {"change": "multiply", "value": self.pick([0.5, 0.5, 1.5])}
        return {"what": what} | self.selection(table, row) | event | self.on_days()

    def story(self, what):
        """A plain word, or news that changes a row once. None if there is nothing to select."""
        if what in ("stock lost", "stock held", "Inventory.initial"):
            details = self.stock_news(what)
        elif what.startswith(("Pipeline", "shipment")):
            details = self.dated_news(what, "Pipeline", "ref", "arrives")
        elif what.startswith(("Orders", "order")):
            details = self.dated_news(what, "Orders", "order", "due")
        elif what == "site closed":
            details = {"node": self.pick([*STORES, "S2", "C1", "North"])} | self.closed_stretch()
        else:
            details = self.figure_news(what)
        return details and {"what": what} | details

    def stock_news(self, what):
        if (row := self.row_with("Inventory", "initial")) is None:
            return None
        news = {"node": row["node"]} | self.some(0.6, item=[row["material"]])
        if what == "Inventory.initial":
            return news | self.amendment()
        news |= self.some(0.7, value=[1, 3.5, 20, "50%"])
        return news | (self.some(0.8, end=[self.when()]) if what == "stock held" else {})

    def amendment(self):
        change, value = self.pick([("set", 2), ("multiply", 0.5), ("add", -2), ("add", 3)])
        return {"change": change, "value": value}

    def dated_news(self, what, table, ref, date):
        if (row := self.row_with(table)) is None:
            return None
        news = self.selection(table, row) | self.some(0.6 * (ref in row), ref=[row.get(ref)])
        news |= self.some(0.3, start=[row[date] - 1], end=[row[date] + 1])
        if what == "order withdrawn":
            return news | {"node": row["customer"], "item": row["material"]}
        if what == "Pipeline.quantity":
            return news | self.amendment()
        if what in WORDS:
            if news.get("node", "").startswith("S"):
                del news["node"]
            return news | {"value": self.pick([1, 2])}
        change, value = self.pick([("add", 1), ("add", -1), ("add", 1.5), ("set", self.when())])
        return news | {"change": change, "value": value}

    def figure_news(self, what):
        tables = {
            "route closed": ["Arcs"],
            "transit delayed by": ["Arcs"],
            "line down": ["Production", "Resources"],
            "capacity down by": ["Supply", "Production", "Arcs", "Resources"],
            "cost up by": ["Supply", "Production", "Arcs"],
            "demand up by": ["Orders"],
        }
        table = self.pick(tables[what])
        needed = {"capacity": "capacity", "cost": "cost", "demand": "quantity"}
        if (row := self.row_with(table, needed.get(what.split()[0]))) is None:
            return None
        if table == "Arcs":
            news = {"node": row["from"], "to": row["to"]}
        elif table == "Resources":
            news = {"item": row["resource"]}
        else:
            news = {"node": next(row[c] for c in ("supplier", "plant", "customer") if c in row)}
        if what.endswith("by"):
            news["value"] = self.pick(["25%", "50%", *([1] if "delayed" in what else [])])
        return news | self.some(0.7, **{c: [t] for c, t in self.stretch(2).items()})

    def groups(self):
        for row in self.tables["nodes"]:
            row["group"] = ", ".join(g for g, members in GROUPS.items() if row["node"] in members)
        for node, material in self.few([("Depots", "Goods"), ("North", "B"), ("all", "all")], 0, 2):
            self.tables["inventory"].insert(
                self.chance.randint(0, len(self.tables["inventory"])),
                {"node": node, "material": material}
                | self.some(0.5, holding_cost=[0.1, 1], initial=(0, 3), capacity=(10, 30)),
            )
        for customer, material in self.few([("Shops", "Goods"), ("North", "all")], 0, 2):
            self.tables["sales"].append(
                {"customer": customer, "material": material}
                | self.some(0.6, price=(15, 50), late_penalty=(0, 3))
            )
        for row in (*self.tables["disruptions"], *self.tables["usage"]):
            if "." in row.get("what", ".") and self.chance.random() < 0.3:
                self.widen(row)

    def widen(self, row):
        """Names a group in place of one of its members."""
        for column in ("node", "to"):
            among = [group for group, members in GROUPS.items() if row.get(column) in members]
            row |= self.some(0.6 * bool(among), **{column: among})
        if row.get("item") in ("B", "C", "AB", "BC", "AC"):
            row["item"] = "Goods"
