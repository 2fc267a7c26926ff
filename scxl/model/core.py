"""The Pyomo model of one scenario: its variables, their bounds and the objective."""

import gc
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from pyomo.core import (
    ConcreteModel,
    NonNegativeIntegers,
    NonNegativeReals,
    Objective,
    SetOf,
    Var,
    maximize,
)

from scxl.common.arrays import Floats, Ints
from scxl.model.constraints import ConstraintBuilder, times, total
from scxl.model.data import ModelData
from scxl.model.family import Family, Key


class Model:
    """With `keeps_zeros` it has even the variables that are held at zero, so they can be freed."""

    def __init__(self, data: ModelData, *, keeps_zeros: bool) -> None:
        self.data, self.keeps_zeros = data, keeps_zeros
        self.scenario = data.scenario
        self.pyomo = ConcreteModel("scxl")
        self.families: dict[str, Family] = {}
        self.builder = ConstraintBuilder(
            self.pyomo, data.scenario.periods, lambda name: data.families[name].indices()
        )
        self.variables = self.builder.variables

    def add_variables(self, name: str, family: Family) -> None:
        self.families[name] = family
        self.pyomo.del_component(name)
        indices = dict.fromkeys(family.indices())
        domain = NonNegativeIntegers if family.integer else NonNegativeReals
        component = Var(SetOf(indices), within=domain)
        self.pyomo.add_component(name, component)
        self.variables[name] = dict(component.items())
        bounded = family.only((family.lower != 0) | (family.upper != np.inf))
        _set_bounds(self.variables[name], bounded)

    def release(self) -> None:
        """Frees Pyomo's objects, once the solver has read them. They are most of the memory."""
        self.variables.clear()
        self.pyomo.clear()
        gc.collect()  # Its components refer to themselves.

    def restate(self, data: ModelData) -> tuple[dict[str, Ints], bool]:
        """Takes on the bounds and objective of data with the same constraints.

        Returns the positions, by family, whose bounds moved, and whether the objective did.
        """
        moved, repriced = {}, False
        for name, new in data.families.items():
            old = self.families[name]
            differs = (old.lower != new.lower) | (old.upper != new.upper)
            _set_bounds(self.variables[name], new.only(differs))
            moved[name] = np.flatnonzero(differs)
            repriced |= not np.array_equal(old.objective, new.objective)
        self.data, self.scenario = data, data.scenario
        self.families = dict(data.families)
        if repriced:
            self.set_objective()
        return moved, repriced

    def hold_service(self, least: Floats) -> None:
        """Makes the model what it would be, had it been built with this service settled."""
        served = self.families["served"] = replace(self.families["served"], lower=least)
        _set_bounds(self.variables["served"], served)
        settled = replace(self.data.settled, served=tuple(least.tolist()))
        families = self.data.families | {"served": served}
        self.data = replace(self.data, families=families, settled=settled)

    def set_objective(self) -> None:
        terms = [
            times(coefficient, variable)
            for name, family in self.families.items()
            for coefficient, variable in zip(
                family.objective.tolist(), self.variables[name].values(), strict=True
            )
            if coefficient
        ]
        self.pyomo.del_component("profit")
        self.pyomo.profit = Objective(expr=total(terms), sense=maximize)


def _set_bounds(variables: Mapping[Key, Any], family: Family) -> None:
    for key, lower, upper in zip(
        family.indices(), family.lower.tolist(), family.upper.tolist(), strict=True
    ):
        variables[key].bounds = (lower, upper)
