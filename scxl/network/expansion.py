"""From the rows that a user typed to those that are planned: one for each thing."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from scxl.network.group_rows import stock_point_rows
from scxl.network.lanes import arcs_with_lanes, single_lanes
from scxl.network.network import Network
from scxl.network.plain_words import translate
from scxl.network.replacement import with_replacement_penalties
from scxl.schema import rows
from scxl.schema.settings import REPLACEMENT
from scxl.schema.tables import TABLES


def expand(network: Network) -> Network:
    """Makes a sound input ready to plan. Call it again after a change to `as_typed()`."""
    spelled = spell_out(network)
    if network.settings.end_penalty != REPLACEMENT:
        return spelled
    return _with_rows(spelled, "Inventory", with_replacement_penalties(spelled))


def spell_out(network: Network, *, usable_only: bool = True) -> Network:
    """Group rows, lanes and plain words. It bears an input that has not been checked yet."""
    if network.settings.version == 1:
        return network
    network = network.as_typed()
    stores = stock_point_rows(network, "Inventory", ("plant", "warehouse"))
    network = _with_rows(network, "Inventory", stores)
    network = _with_rows(network, "Sales", stock_point_rows(network, "Sales", ("customer",)))
    network = _with_rows(network, "Lanes", single_lanes(network))
    network = _with_rows(network, "Arcs", arcs_with_lanes(network, usable_only=usable_only))
    return with_disruptions(network, network.disruptions)


def with_disruptions(network: Network, typed: Sequence[rows.Disruption]) -> Network:
    """An expanded network with these disruptions, which may be in plain words, for its own."""
    others = {name: own for name, own in network.typed_rows.items() if name != "Disruptions"}
    network = replace(network, disruptions=tuple(typed), typed_rows=others)
    return _with_rows(network, "Disruptions", [t for row in typed for t in translate(network, row)])


def _with_rows(network: Network, table: str, expanded: Sequence[rows.Row]) -> Network:
    before = tuple(network.rows_of(table))
    if len(before) == len(expanded) and all(a is b for a, b in zip(before, expanded, strict=True)):
        return network
    changes: dict[str, Any] = {TABLES[table].attribute: tuple(expanded)}
    return replace(network, typed_rows={table: before, **network.typed_rows}, **changes)
