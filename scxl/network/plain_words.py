"""Turns news in plain words into the `Table.column` rows that it stands for.

`site closed`, `stock lost`, `stock held` and `order withdrawn` have no such form, and stay.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace

from scxl.network.network import Network
from scxl.network.selection import candidates, select
from scxl.schema import rows
from scxl.schema.tables import DISRUPTABLE

_CAPACITIES = {
    "supplier": ("Supply.capacity",),
    "plant": ("Production.capacity",),
    "warehouse": ("Nodes.capacity", "Inventory.capacity"),
    "customer": ("Sales.capacity",),
}
_COSTS = {
    "supplier": ("Supply.cost",),
    "plant": ("Production.cost",),
    "warehouse": ("Inventory.holding_cost",),
    "customer": (),
}


def translate(network: Network, row: rows.Disruption) -> list[rows.Disruption]:
    """Each row returned keeps the typed row's number. None at all means it reaches no figure."""
    match row.what:
        case "route closed":
            return _stopped(network, row, "Arcs")
        case "line down" if _names_resource(network, row):
            return [replace(row, what="Resources.capacity", node=None, change="set", value=0.0)]
        case "line down":
            return _stopped(network, row, "Production")
        case "capacity down by":
            return _scaled(network, _capacities(network, row), 1 - row.figure)
        case "cost up by":
            return _scaled(network, _costs(network, row), 1 + row.figure)
        case "demand up by":
            both = (replace(row, what=f"{table}.quantity") for table in ("Orders", "Forecast"))
            return _scaled(network, both, 1 + row.figure)
        case "transit delayed by":
            change, value = ("multiply", 1 + row.figure) if row.is_share else ("add", row.figure)
            return [replace(row, what="Arcs.lead_time", change=change, value=value)]
        case "order moved":
            return [replace(row, what="Orders.due", change=row.change or "add")]
        case "shipment late":
            late = replace(row, what="Pipeline.arrives", change=row.change or "add")
            # Named as a route is, or by a supplier, where nothing arrives.
            if row.to or _types(network, row) == {"supplier"}:
                return [replace(late, origin=row.node, node=row.to, to=None)]
            return [late]
    return [row]


def _stopped(network: Network, row: rows.Disruption, table: str) -> list[rows.Disruption]:
    """What cannot be done is no longer promised either."""
    stopped = replace(row, what=f"{table}.capacity", change="set", value=0.0)
    lifted = replace(stopped, what=f"{table}.committed")
    return [stopped, lifted] if _has_figures(network, lifted) else [stopped]


def _capacities(network: Network, row: rows.Disruption) -> Iterator[rows.Disruption]:
    if _names_resource(network, row):
        yield replace(row, what="Resources.capacity", node=None)
    elif row.to or row.mode:
        yield from (replace(row, what=f"{table}.capacity") for table in ("Arcs", "Lanes"))
    elif row.node or row.item:
        types = _types(network, row) or {"supplier", "plant"}
        yield from (replace(row, what=what) for kind in sorted(types) for what in _CAPACITIES[kind])
        for resource in () if row.item else _own_resources(network, row):
            yield replace(row, what="Resources.capacity", node=None, item=resource)


def _costs(network: Network, row: rows.Disruption) -> Iterator[rows.Disruption]:
    if _names_resource(network, row):
        for column in ("fixed_cost", "overtime_cost"):
            yield replace(row, what=f"Resources.{column}", node=None)
    elif row.to or row.mode:
        for what in ("Arcs.cost", "Arcs.fixed_cost", "Lanes.truck_cost"):
            yield replace(row, what=what)
    elif row.node or row.item:
        types = _types(network, row) or {"supplier", "plant"}
        yield from (replace(row, what=what) for kind in sorted(types) for what in _COSTS[kind])


def _scaled(
    network: Network, forms: Iterable[rows.Disruption], factor: float
) -> list[rows.Disruption]:
    scaled = (replace(form, change="multiply", value=max(factor, 0.0)) for form in forms)
    return [row for row in scaled if _has_figures(network, row)]


def _has_figures(network: Network, row: rows.Disruption) -> bool:
    """Whether it selects a row whose figure it can change. An unlimited one can only be closed."""
    members, attribute = candidates(network, row.table), DISRUPTABLE[row.what].attribute
    closes = row.what.endswith("capacity") and row.value == 0
    typed = [getattr(members[k], attribute) for k in select(network, row, row.table, members)]
    return any(closes or value for value in typed)


def _names_resource(network: Network, row: rows.Disruption) -> bool:
    return any(resource.resource == row.item for resource in network.resources)


def _types(network: Network, row: rows.Disruption) -> set[str]:
    names = network.groups.names("node", row.node) if row.node else ()
    return {node.type for node in network.nodes if node.node in names}


def _own_resources(network: Network, row: rows.Disruption) -> list[str]:
    """Those that only the named plants' runs use."""
    names = network.groups.names("node", row.node or "")
    users: dict[str, list[bool]] = defaultdict(list)
    for usage in network.usage:
        runs = select(network, usage, "Production") if usage.table == "Production" else None
        plants = [None] if runs is None else [network.production[k].plant for k in runs]
        users[usage.resource] += [plant is not None and plant in names for plant in plants]
    return [resource for resource, own in users.items() if own and all(own)]
