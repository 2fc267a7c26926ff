"""Materials with no source, and orders that cannot be served, or not in time."""

import math
from collections import defaultdict, deque
from collections.abc import Iterator

from scxl.inputs.cautions.chain import Chain, Labels, Point, Step
from scxl.inputs.cautions.phrases import Line, few, orders_named, planned_lines, warn
from scxl.inputs.wording import listing, moment
from scxl.schema import rows
from scxl.schema.problems import Problem


def reach_cautions(chain: Chain) -> Iterator[Problem]:
    """Each fault that is named is then taken as mended, so that its effects are not named too."""
    network = chain.network
    lines = planned_lines(network)
    seeds: list[tuple[Point, float]] = [(point, 1) for point in chain.offers]
    seeds += [((store.node, store.material), 1) for store in network.inventory if store.initial]
    seeds += [((a.node, a.material), max(a.arrives, 1)) for a in network.pipeline if a.quantity]
    unsold = _unsold(chain)
    yield from few([_not_sold(chain, arc) for arc in unsold.values()])
    seeds += [(point, 1) for point in unsold]

    sources: dict[str, dict[str, None]] = defaultdict(dict)
    made = [(step.plant, material) for step in chain.steps for material in step.makes]
    for node, material in (*(point for point, _ in seeds), *made):
        sources[material][node] = None
    wanted = [(order.customer, order.material) for _, order in lines]
    wanted += [(step.plant, material) for step in chain.steps for material in step.needs]
    missing = [point for point in wanted if point[1] not in sources]
    yield from few(list(_without_source(chain, {material for _, material in missing}, lines)))
    seeds += [(point, 1) for point in missing]

    earliest = chain.least(seeds, lambda leg: leg.time, _finished)
    cut_off = [line for line in lines if _point(line) not in earliest]
    yield from few(list(_unserved(chain, cut_off, earliest, sources)))
    yield from _too_soon(chain, [line for line in lines if _point(line) in earliest], earliest)


def _point(line: Line) -> Point:
    return line[1].customer, line[1].material


def _finished(step: Step, earliest: Labels) -> Iterator[tuple[str, float]]:
    start = max([1, *(earliest.get((step.plant, needed), math.inf) for needed in step.needs)])
    return ((made, start + step.time) for made in step.makes if made not in step.needs)


def _unsold(chain: Chain) -> dict[Point, rows.Arc]:
    network = chain.network
    suppliers = {node.node for node in network.nodes if node.type == "supplier"}
    sold = {(offer.supplier, offer.material) for offer in network.supply}
    found: dict[Point, rows.Arc] = {}
    for arc in network.arcs:
        if arc.origin in suppliers and (arc.origin, arc.material) not in sold:
            found.setdefault((arc.origin, arc.material), arc)
    return found


def _not_sold(chain: Chain, arc: rows.Arc) -> Problem:
    message = (
        f"Nothing can use this route: Supply has no row for {arc.material} from {arc.origin}, and "
        "a supplier sells only what Supply lists. Add that row, or delete the route."
    )
    return warn(chain.network, arc, "material", message)


def _without_source(chain: Chain, materials: set[str], lines: list[Line]) -> Iterator[Problem]:
    network = chain.network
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
    chain: Chain, lines: list[Line], earliest: Labels, sources: dict[str, dict[str, None]]
) -> Iterator[Problem]:
    """One message for each material whose want of a route is at the bottom of it."""
    lacks = _lacks(chain, earliest) if lines else {}
    roots = {point: _root(point, lacks) for point in map(_point, lines)}
    by_cause = defaultdict(list)
    for line in lines:
        by_cause[roots[_point(line)][1]].append(line)
    for material, hit in by_cause.items():
        nodes = list(dict.fromkeys(roots[_point(line)][0] for line in hit))
        origins = [node for node in sources[material] if (node, material) in earliest]
        if origins or any(node not in sources[material] for node in nodes):
            start = listing(origins or list(sources[material]))
            cause = f"No open route brings {material} from {start} to {listing(nodes)}"
            fix = f"Add a row for {material} to Arcs, or check the names."
        else:
            cause = f"{listing(nodes)} cannot make {material} without having some first"
            fix = "Give it an initial stock, or a route from another source."
        message = f"{cause}, so {orders_named(hit)} cannot be served. {fix}"
        yield warn(chain.network, hit[0][1], "material", message)


def _lacks(chain: Chain, earliest: Labels) -> dict[Point, Point]:
    """For a point that only idle recipes could supply: an input that one of them lacks."""
    waiting = deque(
        ((step.plant, made), (step.plant, needed))
        for step in chain.steps
        for needed in step.needs
        if (step.plant, needed) not in earliest
        for made in step.makes
    )
    found: dict[Point, Point] = {}
    while waiting:
        point, lacked = waiting.popleft()
        if point not in found and point not in earliest:
            found[point] = lacked
            waiting.extend(((leg.to, point[1]), lacked) for leg in chain.legs.get(point, ()))
    return found


def _root(point: Point, lacks: dict[Point, Point]) -> Point:
    seen = set()
    while point in lacks and point not in seen:
        seen.add(point)
        point = lacks[point]
    return point


def _too_soon(chain: Chain, lines: list[Line], earliest: Labels) -> Iterator[Problem]:
    settings = chain.network.settings
    # An overdue order is known to be late; it is news only if it can never be delivered.
    late = [
        line
        for line in lines
        if earliest[_point(line)] > (line[1].due if line[1].due > 0 else settings.periods)
    ]
    if not late:
        return
    order, soonest = late[0][1], int(earliest[_point(late[0])])
    when = "within the horizon"
    if soonest <= settings.periods:
        when = f"before {moment(settings, soonest)}"
    message = (
        f"No route or recipe is quick enough for {orders_named(late)}: "
        f"{'for the first, ' if len(late) > 1 else ''}{order.material} cannot reach "
        f"{order.customer} {when}. Check Due and the lead times, or list goods that are already "
        "under way in Pipeline."
    )
    yield warn(chain.network, order, "due", message)
