"""Warns where goods reach a site that the news has closed, and have to wait outside it."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from scxl.common.problems import Problem
from scxl.common.wording import amount, counted, listing
from scxl.network import days
from scxl.network.scenario import apply_scenario
from scxl.results.plan import Plan
from scxl.schema.news import SITE_CLOSED
from scxl.schema.rows import Disruption


@dataclass(frozen=True, order=True)
class _Load:
    reaches: int
    unloaded: int
    goods: str
    is_planned: bool
    """False for goods that were under way when the plan begins."""


def waiting_goods(plan: Plan) -> list[Problem]:
    """One warning for each site. Waiting out the Calendar's closures is routine, and has none."""
    scenario = plan.scenario
    closures = [row for row in scenario.closures.rows if isinstance(row, Disruption)]
    sites: dict[str, list[_Load]] = defaultdict(list)
    for node, load in _loads(plan) if closures else ():
        sites[node].append(load)
    problems = []
    for node, loads in sites.items():
        at = scenario.closures.position[node]
        row = next(row for row in closures if scenario.closures.nodes_of(row)[at])
        problems.append(plan.network.problem("warning", row, "what", _message(plan, node, loads)))
    return problems


def _loads(plan: Plan) -> Iterator[tuple[str, _Load]]:
    """Those that would be unloaded sooner, and within the horizon, if no site were closed."""
    scenario, given = plan.scenario, plan.scenario.given
    news = tuple(
        replace(r, active=False) if r.what == SITE_CLOSED else r for r in given.disruptions
    )
    usual = apply_scenario(replace(given, disruptions=news), scenario.name)
    for goods, unhindered in zip(scenario.network.pipeline, usual.network.pipeline, strict=True):
        reaches = max(unhindered.arrives, 1)
        in_transit = goods.work_left is None and goods.scenario in (None, scenario.name)
        if in_transit and goods.quantity and reaches < min(goods.arrives, scenario.periods + 1):
            words = f"{amount(goods.quantity)} of {goods.material}"
            yield goods.node, _Load(reaches, goods.arrives, words, is_planned=False)
    shipped, slow, quick = plan.amounts["ship"], scenario["Arcs.lead_time"], usual["Arcs.lead_time"]
    for k, column in np.argwhere((shipped > 0) & (slow > quick)).tolist():
        arc = scenario.network.arcs[k]
        reaches, unloaded = (column + 1 + int(span[k, column]) for span in (quick, slow))
        words = f"{amount(shipped[k, column])} of {arc.material}"
        yield arc.to, _Load(reaches, unloaded, words, is_planned=True)


def _message(plan: Plan, node: str, loads: list[_Load]) -> str:
    settings, first = plan.network.settings, min(loads)
    planned = sum(load.is_planned for load in loads)
    kinds = [f"{counted(planned, 'shipment')} of this plan"] * bool(planned)
    kinds += [f"{counted(len(loads) - planned, 'row')} of Pipeline"] * (planned < len(loads))
    until = "the plan has ended"
    if first.unloaded <= settings.periods:
        until = days.named(settings, first.unloaded)
    fix = " To send none, close the routes to it as well, with 'route closed'." * bool(planned)
    return (
        f"Goods wait outside {node} while it is closed: {listing(kinds)}. The first, "
        f"{first.goods}, gets there {days.on(settings, first.reaches)} and waits until {until}. "
        f"The plan allows no room and no extra charge for that, so check that the carrier can hold "
        f"them.{fix}"
    )
