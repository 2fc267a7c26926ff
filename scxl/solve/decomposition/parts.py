"""One product with what it shares, while all other products stay as they are planned."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import islice

import numpy as np

from scxl.common.arrays import Floats, Ints
from scxl.common.system import cores
from scxl.solve import sparse
from scxl.solve.decomposition.partition import SHARED, Partition, members
from scxl.solve.incumbent import DUST
from scxl.solve.matrix import Matrix, Switches

AT_ONCE = 4
"""So many parts are solved from the same plan, however many cores there are."""
CHOICE = 24
WIDE = 8
"""A row with more columns of the core than this, such as a depot's room, joins unrelated goods."""

PartSolver = Callable[[Matrix, Floats, Ints], Floats | None]
"""From a part, its amounts as they stand and its columns in the whole, to new amounts."""


class Parts:
    """Holds a solution `x` of the matrix, whose further columns, if any, are switches."""

    def __init__(self, matrix: Matrix, partition: Partition, x: Floats) -> None:
        self.matrix, self.x = matrix, x.copy()
        self.owner = np.full(len(x), SHARED)
        self.owner[: len(partition.of_column)] = partition.of_column
        self.owner[matrix.switches.on] = self.owner[matrix.switches.amount]
        self.core = np.flatnonzero(self.owner == SHARED)
        self.own = members(self.owner, len(partition.sizes))
        self._columns = sparse.csr_array(matrix.rows.T)
        self._activity = matrix.rows @ x
        self._switch_of = np.full(len(x), -1)
        self._switch_of[matrix.switches.on] = np.arange(len(matrix.switches))
        balances = np.pad(partition.is_balance, (0, len(self._activity) - len(partition.of_row)))
        held = matrix.rows[:, self.core]
        self._narrow = balances | (np.diff(held.indptr) <= WIDE)
        self._held, self._group = held, sparse.joined_columns(held[self._narrow])
        self._is_total = abs(held).T @ balances == 0
        self._near: dict[int, Ints] = {}

    def of_block(self, block: int) -> Ints:
        """Its columns, and those of the core that supply it or add it up."""
        return np.sort(np.append(self.own[block], self._core_near(block)))

    def _core_near(self, block: int) -> Ints:
        if block not in self._near:
            near = self.core[:0]
            for _ in range(2):
                rows = np.unique(self._columns[np.append(self.own[block], near)].indices)
                narrow = self._narrow[rows]
                totals = self._held[rows[~narrow]].indices
                met = np.append(self._held[rows[narrow]].indices, totals[self._is_total[totals]])
                near = self.core[np.isin(self._group, self._group[met])]
            self._near[block] = near
        return self._near[block]

    def _batch(self, waiting: deque[int]) -> list[int]:
        """The next block, and those soon after it that share the fewest totals with the batch."""
        batch, taken = [waiting.popleft()], np.zeros(len(self.core), dtype=bool)

        def totals(block: int) -> Ints:
            near = np.searchsorted(self.core, self._core_near(block))
            return np.asarray(near[self._is_total[near]])

        while waiting and len(batch) < AT_ONCE:
            taken[totals(batch[-1])] = True
            batch.append(min(islice(waiting, CHOICE), key=lambda b: taken[totals(b)].sum()))
            waiting.remove(batch[-1])
        return batch

    def part(self, columns: Ints) -> Matrix:
        """Like `Matrix.part`, in a time that does not grow with the whole."""
        matrix, held = self.matrix, self._columns[columns]
        rows, place = np.unique(held.indices, return_inverse=True)
        by_column = (held.data, place, held.indptr)
        own = sparse.csr_array(sparse.csr_array(by_column, (len(columns), len(rows))).T)
        settled = self._activity[rows] - own @ self.x[columns]
        pairs = self._switch_of[columns]
        pairs = pairs[pairs >= 0]
        switches = matrix.switches
        on, amount = (np.searchsorted(columns, c[pairs]) for c in (switches.on, switches.amount))
        return Matrix(
            *(matrix.objective[columns], matrix.lower[columns], matrix.upper[columns]),
            *(matrix.integer[columns], matrix.period[columns]),
            np.unique(matrix.line[columns], return_inverse=True)[1],
            own,
            *(matrix.row_lower[rows] - settled, matrix.row_upper[rows] - settled),
            Switches(on, amount, switches.minimum[pairs], switches.big_m[pairs]),
            {
                name: slice(*np.searchsorted(columns, (span.start, span.stop)).tolist())
                for name, span in matrix.families.items()
            },
        )

    def solve(
        self, blocks: Iterable[int], solver: PartSolver
    ) -> Iterator[tuple[int, float | None]]:
        """Yields each block with its gain, or None if the solver gave nothing.

        Where two want the same spare capacity, the second is solved again.
        """

        def work(block: int) -> tuple[int, Ints, Floats, Floats | None]:
            columns = self.of_block(block)
            before = self.x[columns]
            return block, columns, before, solver(self.part(columns), before, columns)

        waiting = deque(blocks)
        with ThreadPoolExecutor(cores(), "scxl") as pool:
            while waiting:
                batch = self._batch(waiting)
                untouched = True
                for block, columns, before, found in list(pool.map(work, batch)):
                    if found is None:
                        yield block, None
                    elif untouched or self._has_room(columns, found - before):
                        moved = self.x[columns] - before
                        self.put(columns, found + moved)
                        untouched = False
                        yield block, float(self.matrix.objective[columns] @ (found - before))
                    else:
                        waiting.appendleft(block)

    def put(self, columns: Ints, amounts: Floats) -> None:
        rows, change = self._effect(columns, amounts - self.x[columns])
        self._activity[rows] += change
        self.x[columns] = amounts

    def _effect(self, columns: Ints, step: Floats) -> tuple[Ints, Floats]:
        held = self._columns[columns]
        rows, place = np.unique(held.indices, return_inverse=True)
        terms = held.data * np.repeat(step, np.diff(held.indptr))
        return rows, np.bincount(place, terms).astype(float)

    def _has_room(self, columns: Ints, step: Floats) -> bool:
        matrix, (rows, change) = self.matrix, self._effect(columns, step)
        return all(
            ((lower - DUST / 100 <= values) & (values <= upper + DUST / 100)).all()
            for lower, values, upper in (
                (matrix.lower[columns], self.x[columns] + step, matrix.upper[columns]),
                (matrix.row_lower[rows], self._activity[rows] + change, matrix.row_upper[rows]),
            )
        )
