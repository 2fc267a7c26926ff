"""Purchases, shipments and runs in whole lots."""

from functools import partial

import numpy as np

from scxl.common.arrays import Floats
from scxl.model.constraints import ConstraintBuilder, total
from scxl.model.data import RuleContext, RuleData
from scxl.model.family import Family
from scxl.model.rules.flows import TABLE_OF


def prepare(context: RuleContext) -> RuleData:
    families, constraints = {}, []
    for name, table in TABLE_OF.items():
        multiple, flow = context.scenario[f"{table}.multiple"], context.families[name]
        in_lots = flow.only(flow.pick(multiple) > 0)
        most = np.floor(in_lots.upper / in_lots.pick(multiple) + 1e-9)
        families[f"{name}_lots"] = Family.at(in_lots.row, in_lots.period, upper=most).whole()
        constraints.append(partial(_whole_lots, name=name, multiple=multiple))
    return RuleData(families, constraints)


def _whole_lots(model: ConstraintBuilder, name: str, multiple: Floats) -> None:
    """The amount is the number of lots times the multiple."""
    sums = {
        (k, t): model.terms((k, t), **{name: 1, f"{name}_lots": -multiple[k, t - 1]})
        for k, t in model.keys(f"{name}_lots")
    }
    model.add_rule(
        f"{name}_multiple", {key: total(terms) == 0 for key, terms in sums.items() if terms}
    )
