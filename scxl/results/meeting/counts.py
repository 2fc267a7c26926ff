"""Orders, their lines and their customers, each counted as what it is."""

import pandas as pd

from scxl.common.wording import counted


def order_count(lines: pd.DataFrame) -> int:
    """One customer's lines that share a number are one order."""
    return len(set(zip(lines["customer"].tolist(), lines["order"].tolist(), strict=True)))


def orders_and_lines(lines: pd.DataFrame) -> str:
    """`2 orders (5 lines)`, or just `2 orders` where each has one line."""
    orders = order_count(lines)
    return counted(orders, "order") + (f" ({len(lines):,} lines)" if len(lines) > orders else "")


def order_figures(order_plan: pd.DataFrame) -> dict[str, int]:
    """Items of the Summary."""
    affected = order_plan[order_plan["status"] != "on time"]
    return {
        "distinct_orders": order_count(order_plan),
        "affected_orders": order_count(affected),
        "affected_customers": len(set(affected["customer"])),
    }
