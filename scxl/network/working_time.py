"""What closures do to a scenario's figures: no capacity while closed, and waits until open."""

import numpy as np

from scxl.common.arrays import Floats
from scxl.network.closures import NEVER, Closures, after_working, next_open
from scxl.network.one_offs import Events
from scxl.network.selection import markets, select
from scxl.schema import rows

_STOPPED_BY = (
    ("make", "Production", "plant"),
    ("ship", "Arcs", "origin"),
    ("ship", "Lanes", "origin"),
    ("ship", "Supply", "supplier"),
    ("receive", "Sales", "customer"),
)


def apply_closures(series: dict[str, Floats], closures: Closures, events: Events) -> None:
    """Changes `series`, and notes in `events` the figures that a closed site acts on."""
    if not closures:
        return
    network = closures.network
    for activity, table, attribute in _STOPPED_BY:
        members = markets(network) if table == "Sales" else network.rows_of(table)
        nodes = [getattr(row, attribute) for row in members]
        share = closures.share_at(activity, nodes)
        for what in {f"{table}.capacity", f"{table}.committed"} & series.keys():
            series[what] = _scaled(series[what], share)
        _note(events, closures, f"{table}.capacity", nodes)
    series["Resources.capacity"] = _scaled(series["Resources.capacity"], resource_shares(closures))

    periods = np.arange(1, network.settings.periods + 1)
    destinations, plants = [arc.to for arc in network.arcs], [p.plant for p in network.production]
    opens = np.pad(next_open(closures.is_open("receive", destinations)), ((0, 0), (0, 1)))
    due = periods + series["Arcs.lead_time"].astype(np.int64)
    arrives = np.maximum(np.take_along_axis(opens, np.minimum(due, len(periods) + 1) - 1, 1), due)
    series["Arcs.lead_time"] = np.minimum(arrives - periods, NEVER).astype(float)
    work = series["Production.duration"]
    ends = map(after_working, closures.is_open("make", plants), work.astype(np.int64))
    series["Production.duration"] = np.reshape(list(ends), work.shape) - periods.astype(float)
    _note(events, closures, "Arcs.lead_time", destinations)
    _note(events, closures, "Production.duration", plants)


def _scaled(values: Floats, share: Floats) -> Floats:
    """An unlimited capacity stays so unless the whole period is closed."""
    return np.where(share > 0, values, 0.0) * np.where(share > 0, share, 1.0)


def resource_shares(closures: Closures) -> Floats:
    """In a period that is closed in part, a resource loses the days that all its users do."""
    network = closures.network
    position = {row.resource: k for k, row in enumerate(network.resources)}
    share = np.zeros((len(position), network.settings.periods))
    for usage in network.usage:
        users = network.rows_of(usage.table)
        activity, attribute = ("ship", "origin") if usage.table == "Arcs" else ("make", "plant")
        nodes = {getattr(users[k], attribute) for k in select(network, usage, usage.table)}
        busiest = closures.share_at(activity, list(nodes)).max(axis=0, initial=0)
        share[position[usage.resource]] = np.maximum(share[position[usage.resource]], busiest)
    # Where nothing can start, shipments under way may still hold it.
    return np.where(share > 0, share, 1.0)


def _note(events: Events, closures: Closures, what: str, nodes: list[str]) -> None:
    for row in closures.rows:
        if isinstance(row, rows.Disruption):
            closed = closures.nodes_of(row)
            for k, node in enumerate(nodes):
                if closed[closures.position[node]]:
                    events[what, k].append(row)
