"""The limits that hold profit back, by what one more unit is worth."""

from typing import Any

import numpy as np
import pandas as pd

from scxl.common.wording import listing, sentence
from scxl.results.explain.limits import Limit, events, full
from scxl.results.frames import frame_of_rows
from scxl.results.plan import Plan
from scxl.schema.results import MOST_BOTTLENECKS, PLAN_TABLES
from scxl.schema.tables import SELECTORS
from scxl.solve.duals import LIMITS, DualValues


def bottlenecks(plan: Plan, duals: DualValues) -> pd.DataFrame:
    noise = 1e-6 * duals.compiler.money / duals.compiler.unit
    at_limit = full(plan.solution)
    promised = {name: duals.of_capacity(name) for name in LIMITS}
    candidates = [
        (float(worth.sum()), Limit(name, position))
        for name in LIMITS
        for position, worth in enumerate(promised[name])
        if worth.max() > noise
    ]
    candidates.sort(key=lambda candidate: -candidate[0])
    rows = []
    for _, limit in candidates[:MOST_BOTTLENECKS]:
        worth = promised[limit.family][limit.position]
        periods = np.flatnonzero(at_limit[limit.family][limit.position] | (worth > noise)) + 1
        measured = duals.measure(limit.family, limit.position, periods)
        if measured is not None and measured > 100 * noise:
            best = {"worth": measured, "best_period": int(np.argmax(worth)) + 1}
            rows.append(best | _described(plan, limit, periods.tolist()))
    rows.sort(key=lambda row: -row["worth"])
    return frame_of_rows(PLAN_TABLES["Bottlenecks"], rows, plan.network.settings)


def _described(plan: Plan, limit: Limit, periods: list[int]) -> dict[str, Any]:
    """The selectors are those that a row of Disruptions needs to lift the limit."""
    scenario = plan.scenario
    row, selectors = limit.row(scenario), SELECTORS[limit.what.partition(".")[0]]
    causes = events(scenario, limit.what, limit.position, periods)
    return {
        "limit": sentence(limit.subject(scenario))[:-1],
        "first": periods[0],
        "last": periods[-1],
        "periods": len(periods),
        "disruption": listing(causes) if causes else "",
        "what": limit.what,
        "cell": limit.cell(scenario),
        **{selector: getattr(row, attribute) or "" for selector, attribute in selectors.items()},
    }
