"""The dashboard's bridge: the table Bridge in a dozen lines that still add up."""

from typing import Any

from scxl.results.result import Result
from scxl.workbook import names
from scxl.workbook.blocks import Block, Value
from scxl.workbook.content.words import padded

BRIDGE = "scxl_bridge"
"""Columns: the step, its amount, and its kind: `profit`, `step`, `subtotal` or `memo`."""
MOST_CASH_STEPS = 6
LINES = MOST_CASH_STEPS + 6


def bridge_block(result: Result) -> Block:
    rows = padded(_lines(result), LINES, 3)
    return Block(BRIDGE, names.CHART_DATA, 1, 12, rows, since=2)


def bridge_amounts(result: Result) -> dict[str, float]:
    """By item; empty where there is no bridge."""
    table = result.tables["Bridge"]
    return dict(zip(table["item"], table["amount"].tolist(), strict=True))


def _lines(result: Result) -> list[list[Value]]:
    rows: dict[str, Any] = {row["item"]: row for row in result.tables["Bridge"].to_dict("records")}
    if not rows:
        return []
    cash = [row for row in rows.values() if row["kind"] == "cash" and row["amount"]]
    if len(cash) > MOST_CASH_STEPS:
        least = sorted(cash, key=lambda row: -abs(row["amount"]))[MOST_CASH_STEPS - 1 :]
        rest = {"step": "Other cash", "amount": round(sum(row["amount"] for row in least), 2)}
        cash = [*(row for row in cash if row not in least), rest]

    def line(item: str, words: str = "") -> list[Value]:
        return [words or rows[item]["step"], rows[item]["amount"], rows[item]["kind"]]

    profit = rows["profit"]["step"]
    if calm := round(-rows.get("calm_cost", {}).get("amount", 0.0)):
        profit += f" (gives up {calm:,} for fewer changes)"
    return [
        line("baseline_profit"),
        *([f"    {row['step']}", row["amount"], "step"] for row in cash),
        line("cash_change"),
        line("stock_change", "Change in stock, at what it costs to replace"),
        line("cash_and_stock"),
        line("notional_change", "Notional penalties, paid to nobody"),
        line("profit", profit),
    ]
