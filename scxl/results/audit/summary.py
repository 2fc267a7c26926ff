"""Summary shows the figures that the other tables add up to."""

import numpy as np

from scxl.results.audit.books import NOISE, Books
from scxl.results.audit.findings import differs, exceeds
from scxl.results.audit.plan import keys_in
from scxl.schema.results import COST_LINES


def check_summary(books: Books, profit: float) -> None:
    rows = keys_in(books.plan.tables["Summary"], ("item", "value"))
    shown = {item: value for item, value in rows if isinstance(value, int | float | np.number)}
    figures, scale = books.figures, books.doubt
    costs = [line.name for line in COST_LINES]
    spent = sum(figures[item] for item in costs)
    turnover = figures["revenue"] + spent
    figures["profit"] = figures["revenue"] - spent
    scale["profit"] = turnover + sum(scale[item] for item in costs)
    for item in ("revenue", *costs):
        scale[item] += NOISE * turnover
    for item, true in figures.items():
        value = shown.get(item, np.nan)
        if differs(np.array(value, float), np.array(true, float), scale[item]):
            books.findings.add("Summary", f"'{item}' is wrong ({value:.10g} against {true:.10g})")
    earned = np.array(figures["profit"])
    if differs(np.array(profit), earned, scale["profit"]):
        books.findings.add("Summary", f"the plan earns {earned:.10g}, not {profit:.10g}")
    if exceeds(earned, float(shown.get("bound", np.inf)), scale["profit"]):
        books.findings.add("Summary", "the plan earns more than its bound")
