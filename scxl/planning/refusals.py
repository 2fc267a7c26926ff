"""What planning would refuse only once it had built the model, so that a check can say it too."""

from scxl.common.problems import Problem, Refusal, has_errors
from scxl.network.network import Network
from scxl.network.scenario import apply_scenario
from scxl.schema import rows

SECONDS = 10.0
_SWITCHES = ("min_shipment", "fixed_cost", "min_run", "setup_cost", "min_purchase", "min_use")


def model_refusals(network: Network) -> tuple[Problem, ...]:
    """A minimum or a fixed cost needs some limit on its quantity."""
    if not _may_lack_a_limit(network):
        return ()
    from scxl.model.build import build, model_data
    from scxl.solve.clock import Clock
    from scxl.solve.solver import ModelSolver

    clock = Clock(SECONDS)
    try:
        scenario = apply_scenario(network, None)
        if not has_errors(scenario.problems):
            ModelSolver(build(model_data(scenario))).add_switches(clock)
    except Refusal as refusal:
        return refusal.problems
    return ()


def _may_lack_a_limit(network: Network) -> bool:
    """No flow is unlimited unless something can be bought or made without limit."""
    sources: tuple[rows.Supply | rows.Production, ...] = (*network.supply, *network.production)
    if all(row.capacity is not None for row in sources):
        return False
    if any(row.what.partition(".")[2] in _SWITCHES for row in network.disruptions):
        return True
    if any(row.setup for row in network.usage) or network.open_windows:
        return True
    limited: tuple[rows.Supply | rows.Production | rows.Arc | rows.Resource, ...]
    limited = (*sources, *network.arcs, *network.resources)
    return any(
        row.capacity is None and any(getattr(row, name, None) for name in _SWITCHES)
        for row in limited
    )
