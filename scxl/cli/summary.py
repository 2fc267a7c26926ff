"""A plan or a check in a few lines, for the person at the terminal."""

from collections.abc import Sequence

import pandas as pd
from rich.console import RenderableType

from scxl.cli.meeting import action_lines, bridge_lines, call_lines, meeting_fields
from scxl.cli.terminal import Report, literal
from scxl.common.problems import Problem
from scxl.common.wording import counted, listing
from scxl.results.result import Result

MOST_REASONS = 3
MOST_EVENTS = 10
_NO_PLAN = {
    "invalid": "No plan: mend the errors below and run it again.",
    "infeasible": "No plan: the hard rules conflict.",
    "no_plan": "No plan: it stopped before finding one.",
}


def plan_report(result: Result) -> Report:
    shown: list[RenderableType]
    shown = _lines(result) if result.has_plan else [literal(_NO_PLAN[result.status], "bold red")]
    events = result.tables["Events"]
    shown += _news(events.head(MOST_EVENTS), with_scenarios=False)
    if len(events) > MOST_EVENTS:
        shown.append(f"- Events has the other {len(events) - MOST_EVENTS:,}.")
    fields = {
        "profit": result.profit,
        "bound": result.bound,
        "gap": result.gap,
        "scenario": result.scenario,
        "stopped": result.stopped,
        "events": events.to_dict("records"),
        **meeting_fields(result),
    }
    return Report(result.status, result.problems, shown, result.saved, result.seconds, fields)


def check_report(
    problems: Sequence[Problem], events: pd.DataFrame | None, seconds: float
) -> Report:
    """`events` is None where the input could not be read."""
    errors = sum(problem.severity == "error" for problem in problems)
    tally = f"{counted(errors, 'error')} and {counted(len(problems) - errors, 'warning')}."
    news = [] if events is None else _news(events, with_scenarios=True)
    return Report(
        "invalid" if errors else "ok",
        problems,
        [tally if problems else "No problems found.", *news],
        seconds={"read": seconds},
        fields={"events": [] if events is None else events.to_dict("records")},
    )


def _news(events: pd.DataFrame, *, with_scenarios: bool) -> list[str]:
    lines = []
    for row in events.to_dict("records"):
        scenario = f"(scenario {row['scenario']})" if with_scenarios and row["scenario"] else ""
        name = f"{row['event']} {scenario}".strip()
        lines.append(f"- {name}: {row['sentence']}" if name else f"- {row['sentence']}")
    return ["The news, as understood:", *lines] if lines else []


def _lines(result: Result) -> list[RenderableType]:
    figures = result.figures
    profit = f"{result.profit:z,.2f} {figures.get('currency') or ''}".strip()
    lines: list[RenderableType] = [
        literal(f"Scenario {result.scenario}: profit {profit}", "bold"),
        _quality(result),
    ]
    outcomes = [
        f"{int(count):,} {outcome.replace('_', ' ')}"
        for outcome in ("on_time", "late", "short", "cancelled", "unfilled")
        if (count := figures[f"{outcome}_orders"])
    ]
    if outcomes:
        lines.append(f"{counted(int(figures['orders']), 'order line')}: {', '.join(outcomes)}.")
    if changes := len(result.tables["Changes"]):
        lines.append(f"{counted(changes, 'change')} from the accepted plan.")
    meeting = (call_lines, _costliest, bridge_lines, action_lines)
    return [*lines, *(line for part in meeting for line in part(result))]


def _costliest(result: Result) -> list[str]:
    """The orders that are not on time, those with one outcome and one reason together."""
    orders = result.tables["OrderPlan"]
    hurt = orders[orders["status"] != "on time"].sort_values("penalty", ascending=False)
    groups = [alike for _, alike in hurt.groupby(["status", "reason"], sort=False)]
    groups.sort(key=lambda alike: -alike["penalty"].sum())
    lines = []
    for alike in groups[:MOST_REASONS]:
        names, first = listing(list(dict.fromkeys(alike["order"])), 2), alike.iloc[0]
        lines.append(f"- {first['status'].capitalize()}: {names}. {first['reason']}".strip())
    if rest := sum(map(len, groups[MOST_REASONS:])):
        lines.append(f"- Calls has {counted(rest, 'more line')}.")
    return lines


def _quality(result: Result) -> str:
    if result.gap is None:
        return "A valid plan, stopped before anything was proven about the best one."
    if result.status == "optimal":
        return f"Optimal: proven within {result.gap:.2%} of the best possible."
    cause = "Stopped on request" if result.stopped else "Stopped early"
    return f"{cause}: a valid plan, within {result.gap:.2%} of the best possible."
