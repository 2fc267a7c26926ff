"""What the search of one scenario leaves for that of a like one, such as its baseline."""

from dataclasses import dataclass

import numpy as np
from highspy import HighsBasis

from scxl.common.arrays import Floats
from scxl.solve.decomposition.blocks import Proposal
from scxl.solve.decomposition.split import Split


@dataclass(frozen=True, eq=False)
class HeadStart:
    bases: list[HighsBasis | None]
    prices: Floats
    proposals: list[Proposal]
    levelled: list[Proposal]

    def fitting(self, proposals: list[Proposal], split: Split) -> list[Proposal]:
        """Those that a split with the same rows allows too, each at its profit there."""
        found = []
        for proposal in proposals:
            block = split.blocks[proposal.block]
            x = block.blend([(proposal, 1.0)])
            if np.all((block.matrix.lower <= x + 1e-9) & (x <= block.matrix.upper + 1e-9)):
                found.append(block.proposal(x))
        return found
