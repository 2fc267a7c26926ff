"""Scrapping goods at a plant or a warehouse."""

from functools import partial

import numpy as np

from scxl.model.constraints import ConstraintBuilder, times
from scxl.model.data import RuleContext, RuleData
from scxl.model.family import Family


def prepare(context: RuleContext) -> RuleData:
    present = context.reach.present
    cost = np.full(len(present), np.nan)
    cost[list(context.layout.disposal_costs)] = list(context.layout.disposal_costs.values())
    scrap = Family.over(present & ~np.isnan(cost)[:, None], objective=-cost[:, None])
    return RuleData({"scrap": scrap}, [partial(_leave_balance)])


def _leave_balance(model: ConstraintBuilder) -> None:
    for stock_point, period, scrapped in model.each("scrap"):
        model.net_inflow[stock_point, period].append(times(-1, scrapped))
