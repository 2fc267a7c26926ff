"""Cautions that a row shows by itself, or with one look at another table."""

from collections.abc import Iterator, Sequence

from scxl.common.problems import Problem
from scxl.common.wording import counted, listing
from scxl.inputs import limits
from scxl.inputs.checks.cautions.best_case import BestCase
from scxl.inputs.checks.cautions.phrases import orders_named, warn
from scxl.network import days
from scxl.network.describing import describe
from scxl.network.network import Network
from scxl.schema import rows


def row_cautions(best_case: BestCase) -> Iterator[Problem]:
    network = best_case.network
    if not network.orders and not network.forecast:
        message = "There are no orders, so a plan will deliver nothing. Add a row for each."
        yield Problem("warning", "Orders", "", message)
    yield from _orders_left_out(best_case)
    yield from _pipeline_out_of_time(best_case)
    yield from _idle_capacities(network)


def _orders_left_out(best_case: BestCase) -> Iterator[Problem]:
    network = best_case.network
    settings = network.settings
    late = [
        (k, row)
        for k, row in enumerate(network.orders, 1)
        if min(row.due, *best_case.dues[k - 1]) > settings.periods
    ]
    if late:
        last = max(row.due for _, row in late)
        longer = f", or raise Periods in Settings to {last:,}" if last <= limits.PERIODS else ""
        message = (
            f"Left out of the plan, as due after the horizon ends with "
            f"{days.named(settings, settings.periods, year=True)}: {orders_named(late)}. Check "
            f"Due{longer}."
        )
        yield warn(network, late[0][1], "due", message)


def _pipeline_out_of_time(best_case: BestCase) -> Iterator[Problem]:
    network = best_case.network
    arrivals = [
        (row, [row.arrives, *(goods.arrives for goods in alike)])
        for row, alike in zip(network.pipeline, best_case.arrivals, strict=True)
    ]
    settings = network.settings
    if late := [row for row, whens in arrivals if min(whens) > settings.periods]:
        message = (
            f"Left out of the plan, as arriving after the horizon ends with "
            f"{days.named(settings, settings.periods, year=True)}: {_arrivals(late)}. Check "
            "Arrives, or raise "
            "Periods in Settings."
        )
        yield warn(network, late[0], "arrives", message)
    if overdue := [row for row, whens in arrivals if max(whens) < 1]:
        message = (
            f"Overdue, and taken to arrive {days.on(settings, 1)}: {_arrivals(overdue)}. Type "
            "when it is now expected, or delete the row if the initial stock already counts it."
        )
        yield warn(network, overdue[0], "arrives", message)


def _arrivals(found: Sequence[rows.Arrival]) -> str:
    names = listing(list(dict.fromkeys(map(describe, found))))
    return names if len(found) == 1 else f"{counted(len(found), 'row')} ({names})"


def _idle_capacities(network: Network) -> Iterator[Problem]:
    """The reader warns of a capacity on a supplier or a customer."""
    stores = {store.node for store in network.inventory}
    idle = [node for node in network.nodes if node.capacity is not None and node.node not in stores]
    belongs = {
        "plant": "Add Inventory rows; to limit what a plant makes, use Capacity in Production.",
        "warehouse": "Add an Inventory row for each material that may stay there.",
    }
    for kind, fix in belongs.items():
        # A capacity of 0 says that nothing is held, which is so.
        if found := [node for node in idle if node.type == kind and node.capacity]:
            message = (
                "This capacity has no effect: it limits stock, and no stock is held at "
                f"{listing([node.node for node in found])}. {fix}"
            )
            yield warn(network, found[0], "capacity", message)
