"""Reads what a Pyomo model says as plain numbers, and raises for whatever would be lost.

Pyomo's own compilers take any expression. Most of ours are flat sums, which are read directly,
several times as fast; the rest go through Pyomo's.
"""

from collections.abc import Mapping, Sequence
from operator import attrgetter
from typing import Any

import numpy as np
from pyomo.core import Constraint, Expression, Objective, Param, RangeSet, Set, SetOf, Var, maximize
from pyomo.core.expr.numeric_expr import LinearExpression, MonomialTermExpression

from scxl.common.arrays import Bools, Floats
from scxl.solve import sparse

_READABLE = {Var, Constraint, Objective, Expression, Param, Set, SetOf, RangeSet}
_PLAIN = {int, float, np.float64, np.int64}
_BOUNDS = {*_PLAIN, type(None)}
# The public properties work out the domain's bounds anew for every variable.
_LOWER, _UPPER, _DOMAIN, _FIXED = map(attrgetter, ("_lb", "_ub", "_domain", "_fixed"))


class UnsupportedModel(Exception):
    """The model says something that the solver would not be told."""


def check_components(pyomo: Any, variables: set[str]) -> None:
    """Raises for any kind of component, or any variable but those named, that is not read."""
    for part in pyomo.component_objects(active=True):
        if part.ctype not in _READABLE:
            raise UnsupportedModel(f"{part.name} is a {part.ctype.__name__}")
        if part.ctype is Var and part.name not in variables:
            raise UnsupportedModel(f"the variable {part.name} is in no family")


def read_variables(variables: Sequence[Any]) -> tuple[Floats, Floats, Bools]:
    """The lower and upper bound of each, and whether it is integer. A fixed one is at its value."""
    sides = [list(map(side, variables)) for side in (_LOWER, _UPPER)]
    if not {*map(type, sides[0]), *map(type, sides[1])} <= _BOUNDS:
        sides = [[variable.bounds[side] for variable in variables] for side in (0, 1)]
    domains = list(map(_DOMAIN, variables))
    identities = np.fromiter(map(id, domains), np.uint64, len(domains))
    _, first, which = np.unique(identities, return_index=True, return_inverse=True)
    intervals = np.array([_interval(domains[k]) for k in first]).reshape(-1, 3)[which]
    lower = np.fmax(np.array(sides[0], dtype=float), intervals[:, 0])
    upper = np.fmin(np.array(sides[1], dtype=float), intervals[:, 1])
    integer = intervals[:, 2] == 1
    for k in np.flatnonzero(list(map(_FIXED, variables))).tolist():
        if variables[k].value is None:
            raise UnsupportedModel(f"{variables[k].name} is fixed without a value")
        lower[k] = upper[k] = variables[k].value
    if (lower < 0).any():
        raise UnsupportedModel(f"{variables[int(np.argmin(lower))].name} may be negative")
    lower[integer], upper[integer] = np.ceil(lower[integer] - 1e-9), np.floor(upper[integer] + 1e-9)
    return lower, upper, integer


def read_objective(pyomo: Any, column_of: Mapping[int, int]) -> Floats:
    """The coefficient of each column. `column_of` is by the `id` of a variable."""
    objectives = list(pyomo.component_data_objects(Objective, active=True))
    if len(objectives) != 1 or objectives[0].sense != maximize:
        raise UnsupportedModel("there must be one objective, to be maximised")
    columns: list[int] = []
    factors: list[float] = []
    if _add_terms(objectives[0], objectives[0].expr, column_of, columns, factors):
        raise UnsupportedModel("the objective has a constant")
    return np.bincount(np.array(columns, dtype=np.int64), factors, len(column_of)).astype(float)


def read_constraints(
    pyomo: Any, column_of: Mapping[int, int]
) -> tuple[sparse.csr_array, Floats, Floats, dict[str, slice]]:
    """The active constraints as rows, their lower and upper bounds, and each rule's rows."""
    columns: list[int] = []
    factors: list[float] = []
    lower, upper, starts, rules = [], [], [0], {}
    constants: list[float] = []
    for rule in pyomo.component_objects(Constraint, active=True):
        first = len(constants)
        for constraint in rule.values(sort=False):
            if constraint.active:
                least, body, most = constraint.to_bounded_expression()
                if type(least) not in _BOUNDS or type(most) not in _BOUNDS:
                    least, most = constraint.lb, constraint.ub
                constants.append(_add_terms(constraint, body, column_of, columns, factors))
                starts.append(len(columns))
                lower.append(least)
                upper.append(most)
        rules[rule.name] = slice(first, len(constants))
    data = (np.array(factors, dtype=float), np.array(columns, dtype=np.int32), starts)
    rows = sparse.csr_array(data, shape=(len(constants), len(column_of)))
    rows.sum_duplicates()
    rows.eliminate_zeros()
    row_lower = np.fmax(np.array(lower, dtype=float), -np.inf) - constants
    row_upper = np.fmin(np.array(upper, dtype=float), np.inf) - constants
    return rows, row_lower, row_upper, rules


def _interval(domain: Any) -> tuple[float, float, int]:
    """The ends of a domain, and its step: 0 for reals and 1 for integers."""
    least, most, step = domain.get_interval()
    if step not in (0, 1) or (step and least is not None and least % 1):
        raise UnsupportedModel(f"the domain {domain} is neither reals nor integers")
    return -np.inf if least is None else least, np.inf if most is None else most, step


def _add_terms(
    owner: Any, body: Any, column_of: Mapping[int, int], columns: list[int], factors: list[float]
) -> float:
    """Appends the terms of a linear expression, and returns its constant."""
    start = len(columns)
    if type(body) is LinearExpression:
        for term in body.args:
            factor, variable = term.args if type(term) is MonomialTermExpression else (1, term)
            column = column_of.get(id(variable))
            if column is None or type(factor) not in _PLAIN:
                break
            columns.append(column)
            factors.append(factor)
        else:
            return 0.0
    del columns[start:], factors[start:]
    from pyomo.repn.standard_repn import generate_standard_repn  # Seldom needed, and slow to load.

    linear = generate_standard_repn(body, quadratic=False)
    if not linear.is_linear():
        raise UnsupportedModel(f"{owner.name} is not linear")
    if any(id(variable) not in column_of for variable in linear.linear_vars):
        raise UnsupportedModel(f"{owner.name} has a variable that is in no family")
    columns += [column_of[id(variable)] for variable in linear.linear_vars]
    factors += linear.linear_coefs
    return float(linear.constant)
