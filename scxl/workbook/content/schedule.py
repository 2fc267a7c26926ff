"""The plan as a grid with periods across."""

from collections import defaultdict

import numpy as np

from scxl.common.arrays import Floats
from scxl.network.network import Network
from scxl.results.result import Result
from scxl.schema.settings import Settings
from scxl.workbook import names
from scxl.workbook.blocks import Block, Value
from scxl.workbook.canvas import LAST_COLUMN
from scxl.workbook.content import flows
from scxl.workbook.content.words import day
from scxl.workbook.style import GENERAL, decimals_for, shows_time

PERIODS = "scxl_schedule_periods"
GRID = "scxl_schedule"
HEADER = ("Action", "Node", "To", "Mode", "Item", "Total")
FLOWS = (flows.BUY, flows.MAKE, flows.SHIP, flows.DELIVER, flows.HOLD)
_TOP = 3
_FOLLOWED_BY: dict[flows.Flow, tuple[tuple[str, str, tuple[str, ...], str], ...]] = {
    flows.SHIP: (("Trucks", "Trucks", ("from", "to", "mode", ""), "trucks"),),
    flows.DELIVER: (
        ("Forecast", "ForecastPlan", ("customer", "", "", "material"), "delivered"),
        ("Scrap", "Disposals", ("node", "", "", "material"), "quantity"),
    ),
}
"""An action, its result table, that table's columns for Node, To, Mode and Item, and its figure."""


def schedule_blocks(network: Network | None, result: Result) -> list[Block]:
    rows: list[list[Value]] = []
    heads: list[list[Value]] = [[None], [None]]
    if network and result.has_plan:
        periods = range(1, min(network.settings.periods, LAST_COLUMN + 1 - len(HEADER)) + 1)
        heads = [[_date(network.settings, period) for period in periods], list(periods)]
        rows = [row for flow in FLOWS for row in _rows(flow, network, result, len(periods))]
    rows = rows or [[None] * (len(HEADER) + 1)]
    texts = len(HEADER) - 1
    amounts = decimals_for(value for row in rows for value in row[len(HEADER) :] if value)
    formats = (GENERAL,) * texts + (amounts,) * (len(rows[0]) - texts)
    return [
        Block(PERIODS, names.SCHEDULE, _TOP, len(HEADER) + 1, heads),
        Block(GRID, names.SCHEDULE, _TOP + 2, 1, rows, formats=formats),
    ]


def _rows(flow: flows.Flow, network: Network, result: Result, periods: int) -> list[list[Value]]:
    rows: list[list[Value]] = []
    for row, values in zip(flow.rows(network), flow.quantities(network, result), strict=True):
        if values.any():
            selectors = flow.selectors(row)
            words = [selectors.get(name) or None for name in ("node", "to", "mode", "item")]
            total = None if flow is flows.HOLD else float(values.sum())
            rows.append([flow.action, *words, total, *flows.sparse(values[:periods])])
    for action, name, columns, figure in _FOLLOWED_BY.get(flow, ()):
        grid: dict[tuple[str | None, ...], Floats] = defaultdict(
            lambda: np.zeros(network.settings.periods)
        )
        for record in result.tables[name].to_dict("records"):
            key = tuple(record.get(column) or None for column in columns)
            grid[key][int(record["period"]) - 1] += record[figure]
        rows += [
            [action, *key, float(values.sum()), *flows.sparse(values[:periods])]
            for key, values in grid.items()
            if values.any()
        ]
    return rows


def _date(settings: Settings, period: int) -> str:
    """Text on two lines, because a date would not fit the narrow column."""
    date = settings.date_of(period)
    if date is None:
        return "Period"
    return f"{day(date, year=False)}\n{f'{date:%H:%M}' if shows_time(settings) else date.year}"
