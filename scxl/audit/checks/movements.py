"""The rules and costs of shipments, runs, purchases and the resources that they use."""

from collections.abc import Callable

import numpy as np

from scxl.audit.findings import exceeds, name_of
from scxl.audit.ledger import Ledger, by_period, by_row
from scxl.audit.listings import Listing, keys_of
from scxl.audit.terms import UNLIMITED, first_given, selected, whole_periods
from scxl.common.arrays import Bools, Floats, Ints


def check_shipments(ledger: Ledger) -> None:
    terms, listing = ledger.terms, ledger.plan.shipments
    in_time = _check_timing(ledger, listing, "arrives", terms.lead_time)
    _check_limits(ledger, "Shipments", "Arcs", ledger.shipped, in_time, "min_shipment")
    rates = {
        "freight": terms.of("Arcs.cost"),
        "holding": terms.of("Arcs.holding_cost") * terms.lead_time,
    }
    _check_costs(ledger, listing, rates, {"fixed_costs": terms.of("Arcs.fixed_cost")})
    ledger.figures["shipments"] = len(listing.frame)


def check_runs(ledger: Ledger) -> None:
    terms, listing = ledger.terms, ledger.plan.runs
    in_time = _check_timing(ledger, listing, "finishes", terms.duration)
    _check_limits(ledger, "Runs", "Production", ledger.started, in_time, "min_run")
    rates = {"production": terms.of("Production.cost")}
    _check_costs(ledger, listing, rates, {"setups": terms.of("Production.setup_cost")})


def check_purchases(ledger: Ledger) -> None:
    terms, offers = ledger.terms, keys_of(ledger.network.supply)
    quickest = np.full(ledger.bought.shape, np.inf)
    for arc, lead_time in zip(ledger.network.arcs, terms.lead_time, strict=True):
        if (offer := offers.get((arc.origin, arc.material))) is not None:
            quickest[offer] = np.minimum(quickest[offer], lead_time)
    # Only the horizon excuses a commitment; the lack of any route does not.
    in_time = np.isinf(quickest) | (terms.periods + quickest <= terms.horizon)
    _check_limits(ledger, "Purchases", "Supply", ledger.bought, in_time)
    _check_costs(ledger, ledger.plan.purchases, {"purchases": terms.of("Supply.cost")}, {})
    _check_windows(ledger)
    _check_open_windows(ledger)


def check_resources(ledger: Ledger) -> None:
    network, position = ledger.network, keys_of(ledger.network.resources)
    used = np.zeros((len(network.resources), ledger.terms.horizon))
    for usage in network.usage:
        users = selected(usage, usage.table, network.rows_of(usage.table))
        quantities = ledger.shipped if usage.table == "Arcs" else ledger.started
        used[position[usage.resource,]] += usage.amount * quantities[users].sum(axis=0)
    _check_limits(ledger, "Resources", "Resources", used, None, "min_use")
    ledger.figures["fixed_costs"] += float(ledger.terms.of("Resources.fixed_cost")[used > 0].sum())


def _check_timing(ledger: Ledger, listing: Listing, column: str, span: Ints) -> Bools:
    """Returns where a start would end within the horizon."""
    terms = ledger.terms
    ends = listing.period + listing.at(span)
    ledger.check_column(listing, column, ends)
    ledger.flag(
        listing.name, f"it {column} after the horizon", ends > terms.horizon, by_row(listing)
    )
    return terms.periods + span <= terms.horizon


def _check_limits(
    ledger: Ledger,
    shown_in: str,
    table: str,
    quantities: Floats,
    in_time: Bools | None,
    minimum: str = "",
) -> None:
    terms, scale = ledger.terms, ledger.scale_of(quantities)
    place = by_period(ledger.network.rows_of(table))
    most = terms.of(f"{table}.capacity", UNLIMITED)
    over = exceeds(quantities, most, scale)
    ledger.flag(shown_in, f"{table}.capacity is exceeded", over, place, quantities, most)
    floors = {} if in_time is None else {"committed": in_time}
    if minimum:
        floors[minimum] = quantities > 0
    for column, applies in floors.items():
        least = terms.of(f"{table}.{column}")
        under = applies & exceeds(least, quantities, scale)
        ledger.flag(shown_in, f"{table}.{column} is not met", under, place, quantities, least)


def _check_costs(
    ledger: Ledger, listing: Listing, rates: dict[str, Floats], charges: dict[str, Floats]
) -> None:
    """Rates are paid on each unit and charges on each row; both are named by Summary item."""
    paid = {item: listing.at(rate) * listing.quantity for item, rate in rates.items()}
    paid |= {item: listing.at(charge) for item, charge in charges.items()}
    for item, amounts in paid.items():
        ledger.figures[item] += float(amounts.sum())
    ledger.check_column(listing, "cost", np.sum(list(paid.values()), axis=0))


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
