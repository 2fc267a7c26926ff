"""The part of a plan that a roll takes as done."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import time
from typing import Any

import pandas as pd

from scxl.common.cells import Cell
from scxl.network.network import Network
from scxl.network.scenario import Scenario
from scxl.studies.outcomes import records

NOTHING = 1e-7
"""The solver's tolerance: a quantity this small is not there."""


@dataclass(frozen=True)
class Past:
    scenario: Scenario
    tables: Mapping[str, pd.DataFrame]
    periods: int

    @property
    def network(self) -> Network:
        return self.scenario.network

    def done(self, table: str) -> list[dict[str, Any]]:
        rows = self.tables[table]
        return records(rows[rows["period"] <= self.periods])

    def dated(self, column: str, period: int) -> dict[str, Cell]:
        """`Row.typed` for a period of the old horizon, so that it is written as its date."""
        date = self.network.settings.date_of(period)
        if date is None:
            return {}
        return {column: date.date() if date.time() == time.min else date}


def tidy(quantity: float) -> float:
    """Without the solver's dust: 39.9999999999 is 40, and a third keeps its digits."""
    short = round(float(quantity), 4)
    if abs(quantity) <= NOTHING or abs(quantity - short) <= 1e-9 + 1e-13 * abs(short):
        return short + 0.0
    return float(quantity)
