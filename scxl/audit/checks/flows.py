"""The limits and costs that shipments, runs and purchases have in common."""

import numpy as np

from scxl.audit.findings import differs, exceeds
from scxl.audit.ledger import Ledger, by_period, by_row
from scxl.audit.listings import Listing
from scxl.audit.terms.scenario import reduced
from scxl.audit.terms.values import UNLIMITED
from scxl.common.arrays import Bools, Floats, Ints


def check_timing(ledger: Ledger, listing: Listing, column: str, span: Ints) -> Bools:
    """Returns where a start would end within the horizon."""
    terms = ledger.terms
    ends = listing.period + listing.at(span)
    ledger.check_column(listing, column, ends)
    ledger.flag(
        listing.name, f"it {column} after the horizon", ends > terms.horizon, by_row(listing)
    )
    return terms.periods + span <= terms.horizon


def check_limits(
    ledger: Ledger, shown_in: str, table: str, quantities: Floats, in_time: Bools, minimum: str = ""
) -> None:
    terms, scale = ledger.terms, ledger.scale_of(quantities)
    place, share = by_period(ledger.network.rows_of(table)), terms.open_share(table)
    ledger.flag(shown_in, "the site is closed then", (quantities > 0) & (share == 0), place)
    most = reduced(terms.of(f"{table}.capacity", UNLIMITED), share)
    over = (share > 0) & exceeds(quantities, most, scale)
    ledger.flag(shown_in, f"{table}.capacity is exceeded", over, place, quantities, most)
    floors = {"committed": in_time * share}
    if minimum:
        floors[minimum] = np.where(quantities > 0, 1.0, 0.0)
    for column, applies in floors.items():
        least = terms.of(f"{table}.{column}") * applies
        under = exceeds(least, quantities, scale)
        ledger.flag(shown_in, f"{table}.{column} is not met", under, place, quantities, least)
    if (lot := terms.of(f"{table}.multiple")).any():
        nearest = np.round(quantities / np.where(lot > 0, lot, 1)) * lot
        broken = (lot > 0) & differs(quantities, nearest, np.maximum(scale, lot))
        ledger.flag(shown_in, f"{table}.multiple is not kept", broken, place, quantities, nearest)


def check_costs(
    ledger: Ledger, listing: Listing, rates: dict[str, Floats], charges: dict[str, Floats]
) -> None:
    """Rates are paid on each unit and charges on each row; both are named by Summary item."""
    paid = {item: listing.at(rate) * listing.quantity for item, rate in rates.items()}
    paid |= {item: listing.at(charge) for item, charge in charges.items()}
    for item, amounts in paid.items():
        ledger.figures[item] += float(amounts.sum())
    ledger.check_column(listing, "cost", np.sum(list(paid.values()), axis=0))
