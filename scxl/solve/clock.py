"""The time limit and the user's wish to stop, shared by every thread of one solve."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager


class Clock:
    def __init__(self, seconds: float) -> None:
        self.began = time.monotonic()
        self.deadline = self.began + seconds
        self.stopped = False
        self._interrupts: list[Callable[[], object]] = []
        self._lock = threading.Lock()

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self.began

    @property
    def left(self) -> float:
        return 0.0 if self.stopped else max(self.deadline - time.monotonic(), 0.0)

    def end_within(self, seconds: float) -> None:
        self.deadline = min(self.deadline, time.monotonic() + seconds)

    def stop(self) -> None:
        with self._lock:
            self.stopped = True
            for interrupt in self._interrupts:
                interrupt()

    @contextmanager
    def on_stop(self, interrupt: Callable[[], object]) -> Iterator[None]:
        with self._lock:
            self._interrupts.append(interrupt)
        try:
            yield
        finally:
            with self._lock:
                self._interrupts.remove(interrupt)

    @contextmanager
    def branch(self, share: float = 1.0) -> Iterator["Clock"]:
        """A clock that stops with this one, or when the block ends."""
        child = Clock(self.left * share)
        with self.on_stop(child.stop):
            try:
                yield child
            finally:
                child.stop()
