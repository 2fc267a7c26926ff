"""Which rows a row of Disruptions or Usage picks."""

from collections.abc import Container, Sequence
from itertools import chain

from scxl.network.network import Network
from scxl.schema import rows
from scxl.schema.tables import SELECTORS

SELECTOR_COLUMNS = ("node", "to", "mode", "item", "ref")
MANY_PRODUCTS = 20


def markets(network: Network) -> tuple[rows.Sales, ...]:
    """The Sales rows, then one with blank terms for each other customer and material wanted."""
    found = {(sale.customer, sale.material): sale for sale in network.sales}
    wanted: tuple[rows.Order | rows.Forecast, ...] = (*network.orders, *network.forecast)
    for order in wanted:
        if (order.customer, order.material) not in found:
            blank = rows.Sales(customer=order.customer, material=order.material)
            found[order.customer, order.material] = blank
    return tuple(found.values())


def candidates(network: Network, table: str) -> Sequence[rows.Row]:
    return markets(network) if table == "Sales" else network.rows_of(table)


def select(
    network: Network, selection: rows.Selection, table: str, among: Sequence[rows.Row] | None = None
) -> list[int]:
    """Positions in `among`, or in the table. A selector that the table lacks matches nothing."""
    among = candidates(network, table) if among is None else among
    tests: list[tuple[str, Container[object]]] = []
    for selector in (*SELECTOR_COLUMNS, "origin"):
        wanted = getattr(selection, selector, None)
        if wanted is None:
            continue
        attribute = selector if selector == "origin" else SELECTORS[table].get(selector)
        if attribute is None:
            return []
        kind = attribute if selector in ("item", "mode", "ref") else "node"
        names = {wanted} if selector in ("mode", "ref") else network.groups.names(kind, wanted)
        tests.append((attribute, names))
    chosen: Sequence[int] = range(len(among))
    if among is network.rows_of(table):  # Begin with the fewest rows, as tables can be long.
        for attribute, names in tests:
            if isinstance(names, set):
                index = network.positions_by(table, attribute)
                found = [index.get(name, ()) for name in names]
                if sum(map(len, found)) < len(chosen):
                    chosen = sorted(chain.from_iterable(found))
    for attribute, names in tests:
        chosen = [k for k in chosen if getattr(among[k], attribute) in names]
    return list(chosen)


def has_many_products(network: Network) -> bool:
    """Enough to be worth planning product by product, if the network is large."""
    return len({sale.material for sale in markets(network)}) >= MANY_PRODUCTS
