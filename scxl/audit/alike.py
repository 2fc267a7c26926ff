"""Checks that the plans of a hedge use no news before its day."""

from collections import defaultdict
from collections.abc import Mapping
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from scxl.audit.findings import Findings, differs
from scxl.audit.terms.told_apart import Timeline
from scxl.common.problems import Problem
from scxl.network.network import Network

Tables = Mapping[str, pd.DataFrame]
_Decision = tuple[Any, ...]
"""A period, a table, and the names that its row has."""

_DECIDED = {
    "Purchases": ("supplier", "material", "quantity"),
    "Runs": ("plant", "recipe", "quantity"),
    "Shipments": ("from", "to", "mode", "material", "quantity"),
    "Disposals": ("node", "material", "quantity"),
    "ForecastPlan": ("customer", "material", "delivered"),
}


def audit_alike(network: Network, plans: Mapping[str, Tables]) -> list[Problem]:
    """`plans` are by scenario of Odds. An error for the first two that act differently before
    they are told apart; none if all is well."""
    timelines = [Timeline(network, row) for row in network.odds]
    decided = [_decisions(network, plans[row.scenario]) for row in network.odds]
    every = sorted({key for own in decided for key in own}, key=lambda key: (key[0], str(key)))
    amounts = np.array([[own.get(key, 0.0) for key in every] for own in decided])
    periods, findings = np.array([key[0] for key in every]), Findings()
    scale = 0.1 * float(np.median(amounts.max(axis=0))) if every else 0.0
    for a, b in combinations(range(len(timelines)), 2):
        apart = timelines[a].told_apart(timelines[b])
        early = differs(amounts[a], amounts[b], scale) & (periods < apart)
        if early.any():
            at = int(np.argmax(early))
            period, table, *names = every[at]
            findings.add(
                "Odds",
                f"'{network.odds[a].scenario}' and '{network.odds[b].scenario}' differ in {table} "
                f"before they are told apart in period {apart} "
                f"({' / '.join(map(str, filter(None, names)))}, period {period}; "
                f"{amounts[a, at]:.10g} against {amounts[b, at]:.10g})",
            )
            break
    return findings.problems


def _decisions(network: Network, tables: Tables) -> dict[_Decision, float]:
    found: dict[_Decision, float] = defaultdict(float)
    for table, columns in _DECIDED.items():
        for period, *names, amount in _rows(tables[table], "period", *columns):
            found[period, table, *names] += amount
    orders = {}
    for line, status, due, *names in _rows(
        tables["OrderPlan"], "line", "status", "due", "customer", "material"
    ):
        # An order that is typed once for each scenario stands on another line in each.
        own = "" if network.orders[line - 1].scenario else f"line {line}"
        orders[line] = (*names, own or f"due {due}")
        if status == "cancelled":
            found[max(due, 1), "cancellations", *orders[line]] += 1
    for line, period, amount in _rows(tables["Deliveries"], "line", "period", "quantity"):
        found[period, "Deliveries", *orders[line]] += amount
    return found


def _rows(table: pd.DataFrame, *columns: str) -> list[tuple[Any, ...]]:
    return list(zip(*(table[column].tolist() for column in columns), strict=True))
