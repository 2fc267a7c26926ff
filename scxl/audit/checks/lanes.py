"""A lane's goods fit its capacity, and travel in whole trucks that are all paid for."""

import numpy as np

from scxl.audit.checks.flows import check_costs
from scxl.audit.findings import exceeds
from scxl.audit.ledger import Ledger, by_period
from scxl.audit.terms.scenario import reduced
from scxl.audit.terms.values import UNLIMITED


def check_lanes(ledger: Ledger) -> None:
    terms, network, listing = ledger.terms, ledger.network, ledger.plan.trucks
    load = np.zeros((len(network.lanes), terms.horizon))
    for arc, lane in terms.lane_of.items():
        load[lane] += ledger.shipped[arc] * network.size_of(network.arcs[arc].material)
    scale, place = ledger.scale_of(load), by_period(network.lanes)
    most = reduced(terms.of("Lanes.capacity", UNLIMITED), terms.open_share("Lanes"))
    over = exceeds(load, most, scale)
    ledger.flag("Shipments", "Lanes.capacity is exceeded", over, place, load, most)

    trucks, size = listing.spread(terms.horizon), terms.of("Lanes.truck_size")
    room = trucks * size
    too_few = (size > 0) & exceeds(load, room, np.maximum(scale, size))
    ledger.flag("Trucks", "the load does not fit its trucks", too_few, place, load, room)
    ledger.flag("Trucks", "it books part of a truck", trucks != np.round(trucks), place)
    spare = (trucks > 0) & ((size == 0) | (room - size >= load))
    ledger.flag("Trucks", "it books a truck that is not needed", spare, place)
    ledger.check_amounts(listing, "load", load, scale)
    check_costs(ledger, listing, {"trucks": terms.of("Lanes.truck_cost")}, {})
