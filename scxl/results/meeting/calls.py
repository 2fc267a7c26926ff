"""Whom to call: each order line that is not on time, and what its customer can be told."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from scxl.common.wording import amount, counted, listing
from scxl.network.days import lasting, on
from scxl.schema.settings import Settings

MOST_PARTS = 5
_COPIED = ("customer", "order", "material", "quantity", "status", "line")
_Parts = Sequence[tuple[int, float]]


def calls(
    settings: Settings,
    tables: Mapping[str, pd.DataFrame],
    reasons: Mapping[int, str],
    usual: pd.DataFrame | None = None,
) -> list[dict[str, Any]]:
    """By customer, with the lines of an order together. `usual` is the baseline's OrderPlan."""
    orders, deliveries = tables["OrderPlan"], tables["Deliveries"]
    affected = orders[orders["status"] != "on time"]
    deliveries = deliveries[deliveries["line"].isin(affected["line"])]
    parts: dict[int, dict[int, float]] = defaultdict(lambda: defaultdict(float))
    for part in deliveries.to_dict("records"):
        parts[part["line"]][part["period"]] += part["quantity"]
    before = (
        {} if usual is None else _outcomes(settings, usual[usual["line"].isin(affected["line"])])
    )
    rows = [
        _call(settings, order, sorted(parts[order["line"]].items()))
        | {"reason": reasons.get(order["line"], "")}
        | {"in_baseline": "" if usual is None else before.get(order["line"], "not due")}
        for order in affected.to_dict("records")
    ]
    first: dict[tuple[str, str], int] = {}
    rows.sort(key=lambda row: (row["promised"], row["line"]))
    for row in rows:
        first.setdefault((row["customer"], row["order"]), len(first))
    return sorted(rows, key=lambda r: (r["customer"].casefold(), first[r["customer"], r["order"]]))


def _call(settings: Settings, order: Mapping[Any, Any], parts: _Parts) -> dict[str, Any]:
    due, is_late = order["due"], order["status"] == "late"
    meanwhile = _in_words(settings, parts[:-1] if is_late else parts)
    told = _verdict(settings, order)
    if meanwhile:
        told += f" {'Meanwhile we' if is_late else 'We'} can deliver {meanwhile}."
    return {column: order[column] for column in _COPIED} | {
        "promised": due,
        "new": order["completed"] if is_late else None,
        "on_time": sum(quantity for period, quantity in parts if period <= due),
        "meanwhile": meanwhile,
        "undelivered": order["quantity"] - order["delivered"],
        "sentence": told,
    }


def _verdict(settings: Settings, order: Mapping[Any, Any]) -> str:
    goods = f"{amount(order['quantity'])} of {order['material']} due {on(settings, order['due'])}"
    missing = amount(order["quantity"] - order["delivered"])
    part = f"{missing} of the {goods}" if order["delivered"] else f"The {goods}"
    match order["status"]:
        case "late":
            when = on(settings, int(order["completed"]))
            late = lasting(settings, int(order["periods_late"]))
            return f"The {goods} will be complete {when}, {late} late."
        case "cancelled":
            return f"The {goods} will be cancelled."
        case "short":
            return f"{part} will not be delivered."
        case _:
            end = on(settings, settings.periods)
            return f"{part} will still be owed when the plan ends {end}, with no date yet."


def _in_words(settings: Settings, parts: _Parts) -> str:
    shown, rest = (
        (parts, ()) if len(parts) <= MOST_PARTS + 1 else (parts[:MOST_PARTS], parts[MOST_PARTS:])
    )
    words = [f"{amount(quantity)} {on(settings, period)}" for period, quantity in shown]
    if rest:
        more = (
            f"{amount(sum(quantity for _, quantity in rest))} in {counted(len(rest), 'more part')}"
        )
        words.append(f"{more}, the last {on(settings, rest[-1][0])}")
    return listing(words, len(words)) if words else ""


def _outcomes(settings: Settings, orders: pd.DataFrame) -> dict[int, str]:
    return {
        order["line"]: f"{lasting(settings, int(order['periods_late']))} late"
        if order["status"] == "late"
        else order["status"]
        for order in orders.to_dict("records")
    }
