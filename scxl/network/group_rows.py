"""Spells out the rows of Inventory, Sales and Lanes that name a group."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import product
from typing import Any, TypeVar

from scxl.network.network import Network
from scxl.schema import rows
from scxl.schema.tables import TABLE_OF, TABLES

AnyRow = TypeVar("AnyRow", bound=rows.Row)


def material_names(network: Network) -> list[str]:
    """Every material that the input names, in the order of first mention."""
    tables = (
        "Materials",
        "Supply",
        "Recipes",
        "Inventory",
        "Arcs",
        "Sales",
        "Pipeline",
        "Orders",
        "Forecast",
    )
    named = (vars(row)["material"] for table in tables for row in network.rows_of(table))
    return [name for name in dict.fromkeys(named) if not network.groups.is_group("material", name)]


def nodes_among(network: Network, name: str, types: Iterable[str]) -> list[str]:
    """A group's members of these types. A single node stands for itself, whatever its type."""
    if not network.groups.is_group("node", name):
        return [name]
    members, wanted = network.groups.names("node", name), set(types)
    return [node.node for node in network.nodes if node.node in members and node.type in wanted]


def materials_among(network: Network, name: str | None, every: Sequence[str]) -> Sequence[str]:
    if name is not None and not network.groups.is_group("material", name):
        return [name]
    members = network.groups.names("material", name or rows.EVERYTHING)
    return [material for material in every if material in members]


def stock_point_rows(network: Network, table: str, types: Sequence[str]) -> tuple[Any, ...]:
    """One row of Inventory or Sales for each node of these types and each material."""
    every, (node, material) = material_names(network), TABLES[table].key

    def keys(row: rows.Row) -> Iterable[tuple[str, ...]]:
        nodes = nodes_among(network, getattr(row, node), types)
        return product(nodes, materials_among(network, getattr(row, material), every))

    return spelled_out(network.rows_of(table), keys)


def spelled_out(
    typed: Sequence[AnyRow], keys: Callable[[AnyRow], Iterable[tuple[Any, ...]]]
) -> tuple[AnyRow, ...]:
    """One row for each key that a typed row stands for.

    For each column a row with its own names wins, then the group row furthest down that fills it.
    """
    if not typed:
        return ()
    table = TABLE_OF[type(typed[0])]
    names = [table.column(name).attribute for name in table.key]
    own: dict[tuple[Any, ...], AnyRow] = {}
    shared: dict[tuple[Any, ...], list[AnyRow]] = {}
    for row in typed:
        itself = tuple(getattr(row, name) for name in names)
        for key in keys(row):
            givers = shared.setdefault(key, [])
            if key == itself:
                own[key] = row
            else:
                givers.append(row)
    found = []
    for key, givers in shared.items():
        row = own.get(key) or givers[-1]
        changes: dict[str, Any] = dict(zip(names, key, strict=True))
        sources = {}
        for column in table.columns if givers else ():
            if getattr(row, column.attribute) is None and column.name not in table.key:
                filled = [g for g in givers if getattr(g, column.attribute) is not None]
                if filled:
                    changes[column.attribute] = getattr(filled[-1], column.attribute)
                    sources[column.name] = (table.name, filled[-1].row)
        found.append(replace(row, sources=sources, **changes) if givers else row)
    return tuple(found)
