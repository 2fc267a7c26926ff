"""Clauses for the news that changes a row once."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from scxl.network import days
from scxl.network.disruptions import changed, whole_periods
from scxl.network.one_offs import part_of
from scxl.results.sentences import phrases
from scxl.results.sentences.reach import NewsReach
from scxl.schema import rows
from scxl.schema.news import MOVES, ORDER_WITHDRAWN, STOCK_HELD, STOCK_LOST


class OneOffChanges:
    def __init__(self, reach: NewsReach) -> None:
        self.reach, self.scenario = reach, reach.scenario
        self.given, self.settings = self.scenario.given, self.scenario.given.settings
        self._so_far: dict[tuple[str, str, int], float] = {}

    def clauses(self) -> dict[int, str]:
        """By the id of each row that reaches anything."""
        tellers: dict[str, Callable[[rows.Disruption, list[int]], str]] = {
            **dict.fromkeys(MOVES, self._moved),
            **dict.fromkeys((STOCK_LOST, "Inventory.initial"), self._opening_stock),
            "Pipeline.quantity": self._under_way,
            STOCK_HELD: self._held,
            ORDER_WITHDRAWN: self._withdrawn,
        }
        found = {}
        for row in self.reach.live:
            if row.what in tellers and (picked := self.reach.positions(row)):
                found[id(row)] = tellers[row.what](row, picked)
        return {key: clause for key, clause in found.items() if clause}

    def _moved(self, row: rows.Disruption, picked: list[int]) -> str:
        column, settings = row.what.partition(".")[2], self.settings
        old, new = self._step(
            row, column, picked, lambda when: row.figure + when * (row.change == "add")
        )
        before, after = ([whole_periods(when) for when in whens] for whens in (old, new))
        one = len(picked) == 1
        verb = f"arrive{'s' * one}" if row.table == "Pipeline" else f"fall{'s' * one} due"
        quantity = phrases.spread([sum(each.quantity for each in self._members(row, picked))])
        subject = phrases.named(self._members(row, picked))
        if one and row.table == "Pipeline":
            subject = f"The {quantity} of {subject}"
        elif one:
            subject = subject[0].upper() + subject[1:]
        # A closure acts after the last row that moves a date.
        final: Sequence[Any] = self.scenario.rows_of(row.table)
        actual = [
            max(getattr(final[k], column), when)
            if self.scenario.events[row.what, k][-1] is row
            else when
            for k, when in zip(picked, after, strict=True)
        ]
        beyond = sum(when > settings.periods for when in actual)
        if one and after[0] <= settings.periods < actual[0]:
            text = f"{subject} {verb} after the plan ends"
        else:
            text = f"{subject} {verb} {phrases.at(settings, actual)}"
            if beyond:
                text += f" ({f'{beyond:,} of them ' * (beyond < len(actual))}after the plan ends)"
        text += ", as before" if before == actual else f" instead of {phrases.at(settings, before)}"
        put_off = [
            (final[k], due)
            for k, due, then in zip(picked, after, actual, strict=True)
            if then > due
        ]
        if put_off and one:
            return f"{text}, since {self._wait(*put_off[0])}"
        if put_off:
            text += f", {len(put_off):,} of them after waiting for a closure or unfinished work"
        return text

    def _wait(self, member: rows.Arrival | rows.Order, period: int) -> str:
        when = days.on(self.settings, max(period, 1))
        if isinstance(member, rows.Order):
            return f"{member.customer} receives nothing {when}"
        if member.work_left is None:
            return f"{member.node} receives nothing {when}"
        return f"the work on it is not done {when}"

    def _opening_stock(self, row: rows.Disruption, picked: list[int]) -> str:
        def left(stock: float) -> float:
            return stock - part_of(row, stock) if row.what == STOCK_LOST else _changed(row, stock)

        old, new = self._step(row, "initial", picked, left)
        return (
            f"The opening stock of {self._totals(row, picked, old, new)}, with the same end target"
        )

    def _under_way(self, row: rows.Disruption, picked: list[int]) -> str:
        old, new = self._step(row, "quantity", picked, lambda quantity: _changed(row, quantity))
        return f"The quantity under way of {self._totals(row, picked, old, new)}"

    def _held(self, row: rows.Disruption, picked: list[int]) -> str:
        stores = [self.scenario.network.inventory[k] for k in picked]
        stores = [store for store in stores if store.initial]
        if not stores or (row.end is not None and row.end < 1):
            return ""
        opening = [store.initial or 0.0 for store in stores]
        held, whole = sum(part_of(row, stock) for stock in opening), sum(opening)
        part = "all of which" if held == whole else f"of which {phrases.spread([held])}"
        return (
            f"The opening stock of {phrases.named(stores)} is "
            f"{phrases.spread([whole], ' in all' * (len(stores) > 1))}, {part} "
            f"must stay there {phrases.in_force(self.settings, 1, row.end)}"
        )

    def _withdrawn(self, row: rows.Disruption, picked: list[int]) -> str:
        orders = self._members(row, picked)
        quantity = phrases.spread([sum(order.quantity for order in orders)])
        return f"The {quantity} owed on {phrases.named(orders)} is withdrawn, and no penalty is due"

    def _totals(
        self, row: rows.Disruption, picked: list[int], old: list[float], new: list[float]
    ) -> str:
        moved = [k for k in range(len(picked)) if old[k] != new[k]]
        shown = moved or range(len(picked))
        subject = phrases.named(self._members(row, [picked[k] for k in shown]))
        after = phrases.spread([sum(new[k] for k in shown)], " in all" * (len(shown) > 1))
        if not moved:
            return f"{subject} stays at {after}"
        return f"{subject} is {after} instead of {phrases.spread([sum(old[k] for k in shown)])}"

    def _step(
        self, row: rows.Disruption, column: str, picked: list[int], act: Callable[[float], float]
    ) -> tuple[list[float], list[float]]:
        """The figures as earlier rows have left them, and after this one."""
        keys = [(row.table, column, k) for k in picked]
        typed = (getattr(member, column) or 0.0 for member in self._members(row, picked))
        old = [self._so_far.get(key, value) for key, value in zip(keys, typed, strict=True)]
        new = [act(value) for value in old]
        self._so_far.update(zip(keys, new, strict=True))
        return old, new

    def _members(self, row: rows.Disruption, picked: list[int]) -> list[Any]:
        members = self.given.rows_of(row.table)
        return [members[k] for k in picked]


def _changed(row: rows.Disruption, value: float) -> float:
    return float(changed(row, np.array([value]), np.ones(1))[0])
