"""Turns where a solve ended into a Result, and withholds any plan that fails the audit."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from scxl.audit import audit
from scxl.common.problems import Problem
from scxl.network.scenario import Scenario
from scxl.planning.explainer import Explainer, Explanation, ended_by_itself
from scxl.planning.no_plan import no_plan_problem
from scxl.results.account import account_frame
from scxl.results.changes import changes
from scxl.results.events import event_table
from scxl.results.explain.priorities import NOT_PROVEN_BY_PRODUCT, UNPROVEN
from scxl.results.frames import frame, frame_of_rows, problems_frame, summary_frame, without_plan
from scxl.results.meeting.counts import order_figures
from scxl.results.plan import Plan
from scxl.results.result import Result, Status
from scxl.results.tables import plan_tables
from scxl.schema.results import DATA_READ, PLAN_TABLES
from scxl.solve.attempt import Attempt
from scxl.solve.incumbent import PRECISION

NOISE = 1e-7
"""A gap that exceeds its target by less than this has met it."""


def gap_of(profit: float, bound: float, size: float) -> float | None:
    """None where there is no bound yet, or nothing to measure against."""
    if bound - profit <= max(1e-9 * max(size, 1e-3), PRECISION * (-profit - size)):
        return 0.0
    return (bound - profit) / size if size and bound < math.inf else None


def conclude(attempt: Attempt, explainer: Explainer | None) -> Result:
    """Without an `explainer`: no reasons, bottlenecks, conflicts, events or cost of priority."""
    result, scenario = _outcome(attempt, explainer), attempt.scenario
    if explainer is None:
        return result
    events = event_table(scenario.given, scenario.name)
    return replace(result, tables={**result.tables, "Events": events})


def _outcome(attempt: Attempt, explainer: Explainer | None) -> Result:
    scenario, standing = attempt.scenario, attempt.standing()
    solver = standing.solver
    network = scenario.network
    if standing.infeasible:
        unexplained = [Problem("error", "", "", "The hard rules conflict.")]
        found = explainer.conflicts() if explainer else unexplained
        return _failure("infeasible", scenario, found)
    if solver is None or standing.x is None:
        return _failure("no_plan", scenario, [no_plan_problem(attempt)])

    plan = Plan(solver.solution(standing.x))
    profit = plan.money["profit"]
    bound = max(standing.bound, profit)
    gap = gap_of(profit, bound, standing.size)
    proven = gap is not None and gap <= attempt.gap + NOISE and attempt.priorities_proven
    status: Status = "optimal" if proven else "feasible"
    known_bound = bound if bound < math.inf else None
    said = (
        explainer.explain(attempt, solver, plan, bound, proven=proven)
        if explainer
        else Explanation()
    )
    said.figures["calm_cost"] = max(attempt.standing(calm=False).profit - standing.profit, 0.0)
    ended = ended_by_itself(attempt)
    doubts = [] if attempt.priorities_proven else [NOT_PROVEN_BY_PRODUCT if ended else UNPROVEN]
    notes = [network.setting_problem("warning", "time_limit", doubt) for doubt in doubts]
    return audited(plan, status, known_bound, gap, said, [*notes, *attempt.problems])


def audited(
    plan: Plan,
    status: Status,
    bound: float | None,
    gap: float | None,
    said: Explanation | None = None,
    notes: Sequence[Problem] = (),
) -> Result:
    """The plan's tables if they pass the audit, and otherwise its faults."""
    scenario, network, said = plan.scenario, plan.network, said or Explanation()
    profit = plan.money["profit"]
    tables = plan_tables(plan, said.reasons)
    tables["Bottlenecks"] = frame_of_rows(
        PLAN_TABLES["Bottlenecks"], said.bottlenecks, network.settings
    )
    tables[DATA_READ] = account_frame(network.account)
    tables["Events"] = frame(PLAN_TABLES["Events"], {}, network.settings)
    tables["Changes"] = changes(network, tables, plan.solution.dust)
    problems = (*scenario.problems, *_freeze_notice(scenario, tables["Changes"]["note"]))
    problems += (*notes, *said.problems)
    tables["Problems"] = problems_frame(problems)
    verdict = {"status": status, "bound": bound, "gap": gap} | said.figures
    service = plan.service() | order_figures(tables["OrderPlan"])
    tables["Summary"] = summary_frame(verdict | plan.money | service | _context(scenario))
    tables = {name: tables[name] for name in PLAN_TABLES}
    if faults := audit(scenario.given, scenario.name, tables, profit):
        return _failure("no_plan", scenario, faults)
    return Result(status, scenario.name, tables, profit, bound, gap, problems)


def _failure(status: Status, scenario: Scenario, problems: list[Problem]) -> Result:
    every = [*problems, *scenario.problems]
    return without_plan(status, every, scenario.name, scenario.network.settings)


def _context(scenario: Scenario) -> dict[str, Any]:
    network, periods = scenario.network, scenario.periods
    beyond = (o.due > periods and o.scenario in (None, scenario.name) for o in network.orders)
    return {
        "orders_left_out": sum(beyond),
        "pipeline_left_out": sum(
            goods.arrives > periods and goods.scenario in (None, scenario.name)
            for goods in network.pipeline
        ),
        "scenario": scenario.name,
        "currency": network.settings.currency or "",
    }


def _freeze_notice(scenario: Scenario, notes: Any) -> list[Problem]:
    count = int((notes != "").sum())
    message = (
        f"The frozen part of the accepted plan can no longer be followed, so {count:,} of its "
        "shipments and runs changed, by as little as possible. Changes marks them."
    )
    return [scenario.network.setting_problem("warning", "freeze", message)] if count else []
