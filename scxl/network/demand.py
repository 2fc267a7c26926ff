"""An order line with its terms settled, as the model sees it."""

import math
from dataclasses import dataclass

import numpy as np

from scxl.common.arrays import Floats
from scxl.network.describing import order_name
from scxl.schema import rows

Profile = tuple[tuple[int, float], ...]


@dataclass(frozen=True, eq=False)
class Demand:
    """An order line that is owed within the horizon, with its terms settled."""

    row: rows.Order
    line: int
    market: int
    first: int
    """The first period in which it is owed."""
    quantity: float
    cancel_penalty: float
    price: Floats
    late_penalty: Floats
    profile: Profile
    """Steps of (periods late, factor), in order."""
    last: float = math.inf
    """The period at the end of which what is still owed is lost."""
    lost_penalty: float = math.inf
    whole: bool = False
    priority: int | None = None

    @property
    def name(self) -> str:
        return order_name(self.row, self.line)

    def late_rates(self) -> Floats:
        """What a unit owed at the end of each period costs, from `first` on.

        In its `last` period that is the lost penalty, and after it nothing.
        """
        rates = self._usual_rates()
        if self.can_be_lost:
            then = int(self.last) - self.first
            rates = np.concatenate(
                [rates[:then], [self.lost_penalty], np.zeros(len(rates) - then - 1)]
            )
        return rates

    @property
    def can_be_lost(self) -> bool:
        """Whether the last period for a delivery lies within the horizon."""
        return self.last <= len(self.late_penalty)

    def _usual_rates(self) -> Floats:
        rates = self.late_penalty[self.first - 1 :]
        if not self.profile or math.isinf(rates[0]):
            return rates
        ages, factors = zip(*self.profile, strict=True)
        age = np.arange(len(rates)) + self.first - self.row.due + 1
        return np.asarray(rates * np.array([1.0, *factors])[np.searchsorted(ages, age, "right")])
