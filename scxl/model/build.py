"""From a Scenario to a Pyomo model. `scxl.solve` derives big-M values and adds the switches."""

import numpy as np

from scxl.model import elastic
from scxl.model.backlog_pools import BacklogPools
from scxl.model.core import Model, ModelData
from scxl.model.garbage import collection_paused
from scxl.model.layout import Layout
from scxl.model.rules import flows, orders, resources, stability, stock, windows
from scxl.network.scenario import Scenario

RULES = (flows, stock, orders, resources, windows, stability)


def model_data(
    scenario: Scenario, *, through_closed: bool = False, drift: float = 0.0
) -> ModelData:
    """With `through_closed`, what a capacity of zero shuts is kept, so that it can be reopened."""
    layout, pools = Layout(scenario), BacklogPools(scenario)
    reach = flows.reach(scenario, layout, through_closed=through_closed)
    families = flows.families(scenario, layout, reach)
    families |= {
        **stock.families(scenario, reach.present[layout.stores]),
        **orders.families(scenario, pools, reach.present[layout.markets]),
        **resources.families(scenario, families),
        **windows.families(scenario),
        **stability.families(scenario, families, drift),
    }
    so_far = orders.ordered_so_far(scenario, pools)
    return ModelData(scenario, layout, pools, families, {"deliver": so_far, "owed": so_far})


def build(data: ModelData, *, keep_zeros: bool = False) -> Model:
    model = Model(data, keeps_zeros=keep_zeros)
    with collection_paused():
        for name, family in data.families.items():
            kept = family if keep_zeros else family.without_zeros()
            model.add_variables(name, kept, binary=name == "cancel")
        for rules in RULES:
            rules.constrain(model)
        model.set_objective()
    return model


def build_elastic(scenario: Scenario) -> Model:
    """Its best plan breaks the hard rules least; there always is one."""
    strict = model_data(elastic.elastic_penalties(scenario), through_closed=True)
    model = build(elastic.elastic_limits(strict), keep_zeros=True)
    elastic.constrain(model, strict)
    return model


def differs_only_in_bounds_and_objective(old: ModelData, new: ModelData) -> bool:
    """True if every constraint of the one is a constraint of the other."""
    before, after = old.scenario, new.scenario
    return (
        all(family.has_keys_of(new.families[name]) for name, family in old.families.items())
        and old.layout.matches(new.layout)
        and old.pools.entries == new.pools.entries
        and _order_facts(before) == _order_facts(after)
        and np.array_equal(stock.reserve(before), stock.reserve(after))
        and np.array_equal(before.end_terms()[0], after.end_terms()[0])
        and np.array_equal(before["Supply.window"], after["Supply.window"])
        and all(
            getattr(before.network, table) == getattr(after.network, table)
            for table in ("nodes", "resources", "usage", "open_windows", "accepted")
        )
        and resources.uses(before) == resources.uses(after)
    )


def _order_facts(scenario: Scenario) -> list[tuple[str, str, int, int, float]]:
    return [
        (o.row.customer, o.row.material, o.market, o.first, o.quantity) for o in scenario.orders
    ]
