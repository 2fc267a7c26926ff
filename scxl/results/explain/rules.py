"""The rules of an input that can stand in a plan's way, and the scenario without some of them."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from scxl.common.wording import amount, listing
from scxl.model.rules.stability import frozen_periods
from scxl.network import days
from scxl.network.describing import describe
from scxl.network.network import Network, StockPoint
from scxl.network.scenario import Scenario, apply_scenario
from scxl.network.selection import markets
from scxl.results.explain.limits import Limit, open_shares
from scxl.schema import rows
from scxl.schema.tables import TABLES
from scxl.solve.big_m import plausible
from scxl.solve.duals import LIMITS

CLOSURE, IN_USE, SETUP, DURING = "Calendar.activity", "InUse.amount", "Usage.setup", "Usage.during"
NO_OUTLET, END_TARGET = "Recipes.quantity", "Inventory.end_target"
ACCEPTED, NO_STORE, SCARCE = "Accepted.action", "Inventory.node", "Supply.supplier"
FIRM, CLOSED_SITE, FORECAST = "Orders.firm", "Disruptions.what", "Forecast.quantity"
AMPLE = 20
_FIGURES = {
    "Supply.multiple": "purchases of {} come only in multiples of {}",
    "Arcs.multiple": "shipments of {} go only in multiples of {}",
    "Production.multiple": "runs of {} go only in multiples of {}",
    "Supply.min_purchase": "the minimum purchase of {} is {}",
    "Arcs.min_shipment": "the minimum shipment of {} is {}",
    "Production.min_run": "the minimum run of {} is {}",
    "Resources.min_use": "the minimum use of {} is {}",
    "Production.yield": "the yield of {} is only {}",
}
_RESERVES = {
    "Inventory.safety_stock": "the stock of {} includes a safety stock of {}",
    "Inventory.held": "the stock of {} includes {} that is held",
    "Supply.committed": "purchases of {} are committed to {} {each}",
    "Arcs.committed": "shipments of {} are committed to {} {each}",
    "Production.committed": "runs of {} are committed to {} {each}",
}
_DAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_STOPPED = {None: "made, shipped or received", "make": "made", "ship": "shipped"}
_CLEARED: dict[str, dict[str, Any]] = {
    SETUP: {"setup": None},
    DURING: {"during": False},
    END_TARGET: {"end_penalty": 0.0},
    FIRM: {"firm": True},
    CLOSED_SITE: {"active": False},
    "Orders.whole": {"whole": False},
    "Sales.whole": {"whole": False},
}
"""What lifts the rules that are no series. `FIRM` lifts an order's leave to be late."""


@dataclass(frozen=True)
class InputRule:
    """A `Table.column` of some rows: of one, or of all that a group row or a lane stands for."""

    what: str
    positions: tuple[int, ...]
    place: StockPoint | None = None
    """Where the rule is that a row is missing: no store, or no further supply."""

    @property
    def table(self) -> str:
        return self.what.partition(".")[0]

    @property
    def column(self) -> str:
        return self.what.partition(".")[2]

    def row(self, scenario: Scenario) -> Any:
        return scenario.rows_of(self.table)[self.positions[0]]

    def words(self, scenario: Scenario) -> str:
        row, network = self.row(scenario), scenario.network
        if self.what == ACCEPTED:
            return (
                "the accepted plan is frozen "
                f"{days.through(network.settings, 1, frozen_periods(network))}"
            )
        if self.what == END_TARGET:
            target = amount(scenario.end_terms()[0][self.positions[0]])
            return f"the stock of {describe(row)} must end at its end target of {target}"
        if self.what in (figured := _FIGURES | _RESERVES):
            figures = scenario[self.what][self.positions[0]]
            figure = figures.min() if self.column == "yield" else figures.max()
            return figured[self.what].format(
                describe(row), amount(figure), each=days.each(network.settings)
            )
        if self.what in LIMITS.values():
            return self._capacity(scenario)
        if self.what == CLOSURE:
            return _closure(network, row)
        if self.what == IN_USE:
            when = days.stretch(network.settings, max(row.start, 1), max(row.end, 1))
            return f"work under way holds {amount(row.amount)} of {row.resource} {when}"
        if self.what == SETUP:
            return f"each start takes {amount(row.setup)} of {row.resource} for its setup"
        if self.what == DURING:
            user = "a run works" if row.table == "Production" else "a shipment travels"
            return f"the resource {row.resource} is taken for as long as {user}"
        if self.what == NO_OUTLET:
            uses = (
                *network.inventory,
                *network.arcs,
                *(p for p in network.recipes if p.quantity < 0),
            )
            has_use = any(vars(use)["material"] == row.material for use in uses)
            which = "cannot be scrapped" if has_use else "has no outlet"
            return f"the recipe {row.recipe} also gives {row.material}, which {which}"
        return f"an order of {describe(row)} must be delivered whole"

    def _capacity(self, scenario: Scenario) -> str:
        family = next(name for name, what in LIMITS.items() if what == self.what)
        subjects = [Limit(family, k).subject(scenario) for k in self.positions]
        sizes = scenario[self.what][list(self.positions)]
        sizes = sizes[
            np.isfinite(sizes) & (open_shares(scenario)[self.what] > 0)[self.positions, :]
        ]
        least, most = amount(sizes.min()), amount(sizes.max())
        size = most if least == most else f"between {least} and {most}"
        return f"{listing(subjects, 2)} {'is' if len(subjects) == 1 else 'are'} limited to {size}"


def _closure(network: Network, row: rows.Closure) -> str:
    parts = [f"nothing is {_STOPPED.get(row.activity, 'received')}"]
    if row.node and row.node != rows.EVERYTHING:
        parts.append(f"{'from' if row.activity == 'ship' else 'at'} {row.node}")
    if row.days:
        parts.append(f"on {listing([_DAYS[day] for day in row.days], 7)}")
    if row.start is not None or row.end is not None:
        last = min(row.end or network.settings.periods, network.settings.periods)
        first = max(row.start or 1, 1)
        parts.append(days.stretch(network.settings, first, max(last, first)))
    return f"by the Calendar, {' '.join(parts)}"


def side_rules(scenario: Scenario) -> list[InputRule]:
    """The rules that no dual value prices: closures, lots, minimums, setups and the like."""
    network = scenario.network
    found: dict[str, ArrayLike] = {
        CLOSURE: [True] * len(network.calendar),
        IN_USE: [hold.end >= 1 for hold in network.in_use],
        SETUP: [bool(usage.setup) for usage in network.usage],
        DURING: [usage.during for usage in network.usage],
        NO_OUTLET: list(_by_products(network)),
        "Orders.whole": [bool(order.whole) for order in network.orders],
        "Sales.whole": [bool(sale.whole) for sale in network.sales],
    }
    for what in _FIGURES:
        binds = scenario[what] < 1 if what == "Production.yield" else scenario[what] > 0
        found[what] = binds.any(axis=1)
    return [rule for what, has in found.items() for rule in _by_cell(scenario, what, has)]


def stock_rules(scenario: Scenario) -> list[InputRule]:
    """The rules that claim goods before any order: hard targets, reserves and commitments."""
    found = {what: scenario[what].any(axis=1) for what in _RESERVES}
    found["Inventory.safety_stock"] &= np.isinf(scenario["Inventory.shortfall_penalty"]).any(axis=1)
    found = {END_TARGET: np.isinf(scenario.end_terms()[1]), **found}
    frozen = [InputRule(ACCEPTED, (0,))] if frozen_periods(scenario.network) else []
    return frozen + [rule for what, has in found.items() for rule in _by_cell(scenario, what, has)]


def capacity_rules(scenario: Scenario, families: Collection[str] = LIMITS) -> list[InputRule]:
    shares = open_shares(scenario)
    return [
        rule
        for what in dict.fromkeys(LIMITS[name] for name in families)
        for rule in _by_cell(
            scenario, what, (np.isfinite(scenario[what]) & (shares[what] > 0)).any(axis=1)
        )
    ]


def _by_cell(scenario: Scenario, what: str, has: ArrayLike) -> list[InputRule]:
    table, _, column = what.partition(".")
    typed: dict[object, list[int]] = defaultdict(list)
    for k in np.flatnonzero(has).tolist():
        source = scenario.network.source(scenario.rows_of(table)[k], column)
        typed[source if source[1] else k].append(k)
    return [InputRule(what, tuple(positions)) for positions in typed.values()]


def _by_products(network: Network) -> Iterator[bool]:
    """For each row of Recipes: whether it is one of several outputs, and cannot be scrapped."""
    outputs: dict[str, int] = defaultdict(int)
    for part in network.recipes:
        outputs[part.recipe] += part.quantity > 0
    scrapped = {row.material for row in network.materials if row.disposal_cost is not None}
    for part in network.recipes:
        yield part.quantity > 0 and outputs[part.recipe] > 1 and part.material not in scrapped


def lifted(network: Network, name: str, rules: Collection[InputRule]) -> Scenario:
    """The scenario of that name, without these rules."""
    positions: dict[str, set[int]] = defaultdict(set)
    for rule in rules:
        if rule.place:
            network = _with_row(network, rule.what, *rule.place)
        else:
            positions[rule.what].update(rule.positions)
    for what, picked in positions.items():
        network = _lifted_in_rows(network, what, picked)
    scenario = apply_scenario(network, name)
    series, shares = dict(scenario.series), open_shares(scenario)
    for what in positions.keys() & series.keys():
        series[what], own = series[what].copy(), sorted(positions[what])
        if what in shares:
            # Not unlimited, which could leave a minimum or a fixed cost with no bound.
            ample = np.maximum(series[what][own], AMPLE * plausible(scenario))
            series[what][own] = np.where(shares[what][own] > 0, ample, 0.0)
        else:
            series[what][own] = np.maximum(series[what][own], 1) if what.endswith("yield") else 0
    return replace(scenario, series=series)


def _with_row(network: Network, what: str, node: str, material: str) -> Network:
    if what == NO_STORE:
        store = rows.Inventory(node=node, material=material)
        return replace(network, inventory=(*network.inventory, store))
    return replace(network, supply=(*network.supply, rows.Supply(supplier=node, material=material)))


def _lifted_in_rows(network: Network, what: str, picked: set[int]) -> Network:
    table = TABLES[what.partition(".")[0]]
    own: Sequence[Any] = network.rows_of(table.name)
    if what == NO_OUTLET:
        listed = {row.material: row for row in network.materials}
        for name in sorted({own[k].material for k in picked}):
            listed[name] = replace(listed.get(name, rows.Material(material=name)), disposal_cost=0)
        return replace(network, materials=tuple(listed.values()))
    if what == FORECAST:
        sold = {(m.customer, m.material) for k, m in enumerate(markets(network)) if k in picked}
        own = [row for row in own if (row.customer, row.material) not in sold]
    elif what == ACCEPTED:
        own = []
    elif what in (CLOSURE, IN_USE):
        own = [row for k, row in enumerate(own) if k not in picked]
    elif what in _CLEARED:
        own = [replace(row, **_CLEARED[what]) if k in picked else row for k, row in enumerate(own)]
    changes: dict[str, Any] = {table.attribute: tuple(own)}
    return replace(network, **changes)
