"""Accepting and rolling the periods that all scenarios of a hedge share."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from typing import TypeVar

import pandas as pd

from scxl.common.cells import Cell
from scxl.common.problems import Refusal, has_errors, refusal
from scxl.common.wording import counted
from scxl.inputs.checks.odds import odds_problems
from scxl.network import days
from scxl.network.expansion import expand
from scxl.network.network import Network
from scxl.network.scenario import scenario_name
from scxl.network.scenario_tree import ScenarioTree
from scxl.results.result import Result
from scxl.schema.rows import Action, Arrival, Order
from scxl.studies.hedge.listing import NOW, checked_plans, plan_from
from scxl.studies.outcomes import records
from scxl.studies.roll.news import written_in
from scxl.studies.roll.next_input import roll_lengths, roll_network
from scxl.studies.roll.odds import rolled_odds

Tagged = TypeVar("Tagged", Order, Arrival)
"""A row that may belong to one scenario."""


def shared_actions(decisions: pd.DataFrame) -> tuple[Action, ...]:
    """The steps before the first news, as an accepted plan."""
    now = decisions[decisions["case"] == NOW]
    if now.empty:
        raise refusal(
            "That hedge has no step before its first news, so there is nothing to accept. Plan the "
            "scenario that has come true."
        )
    now = now[now["scenario"] == now["scenario"].iloc[0]]
    return tuple(
        Action(
            action=row["action"],
            period=int(row["period"]),
            node=row["from"] or row["to"],
            to=row["to"] if row["action"] == "ship" else None,
            mode=row["mode"] or None,
            item=row["item"],
            order=row["order"] or None,
            quantity=float(row["quantity"]),
        )
        for row in records(now[now["action"].isin(("ship", "run", "deliver", "cancel"))])
    )


def roll_hedge(
    network: Network, decisions: pd.DataFrame, scenario: str | None, periods: Cell, extend: Cell
) -> tuple[Network, Result]:
    """The next input, and one of the plans that led to it. Raises Refusal.

    With a `scenario`, that one has come true. Without, all of them stay open.
    """
    if scenario:
        plan = plan_from(network, decisions, scenario_name(network, scenario))
        return roll_network(network, plan, periods, extend=extend), plan
    if has_errors(faults := odds_problems(network)):
        raise Refusal(*faults)
    plans = checked_plans(network, decisions)
    tree, (done, _) = ScenarioTree(network), roll_lengths(network, periods, extend)
    if done > tree.shared_periods:
        raise refusal(
            f"The scenarios share {counted(tree.shared_periods, 'period')}, and their plans part "
            f"{days.on(network.settings, tree.shared_periods + 1)}. Roll no further than that, and "
            "then plan the scenario that has come true."
        )
    alone, lead = replace(network, odds=()), tree.names[tree.likeliest()]
    rolled = {
        name: roll_network(alone, _undecided(plan, done), periods, extend=extend).as_typed()
        for name, plan in plans.items()
    }
    following = _merged(network, rolled, lead)
    kept = network.settings.scenario if network.settings.scenario in following.scenarios else None
    still_shared = tree.shared_periods - done
    following = replace(
        following,
        settings=replace(following.settings, scenario=kept),
        accepted=tuple(act for act in following.accepted if act.period <= still_shared),
    )
    return expand(replace(following, odds=rolled_odds(network, following, lead, done))), plans[lead]


def _undecided(plan: Result, done: int) -> Result:
    """A roll closes every cancelled order, but a hedge decides on each only when it falls due."""
    orders = plan.tables["OrderPlan"]
    later = (orders["status"] == "cancelled") & (orders["due"] > done)
    reopened = orders.assign(status=orders["status"].mask(later, "unfilled"))
    return replace(plan, tables={**plan.tables, "OrderPlan": reopened})


def _merged(network: Network, rolled: Mapping[str, Network], lead: str) -> Network:
    """One input from that of each scenario. A roll writes a scenario's news into Orders and
    Pipeline, so where those rows differ, each scenario gets its own."""
    first = rolled[lead]
    news = [
        row for row in first.disruptions if row in rolled.get(row.scenario or "", first).disruptions
    ]
    for name, own in rolled.items():
        news += [row for row in own.disruptions if row.scenario == name and row not in news]
    # Scenarios that Odds does not list take their goods and orders from the one with least news.
    donor = min(rolled, key=lambda name: (len(written_in(network, name)), name != lead))
    others = [name for name in network.scenarios if name not in rolled]
    return replace(
        first,
        disruptions=tuple(news),
        orders=_by_scenario({n: own.orders for n, own in rolled.items()}, donor, others),
        pipeline=_by_scenario({n: own.pipeline for n, own in rolled.items()}, donor, others),
    )


def _by_scenario(
    versions: Mapping[str, tuple[Tagged, ...]], donor: str, others: list[str]
) -> tuple[Tagged, ...]:
    common = Counter(row for row in versions[donor] if row.scenario is None)
    for rows in versions.values():
        common &= Counter(rows)
    merged: list[Tagged] = []
    for name, rows in ({donor: versions[donor]} | dict(versions)).items():
        left, homes = common.copy(), [name, *others] if name == donor else [name]
        for row in rows:
            if left[row]:
                left[row] -= 1
                merged += [row] * (name == donor)
            elif row.scenario is None:
                merged += [replace(row, scenario=s) for s in homes]
            elif row.scenario == name or (name == donor and row.scenario not in versions):
                merged.append(row)
    return tuple(merged)
