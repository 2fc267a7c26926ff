"""What happens to an order, in a few words."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from scxl.common.wording import amount, counted
from scxl.results.result import Result

ORDER_COLUMNS = ("order", "customer", "material", "quantity", "due", "line")


def records(table: pd.DataFrame) -> list[dict[Any, Any]]:
    return table.to_dict("records")


def orders_by_line(result: Result) -> dict[int, dict[str, Any]]:
    return {int(order["line"]): order for order in records(result.tables["OrderPlan"])}


def outcome(order: Mapping[str, Any]) -> str:
    """Of a row of OrderPlan."""
    if order["status"] == "late":
        return f"late by {counted(int(order['periods_late']), 'period')}"
    if order["status"] in ("unfilled", "short"):
        part = f"{amount(order['delivered'])} of {amount(order['quantity'])}"
        return f"{order['status']}, {part} delivered"
    return str(order["status"])
