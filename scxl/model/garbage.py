"""Pausing garbage collection, which would otherwise take much of a build's time."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collection_paused() -> Iterator[None]:
    """Unlike Pyomo's PauseGC, this bears two threads that finish in either order."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
