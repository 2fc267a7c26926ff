"""Lets a baseline start from the model and the prices of the plan that it is solved beside."""

import threading
from dataclasses import dataclass, field

from scxl.solve.decomposition.head_start import HeadStart
from scxl.solve.solver import ModelSolver


@dataclass
class Handover:
    """Two large models built at once would need twice the memory, and delay the first plan."""

    ready: threading.Event = field(default_factory=threading.Event)
    """Set once the plan has something to hand over, or will have nothing."""
    solver: ModelSolver | None = None
    start: HeadStart | None = None
