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
from scxl.inputs.values.cell_values import parse_number, parse_span, parse_when
from scxl.network.disruptions import applies, whole_periods
from scxl.network.network import Network
from scxl.schema.columns import Kind, keyword
from scxl.schema.rows import Disruption
from scxl.schema.settings import BASELINE, Settings
from scxl.schema.tables import DISRUPTABLE
from scxl.studies.arguments import count_of, name_among, parsed
from scxl.studies.sweep.tables import VARIED_COLUMNS

MOST_POINTS = 1_000_000
"""A sheet holds hardly more rows."""
FORM = 'Write it as NAME:COLUMN=FIRST:LAST:COUNT, such as "Fire:value=0:1:11".'

Parse = Callable[[Cell, Settings], float]
GridPoint = tuple[float, ...]


@dataclass(frozen=True)
class Axis:
    header: str
    name: str
    column: str
    values: tuple[float, ...]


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
    varied = [row for row in network.disruptions if row.name in {axis.name for axis in axes}]

    def home(row: Disruption) -> str | None:
        return scenario if applies(replace(row, active=True), scenario) else row.scenario

    def target(row: Disruption) -> tuple[str | None, ...]:
        return row.name, row.what, row.node, row.to, row.mode, row.item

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
    rows = [
        replace(row, active=True, scenario=scenario) if id(row) in on else row
        for row in network.disruptions
    ]
    return replace(network, disruptions=tuple(rows)), warnings


def at_point(network: Network, axes: Sequence[Axis], point: GridPoint) -> Network:
    changes: dict[str | None, dict[str, Any]] = {}
    for axis, value in zip(axes, point, strict=True):
        changes.setdefault(axis.name, {})[axis.column] = value
    rows = [replace(row, **changes.get(row.name, {})) for row in network.disruptions]
    return replace(network, disruptions=tuple(rows))


def _apart_from_their_scenario(
    network: Network, scenario: str, varied: Sequence[Disruption]
) -> list[Problem]:
    names = {row.name for row in varied}
    others = {row.scenario for row in network.disruptions if row.active and row.name not in names}
    others |= {row.scenario for row in network.orders}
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
    name = name_among("disruption", typed_name, (r.name for r in network.disruptions if r.name))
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
    first, last = _ends(parts, _parser(network, name, column), network.settings)
    values = _spaced(first, last, count, logarithmic)
    if column in ("start", "end"):
        values = [math.floor(value + 0.5) for value in values]
    elif column != "value":
        values = [whole_periods(value) for value in values]
    return Axis(f"{typed_name}:{typed_column}", name, column, tuple(values))


def _parser(network: Network, name: str, column: str) -> Parse:
    if column in ("start", "end"):
        return parse_when
    if column != "value":
        return parse_span
    in_periods = all(
        DISRUPTABLE[row.what].kind is Kind.SPAN and row.change != "multiply"
        for row in network.disruptions
        if row.name == name
    )
    return _signed_span if in_periods else parse_number


def _signed_span(value: Cell, settings: Settings) -> float:
    try:
        return parse_number(value, settings)
    except ValueError:
        return parse_span(value, settings)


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
