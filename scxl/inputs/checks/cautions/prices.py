"""Orders with no price, or with one that cannot cover the cost of serving them."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import partial

from scxl.common.blanks import first_given
from scxl.common.problems import Problem
from scxl.common.wording import amount, counted, listing
from scxl.inputs.checks.cautions.best_case import BestCase, Labels, Process
from scxl.inputs.checks.cautions.phrases import (
    OrderLine,
    few,
    orders_named,
    planned_forecasts,
    planned_lines,
    warn,
)
from scxl.network.describing import describe
from scxl.network.network import Network, StockPoint
from scxl.schema import rows

SAME = 1e-9


def price_cautions(best_case: BestCase) -> Iterator[Problem]:
    network = best_case.network
    lines = planned_lines(network)
    orders = [order for _, order in lines]
    terms = {(s.customer, s.material): s for s in network.sales if s.price is not None}
    setters = [o if o.price is not None else terms.get((o.customer, o.material)) for o in orders]
    typed = [(setter.price or 0) if setter else 0 for setter in setters]
    prices = _highest(best_case, orders, typed)
    best: dict[str, float] = defaultdict(float)
    for order, price in zip(orders, prices, strict=True):
        best[order.material] = max(best[order.material], price)
    forecasts = planned_forecasts(network)
    listed = [terms.get((row.customer, row.material)) for row in forecasts]
    expected = _highest(best_case, forecasts, [(sale.price or 0) if sale else 0 for sale in listed])
    for row, price in zip(forecasts, expected, strict=True):
        best[row.material] = max(best[row.material], price)
    if free := [
        r for r, sale, p in zip(forecasts, listed, expected, strict=True) if not (sale or p)
    ]:
        yield _unpriced_forecasts(network, free)
    costs = _costs(best_case, best)
    sells = any(prices)  # With 0 typed throughout, the plan is meant to minimise cost.

    bare = []
    cheap: dict[StockPoint, list[tuple[OrderLine, rows.Order | rows.Sales, float]]] = defaultdict(
        list
    )
    for line, setter, price in zip(lines, setters, prices, strict=True):
        stock_point = (line[1].customer, line[1].material)
        if setter is None and not price:
            bare.append(line[1])
        elif sells and price < costs.get(stock_point, 0) * (1 - SAME):
            cheap[stock_point].append((line, setter or line[1], price))
    if bare:
        yield _unpriced(network, bare)
    yield from few(
        [_below_cost(network, found, costs[stock_point]) for stock_point, found in cheap.items()]
    )


def _highest(
    best_case: BestCase, orders: Sequence[rows.Order | rows.Forecast], typed: list[float]
) -> list[float]:
    """Worked out once for orders with equal terms, as a price list may be many disruptions."""
    keys = [(o.customer, o.material, price) for o, price in zip(orders, typed, strict=True)]
    alike = dict(zip(keys, orders, strict=True))
    found = best_case.extreme("Sales.price", [*alike.values()], (k[2] for k in alike), highest=True)
    highest = dict(zip(alike, found, strict=True))
    return [highest[key] for key in keys]


def _unpriced(network: Network, orders: list[rows.Order]) -> Problem:
    message = (
        f"There is no price for {listing(list(dict.fromkeys(map(describe, orders))))}, so "
        f"{counted(len(orders), 'order line')} will earn nothing. Type a Price here or in Sales."
    )
    return warn(network, orders[0], "price", message)


def _unpriced_forecasts(network: Network, forecasts: list[rows.Forecast]) -> Problem:
    message = (
        f"Sales has no price for {listing(list(dict.fromkeys(map(describe, forecasts))))}, so "
        "serving that forecast earns nothing, and a plan has no reason to. Type a Price in Sales."
    )
    return warn(network, forecasts[0], "material", message)


def _below_cost(
    network: Network, found: list[tuple[OrderLine, rows.Order | rows.Sales, float]], cost: float
) -> Problem:
    _, setter, price = found[0]
    message = (
        f"The price of {describe(setter)} is {amount(price)}, but a unit costs at least "
        f"{amount(cost)} to buy, make and ship there. Serving "
        f"{orders_named([line for line, _, _ in found])} loses money. Check the price and its unit."
    )
    return warn(network, setter, "price", message)


def _costs(best_case: BestCase, prices: Mapping[str, float]) -> Labels:
    """Goods under way and surplus stock are already paid for. Other stock has to be replaced."""
    network = best_case.network
    seeds = list(best_case.offers.items())
    seeds += [((a.node, a.material), 0.0) for a in best_case.pipeline if a.quantity]
    worth = dict(prices) | {
        material: math.inf for process in best_case.processes for material in process.needs
    }
    for store, initial in zip(network.inventory, best_case.opening, strict=True):
        target = first_given(store.end_target, store.initial, 0.0)
        penalty = first_given(store.end_penalty, network.settings.flat_end_penalty, math.inf)
        if initial:
            seeds.append(((store.node, store.material), 0.0 if initial > target else penalty))
        if target > min(initial, store.initial or 0):
            worth[store.material] = math.inf
    return best_case.least(seeds, lambda link: link.cost, partial(_made_for, worth))


def _made_for(
    worth: Mapping[str, float], process: Process, costs: Labels
) -> Iterator[tuple[str, float]]:
    """Each output is credited with the most that the run's other outputs can be worth."""
    used = ((material, -quantity) for material, quantity in process.net.items() if quantity < 0)
    spent = process.cost + sum(q * costs.get((process.plant, m), math.inf) for m, q in used)
    for material in process.makes if spent < math.inf else ():
        credit = sum(process.net[m] * worth.get(m, 0) for m in process.makes if m != material)
        yield material, max(spent - credit, 0) / process.net[material]
