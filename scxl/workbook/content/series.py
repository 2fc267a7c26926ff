"""What the dashboard's charts over time draw.

Every such chart has SLOTS points whatever the horizon, so that its ranges never change. A short
horizon repeats each period, which draws steps; a long one averages neighbouring periods.
"""

from datetime import timedelta

import numpy as np

from scxl.common.arrays import Floats
from scxl.common.wording import amount
from scxl.network.describing import describe
from scxl.network.scenario import Scenario
from scxl.results.result import Result
from scxl.schema.settings import Settings
from scxl.workbook import names
from scxl.workbook.blocks import Block, Value
from scxl.workbook.content import flows
from scxl.workbook.content.words import clipped, day, padded, spans_years, when

SLOTS = 240
LABEL_EVERY = 40
TIMELINE = "scxl_timeline"
"""A row per slot: its label, its column of CURVES, then owed, cancelled and the baseline's owed."""
CURVES = "scxl_curves"
"""The first row numbers the columns. Each other row is a curve, which choices may share.

From release 2 a row is one cell of text, with POINT_WIDTH characters for each point."""
POINT_WIDTH = 14
CHOICES = {
    "scxl_stock": flows.HOLD,
    "scxl_production": flows.MAKE,
    "scxl_purchases": flows.BUY,
    "scxl_shipments": flows.SHIP,
}
"""A row per entry of a drop-down: its text, a caption, then the rows of CURVES that hold the room
left under its limit, its plan, its baseline and its minimum."""
AUTOMATIC = "Most affected (pick another here)"
_TIMELINE_LEFT, _CHOICES_LEFT, _CURVES_LEFT = 41, 47, 101
_FAR_ABOVE = 8
"""A limit this many times the highest quantity would flatten the chart."""


def periods_per_point(periods: int) -> int:
    return -(-periods // SLOTS)


def series_blocks(
    scenario: Scenario | None, result: Result, baseline: Result | None, release: int
) -> list[Block]:
    """`scenario` is None where there is no plan."""
    curves = _Curves(scenario.periods if scenario else 1)
    blocks = []
    for k, (name, flow) in enumerate(CHOICES.items()):
        rows = _choices(flow, scenario, result, baseline, curves) if scenario else []
        if not rows:
            caption = f"This network has no {flow.source} rows." if scenario else "No plan to show."
            rows = [[AUTOMATIC, caption, *[curves.add(np.zeros(len(curves.starts)))] * 4]]
        blocks.append(Block(name, names.CHART_DATA, 1, _CHOICES_LEFT + 7 * k, rows))
    timeline = _timeline(scenario, result, baseline, curves)
    points = curves.rows if release == 1 else [[_in_one_cell(row)] for row in curves.rows]
    return [
        *blocks,
        Block(TIMELINE, names.CHART_DATA, 1, _TIMELINE_LEFT, timeline),
        Block(CURVES, names.CHART_DATA, 1, _CURVES_LEFT, points),
    ]


def _in_one_cell(points: list[Value]) -> str:
    """Seven digits are more than a chart shows."""
    return "".join(f"{point or 0:.7G}".ljust(POINT_WIDTH, "_") for point in points)


def points_of(curve: Value) -> list[float]:
    return [float(point) for point in str(curve).split("_") if point]


class _Curves:
    def __init__(self, periods: int) -> None:
        self.starts = np.arange(0, periods, periods_per_point(periods))
        self.sizes = np.diff(self.starts, append=periods)
        self.rows: list[list[Value]] = [list(range(1, len(self.starts) + 1))]
        self._known: dict[bytes, int] = {}

    def totals(self, values: Floats) -> Floats:
        return np.add.reduceat(values, self.starts, axis=-1)

    def means(self, values: Floats) -> Floats:
        return np.asarray(self.totals(values) / self.sizes)

    def add(self, points: Floats) -> int:
        """The row, from 1, that holds this curve."""
        points = np.round(points, 9) + 0.0
        key = points.tobytes()
        if key not in self._known:
            self.rows.append([*flows.sparse(points)])
            self._known[key] = len(self.rows)
        return self._known[key]


def _timeline(
    scenario: Scenario | None, result: Result, baseline: Result | None, curves: _Curves
) -> list[list[Value]]:
    if scenario is None:
        return padded([[None, 1, 0, 0, 0]] * SLOTS, SLOTS, 5)
    owed, cancelled = flows.owed_and_dropped(scenario.given, result)
    usual = flows.owed_and_dropped(scenario.given, baseline)[0] if baseline else owed * 0
    points = np.column_stack([curves.means(owed), curves.totals(cancelled), curves.means(usual)])
    rows: list[list[Value]] = []
    shown = set()
    for slot in range(SLOTS):
        point = slot * len(points) // SLOTS
        label = None
        if slot % LABEL_EVERY == 0 and point not in shown:
            label = _label(scenario.network.settings, int(curves.starts[point]) + 1)
            shown.add(point)
        rows.append([label, point + 1, *np.round(points[point], 9).tolist()])
    return rows


def _label(settings: Settings, period: int) -> str:
    date, length = settings.date_of(period), settings.period * settings.periods
    if date is None:
        return when(settings, period)
    hourly = length < timedelta(days=SLOTS // LABEL_EVERY) and settings.period < timedelta(days=1)
    return day(date, year=spans_years(settings), time=hourly)


def _choices(
    flow: flows.Flow, scenario: Scenario, result: Result, baseline: Result | None, curves: _Curves
) -> list[list[Value]]:
    network = scenario.network
    members = flow.rows(network)
    if not members:
        return []
    planned = flow.quantities(network, result)
    usual = flow.quantities(network, baseline) if baseline else planned * 0
    limits, minimums = _limits(flow, scenario)
    rows: list[list[Value]] = []
    points = map(curves.means, (planned, usual, limits, minimums))
    for member, exact, plan, base, limit, least in zip(members, limits, *points, strict=True):
        band, remark = _band(limit, float(max(plan.max(), base.max(), least.max())))
        note = f"{_limit_in_words(exact)}{remark}."
        room = np.maximum(band - plan, 0.0)
        name = clipped(describe(member), 200)
        caption = f"{clipped(name, 70)}. {note}{'' if plan.any() else ' None in this plan.'}"
        rows.append([name, caption, *map(curves.add, (room, plan, base, least))])
    drift = np.abs(np.cumsum(planned - usual, axis=1)).sum(axis=1)
    score = drift if drift.any() else planned.sum(axis=1)
    if flow is flows.SHIP:
        # What leaves a supplier is on the purchases chart already.
        suppliers = {row.supplier for row in network.supply}
        score = score * [1e-6 if arc.origin in suppliers else 1 for arc in network.arcs]
    return [[AUTOMATIC, *rows[int(score.argmax())][1:]], *rows]


def _limits(flow: flows.Flow, scenario: Scenario) -> tuple[Floats, Floats]:
    """The most and the least. A row can have no more than all the room of its site or lane."""
    network, most = scenario.network, scenario[f"{flow.source}.capacity"].copy()

    def share(k: int, room: Floats, material: str) -> None:
        if size := network.size_of(material):
            most[k] = np.minimum(most[k], room / size)

    if flow is flows.SHIP:
        lanes = {(lane.origin, lane.to, lane.mode): k for k, lane in enumerate(network.lanes)}
        for k, arc in enumerate(network.arcs):
            if (lane := lanes.get((arc.origin, arc.to, arc.mode))) is not None:
                share(k, scenario["Lanes.capacity"][lane], arc.material)
    if flow is not flows.HOLD:
        return most, scenario[f"{flow.source}.committed"]
    site = {node.node: k for k, node in enumerate(network.nodes)}
    for k, store in enumerate(network.inventory):
        share(k, scenario["Nodes.capacity"][site[store.node]], store.material)
    reserve = scenario["Inventory.safety_stock"] * scenario["Inventory.keep_share"]
    return most, reserve + scenario["Inventory.held"]


def _limit_in_words(limit: Floats) -> str:
    low, high = float(limit.min()), float(limit.max())
    if low == high:
        return "No limit" if np.isinf(low) else f"Limit {amount(low)}"
    if np.isinf(high):
        return f"Limit {amount(low)} at times, otherwise none"
    return f"Limit from {amount(low)} to {amount(high)}"


def _band(limit: Floats, peak: float) -> tuple[Floats, str]:
    """The limit as it is drawn, and a remark where that is not as it is."""
    near = limit <= _FAR_ABOVE * peak if peak else np.isfinite(limit)
    if not near.any():
        return np.zeros(len(limit)), "" if np.isinf(limit).all() else ", too high to draw"
    ceiling = 1.25 * max(peak, float(limit[near].max())) or 1.0
    return np.where(near, limit, ceiling), "" if near.all() else ", cut off at the top"
