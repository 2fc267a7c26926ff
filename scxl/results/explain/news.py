"""The news of a scenario: all that sets it apart from the baseline, event by event."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Any

from scxl.network.describing import describe, order_name
from scxl.network.disruptions import applies
from scxl.network.network import Network
from scxl.schema import rows
from scxl.schema.settings import BASELINE
from scxl.schema.tables import TABLES

Member = tuple[str, int]
"""A table, and a position in it."""


@dataclass(frozen=True)
class NewsEvent:
    name: str
    members: tuple[Member, ...]


def event_name(row: rows.Disruption) -> str:
    return row.name or f"Disruptions row {row.row}"


def news_of(network: Network, scenario: str) -> list[NewsEvent]:
    """Rows of Disruptions that share a name are one event, and so are the lines of a new order."""
    found: dict[str, list[Member]] = defaultdict(list)
    for k, row in enumerate(network.disruptions):
        if applies(row, scenario) != applies(row, BASELINE):
            found[event_name(row)].append(("Disruptions", k))
    kinds: dict[str | None, str] = {scenario: "extra", BASELINE: "missing"}
    if scenario != BASELINE:
        for k, order in enumerate(network.orders):
            if kind := kinds.get(order.scenario):
                found[f"the {kind} order {order_name(order, k + 1)}"].append(("Orders", k))
        for k, goods in enumerate(network.pipeline):
            if kind := kinds.get(goods.scenario):
                name = f"the {kind} arrival {goods.ref or f'of {describe(goods)}'}"
                found[name].append(("Pipeline", k))
    return [NewsEvent(name, tuple(members)) for name, members in found.items()]


def undone(network: Network, scenario: str, events: Collection[NewsEvent]) -> Network:
    """The network in which the scenario has these events as the baseline has them."""
    tables: dict[str, list[Any]] = {}
    for table, k in (member for event in events for member in event.members):
        own = tables.setdefault(table, list(network.rows_of(table)))
        if table == "Disruptions":
            own[k] = replace(own[k], active=False)
        else:
            own[k] = replace(own[k], scenario=scenario if own[k].scenario == BASELINE else BASELINE)
    changes: dict[str, Any] = {TABLES[table].attribute: tuple(own) for table, own in tables.items()}
    return replace(network, **changes)
