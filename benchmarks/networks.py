"""Seeded networks shaped like the paper's silicone chain. All their figures are invented."""

import random
from collections import defaultdict
from dataclasses import dataclass, replace
from itertools import product
from typing import Any, Literal, get_args

from scxl.network.network import Network
from scxl.schema import rows
from scxl.schema.settings import Settings

Agreements = Literal["none", "simple", "windowed"]


@dataclass(frozen=True)
class Extensions:
    """Which of the paper's extensions a network's columns turn on."""

    durations: bool = False
    fixed_costs: bool = False
    agreements: Agreements = "none"
    end_penalty: bool = False
    shortfall: bool = False

    def __str__(self) -> str:
        used = [name.replace("_", " ") for name, on in vars(self).items() if on is True]
        if self.agreements != "none":
            used.append(f"{self.agreements} agreements")
        return ", ".join(used) or "base"


@dataclass(frozen=True)
class Shape:
    periods: int = 120
    regions: int = 1
    """Copies of the chain, each with its own figures, linked in a ring by rail."""
    extensions: Extensions = Extensions()


_EITHER = (False, True)
_AGREEMENTS: tuple[Agreements, ...] = get_args(Agreements)
COMBINATIONS = tuple(
    Extensions(*choice) for choice in product(_EITHER, _EITHER, _AGREEMENTS, _EITHER, _EITHER)
)
SHAPES = {
    "silicone": Shape(),
    "silicone-wide": Shape(regions=10),
    "silicone-long": Shape(periods=1800),
    "silicone-fixed": Shape(extensions=Extensions(fixed_costs=True)),
    "silicone-all": Shape(extensions=Extensions(True, True, "simple", True, True)),
}
EVENT = "Reactor failure"

_ORDERS_PER_PERIOD = 0.23
_INPUTS = {  # Each product stands after those it is made from.
    "DP": {"Raw A": 1.0},
    "Fluid F": {"Raw A": 1.05},
    "Blend A": {"Raw A": 0.7, "Raw B": 0.3},
    "Blend B": {"Raw A": 0.4, "Raw B": 0.6},
    "Blend C": {"Fluid F": 0.2, "Raw B": 0.8},
    "Blend C1": {"Blend C": 0.9, "Raw B": 0.1},
    "SR 1": {"Fluid F": 0.8},
    "SR 2": {"Fluid F": 0.85},
    "SR 3": {"Fluid F": 0.9},
    "SR 4": {"Fluid F": 0.95},
}
_RAW = (("Supplier 1", "Raw A", 8, 2), ("Supplier 2", "Raw B", 10, 3))  # With price and lead time.
_EXPORTS = ("Fluid F", "Blend A", "Blend B", "Blend C")
_CUSTOMERS = (  # Where each is served from, and what it buys.
    ("Plant 1", ("DP",)),
    ("Plant 1", ("DP", "Blend C1")),
    ("Warehouse 1", ("Fluid F", "Blend A")),
    ("Warehouse 1", ("Blend B", "Blend C")),
    ("Warehouse 2", ("Blend A", "Blend B")),
    ("Warehouse 2", ("Blend C", "Blend A")),
    ("Plant 2", ("SR 1", "SR 2")),
    ("Plant 2", ("SR 3", "SR 4")),
    ("Plant 2", ("SR 1", "SR 3", "SR 4")),
)
_LANES = (  # From, to, mode, lead time, cost, capacity, fixed cost.
    ("Plant 1", "Warehouse 1", "truck", 2, 0.8, 200, 40),
    ("Plant 1", "Warehouse 1", "air", 1, 9.0, 60, 80),
    ("Warehouse 1", "Warehouse 2", "sea", 12, 1.5, 300, 90),
    ("Warehouse 1", "Warehouse 2", "air", 2, 11.0, 60, 120),
)
_COVER = {"Plant 1": 14, "Warehouse 1": 14, "Warehouse 2": 21, "Plant 2": 14}
"""Periods of its customers' demand that a site holds at the start."""


def generate(shape: Shape | str = "silicone", seed: int = 0) -> Network:
    """A seed gives the same demand, prices and capacities under any extensions."""
    shape = SHAPES[shape] if isinstance(shape, str) else shape
    tables: dict[str, list[Any]] = defaultdict(list)
    for number in range(shape.regions):
        _Region(shape, number, random.Random(f"{seed}/{number}"), tables).build()
    for made, inputs in _INPUTS.items():
        parts = {made: 1.0} | {material: -amount for material, amount in inputs.items()}
        tables["recipes"] += [
            rows.Ingredient(recipe=f"Make {made}", material=material, quantity=quantity)
            for material, quantity in parts.items()
        ]
    tables["orders"] = [replace(o, order=f"SO-{n:04}") for n, o in enumerate(tables["orders"], 1)]
    columns: dict[str, Any] = {name: tuple(members) for name, members in tables.items()}
    return Network(Settings(periods=shape.periods), **columns)


class _Region:
    def __init__(
        self, shape: Shape, number: int, chance: random.Random, tables: dict[str, list[Any]]
    ) -> None:
        self.shape, self.on, self.number = shape, shape.extensions, number
        self.chance, self.tables = chance, tables
        self.use: dict[str, float] = defaultdict(float)
        """Each material's mean use in a period."""
        self.stock: dict[tuple[str, str], float] = defaultdict(float)

    def build(self) -> None:
        counts = {"supplier": 2, "plant": 2, "warehouse": 2, "customer": len(_CUSTOMERS)}
        self.tables["nodes"] += [
            rows.Node(node=self.site(f"{kind.title()} {n + 1}"), type=kind)
            for kind, count in counts.items()
            for n in range(count)
        ]
        for n, (source, materials) in enumerate(_CUSTOMERS, 1):
            for material in materials:
                self.add_market(source, self.site(f"Customer {n}"), material)
        for made in reversed(_INPUTS):
            self.add_production(made)
        for offer in _RAW:
            self.add_supply(*offer)
        self.add_lanes()
        for (node, material), initial in self.stock.items():
            self.add_store(node, material, round(initial))
        if self.number % 3 == 0:
            self.add_failure()

    def site(self, name: str, regions_on: int = 0) -> str:
        region = (self.number + regions_on) % self.shape.regions
        return name if self.shape.regions == 1 else f"R{region + 1} {name}"

    def add_market(self, source: str, customer: str, material: str) -> None:
        chance, periods = self.chance, self.shape.periods
        size = chance.uniform(15, 46)
        price = chance.randint(55, 80) if material.startswith("SR") else chance.randint(30, 48)
        self.tables["sales"].append(
            rows.Sales(
                customer=customer,
                material=material,
                price=price,
                late_penalty=round(price * chance.uniform(0.01, 0.04), 2),
                cancel_penalty=chance.choice((150, 300, 600)),
            )
        )
        self.add_arc(
            self.site(source), customer, material, "truck", chance.randint(1, 2), 1, 200, 25
        )
        dues = chance.sample(range(3, periods + 1), round(_ORDERS_PER_PERIOD * periods))
        for due in sorted(dues):
            quantity = round(size * chance.uniform(0.6, 1.4))
            self.tables["orders"].append(
                rows.Order(customer=customer, material=material, quantity=quantity, due=due)
            )
        self.use[material] += size * _ORDERS_PER_PERIOD
        self.stock[source, material] += size * _ORDERS_PER_PERIOD * _COVER[source]

    def add_production(self, made: str) -> None:
        plant, rate = "Plant 2" if made.startswith("SR") else "Plant 1", self.use[made]
        cost, duration = self.chance.randint(3, 7), self.chance.randint(1, 2)
        self.tables["production"].append(
            rows.Production(
                plant=self.site(plant),
                recipe=f"Make {made}",
                cost=cost,
                capacity=round(1.3 * rate),
                duration=duration if self.on.durations else None,
            )
        )
        if made in _EXPORTS:
            self.stock[plant, made] += 7 * rate
        for material, amount in _INPUTS[made].items():
            self.use[material] += amount * rate
            if plant == "Plant 2":
                self.stock[plant, material] += 16 * amount * rate
                self.stock["Warehouse 2", material] += 14 * amount * rate

    def add_supply(self, supplier: str, material: str, cost: float, lead_time: int) -> None:
        most, supplier = round(4 * self.use[material]), self.site(supplier)
        offer = rows.Supply(supplier=supplier, material=material, cost=cost, capacity=most)
        if self.on.agreements == "simple":
            offer = replace(offer, min_purchase=most // 2)
        elif self.on.agreements == "windowed":
            offer = replace(offer, min_purchase=3 * most // 4, window=3, window_capacity=most)
        self.tables["supply"].append(offer)
        self.add_arc(supplier, self.site("Plant 1"), material, "truck", lead_time, 0.5, most, 60)
        self.stock["Plant 1", material] += 7 * self.use[material]

    def add_lanes(self) -> None:
        site = self.site
        for material in _EXPORTS:
            for origin, to, *terms in _LANES:
                self.add_arc(site(origin), site(to), material, *terms)
            if self.shape.regions > 1:
                onward = site("Warehouse 1", regions_on=1)
                self.add_arc(site("Warehouse 1"), onward, material, "rail", 5, 4.0, 25, 70)
        self.add_arc(site("Warehouse 2"), site("Plant 2"), "Fluid F", "truck", 1, 0.6, 200, 30)

    def add_arc(self, origin: str, to: str, material: str, *terms: Any) -> None:
        mode, lead_time, cost, capacity, fixed_cost = terms
        arc = rows.Arc(origin=origin, to=to, mode=mode, material=material, lead_time=lead_time)
        arc = replace(arc, cost=cost, capacity=capacity)
        if self.on.fixed_costs:
            arc = replace(arc, fixed_cost=fixed_cost, min_shipment=5)
        self.tables["arcs"].append(arc)

    def add_store(self, node: str, material: str, initial: int) -> None:
        self.tables["inventory"].append(
            rows.Inventory(
                node=self.site(node),
                material=material,
                initial=initial,
                capacity=3 * initial,
                holding_cost=round(self.chance.uniform(0.02, 0.08), 3),
                end_penalty=45 if self.on.end_penalty else None,
                safety_stock=initial // 3 if self.on.shortfall else None,
                shortfall_penalty=0.3 if self.on.shortfall else None,
            )
        )

    def add_failure(self) -> None:
        self.tables["disruptions"] += [
            rows.Disruption(
                name=EVENT,
                what="Production.capacity",
                node=self.site("Plant 1"),
                item=f"Make {made}",
                start=1,
                end=self.shape.periods // 2,
                change="multiply",
                value=0.333,
            )
            for made in ("DP", "Fluid F", "Blend A")
        ]
