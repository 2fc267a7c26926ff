"""Disruptions and the calendar after a roll."""

from dataclasses import replace
from typing import TypeVar

from scxl.common.problems import has_errors
from scxl.inputs.checks.minimums import check_minimums
from scxl.inputs.problem_log import ProblemLog
from scxl.network.disruptions import applies, whole_periods
from scxl.network.expansion import spell_out
from scxl.network.network import Network, TablePosition
from scxl.network.plain_words import translate
from scxl.network.scenario import apply_scenario
from scxl.network.selection import select
from scxl.schema.news import sets_a_date
from scxl.schema.rows import Closure, Disruption, Sales
from scxl.schema.settings import CURRENT
from scxl.studies.roll.news import lasting_news
from scxl.studies.roll.past import Past

Stretch = TypeVar("Stretch", Disruption, Closure)


def rolled_calendar(past: Past) -> tuple[Closure, ...]:
    rows = (_shifted(row, past.periods) for row in past.network.calendar)
    return tuple(row for row in rows if row.end is None or row.end >= 1)


def rolled_disruptions(past: Past, following: Network) -> Network:
    """Shifts each typed row. One that is over, or whose orders are all gone, is dropped."""
    rows = [
        replace(row, value=row.figure - past.periods) if sets_a_date(row.what, row.change) else row
        for row in (_shifted(row, past.periods) for row in lasting_news(past))
    ]
    live = [row for row in rows if not _is_over(row)]
    if len(live) < len(rows) and _has_impossible_minimums(
        replace(following, disruptions=tuple(live))
    ):
        # Such a minimum is accepted only beside the row that once raised its capacity.
        live = [row for row in rows if not _is_over(row) or row.what.endswith("capacity")]
    following = _with_lost_markets(past, replace(following, disruptions=tuple(live)))
    whole = spell_out(following, usable_only=False)
    rows = [row for row in live if _selects(whole, row)]
    return _without_idle_rows(replace(following, disruptions=tuple(rows)), past.scenario.name)


def _shifted(row: Stretch, periods: int) -> Stretch:
    start, end = (None if when is None else when - periods for when in (row.start, row.end))
    return replace(row, start=start, end=end)


def _is_over(row: Disruption) -> bool:
    return row.end is not None and row.end + whole_periods(row.ramp_out) < 1


def _has_impossible_minimums(network: Network) -> bool:
    check_minimums(spell_out(network, usable_only=False), log := ProblemLog())
    return has_errors(log.problems())


def _selects(network: Network, typed: Disruption) -> bool:
    rows = translate(network, typed)
    return bool(rows) and all(select(network, row, row.table) for row in rows)


def _with_lost_markets(past: Past, network: Network) -> Network:
    """A market that only its orders named gets a Sales row, if a disruption still needs it."""
    markets, spelled = past.scenario.markets, spell_out(network)
    needed = {
        position
        for typed in network.disruptions
        for row in translate(past.scenario.given, typed)
        if row.table == "Sales" and not _selects(spelled, row)
        for position in select(network, row, "Sales", markets)
    }
    added = [
        Sales(customer=markets[k].customer, material=markets[k].material) for k in sorted(needed)
    ]
    return replace(network, sales=(*network.sales, *added))


def _without_idle_rows(network: Network, planned: str) -> Network:
    """Turns off a row that would now be refused for changing nothing, such as one that halves a
    limit which an expired row had set."""
    numbered = [replace(row, row=k) for k, row in enumerate(network.disruptions, 1)]
    places = {"Disruptions": TablePosition("Disruptions", 0, {"change": 1})}
    probe = spell_out(replace(network, disruptions=tuple(numbered), places=places))
    planned = planned if planned in network.scenarios else CURRENT
    homes = [planned if applies(row, planned) else row.scenario or CURRENT for row in numbered]
    refused = {
        (name, problem.cell)
        for name in set(homes)
        for problem in apply_scenario(probe, name).problems
        if problem.severity == "error"
    }
    rows = [
        replace(row, active=False) if (home, probe.cell(twin, "change")) in refused else row
        for row, twin, home in zip(network.disruptions, numbered, homes, strict=True)
    ]
    return replace(network, disruptions=tuple(rows))
