"""Checks an input and each of its scenarios, without planning."""

from scxl.common.problems import Problem, has_errors
from scxl.inputs.checks.scenarios import check_network
from scxl.network.network import Reading
from scxl.planning.refusals import model_refusals


def run_check(reading: Reading) -> tuple[Problem, ...]:
    found = check_network(reading.network) if reading.network else ()
    if reading.network and not has_errors(found):
        found += model_refusals(reading.network)
    return tuple(dict.fromkeys((*reading.problems, *found)))
