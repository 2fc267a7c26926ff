"""The rules and costs of shipments, runs, purchases and the resources that they use."""

from collections.abc import Callable

import numpy as np

from scxl.results.audit.books import Books, by_period, by_row
from scxl.results.audit.findings import exceeds, name_of
from scxl.results.audit.plan import Listing, keys_of
from scxl.results.audit.terms import (
    UNLIMITED,
    Flags,
    Floats,
    Ints,
    first_given,
    selected,
    whole_periods,
)


def check_shipments(books: Books) -> None:
    terms, listing = books.terms, books.plan.shipments
    in_time = _check_timing(books, listing, "arrives", terms.lead_time)
    _check_limits(books, "Shipments", "Arcs", books.shipped, in_time, "min_shipment")
    rates = {
        "freight": terms.of("Arcs.cost"),
        "holding": terms.of("Arcs.holding_cost") * terms.lead_time,
    }
    _check_costs(books, listing, rates, {"fixed_costs": terms.of("Arcs.fixed_cost")})
    books.figures["shipments"] = len(listing.frame)


def check_runs(books: Books) -> None:
    terms, listing = books.terms, books.plan.runs
    in_time = _check_timing(books, listing, "finishes", terms.duration)
    _check_limits(books, "Runs", "Production", books.started, in_time, "min_run")
    rates = {"production": terms.of("Production.cost")}
    _check_costs(books, listing, rates, {"setups": terms.of("Production.setup_cost")})


def check_purchases(books: Books) -> None:
    terms, offers = books.terms, keys_of(books.network.supply)
    quickest = np.full(books.bought.shape, np.inf)
    for arc, lead_time in zip(books.network.arcs, terms.lead_time, strict=True):
        if (offer := offers.get((arc.origin, arc.material))) is not None:
            quickest[offer] = np.minimum(quickest[offer], lead_time)
    # Only the horizon excuses a commitment; the lack of any route does not.
    in_time = np.isinf(quickest) | (terms.periods + quickest <= terms.horizon)
    _check_limits(books, "Purchases", "Supply", books.bought, in_time)
    _check_costs(books, books.plan.purchases, {"purchases": terms.of("Supply.cost")}, {})
    _check_windows(books)
    _check_open_windows(books)


def check_resources(books: Books) -> None:
    network, position = books.network, keys_of(books.network.resources)
    used = np.zeros((len(network.resources), books.terms.horizon))
    for usage in network.usage:
        users = selected(usage, usage.table, network.rows_of(usage.table))
        quantities = books.shipped if usage.table == "Arcs" else books.started
        used[position[usage.resource,]] += usage.amount * quantities[users].sum(axis=0)
    _check_limits(books, "Resources", "Resources", used, None, "min_use")
    books.figures["fixed_costs"] += float(books.terms.of("Resources.fixed_cost")[used > 0].sum())


def _check_timing(books: Books, listing: Listing, column: str, span: Ints) -> Flags:
    """Returns where a start would end within the horizon."""
    terms = books.terms
    ends = listing.period + listing.at(span)
    books.check_column(listing, column, ends)
    books.flag(
        listing.name, f"it {column} after the horizon", ends > terms.horizon, by_row(listing)
    )
    return terms.periods + span <= terms.horizon


def _check_limits(
    books: Books,
    shown_in: str,
    table: str,
    quantities: Floats,
    in_time: Flags | None,
    minimum: str = "",
) -> None:
    terms, scale = books.terms, books.scale_of(quantities)
    place = by_period(books.network.rows_of(table))
    most = terms.of(f"{table}.capacity", UNLIMITED)
    over = exceeds(quantities, most, scale)
    books.flag(shown_in, f"{table}.capacity is exceeded", over, place, quantities, most)
    floors = {} if in_time is None else {"committed": in_time}
    if minimum:
        floors[minimum] = quantities > 0
    for column, applies in floors.items():
        least = terms.of(f"{table}.{column}")
        under = applies & exceeds(least, quantities, scale)
        books.flag(shown_in, f"{table}.{column} is not met", under, place, quantities, least)


def _check_costs(
    books: Books, listing: Listing, rates: dict[str, Floats], charges: dict[str, Floats]
) -> None:
    """Rates are paid on each unit and charges on each row; both are named by Summary item."""
    paid = {item: listing.at(rate) * listing.quantity for item, rate in rates.items()}
    paid |= {item: listing.at(charge) for item, charge in charges.items()}
    for item, amounts in paid.items():
        books.figures[item] += float(amounts.sum())
    books.check_column(listing, "cost", np.sum(list(paid.values()), axis=0))


def _check_windows(books: Books) -> None:
    terms = books.terms
    last = terms.periods + np.maximum(whole_periods(terms.of("Supply.window", 1)), 1) - 1
    so_far = np.pad(books.bought.cumsum(axis=1), ((0, 0), (1, 0)))
    by_the_end = np.take_along_axis(so_far, np.minimum(last, terms.horizon), axis=1)
    _check_totals(
        books,
        "Supply",
        np.where(last <= terms.horizon, by_the_end - so_far[:, :-1], 0),
        (terms.of("Supply.min_purchase"), terms.of("Supply.window_capacity", UNLIMITED)),
        books.scale_of(books.bought),
        by_period(books.network.supply),
    )


def _check_open_windows(books: Books) -> None:
    offers = keys_of(books.network.supply)
    windows = [w for w in books.network.open_windows if 1 <= w.ends <= books.terms.horizon]
    before = np.array([window.bought or 0.0 for window in windows])
    totals = before.copy()
    for i, window in enumerate(windows):
        if (offer := offers.get((window.supplier, window.material))) is not None:
            totals[i] += books.bought[offer, : window.ends].sum()
    least = np.array([window.min_purchase or 0.0 for window in windows])
    most = np.array([first_given(window.window_capacity, UNLIMITED) for window in windows])
    most = np.maximum(most, before)  # The plan cannot undo what was bought.
    scale = books.scale(window.material for window in windows)[:, 0]
    _check_totals(books, "OpenWindows", totals, (least, most), scale, lambda i: name_of(windows[i]))


def _check_totals(
    books: Books,
    table: str,
    totals: Floats,
    limits: tuple[Floats, Floats],
    scale: Floats,
    place: Callable[..., str],
) -> None:
    least, most = limits
    under, over = (totals > 0) & exceeds(least, totals, scale), exceeds(totals, most, scale)
    books.flag("Purchases", f"{table}.min_purchase is not met", under, place, totals, least)
    books.flag("Purchases", f"{table}.window_capacity is exceeded", over, place, totals, most)
