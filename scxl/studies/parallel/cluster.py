"""Solves items on a Dask cluster, which redoes the work of any worker that it loses."""

import operator
import pickle
import pkgutil
import threading
from collections.abc import Mapping
from contextlib import suppress
from queue import Empty, SimpleQueue
from time import monotonic
from typing import Any
from uuid import uuid4

from scxl.common.problems import Problem, Refusal, refusal
from scxl.common.version import __version__
from scxl.studies.parallel.batch import Batch, Keep
from scxl.studies.study_run import BETWEEN_REPORTS, StudyRow, StudyRun

CONNECT_SECONDS = 10
WIND_UP_SECONDS = 3
CLOSE_SECONDS = 1
POLL_SECONDS = 1
SILENT_SECONDS = 5
"""How long the scheduler may go without answering before the progress line says so."""
DESERTED_SECONDS = 60
"""How long a cluster that has lost every worker is given to get one back."""
LONGEST_CHUNK = 25
FEWEST_CHUNKS = 32

_kept = threading.local()
"""On a worker: the solver of the last batch, so that its model outlives a chunk."""


def solve_on_cluster(
    study_run: StudyRun, batch: Batch, items: Mapping[int, Any], keep: Keep, address: str
) -> None:
    link = _ClusterLink(address, pickle.dumps(batch), _chunks(list(items.items())))
    collector = _ChunkCollector(study_run, link, keep)
    try:
        link.start()
        with suppress(KeyboardInterrupt):
            collector.follow()
        if collector.waiting:
            study_run.stopped = True
            collector.wind_up()
    finally:
        link.close()


def _chunks(items: list[tuple[int, Any]]) -> list[bytes]:
    size = min(max(len(items) // FEWEST_CHUNKS, 1), LONGEST_CHUNK)
    return [pickle.dumps(items[first : first + size]) for first in range(0, len(items), size)]


def _dask() -> Any:
    try:
        import distributed
    except ImportError:
        raise refusal(
            'A scheduler needs Dask, which is not installed. Run: pip install "dask[distributed]". '
            "Or leave the scheduler out, to use this computer's cores."
        ) from None
    return distributed


def _connect(dask: Any, address: str) -> Any:
    if address.startswith(("tls://", "wss://")):
        _require_certificates(dask, address)
    try:
        return dask.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise refusal(
            f"No Dask scheduler answers at '{address}' ({error}). Give the address that "
            "'dask scheduler' prints when it starts."
        ) from None


def _require_certificates(dask: Any, address: str) -> None:
    try:
        if dask.Security().get_connection_args("client")["ssl_context"]:
            return
        fault = "Dask's configuration does not name them"
    except (OSError, ValueError) as error:
        fault = f"those in Dask's configuration cannot be loaded ({error})"
    raise refusal(
        f"'{address}' needs TLS certificates, and {fault}. Under distributed.comm.tls, set "
        "ca-file, client.cert and client.key."
    )


class _ClusterLink:
    """Talks to Dask on threads of its own, since any call can hang on a frozen scheduler."""

    def __init__(self, address: str, batch: bytes, chunks: list[bytes]) -> None:
        self.dask = _dask()
        self.address, self.batch, self.chunks = address, batch, chunks
        self.name = f"scxl-{uuid4().hex}"
        self.answers: SimpleQueue[list[tuple[int, StudyRow]] | BaseException] = SimpleQueue()
        """The rows of each chunk that ends, and every failure."""
        self.connected = False
        self.heard = monotonic()
        self.had_workers = False
        self.empty_since: float | None = None
        """When the scheduler began to report no workers."""
        self.stopping, self.closing = threading.Event(), threading.Event()
        self._ready: SimpleQueue[Any] = SimpleQueue()
        self._thread = threading.Thread(target=self._talk, daemon=True)

    def start(self) -> None:
        threading.Thread(target=self._fetch, daemon=True).start()
        self._thread.start()

    def close(self) -> None:
        self.stopping.set()
        self.closing.set()
        self._ready.put(None)
        if self.connected:
            self._thread.join(CLOSE_SECONDS)

    def _talk(self) -> None:
        try:
            client = _connect(self.dask, self.address)
        except Exception as error:
            self.answers.put(error)
            return
        self.connected = True
        try:
            if not self.stopping.is_set():
                self._run(client)
        except Exception as error:
            self.answers.put(error)
        finally:
            with suppress(Exception):
                client.close()

    def _run(self, client: Any) -> None:
        self._count_workers(client)
        futures = self._submit(client)
        while not self.stopping.wait(POLL_SECONDS):
            self._count_workers(client)
        # Closing the client drops the chunks that wait, but not those under way.
        if not all(future.done() for future in futures):
            with suppress(OSError):
                self.dask.Event(self.name + "-stop", client).set()
        self.closing.wait()

    def _submit(self, client: Any) -> list[Any]:
        # A task, unlike scattered data, can be made again if the worker that holds it dies.
        packed = client.submit(bytes, self.batch, key=self.name)
        # The scheduler unpickles each task, so ours is only named, for the worker to import.
        function = (pkgutil.resolve_name, f"{__name__}:{solve_chunk.__name__}")
        futures = []
        for number, chunk in enumerate(self.chunks):
            key = f"solve_chunk-{uuid4()}"  # Dask learns how long tasks take by their prefix.
            task = (operator.call, function, self.name + "-stop", __version__, packed, chunk)
            futures.append(client.get({key: task}, key, sync=False, priority=-number))
            futures[-1].add_done_callback(self._ready.put)
        return futures

    def _count_workers(self, client: Any) -> None:
        with suppress(OSError):  # A lost scheduler shows as failed chunks.
            staffed = bool(client.nthreads())
            self.heard = monotonic()
            self.had_workers |= staffed
            self.empty_since = None if staffed else self.empty_since or self.heard

    def _fetch(self) -> None:
        """Apart from the rest: rows that died with their worker come only once redone."""
        while (future := self._ready.get()) is not None:
            try:
                self.answers.put(future.result())
            except BaseException as error:
                self.answers.put(error)


class _ChunkCollector:
    """Keeps the rows as they come, and tells the user how the cluster is doing."""

    def __init__(self, study_run: StudyRun, link: _ClusterLink, keep: Keep) -> None:
        self.study_run, self.link, self.keep = study_run, link, keep
        self.task = study_run.task
        self.waiting = len(link.chunks)
        self.failed = False

    def follow(self) -> None:
        """Returns when every chunk has ended, the cluster has failed, or the user stops it."""
        link = self.link
        while self.waiting and not self.failed:
            self.study_run.task = self._doing()
            if self.study_run.report():
                return
            self._collect()
            empty_since = link.empty_since
            if link.had_workers and empty_since and link.heard - empty_since > DESERTED_SECONDS:
                self._fail(
                    f"The Dask cluster lost every worker, and none joined in {DESERTED_SECONDS} "
                    "seconds. Start its workers, then run the sweep again."
                )

    def wind_up(self) -> None:
        """Stops the chunks under way, and takes the rows they have."""
        self.study_run.task = self.task
        self.link.stopping.set()
        deadline = monotonic() + WIND_UP_SECONDS
        with suppress(KeyboardInterrupt):
            while self.link.connected and self.waiting and monotonic() < deadline:
                self._collect()

    def _doing(self) -> str:
        if monotonic() - self.link.heard > SILENT_SECONDS:
            return "Waiting for the Dask scheduler"
        return "Waiting for a Dask worker" if self.link.empty_since else self.task

    def _collect(self) -> None:
        try:
            answer = self.link.answers.get(timeout=BETWEEN_REPORTS)
        except Empty:
            return
        if isinstance(answer, Refusal) and not self.link.connected:
            raise answer
        if isinstance(answer, BaseException):
            self._fail(
                f"The Dask cluster failed ({type(answer).__name__}: {answer}). Check that it is "
                f"running and that every worker has scxl {__version__}, then run the sweep again."
            )
        else:
            self.link.had_workers = True
            for position, row in answer:
                self.keep(position, row)
        self.waiting -= 1

    def _fail(self, message: str) -> None:
        if not self.failed:
            self.study_run.problems.append(Problem("error", "", "", message))
        self.failed = self.study_run.stopped = True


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
