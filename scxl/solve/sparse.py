"""SciPy's sparse arrays, without the rest of SciPy.

Once Pyomo notices SciPy it loads the statistics and optimisers too, which takes longer than
planning a network. So the bare package is loaded first, from its spec, which Pyomo does not watch.
"""

import sys
from importlib.machinery import PathFinder
from importlib.util import module_from_spec

import pyomo.common.dependencies  # noqa: F401  (Loaded later, it would find SciPy by itself.)

if "scipy" not in sys.modules and (_spec := PathFinder.find_spec("scipy")) and _spec.loader:
    sys.modules["scipy"] = module_from_spec(_spec)
    _spec.loader.exec_module(sys.modules["scipy"])

from scipy.sparse import csr_array, hstack, vstack

from scxl.common.arrays import Ints

__all__ = ["csr_array", "hstack", "joined_columns", "vstack"]


def joined_columns(rows: csr_array) -> Ints:
    """A label for each column, which is the same for all that a chain of rows joins."""
    from scipy.sparse.csgraph import connected_components  # Seldom needed, and slow to load.

    pattern = abs(rows)
    labels: Ints = connected_components(pattern.T @ pattern, directed=False)[1]
    return labels
