"""Warns where bad news alone gives more profit than the baseline can."""

import math

import numpy as np

from scxl.common.blanks import first_given
from scxl.common.problems import Problem
from scxl.common.wording import amount, listing
from scxl.network.disruptions import applies, changed
from scxl.network.network import Network
from scxl.network.selection import candidates, select
from scxl.results.result import Result
from scxl.schema import rows
from scxl.schema.news import WORDS, Takes
from scxl.schema.settings import BASELINE
from scxl.schema.tables import TARGETS

_MORE_IS_BETTER = ("capacity", "price", "quantity", "initial", "yield", "overtime", "truck_size")


def windfall(network: Network, result: Result, baseline: Result | None) -> list[Problem]:
    """Any news that may be good explains a rise, and so does the gap of the baseline."""
    if baseline is None or baseline.bound is None or result.profit is None:
        return []
    if result.profit - baseline.bound <= 1e-6 * max(abs(baseline.bound), 1):
        return []
    own = (result.scenario, BASELINE)
    if any(row.scenario in own for table in (network.orders, network.pipeline) for row in table):
        return []
    typed = network.as_typed().disruptions
    news = [row for row in typed if applies(row, result.scenario) and not applies(row, BASELINE)]
    if not news or not all(_is_bad(network, row) for row in news):
        return []
    names = dict.fromkeys(f"'{row.name or row.what}'" for row in news)
    message = (
        f"Profit is {amount(result.profit - (baseline.profit or 0.0))} higher with "
        f"{listing(list(names))} than in the baseline, though that is bad news. It may spare the "
        "plan a commitment, a holding cost or an end penalty, or be typed as something that did "
        "not happen. Check its sentence in Events, and the end targets."
    )
    return [network.problem("warning", news[0], "what", message)]


def _is_bad(network: Network, row: rows.Disruption) -> bool:
    """News about orders can go either way."""
    if row.what in WORDS:
        if row.what.startswith(("order", "demand")):
            return False
        return row.figure >= 0 and not (WORDS[row.what].takes is Takes.MOVE and row.change == "set")
    if row.table in ("Orders", "Forecast"):
        return False
    more_is_better = row.what.endswith(_MORE_IS_BETTER)
    if row.change != "set":
        rise = row.figure - (row.change == "multiply")
        return rise <= 0 if more_is_better else rise >= 0
    if row.table == "Sales" and not row.what.endswith("capacity"):
        return False  # Orders may have terms of their own.
    members, attribute = candidates(network, row.table), TARGETS[row.what].attribute
    blank = math.inf if row.what.endswith(("capacity", "penalty")) else 0.0
    blank = 1.0 if row.what.endswith(("yield", "keep_share")) else blank
    typed = (getattr(members[k], attribute) for k in select(network, row, row.table, members))
    before = np.array([first_given(value, blank) for value in typed], dtype=float)
    after = changed(row, before, np.ones(len(before)))
    return bool((after <= before).all() if more_is_better else (after >= before).all())
