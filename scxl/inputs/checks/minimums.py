"""No minimum may stand above its capacity."""

from typing import Any

from scxl.common.blanks import first_given
from scxl.common.wording import amount
from scxl.inputs.problem_log import CausedProblems, ProblemLog
from scxl.network.describing import describe
from scxl.network.disruptions import whole_periods
from scxl.network.network import Network
from scxl.network.selection import select
from scxl.schema.columns import label
from scxl.schema.tables import TABLE_OF

_MINIMUMS = (
    ("Arcs", "committed", "capacity"),
    ("Arcs", "min_shipment", "capacity"),
    ("Supply", "committed", "capacity"),
    ("Supply", "min_purchase", "window_capacity"),
    ("Production", "committed", "capacity"),
    ("Production", "min_run", "capacity"),
    ("Resources", "min_use", "capacity"),
    ("OpenWindows", "min_purchase", "window_capacity"),
)


def check_minimums(network: Network, log: ProblemLog) -> None:
    log.gather(_minimums(network), _stocks(network))


def _above(
    network: Network, row: Any, low: str, least: float, high: str, most: float, *, hard: bool
) -> CausedProblems:
    if least <= most * (1 + 1e-9):
        return
    table = TABLE_OF[type(row)].name
    # A disruption may raise the capacity, and then the row has a use.
    lifted = any(
        event.active
        and event.what == f"{table}.{high}"
        and event.figure > {"set": most, "add": 0, "multiply": 1}[event.change or "set"]
        and select(network, event, table, [row])
        for event in network.disruptions
    )
    if lifted and low == "initial":
        return  # As after a roll through a time of extra room.
    message = (
        f"{label(low)} needs {amount(least)}, but {label(high)} allows only {amount(most)} for "
        f"{describe(row)}. Lower the one or raise the other ({network.cell(row, high)})."
    )
    yield low, network.problem("error" if hard and not lifted else "warning", row, low, message)


def _minimums(network: Network) -> CausedProblems:
    for table, low, high in _MINIMUMS:
        for row in network.rows_of(table):
            least, most = getattr(row, low), getattr(row, high)
            if least and most is not None:
                closed = most == 0 and low != "committed"
                yield from _above(network, row, low, least, high, most, hard=not closed)
    for offer in network.supply:
        window, least = max(whole_periods(offer.window), 1), offer.min_purchase
        if least and offer.capacity is not None:
            most = offer.capacity * window
            yield from _above(
                network, offer, "min_purchase", least, "capacity", most, hard=most > 0
            )
        if offer.committed and offer.window_capacity is not None:
            least, most = offer.committed * window, offer.window_capacity
            # Near the horizon's end a commitment may lapse, so a short horizon can still fit.
            hard = offer.committed > most
            yield from _above(
                network, offer, "committed", least, "window_capacity", most, hard=hard
            )


def _stocks(network: Network) -> CausedProblems:
    settings = network.settings
    for store in network.inventory:
        if store.capacity is None:
            continue
        share = first_given(store.keep_share, settings.keep_share, 1.0)
        needs = (
            (
                "safety_stock",
                (store.safety_stock or 0) * share,
                store.shortfall_penalty is None and settings.shortfall_penalty is None,
            ),
            (
                "end_target",
                store.end_target or 0,
                store.end_penalty is None and settings.end_penalty is None,
            ),
            ("initial", store.initial or 0, False),
        )
        for column, least, hard in needs:
            yield from _above(network, store, column, least, "capacity", store.capacity, hard=hard)
