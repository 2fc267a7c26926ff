"""Warnings for what is legal but probably not meant."""

from scxl.inputs.cautions.chain import Chain
from scxl.inputs.cautions.prices import price_cautions
from scxl.inputs.cautions.reach import reach_cautions
from scxl.inputs.cautions.rows import row_cautions
from scxl.inputs.cautions.sizes import size_cautions
from scxl.inputs.network import Network
from scxl.schema.problems import Problem


def cautions(network: Network) -> tuple[Problem, ...]:
    chain = Chain(network)
    return (
        *row_cautions(network),
        *reach_cautions(chain),
        *price_cautions(chain),
        *size_cautions(network),
    )
