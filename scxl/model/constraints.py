"""What a rule states its constraints with: the variables, and no figure of the scenario."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from pyomo.core import Constraint, SetOf
from pyomo.core.expr.numeric_expr import LinearExpression, MonomialTermExpression

from scxl.model.family import Key

LinearTerms = list[Any]


def times(factor: float, variable: Any) -> Any:
    """`factor * variable` without Pyomo's operator dispatch, which dominates a large build."""
    return variable if factor == 1 else MonomialTermExpression((factor, variable))


def total(terms: LinearTerms) -> Any:
    """The sum of terms, likewise. Any other linear expression works too, more slowly."""
    return LinearExpression(terms)


class ConstraintBuilder:
    """Adds constraints to a Pyomo model. `keys` lists a family's variables, pruned ones too."""

    def __init__(self, pyomo: Any, periods: int, keys: Callable[[str], list[Key]]) -> None:
        self.pyomo, self.periods, self.keys = pyomo, periods, keys
        self.variables: dict[str, dict[Key, Any]] = defaultdict(dict)
        self.net_inflow: dict[Key, LinearTerms] = defaultdict(list)
        """By stock point and period. A rule that moves goods adds its terms to the balance here."""

    def each(self, name: str) -> Iterator[tuple[int, int, Any]]:
        return ((row, period, var) for (row, period), var in self.variables[name].items())

    def terms(self, key: Key, **factors: float) -> LinearTerms:
        """The named families' variables at a key, times their factors, where they exist."""
        return [
            times(factor, self.variables[name][key])
            for name, factor in factors.items()
            if key in self.variables[name]
        ]

    def add_rule(self, name: str, relations: Mapping[Any, Any]) -> None:
        self.pyomo.del_component(name)
        self.pyomo.add_component(
            name, Constraint(SetOf(relations), rule=lambda _, *i: relations[i])
        )

    def define(self, rule: str, name: str, parts: Callable[[Key], LinearTerms]) -> None:
        """Makes each total of a family equal to the sum of its parts, even one held at zero."""
        sums = {key: [*parts(key), *self.terms(key, **{name: -1})] for key in self.keys(name)}
        self.add_rule(rule, {key: total(terms) == 0 for key, terms in sums.items() if terms})
