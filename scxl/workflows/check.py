"""Checks an input and each of its scenarios, without planning."""

from scxl.common.problems import Problem
from scxl.inputs.checks.scenarios import check_network
from scxl.network.network import Reading


def run_check(reading: Reading) -> tuple[Problem, ...]:
    found = check_network(reading.network) if reading.network else ()
    return tuple(dict.fromkeys((*reading.problems, *found)))
