"""Warnings for what is legal but probably not meant."""

from scxl.inputs.cautions.rows import row_cautions
from scxl.inputs.network import Network
from scxl.schema.problems import Problem


def cautions(network: Network) -> tuple[Problem, ...]:
    return tuple(row_cautions(network))
