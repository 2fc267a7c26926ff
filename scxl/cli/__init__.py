"""The command line."""

import gc
import os
import sys
import threading
from contextlib import suppress

from scxl.common.system import files_are_limited


def main() -> None:
    """The entry point, with the tuning that is ours to do only when the process is ours."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # Nothing here is dense algebra.
    gc.set_threshold(200_000)  # Imports and models make many objects and little garbage.
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:  # Closed, or started by pythonw.
            setattr(sys, name, open(os.devnull, "w"))  # noqa: PTH123, SIM115
    if files_are_limited():
        sys.dont_write_bytecode = True
        os.environ["PYTHONDONTWRITEBYTECODE"] = "1"
    from scxl.cli.app import run

    code = run()
    gc.freeze()  # Spares the collection at exit.
    if any(not t.daemon for t in threading.enumerate() if t is not threading.main_thread()):
        # A solve that was given up on may not stop for long, and Python would wait for it.
        with suppress(OSError):
            sys.stdout.flush()
        os._exit(code)
    sys.exit(code)
