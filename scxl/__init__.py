"""A supply chain re-planner that lives in Excel."""

from importlib import import_module
from typing import TYPE_CHECKING

from scxl.common.version import __version__ as __version__

__all__ = [
    "Problem",
    "Progress",
    "Result",
    "Study",
    "check",
    "compare",
    "hedge",
    "plan",
    "promise",
    "roll",
    "stress",
    "sweep",
]

if TYPE_CHECKING:
    from scxl.api import check, compare, hedge, plan, promise, roll, stress, sweep
    from scxl.common.problems import Problem
    from scxl.common.progress import Progress
    from scxl.results.result import Result, Study
else:
    _HOMES = {
        "Problem": "scxl.common.problems",
        "Progress": "scxl.common.progress",
        "Result": "scxl.results.result",
        "Study": "scxl.results.result",
    }

    def __getattr__(name: str) -> object:
        """Loads a public name on first use, so that `import scxl` does not wait for pandas."""
        if name not in __all__:
            raise AttributeError(f"module 'scxl' has no attribute '{name}'")
        return getattr(import_module(_HOMES.get(name, "scxl.api")), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
