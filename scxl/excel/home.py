"""The user's own folder for scxl: a log, a lock, and the journal of an unfinished sweep."""

import logging
import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

LONGEST_LOG = 1_000_000


def home() -> Path:
    folder = Path.home() / ".scxl"
    folder.mkdir(exist_ok=True)
    return folder


def log_path() -> Path:
    return home() / "excel.log"


@contextmanager
def logging_to_file() -> Iterator[None]:
    """Sends the log, and all that this process and its workers write to standard error, to a
    file: on macOS xlwings shows any such output to the user as an error."""
    path = log_path()
    with suppress(OSError):
        if path.stat().st_size > LONGEST_LOG:
            path.unlink()
    with path.open("a", encoding="utf-8", errors="backslashreplace") as file:
        handler = logging.StreamHandler(file)
        handler.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
        logging.getLogger("scxl").addHandler(handler)
        usual = os.dup(2)
        os.dup2(file.fileno(), 2)
        try:
            yield
        finally:
            sys.stderr.flush()
            os.dup2(usual, 2)
            os.close(usual)
            logging.getLogger("scxl").removeHandler(handler)


@contextmanager
def only_worker(excel: int) -> Iterator[bool]:
    """False while another click is at work in that Excel. The operating system holds the lock and
    ends it with its process, so a crash leaves none behind."""
    path = home() / f"excel-{excel % 64}.lock"  # The remainder keeps the files few.
    with ExitStack() as held:
        taken = False
        try:
            held.enter_context(FileLock(path, timeout=0))
        except Timeout:
            taken = True
        except (OSError, NotImplementedError):
            pass  # A folder that cannot hold a lock must not put the buttons out of use.
        yield not taken
