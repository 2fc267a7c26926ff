"""The rules and costs of purchases, and of the windows that they fall in."""

from collections.abc import Callable

import numpy as np

from scxl.audit.checks.flows import check_costs, check_limits
from scxl.audit.findings import exceeds, name_of
from scxl.audit.ledger import Ledger, by_period
from scxl.audit.listings import keys_of
from scxl.audit.terms.values import UNLIMITED, first_given, whole_periods
from scxl.common.arrays import Floats


def check_purchases(ledger: Ledger) -> None:
    terms, offers = ledger.terms, keys_of(ledger.network.supply)
    quickest = np.full(ledger.bought.shape, np.inf)
    for arc, lead_time in zip(ledger.network.arcs, terms.lead_time, strict=True):
        if (offer := offers.get((arc.origin, arc.material))) is not None:
            quickest[offer] = np.minimum(quickest[offer], lead_time)
    # Only the horizon excuses a commitment; the lack of any route does not.
    in_time = np.isinf(quickest) | (terms.periods + quickest <= terms.horizon)
    check_limits(ledger, "Purchases", "Supply", ledger.bought, in_time)
    check_costs(ledger, ledger.plan.purchases, {"purchases": terms.of("Supply.cost")}, {})
    _check_windows(ledger)
    _check_open_windows(ledger)


def _check_windows(ledger: Ledger) -> None:
    terms = ledger.terms
    last = terms.periods + np.maximum(whole_periods(terms.of("Supply.window", 1)), 1) - 1
    so_far = np.pad(ledger.bought.cumsum(axis=1), ((0, 0), (1, 0)))
    by_the_end = np.take_along_axis(so_far, np.minimum(last, terms.horizon), axis=1)
    _check_totals(
        ledger,
        "Supply",
        np.where(last <= terms.horizon, by_the_end - so_far[:, :-1], 0),
        (terms.of("Supply.min_purchase"), terms.of("Supply.window_capacity", UNLIMITED)),
        ledger.scale_of(ledger.bought),
        by_period(ledger.network.supply),
    )


def _check_open_windows(ledger: Ledger) -> None:
    offers = keys_of(ledger.network.supply)
    windows = [w for w in ledger.network.open_windows if 1 <= w.ends <= ledger.terms.horizon]
    before = np.array([window.bought or 0.0 for window in windows])
    totals = before.copy()
    for i, window in enumerate(windows):
        if (offer := offers.get((window.supplier, window.material))) is not None:
            totals[i] += ledger.bought[offer, : window.ends].sum()
    least = np.array([window.min_purchase or 0.0 for window in windows])
    most = np.array([first_given(window.window_capacity, UNLIMITED) for window in windows])
    most = np.maximum(most, before)  # The plan cannot undo what was bought.
    scale = ledger.scale(window.material for window in windows)[:, 0]
    _check_totals(
        ledger, "OpenWindows", totals, (least, most), scale, lambda i: name_of(windows[i])
    )


def _check_totals(
    ledger: Ledger,
    table: str,
    totals: Floats,
    limits: tuple[Floats, Floats],
    scale: Floats,
    place: Callable[..., str],
) -> None:
    least, most = limits
    under, over = (totals > 0) & exceeds(least, totals, scale), exceeds(totals, most, scale)
    ledger.flag("Purchases", f"{table}.min_purchase is not met", under, place, totals, least)
    ledger.flag("Purchases", f"{table}.window_capacity is exceeded", over, place, totals, most)
