"""What happens to an order, in a few words."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from scxl.common.wording import amount, counted
from scxl.network import days
from scxl.network.network import Network
from scxl.results.result import Result
from scxl.schema.settings import Settings
from scxl.studies.study_run import StudyRow

ORDER_COLUMNS = ("order", "customer", "material", "quantity", "due", "line")


def records(table: pd.DataFrame) -> list[dict[Any, Any]]:
    return table.to_dict("records")


def orders_by_line(result: Result) -> dict[int, dict[str, Any]]:
    return {int(order["line"]): order for order in records(result.tables["OrderPlan"])}


def outcome(order: Mapping[str, Any], settings: Settings | None = None) -> str:
    """Of a row of OrderPlan. Without `settings`, a delay is in periods."""
    if order["status"] == "late":
        late = int(order["periods_late"])
        return f"late by {days.lasting(settings, late) if settings else counted(late, 'period')}"
    if order["status"] in ("unfilled", "short"):
        part = f"{amount(order['delivered'])} of {amount(order['quantity'])}"
        return f"{order['status']}, {part} delivered"
    return str(order["status"])


def outcomes_by_scenario(
    network: Network, line: int, orders: Mapping[str, Mapping[int, StudyRow]]
) -> tuple[StudyRow, dict[str, str]]:
    """A line's first version, and its outcomes. `orders` are by scenario, and then by line."""
    versions = {name: own[line] for name, own in orders.items() if line in own}
    order, words = next(iter(versions.values())), {}
    for name in orders:
        if name in versions:
            words[name] = _outcome_beside(versions[name], order, network.settings)
        elif network.orders[line - 1].scenario in (None, name):
            words[name] = "due after the horizon"
        else:
            words[name] = "not ordered"
    return order, words


def _outcome_beside(order: StudyRow, shown: StudyRow, settings: Settings) -> str:
    """With what the news has made of it, where that differs from the version in the table."""
    if shown["quantity"] and not order["quantity"] and settings.version > 1:
        return "withdrawn"
    moved = "" if order["due"] == shown["due"] else f", due {days.on(settings, order['due'])}"
    # Programs written for format 1 read the delay in periods.
    return outcome(order, settings if settings.version > 1 else None) + moved
