"""The orders that a hedged plan misses, scenario by scenario."""

from collections.abc import Mapping, Sequence

import pandas as pd

from scxl.common.wording import listing, sentence
from scxl.network.scenario_tree import ScenarioTree
from scxl.results.frames import frame_of_rows
from scxl.results.result import Result
from scxl.studies.fields import column_names, with_columns
from scxl.studies.hedge.tables import RISKS
from scxl.studies.outcomes import ORDER_COLUMNS, orders_by_line, outcomes_by_scenario


def risks_table(tree: ScenarioTree, plans: Sequence[Result]) -> pd.DataFrame:
    network, headers = tree.network, column_names(tree.names, [RISKS])
    orders, rows = {plan.scenario: orders_by_line(plan) for plan in plans}, []
    missed = [
        {line for line, order in own.items() if order["status"] != "on time"}
        for own in orders.values()
    ]
    for line in sorted(set().union(*missed)):
        order, words = outcomes_by_scenario(network, line, orders)
        risk = float(tree.probabilities @ [line in own for own in missed])
        named = {headers[name]: said for name, said in words.items()} | {"note": _in_short(words)}
        rows.append({**{column: order[column] for column in ORDER_COLUMNS}, "risk": risk, **named})
    rows.sort(key=lambda row: (-round(row["risk"], 9), row["due"]))
    return frame_of_rows(with_columns(RISKS, headers.values()), rows, network.settings)


def _in_short(outcomes: Mapping[str, str]) -> str:
    """`Late by 2 days in 'long'.`"""
    where: dict[str, list[str]] = {}
    for name, said in outcomes.items():
        where.setdefault(said, []).append(f"'{name}'")
    if len(where) == 1:
        return sentence(f"{next(iter(where))} in every case")
    missed = [f"{said} in {listing(own, 2)}" for said, own in where.items() if said != "on time"]
    return sentence("; ".join(missed))
