"""Solves items on a Dask cluster, which redoes the work of any worker that it loses."""

import pickle
import threading
from collections.abc import Mapping
from contextlib import suppress
from queue import Empty, SimpleQueue
from time import monotonic
from typing import Any
from uuid import uuid4

from scxl.common.problems import Problem, refusal
from scxl.common.version import __version__
from scxl.studies.parallel.batch import Batch, Keep
from scxl.studies.study_run import BETWEEN_REPORTS, StudyRow, StudyRun

CONNECT_SECONDS = 10
WIND_UP_SECONDS = 3
LONGEST_CHUNK = 25
FEWEST_CHUNKS = 32

_kept = threading.local()
"""On a worker: the solver of the last batch, so that its model outlives a chunk."""


def solve_on_cluster(
    study_run: StudyRun, batch: Batch, items: Mapping[int, Any], keep: Keep, address: str
) -> None:
    client = _connect(address)
    chunks = _Chunks(study_run, client, keep)
    try:
        chunks.solve(batch, list(items.items()))
    finally:
        chunks.ready.put(None)
        client.close()


def _dask() -> Any:
    try:
        import distributed
    except ImportError:
        raise refusal(
            'A scheduler needs Dask, which is not installed. Run: pip install "dask[distributed]". '
            "Or leave the scheduler out, to use this computer's cores."
        ) from None
    return distributed


def _connect(address: str) -> Any:
    try:
        return _dask().Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise refusal(
            f"No Dask scheduler answers at '{address}' ({error}). Give the address that "
            "'dask scheduler' prints when it starts."
        ) from None


class _Chunks:
    def __init__(self, study_run: StudyRun, client: Any, keep: Keep) -> None:
        self.study_run, self.client, self.keep = study_run, client, keep
        self.name = f"scxl-{uuid4().hex}"
        self.ready: SimpleQueue[Any] = SimpleQueue()
        self.ended: SimpleQueue[Any] = SimpleQueue()
        self.waiting: set[Any] = set()
        threading.Thread(target=self._fetch, daemon=True).start()

    def solve(self, batch: Batch, items: list[tuple[int, Any]]) -> None:
        # A task, unlike scattered data, can be made again if the worker that holds it dies.
        packed = self.client.submit(bytes, pickle.dumps(batch), key=self.name)
        size = min(max(len(items) // FEWEST_CHUNKS, 1), LONGEST_CHUNK)
        for first in range(0, len(items), size):
            chunk = pickle.dumps(items[first : first + size])
            arguments = (self.name + "-stop", __version__, packed, chunk)
            future = self.client.submit(solve_chunk, *arguments, pure=False, priority=-first)
            future.add_done_callback(self.ready.put)
            self.waiting.add(future)
        task, done = self.study_run.task, self.study_run.done
        unstaffed = not self.client.nthreads()
        try:
            while self.waiting:
                idle = unstaffed and self.study_run.done == done
                self.study_run.task = "Waiting for a Dask worker" if idle else task
                if self.study_run.report():
                    break
                self._collect()
        except KeyboardInterrupt:
            self.study_run.stopped = True
        if self.waiting:
            self._wind_up()

    def _fetch(self) -> None:
        """On a thread of its own: rows that died with their worker come only once redone."""
        while (future := self.ready.get()) is not None:
            try:
                self.ended.put((future, future.result()))
            except BaseException as error:
                self.ended.put((future, error))

    def _collect(self) -> None:
        try:
            future, rows = self.ended.get(timeout=BETWEEN_REPORTS)
        except Empty:
            return
        self.waiting.discard(future)
        if isinstance(rows, BaseException):
            message = (
                f"The Dask cluster failed ({type(rows).__name__}: {rows}). Check that it is "
                f"running and that every worker has scxl {__version__}, then run the sweep again."
            )
            self.study_run.problems.append(Problem("error", "", "", message))
            self.study_run.stopped = True
            self.waiting.clear()
            return
        for position, row in rows:
            self.keep(position, row)

    def _wind_up(self) -> None:
        """Asks the chunks under way for the rows they have."""
        with suppress(OSError):
            _dask().Event(self.name + "-stop", self.client).set()
            deadline = monotonic() + WIND_UP_SECONDS
            while self.waiting and monotonic() < deadline:
                self._collect()


def solve_chunk(name: str, version: str, packed: bytes, chunk: bytes) -> list[tuple[int, StudyRow]]:
    """Runs on a worker. `name` is that of the event which stops the batch."""
    if version != __version__:
        raise RuntimeError(f"a worker has scxl {__version__}")
    if getattr(_kept, "name", None) != name:
        _kept.solve, _kept.name = pickle.loads(packed).solver(), name
    stop = _dask().Event(name)
    rows = []
    for position, item in pickle.loads(chunk):
        if stop.is_set() or not (row := _kept.solve(item, lambda _: stop.is_set())):
            break
        rows.append((position, row))
    return rows
