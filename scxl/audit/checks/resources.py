"""Runs and shipments keep within the resources that they share, overtime included."""

import numpy as np

from scxl.audit.findings import differs, exceeds
from scxl.audit.ledger import NOISE, Ledger, by_period
from scxl.audit.listings import keys_of
from scxl.audit.terms.days import between
from scxl.audit.terms.scenario import reduced
from scxl.audit.terms.values import UNLIMITED
from scxl.common.arrays import Floats, Ints


def check_resources(ledger: Ledger) -> None:
    terms, place = ledger.terms, by_period(ledger.network.resources)
    planned, share = _planned_use(ledger)
    capacity = reduced(terms.of("Resources.capacity", UNLIMITED), share)
    most = capacity * (1 + terms.of("Resources.overtime"))
    used = planned + np.minimum(_begun_earlier(ledger), most)
    scale = ledger.scale_of(used)
    over = exceeds(used, most, scale)
    ledger.flag("Resources", "Resources.capacity is exceeded", over, place, used, most)
    least = terms.of("Resources.min_use")
    under = (planned > 0) & exceeds(least, used, scale)
    ledger.flag("Resources", "Resources.min_use is not met", under, place, used, least)

    fixed = terms.of("Resources.fixed_cost") * (used > 0)
    overtime = np.where(most > capacity, np.maximum(used - capacity, 0), 0)
    rate = terms.of("Resources.overtime_cost")
    ledger.figures["fixed_costs"] += float(fixed.sum())
    ledger.charge("overtime", rate, overtime, scale)
    if listing := ledger.plan.resource_use:
        shown = listing.spread(terms.horizon)
        wrong = differs(shown, used, scale)
        ledger.flag(listing.name, "'used' is wrong", wrong, place, shown, used)
        ledger.check_amounts(listing, "capacity", np.where(np.isinf(capacity), np.nan, capacity))
        ledger.check_amounts(listing, "overtime", overtime, scale)
        ledger.check_amounts(listing, "cost", fixed + rate * overtime, NOISE + rate * scale)


def _planned_use(ledger: Ledger) -> tuple[Floats, Floats]:
    """By resource and period: the use, and the share of the capacity that closures leave."""
    terms, network, position = ledger.terms, ledger.network, keys_of(ledger.network.resources)
    used = np.zeros((len(network.resources), terms.horizon))
    most_open = np.zeros(used.shape)
    shares = {table: terms.open_share(table) for table in {row.table for row in network.usage}}
    for usage in network.usage:
        users = terms.selector.rows(usage, usage.table, network.rows_of(usage.table))
        ships, resource = usage.table == "Arcs", position[usage.resource,]
        starts = (ledger.shipped if ships else ledger.started)[users]
        share = shares[usage.table][users]
        busy = starts
        if usage.during:
            busy = _under_way(starts, (terms.lead_time if ships else terms.duration)[users])
            busy = busy if ships else busy * (share > 0)
        used[resource] += usage.amount * busy.sum(axis=0)
        used[resource] += (usage.setup or 0) * (starts > 0).sum(axis=0)
        most_open[resource] = np.maximum(most_open[resource], share.max(axis=0, initial=0))
    # A resource is not closed itself: goods in transit still hold it when nothing may leave.
    return used, np.where(most_open > 0, most_open, 1)


def _under_way(starts: Floats, spans: Ints) -> Floats:
    """Each quantity in every period from its start to before its end; in the first at least."""
    busy = np.zeros(starts.shape)
    for user, period in np.argwhere(starts):
        busy[user, period : period + max(spans[user, period], 1)] += starts[user, period]
    return busy


def _begun_earlier(ledger: Ledger) -> Floats:
    position, periods = keys_of(ledger.network.resources), ledger.terms.periods
    held = np.zeros((len(position), len(periods)))
    for row in ledger.network.in_use:
        held[position[row.resource,]] += row.amount * between(periods, row.start, row.end)
    return held
