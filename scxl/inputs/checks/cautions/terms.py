"""Terms that have no effect without another, or that look like a percentage with no sign."""

from collections.abc import Iterator, Sequence

from scxl.common.problems import Problem
from scxl.common.wording import amount
from scxl.inputs.checks.cautions.best_case import BestCase, Limited
from scxl.inputs.checks.cautions.phrases import few, warn
from scxl.network import days
from scxl.network.describing import describe
from scxl.network.network import Network
from scxl.network.selection import select
from scxl.schema import rows

LARGEST_RATIO = 2
"""Two more shifts of overtime are possible; a larger figure is more likely a percentage."""


def term_cautions(best_case: BestCase) -> Iterator[Problem]:
    network = best_case.network
    yield from few(list(_never_lost(network)))
    yield from few(list(_percentages(network)))
    yield from few(list(_lots_too_large(best_case)))
    yield from few(list(_overtime_without_limit(network)))


def _never_lost(network: Network) -> Iterator[Problem]:
    message = (
        "This Lost penalty has no effect: nothing is lost unless Max late says how long the "
        "customer waits. Fill in Max late; 0 loses what is not on time."
    )
    limited = {(s.customer, s.material) for s in network.sales if s.max_late is not None}
    for order in network.orders:
        waits = order.max_late is None and (order.customer, order.material) not in limited
        if order.lost_penalty is not None and waits:
            yield warn(network, order, "lost_penalty", message)
    limited |= {(o.customer, o.material) for o in network.orders if o.max_late is not None}
    sales = [sale for sale in network.sales if sale.lost_penalty is not None]
    # A group's cell has an effect if any of its rows has.
    used = {network.cell(s, "lost_penalty") for s in sales if (s.customer, s.material) in limited}
    for sale in sales:
        if network.cell(sale, "lost_penalty") not in used:
            yield warn(network, sale, "lost_penalty", message)


def _percentages(network: Network) -> Iterator[Problem]:
    typed: list[tuple[rows.Row, str, str, float | None]] = []
    typed += [(line, "yield", "yield", line.yield_) for line in network.production]
    typed += [(row, "overtime", "overtime", row.overtime) for row in network.resources]
    typed += [
        (row, "value", row.what.partition(".")[2], row.value)
        for row in network.disruptions
        if row.active and row.what in ("Production.yield", "Resources.overtime")
        if row.change != "multiply"
    ]
    for row, column, name, value in typed:
        if value and abs(value) > LARGEST_RATIO:
            message = (
                f"{name.capitalize()} is a share, so {amount(value)} is read as "
                f"{amount(100 * value)}%. If you mean {amount(value)}%, type the % sign."
            )
            yield warn(network, row, column, message)


def _lots_too_large(best_case: BestCase) -> Iterator[Problem]:
    network = best_case.network
    tables: dict[str, Sequence[Limited]] = {
        "Arcs": network.arcs,
        "Supply": network.supply,
        "Production": network.production,
    }
    for table, members in tables.items():
        lots = [row for row in members if row.multiple and row.capacity]
        most = best_case.capacities(f"{table}.capacity", lots)
        least = best_case.lowest(f"{table}.multiple", lots)
        for row, capacity, multiple in zip(lots, most, least, strict=True):
            if multiple > capacity * (1 + 1e-9):
                message = (
                    f"Not one lot of {describe(row)} fits: its Multiple of "
                    f"{amount(row.multiple or 0)} is above its Capacity of "
                    f"{amount(row.capacity or 0)} {days.each(network.settings)}. Lower the one, or "
                    "raise the other."
                )
                yield warn(network, row, "multiple", message)


def _overtime_without_limit(network: Network) -> Iterator[Problem]:
    limited = {
        k
        for row in network.disruptions
        if row.active and row.what == "Resources.capacity" and row.change == "set" and row.value
        for k in select(network, row, "Resources")
    }
    for k, resource in enumerate(network.resources):
        if resource.overtime and resource.capacity is None and k not in limited:
            message = (
                f"This Overtime has no effect: it is a share of the Capacity, and that of "
                f"{resource.resource} is unlimited. Type its usual Capacity."
            )
            yield warn(network, resource, "overtime", message)
