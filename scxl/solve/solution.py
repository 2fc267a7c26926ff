"""The values of a solved model, by family."""

from collections.abc import Mapping
from dataclasses import dataclass

from scxl.common.arrays import Floats
from scxl.model.data import ModelData
from scxl.model.family import Family


@dataclass(frozen=True, eq=False)
class Solution:
    """A plan in the user's units."""

    data: ModelData
    families: Mapping[str, Family]
    values: Mapping[str, Floats]
    dust: float
    """Quantities below this are rounding noise."""

    def series(self, name: str, rows: int) -> Floats:
        periods = self.data.scenario.periods
        return self.families[name].spread(self.values[name], rows, periods)

    def nonzero(self, name: str) -> list[tuple[int, int, float]]:
        """Row, period and value, in the order of rows and then periods."""
        family, used = self.families[name], self.values[name] > 0
        found = (family.row[used], family.period[used], self.values[name][used])
        return list(zip(*(column.tolist() for column in found), strict=True))
