"""The hard rules that the least bad plan breaks: by how much, and what to type instead.

They all come from one plan, so following all the advice together leaves at least that plan.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from scxl.common.wording import amount, listing
from scxl.model.rules import flows, stock
from scxl.network import days
from scxl.network.demand import Demand
from scxl.network.describing import describe
from scxl.network.scenario import Scenario
from scxl.results.explain.limits import Limit
from scxl.results.orders import NEARLY_ALL, outcomes
from scxl.schema.rows import Arrival, Row
from scxl.solve.solution import Solution


@dataclass(frozen=True)
class Breach:
    rule: tuple[str, int]
    """Its kind and its position, which are the same in every variant of the scenario."""
    size: float
    row: Row
    column: str
    subject: str
    fault: str
    fix: str
    """With `{}` for the figure, if it has one."""
    figure: float | None = None
    up: bool = False
    """Whether a larger figure is on the safe side."""

    def advice(self) -> str:
        if self.figure is None:
            return self.fix
        step = 10.0 ** min(math.floor(math.log10(self.figure)) - 3, 0) if self.figure > 0 else 1.0
        exact = self.figure / step
        steps = math.ceil(exact - 1e-7) if self.up else math.floor(exact + 1e-7)
        return self.fix.format(f"{max(steps, 0) * step:.10g}")


def breaches(scenario: Scenario, least: Solution) -> list[Breach]:
    kinds = (_orders, _end_stock, _safety_stock, _minimums, _windows, _overflows, _refusals)
    return [breach for kind in kinds for breach in kind(scenario, least)]


def _by_row(least: Solution, name: str) -> dict[int, dict[int, float]]:
    found: dict[int, dict[int, float]] = defaultdict(dict)
    for row, period, value in least.nonzero(name):
        found[row][period] = value
    return found


def _orders(scenario: Scenario, least: Solution) -> Iterator[Breach]:
    for order, outcome in zip(scenario.orders, outcomes(least), strict=True):
        if math.isfinite(order.cancel_penalty):
            continue
        noise = NEARLY_ALL * least.dust
        in_time = sum(quantity for period, quantity in outcome.deliveries if period == order.first)
        may_not_wait = math.isinf(order.late_penalty[0]) and order.last > order.first
        if may_not_wait and order.quantity - in_time > noise:
            yield _late(scenario, order, in_time)
        may_not_lose = order.can_be_lost and math.isinf(order.lost_penalty)
        if may_not_lose and order.quantity - outcome.delivered > noise:
            yield _lost(scenario, order, outcome.delivered)


def _late(scenario: Scenario, order: Demand, in_time: float) -> Breach:
    column, kind = "late_penalty", "may not be late, as it has no late penalty"
    fix = "Give it a late penalty, in that column or in Settings"
    if order.row.firm:
        column, kind = "firm", "is firm"
        fix = "Set firm to no, and make sure it has a late penalty"
        terms = (order.row, scenario.markets[order.market])
        if any(row.max_late is not None for row in terms) and math.isinf(order.lost_penalty):
            fix += " and a lost penalty"
    when = days.on(scenario.network.settings, order.first)
    fault = f"Order {order.name} ({describe(order.row)}) {kind}, but {_short(order, in_time, when)}"
    missing = order.quantity - in_time
    return Breach(("late", order.line), missing, order.row, column, order.name, fault, fix)


def _lost(scenario: Scenario, order: Demand, delivered: float) -> Breach:
    """The penalty belongs beside the max_late, which may stand in a row of Sales."""
    row: Row = order.row
    if order.row.max_late is None:
        sale = scenario.markets[order.market]
        row = replace(sale, row=sale.sources.get("max_late", ("", sale.row))[1], sources={})
    when = f"by {days.named(scenario.network.settings, int(order.last))}"
    fault = (
        f"Order {order.name} ({describe(order.row)}) has a max late and no lost penalty, so none "
        f"of it may be lost, but {_short(order, delivered, when)}"
    )
    missing, fix = order.quantity - delivered, "Give it a lost penalty"
    return Breach(("lost", order.line), missing, row, "lost_penalty", order.name, fault, fix)


def _short(order: Demand, delivered: float, when: str) -> str:
    if order.whole:
        return f"its {amount(order.quantity)} cannot be delivered whole {when}"
    part = f"only {amount(delivered)}" if delivered else "none"
    return (
        f"is short by {amount(order.quantity - delivered)}: {part} of "
        f"{amount(order.quantity)} can be delivered {when}"
    )


def _end_stock(scenario: Scenario, least: Solution) -> Iterator[Breach]:
    targets, penalties = scenario.end_terms()
    over = least.series("stock", len(targets))[:, -1] - targets
    for k in np.flatnonzero(np.isinf(penalties) & (np.abs(over) > least.dust)).tolist():
        row, size = scenario.network.inventory[k], abs(over[k])
        way = "run down: it is over" if over[k] > 0 else "rebuilt: it is short"
        fault = (
            f"The stock of {describe(row)} must end at {amount(targets[k])}, but cannot be {way} "
            f"by {amount(size)}{_held(scenario, [k], scenario.periods) if over[k] > 0 else ''}"
        )
        fix = "Give it an end penalty, in that column or in Settings"
        yield Breach(("end", k), size, row, "end_penalty", describe(row), fault, fix)


def _safety_stock(scenario: Scenario, least: Solution) -> Iterator[Breach]:
    network, hard = scenario.network, np.isinf(scenario["Inventory.shortfall_penalty"])
    missing = (stock.reserve(scenario) - least.series("stock", len(hard))) * hard
    for k in np.flatnonzero(missing.max(axis=1) > least.dust).tolist():
        row, periods = network.inventory[k], np.flatnonzero(missing[k] > least.dust) + 1
        held = _held(scenario, [k], int(periods[0]))
        fault = (
            f"The safety stock of {describe(row)} cannot be kept "
            f"{days.during(network.settings, periods)}: it is short by up to "
            f"{amount(missing[k].max())}{held and f'{held} and does not count'}"
        )
        fix = "Give it a shortfall penalty, in that column or in Settings"
        size = missing[k].clip(0).sum()
        yield Breach(("safety", k), size, row, "shortfall_penalty", describe(row), fault, fix)


def _held(scenario: Scenario, stores: list[int], period: int) -> str:
    held = scenario["Inventory.held"][stores, period - 1].sum()
    return f", while {amount(held)} is held" if held else ""


def _minimums(scenario: Scenario, least: Solution) -> Iterator[Breach]:
    """Commitments, and the minimum use of a resource that work under way has switched on."""
    network = scenario.network
    whats = {name: f"{table}.committed" for name, table in flows.TABLE_OF.items()}
    for name, what in (whats | {"used": "Resources.min_use"}).items():
        table, _, column = what.partition(".")
        for k, missed in _by_row(least, f"{name}_missed").items():
            row, how = network.rows_of(table)[k], _how(scenario, what, k)
            # A row of Disruptions sets the periods in between too.
            periods = range(min(missed), max(missed) + 1) if how else missed
            possible = min(scenario[what][k, t - 1] - missed.get(t, 0) for t in periods)
            when = days.during(network.settings, missed)
            fault = f"The commitment on {describe(row)} cannot be met {when}"
            if name == "used":
                fault = f"Work under way holds {describe(row)} {when}, but its minimum use "
                fault += "cannot be reached"
            fault += f": it is short by up to {amount(max(missed.values()))}"
            size, fix = sum(missed.values()), f"Lower it to {{}}{how}"
            yield Breach((what, k), size, row, column, describe(row), fault, fix, possible)


def _windows(scenario: Scenario, least: Solution) -> Iterator[Breach]:
    for k, _, short in least.nonzero("open_window_missed"):
        row = scenario.network.open_windows[k]
        fault = (
            f"The open purchase window for {describe(row)} cannot reach its minimum: it is "
            f"short by {amount(short)}"
        )
        fix = "Clear its min_purchase"
        yield Breach(("window", k), short, row, "min_purchase", describe(row), fault, fix)


def _how(scenario: Scenario, what: str, position: int) -> str:
    if (what, position) in scenario.events:
        return f" for that time, with a last row in Disruptions that sets {what}"
    return ""


def _overflows(scenario: Scenario, least: Solution) -> Iterator[Breach]:
    network = scenario.network
    for name in ("stock", "stored"):
        for k, over in _by_row(least, f"{name}_overflow").items():
            limit, first = Limit(name, k), min(over)
            row, stores = limit.row(scenario), [k]
            if name == "stored":
                node = network.nodes[k].node
                stores = [i for i, store in enumerate(network.inventory) if store.node == node]
            fault = (
                f"The {limit.subject(scenario)} overflows by up to {amount(max(over.values()))} "
                f"{days.during(network.settings, over)}{_arrivals(scenario, stores, first)}"
                f"{_held(scenario, stores, first)}"
            )
            needed = least.series(name, len(scenario[limit.what]))[k, first - 1 : max(over)].max()
            size, fix = (
                sum(over.values()),
                f"Raise its capacity to {{}}{_how(scenario, limit.what, k)}",
            )
            yield Breach((name, k), size, row, "capacity", describe(row), fault, fix, needed, True)


def _arrivals(scenario: Scenario, stores: list[int], period: int) -> str:
    network = scenario.network
    places = {(network.inventory[k].node, network.inventory[k].material) for k in stores}
    landing = [
        f"{amount(goods.quantity)} of {goods.material}"
        + (f" (Pipeline!{cell})" if (cell := network.cell(goods, "quantity")) else "")
        for goods in network.pipeline
        if goods.quantity and (goods.node, goods.material) in places
        if max(goods.arrives, 1) == period
    ]
    return f", as {listing(landing)} arrives" if landing else ""


def _refusals(scenario: Scenario, least: Solution) -> Iterator[Breach]:
    network, stock_points = scenario.network, least.data.layout.stock_points
    refused = {(place, period): value for place, period, value in least.nonzero("refused")}
    for k, goods in reversed(list(enumerate(network.pipeline))):
        place = (stock_points.get((goods.node, goods.material), -1), max(goods.arrives, 1))
        excess = min(refused.get(place, 0.0), goods.quantity)
        if excess <= least.dust:
            continue
        refused[place] -= excess
        why, other = _no_room(scenario, goods)
        fault = (
            f"Of the {amount(goods.quantity)} of {describe(goods)} that arrives "
            f"{days.on(network.settings, place[1])}, {amount(excess)} {why}"
        )
        how = ""
        if ("Pipeline.quantity", k) in scenario.events:
            how = ", with a last row in Disruptions that sets Pipeline.quantity for its ref"
        fix = f"Lower the quantity to {goods.quantity - excess:.12g}{how}, or {other}"
        yield Breach(("refused", k), excess, goods, "quantity", describe(goods), fault, fix)


def _no_room(scenario: Scenario, goods: Arrival) -> tuple[str, str]:
    network = scenario.network
    if any(node.node == goods.node and node.type == "customer" for node in network.nodes):
        return "is more than the customer is owed or can take then", "let it arrive at another time"
    scrap = ", or be scrapped, with a disposal_cost in Materials" * (network.settings.version > 1)
    return "can neither stay there nor move on", f"let it stay, with a row in Inventory{scrap}"
