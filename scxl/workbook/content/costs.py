"""The bars of the dashboard's cost chart, which has room for a fixed number."""

from collections.abc import Sequence

from scxl.results.result import Result
from scxl.workbook.blocks import Value

_GROUPS = {
    "Purchases": ("purchases",),
    "Production": ("production", "setups"),
    "Freight, fixed costs": ("freight", "fixed_costs"),
    "Holding": ("holding",),
    "Late penalties": ("late_penalties",),
    "Cancel penalties": ("cancel_penalties",),
    "Stock penalties": ("end_penalties", "shortfall_penalties"),
    "Change penalties": ("change_penalties",),
}
_OCCASIONAL = {
    "Freight, fixed costs": ("trucks", "Trucks", "Freight, trucks, fixed"),
    "Production": ("overtime", "Overtime", "Production, overtime"),
    "Cancel penalties": ("lost_penalties", "Lost penalties", "Cancel, lost penalties"),
    "Holding": ("disposal", "Disposal", "Holding, disposal"),
}
"""By the group that it follows: a cost line, its own label, and the label of the two together."""


def cost_rows(result: Result, baseline: Result | None) -> list[list[Value]]:
    """An occasional cost takes the place of a group that is empty, or else joins its neighbour."""
    plans = [plan.figures if plan and plan.has_plan else None for plan in (result, baseline)]

    def costs(lines: Sequence[str]) -> list[float | None]:
        return [
            round(float(sum(figures.get(line) or 0 for line in lines)), 2) if figures else None
            for figures in plans
        ]

    paid = {group: extra for group, extra in _OCCASIONAL.items() if any(costs(extra[:1]))}
    empty = [group for group in reversed(_GROUPS) if not any(costs(_GROUPS[group]))]
    given_up = dict(zip(paid, empty, strict=False))
    rows: list[list[Value]] = []
    for group, lines in _GROUPS.items():
        bars = {} if group in given_up.values() else {group: lines}
        if group in paid:
            line, alone, together = paid[group]
            if group in given_up:
                bars[alone] = (line,)
            else:
                bars = {together: (*lines, line)} if bars else {alone: (line,)}
        rows += [[label, *costs(summed)] for label, summed in bars.items()]
    return rows + [[None] * 3] * (len(_GROUPS) - len(rows))
