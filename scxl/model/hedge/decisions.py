"""Names each decision of a scenario's model so that the same one can be found in another's."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from scxl.common.arrays import Bools, Ints
from scxl.model.core import Model
from scxl.network.signs import order_keys

DECIDED = ("buy", "ship", "run", "scrap", "sell_forecast", "deliver", "deliver_own", "cancel")
"""Where a scenario has no variable for one of these, it cannot be done there."""
FOLLOWING = (
    *("ship_on", "run_on", "used_on", "trucks"),
    *("buy_lots", "ship_lots", "run_lots", "deliver_whole"),
    *("stock", "owed", "used", "stored", "shortfall", "taken", "loaded", "regular", "overtime"),
)
"""These follow from those. Sharing them too lets the solver drop the copies of a period."""


@dataclass(frozen=True, eq=False)
class DecisionIndex:
    """One entry for each variable, family by family as in `families`."""

    families: tuple[str, ...]
    number: Ints
    """The same for the same decision in every scenario."""
    period: Ints
    decided: Bools


def decisions_of(models: Sequence[Model]) -> list[DecisionIndex]:
    numbers: dict[Hashable, int] = {}
    found = []
    for model in models:
        names = tuple(name for name in (*DECIDED, *FOLLOWING) if name in model.families)
        number = []
        for name, subjects in _subjects(model, names):
            family = model.families[name]
            rows, row_of = np.unique(family.row, return_inverse=True)
            own = [numbers.setdefault((name, subjects[k]), len(numbers)) for k in rows.tolist()]
            lines = np.array(own, dtype=np.int64)[row_of]
            number.append(lines * model.scenario.periods + family.period - 1)
        period = np.concatenate([model.families[name].period for name in names])
        decided = np.concatenate([np.full(len(model.families[n]), n in DECIDED) for n in names])
        found.append(DecisionIndex(names, np.concatenate(number), period, decided))
    return found


def _subjects(model: Model, names: Sequence[str]) -> Iterator[tuple[str, Sequence[Hashable]]]:
    """For each family, what its rows stand for. Rows of the input keep their positions."""
    orders = order_keys(model.scenario)
    backlogs = [orders[backlog.orders[0]] for backlog in model.data.pools.backlogs]
    subjects: dict[str, Sequence[Hashable]] = {
        "scrap": list(model.data.layout.stock_points),
        **dict.fromkeys(("deliver", "owed"), backlogs),
        **dict.fromkeys(("deliver_own", "cancel", "deliver_whole"), orders),
    }
    for name in names:
        yield name, subjects.get(name, range(model.families[name].row.max(initial=0) + 1))
