"""The forecast after a roll. A row that has begun is restated, so that the orders which have been
delivered still consume it."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import cast

import numpy as np

from scxl.common.problems import refusal
from scxl.inputs.checks.news import with_typed_details
from scxl.network.describing import describe
from scxl.network.disruptions import applies, changed, strength
from scxl.network.expansion import spell_out
from scxl.network.figures import Figures
from scxl.network.forecast import parts
from scxl.network.network import Network
from scxl.network.plain_words import translate
from scxl.network.selection import select
from scxl.schema.rows import Disruption, Forecast
from scxl.schema.settings import BASELINE
from scxl.studies.roll.past import Past, in_force, tidy

WHAT = "Forecast.quantity"
RESTATED = "Forecast under way"
"""The name of the row that keeps news from acting twice on a restated forecast."""


def rolled_forecast(past: Past) -> tuple[Forecast, ...]:
    done, left = past.periods, _still_to_come(past)
    rows = []
    for k, row in enumerate(past.network.forecast):
        if row.start <= done < row.last:
            typed = {**row.typed, **past.dated("start", done + 1)}
            row = replace(row, start=done + 1, quantity=tidy(left[k]), typed=typed)
        if row.last > done:
            end = None if row.end is None else row.end - done
            rows.append(replace(row, start=row.start - done, end=end))
    return tuple(rows)


def with_news_counted_once(past: Past, following: Network) -> Network:
    """A restated quantity has the news in it. Where that news goes on, a row below it sets the
    quantity back. `following` is as typed. Raises Refusal."""
    before = [row for row in past.network.forecast if row.last > past.periods]
    begun = [k for k, row in enumerate(before) if row.start <= past.periods]
    if not begun:
        return following
    acting = _acting(spell_out(following), following.disruptions, past.scenario.name)
    forecast, below = list(following.forecast), defaultdict(list)
    for k in begun:
        row, news = forecast[k], [event for _, event in acting[k]]
        if math.isclose(_after(following, news, row.quantity), row.quantity):
            continue
        market = row.customer, row.material
        if sum((f.customer, f.material) == market and f.start == 1 for f in forecast) > 1:
            # A row of Disruptions cannot tell overlapping forecasts apart.
            forecast[k] = replace(row, quantity=_before(following, news, row))
        else:
            below[acting[k][-1][0]].append(_setting(past, row, news))
    rows = [each for k, row in enumerate(following.disruptions) for each in (row, *below[k])]
    return replace(following, forecast=tuple(forecast), disruptions=tuple(rows))


def _still_to_come(past: Past) -> dict[int, float]:
    """By row that has begun: its remaining parts, plus the orders still due in it."""
    network, scenario = past.network, past.scenario
    if not network.forecast:
        return {}
    figures = Figures(network, scenario.name, in_force(scenario), defaultdict(list))
    ordered = defaultdict(list)
    for k, order in enumerate(network.orders):
        if order.scenario in (None, scenario.name) and order.due > past.periods:
            ordered[order.customer, order.material].append((order.due, figures.order_quantity(k)))
    left = {}
    for k, _, periods, part in parts(figures, scenario.closures):
        row = network.forecast[k]
        still_due = sum(q for due, q in ordered[row.customer, row.material] if due <= row.last)
        left[k] = part * int((periods > past.periods).sum()) + still_due
    return left


def _acting(
    network: Network, typed: Sequence[Disruption], scenario: str
) -> dict[int, list[tuple[int, Disruption]]]:
    """By Forecast row: the news in force in period 1, each with its place among the typed rows."""
    acting = defaultdict(list)
    for place, row in enumerate(typed):
        for event in translate(network, row) if applies(row, scenario) else ():
            if event.what == WHAT and strength(event, network.settings)[0]:
                for k in select(network, event, "Forecast"):
                    acting[k].append((place, event))
    return acting


def _after(network: Network, news: Sequence[Disruption], quantity: float) -> float:
    values = np.array([quantity])
    for event in news:
        values = changed(event, values, strength(event, network.settings)[:1])
    return float(values[0])


def _before(network: Network, news: Sequence[Disruption], row: Forecast) -> float:
    """The quantity that the news turns into the row's."""
    far = 1 + row.quantity + sum(abs(event.figure) for event in news)
    once, twice = (_after(network, news, far * times) for times in (1, 2))
    quantity = max(far + (row.quantity - once) * far / (twice - once), 0) if twice > once else 0.0
    if not math.isclose(_after(network, news, quantity), row.quantity, abs_tol=1e-9):
        raise refusal(
            f"Forecast rows of {describe(row)} overlap, and a disruption sets or adds to their "
            "quantity, so what is left of each cannot be written down. Merge those rows, or type "
            "the new quantities in Forecast, then plan and roll again."
        )
    return tidy(quantity)


def _setting(past: Past, row: Forecast, news: Sequence[Disruption]) -> Disruption:
    homes = [event.scenario for event in news]
    widest = BASELINE if BASELINE in homes else None if None in homes else homes[0]
    first = past.periods + 1
    setting = Disruption(
        name=RESTATED,
        what=WHAT,
        node=row.customer,
        item=row.material,
        start=1,
        end=1,
        change="set",
        value=row.quantity,
        scenario=widest,
        typed=past.dated("start", first) | past.dated("end", first),
    )
    return cast(Disruption, with_typed_details(setting, past.network.settings))
