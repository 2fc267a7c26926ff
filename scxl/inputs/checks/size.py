"""Refuses a network that this computer has too little memory to plan."""

from scxl.common.system import memory
from scxl.inputs.problem_log import CausedProblems
from scxl.network.network import Network
from scxl.network.selection import has_many_products, markets

BASE_BYTES = 200_000_000
SPLIT_BYTES, WHOLE_BYTES = 1_800, 3_000
"""For each quantity, measured with the baseline: planned product by product, and as one model."""
GIGABYTE = 1e9


def size_problems(network: Network) -> CausedProblems:
    count = quantities(network)
    needed = BASE_BYTES + count * (SPLIT_BYTES if has_many_products(network) else WHOLE_BYTES)
    if needed > GIGABYTE and needed > (installed := memory()):
        message = (
            f"{network.settings.periods:,} periods of this network make about {count:,} quantities "
            f"to plan. That needs some {needed / GIGABYTE:,.1f} GB of memory, and this computer "
            f"has {installed / GIGABYTE:,.1f} GB. Plan fewer or longer periods, or fewer products."
        )
        yield "size", network.setting_problem("error", "periods", message)


def quantities(network: Network) -> int:
    """Nearly the number of the model's variables, without building it."""
    periods = network.settings.periods
    tables = (network.arcs, network.supply, network.inventory, network.production)
    count = sum(map(len, (*tables, network.resources)))
    count += sum(bool(store.safety_stock) for store in network.inventory)
    count += len(markets(network)) if network.forecast else 0
    # Orders with equal terms and no profile share one backlog.
    profiled = {(sale.customer, sale.material) for sale in network.sales if sale.late_profile}
    backlogs: dict[object, int] = {}
    for line, order in enumerate(network.orders):
        market = (order.customer, order.material)
        alone = order.late_profile or market in profiled
        terms = line if alone else (market, order.price, order.late_penalty)
        owed = 1 if order.firm else periods - max(order.due, 1) + 1
        backlogs[terms] = max(backlogs.get(terms, 0), owed)
    return count * periods + 2 * sum(backlogs.values()) + len(network.orders)
