"""Which hard rules conflict, by how much, and what to type to get a plan.

The findings come from one plan that breaks the rules least, so following all the advice together
always leaves at least that plan.
"""

import math
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from scxl.common.problems import Problem
from scxl.common.wording import amount, listing
from scxl.model.elastic import build_elastic
from scxl.model.rules import flows, stock
from scxl.network.describing import describe, moment, stretch
from scxl.network.scenario import Scenario
from scxl.results.explain.limits import Limit, because, full
from scxl.results.orders import outcomes
from scxl.solve.clock import Clock
from scxl.solve.duals import LIMITS, DualValues
from scxl.solve.solution import Solution
from scxl.solve.solver import ModelSolver

MOST_OF_A_KIND = 5
MOST_LIMITS = 3
OUT_OF_TIME = (
    "The hard rules conflict, and time ran out before the cause was found. Allow more time, or "
    "fill in end_penalty, late_penalty and shortfall_penalty in Settings."
)


def conflicts(scenario: Scenario, clock: Clock) -> list[Problem]:
    solver = ModelSolver(build_elastic(scenario))
    solver.add_switches(clock, for_profit=False)
    incumbent = solver.begin(gap=0.01, floor=0.0)
    with clock.branch(share=0.8) as searching:
        solver.search(searching)
    if incumbent.x is None:
        return [scenario.network.setting_problem("error", "time_limit", OUT_OF_TIME)]
    least = solver.solution(incumbent.x)
    found = []
    for needs_a_penalty in (_orders, _end_stock, _safety_stock):
        found += _few(list(needs_a_penalty(scenario, least)))
    for needs_a_figure in (_commitments, _overflows, _refusals):
        found += needs_a_figure(scenario, least)
    if not found:
        message = (
            "The hard rules conflict by less than the solver can measure. Fill in end_penalty "
            "and shortfall_penalty in Settings, or round figures that have many decimals."
        )
        return [scenario.network.setting_problem("error", "end_penalty", message)]
    return found + _limits(scenario, least, DualValues(solver, least, clock, idle=True))


def _few(problems: list[Problem]) -> list[Problem]:
    """The rest of a long list becomes one message that still names every cell."""
    if len(problems) <= MOST_OF_A_KIND + 1:
        return problems
    rest = problems[MOST_OF_A_KIND:]
    cells = listing([f"{problem.table}!{problem.cell}" for problem in rest], 200)
    message = f"{len(rest):,} more rows conflict in the same way and need the same fix: {cells}."
    return [*problems[:MOST_OF_A_KIND], Problem("error", rest[0].table, rest[0].cell, message)]


def _by_row(least: Solution, name: str) -> dict[int, dict[int, float]]:
    found: dict[int, dict[int, float]] = defaultdict(dict)
    for row, period, value in least.nonzero(name):
        found[row][period] = value
    return found


def _rounded(value: float, *, up: bool) -> str:
    """To the safe side, so that the figure works as typed."""
    step = 10.0 ** min(math.floor(math.log10(value)) - 3, 0) if value > 0 else 1.0
    steps = math.ceil(value / step - 1e-7) if up else math.floor(value / step + 1e-7)
    return f"{max(steps, 0) * step:.10g}"


def _orders(scenario: Scenario, least: Solution) -> Iterator[Problem]:
    for order, outcome in zip(scenario.orders, outcomes(least), strict=True):
        hard = math.isinf(order.late_penalty[0]) and math.isinf(order.cancel_penalty)
        in_time = sum(quantity for period, quantity in outcome.deliveries if period == order.first)
        if not hard or order.quantity - in_time <= 20 * least.dust:
            continue
        if order.row.firm:
            column, kind = "firm", "is firm"
            fix = "Set firm to no, and make sure it has a late penalty"
        else:
            column, kind = "late_penalty", "may not be late, as it has no late penalty"
            fix = "Give it a late penalty, in that column or in Settings"
        message = (
            f"Order {order.name} ({describe(order.row)}) {kind}, but is short by "
            f"{amount(order.quantity - in_time)}: only {amount(in_time)} of "
            f"{amount(order.quantity)} can be delivered in "
            f"{moment(scenario.network.settings, order.first)}. {fix}."
        )
        yield scenario.network.problem("error", order.row, column, message)


def _end_stock(scenario: Scenario, least: Solution) -> Iterator[Problem]:
    network, (targets, penalties) = scenario.network, scenario.end_terms()
    closing = least.series("stock", len(targets))[:, -1]
    for k in np.flatnonzero(np.isinf(penalties) & (np.abs(closing - targets) > least.dust)):
        fault = "rebuilt: it is short" if closing[k] < targets[k] else "run down: it is over"
        message = (
            f"The stock of {describe(network.inventory[k])} must end at {amount(targets[k])}, but "
            f"cannot be {fault} by {amount(abs(closing[k] - targets[k]))}. Give it an end penalty, "
            "in that column or in Settings."
        )
        yield network.problem("error", network.inventory[k], "end_penalty", message)


def _safety_stock(scenario: Scenario, least: Solution) -> Iterator[Problem]:
    network, hard = scenario.network, np.isinf(scenario["Inventory.shortfall_penalty"])
    missing = (stock.reserve(scenario) - least.series("stock", len(hard))) * hard
    for k in np.flatnonzero(missing.max(axis=1) > least.dust):
        periods = np.flatnonzero(missing[k] > least.dust) + 1
        message = (
            f"The safety stock of {describe(network.inventory[k])} cannot be kept in "
            f"{stretch(network.settings, periods)}: it is short by up to "
            f"{amount(missing[k].max())}. Give it a shortfall penalty, in that column or in "
            "Settings."
        )
        yield network.problem("error", network.inventory[k], "shortfall_penalty", message)


def _commitments(scenario: Scenario, least: Solution) -> Iterator[Problem]:
    network = scenario.network
    for name, table in flows.TABLE_OF.items():
        what = f"{table}.committed"
        for k, missed in _by_row(least, f"{name}_missed").items():
            row = network.rows_of(table)[k]
            possible = min(scenario[what][k, t - 1] - short for t, short in missed.items())
            message = (
                f"The commitment on {describe(row)} cannot be met in "
                f"{stretch(network.settings, missed)}{because(scenario, what, k, missed)}: it is "
                f"short by up to {amount(max(missed.values()))}. Lower it to "
                f"{_rounded(possible, up=False)}{_how(scenario, what, k)}."
            )
            yield network.problem("error", row, "committed", message)
    for k, missed in _by_row(least, "used_missed").items():
        message = (
            f"Work under way holds {describe(network.resources[k])} in "
            f"{stretch(network.settings, missed)}, but its minimum use cannot be reached: it is "
            f"short by up to {amount(max(missed.values()))}. Lower it to 0"
            f"{_how(scenario, 'Resources.min_use', k)}."
        )
        yield network.problem("error", network.resources[k], "min_use", message)
    for k, _, short in least.nonzero("open_window_missed"):
        window = network.open_windows[k]
        message = (
            f"The open purchase window for {describe(window)} cannot reach its minimum: it is "
            f"short by {amount(short)}. Clear its min_purchase."
        )
        yield network.problem("error", window, "min_purchase", message)


def _how(scenario: Scenario, what: str, position: int) -> str:
    if (what, position) in scenario.events:
        return f" in those periods, with a last row in Disruptions that sets {what}"
    return ""


def _overflows(scenario: Scenario, least: Solution) -> Iterator[Problem]:
    network = scenario.network
    for name in ("stock", "stored"):
        for k, over in _by_row(least, f"{name}_overflow").items():
            limit = Limit(name, k)
            needed = max(scenario[limit.what][k, t - 1] + extra for t, extra in over.items())
            message = (
                f"The {limit.subject(scenario)} overflows by up to {amount(max(over.values()))} in "
                f"{stretch(network.settings, over)}{because(scenario, limit.what, k, over)}"
                f"{_arrivals(scenario, limit, min(over))}. Raise its capacity to "
                f"{_rounded(needed, up=True)}{_how(scenario, limit.what, k)}."
            )
            yield network.problem("error", limit.row(scenario), "capacity", message)


def _arrivals(scenario: Scenario, limit: Limit, period: int) -> str:
    network, store = scenario.network, vars(limit.row(scenario))
    landing = [
        f"{amount(goods.quantity)} of {goods.material}"
        + (f" (Pipeline!{cell})" if (cell := network.cell(goods, "quantity")) else "")
        for goods in network.pipeline
        if (goods.node, max(goods.arrives, 1)) == (store["node"], period)
        and store.get("material", goods.material) == goods.material
    ]
    return f", as {listing(landing)} arrives" if landing else ""


def _refusals(scenario: Scenario, least: Solution) -> Iterator[Problem]:
    network, stock_points = scenario.network, least.data.layout.stock_points
    customers = {node.node for node in network.nodes if node.type == "customer"}
    refused = {
        (stock_point, period): value for stock_point, period, value in least.nonzero("refused")
    }
    for goods in reversed(network.pipeline):
        place = (stock_points.get((goods.node, goods.material), -1), max(goods.arrives, 1))
        excess = min(refused.get(place, 0.0), goods.quantity)
        if excess <= least.dust:
            continue
        refused[place] -= excess
        if goods.node in customers:
            fault, other = "is more than the customer is owed or can take then", "arrive later"
        else:
            fault, other = "can neither stay there nor move on", "stay, with a row in Inventory"
        message = (
            f"Of the {amount(goods.quantity)} of {describe(goods)} that arrives in "
            f"{moment(network.settings, place[1])}, {amount(excess)} {fault}. Lower the quantity "
            f"to {goods.quantity - excess:.12g}, or let it {other}."
        )
        yield network.problem("error", goods, "quantity", message)


def _limits(scenario: Scenario, least: Solution, duals: DualValues) -> list[Problem]:
    """The other side of the conflict: the capacities that would ease it most."""
    at_limit = full(least)
    found: list[Problem] = []
    worth = {name: duals.of_capacity(name) for name in LIMITS if name not in ("stock", "stored")}
    ranked = sorted(
        (-row.sum(), name, k) for name in worth for k, row in enumerate(worth[name]) if row.any()
    )
    for _, name, k in ranked[: 4 * MOST_LIMITS]:
        periods = np.flatnonzero((worth[name][k] > 1e-9) & at_limit[name][k]) + 1
        if len(found) < MOST_LIMITS and (duals.measure(name, k, periods) or 0) > 1e-6:
            limit = Limit(name, k)
            binding = limit.binding(scenario, periods)
            message = f"Part of the conflict: {binding}. More there would ease it."
            column = limit.what.partition(".")[2]
            found.append(scenario.network.problem("warning", limit.row(scenario), column, message))
    return found
