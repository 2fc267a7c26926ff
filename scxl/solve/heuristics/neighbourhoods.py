"""Better plans: free the decisions of a few periods in one region, and hold the rest."""

import math
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from scxl.common.arrays import Bools, Floats
from scxl.solve import sparse
from scxl.solve.clock import Clock
from scxl.solve.highs import QUICK, Lp, solve_mip
from scxl.solve.incumbent import Incumbent, with_decisions
from scxl.solve.matrix import Matrix

PASSES = ((160, 8), (240, 12), (320, 6), (200, 16), (320, 14), (480, 14), (640, 16), (960, 24))
"""How many decisions are freed at once, and by how many periods quantities may move beyond them."""
PERIOD_PASSES = ((3, 2), (4, 3), (3, 5), (6, 3), (5, 6), (8, 4), (12, 6), (16, 8))
"""With trucks and lots, each decision moves many goods: so how many periods are freed at once."""
REGION_WIDTH = 250
"""Variables per period."""


class Improver:
    def __init__(
        self, incumbent: Incumbent, strong: Matrix, clock: Clock, *, whole_numbers: bool
    ) -> None:
        self.incumbent, self.strong, self.clock = incumbent, strong, clock
        self.last = int(strong.period.max())
        self.whole_numbers = whole_numbers
        self.passes = PERIOD_PASSES if whole_numbers else PASSES
        self.regions = regions(incumbent.matrix, REGION_WIDTH * (4 if whole_numbers else 1))

    def first_pass(self) -> None:
        """Works from both the start and the middle of the horizon, on two cores."""
        windows = self._windows(0)
        half = math.ceil(len(windows) / 2)
        with ThreadPoolExecutor(2, "scxl") as pool:
            for k in range(half):
                if self.incumbent.settled or not self.clock.left:
                    return
                masks = [self._free(*window) for window in windows[k::half]]
                if len(masks) == 2 and not self._apart(*masks):
                    for free in masks:
                        self._adopt(free, self._solve(free))
                else:
                    for free, part in zip(masks, list(pool.map(self._solve, masks)), strict=True):
                        self._adopt(free, part)
        self.polish()

    def later_passes(self) -> Iterator[float]:
        """Yields, after each window, the share of the model that it freed."""
        for number in range(1, len(self.passes)):
            for window in self._windows(number):
                if not self.clock.left:
                    return
                free = self._free(*window)
                self._adopt(free, self._solve(free))
                yield float(free.mean())
            self.polish()
            yield 0.0

    def polish(self) -> None:
        """The best quantities, over the whole horizon, for the decisions as they stand."""
        if self.incumbent.x is not None:
            lp = Lp(with_decisions(self.incumbent.matrix, self.incumbent.x))
            self.incumbent.offer(lp.x if lp.solve(self.clock) else None, self.clock)

    def _windows(self, number: int) -> list[tuple[Bools, int, int, int]]:
        size, margin = self.passes[number]
        windows = []
        for region in self.regions:
            count = max(int((region & self.strong.integer).sum()), 1)
            length = size if self.whole_numbers else max(round(size * self.last / count), 1)
            if length < self.last or len(self.regions) > 1:
                offset = length // 2 * (number % 2)
                starts = range(1 - offset, self.last + 1, length)
                windows += [(region, first, first + length, margin) for first in starts]
        return windows

    def _free(self, region: Bools, first: int, stop: int, margin: int) -> Bools:
        reach = np.where(self.strong.integer, 0, margin)
        free = region & (self.strong.period >= first - reach) & (self.strong.period < stop + reach)
        # A rank's service is booked in the last period, but every delivery adds to it.
        free[self.incumbent.ranks] = True
        return free

    def _apart(self, one: Bools, other: Bools) -> bool:
        sizes = abs(self.incumbent.matrix.rows)
        sizes = sizes[np.diff(sizes[:, self.incumbent.ranks].indptr) == 0]  # Neither lowers those.
        return not ((sizes @ one > 0) & (sizes @ other > 0)).any()

    def _solve(self, free: Bools) -> Floats | None:
        x = self.incumbent.x
        assert x is not None
        worthwhile = 5e-6 * self.incumbent.target.size(self.incumbent.value)
        ranks = self.incumbent.ranks
        part = self.strong.at_least(ranks, x[ranks]).part(free, x)
        return solve_mip(part, self.clock, start=x[free], mip_abs_gap=worthwhile, **QUICK).x

    def _adopt(self, free: Bools, part: Floats | None) -> None:
        if part is not None and self.incumbent.x is not None:
            x = self.incumbent.x.copy()
            x[free] = part
            self.incumbent.offer(x, self.clock)


def regions(matrix: Matrix, width: int) -> list[Bools]:
    """Connected sets of columns that together cover every decision; one, in a small network."""
    columns, budget = len(matrix.objective), width * int(matrix.period.max())
    if columns <= 1.5 * budget:
        return [np.ones(columns, dtype=bool)]
    membership = sparse.csr_array((np.ones(columns), (np.arange(columns), matrix.line)))
    touches = abs(matrix.rows) @ membership
    adjacent = (touches.T @ touches).tocsr()
    size = np.bincount(matrix.line)
    uncovered = np.bincount(matrix.line, matrix.integer) > 0
    found = []
    while uncovered.any():
        grown = [int(np.argmax(uncovered))]
        inside, weight = {grown[0]}, 0
        for line in grown:
            if weight > budget:
                break
            for other in adjacent.indices[
                adjacent.indptr[line] : adjacent.indptr[line + 1]
            ].tolist():
                if other not in inside:
                    inside.add(other)
                    grown.append(other)
                    weight += size[other]
        uncovered[grown] = False
        found.append(np.isin(matrix.line, grown))
    return found
