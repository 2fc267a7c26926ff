"""Checks a Network and each of its scenarios, as far as that needs no solve."""

from scxl.common.problems import Problem, Refusal
from scxl.inputs.checks.cautions import cautions
from scxl.inputs.checks.odds import odds_problems
from scxl.network.network import Network
from scxl.network.scenario import apply_scenario, scenario_name


def check_network(network: Network) -> tuple[Problem, ...]:
    """The cautions, and the problems of every scenario; one that several share stands once."""
    found = list(cautions(network))
    try:
        scenario_name(network)
    except Refusal as refusal:
        found += refusal.problems
    found += odds_problems(network)
    for name in network.scenarios:
        found += apply_scenario(network, name).problems
    return tuple(dict.fromkeys(found))
