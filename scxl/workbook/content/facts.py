"""The words and figures at the top of the dashboard."""

from collections import Counter
from collections.abc import Sequence
from datetime import datetime

from scxl.common.problems import Problem
from scxl.common.wording import amount, counted, listing
from scxl.network.days import lasting
from scxl.network.network import Network
from scxl.network.scenario import Scenario
from scxl.results.meeting.counts import order_count
from scxl.results.result import Result
from scxl.schema.results import COST_LINES
from scxl.schema.settings import BASELINE, Settings
from scxl.workbook import names
from scxl.workbook.blocks import Block, Value
from scxl.workbook.content import words
from scxl.workbook.content.bridge import bridge_amounts, bridge_block
from scxl.workbook.content.costs import cost_rows
from scxl.workbook.content.events import sentences
from scxl.workbook.content.picture import disruptions_of, new_arrivals, new_orders
from scxl.workbook.content.series import periods_per_point
from scxl.workbook.content.tables import cell
from scxl.workbook.content.words import NOTHING, clipped, money

FACTS = "scxl_facts"
AT_RISK = "scxl_at_risk"
"""A header, then MOST_AT_RISK rows: orders, or problems where there is no plan."""
COSTS = "scxl_costs"
"""Columns: the group of costs, this plan's, the baseline's. Only release 1 has this chart."""
MOST_AT_RISK = {1: 8, 2: 5}
"""By release. Five leave room for the network on the printed page."""
TILES = ("profit", "cost", "on_time", "at_risk")
_KEYS = (
    *("stamp", "tone", "headline", "detail", "baseline"),
    *(f"{tile}{part}" for tile in TILES for part in ("_label", "", "_note")),
    *("list_title", "list_note", "costs_note", "late_note", "picture_note", "curves_note"),
)
_NO_PLAN = {
    "invalid": "No plan: the inputs have errors.",
    "infeasible": "No plan can keep all the hard rules.",
    "no_plan": "No plan: the work stopped before one was found.",
}
_REASON_LENGTH, _DETAIL_LENGTH = 230, 380
_WITHIN_GAP = "less than the gap: may be no real change"
_MISSED = ("late", "short", "cancelled", "unfilled")
Facts = dict[str, Value]


def fact_blocks(
    network: Network | None,
    scenario: Scenario | None,
    result: Result,
    baseline: Result | None,
    made: datetime | None,
    picture_note: str,
    release: int,
) -> list[Block]:
    """`made` is None where nothing has been planned yet."""
    settings = network.settings if network else None
    facts: Facts = {
        "baseline": "Baseline" if baseline and baseline.has_plan else "No baseline",
        "profit_label": words.with_currency("Profit", settings),
        "cost_label": words.with_currency("Profit lost against baseline", settings),
        "on_time_label": "Orders on time",
        "at_risk_label": "Orders at risk",
        "picture_note": picture_note,
        **dict.fromkeys(TILES, NOTHING),
    }
    most = MOST_AT_RISK[release]
    if made:
        named = f"Scenario: {clipped(result.scenario, 50)}" if result.scenario else ""
        facts["stamp"] = words.stamp(made, named, words.horizon(settings) if settings else "")
    if scenario and result.has_plan:
        facts |= _plan(result, release) | _against(result, baseline)
        if release > 1:
            facts |= _real_cost(result, baseline, settings)
        facts |= _captions(scenario, result, release) | _detail(scenario, result, release)
        listed = _orders(scenario.network.settings, result, most)
    else:
        facts |= _no_plan(result, planned=made is not None)
        listed = _problems(result.problems, most)
    return [
        words.facts_block(FACTS, names.CHART_DATA, 1, _KEYS, facts),
        Block(AT_RISK, names.CHART_DATA, 1, 4, words.padded(listed, most + 1, 7)),
        bridge_block(result)
        if release > 1
        else Block(COSTS, names.CHART_DATA, 1, 12, cost_rows(result, baseline)),
    ]


def _plan(result: Result, release: int) -> Facts:
    orders, figures = result.tables["OrderPlan"], result.figures
    risky = orders[orders["status"] != "on time"]
    noun = "order" if order_count(orders) == len(orders) else "order line"
    count = Counter(risky["status"])
    kinds = [f"{count[kind]:,} {kind}" for kind in _MISSED if count[kind]]
    headline = "Every order is delivered on time." if len(orders) else "No order is due."
    served = _forecast_served(result)
    headline += f" {served} of the forecast is served." * bool(served)
    note = "None: there is no customer to call."
    if kinds:
        headline = f"{len(risky):,} of {counted(len(orders), noun)} will not be on time: "
        headline += f"{listing(kinds)}."
        note = "The OrderPlan sheet lists every order."
        if release > 1:
            note = "The Calls sheet has them all, by customer."
        if len(risky) > MOST_AT_RISK[release]:
            note = f"{MOST_AT_RISK[release]} of {len(risky):,}, the worst of each kind. {note}"
    lines = f"{counted(len(risky), 'line')}, " if len(risky) > order_count(risky) else ""
    customers = counted(risky["customer"].nunique(), "customer")
    whole = counted(len(orders), noun)
    if served:  # The tile's label has the noun, and a longer note shrinks past reading.
        whole = f"{len(orders):,}; {served} of the forecast served"
    return {
        "tone": "warn" if kinds or result.status == "feasible" else "good",
        "headline": headline,
        "profit": cell(result.profit),
        "profit_note": f"on revenue of {money(figures['revenue'])}{_priority_cost(result)}",
        "on_time": _floored(1 - len(risky) / len(orders)) if len(orders) else NOTHING,
        "on_time_note": f"{len(orders) - len(risky):,} of {whole}",
        "on_time_label": f"{noun.capitalize()}s on time",
        "at_risk": order_count(risky),
        "at_risk_note": f"{lines}for {customers}" if kinds else "",
        "list_title": "Orders at risk",
        "list_note": note,
    }


def _forecast_served(result: Result) -> str:
    demand, delivered = (result.figures.get(f"forecast_{part}") for part in ("demand", "delivered"))
    if not demand:
        return ""
    return f"{_floored(round((delivered or 0) / demand, 6)):.1%}"


def _priority_cost(result: Result) -> str:
    cost = cell(result.figures.get("priority_cost"))
    return f"; priorities cost {money(cost)}" if isinstance(cost, int | float) and cost else ""


def _detail(scenario: Scenario, result: Result, release: int) -> Facts:
    """Release 1's dashboard has no other place for the events' sentences."""
    rest = f"{_quality(result)} {_left_out(result)}"
    news = " ".join(sentences(result.tables.get("Events"))) if release == 1 else ""
    if (
        not news
        or len(news + rest) >= _DETAIL_LENGTH
        or new_orders(scenario)
        or new_arrivals(scenario)
    ):
        news = _events(scenario)
    return {"detail": clipped(f"{news} {rest}", _DETAIL_LENGTH)}


def _floored(share: float) -> float:
    """One late order in thousands must not show as 100.0%."""
    return share if share == 1 else min(share, 0.999)


def _events(scenario: Scenario) -> str:
    acting = [row for rows in disruptions_of(scenario).values() for row in rows]
    events = list(dict.fromkeys(clipped(row.name or row.what, 40) for row in acting))
    if added := new_orders(scenario):
        events.append(counted(len(added), "new order"))
    if arrivals := new_arrivals(scenario):
        events.append(counted(len(arrivals), "new arrival"))
    return f"Planned with: {listing(events)}." if events else "Nothing is disrupted."


def _quality(result: Result) -> str:
    gap = cell(result.gap)
    if not isinstance(gap, int | float):
        return "Not proven best: this plan is valid, but a better one may exist."
    close = f"within {max(gap, 1e-4):.2%} of the best possible"
    if result.status == "feasible":
        return f"Not proven best: this plan is valid, and {close}."
    return "This is the best possible plan." if gap < 1e-7 else f"This plan is {close}."


def _left_out(result: Result) -> str:
    figures = result.figures
    nouns = {"orders_left_out": "order", "pipeline_left_out": "pipeline row"}
    beyond = [
        counted(int(figures[item]), noun) for item, noun in nouns.items() if figures.get(item)
    ]
    return f"Left out, as beyond the horizon: {listing(beyond)}." if beyond else ""


def _against(result: Result, baseline: Result | None) -> Facts:
    if result.scenario == BASELINE:
        return {"cost": 0, "cost_note": "this is the baseline"}
    if baseline is None:
        return {"cost_note": "the baseline was not planned"}
    if baseline.profit is None or result.profit is None:
        return {"cost_note": "the baseline has no plan"}
    cost = round(baseline.profit - result.profit, 6)
    note = f"the baseline earns {money(baseline.profit)}"
    if cost and abs(cost) <= _slack(result, baseline):
        note = _WITHIN_GAP
    elif cost < 0:
        note = f"a gain: {note}"
    return {"cost": cost, "cost_note": note}


def _slack(*plans: Result) -> float:
    return max((plan.bound or 0) - (plan.profit or 0) for plan in plans)


def _real_cost(result: Result, baseline: Result | None, settings: Settings | None) -> Facts:
    """What the news costs in cash and stock. Notional penalties are named beside it."""
    amounts = bridge_amounts(result)
    if not amounts or baseline is None or result.scenario == BASELINE:
        return {}
    real, notional = amounts["cash_and_stock"], amounts["notional_change"]
    note = "against the baseline"
    if real and max(abs(real), abs(real + notional)) <= _slack(result, baseline):
        note = _WITHIN_GAP
    elif notional:
        note = f"notional penalties {'add' if notional < 0 else 'fall by'} {money(abs(notional))}"
    label = f"{'Gain' if real > 0 else 'Cost'} in cash and stock"
    return {
        "cost_label": words.with_currency(label, settings),
        "cost": abs(real),
        "cost_note": note,
    }


def _money_note(result: Result, release: int) -> str:
    if release == 1:
        total = sum(result.figures.get(line.name) or 0 for line in COST_LINES)
        return f"{money(total)} in all. Summary has each line."
    if result.tables["Bridge"].empty:
        return "There is no plan of the baseline to compare with."
    return "The Bridge sheet explains each step."


def _captions(scenario: Scenario, result: Result, release: int) -> Facts:
    figures, step = result.figures, periods_per_point(scenario.periods)
    amounts = [
        f"{amount(figures[f'{kind}_quantity'])} {kind}"
        for kind in ("late", "lost", "cancelled", "unfilled")
        if figures.get(f"{kind}_quantity")
    ]
    settings = scenario.network.settings
    averaged = f" Each point covers {lasting(settings, step)}." if step > 1 else ""
    each = lasting(settings, 1).removeprefix("1 ")
    late = f"Units in all: {listing(amounts)}.{averaged}" if amounts else ""
    if release == 1 and figures.get("lost_quantity"):
        late += " Lost units are drawn as cancelled."
    return {
        "costs_note": _money_note(result, release),
        "late_note": late or "Nothing is late or cancelled.",
        "curves_note": f"Units per {each}. Pick a site and material in a yellow cell.{averaged}",
    }


def _no_plan(result: Result, *, planned: bool) -> Facts:
    facts: Facts = dict.fromkeys(("costs_note", "late_note", "curves_note"), "No plan to show.")
    if not planned:
        return facts | {
            "headline": "No plan yet.",
            "detail": "Fill in the blue sheets, then click Re-plan. The Start sheet says how.",
            "list_title": "Orders at risk",
            "list_note": "No plan to show.",
        }
    errors = [problem for problem in result.problems if problem.severity == "error"]
    first = [*errors, *result.problems][:1]
    advice = "Raise the time limit in Settings and plan again."
    return facts | {
        "tone": "bad",
        "headline": _NO_PLAN[result.status],
        "detail": clipped(str(first[0]), _DETAIL_LENGTH) if first else advice,
        "list_title": "What stands in the way",
        "list_note": "The Problems sheet has the full list." if first else advice,
    }


def _orders(settings: Settings, result: Result, most: int) -> list[list[Value]]:
    """Those never delivered come first, then those that cost most; like orders take turns."""
    orders = result.tables["OrderPlan"]
    risky = orders[orders["status"] != "on time"]
    if risky.empty:
        return []
    worst = risky.assign(late=risky["status"] == "late").sort_values(
        ["late", "penalty", "quantity"], ascending=[True, False, False], kind="stable"
    )
    turn = worst.groupby(["customer", "material", "status"]).cumcount()
    worst = worst.assign(turn=turn).sort_values("turn", kind="stable")
    rows: list[list[Value]] = [
        ["Order", "Customer", "Material", "Quantity", "Due", "Outcome", "Why"]
    ]
    for order in worst.head(most).to_dict("records"):
        outcome = order["status"]
        if outcome == "late":
            outcome = f"late by {lasting(settings, int(order['periods_late']))}"
        subject = [clipped(order[name], 36) for name in ("order", "customer", "material")]
        due, reason = words.when(settings, order["due"]), clipped(order["reason"], _REASON_LENGTH)
        rows.append([*subject, amount(order["quantity"]), due, outcome, reason])
    return rows


def _problems(problems: Sequence[Problem], most: int) -> list[list[Value]]:
    rows: list[list[Value]] = [
        [p.table, p.cell, None, None, None, p.severity, clipped(p.message, _REASON_LENGTH)]
        for p in sorted(problems, key=lambda p: p.severity != "error")[:most]
    ]
    return [["Sheet", "Cell", None, None, None, "Severity", "Problem"], *rows] if rows else []
