"""Prices a choice of batches with one warm linear program, and completes a choice left open.

A batch is an amount whose switch is on. A choice has a figure for each integer column, switches
first, or OPEN. An open switch lets any amount through for nothing, so a choice is worth at least
as much as any completion of it.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from random import Random

import numpy as np

from scxl.common.arrays import Bools, Floats, Ints
from scxl.solve.clock import Clock
from scxl.solve.highs import Lp
from scxl.solve.incumbent import DUST
from scxl.solve.matrix import Matrix

OFF, ON, OPEN = 0.0, 1.0, -1.0
WHOLE = 1e-7
DARING = 0.2
"""How often a dive by chance takes the worse of two ways."""


@dataclass(frozen=True, eq=False)
class Priced:
    choice: Floats
    value: float
    x: Floats


class Batches:
    def __init__(self, matrix: Matrix, clock: Clock) -> None:
        self.matrix, self.clock, self.switches = matrix, clock, matrix.switches
        on, amount = self.switches.on, self.switches.amount
        self.others = np.setdiff1d(np.flatnonzero(matrix.integer), on)
        self.line, self.period = matrix.line[amount], matrix.period[amount]
        order = np.lexsort((self.period, self.line))
        starts = np.flatnonzero(np.diff(self.line[order])) + 1
        self.lines = {int(self.line[own[0]]): own for own in np.split(order, starts)}
        """The switches of each line, in order of time."""
        unlinked = _unlinked(matrix)
        self.fixed_cost = -matrix.objective[on]
        set_up = np.diff(unlinked.rows[:, on].tocsc().indptr) > 0
        self.costly: Bools = (self.fixed_cost > 0) | set_up
        self.lp = Lp(unlinked)
        self.lp.take_short_steps()

    def choice_of(self, x: Floats) -> Floats:
        """Switches that carry nothing are off."""
        return np.concatenate([x[self.switches.amount] > DUST, np.round(x[self.others])])

    def all_open(self) -> Floats:
        return np.full(len(self.switches) + len(self.others), OPEN)

    def price(self, choice: Floats, floor: float = -math.inf) -> Priced | None:
        """None unless the choice is worth more than `floor`."""
        matrix, switches = self.matrix, self.switches
        state, whole = choice[: len(switches)], choice[len(switches) :]
        lower, upper, amount = matrix.lower.copy(), matrix.upper.copy(), switches.amount
        lower[amount] = np.maximum(lower[amount], switches.minimum * (state == ON))
        upper[amount] = np.minimum(upper[amount], np.where(state == OFF, 0.0, switches.big_m))
        lower[switches.on] = upper[switches.on] = state == ON
        held = whole != OPEN
        lower[self.others[held]] = np.maximum(lower[self.others[held]], whole[held])
        upper[self.others[held]] = np.minimum(upper[self.others[held]], whole[held])
        self.lp.set_bounds(lower, upper)
        if not self.lp.solve_above(floor, self.clock):
            return None
        return Priced(choice, self.lp.value, self.lp.x)

    def dive(
        self, choice: Floats, floor: float = -math.inf, chance: Random | None = None
    ) -> Priced | None:
        """A plan worth more than `floor`: settles what is open, the earliest first."""
        priced = self.price(choice, floor)
        while priced:
            if len(unsettled := self._unsettled(priced)):
                k = int(unsettled[np.argmin(self.period[unsettled])])
                found = self._best(self._ways(priced, k), floor, chance)
                if found is None and floor == -math.inf:
                    found = self.price(changed(priced.choice, k, OFF))
            elif roundings := self._roundings(priced):
                found = self._best(iter(roundings), floor, None)
            else:
                x = priced.x.copy()
                x[self.switches.on[x[self.switches.amount] > DUST]] = 1.0
                return replace(priced, x=x)
            priced = found
        return None

    def _unsettled(self, priced: Priced) -> Ints:
        amount = priced.x[self.switches.amount]
        used = (priced.choice[: len(amount)] == OPEN) & (amount > DUST)
        return np.flatnonzero(used & (self.costly | (amount < self.switches.minimum - DUST)))

    def _ways(self, priced: Priced, k: int) -> Iterator[Floats]:
        """Start the batch now, or once the line's trickle adds up to one, or never.

        Shutting one period alone would only move the trickle to the next.
        """
        choice, amount = priced.choice, priced.x[self.switches.amount]
        own = self.lines[int(self.line[k])]
        earlier, later = np.split(own, [int(np.argmax(own == k))])
        passed = earlier[choice[earlier] == OPEN]
        later = later[(np.cumsum(choice[later] == ON) == 0) & (choice[later] == OPEN)]
        total, least = np.cumsum(amount[later]), self.switches.minimum[k]
        waits = {0, *np.searchsorted(total, [min(least, total[-1]) - DUST, least - DUST]).tolist()}
        for wait in sorted(waits | {len(later)} if self.costly[k] else waits):
            way = changed(choice, later[:wait], OFF)
            way[passed] = amount[passed] > DUST
            way[later[wait : wait + 1]] = ON
            yield way

    def _roundings(self, priced: Priced) -> list[Floats]:
        """The earliest fractional column that is no switch, down and up."""
        values = priced.x[self.others]
        fractional = np.flatnonzero(np.abs(values - np.round(values)) > WHOLE)
        if not len(fractional):
            return []
        k = int(fractional[np.argmin(self.matrix.period[self.others[fractional]])])
        sides = (math.floor(values[k]), math.ceil(values[k]))
        return [changed(priced.choice, len(self.switches) + k, side) for side in sides]

    def _best(self, ways: Iterator[Floats], floor: float, chance: Random | None) -> Priced | None:
        best = None
        for way in ways:
            daring = chance is not None and chance.random() < DARING
            best = self.price(way, floor if best is None or daring else best.value) or best
        return best


def changed(choice: Floats, which: Ints | list[int] | int, to: float) -> Floats:
    choice = choice.copy()
    choice[which] = to
    return choice


def _unlinked(matrix: Matrix) -> Matrix:
    """Without the rows that tie each amount to its switch: bounds do that here."""
    rows, switches = matrix.rows, matrix.switches
    partner = np.full(len(matrix.objective), -1)
    partner[switches.on], partner[switches.amount] = switches.amount, switches.on
    pairs = np.flatnonzero(np.diff(rows.indptr) == 2)
    first = rows.indptr[pairs]
    kept = np.ones(rows.shape[0], dtype=bool)
    kept[pairs[partner[rows.indices[first]] == rows.indices[first + 1]]] = False
    return replace(
        matrix, rows=rows[kept], row_lower=matrix.row_lower[kept], row_upper=matrix.row_upper[kept]
    )
