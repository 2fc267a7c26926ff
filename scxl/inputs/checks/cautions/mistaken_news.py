"""News typed as a figure that does not do what happened, with the row that would."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from scxl.common.problems import Problem
from scxl.common.wording import amount, listing
from scxl.inputs.checks.cautions.phrases import few, needs_format_2, warn
from scxl.network.describing import describe
from scxl.network.disruptions import applies, changed, strength, whole_periods
from scxl.network.network import Network
from scxl.network.selection import select
from scxl.schema import rows
from scxl.schema.news import SITE_CLOSED, STOCK_HELD, STOCK_LOST
from scxl.schema.settings import CURRENT

_EVERY = {
    SITE_CLOSED: "site",
    "route closed": "route",
    "line down": "recipe",
    STOCK_LOST: "stock",
    STOCK_HELD: "stock",
}
_CLOSE = "If the site is closed, type a Disruptions row with What 'site closed' and its Node."
_LOSE = (
    "If the stock is destroyed, type a Disruptions row with What 'stock lost'; if it may not be "
    "used for a time, 'stock held'."
)


def news_cautions(network: Network) -> Iterator[Problem]:
    acting = [row for row in network.disruptions if row.active]
    acting = [row for row in acting if strength(row, network.settings).any()]
    # `capacity down by` 100% takes the room of a site and of its stocks: the first says it all.
    yield from few([*_no_room_at_site(network, acting), *_no_room_for_stock(network, acting)])
    yield from few(list(_about_everything(network)))
    yield from few(list(_goods_missed(network, acting)))
    yield from few(list(_runs_go_on(network, acting)))


def _about_everything(network: Network) -> Iterator[Problem]:
    for row in network.as_typed().disruptions:
        named = row.node or row.to or row.mode or row.item or row.ref
        if row.active and row.what in _EVERY and not named:
            message = (
                f"This row names nothing, so '{row.what}' holds for every {_EVERY[row.what]}. Name "
                "one, or type 'all' in Node if that is meant."
            )
            yield warn(network, row, "node", message)


def _no_room_at_site(network: Network, acting: Sequence[rows.Disruption]) -> Iterator[Problem]:
    def message(sites: Sequence[str]) -> str:
        return (
            f"This does not close {listing(sites)}: it only leaves no room for stock, so goods "
            f"still pass through and any stock must leave or be used. {_CLOSE}"
            f"{needs_format_2(network)}"
        )

    for row in acting:
        if row.what == "Nodes.capacity" and _stops(row):
            picked = _not_in(network, row, "Nodes", SITE_CLOSED)
            if sites := [network.nodes[k].node for k in picked]:
                yield warn(network, row, "what", message(sites))
    stocked = {store.node for store in network.inventory if store.initial}
    for node in network.nodes:
        if node.capacity == 0 and node.node in stocked:
            yield warn(network, node, "capacity", message([node.node]))


def _no_room_for_stock(network: Network, acting: Sequence[rows.Disruption]) -> Iterator[Problem]:
    def message(stores: Sequence[rows.Inventory]) -> str:
        return (
            f"This neither destroys nor holds {listing([describe(store) for store in stores])}: "
            "it only leaves no room, so the stock must be shipped out or used, and can still be "
            f"sold. {_LOSE}{needs_format_2(network)}"
        )

    for row in acting:
        if row.what == "Inventory.capacity" and _stops(row):
            picked = _not_in(network, row, "Inventory", STOCK_LOST, STOCK_HELD, "Inventory.initial")
            if stores := [network.inventory[k] for k in picked if network.inventory[k].initial]:
                yield warn(network, row, "what", message(stores))
    for store in network.inventory:
        if store.capacity == 0 and store.initial:
            yield warn(network, store, "capacity", message([store]))


def _goods_missed(network: Network, acting: Sequence[rows.Disruption]) -> Iterator[Problem]:
    """News that began before the plan is taken to be in the arrival dates already."""
    for row in acting if network.pipeline else ():
        if (row.start is not None and row.start < 1) or not (routes := _slowed(network, row)):
            continue
        into = defaultdict(list)
        for route in routes:
            into[route.to].append(route)
        told = _picked_by(network, row, "Pipeline", "Pipeline.arrives", "Pipeline.quantity")
        missed = [
            goods
            for k, goods in enumerate(network.pipeline)
            if k not in told
            and goods.quantity
            and goods.scenario is None
            and goods.work_left is None
            and max(goods.arrives, 1) >= (row.start or 1)
            and any(_may_carry(network, route, goods) for route in into[goods.node])
        ]
        if missed:
            names = listing([f"{amount(goods.quantity)} of {describe(goods)}" for goods in missed])
            first = missed[0]
            cells = f"Ref '{first.ref}'" if first.ref else f"Node '{first.node}'"
            message = (
                f"This acts only on goods that have yet to leave. Those in Pipeline keep their "
                f"dates: {names}. If they are late too, add a row with What 'shipment late', "
                f"{cells} and the delay as its Value.{needs_format_2(network)}"
            )
            yield warn(network, row, "what", message)


def _slowed(network: Network, row: rows.Disruption) -> list[rows.Arc | rows.Lane]:
    """The routes that a row closes or makes longer."""
    if row.table not in ("Arcs", "Lanes"):
        return []
    closes = row.what.endswith(".capacity") and _stops(row)
    if not closes and not row.what.endswith(".lead_time"):
        return []
    among: Sequence[rows.Arc | rows.Lane] = network.arcs if row.table == "Arcs" else network.lanes
    routes = [among[k] for k in select(network, row, row.table)]
    before = np.array([route.lead_time or 0.0 for route in routes])
    longer = changed(row, before, np.ones(len(routes))) > before
    return [route for route, slower in zip(routes, longer, strict=True) if closes or slower]


def _may_carry(network: Network, route: rows.Arc | rows.Lane, goods: rows.Arrival) -> bool:
    name = route.material if isinstance(route, rows.Arc) else route.materials
    return (
        (name is None or goods.material in network.groups.names("material", name))
        and goods.origin in (None, route.origin)
        and goods.mode in (None, route.mode)
    )


def _runs_go_on(network: Network, acting: Sequence[rows.Disruption]) -> Iterator[Problem]:
    made = {(part.recipe, part.material) for part in network.recipes if part.quantity > 0}
    begun = [goods for goods in network.pipeline if goods.work_left]
    for row in acting:
        if row.what not in ("Production.capacity", "Resources.capacity") or not _stops(row):
            continue
        start = max(row.start or 1, 1)
        closed = {network.nodes[k].node for k in _picked_by(network, row, "Nodes", SITE_CLOSED)}
        through = [
            describe(line)
            for line in _stopped_lines(network, row)
            if line.plant not in closed
            and (
                (start > 1 and whole_periods(line.duration) > 1)
                or any(
                    goods.node == line.plant
                    and (line.recipe, goods.material) in made
                    and (goods.work_left or 0) >= start
                    for goods in begun
                )
            )
        ]
        if through:
            hold = " If they hold the resource all along, set During to yes in Usage."
            message = (
                f"This only keeps runs from starting: a run of {listing(through)} that began "
                "earlier works on through it. To pause such runs, type a row with What 'site "
                "closed', or a Calendar row with Activity 'make'; either stops the whole plant."
                f"{hold * (row.table == 'Resources')}{needs_format_2(network)}"
            )
            yield warn(network, row, "what", message)


def _stopped_lines(network: Network, row: rows.Disruption) -> list[rows.Production]:
    """Where Usage says what a run holds while it works, it is taken at its word."""
    if row.table == "Production":
        return [network.production[k] for k in select(network, row, "Production")]
    down = {network.resources[k].resource for k in select(network, row, "Resources")}
    users: dict[bool, set[int]] = {True: set(), False: set()}
    for usage in network.usage:
        is_down = usage.resource in down and (usage.amount or usage.setup)
        if usage.table == "Production" and (is_down or usage.during):
            users[usage.during].update(select(network, usage, "Production"))
    return [network.production[k] for k in sorted(users[False] - users[True])]


def _stops(row: rows.Disruption) -> bool:
    return row.change in ("set", "multiply") and row.figure <= 0


def _picked_by(network: Network, beside: rows.Disruption, table: str, *whats: str) -> set[int]:
    """The rows that such news selects in the scenario of another row."""
    return {
        k
        for row in network.disruptions
        if row.what in whats and applies(row, beside.scenario or CURRENT)
        for k in select(network, row, table)
    }


def _not_in(network: Network, row: rows.Disruption, table: str, *whats: str) -> list[int]:
    told = _picked_by(network, row, table, *whats)
    return [k for k in select(network, row, table) if k not in told]
