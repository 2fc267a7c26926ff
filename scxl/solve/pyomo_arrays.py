"""Reads what a Pyomo model says as plain numbers, and raises for whatever would be lost.

Pyomo's own compilers take any expression. Most of ours are flat sums, which are read directly,
nearly twice as fast on the silicone case; the rest go through Pyomo's.
"""

from collections.abc import Mapping, Sequence
from operator import attrgetter, itemgetter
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

_Terms = tuple[list[float], list[int | None], list[int], list[float]]
"""Of several sums: all factors, all columns, the length of each and its constant."""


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
    row, (constant,) = _linear(objectives[0].name, [objectives[0].expr], column_of)
    if constant:
        raise UnsupportedModel("the objective has a constant")
    return np.asarray(row.toarray()[0], dtype=float)


def read_constraints(
    pyomo: Any, column_of: Mapping[int, int]
) -> tuple[sparse.csr_array, Floats, Floats, dict[str, slice]]:
    """The active constraints as rows, their lower and upper bounds, and each rule's rows."""
    blocks, lower, upper, rules, first = [], [], [], {}, 0
    for rule in pyomo.component_objects(Constraint, active=True):
        active = [constraint for constraint in rule.values(sort=False) if constraint.active]
        stated = [constraint.to_bounded_expression() for constraint in active]
        least, bodies, most = ([parts[k] for parts in stated] for k in range(3))
        if not {*map(type, least), *map(type, most)} <= _BOUNDS:
            least, most = [c.lb for c in active], [c.ub for c in active]
        block, constants = _linear(rule.name, bodies, column_of)
        blocks.append(block)
        lower.append(np.fmax(np.array(least, dtype=float), -np.inf) - constants)
        upper.append(np.fmin(np.array(most, dtype=float), np.inf) - constants)
        rules[rule.name], first = slice(first, first + len(active)), first + len(active)
    rows = sparse.vstack(blocks, format="csr")
    rows.sum_duplicates()
    rows.eliminate_zeros()
    return rows, np.concatenate(lower), np.concatenate(upper), rules


def _interval(domain: Any) -> tuple[float, float, int]:
    """The ends of a domain, and its step: 0 for reals and 1 for integers."""
    least, most, step = domain.get_interval()
    if step not in (0, 1) or (step and least is not None and least % 1):
        raise UnsupportedModel(f"the domain {domain} is neither reals nor integers")
    return -np.inf if least is None else least, np.inf if most is None else most, step


def _linear(
    name: str, bodies: Sequence[Any], column_of: Mapping[int, int]
) -> tuple[sparse.csr_array, Floats]:
    """Linear expressions as rows, and the constant of each."""
    terms = _flat_terms(bodies, column_of) or _general_terms(name, bodies, column_of)
    factors, columns, lengths, constants = terms
    starts = np.concatenate([[0], np.cumsum(lengths)]).astype(np.int32)
    data = (np.array(factors, dtype=float), np.array(columns, dtype=np.int32), starts)
    return sparse.csr_array(data, shape=(len(bodies), len(column_of))), np.array(constants, float)


def _flat_terms(bodies: Sequence[Any], column_of: Mapping[int, int]) -> _Terms | None:
    """None unless each is a sum of our variables, with plain numbers as their factors."""
    if not set(map(type, bodies)) <= {LinearExpression}:
        return None
    sums = [body.args for body in bodies]
    pairs = [t.args if type(t) is MonomialTermExpression else (1, t) for s in sums for t in s]
    factors = list(map(itemgetter(0), pairs))
    columns = list(map(column_of.get, map(id, map(itemgetter(1), pairs))))
    if None in columns or not set(map(type, factors)) <= _PLAIN:
        return None
    return factors, columns, list(map(len, sums)), [0.0] * len(sums)


def _general_terms(name: str, bodies: Sequence[Any], column_of: Mapping[int, int]) -> _Terms:
    from pyomo.repn.standard_repn import generate_standard_repn  # Seldom needed, and slow to load.

    sums = [generate_standard_repn(body, quadratic=False) for body in bodies]
    if not all(each.is_linear() for each in sums):
        raise UnsupportedModel(f"{name} is not linear")
    columns = [column_of.get(id(variable)) for each in sums for variable in each.linear_vars]
    if None in columns:
        raise UnsupportedModel(f"{name} has a variable that is in no family")
    factors = [factor for each in sums for factor in each.linear_coefs]
    lengths = [len(each.linear_vars) for each in sums]
    return factors, columns, lengths, [each.constant for each in sums]
