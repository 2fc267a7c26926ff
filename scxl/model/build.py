"""From a Scenario to a Pyomo model. `scxl.solve` derives big-M values and adds the switches."""

from functools import partial

from scxl.common.arrays import Floats
from scxl.model.backlog_pools import BacklogPools
from scxl.model.core import Model
from scxl.model.data import ModelData, RuleContext, Settled
from scxl.model.family import Family
from scxl.model.garbage import collection_paused
from scxl.model.rules import (
    balance,
    disposal,
    flows,
    lanes,
    multiples,
    orders,
    priority,
    resources,
    stability,
    stock,
    whole_orders,
    windows,
)
from scxl.network.layout import Layout
from scxl.network.scenario import Scenario

RULES = (
    flows,
    stock,
    orders,
    resources,
    windows,
    stability,
    lanes,
    multiples,
    disposal,
    whole_orders,
    priority,
    balance,
)
"""Each module has a function `prepare`. The balance comes last, as the others add to it."""


def model_data(
    scenario: Scenario,
    *,
    through_closed: bool = False,
    settled: Settled | None = None,
    pools: BacklogPools | None = None,
) -> ModelData:
    """Gathers the data of every rule.

    With `through_closed`, what a capacity of zero shuts is kept, so that it can be reopened.
    """
    layout, pools = Layout(scenario), pools or BacklogPools(scenario)
    reach = flows.reach(scenario, layout, through_closed=through_closed)
    families: dict[str, Family] = {}
    context = RuleContext(scenario, layout, pools, reach, families, settled or Settled())
    constraints: list[partial[None]] = []
    implied: dict[str, Floats] = {}
    for module in RULES:
        rule = module.prepare(context)
        families |= rule.families
        constraints += rule.constraints
        implied |= rule.implied
    return ModelData(scenario, layout, pools, families, constraints, implied, context.settled)


def build(data: ModelData, *, keep_zeros: bool = False) -> Model:
    """States the variables, constraints and objective in Pyomo."""
    model = Model(data, keeps_zeros=keep_zeros)
    with collection_paused():
        for name, family in data.families.items():
            model.add_variables(name, family if keep_zeros else family.without_zeros())
        for constrain in data.constraints:
            constrain(model.builder)
        model.set_objective()
    return model
