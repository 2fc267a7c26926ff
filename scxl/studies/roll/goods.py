"""Stock, goods under way and purchase windows after a roll."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from scxl.schema.rows import Arrival, Inventory, OpenWindow, Order
from scxl.studies.restating import MISSED
from scxl.studies.roll.past import Past, tidy


def rolled_inventory(past: Past) -> tuple[Inventory, ...]:
    closing = {
        (row["node"], row["material"]): row["quantity"]
        for row in past.done("Stock")
        if row["period"] == past.periods
    }
    targets, _ = past.scenario.end_terms()
    return tuple(
        replace(row, initial=max(tidy(closing[row.node, row.material]), 0.0), end_target=target)
        for row, target in zip(past.network.inventory, targets.tolist(), strict=True)
    )


def rolled_pipeline(past: Past, orders: Mapping[int, Order]) -> tuple[Arrival, ...]:
    coming = [row for row in (*past.network.pipeline, *_begun(past)) if row.arrives > past.periods]
    shifted = [replace(row, arrives=row.arrives - past.periods) for row in coming]
    return tuple(row for row in _within_orders(past, shifted, orders) if row.quantity or row.row)


def rolled_windows(past: Past, horizon: int) -> tuple[OpenWindow, ...]:
    bought: dict[tuple[str, str], np.ndarray] = defaultdict(lambda: np.zeros(past.periods))
    for row in past.done("Purchases"):
        bought[row["supplier"], row["material"]][row["period"] - 1] += row["quantity"]
    earlier = [(window, 0) for window in past.network.open_windows]
    return tuple(
        replace(
            window,
            ends=window.ends - past.periods,
            bought=tidy((window.bought or 0) + bought[window.supplier, window.material][k:].sum()),
        )
        for window, k in (*earlier, *_windows_begun(past, past.periods + horizon))
        if window.ends > past.periods
    )


def _begun(past: Past) -> Iterator[Arrival]:
    def arrival(node: str, material: str, quantity: float, period: int) -> Arrival:
        typed = past.dated("arrives", period)
        return Arrival(
            node=node, material=material, quantity=tidy(quantity), arrives=period, typed=typed
        )

    for row in past.done("Shipments"):
        yield arrival(row["to"], row["material"], row["quantity"], row["arrives"])
    outputs = defaultdict(list)
    for part in past.network.recipes:
        if part.quantity > 0:
            outputs[part.recipe].append(part)
    for row in past.done("Runs"):
        for part in outputs[row["recipe"]]:
            made = part.quantity * row["quantity"]
            yield arrival(row["plant"], part.material, made, row["finishes"])


def _within_orders(
    past: Past, pipeline: list[Arrival], orders: Mapping[int, Order]
) -> list[Arrival]:
    """Trims the hair by which the solver's shipments to a customer can exceed what it is owed."""
    owed = defaultdict(list)
    for order in past.scenario.orders:
        if (row := orders.get(order.line)) is not None:
            quantity = row.quantity if row.carried else order.quantity
            owed[row.customer, row.material].append((row.due, quantity))
    trimmed = list(pipeline)
    received: dict[tuple[str, str], float] = defaultdict(float)
    for k in sorted(range(len(pipeline)), key=lambda k: pipeline[k].arrives):
        arrival = pipeline[k]
        market = arrival.node, arrival.material
        room = (
            sum(q for due, q in owed.get(market, ()) if due <= arrival.arrives) - received[market]
        )
        if market in owed and 1e-9 < arrival.quantity - room < MISSED:
            trimmed[k] = replace(arrival, quantity=max(room, 0.0))
        received[market] += trimmed[k].quantity
    return trimmed


def _windows_begun(past: Past, last: int) -> Iterator[tuple[OpenWindow, int]]:
    """Those that end by the `last` period, each with the column of its first period."""
    lengths, minimums, capacities = (
        past.scenario[f"Supply.{column}"].tolist()
        for column in ("window", "min_purchase", "window_capacity")
    )
    for row, offer in enumerate(past.network.supply):
        for k in range(past.periods):
            ends, least, most = k + int(lengths[row][k]), minimums[row][k], capacities[row][k]
            if least > most:
                least = most = 0.0  # Such a window can only buy nothing.
            if ends <= last and (least > 0 or math.isfinite(most)):
                window = OpenWindow(
                    supplier=offer.supplier,
                    material=offer.material,
                    ends=ends,
                    min_purchase=least or None,
                    window_capacity=most if math.isfinite(most) else None,
                    typed=past.dated("ends", ends),
                )
                yield window, k
