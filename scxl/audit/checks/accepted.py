"""The plan keeps to the accepted one while that is frozen, and pays for moving away from it."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from scxl.audit.findings import differs
from scxl.audit.ledger import Ledger, by_period
from scxl.audit.listings import keys_in, keys_of
from scxl.audit.terms.values import whole_periods
from scxl.common.arrays import Floats

_COLUMNS = ("action", "node", "to", "mode", "item", "period")


def check_accepted(ledger: Ledger) -> None:
    network, settings = ledger.network, ledger.network.settings
    last = min(max((row.period for row in network.accepted), default=0), settings.periods)
    if last < 1:
        return
    promises = [
        ((row.action, row.node, row.to or "", row.mode or "", row.item, row.period), row.quantity)
        for row in network.accepted
    ]
    notes = keys_in(ledger.plan.tables["Changes"], (*_COLUMNS, "note"))
    excuses = [(row[:-1], 1.0) for row in notes if row[-1]]
    frozen = ledger.terms.periods[:last] <= whole_periods(settings.freeze or 0)
    ships = {("ship", *key): i for key, i in keys_of(network.arcs).items()}
    runs = {("run", p, "", "", r): i for (p, r), i in keys_of(network.production).items()}
    for listing, known, planned in (
        (ledger.plan.shipments, ships, ledger.shipped[:, :last]),
        (ledger.plan.runs, runs, ledger.started[:, :last]),
    ):
        promised, scale = _spread(promises, known, last), ledger.scale_of(planned)
        moved = frozen & differs(planned, promised, scale) & (_spread(excuses, known, last) == 0)
        place = by_period(listing.owners)
        ledger.flag(listing.name, "the freeze is broken", moved, place, planned, promised)
        rate = np.array(settings.change_penalty or 0.0)
        ledger.charge("change_penalties", rate, np.abs(planned - promised), scale)


def _spread(
    entries: Iterable[tuple[tuple[Any, ...], float]],
    known: Mapping[Any, int],
    last: int,
) -> Floats:
    spread = np.zeros((len(known), last))
    for (*names, period), quantity in entries:
        if tuple(names) in known and 1 <= period <= last:
            spread[known[tuple(names)], period - 1] += quantity
    return spread
