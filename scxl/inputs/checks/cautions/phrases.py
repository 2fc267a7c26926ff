"""Words that the cautions share."""

from collections.abc import Sequence
from dataclasses import replace

from scxl.common.problems import Problem
from scxl.common.wording import listing
from scxl.network.describing import order_name
from scxl.network.network import Network
from scxl.schema import rows

SHOWN_PER_KIND = 3
OrderLine = tuple[int, rows.Order]
"""An order and its place in Orders, from 1."""


def warn(network: Network, row: rows.Row, column: str, message: str) -> Problem:
    return network.problem("warning", row, column, message)


def needs_format_2(network: Network) -> str:
    """To follow advice that format 1 cannot take."""
    return " That needs Format 2 in Settings." if network.settings.version == 1 else ""


def orders_named(lines: Sequence[OrderLine]) -> str:
    """`order SO-1`, or `3 order lines (SO-1 and SO-2)`."""
    names = listing(list(dict.fromkeys(order_name(order, line) for line, order in lines)))
    return f"order {names}" if len(lines) == 1 else f"{len(lines):,} order lines ({names})"


def planned_lines(network: Network) -> list[OrderLine]:
    return [
        (line, order)
        for line, order in enumerate(network.orders, 1)
        if order.quantity and order.due <= network.settings.periods
    ]


def planned_forecasts(network: Network) -> list[rows.Forecast]:
    periods = network.settings.periods
    return [
        row for row in network.forecast if row.quantity and row.start <= periods and row.last > 0
    ]


def few(alike: Sequence[Problem]) -> list[Problem]:
    """The first few problems of a kind; the last of them says where the others are.

    Rows that stand for one typed row give one problem for its cell.
    """
    firsts: dict[object, Problem] = {}
    for problem in alike:
        firsts.setdefault((problem.table, problem.cell or problem.message), problem)
    alike = list(firsts.values())
    shown, rest = list(alike[:SHOWN_PER_KIND]), alike[SHOWN_PER_KIND:]
    if rest:
        cells = listing([f"{problem.table}!{problem.cell}" for problem in rest], 8)
        more = f"{shown[-1].message} The same holds for {cells}: {len(alike):,} in all."
        shown[-1] = replace(shown[-1], message=more)
    return shown
