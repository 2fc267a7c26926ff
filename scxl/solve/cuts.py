"""Lot-sizing inequalities, which stop the relaxation from paying a sliver of a fixed cost.

Take a backlog, a period s, and any later periods S. The deliveries in S are at most what was owed
at s plus, for each dispatch that arrives in S, the orders that fell due between s and its arrival.
An order on its own is the case with nothing owed and one period in S.
"""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from scxl.common.arrays import Floats, Ints
from scxl.solve import sparse
from scxl.solve.compiler import MatrixCompiler
from scxl.solve.matrix import Matrix

REACH = 40
"""How many periods ahead one inequality looks."""
VIOLATED = 1e-3


@dataclass(frozen=True, eq=False)
class _Stream:
    """Deliveries that draw on one stock of orders. Columns are by period, with -1 for none."""

    market: int
    deliver: Ints
    owed: Ints
    joined: Floats


class LotSizing:
    def __init__(self, compiler: MatrixCompiler, matrix: Matrix) -> None:
        self.compiler, model = compiler, compiler.model
        layout, pools = model.data.layout, model.data.pools
        self.periods = layout.periods
        self.pipeline = layout.pipeline[layout.markets] / compiler.unit
        self.inbound = self._inbound(matrix)
        orders = model.scenario.orders
        deliver, owed = (self._columns(name, len(pools.backlogs)) for name in ("deliver", "owed"))
        self.streams = []
        for row, backlog in enumerate(pools.backlogs):
            joined = np.zeros(self.periods)
            for k in backlog.orders:
                joined[pools.entries[k].joins - 1] += orders[k].quantity / compiler.unit
            if backlog.market in self.inbound:
                self.streams.append(_Stream(backlog.market, deliver[row], owed[row], joined))
        own = model.families["deliver_own"]
        self.own = [
            (column, orders[k].market, period - 1, orders[k].quantity / compiler.unit)
            for column, (k, period) in enumerate(
                own.indices(), compiler.columns["deliver_own"].start
            )
            if orders[k].market in self.inbound
        ]

    def __call__(self, x: Floats) -> tuple[sparse.csr_array, Floats]:
        """Rows and their upper bounds that `x` breaks."""
        padded = np.append(x, 0.0)  # So that column -1 reads as zero.
        cuts = [cut for stream in self.streams for cut in self._of_stream(stream, padded)]
        for column, market, period, quantity in self.own:
            if x[column] > VIOLATED:
                one = (np.array([column]), np.array([period]), np.array([quantity]))
                cuts += self._cut(market, *one, -1, padded)
        starts = np.cumsum([0, *(len(columns) for columns, _, _ in cuts)])
        columns, factors = (np.concatenate([[], *(cut[k] for cut in cuts)]) for k in (0, 1))
        rows = sparse.csr_array((factors, columns.astype(int), starts), shape=(len(cuts), len(x)))
        return rows, np.array([most for _, _, most in cuts])

    def _of_stream(self, stream: _Stream, x: Floats) -> list[tuple[Ints, Floats, float]]:
        cuts = []
        for first in np.flatnonzero(stream.joined).tolist():
            periods = np.arange(first, min(first + REACH, self.periods))
            fell_due = np.cumsum(stream.joined[periods])
            owed = stream.owed[first - 1] if first else -1
            cuts += self._cut(stream.market, stream.deliver[periods], periods, fell_due, owed, x)
        return cuts

    def _cut(
        self, market: int, deliver: Ints, periods: Ints, due: Floats, owed: int, x: Floats
    ) -> list[tuple[Ints, Floats, float]]:
        amount, on = (columns[periods] for columns in self.inbound[market])
        by_switch = (on >= 0) & (due[:, None] * x[on] < x[amount])
        carried = np.where(by_switch, due[:, None] * x[on], x[amount]).sum(axis=1)
        excess = x[deliver] - carried - self.pipeline[market, periods]
        chosen = excess > 1e-9
        if excess[chosen].sum() - x[owed] < VIOLATED:
            return []
        carriers = np.where(by_switch, on, amount)[chosen].ravel()
        loads = np.where(by_switch, due[:, None], 1.0)[chosen].ravel()
        columns = np.concatenate([deliver[chosen], carriers, [owed]])
        factors = np.concatenate([np.ones(chosen.sum()), -loads, [-1.0]])
        real = columns >= 0
        return [(columns[real], factors[real], self.pipeline[market, periods][chosen].sum())]

    def _columns(self, name: str, rows: int) -> Ints:
        family, span = self.compiler.model.families[name], self.compiler.columns[name]
        numbered = family.spread(np.arange(span.start, span.stop) + 1.0, rows, self.periods)
        return numbered.astype(np.int64) - 1

    def _inbound(self, matrix: Matrix) -> dict[int, tuple[Ints, Ints]]:
        """For each market with a switched arc: shipments and their switches by arrival."""
        model = self.compiler.model
        layout = model.data.layout
        market_at = {stock_point: k for k, stock_point in enumerate(layout.markets)}
        ships = layout.activities["ship"]
        arrivals: dict[int, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
        for column, (row, period) in enumerate(
            model.families["ship"].indices(), self.compiler.columns["ship"].start
        ):
            market = market_at.get(ships.legs[row][1].stock_point)
            if market is not None:
                arrivals[market][ships.ends[row, period - 1] - 1].append(column)
        switch_of = np.full(len(matrix.objective) + 1, -1)
        switch_of[matrix.switches.amount] = matrix.switches.on
        inbound = {}
        for market, by_period in arrivals.items():
            amount = np.full((self.periods, max(map(len, by_period.values()))), -1)
            for period, columns in by_period.items():
                amount[period, : len(columns)] = columns
            if (switch_of[amount] >= 0).any():
                inbound[market] = (amount, switch_of[amount])
        return inbound
