"""Everything that can be said about an input without solving it."""

from dataclasses import replace

from scxl.inputs.cautions import cautions
from scxl.inputs.network import Network, Reading
from scxl.inputs.reading import Source, read
from scxl.inputs.scenario import apply_scenario, scenario_name
from scxl.schema.problems import Problem, Refusal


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
