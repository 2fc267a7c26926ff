"""Writes the news that changes a row once into that row: moved dates, lost goods and stock."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import compress
from typing import Any

import numpy as np

from scxl.common.arrays import Floats
from scxl.common.blanks import first_given
from scxl.network.closures import NEVER, Closures, after_working, next_open
from scxl.network.disruptions import changed, covers, whole_periods
from scxl.network.network import Network
from scxl.network.selection import select
from scxl.schema import rows
from scxl.schema.news import ONE_OFF, ORDER_WITHDRAWN, STOCK_HELD, STOCK_LOST

Events = dict[tuple[str, int], list[rows.Disruption]]
"""The disruptions that act on a `Table.column` of the row at a position."""


class OneOffs:
    """Dates move first, then closures act, then quantities change. Rows keep their positions.

    `live` are the scenario's disruptions. `moved` has the dates as the news alone leaves them.
    """

    def __init__(
        self, network: Network, scenario: str, live: Sequence[rows.Disruption], closures: Closures
    ) -> None:
        self.given, self.scenario, self.live, self.closures = network, scenario, live, closures
        self.events: Events = defaultdict(list)
        self.network = self.moved = network
        """With the news written in, and turned off so that it cannot act twice."""
        if (
            closures
            or any(row.what in ONE_OFF for row in live)
            or any(row.scenario or row.work_left is not None for row in network.pipeline)
        ):
            self._write_in()

    def held(self) -> Floats:
        """By Inventory row and period: the stock that must stay."""
        stores, periods = self.network.inventory, np.arange(1, self.network.settings.periods + 1)
        opening = np.array([store.initial or 0.0 for store in stores])
        held = np.zeros((len(stores), len(periods)))
        for row in self._news(STOCK_HELD):
            for k in select(self.network, row, "Inventory"):
                held[k] += part_of(row, opening[k]) * (periods <= first_given(row.end, math.inf))
                self.events["Inventory.held", k].append(row)
        return np.asarray(np.minimum(held, opening[:, None]))

    def _write_in(self) -> None:
        given = self.given
        self.moved = replace(
            given,
            pipeline=self._moved("Pipeline", "arrives"),
            orders=self._moved("Orders", "due"),
        )
        pipeline, orders = self._after_closures()
        self.network = replace(
            given,
            pipeline=self._with_quantities(pipeline),
            orders=self._without_withdrawn(orders),
            inventory=self._with_losses(),
            disruptions=tuple(
                replace(row, active=False) if row.what in ONE_OFF else row
                for row in given.disruptions
            ),
        )

    def _moved(self, table: str, column: str) -> tuple[Any, ...]:
        members: Sequence[Any] = self.given.rows_of(table)
        whens = [float(getattr(member, column)) for member in members]
        for row in self._news(f"{table}.{column}"):
            # A span keeps its fraction until every row has acted.
            for k in self._reached(row, whens, column):
                whens[k] = row.figure + (whens[k] if row.change == "add" else 0)
        return tuple(
            _with(member, column, whole_periods(when))
            for member, when in zip(members, whens, strict=True)
        )

    def _after_closures(self) -> tuple[Sequence[rows.Arrival], Sequence[rows.Order]]:
        network, closures, horizon = self.moved, self.closures, self.given.settings.periods
        # Orders due after the horizon still consume a forecast that reaches there.
        last = max([horizon, *(row.last for row in network.forecast if row.start <= horizon)])
        opens = next_open(closures.open_share("receive", np.arange(1, last + 1)) > 0)

        def received(node: str, period: int) -> int:
            waits = 1 <= period <= last
            return (
                min(int(opens[closures.position[node], period - 1]), last + 1) if waits else period
            )

        def arrival(goods: rows.Arrival) -> int:
            first = max(goods.arrives, 1)
            if goods.work_left is None:
                then = received(goods.node, first)
            else:
                making = closures.is_open("make", [goods.node])[0]
                ends = after_working(making, np.full(horizon, min(goods.work_left, NEVER)))
                then = min(int(ends[0]), horizon + 1)
            return then if then > first else goods.arrives

        return (
            [_with(goods, "arrives", arrival(goods)) for goods in network.pipeline],
            [_with(order, "due", received(order.customer, order.due)) for order in network.orders],
        )

    def _with_quantities(self, pipeline: Sequence[rows.Arrival]) -> tuple[rows.Arrival, ...]:
        quantities = np.array([goods.quantity * self._is_in(goods) for goods in pipeline])
        whens = [goods.arrives for goods in pipeline]
        for row in self._news("Pipeline.quantity"):
            picked = self._reached(row, whens, "quantity")
            quantities[picked] = changed(row, quantities[picked], np.ones(len(picked)))
        return tuple(
            _with(goods, "quantity", float(q))
            for goods, q in zip(pipeline, quantities, strict=True)
        )

    def _without_withdrawn(self, orders: Sequence[rows.Order]) -> tuple[rows.Order, ...]:
        kept, whens = list(orders), [order.due for order in orders]
        for row in self._news(ORDER_WITHDRAWN):
            for k in self._reached(row, whens, "withdrawn"):
                kept[k] = replace(kept[k], quantity=0.0, carried=True)
        return tuple(kept)

    def _with_losses(self) -> tuple[rows.Inventory, ...]:
        stores = list(self.given.inventory)
        for row in self._news(STOCK_LOST, "Inventory.initial"):
            for k in select(self.given, row, "Inventory"):
                opening = stores[k].initial or 0.0
                if row.what == STOCK_LOST:
                    left = opening - part_of(row, opening)
                else:
                    left = float(changed(row, np.array([opening]), np.ones(1))[0])
                target = first_given(stores[k].end_target, opening)
                stores[k] = replace(stores[k], initial=left, end_target=target)
                self.events["Inventory.initial", k].append(row)
        return tuple(stores)

    def _reached(self, row: rows.Disruption, whens: Sequence[float], column: str) -> list[int]:
        """The scenario's rows that it selects and that fall in its stretch."""
        members: Sequence[Any] = self.given.rows_of(row.table)
        picked = [k for k in select(self.given, row, row.table) if self._is_in(members[k])]
        periods = np.array([whole_periods(whens[k]) for k in picked], dtype=np.int64)
        if row.table == "Pipeline":
            periods = np.maximum(periods, 1)  # An overdue row arrives in period 1.
        picked = list(compress(picked, covers(row, self.given.settings, periods)))
        for k in picked:
            self.events[f"{row.table}.{column}", k].append(row)
        return picked

    def _is_in(self, member: rows.Arrival | rows.Order) -> bool:
        return member.scenario in (None, self.scenario)

    def _news(self, *whats: str) -> list[rows.Disruption]:
        return [row for row in self.live if row.what in whats]


def part_of(row: rows.Disruption, stock: float) -> float:
    """How much of a stock is lost or held."""
    if row.value is None:
        return stock
    return min(max(row.value * stock if row.is_share else row.value, 0.0), stock)


def _with(row: Any, column: str, value: float) -> Any:
    """A date as it was typed would no longer be true of a row that has moved."""
    if getattr(row, column) == value:
        return row
    typed = {name: cell for name, cell in row.typed.items() if name != column}
    return replace(row, typed=typed, **{column: value})
