"""Customers take goods only while they are open, and no more than their Sales capacity."""

import numpy as np

from scxl.audit.findings import exceeds
from scxl.audit.ledger import Ledger, by_period
from scxl.audit.terms.scenario import reduced
from scxl.audit.terms.values import UNLIMITED, first_given
from scxl.schema import rows


def check_intake(ledger: Ledger) -> None:
    """A disruption may also limit a customer who has no Sales row."""
    terms, received = ledger.terms, ledger.received
    markets = [rows.Sales(customer=customer, material=material) for customer, material in received]
    limits = {(row.customer, row.material): row.capacity for row in ledger.network.sales}
    typed = np.array([first_given(limits.get(market), UNLIMITED) for market in received])
    most = terms.news.changed("Sales.capacity", markets, typed[:, None], terms.periods)
    share = terms.calendar.shares("receive", (customer for customer, _ in received))
    most, place = reduced(most, share), by_period(markets)
    taken = np.array(list(received.values())).reshape(most.shape)
    ledger.flag("Deliveries", "the customer is closed then", (taken > 0) & (share == 0), place)
    over = (share > 0) & exceeds(taken, most, ledger.scale_of(taken))
    ledger.flag("Deliveries", "Sales.capacity is exceeded", over, place, taken, most)
