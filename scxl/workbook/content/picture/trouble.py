"""What a scenario disrupts, what lies downstream of that, and whose orders are not on time."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass, field

from scxl.network.disruptions import strength
from scxl.network.network import Network
from scxl.network.scenario import Scenario
from scxl.network.selection import select
from scxl.results.result import Result
from scxl.schema import rows
from scxl.schema.news import ONE_OFF, SITE_CLOSED
from scxl.schema.settings import BASELINE

DrawnRoute = tuple[str, str]
_Goods = tuple[str, str]
"""A site and a material there."""


@dataclass(frozen=True)
class Trouble:
    sites: Set[str] = frozenset()
    routes: Set[DrawnRoute] = frozenset()
    """These two are what the news itself acts on."""
    downstream: Set[str] = frozenset()
    onward: Set[DrawnRoute] = frozenset()
    """Where disrupted goods, or what is made of them, can go, and by which routes. These two
    follow from the network alone, whatever the plan."""
    at_risk: Mapping[str, int] = field(default_factory=dict)
    """By customer: the orders that are not on time in the plan, whatever the cause."""


def trouble_of(scenario: Scenario | None, result: Result | None) -> Trouble:
    if scenario is None:
        return Trouble()
    hit = _disrupted_rows(scenario)
    fields = ("node", "supplier", "plant", "customer")
    sites = {getattr(row, name) for row in hit for name in fields if hasattr(row, name)}
    routes = {(row.origin, row.to) for row in hit if isinstance(row, rows.Arc | rows.Lane)}
    routes |= {(r.origin, r.node) for r in hit if isinstance(r, rows.Arrival) and r.origin}
    at_risk: Counter[str] = Counter()
    if result and result.has_plan:
        orders = result.tables["OrderPlan"]
        at_risk.update(orders["customer"][orders["status"] != "on time"])
    return Trouble(sites, routes, *_downstream(scenario.network, hit), at_risk)


def disruptions_of(scenario: Scenario) -> dict[tuple[str, int], list[rows.Disruption]]:
    """The events that set this scenario apart from the baseline."""
    events = {
        target: [
            row
            for row in acting
            if row.scenario != BASELINE
            and (row.what in ONE_OFF or strength(row, scenario.network.settings).any())
        ]
        for target, acting in scenario.events.items()
    }
    return {target: acting for target, acting in events.items() if acting}


def new_orders(scenario: Scenario) -> list[rows.Order]:
    return [order.row for order in scenario.orders if order.row.scenario not in (None, BASELINE)]


def new_arrivals(scenario: Scenario) -> list[rows.Arrival]:
    own = scenario.name != BASELINE
    return [goods for goods in scenario.given.pipeline if own and goods.scenario == scenario.name]


def _disrupted_rows(scenario: Scenario) -> list[rows.Row]:
    network = scenario.network
    hit: list[rows.Row] = [*new_orders(scenario), *new_arrivals(scenario)]
    events = disruptions_of(scenario)
    closures = {row.node for acting in events.values() for row in acting if row.what == SITE_CLOSED}
    for name in closures:
        closed = network.groups.names("node", name or rows.EVERYTHING)
        hit += [node for node in network.nodes if node.node in closed]
    for what, position in events:
        hit.append(scenario.rows_of(what.partition(".")[0])[position])
    resources = {row.resource for row in hit if isinstance(row, rows.Resource)}
    for usage in network.usage:
        if usage.resource in resources:
            users = network.rows_of(usage.table)
            hit += [users[k] for k in select(scenario.network, usage, usage.table, users)]
    return hit


def _downstream(network: Network, hit: Sequence[rows.Row]) -> tuple[set[str], set[DrawnRoute]]:
    """Follows each material along its arcs, and through the recipes that consume it."""
    inputs: dict[str, list[str]] = defaultdict(list)
    outputs: dict[str, list[str]] = defaultdict(list)
    for part in network.recipes:
        (outputs if part.quantity > 0 else inputs)[part.recipe].append(part.material)
    leads_to: dict[_Goods, list[_Goods]] = defaultdict(list)
    for arc in network.arcs:
        leads_to[arc.origin, arc.material].append((arc.to, arc.material))
    for line in network.production:
        for material in inputs[line.recipe]:
            leads_to[line.plant, material] += [(line.plant, made) for made in outputs[line.recipe]]

    lanes = {(row.origin, row.to, row.mode) for row in hit if isinstance(row, rows.Lane)}
    arcs = [row for row in hit if isinstance(row, rows.Arc)]
    arcs += [arc for arc in network.arcs if (arc.origin, arc.to, arc.mode) in lanes]
    whole_sites = {row.node for row in hit if isinstance(row, rows.Node)}
    reached = {(arc.to, arc.material) for arc in arcs}
    reached |= {goods for goods in leads_to if goods[0] in whole_sites}
    for row in hit:
        if isinstance(row, rows.Supply):
            reached.add((row.supplier, row.material))
        elif isinstance(row, rows.Inventory | rows.Arrival):
            reached.add((row.node, row.material))
        elif isinstance(row, rows.Production):
            reached.update((row.plant, made) for made in outputs[row.recipe])

    onward, waiting = set(), list(reached)
    while waiting:
        goods = waiting.pop()
        for following in leads_to.get(goods, ()):
            if following[0] != goods[0]:
                onward.add((goods[0], following[0]))
            if following not in reached:
                reached.add(following)
                waiting.append(following)
    return {arc.to for arc in arcs} | {to for _, to in onward}, onward
