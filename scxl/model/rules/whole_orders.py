"""Order lines that are delivered in full in one period, or not at all."""

from collections.abc import Mapping
from functools import partial

import numpy as np

from scxl.model.constraints import ConstraintBuilder, total
from scxl.model.data import RuleContext, RuleData
from scxl.model.family import Family


def prepare(context: RuleContext) -> RuleData:
    quantities = {k: o.quantity for k, o in enumerate(context.scenario.orders) if o.whole}
    own = context.families["deliver_own"]
    whole = own.only(np.isin(own.row, list(quantities)))
    chosen = Family.at(whole.row, whole.period, upper=1).whole()
    return RuleData({"deliver_whole": chosen}, [partial(_all_at_once, quantities=quantities)])


def _all_at_once(model: ConstraintBuilder, quantities: Mapping[int, float]) -> None:
    """A delivery is nothing, or the whole line."""
    model.add_rule(
        "whole_order",
        {
            key: total(model.terms(key, deliver_own=1, deliver_whole=-quantities[key[0]])) == 0
            for key in model.keys("deliver_whole")
        },
    )
