"""Small seeded networks with loops and every column, as tables for `tests.support.network`."""

import random

from scxl.schema.tables import SELECTORS, TABLES, tables_in

STORES = ("P1", "P2", "W1", "W2")
MARKETS = [(customer, material) for customer in ("C1", "C2") for material in "BC"]
RECIPES = {
    "AB": [("A", -1.2), ("B", 1)],
    "BC": [("B", -1), ("C", 0.8), ("A", 0.2)],  # With a by-product.
    "AC": [("A", -1), ("C", -0.5), ("C", 1.5)],  # With a recycle.
    "Burn": [("A", -1)],
}
MINIMUMS = ("min_shipment", "min_run", "min_use", "min_purchase")
SWITCHES = (*MINIMUMS, "fixed_cost", "setup_cost")


def tangle(seed, longest=5):
    return Tangler(random.Random(seed), longest).tables


class Tangler:
    figures = tables_in(1)["Disruptions"].column("what").choices

    def __init__(self, chance, longest):
        self.chance = chance
        self.periods = chance.randint(2, longest)
        self.unused = SWITCHES if chance.random() < 0.25 else ()  # Those are solved another way.
        self.density = chance.choice((0.1, 0.25, 0.45))
        self.tables = {"periods": self.periods}
        self.tables |= self.some(
            0.9,
            late_penalty=(0, 3),
            cancel_penalty=(0, 150),
            end_penalty=(0, 30),
            shortfall_penalty=(0, 4),
        )
        self.tables |= self.some(keep_share=[0, 0.5, 1])
        for add in (self.sites, self.routes, self.demand, self.sharing, self.past, self.events):
            add()
        for table in ("arcs", "supply", "production", "resources", "open_windows"):
            for row in self.tables.get(table, ()):  # Only a disruption may put these in conflict.
                least = max(row.get(column, 0) for column in MINIMUMS)
                row |= {column: max(row[column], least) for column in row if "capacity" in column}

    def pick(self, choices):
        """A list offers its members; a pair offers the halves between its ends."""
        if isinstance(choices, list):
            return self.chance.choice(choices)
        return self.chance.randint(2 * choices[0], 2 * choices[1]) / 2

    def some(self, odds=None, /, **columns):
        odds = self.density if odds is None else odds
        chosen = [c for c in columns if self.chance.random() < odds and c not in self.unused]
        return {column: self.pick(columns[column]) for column in chosen}

    def seldom(self, **columns):
        """For hard rules, of which a few together leave no plan."""
        return self.some(self.density / 10, **columns)

    def few(self, among, least, most):
        return self.chance.sample(list(among), min(self.chance.randint(least, most), len(among)))

    def when(self, before=0, after=0):
        return self.chance.randint(1 - before, self.periods + after)

    def sites(self):
        nodes = [{"node": name, "type": "supplier"} for name in ("S1", "S2")]
        nodes += [{"node": name, "type": "customer"} for name in ("C1", "C2")]
        for name in STORES:
            kind = "plant" if name[0] == "P" else "warehouse"
            nodes.append({"node": name, "type": kind} | self.some(capacity=(20, 50)))
        self.tables["nodes"] = nodes
        self.tables["supply"] = [
            {"supplier": supplier, "material": material}
            | self.some(0.7, cost=(0, 8), capacity=(5, 30))
            | self.some(min_purchase=(2, 15), window=[1, 2, 2.5, 3], window_capacity=(15, 50))
            | self.seldom(committed=(0, 3))
            for supplier, material in (("S1", "A"), ("S2", "A"), ("S2", "B"))
        ]
        self.tables["inventory"] = [
            {"node": node, "material": material}
            | self.some(0.6, initial=(0, 10), holding_cost=[0, 0.1, 0.5, 2])
            | self.some(capacity=(10, 30), safety_stock=(0, 6), keep_share=[0.25, 1])
            | self.some(shortfall_penalty=(0, 4), end_target=(0, 8), end_penalty=(0, 25))
            for node in STORES
            for material in self.few("ABC", 1, 3)
        ]
        self.tables["recipes"] = [
            {"recipe": recipe, "material": material, "quantity": quantity}
            for recipe, parts in RECIPES.items()
            for material, quantity in parts
        ]
        self.tables["production"] = [
            {"plant": plant, "recipe": recipe}
            | self.some(0.7, cost=(0, 5), capacity=(4, 25))
            | self.some(duration=[0, 0.5, 1, 2], min_run=(2, 12), setup_cost=(0, 40))
            | self.seldom(committed=(0, 2))
            for plant in ("P1", "P2")
            for recipe in self.few(RECIPES, 2, 4)
        ]

    def routes(self):
        inner = [(a, b, m) for a in STORES for b in STORES for m in "ABC" if a != b]
        legs = [("S1", "P1", "A"), ("S2", "P2", "A"), ("S2", self.pick(list(STORES)), "B")]
        legs += self.few(inner, 2, 10) + self.few([("S2", "C1", "B")], 0, 1)
        legs += [(self.pick(["P1", "P2"]), *market) for market in MARKETS]
        legs += [(self.pick(list(STORES)), *market) for market in self.few(MARKETS, 1, 3)]
        keys = dict.fromkeys((*leg, self.pick([None, "truck", "air"])) for leg in legs + legs[:1])
        self.tables["arcs"] = [
            {"from": origin, "to": to, "material": material}
            | ({"mode": mode} if mode else {})
            | self.some(0.6, lead_time=[0, 0.4, 1, 1, 2], cost=(0, 3), capacity=(4, 30))
            | self.some(holding_cost=[0.25, 1], min_shipment=(2, 12), fixed_cost=(0, 40))
            | self.some(self.density / 15, committed=(0, 2))
            for origin, to, material, mode in keys
        ]

    def terms(self):
        return self.some(
            late_penalty=[0, 1, 1, 4], cancel_penalty=(0, 80), late_profile=["grace", "fading"]
        )

    def demand(self):
        steps = (("grace", 1, 0.1), ("grace", 3, 4), ("fading", 2, 0.5), ("fading", 4, 0))
        self.tables["late_profiles"] = [
            {"profile": profile, "periods_late": age, "factor": factor}
            for profile, age, factor in steps
        ]
        sold = self.few(MARKETS, 3, 4)
        self.tables["sales"] = [
            {"customer": customer, "material": material, "price": self.pick((15, 50))}
            | self.terms()
            | self.some(capacity=(3, 15))
            for customer, material in sold
        ]
        busy = self.few(MARKETS, 1, 4)
        self.tables["orders"] = [
            dict(zip(("customer", "material"), self.pick(busy), strict=True))
            | {"quantity": self.pick((0, 20)), "due": self.when(before=1, after=1)}
            | self.terms()
            | self.some(price=(0, 60), order=["O1", "O2", "O3"], carried=["yes"])
            | self.seldom(firm=["yes"], scenario=["baseline", "other"])
            for _ in range(self.chance.randint(2, 12))
        ]
        stock_points = [(row["node"], row["material"]) for row in self.tables["inventory"]]
        self.tables["pipeline"] = [
            {"node": node, "material": material, "quantity": self.pick((0, 5))}
            | {"arrives": self.when(before=1, after=1)}
            for node, material in self.few(stock_points, 0, 2)
        ]
        self.tables["pipeline"] += [
            {"node": order["customer"], "material": order["material"]}
            | {"quantity": order["quantity"] / 4, "arrives": order["due"] + self.pick([0, 1])}
            for order in self.few(self.tables["orders"], 0, 1)
        ]

    def selection(self, table, row):
        """Selects the row, and often others."""
        columns = {s: "from" if a == "origin" else a for s, a in SELECTORS[table].items()}
        columns.pop("ref", None)
        return self.some(0.6, **{s: [row[c]] for s, c in columns.items() if c in row})

    def sharing(self):
        self.tables["resources"], self.tables["usage"] = [], []
        for name in self.few(("Crew", "Drums"), 0, 2):
            limits = self.some(0.6, capacity=(5, 40)) | self.some(
                min_use=(2, 12), fixed_cost=(0, 30)
            )
            self.tables["resources"].append({"resource": name} | limits)
            for table in self.few(("Arcs", "Production"), 1, 2):
                row = self.pick(self.tables[TABLES[table].attribute])
                amount = {"resource": name, "table": table, "amount": self.pick([0.5, 1, 1.5])}
                self.tables["usage"].append(amount | self.selection(table, row))

    def past(self):
        """What a roll or an accepted plan leaves behind."""
        if self.chance.random() < self.density:
            self.tables["open_windows"] = [
                {"supplier": "S1", "material": "A", "ends": self.when(after=1)}
                | self.some(0.6, bought=(0, 8), min_purchase=(2, 12), window_capacity=(12, 30))
            ]
        if self.chance.random() < self.density:
            self.tables |= self.some(0.6, freeze=[1, 2], change_penalty=[0.5, 3])
            acts = [
                {"action": "ship", "node": arc["from"], "item": arc["material"]}
                | {column: arc[column] for column in ("to", "mode") if column in arc}
                for arc in self.tables["arcs"]
            ]
            for line in self.tables["production"]:
                acts.append({"action": "run", "node": line["plant"], "item": line["recipe"]})
            self.tables["accepted"] = [
                act | {"period": self.when(), "quantity": self.pick((1, 8))}
                for act in self.few(acts, 1, 5)
            ]

    def events(self):
        self.tables["disruptions"] = []
        for what in self.few(self.figures, 0, 6):
            table, column = what.split(".")
            rows = self.tables[TABLES[table].attribute]
            if column.endswith(("capacity", "penalty")):  # A change to blanks alone is an error.
                rows = [row for row in rows if column in row]
            if (
                rows
                and column not in self.unused
                and (column != "committed" or self.chance.random() < 0.3)
            ):
                selection = self.selection(table, self.pick(rows))
                self.tables["disruptions"].append({"what": what} | selection | self.event(column))

    def event(self, column):
        small = column in ("lead_time", "duration", "window", "committed")
        change = self.pick(["set", "multiply", "add"])
        values = {"set": (0, 2 if small else 12), "multiply": (0, 2), "add": (-2, 2)}
        if column == "keep_share":
            values |= {"set": (0, 1), "add": (-1, 1)}
        start, end = sorted((self.when(before=2), self.when(after=1)))
        return (
            {"change": change, "value": self.pick(values[change])}
            | self.some(0.7, start=[start], end=[end])
            | self.some(ramp_in=[1, 1.5], ramp_out=[1, 3], name=["Fire"])
            | self.seldom(scenario=["baseline", "other"], active=["no"])
        )
