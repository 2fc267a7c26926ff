"""The Bridge, Actions and Calls of a plan in a few lines, and as members of its JSON."""

from collections import Counter
from typing import Any

from scxl.common.wording import counted, listing
from scxl.results.meeting.answers import NO_PLAN
from scxl.results.meeting.counts import orders_and_lines
from scxl.results.result import Result

MOST_ACTIONS = 3


def meeting_fields(result: Result) -> dict[str, Any]:
    """Actions and Calls may be long, so they are only counted."""
    bridge, figures = result.tables["Bridge"], result.figures
    return {
        "bridge": bridge[["item", "step", "kind", "amount"]].to_dict("records"),
        **{
            name.lower(): len(result.tables[name]) if result.has_plan else None
            for name in ("Actions", "Calls")
        },
        **{i: figures.get(i) for i in ("actions_against", "affected_orders", "affected_customers")},
    }


def call_lines(result: Result) -> list[str]:
    calls = result.tables["Calls"]
    customers = list(dict.fromkeys(calls["customer"]))
    if not customers:
        return []
    whom = f"{listing(customers)} about {orders_and_lines(calls)}"
    if result.status == "optimal":
        return [f"Call {whom}."]
    return [f"Read the warnings before you call {whom}: a better plan may serve some of them."]


def bridge_lines(result: Result) -> list[str]:
    bridge = result.tables["Bridge"]
    if bridge.empty:
        return ["No plan was found for the baseline, so there is no Bridge."]
    rows = [row for row in bridge.to_dict("records") if row["amount"] or row["kind"] == "profit"]
    calm = [-row["amount"] for row in rows if row["kind"] == "note"]
    notes = [f"The plan gives up {cost:,.2f} of profit to change fewer rows." for cost in calm]
    rows = [row for row in rows if row["kind"] != "note"]
    if all(row["kind"] == "profit" for row in rows):
        return notes
    lines = []
    for row in rows:
        figure = f"{row['amount']:,.2f}" if row["kind"] == "profit" else f"{row['amount']:+,.2f}"
        indent = {"profit": "", "subtotal": "= ", "memo": "= "}.get(row["kind"], "  ")
        lines.append((figure, indent + row["step"]))
    width = max(len(figure) for figure, _ in lines)
    return [f"{figure:>{width}}  {words}" for figure, words in lines] + notes


def action_lines(result: Result) -> list[str]:
    actions, against = result.tables["Actions"], result.figures.get("actions_against")
    if actions.empty:
        return []
    roles = listing([f"{n:,} for {role}" for role, n in sorted(Counter(actions["role"]).items())])
    scope = "in the whole plan" if against == NO_PLAN else f"against the {against}"
    first = ", starting with" if len(actions) > MOST_ACTIONS else ""
    return [
        f"{counted(len(actions), 'action')} {scope} ({roles}){first}:",
        *(f"- {sentence}" for sentence in actions["sentence"].head(MOST_ACTIONS)),
    ]
