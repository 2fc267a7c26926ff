"""Words that the cautions share."""

from collections.abc import Sequence

from scxl.inputs.network import Network
from scxl.inputs.wording import listing, order_name
from scxl.schema import rows
from scxl.schema.problems import Problem

Line = tuple[int, rows.Order]
"""An order and its place in Orders, from 1."""


def warn(network: Network, row: rows.Row, column: str, message: str) -> Problem:
    return network.problem("warning", row, column, message)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def orders_named(lines: Sequence[Line]) -> str:
    """`order SO-1`, or `3 order lines (SO-1 and SO-2)`."""
    names = listing(list(dict.fromkeys(order_name(order, line) for line, order in lines)))
    return f"order {names}" if len(lines) == 1 else f"{len(lines):,} order lines ({names})"
