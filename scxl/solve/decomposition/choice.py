"""Which models are split."""

from scxl.model.data import ModelData
from scxl.network.selection import has_many_products
from scxl.solve.compiler import MatrixCompiler
from scxl.solve.decomposition.partition import Partition, partition
from scxl.solve.matrix import Matrix

LEAST_COLUMNS = 150_000
"""Below this, solving the whole is as quick, and its dual values are exact."""
LEAST_BLOCKS = 20
"""No block may have more than one part in so many of the columns. A few long blocks need so many
rounds that the whole is far quicker."""
MOST_UNDIVIDED = 500_000
"""Up to so many columns, the whole model may close a gap that the split has left open."""


def may_split(data: ModelData, *, reusable: bool) -> bool:
    """A model that is kept for a study does well undivided for longer."""
    least = LEAST_COLUMNS * (2 if reusable else 1)
    return sum(map(len, data.families.values())) >= least and has_many_products(
        data.scenario.network
    )


def loose_partition(compiler: MatrixCompiler, matrix: Matrix) -> Partition | None:
    """None where the model has no loose joints."""
    found = partition(compiler, matrix)
    sizes = found.sizes
    return found if len(sizes) and sizes.max() * LEAST_BLOCKS <= sizes.sum() else None
