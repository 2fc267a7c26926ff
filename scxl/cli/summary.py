"""A plan or a check in a few lines, for the person at the terminal."""

import re
from collections.abc import Sequence
from dataclasses import asdict

import pandas as pd
from rich.console import RenderableType

from scxl.cli.meeting import action_lines, bridge_lines, call_lines, meeting_fields
from scxl.cli.terminal import Report, literal
from scxl.common.problems import Problem
from scxl.common.wording import counted, listing
from scxl.network.account import Entry
from scxl.results.result import Result
from scxl.schema.columns import label
from scxl.schema.results import DATA_READ, PLAN_TABLES
from scxl.schema.tables import MAPPING, TABLES

MOST_REASONS = 3
MOST_EVENTS = 10
_NAMES = ("order", "customer", "material", "node", "from", "to", "supplier", "plant", "recipe")
_FRAGILE = re.compile(r"0\d+|\d{12,}|\d+E\d+")
_NEXT_SENTENCE = re.compile(r"(?<=[^.]{4}\.) (?=[A-Z\d])")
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
    shown += _filtered(result.tables[DATA_READ]) + _for_programs(result)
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


def _filtered(account: pd.DataFrame) -> list[str]:
    by_keep = account[(account["finding"] == "rows left out") & (account["keep"] != "")]
    return [f"{row['sheet']}: left out {row['note']}" for row in by_keep.to_dict("records")]


def check_report(
    problems: Sequence[Problem],
    events: pd.DataFrame | None,
    account: Sequence[Entry],
    seconds: float,
) -> Report:
    """`events` is None where the input could not be read."""
    errors = sum(problem.severity == "error" for problem in problems)
    tally = f"{counted(errors, 'error')} and {counted(len(problems) - errors, 'warning')}."
    news = [] if events is None else _news(events, with_scenarios=True)
    return Report(
        "invalid" if errors else "ok",
        problems,
        [tally if problems else "No problems found.", *news, *_account(account)],
        seconds={"read": seconds},
        fields={
            "events": [] if events is None else events.to_dict("records"),
            "data_read": [asdict(entry) for entry in account],
        },
    )


def _account(account: Sequence[Entry]) -> list[str]:
    """A line for each sheet, then the proposed rows as a Mapping.csv would hold them."""
    lines = []
    for table in dict.fromkeys(entry.table for entry in account if entry.finding == "rows used"):
        own = [entry for entry in account if entry.table == table]
        used = next(entry for entry in own if entry.finding == "rows used")
        parts = [f"{counted(used.rows or 0, 'row')} used."]
        parts += [f"Left out: {e.note}" for e in own if e.finding == "rows left out"]
        parts += [
            f"Columns: {e.note}." for e in own if e.finding == "columns used" and "'" in e.note
        ]
        if unused := [f"'{e.heading}'" for e in own if e.finding == "column not used"]:
            parts.append(f"Not used: {listing(unused, 12)}.")
        parts += [f"No {label(e.column)}. {e.note}" for e in own if e.finding == "column missing"]
        name = table if used.sheet == table else f"{table}, from '{used.sheet}'"
        lines.append(f"- {name}: {' '.join(parts)}")
    if sheets := [f"'{entry.sheet}'" for entry in account if entry.finding == "sheet not used"]:
        lines.append(f"- Not used: {listing(sheets, 12)}.")
    lines = ["What was read (DataRead):", *lines] if lines else []
    proposed = [asdict(entry) for entry in account if entry.finding == "proposed mapping"]
    if proposed:
        rows = pd.DataFrame(proposed)[[column.name for column in TABLES[MAPPING].columns]]
        lines += ["Proposed rows for Mapping, to copy if they are right:"]
        lines += rows.to_csv(index=False).splitlines()
    return lines


def _for_programs(result: Result) -> list[str]:
    """Excel misreads some names when it opens a CSV file by a double click."""
    if result.saved is None or result.saved.suffix.lower() == ".xlsx":
        return []
    for table in (result.tables[name] for name in PLAN_TABLES):
        for column in (c for c in table if c in _NAMES):
            for name in table[column].unique():
                if isinstance(name, str) and (not name.isascii() or _FRAGILE.fullmatch(name)):
                    return [
                        "The CSV files are for programs. Opened by a double click, Excel may "
                        f"garble names such as '{name}': to read them there, save as .xlsx."
                    ]
    return []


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
    if beyond := int(figures["orders_left_out"]):
        lines.append(f"Left out, as due after the plan ends: {counted(beyond, 'order line')}.")
    if changes := len(result.tables["Changes"]):
        lines.append(f"{counted(changes, 'change')} from the accepted plan.")
    meeting = (call_lines, _costliest, bridge_lines, action_lines)
    return [*lines, *(line for part in meeting for line in part(result))]


def _costliest(result: Result) -> list[str]:
    """The orders that are not on time, those with one outcome and one cause together. The rest of
    their reasons is shown only where they all share it."""
    orders, calls = result.tables["OrderPlan"], result.tables["Calls"]
    hurt = orders[orders["status"] != "on time"].sort_values("penalty", ascending=False)
    told = dict(zip(calls["line"], calls["reason"], strict=True))
    hurt = hurt.assign(reason=[told.get(line, "") for line in hurt["line"]])
    causes = hurt["reason"].map(lambda reason: _NEXT_SENTENCE.split(reason)[0])
    groups = [alike for _, alike in hurt.groupby([hurt["status"], causes], sort=False)]
    groups.sort(key=lambda alike: -alike["penalty"].sum())
    lines = []
    for alike in groups[:MOST_REASONS]:
        names, first = list(dict.fromkeys(alike["order"])), alike.iloc[0]
        reason = first["reason"] if alike["reason"].nunique() == 1 else causes[alike.index[0]]
        reason = _of_each(reason) if len(names) > 1 else reason
        lines.append(f"- {first['status'].capitalize()}: {listing(names, 2)}. {reason}".strip())
    if rest := sum(map(len, groups[MOST_REASONS:])):
        lines.append(f"- Calls has {counted(rest, 'more line')}.")
    return lines


def _of_each(reason: str) -> str:
    """A reason speaks of one order, as `it`."""
    if reason.startswith("It "):
        return f"Each {reason.removeprefix('It ')}"
    speaks_of_one = re.search(r"\b(?:[Ii]t|[Ii]ts)\b", reason)
    return f'Calls says of each: "{reason}"' if speaks_of_one else reason


def _quality(result: Result) -> str:
    if result.gap is None:
        return "A valid plan, stopped before anything was proven about the best one."
    if result.status == "optimal":
        return f"Optimal: proven within {result.gap:.2%} of the best possible."
    cause = "Stopped on request" if result.stopped else "Not proven best"
    return f"{cause}: a valid plan, within {result.gap:.2%} of the best possible."
