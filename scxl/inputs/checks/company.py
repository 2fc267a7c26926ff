"""Checks groups, lanes, the calendar, forecasts and terms of sale, as they were typed."""

from collections import defaultdict
from itertools import pairwise

from scxl.common.spelling import quoted
from scxl.inputs import limits
from scxl.inputs.problem_log import CausedProblems
from scxl.network import days
from scxl.network.closures import DAY
from scxl.network.describing import describe
from scxl.network.group_rows import nodes_among
from scxl.network.lanes import routes_of, single_lanes
from scxl.network.network import Network
from scxl.schema import rows


def company_problems(network: Network, partial: set[str]) -> CausedProblems:
    if "Nodes" not in partial:
        yield from _empty_groups(network)
        yield from _lanes(network)
    yield from _stretches(network)
    yield from _overlaps(network)
    for table in (network.sales, network.orders):
        for row in table:
            if row.priority == 0:
                message = (
                    "Priority counts from 1, which comes first. Type 1 or more, or leave it blank."
                )
                yield "priority", network.problem("error", row, "priority", message)


def _empty_groups(network: Network) -> CausedProblems:
    wanted = [(row, "node", row.node, ("plant", "warehouse")) for row in network.inventory]
    others = [(row, "customer", row.customer, ("customer",)) for row in network.sales]
    for table in (wanted, others):
        for row, column, name, types in table:
            if not nodes_among(network, name, types):
                message = (
                    f"The group {quoted(name)} has no {' or '.join(types)}, so this row stands for "
                    "nothing. Name another group, or add to it in Nodes."
                )
                yield "empty", network.problem("error", row, column, message)


def _lanes(network: Network) -> CausedProblems:
    carrying: dict[tuple[str, str, str | None], rows.Lane] = {}
    for lane in network.lanes:
        routes = list(routes_of(network, lane))
        if not routes:
            message = (
                "This row stands for no lane: a lane joins two different nodes, and neither leaves "
                "a customer nor enters a supplier. Check From and To."
            )
            yield "no lane", network.problem("error", lane, "to", message)
        for route in routes if lane.materials else ():
            if (other := carrying.setdefault(route, lane)).materials != lane.materials:
                message = (
                    f"This row and row {other.row} both stand for the lane from {route[0]} to "
                    f"{route[1]}, with different materials. Put them in one group, or give one "
                    "row another mode."
                )
                yield "materials", network.problem("error", lane, "materials", message)
    for lane in single_lanes(network):
        if lane.truck_size == 0 or (lane.truck_cost and lane.truck_size is None):
            message = f"The trucks from {describe(lane)} need a size above 0. Fill in Truck size."
            yield "truck", network.problem("error", lane, "truck_size", message)


def _stretches(network: Network) -> CausedProblems:
    settings = network.settings
    for table in (network.calendar, network.forecast, network.in_use):
        for row in table:
            if row.start is None or row.end is None:
                continue
            if row.end < row.start:
                message = (
                    f"This row ends {days.on(settings, row.end, year=True)}, before it starts "
                    f"{days.on(settings, row.start, year=True)}. End is its last period, not its "
                    "length."
                )
                yield "backwards", network.problem("error", row, "end", message)
            elif isinstance(row, rows.Forecast) and row.end - row.start > limits.PERIODS:
                message = f"A forecast can cover at most {limits.PERIODS:,} periods. Check End."
                yield "long", network.problem("error", row, "end", message)
    for listed in (network.calendar, network.disruptions):
        for each in listed:
            idle = settings.period > DAY and each.start is None and each.end is None
            if each.days and settings.start is None and not idle:
                message = (
                    "Weekdays need dates. Give Start in Settings the date on which period 1 begins."
                )
                yield "days", network.problem("error", each, "days", message)
    for closure in network.calendar:
        if closure.days is None and closure.start is None and closure.end is None:
            message = (
                "This row has no Days, Start or End, so it closes every period. Check that this "
                "is meant."
            )
            yield "always", network.problem("warning", closure, "days", message)


def _overlaps(network: Network) -> CausedProblems:
    by_market = defaultdict(list)
    for row in network.forecast:
        by_market[row.customer, row.material].append(row)
    for forecasts in by_market.values():
        for first, second in pairwise(sorted(forecasts, key=lambda row: row.start)):
            if second.start <= first.last:
                message = (
                    f"This forecast of {describe(second)} overlaps that of row {first.row}. Both "
                    "count, and an order due in both consumes each. Check Start and End."
                )
                column = "customer" if second.grid_column else "start"
                yield "overlap", network.problem("warning", second, column, message)
