"""Materials with no source, and orders that cannot be served, or not in time."""

import math
from collections import defaultdict, deque
from collections.abc import Iterator

from scxl.common.problems import Problem
from scxl.common.wording import listing
from scxl.inputs.checks.cautions.best_case import BestCase, Labels, Process
from scxl.inputs.checks.cautions.phrases import (
    OrderLine,
    few,
    orders_named,
    planned_forecasts,
    planned_lines,
    warn,
)
from scxl.network import days
from scxl.network.describing import describe
from scxl.network.network import StockPoint
from scxl.schema import rows


def reach_cautions(best_case: BestCase) -> Iterator[Problem]:
    """Each fault that is named is then taken as mended, so that its effects are not named too."""
    network = best_case.network
    lines = planned_lines(network)
    seeds: list[tuple[StockPoint, float]] = [(stock_point, 1) for stock_point in best_case.offers]
    seeds += [
        ((store.node, store.material), 1)
        for store, opening in zip(network.inventory, best_case.opening, strict=True)
        if opening
    ]
    seeds += [((a.node, a.material), max(a.arrives, 1)) for a in best_case.pipeline if a.quantity]
    unsold = _unsold(best_case)
    yield from few([_not_sold(best_case, arc) for arc in unsold.values()])
    seeds += [(stock_point, 1) for stock_point in unsold]

    sources: dict[str, dict[str, None]] = defaultdict(dict)
    made = [
        (process.plant, material) for process in best_case.processes for material in process.makes
    ]
    for node, material in (*(stock_point for stock_point, _ in seeds), *made):
        sources[material][node] = None
    wanted = [(order.customer, order.material) for _, order in lines]
    wanted += [
        (process.plant, material) for process in best_case.processes for material in process.needs
    ]
    missing = [stock_point for stock_point in wanted if stock_point[1] not in sources]
    yield from few(list(_without_source(best_case, {material for _, material in missing}, lines)))
    seeds += [(stock_point, 1) for stock_point in missing]

    earliest = best_case.least(seeds, lambda link: link.time, _finished)
    # Lanes have no arcs for goods without a source, so their routes cannot be judged yet.
    unjudged = {material for _, material in unsold} if network.lanes else set()
    cut_off = [line for line in lines if _stock_point(line) not in earliest]
    cut_off = [line for line in cut_off if line[1].material not in unjudged]
    yield from _forecasts_cut_off(best_case, earliest, unjudged)
    yield from few(list(_unserved(best_case, cut_off, earliest, sources)))
    yield from _too_soon(
        best_case, [line for line in lines if _stock_point(line) in earliest], earliest
    )


def _forecasts_cut_off(
    best_case: BestCase, earliest: Labels, unjudged: set[str]
) -> Iterator[Problem]:
    network = best_case.network
    found = [
        row
        for row in planned_forecasts(network)
        if (row.customer, row.material) not in earliest and row.material not in unjudged
    ]
    if found:
        names = listing(list(dict.fromkeys(map(describe, found))))
        message = (
            f"None of the forecast of {names} can be served: no open route brings it from where "
            "it is bought, made or in stock. Check the names, Arcs and Lanes."
        )
        yield warn(network, found[0], "material", message)


def _stock_point(line: OrderLine) -> StockPoint:
    return line[1].customer, line[1].material


def _finished(process: Process, earliest: Labels) -> Iterator[tuple[str, float]]:
    start = max([1, *(earliest.get((process.plant, needed), math.inf) for needed in process.needs)])
    return ((made, start + process.time) for made in process.makes if made not in process.needs)


def _unsold(best_case: BestCase) -> dict[StockPoint, rows.Arc]:
    network = best_case.network
    suppliers = {node.node for node in network.nodes if node.type == "supplier"}
    sold = {(offer.supplier, offer.material) for offer in network.supply}
    found: dict[StockPoint, rows.Arc] = {}
    for arc in network.arcs:
        if arc.origin in suppliers and (arc.origin, arc.material) not in sold:
            found.setdefault((arc.origin, arc.material), arc)
    return found


def _not_sold(best_case: BestCase, arc: rows.Arc) -> Problem:
    message = (
        f"Nothing can use this route: Supply has no row for {arc.material} from {arc.origin}, and "
        "a supplier sells only what Supply lists. Add that row, or delete the route."
    )
    return warn(best_case.network, arc, "material", message)


def _without_source(
    best_case: BestCase, materials: set[str], lines: list[OrderLine]
) -> Iterator[Problem]:
    network = best_case.network
    run = {production.recipe for production in network.production}
    ordered, used, makers = defaultdict(list), defaultdict(list), {}
    for line in lines:
        ordered[line[1].material].append(line)
    for part in network.recipes:
        if part.quantity < 0 and part.recipe in run:
            used[part.material].append(part)
        elif part.quantity > 0 and part.recipe not in run:
            makers[part.material] = part.recipe
    for material in sorted(materials):
        effects = []
        if used[material]:
            effects.append(f"{listing([part.recipe for part in used[material]])} cannot run")
        if ordered[material]:
            effects.append(f"{orders_named(ordered[material])} cannot be served")
        fix = "Check the name, or add a row to Supply, Recipes or Pipeline, or an initial stock."
        if material in makers:
            fix = f"The recipe {makers[material]} makes it: add a Production row for that recipe."
        message = (
            f"{material} has no source: it cannot be bought or made, and none is in stock or on "
            f"its way. So {' and '.join(effects)}. {fix}"
        )
        first = used[material][0] if used[material] else ordered[material][0][1]
        yield warn(network, first, "material", message)


def _unserved(
    best_case: BestCase,
    lines: list[OrderLine],
    earliest: Labels,
    sources: dict[str, dict[str, None]],
) -> Iterator[Problem]:
    """One message for each material whose want of a route is at the bottom of it."""
    lacks = _lacks(best_case, earliest) if lines else {}
    roots = {stock_point: _root(stock_point, lacks) for stock_point in map(_stock_point, lines)}
    by_cause = defaultdict(list)
    for line in lines:
        by_cause[roots[_stock_point(line)][1]].append(line)
    for material, hit in by_cause.items():
        nodes = list(dict.fromkeys(roots[_stock_point(line)][0] for line in hit))
        origins = [node for node in sources[material] if (node, material) in earliest]
        if origins or any(node not in sources[material] for node in nodes):
            start = listing(origins or list(sources[material]))
            cause = f"No open route brings {material} from {start} to {listing(nodes)}"
            tables = "Arcs" if best_case.network.settings.version == 1 else "Arcs or Lanes"
            fix = f"Add a row for {material} to {tables}, or check the names."
        else:
            cause = f"{listing(nodes)} cannot make {material} without having some first"
            fix = "Give it an initial stock, or a route from another source."
        message = f"{cause}, so {orders_named(hit)} cannot be served. {fix}"
        yield warn(best_case.network, hit[0][1], "material", message)


def _lacks(best_case: BestCase, earliest: Labels) -> dict[StockPoint, StockPoint]:
    """For a point that only idle recipes could supply: an input that one of them lacks."""
    waiting = deque(
        ((process.plant, made), (process.plant, needed))
        for process in best_case.processes
        for needed in process.needs
        if (process.plant, needed) not in earliest
        for made in process.makes
    )
    found: dict[StockPoint, StockPoint] = {}
    while waiting:
        stock_point, lacked = waiting.popleft()
        if stock_point not in found and stock_point not in earliest:
            found[stock_point] = lacked
            waiting.extend(
                ((link.to, stock_point[1]), lacked) for link in best_case.links.get(stock_point, ())
            )
    return found


def _root(stock_point: StockPoint, lacks: dict[StockPoint, StockPoint]) -> StockPoint:
    seen = set()
    while stock_point in lacks and stock_point not in seen:
        seen.add(stock_point)
        stock_point = lacks[stock_point]
    return stock_point


def _too_soon(best_case: BestCase, lines: list[OrderLine], earliest: Labels) -> Iterator[Problem]:
    settings = best_case.network.settings
    # An overdue order is known to be late; it is news only if it can never be delivered.
    late = [
        line
        for line in lines
        if earliest[_stock_point(line)]
        > max(due if due > 0 else settings.periods for due in best_case.dues[line[0] - 1])
    ]
    if not late:
        return
    order, soonest = late[0][1], int(earliest[_stock_point(late[0])])
    when = "within the horizon"
    if soonest <= settings.periods:
        when = f"before {days.named(settings, soonest)}"
    message = (
        f"No route or recipe is quick enough for {orders_named(late)}: "
        f"{'for the first, ' if len(late) > 1 else ''}{order.material} cannot reach "
        f"{order.customer} {when}. Check Due and the lead times, or list goods that are already "
        "under way in Pipeline."
    )
    yield warn(best_case.network, order, "due", message)
