"""What to do until the first news, and then in each case."""

from collections.abc import Iterator, Sequence

import pandas as pd

from scxl.common.wording import amount
from scxl.network import days
from scxl.network.scenario_tree import Branch, ScenarioTree
from scxl.planning.hedging.conclusion import HedgedPlans
from scxl.results.meeting.actions import actions
from scxl.results.meeting.tasks import NOISE, PlanTask, workload
from scxl.results.result import Result
from scxl.results.tables import plan_tables
from scxl.studies.hedge.listing import NOW
from scxl.studies.hedge.news import scenarios_of
from scxl.studies.outcomes import records
from scxl.studies.study_run import StudyRow

_ENDS = {
    "Shipments": ("from", "to", "mode", "material", "arrives"),
    "Runs": ("plant", "recipe", "finishes"),
}
_VERBS = ("buy", "run", "ship")


def action_rows(tree: ScenarioTree, plans: Sequence[Result]) -> list[StudyRow]:
    """Each step stands once, under the scenarios that share it."""
    rows = []
    for branch in tree.branches():
        case = f"if {scenarios_of(tree, branch.members)}" if branch.parent else NOW
        own = [plans[k] for k in branch.members]
        steps = [*_cancellations(tree, own[0], branch), *actions(tree.network, _part(own, branch))]
        rows += [
            step | {"case": case, "branch": branch}
            for step in sorted(steps, key=lambda step: step["period"])
        ]
    return rows


def _part(plans: Sequence[Result], branch: Branch) -> dict[str, pd.DataFrame]:
    """The tables within the branch. An arrival that depends on later news is left blank."""

    def within(table: pd.DataFrame) -> pd.DataFrame:
        return table[table["period"].between(branch.first, branch.last)]

    tables = {
        name: within(own) if "period" in own else own for name, own in plans[0].tables.items()
    }
    for name, (*keys, end) in _ENDS.items():
        table, every = tables[name], pd.concat([within(plan.tables[name]) for plan in plans])
        versions = every.groupby(["period", *keys], sort=False)[end].transform("nunique")
        ends = table[end].to_numpy(dtype=object)
        ends[versions.to_numpy()[: len(table)] > 1] = None
        tables[name] = table.assign(**{end: ends})
    return tables


def _cancellations(tree: ScenarioTree, plan: Result, branch: Branch) -> Iterator[StudyRow]:
    orders = plan.tables["OrderPlan"]
    for order in records(orders[orders["status"] == "cancelled"]):
        if branch.first <= (period := max(order["due"], 1)) <= branch.last:
            sentence = (
                f"Cancel {order['order']}: {amount(order['quantity'])} of {order['material']} for "
                f"{order['customer']}, due {days.on(tree.network.settings, order['due'])}."
            )
            yield {
                "period": period,
                "site": order["customer"],
                "role": "sales",
                "sentence": sentence,
            }


def difference_rows(tree: ScenarioTree, found: HedgedPlans, single: int | None) -> list[StudyRow]:
    """Totals, as two plans may do the same thing on other days for no reason."""
    if single is None:
        return []
    totals: dict[PlanTask, list[float]] = {}
    sides = (found.plans[single].tables, plan_tables(found.single_plans[single], {}))
    for side, tables in enumerate(sides):
        for (task, period), quantity in workload(tree.network, tables).items():
            if period <= tree.shared_periods and task.action in _VERBS:
                totals.setdefault(task, [0.0, 0.0])[side] += quantity
    rows = [
        {
            "sentence": _difference(task, hedged, other, tree.names[single]),
            **{"action": task.action, "item": task.item, "from": task.node, "to": task.to},
            **{"mode": task.mode, "hedged": hedged, "single": other, "difference": hedged - other},
        }
        for task, (hedged, other) in totals.items()
        if abs(hedged - other) > NOISE * max(hedged, other, 1)
    ]
    return sorted(rows, key=lambda row: -abs(row["hedged"] - row["single"]))


def _difference(task: PlanTask, hedged: float, other: float, scenario: str) -> str:
    way = "for" if task.action == "buy" else "to"
    place = f"from {task.node} {way} {task.to}" if task.to else f"at {task.node}"
    change = f"{amount(abs(hedged - other))} {'more' if hedged > other else 'less'}"
    return (
        f"{task.action.capitalize()} {change} of {task.item} {place}"
        f"{f' by {task.mode}' * bool(task.mode)}: {amount(hedged)}, against {amount(other)} in the "
        f"plan for '{scenario}'."
    )
