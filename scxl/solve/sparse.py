"""SciPy's sparse arrays, imported out of Pyomo's sight.

Pyomo watches for SciPy and then loads its statistics and optimisers too, which takes longer than
planning a network.
"""

import sys

import pyomo.common.dependencies  # noqa: F401  (It must be loaded first, or it finds SciPy itself.)

_finders = sys.meta_path
sys.meta_path = [f for f in _finders if not type(f).__module__.startswith("pyomo")]
try:
    from scipy.sparse import csr_array, vstack
finally:
    sys.meta_path = _finders

__all__ = ["csr_array", "vstack"]
