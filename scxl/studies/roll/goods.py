"""Stock, goods under way and purchase windows after a roll."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import count

import numpy as np

from scxl.common.blanks import first_given
from scxl.common.spelling import name_key
from scxl.network.expansion import spell_out
from scxl.schema.rows import Arrival, Inventory, OpenWindow, Order
from scxl.studies.restating import MISSED, route_name
from scxl.studies.roll.past import Past, tidy


def rolled_inventory(past: Past) -> tuple[Inventory, ...]:
    """As typed. A stock gets a row of its own where the group rows no longer say it all."""
    closing = {
        (row["node"], row["material"]): max(tidy(row["quantity"]), 0.0)
        for row in past.done("Stock")
        if row["period"] == past.periods
    }
    rows = {(row.node, row.material): row for row in past.typed.inventory}
    targets, _ = past.scenario.end_terms()
    said = spell_out(past.scenario.given).inventory
    for planned, typed, target in zip(past.network.inventory, said, targets.tolist(), strict=True):
        key = planned.node, planned.material
        figures = closing[key], target, planned.end_penalty
        opening = typed.initial or 0.0
        if key in rows or figures != (
            opening,
            first_given(typed.end_target, opening),
            typed.end_penalty,
        ):
            row = rows.get(key) or Inventory(node=planned.node, material=planned.material)
            if typed.end_penalty is None:  # Worked out anew, a replacement penalty would differ.
                row = replace(row, end_penalty=planned.end_penalty)
            rows[key] = replace(row, initial=closing[key], end_target=target)
    return tuple(rows.values())


def rolled_pipeline(past: Past, orders: Mapping[int, Order]) -> tuple[Arrival, ...]:
    coming = [*_still_coming(past), *_begun(past)]
    return tuple(row for row in _within_orders(past, coming, orders) if row.quantity or row.row)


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


def _still_coming(past: Past) -> Iterator[Arrival]:
    for position, typed in enumerate(past.typed.pipeline):
        row = past.redated(typed, position)
        if row.work_left:
            worked = past.scenario.closures.is_open("make", [row.node])[0, : past.periods].sum()
            row = replace(row, work_left=max(row.work_left - int(worked), 0))
        is_lost = typed.quantity and not row.quantity
        if row.arrives >= 1 and not is_lost:
            yield row


def _begun(past: Past) -> Iterator[Arrival]:
    """The plan's shipments and runs that are under way."""
    network, done, refs = past.network, past.periods, _Refs(past)
    plain = network.settings.version == 1

    def arrival(node: str, material: str, quantity: float, period: int) -> Arrival:
        typed = past.dated("arrives", period)
        return Arrival(
            node=node,
            material=material,
            quantity=tidy(quantity),
            arrives=period - done,
            typed=typed,
        )

    for row in past.done("Shipments"):
        if row["arrives"] > done:
            goods = arrival(row["to"], row["material"], row["quantity"], row["arrives"])
            origin, mode = row["from"], row["mode"] or None
            ref = refs.of(route_name(origin, row["to"], mode), row["period"])
            yield goods if plain else replace(goods, ref=ref, origin=origin, mode=mode)
    outputs = defaultdict(list)
    for part in network.recipes:
        if part.quantity > 0:
            outputs[part.recipe].append(part)
    lines = {(line.plant, line.recipe): k for k, line in enumerate(network.production)}
    for row in past.done("Runs"):
        plant, recipe, finishes = row["plant"], row["recipe"], row["finishes"]
        share = past.scenario["Production.yield"][lines[plant, recipe], row["period"] - 1]
        for part in outputs[recipe] if finishes > done else ():
            goods = arrival(plant, part.material, part.quantity * row["quantity"] * share, finishes)
            work = past.scenario.closures.is_open("make", [plant])[0, done : finishes - 1].sum()
            ref = refs.of(f"{recipe} at {plant}", row["period"])
            yield goods if plain else replace(goods, ref=ref, origin=plant, work_left=int(work))


class _Refs:
    """One for all that left together, or was started together, and none that is in use."""

    def __init__(self, past: Past) -> None:
        self.past = past
        tables = (past.typed.pipeline, past.typed.disruptions)
        self.taken = {name_key(row.ref) for table in tables for row in table if row.ref}
        self.given: dict[tuple[str, int], str] = {}

    def of(self, subject: str, period: int) -> str:
        if (subject, period) not in self.given:
            date = self.past.network.settings.date_of(period)
            stem = f"{subject} {date:%Y-%m-%d}" if date else subject
            numbered = (f"{stem} #{n}" if n > 1 or not date else stem for n in count(1))
            ref = next(ref for ref in numbered if name_key(ref) not in self.taken)
            self.taken.add(name_key(ref))
            self.given[subject, period] = ref
        return self.given[subject, period]


def _within_orders(
    past: Past, pipeline: list[Arrival], orders: Mapping[int, Order]
) -> list[Arrival]:
    """Trims the hair by which the solver's shipments to a customer can exceed what it is owed."""
    owed = defaultdict(list)
    for order in past.scenario.orders:
        if (row := orders.get(order.line)) is not None:
            quantity = row.quantity if row.carried else order.quantity
            owed[row.customer, row.material].append((order.row.due - past.periods, quantity))
    trimmed = list(pipeline)
    received: dict[tuple[str, str], float] = defaultdict(float)
    for k in sorted(range(len(pipeline)), key=lambda k: pipeline[k].arrives):
        arrival = pipeline[k]
        if arrival.scenario not in (None, past.scenario.name):
            continue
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
