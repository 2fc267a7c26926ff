"""Which rows a row of Disruptions or Usage picks."""

from collections.abc import Sequence

from scxl.network.network import Network
from scxl.schema import rows
from scxl.schema.tables import SELECTORS


def markets(network: Network) -> tuple[rows.Sales, ...]:
    """The Sales rows, then one with blank terms for each other customer and material ordered."""
    found = {(sale.customer, sale.material): sale for sale in network.sales}
    for order in network.orders:
        if (order.customer, order.material) not in found:
            blank = rows.Sales(customer=order.customer, material=order.material)
            found[order.customer, order.material] = blank
    return tuple(found.values())


def candidates(network: Network, table: str) -> Sequence[rows.Row]:
    return markets(network) if table == "Sales" else network.rows_of(table)


def select(selection: rows.Selection, table: str, among: Sequence[rows.Row]) -> list[int]:
    """Positions in `among`. A selector that the table does not have matches nothing."""
    chosen = list(range(len(among)))
    for selector in ("node", "to", "mode", "item"):
        wanted = getattr(selection, selector)
        if wanted is None:
            continue
        attribute = SELECTORS[table].get(selector)
        if attribute is None:
            return []
        chosen = [k for k in chosen if getattr(among[k], attribute) == wanted]
    return chosen
