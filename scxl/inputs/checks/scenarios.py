"""Checks a Network and each of its scenarios, as far as that needs no solve."""

from dataclasses import replace

from scxl.common.problems import Problem, Refusal
from scxl.inputs.checks.cautions import cautions
from scxl.inputs.reading import Source, read
from scxl.network.network import Network, Reading
from scxl.network.scenario import apply_scenario, scenario_name


def load(source: Source) -> Reading:
    """The input, with warnings about what is legal but probably not meant."""
    reading = read(source)
    if reading.network is None:
        return reading
    return replace(reading, problems=(*reading.problems, *cautions(reading.network)))


def check_network(network: Network) -> tuple[Problem, ...]:
    """The cautions, and the problems of every scenario; one that several share stands once."""
    found = list(cautions(network))
    try:
        scenario_name(network)
    except Refusal as refusal:
        found += refusal.problems
    for name in network.scenarios:
        found += apply_scenario(network, name).problems
    return tuple(dict.fromkeys(found))
