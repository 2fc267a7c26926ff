"""Adds Bridge, Actions and Calls to an audited plan."""

from dataclasses import replace
from typing import Any

from scxl.network.scenario import Scenario
from scxl.results.frames import frame, frame_of_rows, summary_frame
from scxl.results.meeting.actions import actions
from scxl.results.meeting.bridge import bridge
from scxl.results.meeting.calls import calls
from scxl.results.meeting.purchases import destinations
from scxl.results.meeting.tasks import Workload, accepted_workload, workload
from scxl.results.result import Result
from scxl.schema.results import PLAN_TABLES

ANSWERS = ("Bridge", "Actions", "Calls")
ACCEPTED_PLAN, THE_BASELINE, NO_PLAN = "accepted plan", "baseline", "nothing"


def with_answers(scenario: Scenario, result: Result, baseline: Result | None) -> Result:
    """Without a baseline there is no Bridge and, unless a plan was accepted, Actions has all that
    this plan does: an empty list would say that nothing need change."""
    network, tables = scenario.given, dict(result.tables)
    settings, baseline = network.settings, baseline if baseline and baseline.has_plan else None
    against, reference = _reference(scenario, result, baseline)
    told = dict(zip(tables["Calls"]["line"], tables["Calls"]["reason"], strict=True))
    rows = {
        "Bridge": bridge(network, result, baseline) if baseline else [],
        "Actions": actions(network, tables, reference),
        "Calls": calls(settings, tables, told, baseline.tables["OrderPlan"] if baseline else None),
    }
    tables |= {name: frame_of_rows(PLAN_TABLES[name], rows[name], settings) for name in ANSWERS}
    bought: dict[Any, Any] = dict(tables["Purchases"].items()) | destinations(settings, tables)
    tables["Purchases"] = frame(PLAN_TABLES["Purchases"], bought, settings)
    subtotals = {row["item"]: row["amount"] for row in rows["Bridge"] if row["kind"] == "subtotal"}
    tables["Summary"] = summary_frame(result.figures | subtotals | {"actions_against": against})
    return replace(result, tables=tables)


def _reference(
    scenario: Scenario, result: Result, baseline: Result | None
) -> tuple[str, Workload | None]:
    network = scenario.given
    if network.accepted:
        return ACCEPTED_PLAN, accepted_workload(scenario, workload(network, result.tables))
    return (THE_BASELINE, workload(network, baseline.tables)) if baseline else (NO_PLAN, None)
