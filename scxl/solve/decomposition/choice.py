"""Which models are split, and the search of one that is."""

from scxl.model import switches
from scxl.model.data import ModelData
from scxl.model.rules import priority
from scxl.network.selection import markets
from scxl.solve.clock import Clock
from scxl.solve.compiler import MatrixCompiler
from scxl.solve.decomposition.coordination import Coordinator
from scxl.solve.decomposition.partition import partition
from scxl.solve.decomposition.prices import PricedLp
from scxl.solve.decomposition.split import Split
from scxl.solve.incumbent import Incumbent

LEAST_COLUMNS = 150_000
"""Below this, solving the whole is as quick, and its dual values are exact."""
LEAST_BLOCKS = 20
"""No block may have more than one part in so many of the columns. A few long blocks need so many
rounds that the whole is far quicker."""


def may_split(data: ModelData, *, reusable: bool) -> bool:
    """Ranks need exact optima, and minimums a search of their own, so neither is split.

    A model that is kept for a study, or has whole numbers, does well undivided for longer.
    """
    counts = any(f.integer and len(f) for name, f in data.families.items() if name != "cancel")
    least = LEAST_COLUMNS * (2 if reusable or counts else 1)
    if sum(map(len, data.families.values())) < least:
        return False
    if len({sale.material for sale in markets(data.scenario.network)}) < LEAST_BLOCKS:
        return False
    return not switches.any_in(data.scenario) and not priority.ranks(data.scenario)


def search_by_blocks(
    compiler: MatrixCompiler, incumbent: Incumbent, clock: Clock
) -> PricedLp | None:
    """Does nothing where the model has no loose joints. Returns the prices, if it got so far."""
    matrix = incumbent.matrix
    found = partition(compiler, matrix)
    sizes = found.sizes
    if not len(sizes) or sizes.max() * LEAST_BLOCKS > sizes.sum():
        return None
    coordinator = Coordinator(Split(matrix, found), incumbent, clock)
    coordinator.run()
    if coordinator.master is None or incumbent.x is None:
        return None
    return PricedLp(coordinator.split, coordinator.master, coordinator.prices)
