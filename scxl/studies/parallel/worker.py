"""A worker process, from both ends.

`multiprocessing` would run the user's script again in each worker, and cannot start from
`python -c`, which is how Excel calls. A worker here is a fresh Python that talks pickle over its
standard streams, and ends when its input closes, as it does when the parent dies.

loky 3.7 was tried in its place. Its workers die with a traceback on a Ctrl-C while they start, it
warns on standard error once the parent is killed, and its helper processes import files such as
`random.py` from the current folder. With psutil installed it also restarts a worker that has
grown by 300 MB, which loses the model.
"""

import os
import pickle
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path
from queue import SimpleQueue
from typing import IO, Any

READY = b"scxl worker ready\n"
NO_WINDOW, OWN_GROUP = 0x08000000, 0x00000200


class Lost(Exception):
    """The worker process ended or could not start."""


class Worker:
    def __init__(self) -> None:
        # In a process group of its own it is spared the Ctrl-C, which the parent handles.
        apart: dict[str, Any] = (
            {"creationflags": NO_WINDOW | OWN_GROUP}
            if sys.platform == "win32"
            else {"process_group": 0}
        )
        try:
            self.process = subprocess.Popen(
                [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env={**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, _import_paths()))},
                **apart,
            )
        except OSError as error:
            raise Lost from error
        assert self.process.stdin and self.process.stdout
        self.requests, self.answers = self.process.stdin, self.process.stdout

    def prepare(self, batch: object) -> None:
        # Whatever Python prints as it starts comes before this line.
        if not any(line.endswith(READY) for line in self.answers):
            raise Lost
        self.ask(batch)

    def ask(self, request: object) -> Any:
        try:
            _send(request, self.requests)
            return pickle.load(self.answers)
        except (OSError, EOFError, pickle.UnpicklingError) as error:
            raise Lost from error

    def kill(self) -> None:
        self.process.kill()

    def close(self) -> None:
        self.kill()
        for pipe in (self.requests, self.answers):
            with suppress(OSError):
                pipe.close()
        self.process.wait()


def serve() -> None:
    """Takes a batch, then answers each item with its row."""
    # The pipes move off the standard streams: a library may print, and on Windows loading a DLL
    # hangs while another thread reads standard input.
    requests, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, 0)
    os.dup2(nowhere, 1)
    answers.write(READY)
    answers.flush()
    inbox: SimpleQueue[Any] = SimpleQueue()
    threading.Thread(target=_listen, args=(requests, inbox), daemon=True).start()
    try:
        solve = inbox.get().solver()
        _send(None, answers)
        while True:
            _send(solve(inbox.get(), lambda _: False), answers)
    finally:
        os._exit(1)  # The parent solves this item itself, and so sees the fault.


def _listen(requests: IO[bytes], inbox: SimpleQueue[Any]) -> None:
    try:
        while True:
            inbox.put(pickle.load(requests))
    finally:
        os._exit(0)


def _send(message: object, pipe: IO[bytes]) -> None:
    pipe.write(pickle.dumps(message))
    pipe.flush()


def _import_paths() -> list[str]:
    """The parent's, so that both run the same scxl."""
    return [*map(str, sys.path), str(Path(__file__).parents[3])]
