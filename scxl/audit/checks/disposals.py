"""What is scrapped is paid for. Its listing admits only what may be scrapped, and where."""

import numpy as np

from scxl.audit.checks.flows import check_costs
from scxl.audit.ledger import Ledger
from scxl.audit.listings import keys_of


def check_disposals(ledger: Ledger) -> None:
    listing = ledger.plan.disposals
    cost_of = {row.material: row.disposal_cost for row in ledger.network.materials}
    costs = np.array([cost_of[str(material)] for _, material in keys_of(listing.owners)], float)
    check_costs(ledger, listing, {"disposal": np.outer(costs, np.ones(ledger.terms.horizon))}, {})
