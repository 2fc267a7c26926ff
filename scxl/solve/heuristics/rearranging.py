"""Better plans where a few large batches decide the profit: drop, move, merge or exchange them.

Such a batch serves much of the horizon or of the network, so no window holds what it affects.
Each move is priced on the whole model instead.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from hashlib import blake2b
from itertools import islice, pairwise
from random import Random

import numpy as np

from scxl.common.arrays import Bools, Floats, Ints
from scxl.solve.clock import Clock
from scxl.solve.heuristics.batches import OFF, ON, OPEN, Batches, Priced, changed
from scxl.solve.heuristics.lots import counts, with_lot_switches
from scxl.solve.incumbent import DUST, Incumbent
from scxl.solve.matrix import Matrix

FEW_BATCHES = 60
"""With more, each matters little and windows find more in the same time."""
SMALL_SWITCHES, SMALL_COLUMNS = 100, 3_000
"""Within both, HiGHS needs no help."""
MOST_SWITCHES = 2_500
"""Beyond this, settling them one by one is too slow for a first plan."""
NEAR = 0.02
"""Within this gap, windows and branch and bound finish sooner."""
FIRST_MOVES = 300
"""Before the work on the bound begins."""
SLIGHT = 0.25
"""A minimum under this share of its line's usual amount seldom binds, and is left open."""
WORTHWHILE = 1e-5
"""The least gain that counts, as a share of the profit."""
PATIENCE = 60
"""How many dives by chance may fail in a row."""

Move = Callable[[], object]


def first_batches(incumbent: Incumbent, clock: Clock) -> None:
    """A dive for a first plan, where slope scaling has found none."""
    if incumbent.x is None and SMALL_SWITCHES < len(incumbent.matrix.switches) <= MOST_SWITCHES:
        Rearranger(incumbent, clock).dive()


def rearrange(incumbent: Incumbent, clock: Clock) -> bool:
    """Makes the first moves, where they suit the model. True if more are worth making."""
    matrix = incumbent.matrix
    switches = len(matrix.switches) + len(counts(matrix))
    small = switches <= SMALL_SWITCHES and len(matrix.objective) <= SMALL_COLUMNS
    near = replace(incumbent.target, gap=NEAR).met(incumbent.value, incumbent.bound)
    if small or near or not switches or incumbent.settled or not clock.left:
        return False
    if incumbent.x is None or not has_few_batches(matrix, incumbent.x):
        return False
    rearranger = Rearranger(incumbent, clock)
    rearranger.dive()
    if not has_few_batches(matrix, incumbent.x):
        return False
    for _ in islice(rearranger.descend(), FIRST_MOVES):
        pass
    return True


def has_few_batches(matrix: Matrix, x: Floats) -> bool:
    """Counts those that pay a fixed cost, or that a minimum or a whole count has shaped."""
    switches = matrix.switches
    amount = x[switches.amount]
    felt = (matrix.objective[switches.on] < 0) | (switches.minimum > SLIGHT * amount)
    lots = x[counts(matrix)]
    shaped = (felt & (amount > DUST)).sum() + ((lots > DUST) & (SLIGHT * lots < 1)).sum()
    return bool(shaped <= FEW_BATCHES)


class Rearranger:
    """Its steps depend on the incumbent that it starts from, never on the time."""

    def __init__(self, incumbent: Incumbent, clock: Clock) -> None:
        self.incumbent, self.clock = incumbent, clock
        self.batches = batches = Batches(with_lot_switches(incumbent.matrix), clock)
        self.slight = self._slight()
        self.lines = [own for own in batches.lines.values() if not self.slight[own].all()]
        self.with_minimum = [own for own in self.lines if batches.switches.minimum[own].any()]
        self.choice, self.value = batches.all_open(), -math.inf
        self.amount = np.zeros(len(batches.switches))
        self._tried: set[bytes] = set()
        if incumbent.x is not None:
            self._keep(Priced(self.choice, incumbent.value, incumbent.x))
            self._try(self.choice)

    def dive(self) -> None:
        """Settles every minimum afresh."""
        if self.with_minimum:
            self._try(self._opened(*self.with_minimum))

    def descend(self) -> Iterator[None]:
        """Yields after each move, until none gains."""
        before = -math.inf
        while self.value > before:
            before = self.value
            for move in self._moves():
                if self._finished:
                    return
                move()
                yield

    def explore(self) -> Iterator[None]:
        """Descends, then dives by chance in some lines or periods, and descends from each gain."""
        yield from self.descend()
        chance, failures = Random(0), 0
        while self.with_minimum and failures < PATIENCE and not self._finished:
            failures += 1
            if self._try(self._shaken(chance), chance):
                failures = 0
                yield from self.descend()
            yield

    @property
    def _finished(self) -> bool:
        return self.incumbent.settled or not self.clock.left

    @property
    def _floor(self) -> float:
        if self.value == -math.inf:
            return self.value
        return self.value + max(WORTHWHILE * self.incumbent.target.size(self.value), DUST)

    def _moves(self) -> Iterator[Move]:
        """The widest first. Each starts from the plan as it then stands."""
        for own in self.with_minimum:
            yield partial(self._settle_again, own)
        for own in self.with_minimum:
            yield partial(self._do_without, own)
        for k in self._in_use():
            for move in (self._drop, self._shift, self._merge, self._split):
                yield partial(self._if_in_use, move, k)
        for one, other in pairwise(self._in_use()):
            yield partial(self._swap, one, other)
        for k in self._promising():
            yield partial(self._exchange, k)

    def _if_in_use(self, move: Callable[[int], object], k: int) -> None:
        if self.choice[k] == ON:
            move(k)

    def _settle_again(self, own: Ints) -> None:
        self._try(self._opened(own))

    def _do_without(self, own: Ints) -> None:
        if (self.choice[own] == ON).any():
            self._try(changed(self._opened(*self.with_minimum), own, OFF))

    def _drop(self, k: int) -> None:
        self._replace([k], [])

    def _shift(self, k: int) -> None:
        """Later or else earlier, in strides that double while they gain."""
        own, start = self._line(k)
        at = start
        for direction in (1, -1):
            stride = 1
            while stride:
                to = at + direction * stride
                if 0 <= to < len(own) and self._replace([own[at]], [own[to]]):
                    at, stride = to, 2 * stride
                else:
                    stride = int(stride > 1)
            if at != start:
                return
        # Over a weekend, a step of one period gains nothing.
        for to in (at + 3, at - 3):
            if 0 <= to < len(own) and self._replace([k], [own[to]]):
                return

    def _merge(self, k: int) -> None:
        """With the line's next batch, half way between them."""
        own, at = self._line(k)
        for following in np.flatnonzero(self.choice[own[at + 1 :]] == ON)[:1] + at + 1:
            self._replace([k, own[following]], [own[(at + following) // 2]])

    def _split(self, k: int) -> None:
        """Settles again the stretch round this batch, and then that round it and the next."""
        own, at = self._line(k)
        used = np.flatnonzero(self.choice[own] == ON)
        first = used[used < at].max(initial=-1) + 1
        for stop in [*used[used > at], len(own)][:2]:
            if self.batches.switches.minimum[k] and self._try(self._opened(own[first:stop])):
                return

    def _swap(self, one: int, other: int) -> None:
        """Two lines that share a resource or a part take each other's turn."""
        line, period = self.batches.line, self.batches.period
        if line[one] != line[other] and (self.choice[[one, other]] == ON).all():
            turns = ((self._line(one)[0], period[other]), (self._line(other)[0], period[one]))
            self._replace([one, other], [own[np.argmin(abs(period[own] - t))] for own, t in turns])

    def _exchange(self, k: int) -> None:
        """Adds a batch; if that does not pay, drops the one that it takes the most from."""
        added = self.choice[k] == OFF and self.batches.price(changed(self.choice, k, ON))
        if not added or (added.value > self._floor and self._try(added.choice)):
            return
        left = added.x[self.batches.switches.amount] / np.maximum(self.amount, DUST)
        displaced = (self.amount > DUST) * (1 - left) * self.batches.fixed_cost
        if displaced.max() > DUST:
            self._replace([int(np.argmax(displaced))], [k])

    def _promising(self) -> list[int]:
        """The best place for one more fixed cost between each two batches, the cheapest first."""
        batches = self.batches
        if not batches.costly.any() or not batches.price(self.choice):
            return []
        worth = batches.lp.column_duals()[batches.switches.amount]
        rate = batches.fixed_cost / np.maximum(batches.switches.big_m, DUST)
        may_pay = batches.costly & (worth > rate + DUST)
        found = []
        for own in self.lines:
            for stretch in np.split(own, np.flatnonzero(self.choice[own] == ON)):
                shut = stretch[may_pay[stretch] & (self.choice[stretch] == OFF)]
                found += [int(shut[np.argmax(worth[shut])])] if len(shut) else []
        return sorted(found, key=lambda k: batches.fixed_cost[k])

    def _shaken(self, chance: Random) -> Floats:
        lines, period = self.with_minimum, self.batches.period
        kind = chance.choice(("lines", "periods", "periods", "forced"))
        if kind == "lines":
            return self._opened(*chance.sample(lines, min(chance.choice((2, 3)), len(lines))))
        chosen = chance.choice(lines)
        k, reach = chosen[chance.randrange(len(chosen))], period.max() / chance.choice((4, 8, 16))
        near = [own[abs(period[own] - period[k]) <= reach] for own in lines]
        return (
            changed(self._opened(*near, chosen), k, ON) if kind == "forced" else self._opened(*near)
        )

    def _opened(self, *groups: Ints) -> Floats:
        """Cancellations and counts are opened too, as they follow from the batches."""
        choice = changed(self.choice, np.concatenate(groups), OPEN)
        choice[len(self.amount) :] = OPEN
        return choice

    def _replace(self, old: list[int], new: list[int]) -> bool:
        choice = changed(changed(self.choice, old, OFF), new, ON)
        choice[len(self.amount) :] = OPEN
        return self._try(choice)

    def _try(self, choice: Floats, chance: Random | None = None) -> bool:
        """The floor only rises, so a choice that has failed once is not priced again."""
        key = blake2b(choice.tobytes(), digest_size=8).digest()
        if key in self._tried and chance is None:
            return False
        self._tried.add(key)
        found = self.batches.dive(choice, self._floor, chance)
        if found:
            self._keep(found)
            self.incumbent.offer(found.x[: len(self.incumbent.matrix.objective)], self.clock)
        return found is not None

    def _keep(self, plan: Priced) -> None:
        self.choice = changed(self.batches.choice_of(plan.x), np.flatnonzero(self.slight), OPEN)
        self.value, self.amount = plan.value, plan.x[self.batches.switches.amount]

    def _in_use(self) -> list[int]:
        used = np.flatnonzero(self.choice[: len(self.amount)] == ON)
        return [int(k) for k in used[np.argsort(self.batches.period[used], kind="stable")]]

    def _line(self, k: int) -> tuple[Ints, int]:
        """The switches of this one's line, and its place among them."""
        own = self.batches.lines[int(self.batches.line[k])]
        return own, int(np.argmax(own == k))

    def _slight(self) -> Bools:
        batches = self.batches
        slight = np.zeros(len(batches.switches), dtype=bool)
        if not batches.costly.all() and (relaxed := batches.price(batches.all_open())):
            amount = relaxed.x[batches.switches.amount]
            for own in batches.lines.values():
                if len(used := own[amount[own] > DUST]):
                    slight[own] = batches.switches.minimum[own] < SLIGHT * np.median(amount[used])
        return slight & ~batches.costly
