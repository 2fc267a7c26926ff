"""The balance of every material at every node."""

from functools import partial

import numpy as np

from scxl.common.arrays import Floats
from scxl.model.constraints import ConstraintBuilder, total
from scxl.model.data import RuleContext, RuleData


def prepare(context: RuleContext) -> RuleData:
    return RuleData({}, [partial(_balance, given=context.layout.given)])


def _balance(model: ConstraintBuilder, given: Floats) -> None:
    """What was held, arrives, is bought or is made equals what leaves, is used or is held."""
    net, amounts = model.net_inflow, given.tolist()
    for stock_point, column in np.argwhere(given).tolist():
        net.setdefault((stock_point, column + 1), [])
    model.add_rule(
        "balance", {(s, t): total(terms) == -amounts[s][t - 1] for (s, t), terms in net.items()}
    )
    net.clear()
