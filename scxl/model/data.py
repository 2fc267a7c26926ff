"""All the numbers of a model. Working them out is quick; building from them is not."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from scxl.common.arrays import Floats
from scxl.model.backlog_pools import BacklogPools
from scxl.model.family import Family
from scxl.model.reach import Reach
from scxl.network.layout import Layout
from scxl.network.scenario import Scenario


@dataclass(frozen=True)
class Settled:
    """What comes before profit, as earlier solves of the same scenario have settled it."""

    drift: float = 0.0
    """How many units, in all, the frozen periods may move by."""
    served: tuple[float, ...] = ()
    """The least that each rank of priority is served, from the first on."""


@dataclass(frozen=True, eq=False)
class RuleContext:
    """What every rule module is given."""

    scenario: Scenario
    layout: Layout
    pools: BacklogPools
    reach: Reach
    families: Mapping[str, Family]
    """Those of the rules before it."""
    settled: Settled


@dataclass(frozen=True, eq=False)
class RuleData:
    """What a rule module adds to the model of one scenario."""

    families: dict[str, Family]
    constraints: Sequence[partial[None]]
    """Each takes a ConstraintBuilder, and every figure that it needs as a keyword argument."""
    implied: dict[str, Floats] = field(default_factory=dict)
    """Upper bounds that follow from the rule, by row and period. They only help big-M values."""


@dataclass(frozen=True, eq=False)
class ModelData:
    """The data of all rules together."""

    scenario: Scenario
    layout: Layout
    pools: BacklogPools
    families: dict[str, Family]
    constraints: Sequence[partial[None]]
    implied: dict[str, Floats]
    settled: Settled

    def has_constraints_of(self, other: "ModelData") -> bool:
        """Whether the two differ at most in their variables' bounds and objective coefficients.

        A constraint sees only its arguments, so comparing those covers every rule there is.
        """
        return _same(self._structure(), other._structure())

    def _structure(self) -> dict[object, Any]:
        keys = {
            name: {"row": family.row, "period": family.period, "integer": family.integer}
            for name, family in self.families.items()
        }
        calls = {
            k: {"function": call.func, "positional": call.args, "named": call.keywords}
            for k, call in enumerate(self.constraints)
        }
        return {"periods": self.scenario.periods, "keys": keys, "calls": calls}


def _same(one: Any, other: Any) -> bool:
    """By value. What cannot be compared so, such as a closure, counts as different."""
    if isinstance(one, np.ndarray):
        return np.array_equal(one, other)
    if isinstance(one, dict) and isinstance(other, dict):
        return one.keys() == other.keys() and all(_same(one[k], other[k]) for k in one)
    try:
        return bool(one == other)
    except ValueError:  # Arrays inside a list.
        return False
