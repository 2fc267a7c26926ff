"""Summary shows the figures that the other tables add up to."""

from typing import TypeGuard

import numpy as np

from scxl.audit.findings import differs, exceeds
from scxl.audit.ledger import NOISE, Ledger
from scxl.audit.listings import keys_in
from scxl.schema.results import COST_LINES, SUMMARY_ITEMS

_ITEMS = [item.name for item in SUMMARY_ITEMS]
_LATER_ITEMS = frozenset(_ITEMS[_ITEMS.index("currency") + 1 :])
"""Results that release 1 saved lack them all."""


def check_summary(ledger: Ledger, profit: float) -> None:
    rows = keys_in(ledger.plan.tables["Summary"], ("item", "value"))
    shown = {item: value for item, value in rows if _is_number(value)}
    figures, scale = ledger.figures, ledger.doubt
    costs = [line.name for line in COST_LINES]
    spent = sum(figures[item] for item in costs)
    turnover = figures["revenue"] + spent
    figures["profit"] = figures["revenue"] - spent
    scale["profit"] = turnover + sum(scale[item] for item in costs)
    for item in ("revenue", *costs):
        scale[item] += NOISE * turnover
    from_release_1 = ledger.network.settings.version == 1 and _LATER_ITEMS.isdisjoint(shown)
    for item, true in figures.items():
        value = shown.get(item, 0.0 if from_release_1 and item in _LATER_ITEMS else np.nan)
        if differs(np.array(value, float), np.array(true, float), scale[item]):
            ledger.findings.add("Summary", f"'{item}' is wrong ({value:.10g} against {true:.10g})")
    earned = np.array(figures["profit"])
    if differs(np.array(profit), earned, scale["profit"]):
        ledger.findings.add("Summary", f"the plan earns {earned:.10g}, not {profit:.10g}")
    if exceeds(earned, float(shown.get("bound", np.inf)), scale["profit"]):
        ledger.findings.add("Summary", "the plan earns more than its bound")


def _is_number(value: object) -> TypeGuard[float]:
    return isinstance(value, int | float | np.number) and not np.isnan(value)
