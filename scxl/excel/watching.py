"""Progress in the status bar, and the user's wish to stop."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from scxl.common.progress import Progress, Watcher
from scxl.excel.planner import Planner
from scxl.workbook.macros import state

BETWEEN_LOOKS = 0.5


def tell(planner: Planner, text: str | bool) -> None:
    """False gives the status bar back to Excel. Work goes on whether or not Excel listens."""
    with suppress(Exception):
        planner.app.status_bar = text


@contextmanager
def watching(planner: Planner) -> Iterator[Watcher]:
    flag = planner.page(state.SHEET).cells(state.STOP_CELL)
    looked, stopping = -math.inf, False
    with planner.platform.stop_key(planner.app) as key_pressed:

        def watcher(progress: Progress) -> bool:
            nonlocal looked, stopping
            stopping = stopping or key_pressed()
            if time.monotonic() - looked >= BETWEEN_LOOKS:
                with suppress(Exception):
                    stopping = stopping or flag.raw_value == 1
                hint = f"{planner.platform.stop_hint} and keep the best so far"
                tell(planner, f"{progress}. {'Stopping' if stopping else hint}.")
                looked = time.monotonic()
            return stopping

        yield watcher
