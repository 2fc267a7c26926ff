"""Clauses for the news that changes a figure period by period."""

import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from scxl.common.arrays import Floats
from scxl.common.blanks import first_given
from scxl.network import days
from scxl.network.disruptions import ROUNDING, changed, whole_periods
from scxl.network.figures import Figures
from scxl.network.lanes import lane_of_arcs
from scxl.results.sentences import phrases
from scxl.results.sentences.reach import NewsReach
from scxl.schema import rows
from scxl.schema.columns import Kind
from scxl.schema.tables import DISRUPTABLE

_ONCE = ("Orders.quantity", "Forecast.quantity", "Sales.cancel_penalty")
"""Each order or forecast takes them in one period only."""

_NOUNS = {
    "Nodes.capacity": "room for stock at",
    "Inventory.capacity": "room for",
    "Supply.cost": "purchase price of",
    "Supply.window": "buying window of",
    "Arcs.cost": "freight cost of",
    "Lanes.cost": "freight cost of",
    "Arcs.holding_cost": "holding cost in transit of",
    "Sales.capacity": "limit on deliveries of",
    "committed": "committed quantity of",
    "min_shipment": "minimum shipment of",
    "min_purchase": "minimum purchase of",
    "min_run": "minimum run of",
    "min_use": "minimum use of",
    "multiple": "lot multiple of",
    "overtime": "overtime allowed on",
}
_STOPPED = {
    "Arcs.capacity": "Shipping",
    "Production.capacity": "Production",
    "Supply.capacity": "Supply",
}


class _Figure:
    """One `Table.column`, as the rows so far have left it."""

    def __init__(
        self, members: Sequence[rows.Row], positions: Sequence[int], values: Floats
    ) -> None:
        self.members, self.values = members, values
        self.at: dict[int, list[int]] = defaultdict(list)
        """The members that a position in the table stands for."""
        for k, position in enumerate(positions):
            self.at[position].append(k)


class FigureChanges:
    def __init__(self, reach: NewsReach) -> None:
        self.reach, self.scenario = reach, reach.scenario
        self.network, self.settings = self.scenario.network, self.scenario.network.settings
        self._plain = Figures(self.network, self.scenario.name, (), defaultdict(list))
        self._figures: dict[str, _Figure] = {}

    def clauses(self) -> dict[int, str]:
        """By the id of each row that reaches anything. A lane changes before its arcs do."""
        acting = [row for row in self.reach.live if row.what in DISRUPTABLE]
        acting.sort(key=lambda row: row.table != "Lanes")
        return {id(row): clause for row in acting if (clause := self._apply(row))}

    def _apply(self, row: rows.Disruption) -> str:
        if row.what not in self._figures:
            self._figures[row.what] = self._figure(row.what)
        figure, share = self._figures[row.what], self.scenario.strength(row)
        picked = [k for position in self.reach.positions(row) for k in figure.at[position]]
        if not picked or not share.any():
            return ""
        before = figure.values[picked]
        after = figure.values[picked] = changed(row, before, share)
        members = [figure.members[k] for k in picked]
        if row.what in _ONCE:
            return self._once(row, members, before, after)
        peak = share == share.max()
        clause = self._change(row.what, members, before[:, peak], after[:, peak])
        return f"{clause}, {self._time(row, share)}"

    def _once(
        self, row: rows.Disruption, members: Sequence[rows.Row], before: Floats, after: Floats
    ) -> str:
        periods = np.array([_period_of(member) for member in members])
        inside = np.flatnonzero(self.scenario.strength(row)[periods - 1])
        if not len(inside):
            return ""
        old, new = (values[inside, periods[inside] - 1] for values in (before, after))
        reached = [members[k] for k in inside.tolist()]
        if row.table == "Sales":
            return self._change(row.what, reached, old[:, None], new[:, None])
        total = phrases.spread([new.sum()], " in all" * (len(reached) > 1))
        text = f"The quantity of {'the forecast of ' * _is_one_forecast(reached)}"
        text += phrases.named(reached)
        if isinstance(only := reached[0], rows.Forecast) and len(reached) == 1:
            text += f" {days.through(self.settings, only.start, only.last)}"
        if np.array_equal(old, new):
            return f"{text} stays at {total}"
        return f"{text} is {total} instead of {phrases.spread([old.sum()])}"

    def _change(self, what: str, members: Sequence[rows.Row], before: Floats, after: Floats) -> str:
        column = what.partition(".")[2]
        if DISRUPTABLE[what].kind is Kind.SPAN:
            least = float(column == "window")
            before, after = (
                np.maximum(np.ceil(a - ROUNDING), least) + 0.0 for a in (before, after)
            )
        moved = (before != after).any(axis=1)
        shown = moved if moved.any() else ~moved
        reached = {
            id(member): member for member, is_in in zip(members, shown, strict=True) if is_in
        }
        subject = phrases.named(list(reached.values()))
        noun = _NOUNS.get(what) or _NOUNS.get(column) or f"{column.replace('_', ' ')} of"
        new = self._values(what, after[shown], with_unit=True)
        if not moved.any():
            return f"The {noun} {subject} stays {new}"
        old = self._values(what, before[shown], with_unit=bool(np.isinf(after[shown]).all()))
        if what in _STOPPED and np.isinf(before[shown]).all() and not after[shown].any():
            return f"{_STOPPED[what]} is stopped for {subject}"
        if what == "Resources.capacity" and len(reached) == 1:
            return f"{subject} has a capacity of {new} instead of {old}"
        return f"The {noun} {subject} is {new} instead of {old}"

    def _values(self, what: str, values: Floats, *, with_unit: bool) -> str:
        declared, found = DISRUPTABLE[what], np.unique(values).tolist()
        if declared.kind is Kind.SPAN:
            return phrases.spans(self.settings, found, with_unit=with_unit)
        if declared.unit in ("share", "ratio"):
            return phrases.spread([100 * value for value in found], "%")
        unit, each = "", days.each(self.settings)
        if declared.unit.startswith("money"):
            unit = f" {self.settings.currency}" if self.settings.currency else ""
            rate = declared.unit.removeprefix("money").replace("and period", each)
            unit += rate.replace("per period used", f"{each} in use")
        elif declared.unit.endswith("per period"):
            unit = f" {each}"
        infinite = "unlimited" if what.endswith("capacity") else "blank (a hard rule)"
        return phrases.spread(found, unit * with_unit, infinite)

    def _time(self, row: rows.Disruption, share: Floats) -> str:
        """When the figures that are given hold, and the ramps on either side."""
        settings = self.settings
        rise = whole_periods(row.ramp_in) if row.start is not None else 0
        fade = whole_periods(row.ramp_out) if row.end is not None else 0
        if share.max() < 1:
            strongest = int(share.argmax()) + 1
            return f"{phrases.at(settings, [strongest])}, where its ramp is strongest in the plan"
        start = None if row.start is None else row.start + rise
        text = phrases.on_weekdays(row) + phrases.in_force(settings, start, row.end)
        if row.what.endswith("lead_time"):
            text = f"for goods that leave {text}"
        elif row.what == "Production.duration":
            text = f"for runs that start {text}"
        if phrases.is_widened(settings, row):
            unit = "weeks" if settings.period == days.WEEK else "periods"
            text += f" (the plan goes by whole {unit})"
        rising = bool(rise) and (start or 1) > 1
        ramps = [f"building up over the {phrases.spans(settings, [rise])} before"] * rising
        ramps += [f"fading over the {phrases.spans(settings, [fade])} after"] * bool(fade)
        return f"{text}, {' and '.join(ramps)}" if ramps else text

    def _figure(self, what: str) -> _Figure:
        table, _, column = what.partition(".")
        members = self.scenario.rows_of(table)
        if what in ("Sales.price", "Sales.late_penalty", "Sales.cancel_penalty"):
            found = self._terms(column)
        else:
            attribute, blank = DISRUPTABLE[what].attribute, self._plain.blank(column)
            found = [
                (member, k, first_given(getattr(member, attribute), blank))
                for k, member in enumerate(members)
                if self._can_change(member)
            ]
        base = np.array([value for _, _, value in found], dtype=float)
        values = np.repeat(base[:, None], self.settings.periods, axis=1)
        if table == "Arcs" and (lanes := self._figures.get(f"Lanes.{column}")):
            for k, lane in lane_of_arcs(self.network).items():
                if column in (arc := self.network.arcs[k]).sources:
                    size = self.network.size_of(arc.material) if column == "cost" else 1.0
                    values[k] = lanes.values[lane] * size
        return _Figure([each[0] for each in found], [each[1] for each in found], values)

    def _can_change(self, member: rows.Row) -> bool:
        if isinstance(member, rows.Order):
            is_in = member.scenario in (None, self.scenario.name)
            return is_in and not member.carried and member.due <= self.settings.periods
        if isinstance(member, rows.Forecast):
            return member.last >= 1 and member.start <= self.settings.periods
        return True

    def _terms(self, column: str) -> list[tuple[rows.Row, int, float]]:
        """An order may have terms of its own, so a market stands once for each figure in use."""
        markets, found = self.scenario.markets, []
        fallback = first_given(getattr(self.settings, column, 0.0), math.inf)
        for order in self.scenario.orders:
            row, sale = order.row, markets[order.market]
            value = first_given(getattr(row, column), getattr(sale, column), fallback)
            if column == "price" or not (row.firm or (row.carried and column == "cancel_penalty")):
                found.append((row, order.market, value))
        if column == "cancel_penalty":
            return list(found)
        terms = dict.fromkeys((market, value) for _, market, value in found)
        if column == "price":
            expected = np.flatnonzero(self.scenario.forecast.any(axis=1)).tolist()
            terms |= dict.fromkeys((k, markets[k].price or 0.0) for k in expected)
        return [(markets[market], market, value) for market, value in terms]


def _period_of(member: rows.Row) -> int:
    return max(member.due if isinstance(member, rows.Order) else vars(member)["start"], 1)


def _is_one_forecast(members: Sequence[rows.Row]) -> bool:
    return len(members) == 1 and isinstance(members[0], rows.Forecast)
