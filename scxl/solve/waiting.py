"""Work in a second thread, while the caller's thread reports progress and hears a stop."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait

from scxl.solve.clock import Clock

TICK = 0.2
GRACE = 0.3
"""HiGHS has phases that it does not leave at once; after this long we go on without it."""


def wait_for(
    work: Callable[[], object],
    clock: Clock,
    report: Callable[[], bool | None],
    grace: float | None = GRACE,
) -> bool:
    """True if the user stopped it, by Ctrl-C or through `report`."""
    pool = ThreadPoolExecutor(1, "scxl")
    future, stopped = pool.submit(work), False
    try:
        while clock.left and not stopped and not wait([future], min(TICK, clock.left)).done:
            stopped = bool(report())
    except KeyboardInterrupt:
        stopped = True
    finally:
        if not future.done():
            clock.stop()
        pool.shutdown(wait=False)
    if wait([future], grace).done:
        future.result()
    return stopped
