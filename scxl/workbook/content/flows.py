"""A plan's quantities, one row per site or route and one column per period."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from scxl.common.arrays import Floats
from scxl.network.network import Network
from scxl.network.scenario import apply_scenario
from scxl.network.selection import candidates
from scxl.results.result import Result
from scxl.schema.rows import Row
from scxl.schema.tables import SELECTORS


@dataclass(frozen=True)
class Flow:
    action: str
    result: str
    """The result table that holds its quantities."""
    keys: tuple[str, ...]
    """The columns of that table which name a row of `source`, in the order of its selectors."""
    source: str

    def rows(self, network: Network) -> Sequence[Row]:
        return candidates(network, self.source)

    def selectors(self, row: Row) -> dict[str, str]:
        return {name: getattr(row, field) or "" for name, field in SELECTORS[self.source].items()}

    def quantities(self, network: Network, result: Result) -> Floats:
        rows, table = self.rows(network), result.tables[self.result]
        position = {tuple(self.selectors(row).values()): k for k, row in enumerate(rows)}
        keys = zip(*(table[key].tolist() for key in self.keys), strict=True)
        owners = np.array([position[key] for key in keys], dtype=int)
        grid = np.zeros((len(rows), network.settings.periods))
        np.add.at(grid, (owners, whole(table, "period") - 1), table["quantity"].to_numpy(float))
        return grid


BUY = Flow("Buy", "Purchases", ("supplier", "material"), "Supply")
MAKE = Flow("Make", "Runs", ("plant", "recipe"), "Production")
SHIP = Flow("Ship", "Shipments", ("from", "to", "mode", "material"), "Arcs")
DELIVER = Flow("Deliver", "Deliveries", ("customer", "material"), "Sales")
HOLD = Flow("Stock", "Stock", ("node", "material"), "Inventory")


def whole(table: pd.DataFrame, column: str) -> "np.typing.NDArray[np.int64]":
    return table[column].to_numpy(np.int64)


def owed_and_dropped(network: Network, result: Result) -> tuple[Floats, Floats]:
    """By period: what is owed past due at its end, and what is cancelled when due or is lost."""
    periods, lost = network.settings.periods, _lost(network, result)
    orders, deliveries = result.tables["OrderPlan"], result.tables["Deliveries"]

    def by_period(table: pd.DataFrame, column: str) -> Floats:
        period = np.maximum(whole(table, column), 1) - 1
        return np.bincount(period, table["quantity"].to_numpy(float), periods).astype(float)

    dropped = orders["status"] == "cancelled"
    owed = np.cumsum(by_period(orders[~dropped], "due") - by_period(deliveries, "period") - lost)
    noise = 1e-7 * float(orders["quantity"].sum())
    return np.where(owed > noise, owed, 0.0), by_period(orders[dropped], "due") + lost


def _lost(network: Network, result: Result) -> Floats:
    orders, lost = result.tables["OrderPlan"], np.zeros(network.settings.periods)
    short = orders[orders["status"] == "short"]
    if not short.empty:
        last = {o.line: o.last for o in apply_scenario(network, result.scenario).orders}
        for line, missing in zip(
            short["line"], short["quantity"] - short["delivered"], strict=True
        ):
            lost[int(last[line]) - 1] += missing
    return lost


def sparse(values: Floats) -> list[float | None]:
    """Zeros are left blank."""
    return [value or None for value in np.round(values, 9).tolist()]
