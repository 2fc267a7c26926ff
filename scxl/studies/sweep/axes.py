"""The grid of a sweep: its axes as the user typed them, and the network at each point."""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from scxl.common.cells import Cell
from scxl.common.problems import Problem, Refusal, refusal
from scxl.common.wording import listing
from scxl.inputs.checks.news import news_problems
from scxl.inputs.values.cell_values import parse_number, parse_span, parse_when
from scxl.network import days
from scxl.network.disruptions import applies, whole_periods
from scxl.network.expansion import with_disruptions
from scxl.network.network import Network
from scxl.schema.columns import keyword
from scxl.schema.rows import Disruption
from scxl.schema.settings import BASELINE, Settings
from scxl.studies.arguments import count_of, name_among, parsed
from scxl.studies.sweep.tables import VARIED_COLUMNS
from scxl.studies.sweep.values import (
    Measure,
    as_shares,
    may_be_share,
    measure_of,
    signed_span,
    takes_value,
)

MOST_POINTS = 1_000_000
"""A sheet holds hardly more rows."""
FORM = 'Write it as NAME:COLUMN=FIRST:LAST:COUNT, such as "Fire:value=0:1:11".'

Parse = Callable[[Cell, Settings], float]
GridPoint = tuple[float, ...]

_PARSERS: dict[Measure, Parse] = {
    Measure.NUMBER: parse_number,
    Measure.SHARE: parse_number,
    Measure.SPAN: signed_span,
    Measure.WHEN: parse_when,
}


@dataclass(frozen=True)
class Axis:
    header: str
    name: str
    column: str
    values: tuple[float, ...]
    is_share: bool = False


def read_axes(network: Network, vary: Sequence[str]) -> tuple[list[Axis], list[Problem]]:
    """The axes and any warnings. Raises Refusal with the fault of every axis that has one."""
    axes: list[Axis] = []
    errors: list[Problem] = []
    warnings = []
    for text in vary:
        try:
            axis = _axis(network, text)
        except Refusal as fault:
            errors += [replace(p, message=f"In '{text}': {p.message}") for p in fault.problems]
            continue
        if any((other.name, other.column) == (axis.name, axis.column) for other in axes):
            errors += refusal(f"{axis.header} is varied twice. Keep one of the two.").problems
        distinct = tuple(dict.fromkeys(axis.values))
        if len(distinct) < len(axis.values):
            message = (
                f"{axis.header} has {len(distinct)} different values, not {len(axis.values)}, "
                "so each is solved once. Whens and ramps are whole periods."
            )
            warnings.append(Problem("warning", "", "", message))
        axes.append(replace(axis, values=distinct))
    if errors:
        raise Refusal(*errors)
    if not axes:
        raise refusal(f"A sweep needs something to vary. {FORM}")
    _check_size(math.prod(len(axis.values) for axis in axes))
    return axes, warnings


def snake(sizes: Sequence[int]) -> Iterator[int]:
    """The position of every point, in an order in which each is one step from the last."""
    if not sizes:
        yield 0
        return
    inner = list(snake(sizes[1:]))
    for step in range(sizes[0]):
        yield from (step * len(inner) + k for k in (reversed(inner) if step % 2 else inner))


def turned_on(
    network: Network, scenario: str, axes: Sequence[Axis]
) -> tuple[Network, list[Problem]]:
    """Puts the varied rows in force. Where scenarios hold their own versions of one change, only
    one version is: together they would compound."""
    typed = network.as_typed().disruptions
    varied = [row for row in typed if row.name in {axis.name for axis in axes}]

    def home(row: Disruption) -> str | None:
        return scenario if applies(replace(row, active=True), scenario) else row.scenario

    def target(row: Disruption) -> tuple[str | None, ...]:
        return row.name, row.what, row.node, row.to, row.mode, row.item, row.ref

    chosen: dict[tuple[str | None, ...], str | None] = {}
    for row in sorted(varied, key=lambda row: home(row) != scenario):
        chosen.setdefault(target(row), home(row))
    on = {id(row) for row in varied if home(row) == chosen[target(row)]}
    warnings = [
        network.problem(
            "warning",
            row,
            "scenario",
            f"The sweep leaves this row off: '{row.name}' makes the same change in scenario "
            f"'{chosen[target(row)]}'. To sweep this version, choose the scenario '{home(row)}'.",
        )
        for row in varied
        if id(row) not in on and row.scenario not in (None, BASELINE)
    ]
    warnings += _apart_from_their_scenario(network, scenario, [r for r in varied if id(r) in on])
    rows = [replace(row, active=True, scenario=scenario) if id(row) in on else row for row in typed]
    return with_disruptions(network, rows), warnings


def at_point(network: Network, axes: Sequence[Axis], point: GridPoint) -> Network:
    rows = list(network.as_typed().disruptions)
    for axis, value in zip(axes, point, strict=True):
        rows = [_varied(row, axis, value) if row.name == axis.name else row for row in rows]
    return with_disruptions(network, rows)


def fault_at(network: Network, scenario: str, axes: Sequence[Axis]) -> str | None:
    """Why the varied rows of a point's network could not be typed as they stand."""
    typed, names = network.as_typed(), {axis.name for axis in axes}
    rows = tuple(r for r in typed.disruptions if r.name in names and r.scenario == scenario)
    for row in rows:
        if row.start is not None and row.end is not None and row.end < row.start:
            return f"'{row.name}' would end {days.on(network.settings, row.end)}, before it starts."
    problems = (problem for _, problem in news_problems(replace(typed, disruptions=rows)))
    return next((problem.message for problem in problems if problem.severity == "error"), None)


def _varied(row: Disruption, axis: Axis, value: float) -> Disruption:
    if axis.column == "value":
        if not takes_value(row):
            return row
        return replace(row, value=value, is_share=axis.is_share and may_be_share(row))
    # A day typed within a longer period gives way to the whole period.
    first, last = row.dates
    dates = (None if axis.column == "start" else first, None if axis.column == "end" else last)
    changes: dict[str, Any] = {axis.column: value}
    return replace(row, dates=dates, **changes)


def _apart_from_their_scenario(
    network: Network, scenario: str, varied: Sequence[Disruption]
) -> list[Problem]:
    names = {row.name for row in varied}
    others = {row.scenario for row in network.disruptions if row.active and row.name not in names}
    others |= {row.scenario for table in (network.orders, network.pipeline) for row in table}
    strays = {row.scenario: row for row in reversed(varied) if row.scenario in others}
    return [
        network.problem(
            "warning",
            row,
            "scenario",
            f"This row belongs to scenario '{home}', but the sweep runs on '{scenario}' and leaves "
            f"the rest of '{home}' out. To take it in, choose that scenario.",
        )
        for home, row in strays.items()
        if home not in (None, BASELINE, scenario)
    ]


def _axis(network: Network, text: str) -> Axis:
    found = re.fullmatch(r"(.+):([^:=]+)=([^=]+)", text.strip(), re.DOTALL)
    if not found:
        raise refusal(FORM)
    typed_name, typed_column, span = (part.strip() for part in found.groups())
    typed = network.as_typed().disruptions
    name = name_among("disruption", typed_name, (row.name for row in typed if row.name))
    column = next((c for c in VARIED_COLUMNS if keyword(c) == keyword(typed_column)), None)
    if column is None:
        raise refusal(
            f"'{typed_column}' cannot be varied. Choose from {listing(VARIED_COLUMNS, 5)}."
        )
    parts = [part.strip() for part in span.split(":")]
    logarithmic = parts[-1].casefold() == "log"
    if logarithmic:
        parts.pop()
    if len(parts) < 3:
        raise refusal(FORM)
    count = count_of("COUNT", parts.pop(), network.settings)
    _check_size(count)
    if column == "value":
        measure = measure_of([row for row in typed if row.name == name], parts)
    else:
        measure = Measure.WHEN if column in ("start", "end") else Measure.SPAN
    is_ramp = column.startswith("ramp")
    ends = _ends(parts, parse_span if is_ramp else _PARSERS[measure], network.settings)
    is_share = measure is Measure.SHARE
    values = _spaced(*(as_shares(parts, ends) if is_share else ends), count, logarithmic)
    if measure is Measure.WHEN:
        values = [math.floor(value + 0.5) for value in values]
    elif is_ramp:
        values = [whole_periods(value) for value in values]
    return Axis(f"{typed_name}:{typed_column}", name, column, tuple(values), is_share)


def _ends(parts: list[str], parse: Parse, settings: Settings) -> tuple[float, float]:
    """A time of day holds colons too, so FIRST ends wherever both sides then make sense."""

    def split(at: int) -> tuple[float, float]:
        first, last = ":".join(parts[:at]), ":".join(parts[at:])
        return parsed("FIRST", parse, first, settings), parsed("LAST", parse, last, settings)

    middle = len(parts) // 2
    for at in range(1, len(parts)):
        if at != middle:
            with suppress(Refusal):
                return split(at)
    return split(middle)


def _spaced(first: float, last: float, count: int, logarithmic: bool) -> list[float]:
    if logarithmic and min(first, last) <= 0:
        raise refusal("With :log, FIRST and LAST must be above 0. Raise them, or drop :log.")
    if count == 1 and first != last:
        raise refusal("One point cannot reach from FIRST to LAST. Give a COUNT of 2 or more.")
    values = (np.geomspace if logarithmic else np.linspace)(first, last, count)
    noise = 0 if logarithmic else 1e-13 * abs(last - first)
    return [float(f"{value:.12g}") if abs(value) > noise else 0.0 for value in values]


def _check_size(points: int) -> None:
    if points > MOST_POINTS:
        raise refusal(f"That is {points:,} points; the most is {MOST_POINTS:,}. Lower a COUNT.")
