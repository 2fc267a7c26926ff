"""Replays a plan's result tables against the input, and reports every rule that they break.

The audit reads the format for itself, news and closures included. It shares no code with the model,
so that a mistake would have to be made twice to reach a user.
"""

from collections.abc import Mapping

import pandas as pd

from scxl.audit.checks import (
    accepted,
    balance,
    disposals,
    forecast,
    intake,
    lanes,
    movements,
    orders,
    purchases,
    resources,
    stock,
    summary,
)
from scxl.audit.findings import Findings
from scxl.audit.ledger import Ledger
from scxl.audit.listings import read_listings
from scxl.audit.terms.scenario import Terms
from scxl.common.problems import Problem
from scxl.network.network import Network

_CHECKS = (
    movements.check_shipments,
    movements.check_runs,
    purchases.check_purchases,
    lanes.check_lanes,
    resources.check_resources,
    disposals.check_disposals,
    balance.check_balances,
    stock.check_stock,
    orders.check_orders,
    forecast.check_forecast,
    intake.check_intake,
    accepted.check_accepted,
)


def audit(
    network: Network, scenario_name: str, tables: Mapping[str, pd.DataFrame], profit: float
) -> list[Problem]:
    """One error for each rule that the plan breaks; none if it is valid and earns `profit`."""
    terms, findings = Terms(network, scenario_name), Findings()
    plan = read_listings(terms, tables, findings)
    if not findings.problems:
        ledger = Ledger(terms, plan, findings)
        for check in _CHECKS:
            check(ledger)
        summary.check_summary(ledger, profit)
    return findings.problems
