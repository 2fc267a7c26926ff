"""Solves items on this computer: in this process, helped by workers if the work lasts."""

import threading
from collections import deque
from collections.abc import Callable, Mapping
from contextlib import suppress
from queue import Empty, SimpleQueue
from time import perf_counter
from typing import Any

from scxl.common.blanks import is_blank
from scxl.common.cells import Cell
from scxl.common.system import cores
from scxl.schema.settings import Settings
from scxl.studies.arguments import count_of
from scxl.studies.parallel.batch import Batch, Keep
from scxl.studies.parallel.worker import Lost, Worker
from scxl.studies.study_run import BETWEEN_REPORTS, StudyRow, StudyRun

WORTH_WORKERS = 1.0
"""Seconds. Work that ends sooner is done before a worker could start."""


def worker_count(asked: Cell, settings: Settings) -> int | None:
    return None if is_blank(asked) else count_of("The number of workers", asked, settings)


class Stretches:
    """Gives each lane a run of neighbouring items. One that runs out takes half of the longest."""

    def __init__(self, positions: list[int]) -> None:
        self.runs = {0: deque(positions)}
        self.lock = threading.Lock()

    def take(self, lane: int) -> int | None:
        with self.lock:
            own = self.runs.setdefault(lane, deque())
            if not own:
                longest = max(self.runs.values(), key=len)
                own.extendleft([longest.pop() for _ in range((len(longest) + 1) // 2)])
            return own.popleft() if own else None

    def give_back(self, lane: int, position: int) -> None:
        with self.lock:
            self.runs[lane].appendleft(position)

    def __len__(self) -> int:
        with self.lock:
            return sum(map(len, self.runs.values()))


def solve_here(
    study_run: StudyRun, batch: Batch, items: Mapping[int, Any], keep: Keep, workers: int | None
) -> None:
    """`items` are by position, neighbours together. `workers` counts this process too."""
    lanes = _Lanes(batch, items)
    helpers = (workers or cores()) - 1
    help_from = perf_counter() + (0 if workers else WORTH_WORKERS)
    waiting, next_report = len(items), 0.0
    try:
        lanes.start(lanes.solve_in_process)
        while waiting:
            if perf_counter() >= next_report:
                next_report = perf_counter() + BETWEEN_REPORTS
                if study_run.report():
                    break
            if helpers and perf_counter() >= help_from:
                lanes.add_workers(min(helpers, len(lanes.stretches)))
                helpers = 0
            with suppress(Empty):
                finished = lanes.finished.get(timeout=BETWEEN_REPORTS)
                if isinstance(finished, BaseException):
                    raise finished
                keep(*finished)
                waiting -= 1
    except KeyboardInterrupt:
        study_run.stopped = True
    finally:
        lanes.close()
    while not lanes.finished.empty():
        if not isinstance(finished := lanes.finished.get(), BaseException):
            keep(*finished)
    if lanes.lost:
        study_run.warn(
            "A worker process ended early, and the others took over its work. If memory is "
            "short, use fewer workers."
        )


class _Lanes:
    """One thread per solver. Lane 0 solves in this process; each other one feeds a worker."""

    def __init__(self, batch: Batch, items: Mapping[int, Any]) -> None:
        self.batch, self.items = batch, items
        self.stretches = Stretches(list(items))
        self.finished: SimpleQueue[tuple[int, StudyRow] | BaseException] = SimpleQueue()
        self.closing = threading.Event()
        self.threads: list[threading.Thread] = []
        self.workers: list[Worker] = []
        self.lost = False

    def start(self, work: Callable[..., None], *arguments: object) -> None:
        def guarded() -> None:
            try:
                work(*arguments)
            except BaseException as error:
                self.finished.put(error)

        thread = threading.Thread(target=guarded, daemon=True)
        thread.start()
        self.threads.append(thread)

    def add_workers(self, count: int) -> None:
        try:
            for lane in range(1, count + 1):
                self.workers.append(Worker())
                self.start(self.feed, lane, self.workers[-1])
        except Lost:
            self.lost = True

    def solve_in_process(self) -> None:
        solve = self.batch.solver()
        while not self.closing.is_set():
            position = self.stretches.take(0)
            if position is None:
                self.closing.wait(BETWEEN_REPORTS)  # A lost worker may yet give an item back.
            elif row := solve(self.items[position], lambda _: self.closing.is_set()):
                self.finished.put((position, row))
            else:
                self.stretches.give_back(0, position)

    def feed(self, lane: int, worker: Worker) -> None:
        position = None
        try:
            worker.prepare(self.batch)
            while (position := self.stretches.take(lane)) is not None:
                self.finished.put((position, worker.ask(self.items[position])))
        except Lost:
            self.lost |= not self.closing.is_set()
            if position is not None:
                self.stretches.give_back(lane, position)

    def close(self) -> None:
        self.closing.set()
        for worker in self.workers:
            worker.kill()
        for thread in self.threads:
            thread.join()
        for worker in self.workers:
            worker.close()
