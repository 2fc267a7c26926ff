"""The Pyomo model under construction, and what its rules are stated from."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from pyomo.core import (
    Binary,
    ConcreteModel,
    Constraint,
    NonNegativeReals,
    Objective,
    SetOf,
    Var,
    maximize,
)
from pyomo.core.expr.numeric_expr import LinearExpression, MonomialTermExpression

from scxl.common.arrays import Floats
from scxl.model.backlog_pools import BacklogPools
from scxl.model.family import Family
from scxl.model.layout import Layout
from scxl.network.scenario import Scenario

Key = tuple[int, int]
"""A row and a period."""
LinearTerms = list[Any]


def times(factor: float, variable: Any) -> Any:
    """`factor * variable` without Pyomo's operator dispatch, which dominates a large build."""
    return MonomialTermExpression((factor, variable))


def total(terms: LinearTerms) -> Any:
    return LinearExpression(terms)


@dataclass(frozen=True, eq=False)
class ModelData:
    """All the numbers of a model; stating them is quick, and building from them is not."""

    scenario: Scenario
    layout: Layout
    pools: BacklogPools
    families: dict[str, Family]
    implied: dict[str, Floats]
    """Upper bounds that follow from the rules, by row and period. They only help big-M values."""


class Model:
    def __init__(self, data: ModelData, *, keeps_zeros: bool) -> None:
        self.data, self.keeps_zeros = data, keeps_zeros
        self.scenario = data.scenario
        self.pyomo = ConcreteModel("scxl")
        self.families: dict[str, Family] = {}
        self.variables: dict[str, dict[Key, Any]] = defaultdict(dict)

    def add_variables(self, name: str, family: Family, *, binary: bool = False) -> None:
        self.families[name] = family
        self.pyomo.del_component(name)
        indices = dict.fromkeys(family.indices())
        component = Var(SetOf(indices), within=Binary if binary else NonNegativeReals)
        self.pyomo.add_component(name, component)
        self.variables[name] = dict(component.items())
        bounded = family.only((family.lower != 0) | (family.upper != np.inf))
        _set_bounds(self.variables[name], bounded)

    def restate(self, data: ModelData) -> None:
        """Moves to a statement that differs only in bounds and gains."""
        earns_alike = True
        for name, new in data.families.items():
            old, variables = self.families[name], self.variables[name]
            moved = new.only((old.lower != new.lower) | (old.upper != new.upper))
            _set_bounds(variables, moved)
            earns_alike &= np.array_equal(old.objective, new.objective)
        self.data, self.scenario = data, data.scenario
        self.families = dict(data.families)
        if not earns_alike:
            self.set_objective()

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
        """Makes each stated total equal to the sum of its parts, even one held at zero."""
        sums = {
            key: [*parts(key), *self.terms(key, **{name: -1})]
            for key in self.data.families[name].indices()
        }
        self.add_rule(rule, {key: total(terms) == 0 for key, terms in sums.items() if terms})

    def set_objective(self) -> None:
        terms = [
            times(objective, variable)
            for name, family in self.families.items()
            for objective, variable in zip(
                family.objective.tolist(), self.variables[name].values(), strict=True
            )
            if objective
        ]
        self.pyomo.del_component("profit")
        self.pyomo.profit = Objective(expr=total(terms), sense=maximize)


def _set_bounds(variables: Mapping[Key, Any], family: Family) -> None:
    for key, lower, upper in zip(
        family.indices(), family.lower.tolist(), family.upper.tolist(), strict=True
    ):
        variables[key].bounds = (lower, upper)
