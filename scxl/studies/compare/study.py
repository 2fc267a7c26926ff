"""The baseline and every scenario, side by side."""

from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

from scxl.common.progress import Watcher
from scxl.common.wording import listing
from scxl.network.network import Network
from scxl.planning.baseline import equals_baseline
from scxl.planning.windfall import windfall
from scxl.results.frames import frame_of_rows
from scxl.results.result import Result, Study
from scxl.schema.results import SUMMARY_ITEMS
from scxl.schema.settings import BASELINE, Settings
from scxl.studies.compare.tables import (
    ACTION_DIFFERENCES,
    COMPARE,
    ORDER_DIFFERENCES,
    SCENARIOS,
    TABLES,
)
from scxl.studies.fields import column_names, with_columns
from scxl.studies.outcomes import ORDER_COLUMNS, orders_by_line, outcomes_by_scenario, records
from scxl.studies.study_run import StudyRow, StudyRun, figures_of, money, rounding, slack

Plans = Mapping[str, Result]
ACTIONS = {
    "buy": ("Purchases", {"node": "supplier", "item": "material"}),
    "run": ("Runs", {"node": "plant", "item": "recipe"}),
    "ship": ("Shipments", {"node": "from", "to": "to", "mode": "mode", "item": "material"}),
    "scrap": ("Disposals", {"node": "node", "item": "material"}),
    "sell forecast": ("ForecastPlan", {"node": "customer", "item": "material"}),
}
TINY = 1e-6
FORESIGHT = "Each plan assumes that you know its scenario from the start. If you do not, use Hedge."


def compare_network(
    network: Network,
    *,
    gap: float | None = None,
    time_limit: float | None = None,
    watcher: Watcher | None = None,
) -> Study:
    study_run = StudyRun("compare", TABLES, watcher)
    return study_run.run(
        lambda: _conclude(study_run, network, _plan_all(study_run, network, gap, time_limit))
    )


def _plan_all(
    study_run: StudyRun, network: Network, gap: float | None, time_limit: float | None
) -> Plans:
    plans: dict[str, Result] = {}
    study_run.total = len(network.scenarios)
    try:
        for name in network.scenarios:
            study_run.task = f"Planning '{name}'"
            if study_run.report():
                break
            if name != BASELINE and equals_baseline(network, name):
                result = plans[BASELINE]
            else:
                result = study_run.plan(network, name, gap, time_limit)
            if result.stopped and not result.has_plan:
                break
            plans[name] = result
            study_run.done += 1
    except KeyboardInterrupt:
        study_run.stopped = True
    return plans


def _conclude(study_run: StudyRun, network: Network, plans: Plans) -> Study:
    planned = {name: result for name, result in plans.items() if result.has_plan}
    for name, result in plans.items():
        study_run.problems += [
            problem
            if problem.severity == "warning" or not planned or result.status == "invalid"
            else replace(problem, severity="warning", message=f"In '{name}': {problem.message}")
            for problem in result.problems
        ]
        study_run.problems += windfall(network, result, plans.get(BASELINE))
    status = study_run.status_of(result.status for result in plans.values())
    if any(result.status == "invalid" for result in plans.values()):
        status = "invalid"
    elif plans and all(result.status == "infeasible" for result in plans.values()):
        status = "infeasible"
    headers = column_names(plans, TABLES[1:])
    side_by_side = {headers[name]: result for name, result in planned.items()}
    tables = {
        "Scenarios": frame_of_rows(SCENARIOS, [_verdict(name, plans) for name in plans]),
        "Compare": _summaries({headers[name]: result for name, result in plans.items()}),
        "OrderDifferences": _order_differences(side_by_side, network),
        "ActionDifferences": _action_differences(side_by_side),
    }
    return study_run.conclude(status, _headline(study_run, network.settings, plans), tables)


def _change(result: Result, reference: Result | None) -> float | None:
    if reference is None or result.profit is None or reference.profit is None:
        return None
    change = result.profit - reference.profit
    return change if abs(change) > rounding(result.profit) else 0.0


def _too_close(name: str, plans: Plans) -> list[str]:
    """The scenarios whose profit the gaps do not tell apart from this one's."""
    result = plans[name]
    return [
        f"'{other}'"
        for other, rival in plans.items()
        if rival is not result
        and (change := _change(result, rival)) is not None
        and (doubt := slack(result) + slack(rival)) > rounding(result.profit or 0)
        and abs(change) <= doubt
    ]


def _verdict(name: str, plans: Plans) -> StudyRow:
    row = figures_of(plans[name], ("profit", "gap", "fill_rate"))
    if name != BASELINE and plans[name] is plans[BASELINE]:
        row.setdefault("note", "Nothing in it differs from the baseline.")
    elif close := _too_close(name, plans):
        row["note"] = (
            f"The difference from {listing(close)} is smaller than the gaps. "
            "Use a smaller gap to rank them."
        )
    return {**row, "scenario": name, "profit_change": _change(plans[name], plans[BASELINE])}


def _headline(study_run: StudyRun, settings: Settings, plans: Plans) -> str:
    profits = {
        name: result.profit
        for name, result in plans.items()
        if result.profit is not None and result is not plans[BASELINE]
    }
    sentences = []
    if profits:
        best = max(profits, key=profits.__getitem__)
        rank = " the most of the scenarios," if len(profits) > 1 else ""
        sentence = f"'{best}' earns{rank} {money(profits[best], settings)}"
        if change := _change(plans[best], plans[BASELINE]):
            way = "more" if change > 0 else "less"
            sentence += f": {money(abs(change), settings)} {way} than the baseline"
        sentences.append(f"{sentence}.")
        if close := _too_close(best, plans):
            sentences.append(f"Its difference from {listing(close)} is smaller than the gaps.")
    elif plans and not study_run.stopped and all(r is plans[BASELINE] for r in plans.values()):
        sentences.append(
            "No scenario differs from the baseline. Name one in the Scenario column of "
            "Disruptions or Orders."
        )
    if len(profits) > 1:
        sentences.append(FORESIGHT)
    if failed := [f"'{name}'" for name, result in plans.items() if not result.has_plan]:
        sentences.append(f"There is no plan for {listing(failed)}.")
    if study_run.stopped:
        sentences.append(f"Stopped after {study_run.done} of {study_run.total} scenarios.")
    return " ".join(sentences)


def _summaries(plans: Plans) -> pd.DataFrame:
    figures = {header: result.figures for header, result in plans.items()}
    rows = [
        {"item": item.name, **{header: own.get(item.name) for header, own in figures.items()}}
        for item in SUMMARY_ITEMS
        if item.name != "scenario" and any(item.name in own for own in figures.values())
    ]
    return frame_of_rows(with_columns(COMPARE, plans), rows)


def _order_differences(plans: Plans, network: Network) -> pd.DataFrame:
    orders = {result.scenario: orders_by_line(result) for result in plans.values()}
    rows = []
    for line in sorted({line for own in orders.values() for line in own}):
        order, outcomes = outcomes_by_scenario(network, line, orders)
        words = {header: outcomes[result.scenario] for header, result in plans.items()}
        if len(set(words.values())) > 1:
            rows.append({**{column: order[column] for column in ORDER_COLUMNS}, **words})
    return frame_of_rows(with_columns(ORDER_DIFFERENCES, plans), rows, network.settings)


def _action_differences(plans: Plans) -> pd.DataFrame:
    keys = ("node", "to", "mode", "item")
    amounts: dict[tuple[str, ...], dict[int, dict[str, float]]] = {}
    for header, result in plans.items():
        for action, (table, columns) in ACTIONS.items():
            for row in records(result.tables[table]):
                names = (row[columns[key]] if key in columns else "" for key in keys)
                periods = amounts.setdefault((action, *names), {})
                sides = periods.setdefault(row["period"], dict.fromkeys(plans, 0.0))
                sides[header] += row["delivered" if table == "ForecastPlan" else "quantity"]
    rows: list[StudyRow] = []
    for names_of_action, periods in amounts.items():
        totals = {header: sum(sides[header] for sides in periods.values()) for header in plans}
        moved = sum(max(sides.values()) - min(sides.values()) for sides in periods.values())
        if moved > TINY:
            difference = round(max(totals.values()) - min(totals.values()), 6)
            named = dict(zip(("action", *keys), names_of_action, strict=True))
            rows.append({**named, **totals, "difference": difference, "moved": moved})
    rows.sort(key=lambda row: (-row["difference"], -row["moved"]))
    return frame_of_rows(with_columns(ACTION_DIFFERENCES, plans), rows)
